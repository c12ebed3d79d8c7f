// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_KERNELS_HPP
#define OPENCV_XFILTER_KERNELS_HPP

#include "opencv2/xfilter/window.hpp"

namespace cv {
namespace xfilter {

//! @addtogroup xfilter_kernels
//! @{

/** @brief Replaces cv::filter2D, \f$y(p) = \sum_c w(c)\, x(p + c - \texttt{anchor}) + \texttt{delta}\f$.

@code{.cpp}
const cv::Matx33f sharpen(0, -1, 0, -1, 5, -1, 0, -1, 0);
cv::xfilter::filter2D(image, sharp, -1, sharpen);
@endcode

Integers are within 1 of the exact result, and floats as accurate as those of correlate. A NaN or a huge sample reaches
only the windows that hold it, for any size of kernel.

@param src the input image, of any depth and number of channels.
@param dst the output image, of the same size and number of channels.
@param ddepth the output's depth, which may be any; negative for that of `src`.
@param kernel finite weights of one channel. As in OpenCV, it is not flipped.
@param anchor the cell that lies on the output pixel; -1 for the centre.
@param delta is added to each result.
@param borderType one of cv::BorderTypes, or cv::xfilter::BORDER_SHRINK, which scales the weights as correlate does.
@sa sepFilter2D, correlate
*/
CV_EXPORTS_W void filter2D(InputArray src, OutputArray dst, int ddepth, InputArray kernel, Point anchor = Point(-1, -1),
                           double delta = 0, int borderType = BORDER_DEFAULT);

/** @brief Replaces cv::sepFilter2D: filter2D with the product of a row and a column as its kernel.

@code{.cpp}
cv::xfilter::sepFilter2D(image, slope, CV_16S, cv::Matx13f(-1, 0, 1), cv::Matx13f(1, 2, 1));
@endcode

@param src the input image, of any depth and number of channels.
@param dst the output image, of the same size and number of channels.
@param ddepth the output's depth, which may be any; negative for that of `src`.
@param kernelX the weights along a row, as one row or column.
@param kernelY the weights down a column, likewise.
@param anchor the cell that lies on the output pixel; -1 for the centre.
@param delta is added to each result.
@param borderType as for filter2D.
@sa filter2D, correlateSeparable
*/
CV_EXPORTS_W void sepFilter2D(InputArray src, OutputArray dst, int ddepth, InputArray kernelX, InputArray kernelY,
                              Point anchor = Point(-1, -1), double delta = 0, int borderType = BORDER_DEFAULT);

/** @brief Correlates an array of any dimensions with a kernel, \f$y(p) = \sum_c w(c)\, x(p + c - \texttt{anchor})\f$.

@code{.cpp}
cv::xfilter::correlate(depthMap, clean, cv::Mat::ones(3, 3, CV_32F) / 9, cv::xfilter::FilterWindow());
@endcode

As in cv::filter2D the kernel is not flipped, and results are rounded and saturate. Cells of weight 0 take no part.

Missing samples stay out, and the other weights are scaled up to the kernel's sum, as in astropy's `convolve`. That
cannot be done for a kernel whose sum is 0: there NaN spreads, and a mask or BORDER_SHRINK is refused. In an integer
output, the result of a window to which NaN spreads is unspecified.

Where a float holds the samples and the results, the sums are in float. A result then errs by at most
\f$(n + 2)\, 2^{-24} \sum_c |w(c)\, x(c)|\f$ for n weights. Otherwise, or with SUM_IN_DOUBLE, they are in double.

On an image, a kernel of rank one takes two passes, and another large one the Fourier transform. That serves only where
it keeps the bound above, or \f$2^{-36}\f$ of the same sum for sums in double. SUM_IN_DOUBLE takes every product singly.

@param src the input array, of any depth, dimensions and number of channels.
@param dst the output array, of the same size and number of channels.
@param kernel finite weights of one channel, with the axes of `src`.
@param window the anchor and the borders. Its size is empty or the kernel's, and it has no footprint.
@param ddepth the output's depth; negative for that of `src`.
@param flags those of statisticFilter, SUM_IN_DOUBLE and SCIPY_ARITHMETIC; see cv::xfilter::FilterFlags.
@param mask optional CV_8U array of the size of `src`; pixels where it is 0 are missing.
@sa correlateSeparable, cv::filter2D
*/
CV_EXPORTS_W void correlate(InputArray src, OutputArray dst, InputArray kernel, const FilterWindow& window,
                            int ddepth = -1, int flags = 0, InputArray mask = noArray());

/** @brief Correlates with a kernel that is a product, \f$w(c) = \prod_a w_a(c_a)\f$, as one pass along each axis.

@code{.cpp}
cv::xfilter::correlateSeparable(volume, sums, std::vector<cv::Mat>(3, cv::Mat::ones(1, 3, CV_32F)),
                                cv::xfilter::FilterWindow(), CV_32F);
@endcode

The rules are those of correlate, but weights of 0 count. A result is rounded once.

@param src the input array, of any depth, dimensions and number of channels.
@param dst the output array, of the same size and number of channels.
@param kernels a row or column of finite weights for each axis, in the Mat's own order. A lone 1 leaves its axis alone;
with SCIPY_ARITHMETIC, all but one must be that.
@param window the anchor and the borders. Its size is empty or the kernels', and it has no footprint.
@param ddepth the output's depth; negative for that of `src`.
@param flags as for correlate.
@param mask optional CV_8U array of the size of `src`; pixels where it is 0 are missing.
@sa correlate, gaussianDerivative, cv::sepFilter2D
*/
CV_EXPORTS_W void correlateSeparable(InputArray src, OutputArray dst, InputArrayOfArrays kernels,
                                     const FilterWindow& window, int ddepth = -1, int flags = 0,
                                     InputArray mask = noArray());

/** @brief Takes a derivative of the smoothed array, \f$\partial^{\texttt{order}} (G_\sigma * x)\f$.

@code{.cpp}
cv::xfilter::gaussianDerivative(image, slope, {2, 2}, {0, 1}, cv::xfilter::FilterWindow(), CV_32F);
@endcode

The kernels are the derivatives of the sampled Gaussian, as in SciPy. With no order above 0 it is GaussianBlurND, with
its accuracy. Otherwise NaN spreads, and a mask or BORDER_SHRINK is refused.

@param src the input array, of any depth, dimensions and number of channels.
@param dst the output array, of the same size and number of channels.
@param sigma the standard deviation on each axis; 0 leaves that axis alone.
@param order the derivative's order on each axis, from 0 to 16; an empty list stands for zeros.
@param window the borders. Its size is empty, or as the `ksize` of GaussianBlurND; it has no anchor and no footprint.
@param ddepth the output's depth; negative for that of `src`, which for a derivative is of little use if unsigned.
@param flags those of statisticFilter, and SUM_IN_DOUBLE; see cv::xfilter::FilterFlags.
@param mask optional CV_8U array of the size of `src`; pixels where it is 0 are missing.
@sa GaussianBlurND, correlateSeparable, cv::Sobel
*/
CV_EXPORTS_W void gaussianDerivative(InputArray src, OutputArray dst, const std::vector<double>& sigma,
                                     const std::vector<int>& order, const FilterWindow& window, int ddepth = -1,
                                     int flags = 0, InputArray mask = noArray());

//! @}

} // namespace xfilter
} // namespace cv

#endif
