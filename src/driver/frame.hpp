// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_DRIVER_FRAME_HPP
#define OPENCV_XFILTER_DRIVER_FRAME_HPP

// The choice between tiles and blocks. Each is many times as fast as the other on its own ground.

#include "block/line_filter.hpp"
#include "core/frame.hpp"
#include "tile/volumes.hpp"

namespace cv::xfilter {

//! Tiles or lines. A wish is followed if that frame can take the call.
Frame chooseFrame(const WindowCall& call, const Volumes& volumes, const LineJob& job, Frame wish);

} // namespace cv::xfilter

#endif
