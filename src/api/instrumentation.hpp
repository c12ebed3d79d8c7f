// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_API_INSTRUMENTATION_HPP
#define OPENCV_XFILTER_API_INSTRUMENTATION_HPP

// CV_INSTRUMENT_REGION, which OpenCV does not install.

#ifdef __OPENCV_BUILD
#include "opencv2/core/private.hpp"
#else
#define CV_INSTRUMENT_REGION() static_cast<void>(0)
#endif

#endif
