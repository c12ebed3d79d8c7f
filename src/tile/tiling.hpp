// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_TILE_TILING_HPP
#define OPENCV_XFILTER_TILE_TILING_HPP

#include <functional>

#include "tile/tile.hpp"

namespace cv::xfilter {

//! How an engine wants the image cut.
struct Tiling
{
    //! The most outputs a tile may have.
    Size tile;
    //! The most planes of them, under a window that has several.
    int planes = 1;
    //! A tile shrinks until its input has at most this many pixels, or shrinking gains little.
    int64 maxInputPixels = 1 << 20;
    //! The cost of one output sample on a 2 GHz core, roughly. It decides between engines, and whether threads pay.
    double nanosecondsPerSample = 1;
    //! Cuts narrow tiles off the edges, so that all between is read where it lies.
    bool splitsEdges = false;
    //! Results do not depend on the cut, so it may follow the number of threads.
    bool anyCut = false;
};

//! Shrinks a tile to `bound`, and then as Tiling::maxInputPixels says.
Point3i fitInput(Point3i tile, Point3i bound, const Window& window, int64 maxInputPixels);

//! For the kernels of tile/row_sweep.hpp: whole rows, and enough of them to repay a tile's start.
Tiling tilingOfRows(int imageWidth, int pixelBytes, double nanosecondsPerSample);

using TileFilter = std::function<void(const Tile&)>;

//! Calls `filter` on each tile of an image or a volume, in parallel.
void forEachTile(const WindowCall& volume, const Window& window, const Tiling& tiling, const TileFilter& filter);

} // namespace cv::xfilter

#endif
