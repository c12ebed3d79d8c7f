// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_BILATERAL_HPP
#define OPENCV_XFILTER_BILATERAL_HPP

#include "opencv2/xfilter/common.hpp"

namespace cv {
namespace xfilter {

//! @addtogroup xfilter_edges
//! @{

/** @brief Replaces cv::bilateralFilter, with the same formula and disc window.

@code{.cpp}
cv::xfilter::bilateralFilter(image, clean, 9, 25, 3);
@endcode

\f[y(p) = \frac{\sum_q w(q)\, x(q)}{\sum_q w(q)}, \quad w(q) = e^{-\|q - p\|^2 / 2 \sigma_{space}^2}\, e^{-\|x(q) -
x(p)\|_1^2 / 2 \sigma_{color}^2}\f]

The distance of two colours is the sum of their absolute differences. Integers are within 1 of the float64 result;
floats within 1e-4 of their window's range, plus one rounding. A negative sigma means what it does
in your OpenCV: 1 before version 4.12, and from there on that the input is returned.

A masked pixel, or one with NaN in any channel, is missing, and is skipped as a neighbour. It is filled from its window,
with that window's median in the place of \f$x(p)\f$, so a hole at an edge is filled from one side.

With METHOD_APPROXIMATE, one channel goes through a bilateral grid @cite Paris2006Bilateral, whose cost does not grow
with the window, for a PSNR of at least 45 dB on photographs. More channels take the exact path, and so do small
windows and regions whose range is so many times `sigmaColor` that the grid would be slower.

@param src the input image: CV_8U, CV_16U, CV_16S or CV_32F, with 1 to 4 channels.
@param dst the output image, of the same size and type.
@param d the window's diameter, at most 1023; with 0 or less it follows from `sigmaSpace`.
@param sigmaColor the standard deviation in value; 0 returns the input.
@param sigmaSpace the standard deviation in pixels; 0 stands for 1.
@param borderType one of cv::BorderTypes, or cv::xfilter::BORDER_SHRINK.
@param flags METHOD_APPROXIMATE and KEEP_MISSING; see cv::xfilter::FilterFlags.
@param mask CV_8UC1 array of the size of `src`, or none; pixels where it is 0 are missing.
@sa gaussianFilter, cv::bilateralFilter
*/
CV_EXPORTS_W void bilateralFilter(InputArray src, OutputArray dst, int d, double sigmaColor, double sigmaSpace,
                                  int borderType = BORDER_DEFAULT, int flags = 0, InputArray mask = noArray());

//! @}

} // namespace xfilter
} // namespace cv

#endif
