// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_WINDOW_STACKING_HPP
#define OPENCV_XFILTER_WINDOW_STACKING_HPP

#include <functional>

#include "window/tile.hpp"

namespace cv::xfilter {

//! Gathers the input of a volume's outputs, plane below plane, and filters that as one tile under `stacked`, which is
//! `window` with a larger pitch. Input and results have one step, and room for a vector after the last sample.
void filterStacked(const Source& source, const Output& dst, const Window& window, const Window& stacked, Rect outputs,
                   Range planes, const std::function<void(const Tile&)>& filter);

} // namespace cv::xfilter

#endif
