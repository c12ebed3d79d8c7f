// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "mean/mean.hpp"

#include "core/oversize.hpp"
#include "driver/frame.hpp"
#include "driver/image_views.hpp"
#include "tile/tiling.hpp"
#include "tile/wide_integers.hpp"

namespace cv::xfilter {
namespace {

//! The mean of so many 32-bit integers lies further from a tie than a product with their reciprocal errs.
constexpr int maxIntegersInRunningSum = 1 << 19;

bool suitsSmallSquares(const WindowCall& volume, const Window& window)
{
    // For other sides, and for 5x5 floats on long rows, the running sums are as fast.
    constexpr int maxFloatsInRow = 512;
    if (!window.isSmallSquare() || window.size.width > 5)
        return false;
    switch (volume.depth())
    {
    case CV_8U:
    case CV_16U:
    case CV_16S: return true;
    case CV_32S: return window.size.width == 3 && volume.channels <= 4;
    case CV_32F: return window.size.width == 3 || int64(volume.size().width) * volume.channels <= maxFloatsInRow;
    case CV_64F: return volume.channels <= 4;
    default: return false;
    }
}

MeanEngine chooseMeanEngine(const WindowCall& volume, const Window& window, const MeanJob& job)
{
    const int outputDepth = volume.outputs[0].type.depth;
    if (job.method != MeanMethod::automatic || window.isWeighted())
        return MeanEngine::general;
    if (job.averaging.normalizes && outputDepth == volume.depth() && suitsSmallSquares(volume, window))
        return MeanEngine::smallSquares;
    if (hasIntegerMeanEngine(volume.depth(), volume.channels, window, job.averaging.normalizes ? outputDepth : -1))
        return MeanEngine::integers;
    const bool fitsDouble =
        volume.depth() == CV_32S && job.averaging.normalizes && window.cells <= maxIntegersInRunningSum;
    return outputDepth == volume.depth() &&
                   hasFloatMeanEngine(fitsDouble ? CV_32F : volume.depth(), volume.channels, window)
               ? MeanEngine::floats
               : MeanEngine::general;
}

Tiling meanTilingFor(MeanEngine engine, const WindowCall& volume, const Window& window)
{
    const Size box(window.size.width, window.sliceHeight());
    const int channels = std::min(volume.channels, 4), bytes = CV_ELEM_SIZE1(volume.depth());
    if (engine == MeanEngine::smallSquares)
        return tilingOfRows(volume.size().width, volume.pixelBytes(), 0.012 * bytes * box.width);
    Tiling tiling;
    tiling.tile = {std::max(256, 3 * box.width), std::max(64, 3 * box.height)};
    tiling.maxInputPixels = 1 << 19;
    tiling.nanosecondsPerSample = 5;
    if (!window.isFlat())
    {
        tiling.planes = window.isBox() ? std::max(32, 3 * window.planes) : 1;
        tiling.maxInputPixels = std::clamp<int64>(
            window.cells * int64(64), (1 << 20) / std::max(volume.pixelBytes(), engine == MeanEngine::general ? 8 : 2),
            1 << 19);
        tiling.nanosecondsPerSample = engine == MeanEngine::general ? 10 : bytes;
    }
    else if (engine == MeanEngine::integers)
    {
        // It streams rows, so a tile's height costs no memory, and each tile has to start by summing a window's.
        tiling.tile = {std::max(4096 / channels, 8 * box.width), box.height <= 16 ? 128 : INT_MAX};
        tiling.maxInputPixels = int64(1) << 62;
        tiling.nanosecondsPerSample = 0.25;
        tiling.anyCut = true;
    }
    else if (engine == MeanEngine::floats)
    {
        tiling.tile = {std::max(2048 / channels, 8 * box.width), std::max(128, 8 * box.height)};
        tiling.maxInputPixels = 1 << 22;
        tiling.nanosecondsPerSample = 0.7;
    }
    return tiling;
}

void runMeanFilter(const WindowCall& volume, const Window& given, MeanJob job)
{
    // The other engines stream through rows, and so bear a larger window than the general one.
    job.engine = chooseMeanEngine(volume, given, job);
    const bool streams = job.engine != MeanEngine::general && !volume.mayLackSamples();
    const std::optional<Window> wrapped =
        wrapOversizeWindow(given, volume, streams && volume.depth() <= CV_16S ? 16 : 6);
    const Window& window = wrapped ? *wrapped : given;
    if (volume.src.type.isWide())
        return averageWideIntegers(volume, window, [&](const WindowCall& offsets, const Window& cells) {
            runMeanFilter(offsets, cells, job);
        });
    if (wrapped)
        job.engine = chooseMeanEngine(volume, window, job);
    forEachTile(volume, window, meanTilingFor(job.engine, volume, window), [&](const Tile& tile) {
        XFILTER_DISPATCH(filterMeanTile)(tile, job);
    });
}

void filterMeanOfCall(const WindowCall& call, const MeanRequest& request)
{
    const Volumes volumes(call);
    if (chooseMeanFrame(call, volumes, request) == Frame::lines)
        return runLineFilter(call, {LineJob::Kind::mean});
    const MeanJob job{{request.normalizes, call.missing.propagatesNan}, request.method};
    const Window window = Window::of(volumes.first());
    volumes.forEach([&](const WindowCall& volume) { runMeanFilter(volume, window, job); });
}

} // namespace

bool sumsFitInt(int depth, const Window& window) { return int64(window.cells) << (depth <= CV_8S ? 8 : 16) <= INT_MAX; }

bool hasIntegerMeanEngine(int depth, int channels, const Window& window, int meanDepth)
{
    // A mean needs only its columns' sums to fit, and the window's without their lowest byte.
    const bool meanFits =
        meanDepth == depth && window.cells / window.size.width <= SHRT_MAX && sumsFitInt(CV_8U, window);
    return depth <= CV_16S && channels <= 4 && window.isBox() && (sumsFitInt(depth, window) || meanFits);
}

bool hasFloatMeanEngine(int depth, int channels, const Window& window)
{
    return channels <= 4 && (depth == CV_32F || depth == CV_64F) && window.isBox();
}

Frame chooseMeanFrame(const WindowCall& call, const Volumes& volumes, const MeanRequest& request)
{
    const bool suitsLines = request.normalizes && request.method == MeanMethod::automatic && !call.footprint &&
                            call.outputs[0].type == call.src.type;
    return suitsLines ? chooseFrame(call, volumes, {LineJob::Kind::mean}, request.wish) : Frame::tiles;
}

WindowOp meanOp(MeanRequest request)
{
    return WindowOp::uncut([request](const WindowCall& call) {
        const Kernel filter = [&](const WindowCall& part) { filterMeanOfCall(part, request); };
        if (call.isImage())
            return filter(call);
        splitIntoFewChannels(call, [&](const WindowCall& part) {
            forEachDenseBlock(part, [&](const WindowCall& dense) { viewSignalsAsImages(dense, filter); });
        });
    });
}

} // namespace cv::xfilter
