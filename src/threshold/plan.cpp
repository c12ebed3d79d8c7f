// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// A threshold is another filter's last step, taken while that filter's results are in the cache.

#include <mutex>

#include "block/staging.hpp"
#include "core/bands.hpp"

#include "threshold/threshold.hpp"
#include "tile/tiling.hpp"

namespace cv::xfilter {

namespace {

Tiling tilingOfMoments(const WindowCall& call)
{
    const int side = call.x().side;
    const bool streams = call.src.type == CV_8U && side <= maxSideOfByteMoments;
    Tiling tiling;
    tiling.tile = {std::max(streams ? 1024 : 512, 6 * side), std::max(streams ? 256 : 128, 6 * side)};
    tiling.maxInputPixels = 1 << 22;
    tiling.nanosecondsPerSample = streams ? 1 : 8;
    return tiling;
}

double leastSampleOf(const WindowCall& call)
{
    const int width = call.size().width;
    const ScratchArray row(CV_64F, {1, width});
    const auto* const samples = reinterpret_cast<const double*>(row.data);
    Operand source = atOutputs(call, call.src);
    double least = HUGE_VAL;
    for (int y = 0; y < call.size().height; y++, source.data += source.steps[0])
    {
        if (source.type == CV_8U)
        {
            least = std::min<double>(least, *std::min_element(source.data, source.data + width));
            continue;
        }
        convertArray(source, row, {1, width});
        for (int x = 0; x < width; x++)
            least = samples[x] < least ? samples[x] : least;
    }
    return least;
}

} // namespace

void runMeanThreshold(const WindowCall& call, const WindowOp& means, const MeanThreshold& job)
{
    const auto filterBand = [&](const WindowCall& band) {
        const ScratchArray levels(band.src.type, band.outputExtents());
        runWindowOp(band.writingTo(levels), means);
        XFILTER_DISPATCH(compareWithMeans)(band, levels, job);
    };
    const auto filter = [&](const WindowCall& part) {
        forEachBand(part, part.pixelBytes(), std::max(32., 16. * part.y().reach()), 0.3 * part.pixelBytes(),
                    filterBand);
    };
    runWindowOp(call, WindowOp::uncut(filter, means.windowsReached));
}

void runDeviationThreshold(const WindowCall& call, DeviationThreshold job)
{
    const Window window = Window::of(call);
    const Tiling tiling = tilingOfMoments(call);
    if (job.method == Binarization::wolf)
    {
        std::mutex guard;
        job.range = 0;
        forEachTile(call, window, tiling, [&](const Tile& tile) {
            const double largest = XFILTER_DISPATCH(largestDeviation)(tile);
            const std::lock_guard<std::mutex> lock(guard);
            job.range = std::max(job.range, largest);
        });
        job.range = job.range > 0 ? job.range : 1;
        job.leastSample = leastSampleOf(call);
    }
    runWindowOp(
        call, WindowOp::uncut([&](const WindowCall& band) {
            forEachTile(band, window, tiling, [&](const Tile& tile) { XFILTER_DISPATCH(thresholdTile)(tile, job); });
        }));
}

} // namespace cv::xfilter
