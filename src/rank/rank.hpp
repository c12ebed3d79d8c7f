// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_RANK_HPP
#define OPENCV_XFILTER_RANK_RANK_HPP

#include "driver/driver.hpp"
#include "rank/common/job.hpp"
#include "rank/outliers.hpp"
#include "simd/dispatch.hpp"
#include "window/tile.hpp"

namespace cv::xfilter {

//! With `outliers`, only those take the result.
WindowOp rankOp(const RankJob& job, const std::optional<Outliers>& outliers = {});

//! The weighted equivalent of a window so far larger than the image that it is cheaper.
std::optional<Window> wrapOversizeRankWindow(const Window& window, const Source& source);

//! `dst` has the source's size and type.
void runRankFilter(const Source& source, const Output& dst, const Window& window, RankJob job,
                   const std::optional<Outliers>& outliers = {});

XFILTER_DECLARE_DISPATCHED(void filterRankTile(const Tile& tile, const RankJob& job))

//! A DirectFilter for the medians of small squares, which are so fast that recoding the samples would show.
XFILTER_DECLARE_DISPATCHED(bool takeWideMedians(const Tile& tile, WideInteger integers))

} // namespace cv::xfilter

#endif
