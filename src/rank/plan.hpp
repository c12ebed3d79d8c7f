// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_PLAN_HPP
#define OPENCV_XFILTER_RANK_PLAN_HPP

#include "rank/common/job.hpp"
#include "tile/tiling.hpp"
#include "tile/volumes.hpp"

namespace cv::xfilter {

//! How a call is shown to the engines.
struct RankFrame
{
    RankFrame(const WindowCall& call, const RankJob& job);

    const Volumes volumes;
    std::optional<Window> window; //!< that of the volumes; tiles have it
    Frame frame;
};

//! The weighted equivalent of a window so far larger than the image that it is cheaper.
std::optional<Window> wrapOversizeRankWindow(const Window& window, const WindowCall& volume);

//! How the tiles of an image or a volume are filtered.
struct RankPlan
{
    RankEngine engine, engineForMissing;
    Tiling tiling;
    int maxLevels = 0; //!< as in a RankTask
};

RankPlan planRankTiles(const WindowCall& volume, const Window& window, const RankJob& job);

//! All those steps for a call, without running it.
RankChoice planRanks(const WindowCall& call, const RankJob& job);

} // namespace cv::xfilter

#endif
