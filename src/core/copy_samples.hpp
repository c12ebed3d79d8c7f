// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_CORE_COPY_SAMPLES_HPP
#define OPENCV_XFILTER_CORE_COPY_SAMPLES_HPP

#include "core/buffer.hpp"
#include "simd/dispatch.hpp"

namespace cv::xfilter {

//! Copies a rectangle of items of `itemBytes`. The strides between items, and the steps between rows, are
//! in bytes; the source's may be zero or negative.
XFILTER_DECLARE_DISPATCHED(void copySamples(View<const uchar> from, ptrdiff_t fromStride, View<uchar> to,
                                            ptrdiff_t toStride, Size size, int itemBytes))

} // namespace cv::xfilter

#endif
