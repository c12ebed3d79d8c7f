// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_CHOICE_HPP
#define OPENCV_XFILTER_RANK_CHOICE_HPP

#include "rank/rank.hpp"
#include "window/tiling.hpp"

namespace cv::xfilter {

//! Where sorting networks stop being the fastest. `scripts/benchmark engines` checks the sides.
struct Crossover
{
    int compiledSide; //!< for the median of an odd square, whose networks are compiled up to this side
    int cells;        //!< for any other rectangle or rank
    int footprintCells;
};

constexpr Crossover crossoverFor(Isa isa, size_t sampleBytes)
{
    constexpr Crossover table[3][4] = {// 8 bits        16 bits         32 bits        64 bits
                                       {{13, 169, 150}, {13, 196, 120}, {11, 121, 70}, {7, 64, 40}},     // baseline
                                       {{15, 256, 260}, {17, 324, 200}, {15, 225, 120}, {11, 121, 60}},  // AVX2
                                       {{17, 256, 260}, {17, 256, 180}, {15, 196, 110}, {11, 100, 50}}}; // AVX-512
    return table[int(isa)][bitWidth(sampleBytes) - 1];
}

//! 32-bit integers are rare, and get only the common sizes, which keeps the build short.
constexpr int maxCompiledSide(Isa isa, size_t sampleBytes, bool isFloat)
{
    return sampleBytes == 4 && !isFloat ? 7 : crossoverFor(isa, sampleBytes).compiledSide;
}

inline bool isMedianOfOddSquare(const Window& window, int rank)
{
    return window.isRectangle() && window.size.width == window.size.height && window.cells % 2 == 1 &&
           window.cells > 1 && rank == window.cells / 2;
}

//! Whether folds take these samples as they lie, with their channels side by side.
inline bool isRankedInPlace(int depth, int channels) { return channels <= 4 && depth != CV_8S && depth != CV_16F; }

//! Whether a network can count a window's missing samples in bytes, and their balance in signed ones.
inline bool countsFitBytes(const Window& window)
{
    return window.cells <= UCHAR_MAX && window.columnRuns().size() < SCHAR_MAX;
}

//! The fastest engine. `rank` is negative if it varies from pixel to pixel.
RankEngine chooseRankEngine(int depth, const Window& window, int rank);

//! The most outputs that the pivot engine takes at once.
Size pivotTile(const Window& window);

Tiling tilingFor(RankEngine engine, const Source& source, const Window& window);

//! Calls from this thread use that engine wherever it can do the job.
void setPreferredRankEngine(RankEngine engine);

} // namespace cv::xfilter

#endif
