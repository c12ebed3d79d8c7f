// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_DRIVER_IN_PLACE_HPP
#define OPENCV_XFILTER_DRIVER_IN_PLACE_HPP

// Filters an array onto itself with no second array. Results wait in a band of scratch memory until no later window
// reads the samples that they replace.

#include "core/call.hpp"

namespace cv::xfilter {

//! Whether each sample of that output lies where the input's at its own position does.
bool replacesInput(const WindowCall& call, const Operand& output, const Operand& input);

//! Calls `filter` on bands of the call, in each of which that output is scratch memory. A result may depend on samples
//! up to `windowsReached` times as far away as its window goes.
void filterInPlace(const WindowCall& call, size_t output, int windowsReached, const Kernel& filter);

} // namespace cv::xfilter

#endif
