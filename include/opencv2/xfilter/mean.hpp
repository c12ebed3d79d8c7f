// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_MEAN_HPP
#define OPENCV_XFILTER_MEAN_HPP

#include "opencv2/xfilter/common.hpp"

namespace cv {
namespace xfilter {

//! @addtogroup xfilter_smooth
//! @{

/** @brief Replaces cv::blur.

@code{.cpp}
cv::xfilter::blur(image, clean, cv::Size(5, 5));
@endcode

\f[y(p) = \frac{1}{n} \sum_c x(p + c - \texttt{anchor})\f]

Integer results are the exact sum, divided and rounded to nearest with ties to even. CV_32F is summed in double
and rounded once, as by cv::blur: it errs by at most 6.1e-8 times the largest magnitude in its own window, and CV_64F by
1e-14 times that. A constant image comes back unchanged. A NaN or a huge value reaches just the windows that hold it.

@param src the input image, of any depth and number of channels.
@param dst the output image, of the same size and type.
@param ksize the window's size.
@param anchor the output pixel's place in the window; negative for the centre.
@param borderType one of cv::BorderTypes, or cv::xfilter::BORDER_SHRINK.
@sa meanFilter, boxFilter, cv::blur
*/
CV_EXPORTS_W void blur(InputArray src, OutputArray dst, Size ksize, Point anchor = Point(-1, -1),
                       int borderType = BORDER_DEFAULT);

/** @brief Replaces cv::boxFilter. It is as accurate as blur, and saturates what does not fit the output.

@code{.cpp}
cv::xfilter::boxFilter(image, sums, CV_32S, cv::Size(5, 5), cv::Point(-1, -1), false);
@endcode

\f[y(p) = \alpha \sum_c x(p + c - \texttt{anchor}), \quad \alpha = 1 / n \text{ if normalize, else } 1\f]

@param src the input image, of any depth and number of channels.
@param dst the output image, of the same size and number of channels.
@param ddepth the output's depth, or a type of that depth; negative for that of `src`.
@param ksize the window's size.
@param anchor the output pixel's place in the window; negative for the centre.
@param normalize whether the sum is divided by the number of samples.
@param borderType one of cv::BorderTypes, or cv::xfilter::BORDER_SHRINK.
@sa blur, statisticFilter, cv::boxFilter
*/
CV_EXPORTS_W void boxFilter(InputArray src, OutputArray dst, int ddepth, Size ksize, Point anchor = Point(-1, -1),
                            bool normalize = true, int borderType = BORDER_DEFAULT);

/** @brief Takes the mean of the samples that are there in each window. It is as accurate as blur.

@code{.cpp}
cv::xfilter::meanFilter(depthMap, clean, cv::Size(5, 5), cv::xfilter::BORDER_SHRINK, 0, depthMap > 0);
@endcode

\f[y(p) = \frac{1}{n} \sum_c x(p + c - \texttt{anchor})\f]

The two classic methods give the same integers. They sum floats in double and subtract, so their error is relative
to the largest magnitude M in the image, not in the window: at most 1e-9 M, plus one rounding.

@param src the input image, of any depth and number of channels.
@param dst the output image, of the same size and type.
@param ksize the window's size; with a footprint, `Size()` or its size.
@param borderType one of cv::BorderTypes, or cv::xfilter::BORDER_SHRINK.
@param flags METHOD_SUMMED_AREA or METHOD_RUNNING_SUM, NAN_PROPAGATE and KEEP_MISSING; see cv::xfilter::FilterFlags.
@param mask optional CV_8UC1 array of the size of `src`; pixels where it is 0 are missing.
@param footprint optional CV_8UC1 array whose non-zero cells form the window.
@param anchor the output pixel's place in the window; -1 is the centre.
@param borderValue what lies beyond a constant border.
@sa blur, meanFilterND, meanStdDevFilter
*/
CV_EXPORTS_W void meanFilter(InputArray src, OutputArray dst, Size ksize, int borderType = BORDER_REPLICATE,
                             int flags = 0, InputArray mask = noArray(), InputArray footprint = noArray(),
                             Point anchor = Point(-1, -1), const Scalar& borderValue = Scalar());

//! @}

} // namespace xfilter
} // namespace cv

#endif
