// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_LINEAR_KERNELS_FACTORS_HPP
#define OPENCV_XFILTER_LINEAR_KERNELS_FACTORS_HPP

// What a kernel is made of.

#include <vector>

#include <opencv2/core.hpp>

namespace cv::xfilter {

double sumOfMagnitudes(const std::vector<double>& weights);

//! Sets the two factors if their product gives each cell to within that share of itself.
void findFactors(const std::vector<double>& cells, Size box, double tolerance, std::vector<double>& alongX,
                 std::vector<double>& alongY);

//! Whether a factor is like a short Gaussian: symmetric, not negative, and with a sum of 1.
bool suitsFixedPoint(const std::vector<double>& factor);

} // namespace cv::xfilter

#endif
