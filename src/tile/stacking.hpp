// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_TILE_STACKING_HPP
#define OPENCV_XFILTER_TILE_STACKING_HPP

#include "tile/tiling.hpp"

namespace cv::xfilter {

//! Gathers the input of a volume's outputs, plane below plane, and filters that as one tile under `stacked`, which is
//! `window` with a larger pitch. Input and results have one step, and room for a vector after the last sample.
void filterStacked(const WindowCall& volume, const Window& window, const Window& stacked, Rect outputs, Range planes,
                   const uchar* borderPixel, const TileFilter& filter);

} // namespace cv::xfilter

#endif
