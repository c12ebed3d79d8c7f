// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
#ifndef OPENCV_XFILTER_APPS_STACK_JOB_HPP
#define OPENCV_XFILTER_APPS_STACK_JOB_HPP

#include "options.hpp"

namespace xfilter_app {

//! Writes the median of the inputs' frames: one page for each channel, and each place along any other axis.
void runStackJob(const Options& options);

} // namespace xfilter_app

#endif
