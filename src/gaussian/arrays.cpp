// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
#include "gaussian/arrays.hpp"

namespace cv::xfilter {
namespace {

//! The cells of the kernels' box, or 0 if it is flat, which the engines take at any size.
double cellsOfBox(const std::vector<std::vector<double>>& kernels)
{
    double cells = 1;
    int spanned = 0;
    for (const std::vector<double>& kernel : kernels)
    {
        cells *= double(kernel.size());
        spanned += int(kernel.size() > 1);
    }
    return spanned > 2 || (spanned == 2 && kernels.back().size() == 1) ? cells : 0;
}

} // namespace

bool ArrayGaussian::fitsTiles() const { return cellsOfBox(kernels) <= 1 << 28; }

void ArrayGaussian::run(const Volumes& volumes) const
{
    const auto kernelOf = [&](const Axis& axis) { return axis.isSpanned() ? kernels[axis.number] : std::vector{1.}; };
    GaussianJob job{averaging, kernelOf(volumes.x), kernelOf(volumes.y)};
    for (const Axis& axis : volumes.depthAxes)
    {
        const std::vector<double> kernel = kernelOf(axis);
        for (const double outer : std::exchange(job.kernelZ, {}))
            for (const double weight : kernel)
                job.kernelZ.push_back(outer * weight);
    }
    const double sigmaY = volumes.y.isSpanned() ? std::min(sigmas[volumes.y.number], 1e9) : 0.5;
    volumes.forEach(
        [&](const Source& source, const Output& dst) { runGaussianFilter(source, dst, job, sigmaY, mayApproximate); });
}

} // namespace cv::xfilter
