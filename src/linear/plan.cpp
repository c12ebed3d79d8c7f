// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "linear/gaussian.hpp"

#include "driver/frame.hpp"
#include "driver/image_views.hpp"
#include "tile/tiling.hpp"
#include "tile/wide_integers.hpp"

namespace cv::xfilter {
namespace {

// The most by which the weights may differ in total. A result then errs by half of that times the image's range.
constexpr double byteTolerance = 3.8e-3;      // under half a level
constexpr double approximateTolerance = 1e-3; // half of the promised 0.1%, which leaves room for rounding

//! A decimation reads no further than so many times its kernel's radius.
constexpr int radiiOfDecimation = 3;

GaussianEngine chooseGaussianEngine(const WindowCall& volume, const GaussianJob& job)
{
    const std::vector<double>&x = job.kernelX, &y = job.kernelY;
    if (job.kernelZ.size() > 1)
        return GaussianEngine::general;
    const auto is = [&](std::initializer_list<double> taps) {
        return std::equal(x.begin(), x.end(), taps.begin(), taps.end());
    };
    if ((volume.depth() == CV_8U || volume.depth() == CV_16U) && x == y &&
        (is({0.25, 0.5, 0.25}) || is({0.0625, 0.25, 0.375, 0.25, 0.0625})))
        return GaussianEngine::binomial;
    if (volume.depth() == CV_8U && volume.channels <= 4 && std::max(x.size(), y.size()) <= maxFixedPointTaps)
        return GaussianEngine::fixedPoint;
    // Sums of differences take more steps for each tap than the general engine, but fewer for each row.
    const bool hasShortRows = int64(volume.size().width) * volume.channels < 256;
    const size_t maxTaps = hasShortRows ? maxShortFloatTaps : 21;
    // They need some weight at the centre, which a kernel that is wrapped onto the image may lack.
    const auto isShort = [&](const std::vector<double>& kernel) {
        return kernel.size() <= maxTaps && kernel[kernel.size() / 2] > 0.5 / maxShortFloatTaps;
    };
    if (volume.depth() != CV_32F || !isShort(x) || !isShort(y))
        return GaussianEngine::general;
    return x.size() == y.size() && (x.size() == 3 || x.size() == 5) ? GaussianEngine::smallSquares
                                                                    : GaussianEngine::shortFloats;
}

void runGaussianFilter(const WindowCall& volume, GaussianJob job, double sigmaY, bool mayApproximate)
{
    const bool isByte = CV_ELEM_SIZE1(volume.depth()) == 1;
    const Size real(volume.x().extent, volume.y().extent);
    const bool isFlat = job.kernelZ.size() == 1;
    job.engine = chooseGaussianEngine(volume, job);
    if (job.engine == GaussianEngine::general && (isByte || mayApproximate) && isFlat &&
        int(job.kernelY.size()) / 8 < real.height)
        job.decimation = planDecimation(job.kernelY, sigmaY, isByte ? byteTolerance : approximateTolerance);

    if (job.decimation && job.decimation->reach() > radiiOfDecimation * int(job.kernelY.size() / 2))
        job.decimation.reset();
    const bool wraps = job.engine == GaussianEngine::general;
    if (wraps)
        job.kernelX = wrappedToImage(std::move(job.kernelX), real.width, volume.x().border);
    // Planes of one row would pass for the rows of a flat window.
    if (wraps && (isFlat || real.height > 1))
        job.kernelY = wrappedToImage(std::move(job.kernelY), real.height, volume.y().border);
    if (!isFlat)
        job.kernelZ = wrappedToImage(std::move(job.kernelZ), volume.axes[0].extent, volume.axes[0].border);
    const Size size(int(job.kernelX.size()), int(job.kernelY.size()));
    if (volume.src.type.isWide())
    {
        job.decimation.reset();
        return averageWideIntegers(volume, job.window(), [&](const WindowCall& offsets, const Window&) {
            runGaussianFilter(offsets, job, sigmaY, false);
        });
    }

    const Window window = job.decimation ? Window(Size(size.width, 2 * job.decimation->reach() + 1)) : job.window();
    const int channels = std::min(volume.channels, 4);
    Tiling tiling;
    tiling.tile = {std::max(1024 / channels, 3 * size.width),
                   std::max(job.decimation ? 256 : 64, 3 * window.sliceHeight())};
    tiling.nanosecondsPerSample = job.decimation ? 1 : 0.5 + 0.02 * (size.width + size.height + window.planes);
    if (job.engine == GaussianEngine::smallSquares || job.engine == GaussianEngine::binomial)
        tiling = tilingOfRows(volume.size().width, volume.pixelBytes(), 0.012 * volume.src.type.bytes() * size.width);
    if (job.engine == GaussianEngine::fixedPoint)
    {
        // The window's rows stay in the first cache.
        tiling.tile = {std::max(14000 / (size.height + 1), 512) / channels, 256};
        tiling.nanosecondsPerSample = 0.1 + 0.015 * (size.width + size.height);
    }
    if (job.engine == GaussianEngine::shortFloats)
    {
        tiling.tile = {std::max(2048 / volume.channels, 3 * size.width), 128};
        tiling.nanosecondsPerSample = 0.2 + 0.015 * (size.width + size.height);
    }
    if (!window.isFlat())
    {
        tiling.planes = std::max(32, 3 * window.planes);
        tiling.maxInputPixels = std::max<int64>((1 << 20) / channels, window.cells * int64(8));
    }
    const auto filterTile = XFILTER_DISPATCH(filterGaussianTile);
    forEachTile(volume, window, tiling, [&](const Tile& tile) { filterTile(tile, job); });
}

void filterGaussianOfCall(const WindowCall& call, const ArrayGaussian& gaussian)
{
    const Volumes volumes(call);
    if (chooseGaussianFrame(call, volumes, gaussian) == Frame::lines)
        return runLineFilter(call, {LineJob::Kind::weightedMean, gaussian.kernels});

    const Axis &x = volumes.first().x(), &y = volumes.first().y();
    const auto kernelOf = [&](const Axis& axis) {
        return axis.isSpanned() ? gaussian.kernels[axis.number] : std::vector{1.};
    };
    GaussianJob job{{true, call.missing.propagatesNan}, kernelOf(x), kernelOf(y)};
    // The planes of a volume stand for all other axes.
    for (const Axis& axis : call.axes)
        if (axis.isSpanned() && axis.number != (x.isSpanned() ? x.number : -1) &&
            axis.number != (y.isSpanned() ? y.number : -1))
            job.kernelZ = outerProduct(job.kernelZ, gaussian.kernels[axis.number]);
    const double sigmaY = y.isSpanned() ? std::min(gaussian.sigmas[y.number], 1e9) : 0.5;
    if (call.isImage())
        return runGaussianFilter(call, std::move(job), sigmaY, gaussian.mayApproximate);
    volumes.forEach([&](const WindowCall& volume) { runGaussianFilter(volume, job, sigmaY, gaussian.mayApproximate); });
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

Frame chooseGaussianFrame(const WindowCall& call, const Volumes& volumes, const ArrayGaussian& gaussian)
{
    // Only the engine for images has the approximation's constant cost.
    if (gaussian.wish == Frame::tiles || (gaussian.mayApproximate && call.spannedAxes() <= 2 && gaussian.fitsTiles()))
        return Frame::tiles;
    return chooseFrame(call, volumes, {LineJob::Kind::weightedMean, gaussian.kernels}, gaussian.wish);
}

WindowOp gaussianOp(const WindowCall& call, const ArrayGaussian& gaussian)
{
    const auto isLong = [](const Axis& axis) { return axis.side > maxFixedPointTaps; };
    const bool isFixedPoint = call.isImage() && call.depth() == CV_8U && call.channels <= 4 &&
                              std::none_of(call.axes.begin(), call.axes.end(), isLong);
    const bool mayDecimate = (gaussian.mayApproximate || call.src.type.bytes() == 1) && !isFixedPoint;
    const auto kernel = [&gaussian](const WindowCall& band) {
        if (band.isImage())
            return filterGaussianOfCall(band, gaussian);
        const Kernel filter = [&](const WindowCall& part) { filterGaussianOfCall(part, gaussian); };
        splitIntoFewChannels(band, [&](const WindowCall& part) { viewSignalsAsImages(part, filter); });
    };
    return WindowOp::uncut(kernel, mayDecimate ? radiiOfDecimation : 1);
}

} // namespace cv::xfilter
