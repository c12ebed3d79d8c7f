// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_RANK_HPP
#define OPENCV_XFILTER_RANK_RANK_HPP

#include "driver/driver.hpp"
#include "rank/common/job.hpp"
#include "simd/dispatch.hpp"
#include "tile/tile.hpp"

namespace cv::xfilter {

//! The op refers to the job.
WindowOp rankOp(const RankJob& job);
WindowOp rankOp(const RankJob&& job) = delete;
WindowOp extremeOp(bool isMaximum);

//! By tiles. The output has the source's type.
void runRankFilter(const WindowCall& volume, const Window& window, RankJob job);

XFILTER_DECLARE_DISPATCHED(void filterRankTile(const Tile& tile, const RankJob& job))

//! Gives each sample that is no outlier its own bits again, in a tile that holds medians.
XFILTER_DECLARE_DISPATCHED(void restoreInliers(const Tile& tile, const Outliers& outliers))

//! A DirectFilter for the medians of small squares, which are so fast that recoding the samples would show.
XFILTER_DECLARE_DISPATCHED(bool takeWideMedians(const Tile& tile))

} // namespace cv::xfilter

#endif
