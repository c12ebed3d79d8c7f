// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "block/line_filter.hpp"

#include "block/blocks.hpp"
#include "block/line_block.hpp"

namespace cv::xfilter {

bool averagesInFloat(const WindowCall& call, const LineJob& job)
{
    constexpr size_t maxFloatTaps = 512; // of all axes together
    size_t taps = 0;
    for (const std::vector<double>& kernel : job.kernels)
        taps += kernel.size();
    return !job.kernels.empty() && !job.needsDouble && taps <= maxFloatTaps && call.src.type.fitsFloat() &&
           call.outputs[0].type.fitsFloat();
}

bool needsEachChannelsRange(const WindowCall& call, const LineJob& job)
{
    return call.channels > 1 &&
           (job.kind == LineJob::Kind::weightedMean ? !call.src.type.isInteger()
                                                    : job.kind == LineJob::Kind::mean && call.src.type == CV_64F);
}

void runLineFilter(const WindowCall& call, const LineJob& job)
{
    constexpr double nanosecondsPerByte = 0.25;
    BlockPlan plan;
    plan.sampleBytes = job.isExtreme() ? call.src.type.bytes() : averagesInFloat(call, job) ? 4 : 8;
    plan.nanosecondsPerSample = plan.sampleBytes * nanosecondsPerByte;
    plan.isPadded = call.footprint != nullptr;
    const auto filter = job.isExtreme() ? XFILTER_DISPATCH(takeBlockExtremes) : XFILTER_DISPATCH(averageBlock);
    const auto filterChannels = [&](const WindowCall& samples) {
        forEachBlock(samples, plan, [&](const WindowCall& block) { filter(LineBlock(block), job); });
    };
    forEachSetOfChannels(call, filterChannels, needsEachChannelsRange(call, job));
}

} // namespace cv::xfilter
