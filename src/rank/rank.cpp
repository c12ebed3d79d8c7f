// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Carries out the plan of a rank filter.

#include "rank/rank.hpp"

#include "block/padded_block.hpp"
#include "driver/image_views.hpp"
#include "extreme/extreme.hpp"
#include "rank/choice.hpp"
#include "rank/plan.hpp"
#include "tile/wide_integers.hpp"

namespace cv::xfilter {

namespace {

void finishRankTile(const Tile& tile, const RankJob& job)
{
    if (job.outliers)
        XFILTER_DISPATCH(restoreInliers)(tile, *job.outliers);
}

//! Their codes keep the order alone, so two middles are averaged once they are decoded.
void filterWideRanks(const WindowCall& volume, const Window& window, const RankJob& job)
{
    const auto onCodes = [&](RankRule rule) -> RecodedFilter {
        return [&, rule](WindowCall codes, const Window& cells) {
            codes.missing = volume.missing;
            runRankFilter(codes, cells, {rule, false, job.engine, {}, job.wish});
        };
    };
    const bool isSmallMedian = job.engine == RankEngine::automatic && job.wish.engine == RankEngine::automatic &&
                               !job.averagesMiddles && job.rule.isMedian() && window.isSmallSquare() &&
                               (volume.src.type.wide == WideInteger::unsigned32 || window.size.width == 3);
    rankWideIntegers(
        volume, window, onCodes(job.rule), job.averagesMiddles ? onCodes({RankRule::Kind::lowerMedian}) : nullptr,
        [&](const Tile& tile) { finishRankTile(tile, job); },
        isSmallMedian ? XFILTER_DISPATCH(takeWideMedians) : nullptr);
}

void filterFlatBlock(const WindowCall& call, const RankJob& job)
{
    const PaddedBlock block(call);
    const SampleType type = call.src.type;
    const Padded<uchar> samples(block.size * type.bytes()), results(block.size * type.bytes());
    block.read(type, samples);
    const PaddedBlock::Image image = block.asImage(true);
    const ptrdiff_t step = image.rowLength * type.bytes();
    WindowCall scratch = ScratchImage(image.window, image.outputs, {samples, step}, type.depth, {}, {results, step},
                                      type.depth, type.wide)
                             .volume();
    scratch.missing = call.missing;
    runRankFilter(scratch, image.window, job);
    block.write(type, results);
}

void filterRanksOfCall(const WindowCall& call, const RankJob& job)
{
    const RankFrame shown(call, job);
    if (shown.frame == Frame::lines)
        return runLineFilter(call, linesOfExtreme(job.rule));
    if (shown.frame == Frame::flatBlocks)
    {
        BlockPlan plan;
        plan.sampleBytes = call.src.type.bytes();
        plan.nanosecondsPerSample = 0.05 * plan.sampleBytes * call.cells();
        return forEachBlock(call, plan, [&](const WindowCall& block) { filterFlatBlock(block, job); });
    }
    const Volumes& volumes = shown.volumes;
    const Window& window = shown.window.value();
    const bool mayFillBorder = wantsExtreme(job.rule, window.cells) && !job.outliers && call.hasBorder(shrinkingBorder);
    if (mayFillBorder)
        volumes.forEach([&](const WindowCall& volume) {
            runRankFilter(withIdleBorder(volume, window, job.rule.value != 0), window, job);
        });
    else
        volumes.forEach([&](const WindowCall& volume) { runRankFilter(volume, window, job); });
}

} // namespace

void runRankFilter(const WindowCall& volume, const Window& given, RankJob job)
{
    const std::optional<Window> wrapped = wrapOversizeRankWindow(given, volume);
    const Window& window = wrapped ? *wrapped : given;
    if (volume.src.type.isWide())
        return filterWideRanks(volume, window, job);

    const RankPlan plan = planRankTiles(volume, window, job);
    job.engine = plan.engine;
    job.engineForMissing = plan.engineForMissing;
    job.maxLevels = plan.maxLevels;
    job.propagatesNan = volume.missing.propagatesNan;
    forEachTile(volume, window, plan.tiling, [&](const Tile& tile) {
        XFILTER_DISPATCH(filterRankTile)(tile, job);
        finishRankTile(tile, job);
    });
}

WindowOp rankOp(const RankJob& job)
{
    return WindowOp::uncut([&job](const WindowCall& call) {
        if (call.axes.size() <= 2 || (!call.mask.data && wantsExtreme(job.rule, call.cells())))
            return filterRanksOfCall(call, job);
        splitIntoFewChannels(call, [&](const WindowCall& part) { filterRanksOfCall(part, job); });
    });
}

WindowOp extremeOp(bool isMaximum)
{
    static constexpr RankJob minimum{minimumRule}, maximum{maximumRule};
    return rankOp(isMaximum ? maximum : minimum);
}

} // namespace cv::xfilter
