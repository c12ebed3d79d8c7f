// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "gaussian/gaussian.hpp"

#include "window/oversize.hpp"
#include "window/tiling.hpp"
#include "window/wide_integers.hpp"

namespace cv::xfilter {
namespace {

// The most by which the weights may differ in total. A result then errs by half of that times the image's range.
constexpr double byteTolerance = 3.8e-3;      // under half a level
constexpr double approximateTolerance = 1e-3; // half of the promised 0.1%, which leaves room for rounding

//! Beyond the image the border only repeats samples, so a kernel longer than that can give their weight to one tap.
std::vector<double> foldedToImage(const std::vector<double>& kernel, int extent, int border)
{
    const AxisFolding folding(extent, border);
    const int64 radius = int64(kernel.size() / 2), reach = folding.reach, period = folding.period;
    if (radius <= reach)
        return kernel;
    std::vector<double> folded(2 * reach + 1);
    for (int64 offset = -radius; offset <= radius; offset++)
        folded[folding(offset) + reach] += kernel[offset + radius];
    // With an even period both ends show one sample, and a weight of 0 would turn its infinity into NaN.
    if (period > 0 && period % 2 == 0)
        folded.front() = folded.back() = folded.front() / 2;
    return folded;
}

} // namespace

void runGaussianFilter(const Source& source, Mat& dst, GaussianJob job, double sigmaY, bool mayApproximate)
{
    const bool isByte = CV_ELEM_SIZE1(source.depth) == 1;
    const Rect real = source.samples.real;
    if ((isByte || mayApproximate) && int(job.kernelY.size()) / 8 < real.height)
        job.decimation = planDecimation(job.kernelY, sigmaY, isByte ? byteTolerance : approximateTolerance);

    // A folded kernel may leave the centre too little weight for that engine.
    job.isSmallSquare = source.depth == CV_32F && !job.decimation && std::min(real.width, real.height) > 4 &&
                        (job.window().size == Size(3, 3) || job.window().size == Size(5, 5));
    job.kernelX = foldedToImage(job.kernelX, real.width, source.samples.border);
    job.kernelY = foldedToImage(job.kernelY, real.height, source.samples.border);
    const Size size = job.window().size;
    if (source.wideInteger != WideInteger::none)
    {
        job.decimation.reset();
        return averageWideIntegers(
            source, dst, job.window(), job.averaging.keepsMissing,
            [&](const Source& offsets, Mat& means) { runGaussianFilter(offsets, means, job, sigmaY, false); });
    }

    const Window window(Size(size.width, job.decimation ? 2 * job.decimation->reach() + 1 : size.height));
    const int channels = std::min(source.channels, 4);
    Tiling tiling{{std::max(1024 / channels, 3 * size.width), std::max(64, 3 * window.size.height)},
                  0.5 + 0.02 * (size.width + size.height)};
    if (job.decimation)
        tiling = {{std::max(1024 / channels, 3 * size.width), std::max(256, 3 * window.size.height)}, 1};
    if (job.isSmallSquare)
        tiling = {{2048 / channels, 64}, 0.12 * size.width, true};
    tiling.tile = fitInput(tiling.tile, source.size, window, 1 << 20);
    const auto filterTile = XFILTER_DISPATCH(filterGaussianTile);
    forEachTile(source, dst, window, tiling, [&](const Tile& tile) { filterTile(tile, job); });
}

} // namespace cv::xfilter
