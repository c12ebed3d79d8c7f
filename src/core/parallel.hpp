// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_CORE_PARALLEL_HPP
#define OPENCV_XFILTER_CORE_PARALLEL_HPP

#include <functional>

#include <opencv2/core/cvdef.h>

namespace cv::xfilter {

//! How many threads so much work repays.
int threadsFor(double nanoseconds);

//! Calls work(first, end) for parts of 0..count-1, on as many threads as so many nanoseconds in all repay. The threads
//! keep denormals, and can be interrupted.
void forEachPart(int64 count, double nanoseconds, const std::function<void(int64, int64)>& work);

} // namespace cv::xfilter

#endif
