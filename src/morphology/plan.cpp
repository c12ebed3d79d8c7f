// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Cuts a compound into pieces that stay in the cache from its first step to its last.

#include "core/bands.hpp"
#include "core/window.hpp"
#include "morphology/iterations.hpp"

namespace cv::xfilter {

namespace {

void filterBlocksOfSteps(const WindowCall& call, const GreyMorphology& job, int steps, double nanosecondsPerSample)
{
    BlockPlan plan;
    plan.sampleBytes = call.src.type.bytes() / 4.; // the steps do their own tiling, and each repays a large block
    plan.nanosecondsPerSample = nanosecondsPerSample;
    plan.isPadded = false;
    // The cut is for the reach of all steps together.
    WindowCall reaching = call;
    for (Axis& axis : reaching.axes)
    {
        axis.anchor = axis.reach() * steps;
        axis.side = 2 * axis.anchor + 1;
    }
    forEachBlock(reaching, plan, [&](WindowCall block) {
        for (Axis& axis : block.axes)
            if (axis.isSpanned())
            {
                const Axis& own = *std::find_if(call.axes.begin(), call.axes.end(),
                                                [&](const Axis& one) { return one.number == axis.number; });
                axis = {axis.extent, axis.outputs, own.side, own.anchor, own.border, own.number};
            }
        runGreyMorphology(block, job);
    });
}

} // namespace

void mergeIterations(WindowCall& call, GreyMorphology& job)
{
    double cells = 1;
    for (const Axis& axis : call.axes)
        cells *= (axis.side - 1.) * job.iterations + 1;
    if (job.iterations < 2 || call.footprint || !job.heights.empty() || cells > maxWindowCells)
        return;
    for (Axis& axis : call.axes)
    {
        axis.side = (axis.side - 1) * job.iterations + 1;
        axis.anchor *= job.iterations;
    }
    job.iterations = 1;
}

WindowOp greyMorphologyOp(const WindowCall& call, const GreyMorphology& job)
{
    // Beyond these, a piece would be mostly margin; and a wrapped border joins the ends.
    constexpr int maxStepsInBands = 64, maxStepsInBlocks = 4;
    const bool returns = job.operation >= Morphology::opening && job.operation != Morphology::gradient;
    const int64 length = int64(job.iterations) * (returns ? 2 : 1);
    const bool isCut = length >= 1 && length <= (call.axes.size() == 2 ? maxStepsInBands : maxStepsInBlocks) &&
                       (length == 1 || !call.hasBorder(BORDER_WRAP));
    const int steps = isCut ? int(length) : 0;

    const auto kernel = [&job, steps](const WindowCall& part) {
        const int bytes = part.src.type.bytes();
        const double nanoseconds =
            0.04 * bytes * steps * std::sqrt(part.axes.back().side) + 0.05 * double(job.heights.size());
        if (steps == 0 || (job.operation <= Morphology::dilation && steps == 1 && !job.isBoolean))
            runGreyMorphology(part, job);
        else if (part.isImage())
            forEachBand(part, part.pixelBytes(), std::max(32., part.y().reach() * std::max(16., 8. * steps)),
                        nanoseconds * part.channels, [&](const WindowCall& band) { runGreyMorphology(band, job); });
        else
            filterBlocksOfSteps(part, job, steps, nanoseconds);
    };
    return WindowOp::ofSteps(kernel, steps);
}

} // namespace cv::xfilter
