// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
#ifndef OPENCV_XFILTER_LINEAR_GAUSSIAN_KERNEL_HPP
#define OPENCV_XFILTER_LINEAR_GAUSSIAN_KERNEL_HPP

#include <vector>

namespace cv::xfilter {

//! That of cv::getGaussianKernel, for an odd size. A sigma of 0 or less gives its default.
std::vector<double> gaussianKernel(int size, double sigma);

//! That kernel times the polynomial that makes it a derivative, as weights for a correlation.
std::vector<double> gaussianDerivativeKernel(int size, double sigma, int order);

//! Beyond the image the border only repeats samples, so a kernel longer than that can give their weight to one tap.
std::vector<double> wrappedToImage(std::vector<double> kernel, int extent, int border);

//! As in cv::getGaussianKernel.
inline double sigmaOfSide(int side) { return 0.15 * side + 0.35; }

//! In raster order.
std::vector<double> outerProduct(const std::vector<double>& outer, const std::vector<double>& inner);

} // namespace cv::xfilter

#endif
