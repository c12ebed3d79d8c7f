// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_LINEAR_DECIMATION_HPP
#define OPENCV_XFILTER_LINEAR_DECIMATION_HPP

#include <array>
#include <optional>
#include <vector>

namespace cv::xfilter {

//! A long vertical kernel in three cheap steps: a cubic B-spline gathers the rows into one in every `factor`,
//! a short kernel filters those, and the same spline spreads them out again.
struct Decimation
{
    //! The weights, for row `phase` of a coarse interval, of the coarse rows -1, 0, 1 and 2.
    std::array<double, 4> splineAt(int phase) const;
    int coarseRadius() const { return int(coarseKernel.size() / 2); }
    //! How many rows an output may read on either side.
    int reach() const { return (coarseRadius() + 5) * factor; }

    int factor;
    std::vector<double> coarseKernel;
};

//! Finds a large factor for which the weights' absolute errors add up to at most `tolerance`, if there is one.
std::optional<Decimation> planDecimation(const std::vector<double>& kernel, double sigma, double tolerance);

} // namespace cv::xfilter

#endif
