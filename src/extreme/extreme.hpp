// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_EXTREME_EXTREME_HPP
#define OPENCV_XFILTER_EXTREME_EXTREME_HPP

#include "block/line_filter.hpp"
#include "rank/common/job.hpp"
#include "tile/shape.hpp"
#include "tile/tile.hpp"

namespace cv::xfilter {

//! So many go side by side. With more, the rows of a tile would outgrow the caches.
constexpr int maxChannelsOfExtremes = 16;

//! The rule must want an extreme.
inline LineJob linesOfExtreme(RankRule rule)
{
    return {rule.value == 0 ? LineJob::Kind::minimum : LineJob::Kind::maximum};
}

//! The call with a border that changes no extreme in the place of its shrinking one, which the engines would take for
//! holes. If there is no such border, the call itself.
WindowCall withIdleBorder(const WindowCall& volume, const Window& window, bool isMaximum);

//! Whether the extremes of that window are taken in one pass over the caller's rows.
bool hasRowExtremes(const Window& window, int depth, int64 rowBytes, Isa isa);

constexpr Shape sweptElements[] = {cross3, cross5, ellipse5, diamond5, octagon5, cross7, ellipse7};

//! Whether it is an element like a disc or an ellipse: one run in each row, each within all longer ones, and of many
//! lengths.
bool hasNestedRuns(const Window& window);

//! The outputs that share a cross's column, and so the least height of that and of a tile.
constexpr int crossBlockRows = 8;

//! Whether the cells are the anchor's whole row and column, and that is tall enough.
bool isLargeCross(const Window& window);

//! Whether it is an image under one of those two, with rows so long that the line engine would be slower.
bool hasEngineForElement(const WindowCall& image, const Window& window);

//! If isLargeCross(), for up to 4 channels, and as takeExtremesOfNestedRuns().
XFILTER_DECLARE_DISPATCHED(bool takeExtremesOfCrosses(const Tile& tile, bool isMaximum))

//! If hasNestedRuns(), for any depth but CV_8S and CV_16F. It returns as sweepExtremes() does.
XFILTER_DECLARE_DISPATCHED(bool takeExtremesOfNestedRuns(const Tile& tile, bool isMaximum))

//! If hasRowExtremes(). It takes no notice of missing samples, and returns false if it may have met NaN.
XFILTER_DECLARE_DISPATCHED(bool sweepExtremes(const Tile& tile, bool isMaximum))

} // namespace cv::xfilter

#endif
