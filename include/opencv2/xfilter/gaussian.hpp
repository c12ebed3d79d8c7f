// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_GAUSSIAN_HPP
#define OPENCV_XFILTER_GAUSSIAN_HPP

#include "opencv2/xfilter/common.hpp"

namespace cv {
namespace xfilter {

//! @addtogroup xfilter_smooth
//! @{

/** @brief Replaces cv::GaussianBlur, with the same kernel and automatic size.

@code{.cpp}
cv::xfilter::GaussianBlur(image, clean, cv::Size(5, 5), 0);
@endcode

\f[y(p) = \frac{\sum_d w(d)\, x(p + d)}{\sum_d w(d)}, \quad w(d) = \prod_a e^{-d_a^2 / 2 \sigma_a^2}\f]

Integers are within 1 of the rounded float64 result. Floats err by at most 1e-5 (CV_32F) or 1e-12 (CV_64F) times the
window's largest magnitude. A constant image comes back unchanged, and no result leaves the range of the samples that
are read, a constant border's among them. A NaN reaches just the windows that hold it.

With METHOD_APPROXIMATE, the error is at most 0.1% of the image's range (integers: or 1), and the cost stops growing
with sigma. Near NaN and infinities, and at a shrinking border, the exact filter runs instead.

@param src the input image, of any depth and number of channels.
@param dst the output image, of the same size and type.
@param ksize the kernel's size: odd and at most 65535, or 0 to follow from sigma. As in cv::GaussianBlur, any height
is taken for an image of one row, and any width for one column, unless the border is constant.
@param sigmaX the standard deviation along rows, or 0 to follow from the size.
@param sigmaY the standard deviation along columns, or 0 for `sigmaX`.
@param borderType one of cv::BorderTypes, or cv::xfilter::BORDER_SHRINK.
@param flags 0 or METHOD_APPROXIMATE. A cv::AlgorithmHint is taken too, and gives the exact filter.
@sa gaussianFilter, gaussianDerivative, cv::GaussianBlur
*/
CV_EXPORTS_W void GaussianBlur(InputArray src, OutputArray dst, Size ksize, double sigmaX, double sigmaY = 0,
                               int borderType = BORDER_DEFAULT, int flags = 0);

/** @brief Takes the Gaussian mean of the samples that are there, dividing by their weight.

@code{.cpp}
cv::xfilter::gaussianFilter(depthMap, clean, 2.5); // fills NaN from around it
@endcode

\f[y(p) = \frac{\sum_d w(d)\, x(p + d)}{\sum_d w(d)}, \quad w(d) = \prod_a e^{-d_a^2 / 2 \sigma_a^2}\f]

The kernel, its size and the accuracy are those of GaussianBlur.

@param src the input image, of any depth and number of channels.
@param dst the output image, of the same size and type.
@param sigmaX the standard deviation along rows; above 0.
@param sigmaY the standard deviation along columns, or 0 for `sigmaX`.
@param borderType one of cv::BorderTypes, or cv::xfilter::BORDER_SHRINK.
@param flags METHOD_APPROXIMATE, NAN_PROPAGATE and KEEP_MISSING; see cv::xfilter::FilterFlags.
@param mask optional CV_8UC1 array of the size of `src`; pixels where it is 0 are missing.
@sa GaussianBlur, gaussianFilterND
*/
CV_EXPORTS_W void gaussianFilter(InputArray src, OutputArray dst, double sigmaX, double sigmaY = 0,
                                 int borderType = BORDER_REPLICATE, int flags = 0, InputArray mask = noArray());

//! @}

} // namespace xfilter
} // namespace cv

#endif
