// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_GAUSSIAN_GAUSSIAN_HPP
#define OPENCV_XFILTER_GAUSSIAN_GAUSSIAN_HPP

#include "gaussian/decimation.hpp"
#include "mean/mean.hpp"

namespace cv::xfilter {

struct GaussianJob
{
    Averaging averaging;
    std::vector<double> kernelX, kernelY; //!< of odd length
    std::optional<Decimation> decimation; //!< stands in for kernelY where no sample is missing
    bool isSmallSquare = false;           //!< 3x3 or 5x5 on CV_32F; runGaussianFilter sets it

    Window window() const { return Window(Size(int(kernelX.size()), int(kernelY.size()))); }
};

//! `job` comes without a decimation; `sigmaY` is that of its kernel, and guides the choice of one.
void runGaussianFilter(const Source& source, Mat& dst, GaussianJob job, double sigmaY, bool mayApproximate);

XFILTER_DECLARE_DISPATCHED(void filterGaussianTile(const Tile& tile, const GaussianJob& job))

} // namespace cv::xfilter

#endif
