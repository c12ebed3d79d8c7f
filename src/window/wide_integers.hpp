// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_WINDOW_WIDE_INTEGERS_HPP
#define OPENCV_XFILTER_WINDOW_WIDE_INTEGERS_HPP

// Unsigned 32-bit and 64-bit integers have no engines of their own. Each channel of a tile is recoded in a depth that
// has, filtered as an image, and decoded.

#include <functional>

#include "window/source.hpp"
#include "window/window.hpp"

namespace cv::xfilter {

using StandInFilter = std::function<void(const Source& standIn, Mat& result)>;

//! The stand-in is CV_32S, and in the same order. With `other`, a result is the mean of both filters', rounded down.
void rankWideIntegers(const Source& source, Mat& dst, const Window& window, const StandInFilter& filter,
                      const StandInFilter& other = {});

//! The stand-in is CV_64F, less an offset. Where the filter gives NaN, the source's sample stays.
void averageWideIntegers(const Source& source, Mat& dst, const Window& window, bool keepsMissing,
                         const StandInFilter& filter);

} // namespace cv::xfilter

#endif
