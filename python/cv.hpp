// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_PYTHON_CV_HPP
#define OPENCV_XFILTER_PYTHON_CV_HPP

#include <nanobind/nanobind.h>

namespace xfilter_python {

void defineDropIns(nanobind::module_ module);

} // namespace xfilter_python

#endif
