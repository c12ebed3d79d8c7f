// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_COMMON_HPP
#define OPENCV_XFILTER_COMMON_HPP

#include "opencv2/core.hpp"

// The CMake package and the pkg-config file define this. OpenCV's binding generators cannot read the two tests as one.
#ifdef XFILTER_OPENCV_MAJOR
#if XFILTER_OPENCV_MAJOR != CV_VERSION_MAJOR
#error "This xfilter was built for another major version of OpenCV. Build xfilter against the OpenCV that you use."
#endif
#endif

namespace cv {
namespace xfilter {

//! @addtogroup xfilter_common
//! @{

//! Border types in addition to cv::BorderTypes.
enum ExtraBorderTypes
{
    BORDER_SHRINK = 8, //!< The window is cut at the image's edge, and only real pixels count.
    BORDER_AUTO = 32   //!< A FilterWindow's default: BORDER_SHRINK for morphology, and otherwise cv::BORDER_REPLICATE.
};

/** @brief Flags of the filters. They combine with `|`.

A named method really runs that algorithm, or throws and says what it cannot take. The one exception is a rank in a
window that is over 128 long and over 6 times as long as the image, which may run on an engine made for those.
*/
enum FilterFlags
{
    MEDIAN_UPPER = 0,  //!< The median of an even count is the upper middle sample.
    MEDIAN_LOWER = 1,  //!< It is the lower middle sample.
    MEDIAN_MEAN = 2,   //!< It is the mean of the two; integers round down.
    NAN_PROPAGATE = 4, //!< A window that holds a NaN gives NaN. Without this, NaN counts as missing.
    KEEP_MISSING = 8,  //!< A missing pixel keeps its source value. Without this, it is filled from its window.

    SAMPLES_UNSIGNED = 0x10, //!< A CV_32S array holds unsigned integers; so does one with SAMPLES_INT64.
    SAMPLES_INT64 = 0x20,    //!< A CV_64F array holds the bits of 64-bit integers.

    METHOD_AUTO = 0,              //!< The fastest method that keeps the promised accuracy.
    METHOD_SORT = 0x100,          //!< Ranks: sorts each window.
    METHOD_HUANG = 0x200,         //!< Ranks of 8- and 16-bit samples: one running histogram @cite Huang1979Median
    METHOD_CONSTANT_TIME = 0x400, //!< Ranks of 8- and 16-bit samples in a rectangle @cite Perreault2007Median
    METHOD_GLOBAL_SORT = 0x800,   //!< Ranks in a rectangle: sorts all samples once @cite Cho2014Median
    METHOD_HEAP = 0x1000,         //!< Ranks: two heaps that meet at the rank.
    METHOD_SUMMED_AREA = 0x2000,  //!< Mean of a rectangle: a summed-area table @cite Crow1984SummedArea
    METHOD_RUNNING_SUM = 0x4000,  //!< Mean of a rectangle: running sums @cite McDonnell1981Box
    METHOD_APPROXIMATE =
        0x8000, //!< Gaussian and bilateral: a stated error, for a cost that does not grow with the window.

    OUTPUT_UNSIGNED = 0x10000, //!< As SAMPLES_UNSIGNED, for the output of a function that takes a `ddepth`.
    OUTPUT_INT64 = 0x20000,    //!< As SAMPLES_INT64, for that output.
    /** A sub-array reads its parent's samples around it even if it has more than two axes, or a mask. That must then be
    the same part of its own parent. So a large array can be filtered part by part. */
    ROI_READS_PARENT = 0x40000,
    SUM_IN_DOUBLE = 0x80000, //!< Kernels: sums in double where float would do.
    /** Kernels and elements that are not flat: SciPy's order of operations, so that results have the bits of its x86-64
    builds. Integers are truncated, and wrap round. */
    SCIPY_ARITHMETIC = 0x100000
};

/** @brief Returns a round footprint.

@code{.cpp}
cv::Mat disc = cv::xfilter::getDisc(2.5); // 21 of 5x5 cells
@endcode

\f[x^2 + y^2 \le \texttt{radius}^2\f]

@param radius at least 0 and below 2048.
@return a CV_8UC1 square of side `2*floor(radius) + 1`, with 1 where `dx*dx + dy*dy <= radius*radius`.
@sa getBall, cv::getStructuringElement
*/
CV_EXPORTS_W Mat getDisc(double radius);

/** @brief Returns a round footprint for a volume.

@code{.cpp}
cv::Mat ball = cv::xfilter::getBall(1); // 7 of 3x3x3 cells
@endcode

\f[x^2 + y^2 + z^2 \le \texttt{radius}^2\f]

@param radius at least 0 and below 128.
@return a CV_8UC1 cube of side `2*floor(radius) + 1`, with 1 where `dx*dx + dy*dy + dz*dz <= radius*radius`.
@sa getDisc
*/
CV_EXPORTS_W Mat getBall(double radius);

/** @brief Names the instruction set that the filters use now: "AVX512", "AVX2" or "baseline".

@code{.cpp}
std::cout << cv::xfilter::getInstructionSet() << std::endl;
@endcode

The baseline is what the library was compiled for, such as SSE2 or NEON. The choice follows
cv::checkHardwareSupport, so cv::setUseOptimized and `OPENCV_CPU_DISABLE` affect it.
@sa cv::setUseOptimized
*/
CV_EXPORTS_W String getInstructionSet();

//! @}

} // namespace xfilter
} // namespace cv

#endif
