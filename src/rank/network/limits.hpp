// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_NETWORK_LIMITS_HPP
#define OPENCV_XFILTER_RANK_NETWORK_LIMITS_HPP

#include "memory/buffer.hpp"
#include "rank/network/program.hpp"
#include "simd/dispatch.hpp"

namespace cv::xfilter {

//! The medians of odd squares are compiled up to this side; beyond it they gain too little for their time to build.
constexpr int maxCompiledSide(Isa isa, size_t sampleBytes, bool isFloat)
{
    constexpr int sides[3][4] = {                   // 8, 16, 32 and 64 bits
                                 {9, 9, 9, 5},      // baseline
                                 {15, 15, 15, 11},  // AVX2
                                 {15, 15, 15, 11}}; // AVX-512
    if (isFallback(isa))
        return 5;
    // 32-bit integers are rare, and get only the common sizes.
    return sampleBytes == 4 && !isFloat ? (isa == Isa::baseline ? 7 : 9) : sides[int(isa)][bitWidth(sampleBytes) - 1];
}

inline bool isMedianOfOddSquare(const Window& window, int rank)
{
    return window.isRectangle() && window.size.width == window.size.height && window.cells % 2 == 1 &&
           window.cells > 1 && rank == window.cells / 2;
}

//! Whether the window is a row so long that it pays to filter it as a column.
inline bool isTransposedForNetwork(const Window& window)
{
    return window.isRectangle() && window.size.height == 1 && window.size.width > maxSortedCells;
}

//! Whether the median around missing samples can do without counting them; see balanced_median.hpp.
inline bool canBalanceMissing(const Window& window, int depth) { return window.isBox() && depth != CV_16F; }

//! Whether a network can count a window's missing samples in bytes, and their balance in signed ones.
inline bool countsFitBytes(const Window& window)
{
    return window.cells <= UCHAR_MAX && window.columnRuns().size() < SCHAR_MAX;
}

} // namespace cv::xfilter

#endif
