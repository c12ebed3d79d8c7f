// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "rank/rank.hpp"

#include "rank/choice.hpp"
#include "window/oversize.hpp"
#include "window/wide_integers.hpp"

namespace cv::xfilter {
namespace {

//! Whether each plane gives the window one row. A tile of one row then makes it a flat window.
bool isAcrossFrames(const Window& window) { return !window.isFlat() && window.sliceHeight() == 1; }

//! Turns the tiling for that flat window into one for the planes.
Tiling tilingAcrossFrames(Tiling tiling, const Source& source, const Window& window)
{
    constexpr int cachedBytes = 128 << 10;
    const int width = std::max(cachedBytes / window.planes, 4 * maxVectorBytes) / source.samples.pixelBytes;
    tiling.planes = tiling.tile.height;
    tiling.tile = {std::min(tiling.tile.width, roundUp(width + 1, maxVectorBytes)), 1};
    return tiling;
}

} // namespace

std::optional<Window> wrapOversizeRankWindow(const Window& window, const Source& source)
{
    // The weighted engine pays for the window's edge at each pixel, which the histograms of bytes do not.
    return wrapOversizeWindow(window, source, window.isRectangle() && CV_ELEM_SIZE1(source.depth) == 1 ? 16 : 6);
}

void runRankFilter(const Source& source, const Output& dst, const Window& given, RankJob job,
                   const std::optional<Outliers>& outliers)
{
    const auto finish = [&, restore = XFILTER_DISPATCH(restoreInliers)](const Tile& tile) {
        if (outliers)
            restore(tile, *outliers, source.wideInteger);
    };

    const std::optional<Window> wrapped = wrapOversizeRankWindow(given, source);
    const Window& window = wrapped ? *wrapped : given;
    if (source.wideInteger != WideInteger::none)
    {
        // The codes keep the order alone, so two middles are averaged once they are decoded.
        const bool averages = std::exchange(job.averagesMiddles, false);
        RankJob lower = job;
        lower.rule = {RankRule::Kind::lowerMedian};
        const auto running = [](const RankJob& part) -> RecodedFilter {
            return [part](const Source& codes, const Output& result, const Window& cells) {
                runRankFilter(codes, result, cells, part);
            };
        };
        const bool isSmallMedian = job.engine == RankEngine::automatic && !hasPreferredRankEngine() && !averages &&
                                   job.rule.isMedian() && window.isSmallSquare() &&
                                   (source.wideInteger == WideInteger::unsigned32 || window.size.width == 3);
        return rankWideIntegers(source, dst, window, running(job), averages ? running(lower) : nullptr, finish,
                                isSmallMedian ? XFILTER_DISPATCH(takeWideMedians) : nullptr);
    }

    const int rank = job.rule.rankAmong(window.cells, window.cells);
    const bool isExtremeIfFull = !job.rule.isMedian() && (rank == 0 || rank == window.cells - 1);
    if ((job.engine == RankEngine::automatic || window.isWeighted()) &&
        (wantsExtreme(job.rule, window.cells) || window.cells == 1 ||
         (isExtremeIfFull && source.depth <= CV_32S && !source.mayLackSamples())))
        job.engine = RankEngine::extremum;
    else if (window.isWeighted())
        job.engine = RankEngine::weighted;

    const std::optional<Window> flattened = isAcrossFrames(window) ? std::optional(window.withPitch(1)) : std::nullopt;
    RankRequest request{source.depth,
                        source.channels,
                        flattened ? Size(source.size.width, source.planes) : source.size,
                        flattened ? *flattened : window,
                        rank,
                        job.rule.isMedian()};
    const bool isAutomatic = job.engine == RankEngine::automatic;
    job.engine = isAutomatic ? chooseRankEngine(request) : job.engine;
    lastRankEngineOfThread() = job.engine;
    Tiling tiling = estimateFor(job.engine, request).value();
    tiling.splitsEdges &= !isExtremeIfFull;
    if (flattened)
        tiling = tilingAcrossFrames(tiling, source, window);
    // The second pass over a tile should find it in the cache.
    if (outliers && window.isFlat() && window.size.height <= 5)
        tiling.tile.height = std::min(tiling.tile.height, 16);

    // Only a network's cost depends on whether ranks vary. It hands on patches small enough for any engine.
    job.engineForMissing = job.engine;
    if (job.engine == RankEngine::network && (source.depth > CV_32S || source.mayLackSamples()))
    {
        request.rank = -1;
        request.isMedian &= !job.propagatesNan;
        job.engineForMissing = chooseRankEngine(request);
    }

    const auto filterTile = XFILTER_DISPATCH(filterRankTile);
    forEachTile(source, dst, window, tiling, [&](const Tile& tile) {
        filterTile(tile, job);
        finish(tile);
    });
}

} // namespace cv::xfilter
