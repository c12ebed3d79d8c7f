// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_API_WEIGHTS_HPP
#define OPENCV_XFILTER_API_WEIGHTS_HPP

// Checks of kernels and heights.

#include <cfloat>

#include "api/arguments.hpp"
#include "core/conversion.hpp"

namespace cv::xfilter {

//! In raster order. With `sides` they have the call's axes, and otherwise are one row or column.
std::vector<double> readWeights(const Arguments& arguments, const char* name, const Mat& values, PerAxis<int>* sides);

//! Returns whether NaN is to spread, as it must if a kernel's sum is 0, and sets the call's rules so.
bool checkNormalization(Arguments& arguments, const std::vector<std::vector<double>>& kernels,
                        bool isDerivative = false);

} // namespace cv::xfilter

#endif
