// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "gaussian/gaussian.hpp"

#include "window/tiling.hpp"
#include "window/wide_integers.hpp"

namespace cv::xfilter {
namespace {

// The most by which the weights may differ in total. A result then errs by half of that times the image's range.
constexpr double byteTolerance = 3.8e-3;      // under half a level
constexpr double approximateTolerance = 1e-3; // half of the promised 0.1%, which leaves room for rounding

GaussianEngine chooseGaussianEngine(const Source& source, const GaussianJob& job)
{
    const std::vector<double>&x = job.kernelX, &y = job.kernelY;
    if (job.kernelZ.size() > 1 || source.channels > 4)
        return GaussianEngine::general;
    if ((source.depth == CV_8U || source.depth == CV_16U) && x == y &&
        (x == std::vector{0.25, 0.5, 0.25} || x == std::vector{0.0625, 0.25, 0.375, 0.25, 0.0625}))
        return GaussianEngine::binomial;
    if (source.depth == CV_8U && std::max(x.size(), y.size()) <= maxFixedPointTaps)
        return GaussianEngine::fixedPoint;
    // A kernel that is folded onto the image may leave the centre too little weight for that engine.
    const Rect real = source.samples.real;
    return source.depth == CV_32F && std::min(real.width, real.height) > 4 && x.size() == y.size() &&
                   (x.size() == 3 || x.size() == 5)
               ? GaussianEngine::smallSquares
               : GaussianEngine::general;
}

} // namespace

void runGaussianFilter(const Source& source, const Output& dst, GaussianJob job, double sigmaY, bool mayApproximate)
{
    const bool isByte = CV_ELEM_SIZE1(source.depth) == 1;
    const Rect real = source.samples.real;
    const bool isFlat = job.kernelZ.size() == 1;
    job.engine = chooseGaussianEngine(source, job);
    if (job.engine == GaussianEngine::general && (isByte || mayApproximate) && isFlat &&
        int(job.kernelY.size()) / 8 < real.height)
        job.decimation = planDecimation(job.kernelY, sigmaY, isByte ? byteTolerance : approximateTolerance);

    const bool folds = job.engine == GaussianEngine::general;
    if (folds)
        job.kernelX = foldedToImage(job.kernelX, real.width, source.samples.border);
    // Planes of one row would pass for the rows of a flat window.
    if (folds && (isFlat || real.height > 1))
        job.kernelY = foldedToImage(job.kernelY, real.height, source.samples.border);
    job.kernelZ = foldedToImage(job.kernelZ, source.samples.layout.real.size(), source.samples.border);
    const Size size(int(job.kernelX.size()), int(job.kernelY.size()));
    if (source.wideInteger != WideInteger::none)
    {
        job.decimation.reset();
        return averageWideIntegers(source, dst, job.window(), job.averaging.keepsMissing,
                                   [&](const Source& offsets, const Output& means, const Window&) {
                                       runGaussianFilter(offsets, means, job, sigmaY, false);
                                   });
    }

    const Window window = job.decimation ? Window(Size(size.width, 2 * job.decimation->reach() + 1)) : job.window();
    const int channels = std::min(source.channels, 4);
    Tiling tiling;
    tiling.tile = {std::max(1024 / channels, 3 * size.width),
                   std::max(job.decimation ? 256 : 64, 3 * window.faceHeight())};
    tiling.nanosecondsPerSample = job.decimation ? 1 : 0.5 + 0.02 * (size.width + size.height + window.planes);
    if (job.engine == GaussianEngine::smallSquares || job.engine == GaussianEngine::binomial)
    {
        tiling.tile = {8192 / source.samples.pixelBytes, 64};
        tiling.nanosecondsPerSample = 0.03 * CV_ELEM_SIZE1(source.depth) * size.width;
        tiling.splitsEdges = true;
    }
    if (job.engine == GaussianEngine::fixedPoint)
    {
        // The window's rows stay in the first cache.
        tiling.tile = {std::max(14000 / (size.height + 1), 512) / channels, 256};
        tiling.nanosecondsPerSample = 0.1 + 0.015 * (size.width + size.height);
    }
    if (!window.isFlat())
    {
        tiling.planes = std::max(32, 3 * window.planes);
        tiling.maxInputPixels = std::max<int64>((1 << 20) / channels, window.cells * int64(8));
    }
    const auto filterTile = XFILTER_DISPATCH(filterGaussianTile);
    forEachTile(source, dst, window, tiling, [&](const Tile& tile) { filterTile(tile, job); });
}

} // namespace cv::xfilter
