// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_JOB_HPP
#define OPENCV_XFILTER_APPS_JOB_HPP

#include "options.hpp"

namespace xfilter_app {

//! Filters IN to OUT. All that can be refused is, before the first page is filtered.
void runJob(Options options);

} // namespace xfilter_app

#endif
