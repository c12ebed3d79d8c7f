// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_HPP
#define OPENCV_XFILTER_RANK_HPP

#include "opencv2/xfilter/common.hpp"

namespace cv {
namespace xfilter {

//! @addtogroup xfilter_rank
//! @{

/** @brief Replaces cv::medianBlur, for every depth and size.

@code{.cpp}
cv::xfilter::medianBlur(depthMap, clean, 31);
@endcode

\f[y(p) = \operatorname{median}_c\, x(p + c - \texttt{anchor})\f]

The border is replicated, an ROI is isolated, and NaN is skipped. Small windows run on sorting networks
@cite Adams2021Median, and large ones on ranks within a tile @cite Weiss2025Median, on histograms and on counts of
levels.

@param src the input image, of any depth and number of channels.
@param dst the output image, of the same size and type.
@param ksize the window's side: odd, from 1 to 4095.
@sa medianFilter, cv::medianBlur
*/
CV_EXPORTS_W void medianBlur(InputArray src, OutputArray dst, int ksize);

/** @brief Takes the median of each window: of the n samples that are there, the one of rank n/2, counting from 0.

@code{.cpp}
cv::xfilter::medianFilter(depthMap, clean, cv::Size(9, 9), cv::xfilter::BORDER_SHRINK, 0, depthMap > 0);
@endcode

\f[y(p) = \operatorname{median}_c\, x(p + c - \texttt{anchor})\f]

@param src the input image, of any depth and number of channels.
@param dst the output image, of the same size and type.
@param ksize the window's size; with a footprint, `Size()` or its size.
@param borderType one of cv::BorderTypes, or cv::xfilter::BORDER_SHRINK.
@param flags a rule for even counts, a rank method, NAN_PROPAGATE and KEEP_MISSING; see cv::xfilter::FilterFlags.
@param mask optional CV_8UC1 array of the size of `src`; pixels where it is 0 are missing.
@param footprint optional CV_8UC1 array whose non-zero cells form the window.
@param anchor the output pixel's place in the window; -1 is the centre.
@param borderValue what lies beyond a constant border.
@sa medianBlur, medianFilterND, percentileFilter
*/
CV_EXPORTS_W void medianFilter(InputArray src, OutputArray dst, Size ksize, int borderType = BORDER_REPLICATE,
                               int flags = 0, InputArray mask = noArray(), InputArray footprint = noArray(),
                               Point anchor = Point(-1, -1), const Scalar& borderValue = Scalar());

/** @brief Takes a percentile of each window: of n samples, the one of rank `min(floor(n*percentile/100), n - 1)`.

@code{.cpp}
cv::xfilter::percentileFilter(image, background, cv::Size(51, 51), 10);
@endcode

\f[y(p) = s_{\min(\lfloor n \cdot \texttt{percentile} / 100 \rfloor,\, n - 1)}, \quad s = \operatorname{sort}_c\, x(p
+ c - \texttt{anchor})\f]

@param src the input image, of any depth and number of channels.
@param dst the output image, of the same size and type.
@param ksize the window's size; with a footprint, `Size()` or its size.
@param percentile from 0 to 100.
@param borderType one of cv::BorderTypes, or cv::xfilter::BORDER_SHRINK.
@param flags a rank method, NAN_PROPAGATE and KEEP_MISSING; see cv::xfilter::FilterFlags.
@param mask optional CV_8UC1 array of the size of `src`; pixels where it is 0 are missing.
@param footprint optional CV_8UC1 array whose non-zero cells form the window.
@param anchor the output pixel's place in the window; -1 is the centre.
@param borderValue what lies beyond a constant border.
@sa rankFilter, quantileFilter
*/
CV_EXPORTS_W void percentileFilter(InputArray src, OutputArray dst, Size ksize, double percentile,
                                   int borderType = BORDER_REPLICATE, int flags = 0, InputArray mask = noArray(),
                                   InputArray footprint = noArray(), Point anchor = Point(-1, -1),
                                   const Scalar& borderValue = Scalar());

/** @brief Takes the sample of a given rank from each window.

@code{.cpp}
cv::xfilter::rankFilter(image, clean, cv::Size(3, 3), -2); // the second highest
@endcode

\f[y(p) = s_{\texttt{rank}}, \quad s = \operatorname{sort}_c\, x(p + c - \texttt{anchor})\f]

Where only n of the window's N cells hold a sample, the rank becomes `floor(rank*(n - 1)/(N - 1) + 0.5)`.

@param src the input image, of any depth and number of channels.
@param dst the output image, of the same size and type.
@param ksize the window's size; with a footprint, `Size()` or its size.
@param rank from 0, the smallest, to N - 1; or from -1, the largest, to -N.
@param borderType one of cv::BorderTypes, or cv::xfilter::BORDER_SHRINK.
@param flags a rank method, NAN_PROPAGATE and KEEP_MISSING; see cv::xfilter::FilterFlags.
@param mask optional CV_8UC1 array of the size of `src`; pixels where it is 0 are missing.
@param footprint optional CV_8UC1 array whose non-zero cells form the window.
@param anchor the output pixel's place in the window; -1 is the centre.
@param borderValue what lies beyond a constant border.
@sa percentileFilter, orderFilter
*/
CV_EXPORTS_W void rankFilter(InputArray src, OutputArray dst, Size ksize, int rank, int borderType = BORDER_REPLICATE,
                             int flags = 0, InputArray mask = noArray(), InputArray footprint = noArray(),
                             Point anchor = Point(-1, -1), const Scalar& borderValue = Scalar());

/** @brief Takes the minimum of each window, as cv::erode does @cite vanHerk1992MinMax.

@code{.cpp}
cv::xfilter::minFilter(image, background, cv::Size(15, 15));
@endcode

\f[y(p) = \min_c\, x(p + c - \texttt{anchor})\f]

@param src the input image, of any depth and number of channels.
@param dst the output image, of the same size and type.
@param ksize the window's size; with a footprint, `Size()` or its size.
@param borderType one of cv::BorderTypes, or cv::xfilter::BORDER_SHRINK.
@param flags a rank method, NAN_PROPAGATE and KEEP_MISSING; see cv::xfilter::FilterFlags.
@param mask optional CV_8UC1 array of the size of `src`; pixels where it is 0 are missing.
@param footprint optional CV_8UC1 array whose non-zero cells form the window.
@param anchor the output pixel's place in the window; -1 is the centre.
@param borderValue what lies beyond a constant border.
@sa maxFilter, morphologyFilter
*/
CV_EXPORTS_W void minFilter(InputArray src, OutputArray dst, Size ksize, int borderType = BORDER_REPLICATE,
                            int flags = 0, InputArray mask = noArray(), InputArray footprint = noArray(),
                            Point anchor = Point(-1, -1), const Scalar& borderValue = Scalar());

/** @brief Takes the maximum of each window, as cv::dilate does.

@code{.cpp}
cv::xfilter::maxFilter(image, background, cv::Size(15, 15));
@endcode

\f[y(p) = \max_c\, x(p + c - \texttt{anchor})\f]

@param src the input image, of any depth and number of channels.
@param dst the output image, of the same size and type.
@param ksize the window's size; with a footprint, `Size()` or its size.
@param borderType one of cv::BorderTypes, or cv::xfilter::BORDER_SHRINK.
@param flags a rank method, NAN_PROPAGATE and KEEP_MISSING; see cv::xfilter::FilterFlags.
@param mask optional CV_8UC1 array of the size of `src`; pixels where it is 0 are missing.
@param footprint optional CV_8UC1 array whose non-zero cells form the window.
@param anchor the output pixel's place in the window; -1 is the centre.
@param borderValue what lies beyond a constant border.
@sa minFilter, morphologyFilter
*/
CV_EXPORTS_W void maxFilter(InputArray src, OutputArray dst, Size ksize, int borderType = BORDER_REPLICATE,
                            int flags = 0, InputArray mask = noArray(), InputArray footprint = noArray(),
                            Point anchor = Point(-1, -1), const Scalar& borderValue = Scalar());

//! Which samples removeOutliers replaces.
enum OutlierKinds
{
    OUTLIERS_BRIGHT = 1, //!< Those far above their window's median.
    OUTLIERS_DARK = 2,   //!< Those far below it.
    OUTLIERS_BOTH = 3
};

/** @brief Replaces outliers and missing samples by their window's median. Every other sample keeps its bits.

@code{.cpp}
cv::xfilter::removeOutliers(image, clean, cv::Size(3, 3), 50, cv::xfilter::OUTLIERS_BRIGHT);
@endcode

\f[y(p) = m(p) \text{ if } |x(p) - m(p)| > \texttt{threshold}, \text{ else } x(p); \quad m \text{ is the median}\f]

@param src the input image, of any depth and number of channels.
@param dst the output image, of the same size and type.
@param ksize the window's size; with a footprint, `Size()` or its size.
@param threshold an outlier differs from the median by more than this. At least 0; infinity only fills holes.
@param kinds one of cv::xfilter::OutlierKinds.
@param borderType one of cv::BorderTypes, or cv::xfilter::BORDER_SHRINK. A constant border is 0.
@param flags as for medianFilter. With KEEP_MISSING, holes stay.
@param mask optional CV_8UC1 array of the size of `src`; pixels where it is 0 are missing.
@param footprint optional CV_8UC1 array whose non-zero cells form the window.
@sa hampelFilter, medianFilter
*/
CV_EXPORTS_W void removeOutliers(InputArray src, OutputArray dst, Size ksize, double threshold,
                                 int kinds = OUTLIERS_BOTH, int borderType = BORDER_REPLICATE, int flags = 0,
                                 InputArray mask = noArray(), InputArray footprint = noArray());

/** @brief Approximates the median by a median along rows, then one along columns.

@code{.cpp}
cv::xfilter::separableMedianFilter(depthMap, clean, cv::Size(31, 31));
@endcode

\f[y(p) = \operatorname{median}_j\, \operatorname{median}_i\, x(p + (i, j))\f]

It needs memory for one more image.

@param src the input image, of any depth and number of channels.
@param dst the output image, of the same size and type.
@param ksize the lengths of the two medians.
@param borderType one of cv::BorderTypes, or cv::xfilter::BORDER_SHRINK.
@param flags SAMPLES_UNSIGNED and SAMPLES_INT64, for wide integers.
@sa medianFilter
*/
CV_EXPORTS_W void separableMedianFilter(InputArray src, OutputArray dst, Size ksize, int borderType = BORDER_REPLICATE,
                                        int flags = 0);

/** @brief Approximates the median by that of samples rounded to a few bits @cite Cho2014Median.

@code{.cpp}
cv::xfilter::quantizedMedianFilter(depthMap, clean, cv::Size(31, 31), 8);
@endcode

\f[y(p) = \min + Q \cdot \operatorname{median}_c\, \operatorname{round} \frac{x(p + c - \texttt{anchor}) - \min}{Q}\f]

The step is Q = (max - min) / (2^bits - 1), over the finite samples of all channels, including those that are read
around an ROI. NaN is skipped, and infinities are kept.

@param src the input image, of any depth and number of channels.
@param dst the output image, of the same size and type.
@param ksize the window's size.
@param bits from 8 to 16.
@param borderType one of cv::BorderTypes, or cv::xfilter::BORDER_SHRINK.
@param flags as for medianFilter. Every method takes every depth here.
@return Q/2. No result is farther than that, plus one rounding, from the exact median.
@sa medianFilter
*/
CV_EXPORTS_W double quantizedMedianFilter(InputArray src, OutputArray dst, Size ksize, int bits,
                                          int borderType = BORDER_REPLICATE, int flags = 0);

//! @}

} // namespace xfilter
} // namespace cv

#endif
