// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_API_INTERRUPTIBLE_HPP
#define OPENCV_XFILTER_API_INTERRUPTIBLE_HPP

// For the Python package; not installed.

#include <functional>

#include <opencv2/core/cvdef.h>

namespace cv::xfilter {

//! Calls `filter`, and meanwhile `wantsToStop` on this thread, about ten times a second. Returns false if that has
//! ended the filter, whose output is then unfinished.
CV_EXPORTS bool runInterruptibly(const std::function<void()>& filter, const std::function<bool()>& wantsToStop);

} // namespace cv::xfilter

#endif
