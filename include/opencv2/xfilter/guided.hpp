// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_GUIDED_HPP
#define OPENCV_XFILTER_GUIDED_HPP

#include "opencv2/xfilter/common.hpp"

namespace cv {
namespace xfilter {

//! @addtogroup xfilter_edges
//! @{

//! The weights of weightedMedianFilter, with the values of cv::ximgproc. Only the first and the last are taken.
enum WMFWeightType
{
    WMF_EXP = 1,  //!< \f$e^{-d^2 / 2 \sigma^2}\f$ for the guide's Euclidean distance d
    WMF_IV1 = 2,  //!< refused
    WMF_IV2 = 4,  //!< refused
    WMF_COS = 8,  //!< refused
    WMF_JAC = 16, //!< refused
    WMF_OFF = 32  //!< all are equal
};

/** @brief Replaces cv::ximgproc::guidedFilter: smooths an image along the edges of another @cite He2010Guided.

@code{.cpp}
cv::xfilter::guidedFilter(photo, matte, refined, 8, 100);
@endcode

In each window the source is fitted as \f$a \cdot \texttt{guide} + b\f$, with a penalty of \f$\texttt{eps}\, |a|^2\f$. A
result is the mean of the fits of all windows that hold its pixel. It is within 1 of the exact one, or within 2e-4 of
the source's range if that is more, at any scale and offset of the guide.

The border is reflected. A NaN or an infinity makes the outputs within twice the radius NaN, or 0 in integers, and
reaches no others. The cost does not grow with the radius. But where `eps` is below about 1e-11 of the squared range of
a guide of floats, or 1e-14 of a 16-bit one's, sums cannot be shared, and it grows with the window's area.

@param guide CV_8U, CV_16U, CV_16S or CV_32F with 1 or 3 channels, of the size of `src`. As an ROI it reads its parent
as `src` does, as far as both have one.
@param src the input image: one of those depths, with 1 to 4 channels.
@param dst the output image, of the same size and number of channels. It may be either input.
@param radius the window's side is 2 * radius + 1. From 0 to 511.
@param eps above 0, in the guide's units squared. Edges whose variance is far below it are smoothed.
@param dDepth the output's depth; negative for that of `src`.
@sa jointBilateralFilter, weightedMedianFilter
*/
CV_EXPORTS_W void guidedFilter(InputArray guide, InputArray src, OutputArray dst, int radius, double eps,
                               int dDepth = -1);

/** @brief Replaces cv::ximgproc::jointBilateralFilter: bilateralFilter, with the colours' distance taken in a guide.

@code{.cpp}
cv::xfilter::jointBilateralFilter(photo, depth, filled, 15, 25, 5, cv::BORDER_DEFAULT, 0, depth > 0);
@endcode

The window and the accuracy are those of bilateralFilter. A pixel is missing if it is masked, or has a NaN in the source
or the guide. It is left out of the windows, and filled from its own. Where its guide is NaN, the guide's median in the
window stands in.

@param joint the guide, as for guidedFilter.
@param src the input image: CV_8U, CV_16U, CV_16S or CV_32F, with 1 to 4 channels.
@param dst the output image, of the same size and type. It may be either input.
@param d the window's diameter, at most 1023; with 0 or less it follows from `sigmaSpace`.
@param sigmaColor the standard deviation in the guide's units; 0 or less stands for 1, as in ximgproc.
@param sigmaSpace the standard deviation in pixels; likewise.
@param borderType one of cv::BorderTypes, or cv::xfilter::BORDER_SHRINK.
@param flags KEEP_MISSING and ROI_READS_PARENT; see cv::xfilter::FilterFlags.
@param mask CV_8UC1 array of the size of `src`, or none; pixels where it is 0 are missing.
@sa bilateralFilter, guidedFilter
*/
CV_EXPORTS_W void jointBilateralFilter(InputArray joint, InputArray src, OutputArray dst, int d, double sigmaColor,
                                       double sigmaSpace, int borderType = BORDER_DEFAULT, int flags = 0,
                                       InputArray mask = noArray());

/** @brief Replaces cv::ximgproc::weightedMedianFilter: a median in which the pixels that look alike in a guide weigh
more.

@code{.cpp}
cv::xfilter::weightedMedianFilter(photo, disparity, refined, 5);
@endcode

A result is the least sample of its window with at least half of the weight at or below it. Nothing is quantised, and
each weight is right to 1e-3. The window shrinks at the border. The cost grows with the window's area.

A pixel is missing if it is masked, has a NaN in the source, or is not finite in the guide. It is left out of the
windows, and filled from its own; with equal weights, if its guide is not finite. A window with no sample gives NaN, or
in integers the source's pixel.

@param joint the guide, as for guidedFilter.
@param src the input image: CV_8U, CV_16U, CV_16S or CV_32F, with 1 to 4 channels.
@param dst the output image, of the same size and type. It may be either input.
@param r the window's side is 2 * r + 1. From 0 to 255.
@param sigma the standard deviation of the weights, in the guide's units; above 0.
@param weightType WMF_EXP or WMF_OFF.
@param mask CV_8UC1 array of the size of `src`, or none; pixels where it is 0 are missing.
@sa medianFilter, jointBilateralFilter
*/
CV_EXPORTS_W void weightedMedianFilter(InputArray joint, InputArray src, OutputArray dst, int r, double sigma = 25.5,
                                       int weightType = WMF_EXP, InputArray mask = noArray());

//! @}

} // namespace xfilter
} // namespace cv

#endif
