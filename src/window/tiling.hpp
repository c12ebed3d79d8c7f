// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_WINDOW_TILING_HPP
#define OPENCV_XFILTER_WINDOW_TILING_HPP

#include <functional>

#include "window/tile.hpp"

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

//! Calls `filter` on each tile, in parallel. `dst` has the source's size, and does not overlap it.
void forEachTile(const Source& source, const Output& dst, const Window& window, const Tiling& tiling,
                 const std::function<void(const Tile&)>& filter);

//! The same for a pass that only reads.
void forEachInputTile(const Source& source, const Window& window, const Tiling& tiling,
                      const std::function<void(const Tile&)>& read);

} // namespace cv::xfilter

#endif
