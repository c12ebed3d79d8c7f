// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
#ifndef OPENCV_XFILTER_GAUSSIAN_ARRAYS_HPP
#define OPENCV_XFILTER_GAUSSIAN_ARRAYS_HPP

#include "gaussian/gaussian.hpp"
#include "window/axes.hpp"

namespace cv::xfilter {

//! The Gaussian of an array of any dimensions.
struct ArrayGaussian
{
    //! Whether the kernel's box is small enough for run().
    bool fitsTiles() const;
    void run(const Volumes& volumes) const;

    Averaging averaging;
    std::vector<std::vector<double>> kernels; //!< by Axis::number
    std::vector<double> sigmas;
    bool mayApproximate;
};

} // namespace cv::xfilter

#endif
