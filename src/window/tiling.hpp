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
    //! A rough cost of one output sample, which decides whether threads pay.
    double nanosecondsPerSample = 1;
    //! Cuts narrow tiles off the edges, so that all between is read where it lies.
    bool splitsEdges = false;
    //! Results do not depend on the cut, so it may follow the number of threads.
    bool anyCut = false;
};

//! Shrinks a tile to `bound`, and on until its input has at most that many pixels or shrinking gains little.
Size fitInput(Size tile, Size bound, const Window& window, int64 maxInputPixels);

//! Calls `filter` on each tile, in parallel. `dst` has the source's size and may overlap it.
void forEachTile(const Source& source, Mat& dst, const Window& window, const Tiling& tiling,
                 const std::function<void(const Tile&)>& filter);

//! The same for a pass that only reads.
void forEachInputTile(const Source& source, const Window& window, const Tiling& tiling,
                      const std::function<void(const Tile&)>& read);

} // namespace cv::xfilter

#endif
