// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_STATISTICS_HPP
#define OPENCV_XFILTER_STATISTICS_HPP

#include "opencv2/xfilter/window.hpp"

namespace cv {
namespace xfilter {

//! @addtogroup xfilter_statistics
//! @{

/** @brief What statisticFilter takes of the n samples that each window has.

"Float" is CV_32F for a source of CV_32F or of up to 16 bits, and otherwise CV_64F.
*/
enum Statistics
{
    STAT_MEDIAN = 0, //!< As medianFilter, with its flags for even counts. The default depth is the source's.
    STAT_MIN = 1,    //!< As minFilter.
    STAT_MAX = 2,    //!< As maxFilter.
    STAT_MEAN = 3,   //!< As meanFilter; or along one axis with SCIPY_ARITHMETIC, as SciPy's `uniform_filter1d`.
    /** Integers are summed exactly, and floats in double. By default floats and 64-bit integers keep their
    depth, and other integers give CV_64F. */
    STAT_SUM = 4,
    STAT_COUNT = 5, //!< n, by default in CV_32S.
    /** The maximum less the minimum, which never overflows. The default depth is the source's, but unsigned for signed
    integers of up to 16 bits, and CV_64F for wider ones. */
    STAT_RANGE = 6,
    /** The median absolute deviation, \f$\operatorname{median}_i |x_i - \operatorname{median}_j x_j|\f$, where the
    median of an even count is the mean of the two middles. The default depth is float. */
    STAT_MAD = 7,
    STAT_MAJORITY = 8 //!< The commonest value, and the least of those that tie. The default depth is the source's.
};

/** @brief Takes a statistic of each window.

@code{.cpp}
cv::xfilter::statisticFilter(labels, clean, cv::xfilter::STAT_MAJORITY, cv::xfilter::FilterWindow::rect(cv::Size(5,
5)));
@endcode

\f[y(p) = \operatorname{statistic}_c\, x(p + c - \texttt{anchor})\f]

A result is rounded once, into `ddepth`, and saturates. An empty window gives NaN in floats. In integers it gives 0 for
a sum, a count, a range or a MAD, and otherwise the source's pixel.

@param src the input array, of any depth, dimensions and number of channels.
@param dst the output array, of the same size and number of channels.
@param statistic one of cv::xfilter::Statistics.
@param window the window and its borders.
@param ddepth the output's depth; negative for the statistic's default.
@param flags NAN_PROPAGATE, KEEP_MISSING and those for wide integers; see cv::xfilter::FilterFlags. A rank or a mean
of an image also takes its classic methods.
@param mask optional CV_8U array of the size of `src`; pixels where it is 0 are missing.
@sa varianceFilter, quantileFilter, madFilter
*/
CV_EXPORTS_W void statisticFilter(InputArray src, OutputArray dst, int statistic, const FilterWindow& window,
                                  int ddepth = -1, int flags = 0, InputArray mask = noArray());

//! How orderFilter reads its `order`.
enum OrderScales
{
    ORDER_PERCENTILE = 0, //!< As percentileFilter does.
    ORDER_RANK = 1        //!< As rankFilter does.
};

/** @brief Takes the sample at a percentile or of a rank from each window.

@code{.cpp}
cv::xfilter::orderFilter(volume, background, 10, cv::xfilter::FilterWindow::box({3, 5, 5}));
@endcode

\f[y(p) = s_k, \quad s = \operatorname{sort}_c\, x(p + c - \texttt{anchor}), \quad k \text{ follows from order}\f]

@param src the input array, of any depth, dimensions and number of channels.
@param dst the output array, of the same size and number of channels.
@param order the percentile or the rank.
@param window the window and its borders.
@param scale one of cv::xfilter::OrderScales.
@param ddepth the output's depth; negative for that of `src`.
@param flags as for statisticFilter.
@param mask optional CV_8U array of the size of `src`; pixels where it is 0 are missing.
@sa percentileFilter, rankFilter, quantileFilter
*/
CV_EXPORTS_W void orderFilter(InputArray src, OutputArray dst, double order, const FilterWindow& window,
                              int scale = ORDER_PERCENTILE, int ddepth = -1, int flags = 0,
                              InputArray mask = noArray());

/** @brief Takes the variance of each window, \f$\frac{1}{n - \texttt{ddof}} \sum_i (x_i - \bar x)^2\f$.

@code{.cpp}
cv::xfilter::varianceFilter(image, spread, cv::xfilter::FilterWindow::rect(cv::Size(7, 7)));
@endcode

A result errs by at most 1e-6 of itself wherever the window's deviation is at least 1e-8 of its mean, whatever lies
outside the window. It is never negative, and exactly 0 for a constant window. A window with an infinity, or with no
more than `ddof` samples, gives NaN, or in integers 0.

@param src the input array, of any depth, dimensions and number of channels.
@param dst the output array, of the same size and number of channels.
@param window the window and its borders.
@param ddof at least 0; 1 gives the sample variance.
@param ddepth the output's depth; negative for float, as cv::xfilter::Statistics defines it.
@param flags as for statisticFilter.
@param mask optional CV_8U array of the size of `src`; pixels where it is 0 are missing.
@sa meanStdDevFilter, cv::sqrBoxFilter
*/
CV_EXPORTS_W void varianceFilter(InputArray src, OutputArray dst, const FilterWindow& window, int ddof = 0,
                                 int ddepth = -1, int flags = 0, InputArray mask = noArray());

/** @brief Takes the mean \f$\bar x\f$ and the standard deviation \f$\sqrt{\operatorname{variance}}\f$ of each window.

@code{.cpp}
cv::xfilter::meanStdDevFilter(image, means, spread, cv::xfilter::FilterWindow::rect(cv::Size(7, 7)));
@endcode

@param src the input array, of any depth, dimensions and number of channels.
@param mean the means, as accurate as those of meanFilter; or cv::noArray().
@param stddev the deviations, as accurate as varianceFilter; or cv::noArray().
@param window the window and its borders.
@param ddof as for varianceFilter.
@param ddepth the depth of both outputs; negative for float, as cv::xfilter::Statistics defines it.
@param flags as for statisticFilter.
@param mask optional CV_8U array of the size of `src`; pixels where it is 0 are missing.
@sa varianceFilter, cv::meanStdDev
*/
CV_EXPORTS_W void meanStdDevFilter(InputArray src, OutputArray mean, OutputArray stddev, const FilterWindow& window,
                                   int ddof = 0, int ddepth = -1, int flags = 0, InputArray mask = noArray());

//! How quantileFilter reads the sorted samples \f$s\f$ at a position \f$h\f$ that lies between two of them.
enum QuantileInterpolations
{
    QUANTILE_LINEAR =
        0, //!< \f$s_{\lfloor h \rfloor} + (h - \lfloor h \rfloor)(s_{\lceil h \rceil} - s_{\lfloor h \rfloor})\f$
    QUANTILE_LOWER = 1,    //!< \f$s_{\lfloor h \rfloor}\f$
    QUANTILE_HIGHER = 2,   //!< \f$s_{\lceil h \rceil}\f$
    QUANTILE_MIDPOINT = 3, //!< The mean of those two.
    QUANTILE_NEAREST = 4   //!< The nearer of those two; at a tie, that of even rank.
};

/** @brief Takes quantiles of each window, as `numpy.nanquantile`: that of q lies at \f$h = q (n - 1)\f$.

@code{.cpp}
cv::xfilter::quantileFilter(image, frames, {0.25, 0.75}, cv::xfilter::FilterWindow::rect(cv::Size(7, 7)));
@endcode

Several quantiles share their sorts.

@param src the input array, of any depth, dimensions and number of channels.
@param dst a vector of arrays, one for each quantile, of the size and number of channels of `src`.
@param quantiles one or more numbers from 0 to 1.
@param window the window and its borders.
@param interpolation one of cv::xfilter::QuantileInterpolations.
@param ddepth the outputs' depth; negative for float, as cv::xfilter::Statistics defines it.
@param flags as for statisticFilter.
@param mask optional CV_8U array of the size of `src`; pixels where it is 0 are missing.
@sa percentileFilter
*/
CV_EXPORTS_W void quantileFilter(InputArray src, OutputArrayOfArrays dst, const std::vector<double>& quantiles,
                                 const FilterWindow& window, int interpolation = QUANTILE_LINEAR, int ddepth = -1,
                                 int flags = 0, InputArray mask = noArray());

/** @brief Takes \f$\texttt{factor} \cdot \operatorname{MAD}\f$ of each window; see STAT_MAD.

@code{.cpp}
cv::xfilter::madFilter(image, spread, cv::xfilter::FilterWindow::rect(cv::Size(5, 5)), 1.4826);
@endcode

@param src the input array, of any depth, dimensions and number of channels.
@param dst the output array, of the same size and number of channels.
@param window the window and its borders.
@param factor 1.482602218505602 estimates the deviation of normal noise.
@param ddepth the output's depth; negative for float, as cv::xfilter::Statistics defines it.
@param flags as for statisticFilter.
@param mask optional CV_8U array of the size of `src`; pixels where it is 0 are missing.
@sa hampelFilter
*/
CV_EXPORTS_W void madFilter(InputArray src, OutputArray dst, const FilterWindow& window, double factor = 1,
                            int ddepth = -1, int flags = 0, InputArray mask = noArray());

/** @brief Replaces spikes by their window's median m. Every other sample keeps its bits.

@code{.cpp}
cv::xfilter::hampelFilter(image, clean, cv::xfilter::FilterWindow::rect(cv::Size(5, 5)));
@endcode

A sample x is a spike if \f$|x - m| > \texttt{nSigmas} \cdot 1.482602218505602 \cdot \operatorname{MAD}\f$; see
STAT_MAD. Missing samples become the median too, unless KEEP_MISSING is set.

@param src the input array, of any depth, dimensions and number of channels.
@param dst the output array, of the same size and type.
@param window the window and its borders.
@param nSigmas at least 0.
@param flags as for statisticFilter.
@param mask optional CV_8U array of the size of `src`; pixels where it is 0 are missing.
@param outliers optional CV_8U output with the channels of `src`: 255 at the spikes, and 0 elsewhere.
@param minThreshold a sample that is at most so far from its median is no spike. With 0, a window whose MAD is 0
replaces every sample that differs.
@sa removeOutliers, madFilter
*/
CV_EXPORTS_W void hampelFilter(InputArray src, OutputArray dst, const FilterWindow& window, double nSigmas = 3,
                               int flags = 0, InputArray mask = noArray(), OutputArray outliers = noArray(),
                               double minThreshold = 0);

//! @}

} // namespace xfilter
} // namespace cv

#endif
