// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_TILE_AROUND_MISSING_HPP
#define OPENCV_XFILTER_TILE_AROUND_MISSING_HPP

// The one place that decides how a tile's missing samples are dealt with. Where many are missing, the family's engine
// for missing samples takes the whole tile. Where few are, the engine for complete windows runs first, and the other
// redoes the blocks around them. A mask and a border are known beforehand. NaN is not sought until the first engine has
// met one, since a search would cost the fastest engines a third of their speed.

#include <functional>

#include "tile/tile.hpp"

namespace cv::xfilter::XFILTER_ISA {

struct EnginePair
{
    //! Takes no notice of missing samples. Returns false if it may have met NaN or infinity.
    std::function<bool(const Tile&)> complete;
    //! Takes any patch.
    std::function<void(const Tile&)> aroundMissing;
    //! The least width that repays a call of `aroundMissing`, and the largest patch that it takes.
    int blockWidth = 16;
    Size maxPatch{512, 64};
    //! NaN, infinities and overflow spoil a sum visibly, while a rank may hide them.
    bool isSum = false;
    bool skipsNan = true;
};

void filterAroundMissing(const Tile& tile, const EnginePair& engines);

//! By the engine for missing samples alone.
void filterInPatches(const Tile& tile, const EnginePair& engines);

} // namespace cv::xfilter::XFILTER_ISA

#endif
