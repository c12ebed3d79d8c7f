// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_LINEAR_GAUSSIAN_HPP
#define OPENCV_XFILTER_LINEAR_GAUSSIAN_HPP

#include "linear/decimation.hpp"
#include "linear/gaussian_kernel.hpp"
#include "mean/mean.hpp"

namespace cv::xfilter {

enum class GaussianEngine
{
    general,
    smallSquares, //!< 3x3 and 5x5 on CV_32F
    shortFloats,  //!< other short kernels on CV_32F
    binomial,     //!< the default 3x3 and 5x5 on CV_8U and CV_16U
    fixedPoint    //!< other short kernels on CV_8U
};

//! With more, the products' roundings could add up to a quarter of a level.
constexpr int maxFixedPointTaps = 31;
//! The longest kernel of GaussianEngine::shortFloats.
constexpr int maxShortFloatTaps = 31;

struct GaussianJob
{
    Averaging averaging;
    std::vector<double> kernelX, kernelY; //!< of odd length
    std::vector<double> kernelZ = {1};
    std::optional<Decimation> decimation = {};       //!< stands in for kernelY where no sample is missing
    GaussianEngine engine = GaussianEngine::general; //!< runGaussianFilter sets it

    Window window() const
    {
        const Point3i size(int(kernelX.size()), int(kernelY.size()), int(kernelZ.size()));
        return Window::ofVolume(size, {size.x / 2, size.y / 2, size.z / 2});
    }
};

struct ArrayGaussian
{
    //! Whether the kernel's box is small enough for the engines of images and volumes, which alone take wide integers.
    bool fitsTiles() const;

    std::vector<std::vector<double>> kernels; //!< by Axis::number
    std::vector<double> sigmas;               //!< they guide the choice of a decimation
    bool mayApproximate = false;
    Frame wish = Frame::any; //!< the tiles have the engines whose bits equal OpenCV's
};

//! The call's sides must be the kernels'. The op refers to `gaussian`.
WindowOp gaussianOp(const WindowCall& call, const ArrayGaussian& gaussian);

Frame chooseGaussianFrame(const WindowCall& call, const Volumes& volumes, const ArrayGaussian& gaussian);

XFILTER_DECLARE_DISPATCHED(void filterGaussianTile(const Tile& tile, const GaussianJob& job))

} // namespace cv::xfilter

#endif
