// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_COMMON_COSTS_HPP
#define OPENCV_XFILTER_RANK_COMMON_COSTS_HPP

namespace cv::xfilter {

//! The terms of the engines' estimates, in nanoseconds but for the factors. `scripts/refit-costs` fits them to a CPU.
//! "Thinness" is one over the window's shorter side, and "flatness" its width over its height.
struct RankCosts
{
    //! By instruction set and by the logarithm of a sample's bytes. Where the choice is close, a network's frame
    //! outgrows the first cache, and wider vectors gain no more than they do there.
    double exchangedByte[3][4] = {
        {0.035, 0.05, 0.045, 0.04}, {0.023, 0.024, 0.021, 0.018}, {0.023, 0.026, 0.022, 0.018}};
    double compiledFactor = 0.35;

    double histogramOutput = 8, baselineHistogramOutput = 16, histogramPlane = 2.5;

    double pivotRectangle = 12, pivotFlatness = 1.5, pivotThinness = 40;
    double pivotDisc = 14, pivotDiscThinness = 200;
    double pivotFootprint = 16, runTable = 3, scalarRunTable = 100;
    double pivotEdgeCell = 0.1, pivotSortedSample = 5;
    double pivotVolume = 60, pivotFaceCell = 0.15, ballFactor = 1.4;

    double tileOutput = 32, tileSortedSample = 6, tileEdgeCell = 0.05, tileThinness = 60;
    double slidingOutput = 20, slidingSortedSample = 12, slidingEdgeCell = 5;

    double level[2] = {0.5, 0.35}; //!< of a block, with AVX2 and with AVX-512
    double baselineFactor = 1.5;   //!< of the pivot and tile engines
};

inline constexpr RankCosts fittedRankCosts;

} // namespace cv::xfilter

#endif
