// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_COMMON_ESTIMATE_HPP
#define OPENCV_XFILTER_RANK_COMMON_ESTIMATE_HPP

#include <optional>

#include "rank/common/costs.hpp"
#include "simd/dispatch.hpp"
#include "tile/tiling.hpp"

namespace cv::xfilter {

//! The call whose cost each engine estimates.
struct RankRequest
{
    int sampleBytes() const { return CV_ELEM_SIZE1(depth); }
    int longerSide() const { return std::max({window.size.width, window.sliceHeight(), window.planes}); }
    bool ranksVary() const { return rank < 0; }

    int depth, channels;
    Size image;
    const Window& window;
    int rank; //!< negative if missing samples make it vary from pixel to pixel
    bool isMedian = true;
    const RankCosts& costs = fittedRankCosts;
    Isa isa = currentIsa();
};

//! An engine's tile and cost, or nothing if the request is beyond its limits. `scripts/benchmark engines` checks the
//! costs. Each is defined beside its engine.
using CostEstimate = std::optional<Tiling>;

CostEstimate estimateExtremum(const RankRequest& request);
CostEstimate estimateNetwork(const RankRequest& request);
CostEstimate estimateHistogram(const RankRequest& request);
CostEstimate estimatePivotRanks(const RankRequest& request);
CostEstimate estimateTileRanks(const RankRequest& request);
CostEstimate estimateSlidingRanks(const RankRequest& request);
CostEstimate estimateWeightedRanks(const RankRequest& request);
CostEstimate estimateConstantTime(const RankRequest& request);
CostEstimate estimateOtherClassics(const RankRequest& request);

//! The most outputs that the pivot engine takes at once.
Point3i pivotTile(const Window& window);

} // namespace cv::xfilter

#endif
