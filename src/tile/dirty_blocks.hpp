// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_TILE_DIRTY_BLOCKS_HPP
#define OPENCV_XFILTER_TILE_DIRTY_BLOCKS_HPP

#include <functional>

#include "tile/tile.hpp"

namespace cv::xfilter {

//! The small blocks of a tile's outputs whose windows may hold a missing sample.
class DirtyBlocks
{
public:
    //! Marks what the mask and a shrinking border spoil, until there are many.
    //! A block is about `blockWidth` outputs wide.
    DirtyBlocks(const Tile& tile, int blockWidth);

    //! Each returns the next column that could mark anything more.
    int markInput(int x, int y);
    int markOutput(int x, int y);
    //! Whether so many are marked that a first pass over the whole tile would be wasted.
    bool areMany() const { return 5 * marked > 2 * flags.size(); }

    //! Calls `visit` on rectangles that cover the marked blocks. None is narrower than a block, unless the tile is.
    void forEachPatch(const std::function<void(const Tile&)>& visit);

private:
    void markOutputs(Rect outputs);

    static constexpr int height = 4;

    const Tile& tile;
    const int width;
    const Size grid;
    std::vector<uchar> flags; //!< empty until one is marked
    size_t marked = 0;
};

} // namespace cv::xfilter

#endif
