// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Chooses a rank filter's frame, its engine and its cut.

#include "rank/plan.hpp"
#include "core/oversize.hpp"
#include "driver/frame.hpp"
#include "extreme/extreme.hpp"
#include "rank/choice.hpp"
#include "rank/network/limits.hpp"

namespace cv::xfilter {

namespace {

//! Whether rows or planes are so small that a network does better on a whole block as one flat image.
bool prefersFlatBlocks(const WindowCall& call, const Volumes& volumes)
{
    constexpr int maxCells = 160, shortRowBytes = 128, smallPlaneSamples = 1024;
    const WindowCall& volume = volumes.first();
    const int64 rowSamples = int64(volume.size().width) * volume.channels,
                rowBytes = rowSamples * call.src.type.bytes();
    const int rows = volume.size().height;
    const bool hasSmallPlanes = volume.planes() > 1 && (rowSamples * rows < smallPlaneSamples ||
                                                        (!volume.axes[0].isSpanned() && rowBytes < shortRowBytes));
    const bool isNarrow = rowBytes < maxVectorBytes / 2 && rows > smallPlaneSamples;
    return (volumes.listsPlanes() || hasSmallPlanes || isNarrow) && !call.dropsSamples() &&
           call.boxCells() <= 2 * maxCells && call.cells() <= maxCells;
}

//! Turns the tiling for a column of rows into one for as many planes, each of which gives the window one row.
Tiling tilingAcrossFrames(Tiling tiling, const WindowCall& volume, const Window& window)
{
    constexpr int cachedBytes = 128 << 10;
    const int width = std::max(cachedBytes / window.planes, 4 * maxVectorBytes) / volume.pixelBytes();
    tiling.planes = tiling.tile.height;
    tiling.tile = {std::min(tiling.tile.width, roundUp(width + 1, maxVectorBytes)), 1};
    return tiling;
}

RankEngine engineFor(const RankRequest& request, const WindowCall& volume, const RankJob& job)
{
    const Window& window = request.window;
    if (job.engine != RankEngine::automatic && !window.isWeighted())
        return job.engine;
    const bool isExtremeIfFull = !request.isMedian && (request.rank == 0 || request.rank == window.cells - 1);
    if (wantsExtreme(job.rule, window.cells) || window.cells == 1 || (isExtremeIfFull && !volume.mayLackSamples()))
        return RankEngine::extremum;
    return window.isWeighted() ? RankEngine::weighted : chooseRankEngine(request, job.wish.engine);
}

//! How many levels can be counted in less time than an engine of that cost takes.
int affordableLevels(const RankRequest& request, RankEngine engine, double cost)
{
    constexpr int minSide = 16, maxSide = UCHAR_MAX, minLevels = 8;
    const Size box = request.window.size;
    if (std::min(box.width, box.height) < minSide || request.sampleBytes() > 2 || request.depth == CV_16F ||
        !request.window.isRectangle() || request.isa == Isa::baseline || engine == RankEngine::extremum ||
        engine == RankEngine::weighted || request.longerSide() > maxSide || request.window.cells > SHRT_MAX)
        return 0;
    const int levels = int(cost / request.costs.level[int(request.isa == Isa::avx512)]);
    return levels >= minLevels ? levels : 0;
}

//! `window` is there for an image.
Frame chooseRankFrame(const WindowCall& call, const Volumes& volumes, const std::optional<Window>& window,
                      const RankJob& job)
{
    if (job.engine != RankEngine::automatic)
        return Frame::tiles;
    if (wantsExtreme(job.rule, window ? window->cells : call.cells()))
        return job.wish.frame == Frame::any && window && hasEngineForElement(call, *window)
                   ? Frame::tiles
                   : chooseFrame(call, volumes, linesOfExtreme(job.rule), job.wish.frame);
    return job.wish.engine == RankEngine::automatic && prefersFlatBlocks(call, volumes) ? Frame::flatBlocks
                                                                                        : Frame::tiles;
}

int channelsSideBySide(const WindowCall& call, const RankJob& job)
{
    const bool isFlatExtreme = !job.rule.isMedian() && job.engine == RankEngine::automatic && !call.mask.data &&
                               call.spannedAxes() == 2 && wantsExtreme(job.rule, call.cells());
    return isFlatExtreme ? maxChannelsOfExtremes : maxFastChannels;
}

} // namespace

RankFrame::RankFrame(const WindowCall& call, const RankJob& job)
    : volumes(call, call.axes.size() > 2 ? channelsSideBySide(call, job) : maxFastChannels),
      window(volumes.isImage() ? std::optional(Window::of(call)) : std::nullopt),
      frame(chooseRankFrame(call, volumes, window, job))
{
    if (frame == Frame::tiles && !window)
        window = Window::of(volumes.first());
}

std::optional<Window> wrapOversizeRankWindow(const Window& window, const WindowCall& volume)
{
    // The weighted engine pays for the window's edge at each pixel, which the histograms of bytes do not.
    return wrapOversizeWindow(window, volume, window.isRectangle() && volume.src.type.bytes() == 1 ? 16 : 6);
}

RankPlan planRankTiles(const WindowCall& volume, const Window& window, const RankJob& job)
{
    const int depth = volume.src.type.isWide() ? CV_32S : volume.depth();
    const int rank = job.rule.rankAmong(window.cells, window.cells);
    // A tile of one row makes such a window a flat one.
    const bool isAcrossFrames = !window.isFlat() && window.sliceHeight() == 1;
    const std::optional<Window> flattened = isAcrossFrames ? std::optional(window.withPitch(1)) : std::nullopt;
    RankRequest request{depth,
                        volume.channels,
                        {volume.size().width, flattened ? volume.planes() : volume.size().height},
                        flattened ? *flattened : window,
                        rank,
                        job.rule.isMedian()};

    const RankEngine engine = engineFor(request, volume, job);
    RankPlan plan{engine, engine, {}};
    const int lowest = job.averagesMiddles ? (window.cells - 1) / 2 : rank;
    if (engine == RankEngine::network && hasRowNetwork(window, lowest, rank, depth, request.isa))
        plan.tiling =
            tilingOfRows(volume.size().width, volume.pixelBytes(), 0.003 * request.sampleBytes() * window.cells);
    else
        plan.tiling = estimateFor(engine, request).value();
    plan.tiling.splitsEdges &= request.isMedian || (rank > 0 && rank < window.cells - 1);
    if (flattened)
        plan.tiling = tilingAcrossFrames(plan.tiling, volume, window);
    // The second pass over a tile should find it in the cache.
    if (job.outliers && window.isFlat() && window.size.height <= 5)
        plan.tiling.tile.height = std::min(plan.tiling.tile.height, 16);

    if (job.engine == RankEngine::automatic && job.wish.engine == RankEngine::automatic && !flattened)
        plan.maxLevels = affordableLevels(request, engine, plan.tiling.nanosecondsPerSample);
    if (plan.maxLevels > 0)
    {
        plan.tiling.tile = {std::max(512, 6 * window.size.width), std::max(256, 4 * window.size.height)};
        plan.tiling.splitsEdges = false;
        plan.tiling.anyCut = true;
    }

    // Only a network's cost depends on whether ranks vary. It hands on patches small enough for any engine.
    if (engine == RankEngine::network && volume.mayLackSamples())
    {
        request.rank = -1;
        request.isMedian &= !volume.missing.propagatesNan;
        plan.engineForMissing = chooseRankEngine(request, job.wish.engine);
    }
    return plan;
}

RankChoice planRanks(const WindowCall& call, const RankJob& job)
{
    const RankFrame shown(call, job);
    const Frame frame = shown.frame;
    if (!shown.window || frame != Frame::tiles)
        return {frame, frame == Frame::lines ? RankEngine::extremum : RankEngine::network};
    const WindowCall& volume = shown.volumes.first();
    const RankPlan plan =
        planRankTiles(volume, wrapOversizeRankWindow(*shown.window, volume).value_or(*shown.window), job);
    return {frame, plan.engine, plan.maxLevels > 0};
}

} // namespace cv::xfilter
