// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "gaussian/gaussian.hpp"

#include "driver/image_views.hpp"
#include "lines/line_filter.hpp"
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
    const auto is = [&](std::initializer_list<double> taps) {
        return std::equal(x.begin(), x.end(), taps.begin(), taps.end());
    };
    if ((source.depth == CV_8U || source.depth == CV_16U) && x == y &&
        (is({0.25, 0.5, 0.25}) || is({0.0625, 0.25, 0.375, 0.25, 0.0625})))
        return GaussianEngine::binomial;
    if (source.depth == CV_8U && std::max(x.size(), y.size()) <= maxFixedPointTaps)
        return GaussianEngine::fixedPoint;
    // A kernel that is wrapped onto the image may leave the centre too little weight for that engine.
    const Rect real = source.samples.real;
    return source.depth == CV_32F && std::min(real.width, real.height) > 4 && x.size() == y.size() &&
                   (x.size() == 3 || x.size() == 5)
               ? GaussianEngine::smallSquares
               : GaussianEngine::general;
}

void runGaussianFilter(const Source& source, const Output& dst, GaussianJob job, double sigmaY, bool mayApproximate)
{
    const bool isByte = CV_ELEM_SIZE1(source.depth) == 1;
    const Rect real = source.samples.real;
    const bool isFlat = job.kernelZ.size() == 1;
    job.engine = chooseGaussianEngine(source, job);
    if (job.engine == GaussianEngine::general && (isByte || mayApproximate) && isFlat &&
        int(job.kernelY.size()) / 8 < real.height)
        job.decimation = planDecimation(job.kernelY, sigmaY, isByte ? byteTolerance : approximateTolerance);

    const bool wraps = job.engine == GaussianEngine::general;
    if (wraps)
        job.kernelX = wrappedToImage(std::move(job.kernelX), real.width, source.samples.borders.x);
    // Planes of one row would pass for the rows of a flat window.
    if (wraps && (isFlat || real.height > 1))
        job.kernelY = wrappedToImage(std::move(job.kernelY), real.height, source.samples.borders.y);
    job.kernelZ = wrappedToImage(std::move(job.kernelZ), source.samples.layout.real.size(), source.samples.borders.z);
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
                   std::max(job.decimation ? 256 : 64, 3 * window.sliceHeight())};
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

void filterGaussianOfCall(const WindowCall& call, const ArrayGaussian& gaussian)
{
    const Volumes volumes(call);
    // Only the engine for images has the approximation's constant cost.
    if (!gaussian.isImage && (!gaussian.mayApproximate || call.spannedAxes() > 2 || !gaussian.fitsTiles()))
        if (const LineJob lines{LineJob::Kind::weightedMean, gaussian.kernels}; prefersLines(call, volumes, lines))
            return runLineFilter(call, lines);
    const auto kernelOf = [&](const Axis& axis) {
        return axis.isSpanned() ? gaussian.kernels[axis.number] : std::vector{1.};
    };
    GaussianJob job{
        {true, call.missing.propagatesNan, call.missing.keepsMissing}, kernelOf(volumes.x), kernelOf(volumes.y)};
    for (const Axis& axis : volumes.depthAxes)
        if (axis.isSpanned())
            for (const double outer : std::exchange(job.kernelZ, {}))
                for (const double weight : gaussian.kernels[axis.number])
                    job.kernelZ.push_back(outer * weight);
    const double sigmaY = volumes.y.isSpanned() ? std::min(gaussian.sigmas[volumes.y.number], 1e9) : 0.5;
    volumes.forEach([&](const Source& source, const Output& dst) {
        runGaussianFilter(source, dst, job, sigmaY, gaussian.mayApproximate);
    });
}

} // namespace

bool ArrayGaussian::fitsTiles() const
{
    double cells = 1;
    int spanned = 0;
    for (const std::vector<double>& kernel : kernels)
    {
        cells *= double(kernel.size());
        spanned += int(kernel.size() > 1);
    }
    const bool isFlat = spanned < 2 || (spanned == 2 && kernels.back().size() > 1); // which may have any size
    return isFlat || cells <= 1 << 28;
}

WindowOp gaussianOp(const ArrayGaussian& gaussian)
{
    return WindowOp::uncut([&gaussian](const WindowCall& call) {
        viewSignalsAsImages(call, [&](const WindowCall& part) { filterGaussianOfCall(part, gaussian); });
    });
}

} // namespace cv::xfilter
