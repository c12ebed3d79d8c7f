// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_COMMON_OFFER_HPP
#define OPENCV_XFILTER_RANK_COMMON_OFFER_HPP

#include <optional>

#include "simd/dispatch.hpp"
#include "window/tiling.hpp"

namespace cv::xfilter {

//! What the engines are asked to bid for.
struct RankRequest
{
    int sampleBytes() const { return CV_ELEM_SIZE1(depth); }
    int longerSide() const { return std::max({window.size.width, window.faceHeight(), window.planes}); }
    bool ranksVary() const { return rank < 0; }

    int depth, channels;
    Size image;
    const Window& window;
    int rank; //!< negative if missing samples make it vary from pixel to pixel
    bool isMedian = true;
    Isa isa = currentIsa();
};

//! An engine's tile and cost, or nothing if the request is beyond its limits. `scripts/benchmark engines` checks the
//! costs. Each is defined beside its engine.
using Offer = std::optional<Tiling>;

Offer offerExtremum(const RankRequest& request);
Offer offerNetwork(const RankRequest& request);
Offer offerHistogram(const RankRequest& request);
Offer offerPivotRanks(const RankRequest& request);
Offer offerTileRanks(const RankRequest& request);
Offer offerSlidingRanks(const RankRequest& request);
Offer offerWeightedRanks(const RankRequest& request);
Offer offerConstantTime(const RankRequest& request);
Offer offerOtherClassics(const RankRequest& request);

//! The most outputs that the pivot engine takes at once.
Point3i pivotTile(const Window& window);

} // namespace cv::xfilter

#endif
