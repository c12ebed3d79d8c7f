// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Shows a call to the engines that suit its axes.

#include "driver/padded_block.hpp"
#include "lines/line_filter.hpp"
#include "rank/choice.hpp"
#include "rank/rank.hpp"

namespace cv::xfilter {
namespace {

//! Whether rows or planes are so small that a network does better on a whole block as one flat image.
bool prefersFlatBlocks(const WindowCall& call, const Volumes& volumes)
{
    constexpr int maxCells = 160, shortRowBytes = 128, smallPlaneSamples = 1024;
    if (call.mask.data || call.hasBorder(shrinkingBorder) || call.boxCells() > 2 * maxCells || call.cells() > maxCells)
        return false;
    const Volumes::StridedAxis &x = volumes.x, &y = volumes.y, &z = volumes.depthAxes[0];
    const int64 rowSamples = int64(x.outputs.size()) * volumes.channels;
    return volumes.depthAxes.size() > 1 ||
           (z.outputs.size() > 1 && (rowSamples * y.outputs.size() < smallPlaneSamples ||
                                     (!z.isSpanned() && rowSamples * call.src.type.bytes() < shortRowBytes))) ||
           (rowSamples * call.src.type.bytes() < maxVectorBytes / 2 && y.outputs.size() > smallPlaneSamples);
}

void filterFlatBlock(const WindowCall& call, const RankJob& job, const std::optional<Outliers>& outliers)
{
    const PaddedBlock block(call);
    const SampleType type = call.src.type;
    const Padded<uchar> samples(block.size * type.bytes()), results(block.size * type.bytes());
    block.read(type, samples);
    const PaddedBlock::Image image = block.asImage(true);
    const ptrdiff_t step = image.rowLength * type.bytes();
    const ScratchImage scratch(image.window, image.outputs, {samples, step}, type.depth, {}, {results, step},
                               type.depth, type.wide);
    runRankFilter(scratch.source(), scratch.output(), image.window, job, outliers);
    block.write(type, results);
}

void filterRanksOfCall(const WindowCall& call, RankJob job, const std::optional<Outliers>& outliers)
{
    job.propagatesNan = call.missing.propagatesNan;
    job.keepsMissing = call.missing.keepsMissing;
    const Volumes volumes(call);
    if (job.engine == RankEngine::automatic && wantsExtreme(job.rule, call.cells()))
    {
        if (const LineJob lines{job.rule.value == 0 ? LineJob::Kind::minimum : LineJob::Kind::maximum};
            prefersLines(call, volumes, lines))
            return runLineFilter(call, lines);
    }
    else if (job.engine == RankEngine::automatic && !hasPreferredRankEngine() && prefersFlatBlocks(call, volumes))
    {
        BlockPlan plan;
        plan.sampleBytes = call.src.type.bytes();
        plan.nanosecondsPerSample = 0.05 * plan.sampleBytes * call.cells();
        return forEachBlock(call, plan, [&](const WindowCall& block) { filterFlatBlock(block, job, outliers); });
    }
    const Window window = volumes.window();
    volumes.forEach(
        [&](const Source& source, const Output& dst) { runRankFilter(source, dst, window, job, outliers); });
}

} // namespace

WindowOp rankOp(const RankJob& job, const std::optional<Outliers>& outliers)
{
    return WindowOp::uncut([=](const WindowCall& call) { filterRanksOfCall(call, job, outliers); });
}

} // namespace cv::xfilter
