// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_WINDOW_CONSTANT_BORDER_HPP
#define OPENCV_XFILTER_WINDOW_CONSTANT_BORDER_HPP

#include <vector>

#include "compat.hpp"

namespace cv::xfilter {

//! The bytes of the pixel beyond a constant or shrinking border; nothing for any other.
std::vector<uchar> constantPixel(int type, int border, const Scalar& value, WideInteger integers);

} // namespace cv::xfilter

#endif
