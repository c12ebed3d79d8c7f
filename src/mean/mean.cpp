// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "mean/mean.hpp"

#include "driver/image_views.hpp"
#include "lines/line_filter.hpp"
#include "window/oversize.hpp"
#include "window/tiling.hpp"
#include "window/wide_integers.hpp"

namespace cv::xfilter {
namespace {

//! The mean of so many 32-bit integers lies further from a tie than a product with their reciprocal errs.
constexpr int maxIntegersInRunningSum = 1 << 19;

bool suitsSmallSquares(const Source& source, const Window& window)
{
    // For the other depths and sides, the running sums are as fast.
    const int depth = source.depth;
    return window.isSmallSquare() && window.size.width <= (depth == CV_8U || depth == CV_64F ? 5 : 3) &&
           source.channels <= 4 && (depth == CV_8U || (depth >= CV_32S && depth <= CV_64F));
}

MeanEngine chooseMeanEngine(const Source& source, int outputDepth, const Window& window, const MeanJob& job)
{
    if (job.method != MeanMethod::automatic || window.isWeighted())
        return MeanEngine::general;
    if (job.averaging.normalizes && outputDepth == source.depth && suitsSmallSquares(source, window))
        return MeanEngine::smallSquares;
    if (hasIntegerMeanEngine(source.depth, source.channels, window, job.averaging.normalizes ? outputDepth : -1))
        return MeanEngine::integers;
    const bool fitsDouble =
        source.depth == CV_32S && job.averaging.normalizes && window.cells <= maxIntegersInRunningSum;
    return outputDepth == source.depth &&
                   hasFloatMeanEngine(fitsDouble ? CV_32F : source.depth, source.channels, window)
               ? MeanEngine::floats
               : MeanEngine::general;
}

Tiling meanTilingFor(MeanEngine engine, const Source& source, const Window& window)
{
    const Size box(window.size.width, window.sliceHeight());
    const int channels = std::min(source.channels, 4), bytes = CV_ELEM_SIZE1(source.depth);
    Tiling tiling;
    tiling.tile = {std::max(256, 3 * box.width), std::max(64, 3 * box.height)};
    tiling.maxInputPixels = 1 << 19;
    tiling.nanosecondsPerSample = 5;
    if (!window.isFlat())
    {
        tiling.planes = window.isBox() ? std::max(32, 3 * window.planes) : 1;
        tiling.maxInputPixels = std::clamp<int64>(
            window.cells * int64(64),
            (1 << 20) / std::max(source.samples.pixelBytes, engine == MeanEngine::general ? 8 : 2), 1 << 19);
        tiling.nanosecondsPerSample = engine == MeanEngine::general ? 10 : bytes;
    }
    else if (engine == MeanEngine::smallSquares)
    {
        tiling.tile = {8192 / (bytes * channels), 64};
        tiling.maxInputPixels = 1 << 20;
        tiling.nanosecondsPerSample = 0.03 * bytes * box.width;
        tiling.splitsEdges = true;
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

void runMeanFilter(const Source& source, const Output& dst, const Window& given, MeanJob job)
{
    // The other engines stream through rows, and so bear a larger window than the general one.
    const bool streams =
        chooseMeanEngine(source, dst.first.depth(), given, job) != MeanEngine::general && !source.mayLackSamples();
    const std::optional<Window> wrapped = wrapOversizeWindow(given, source, streams && source.depth <= CV_16S ? 16 : 6);
    const Window& window = wrapped ? *wrapped : given;
    if (source.wideInteger != WideInteger::none)
        return averageWideIntegers(source, dst, window, job.averaging.keepsMissing,
                                   [&](const Source& offsets, const Output& means, const Window& cells) {
                                       runMeanFilter(offsets, means, cells, job);
                                   });
    job.engine = chooseMeanEngine(source, dst.first.depth(), window, job);
    const auto filterTile = XFILTER_DISPATCH(filterMeanTile);
    forEachTile(source, dst, window, meanTilingFor(job.engine, source, window),
                [&](const Tile& tile) { filterTile(tile, job); });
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

WindowOp meanOp(bool normalizes, MeanMethod method)
{
    const auto kernel = [normalizes, method](const WindowCall& call) {
        const Volumes volumes(call);
        if (const LineJob lines{LineJob::Kind::mean}; normalizes && method == MeanMethod::automatic &&
                                                      !call.footprint && call.outputs[0].type == call.src.type &&
                                                      prefersLines(call, volumes, lines))
            return runLineFilter(call, lines);
        const MeanJob job{{normalizes, call.missing.propagatesNan, call.missing.keepsMissing}, method};
        const Window window = volumes.window();
        volumes.forEach([&](const Source& source, const Output& dst) { runMeanFilter(source, dst, window, job); });
    };
    return WindowOp::uncut([kernel](const WindowCall& call) {
        forEachDenseBlock(call, [&](const WindowCall& dense) { viewSignalsAsImages(dense, kernel); });
    });
}

} // namespace cv::xfilter
