// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_NETWORK_LIMITS_HPP
#define OPENCV_XFILTER_RANK_NETWORK_LIMITS_HPP

#include "core/buffer.hpp"
#include "rank/network/program.hpp"
#include "simd/dispatch.hpp"
#include "tile/shape.hpp"

namespace cv::xfilter {

//! The medians of odd squares are compiled up to this side; beyond it their code outgrows the caches.
constexpr int maxCompiledSide(Isa isa, size_t sampleBytes, bool isFloat)
{
    constexpr int sides[3][4] = {                   // 8, 16, 32 and 64 bits
                                 {9, 9, 9, 5},      // baseline
                                 {17, 17, 17, 11},  // AVX2
                                 {17, 17, 17, 11}}; // AVX-512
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

//! The commonest small windows that are no odd squares.
constexpr Shape compiledShapes[] = {cross3,
                                    diamond5,
#ifndef __clang_analyzer__ // the others add no code for the linter to see
                                    ellipse5,
                                    octagon5,
                                    Shape::rectangle(4, 4),
                                    Shape::rectangle(5, 3),
                                    Shape::rectangle(3, 5),
                                    Shape::rectangle(5, 1),
                                    Shape::rectangle(7, 1),
                                    Shape::rectangle(1, 3),
                                    Shape::rectangle(1, 5),
                                    Shape::rectangle(1, 7),
#endif
                                    Shape::rectangle(2, 2),
                                    Shape::rectangle(3, 1)};

//! 32-bit integers and doubles are rare.
constexpr bool compilesShapes(Isa isa, int depth)
{
    return (depth == CV_8U || depth == CV_16U || depth == CV_32F) && !isFallback(isa);
}

//! Whether the mean of those two ranks has a network that reads the caller's rows.
inline bool hasRowNetwork(const Window& window, int lowest, int highest, int depth, Isa isa)
{
    if (highest != window.cells / 2 || lowest < (window.cells - 1) / 2)
        return false;
    if (window.isSmallSquare())
        return window.size.width <= 5 && depth != CV_8S && depth != CV_16F;
    return compilesShapes(isa, depth) && indexOf(Shape::of(window), compiledShapes) >= 0;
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
