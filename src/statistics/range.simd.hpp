// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "block/staging.hpp"
#include "core/key_codec.hpp"
#include "rank/rank.hpp"
#include "statistics/statistics.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

Missing takeRanges(const WindowCall& block)
{
    const SampleType source = block.src.type;
    // Floats are subtracted in a type from which the difference is rounded only once.
    const SampleType type =
        source.isInteger() || (source == CV_32F && block.outputs[0].type == CV_32F) ? source : CV_64F;
    const PerAxis<int> extents = block.outputExtents();
    const ScratchArray highs(type, extents), lows(type, extents);
    for (const bool isMaximum : {true, false})
    {
        WindowCall call = block.writingTo(isMaximum ? highs : lows);
        call.missing = {};
        WindowOp extremes = extremeOp(isMaximum);
        extremes.workingType = source;
        runWindowOp(call, extremes);
    }
    Operand ranges = highs;
    ranges.type = unsignedTypeOf(type);
    subtractSamples(highs.data, lows.data, ranges.type, highs.count, ranges.data, false);
    convertArray(ranges, block.outputs[0], extents);
    return source.isInteger() ? Missing::leftOut : afterNanInEmptyWindows(block);
}

} // namespace

WindowOp rangeOp(const WindowCall& call)
{
    BlockPlan plan;
    plan.sampleBytes = call.src.type.bytes();
    plan.isPadded = false;
    return {takeRanges, plan, {}, true};
}

} // namespace cv::xfilter::XFILTER_ISA
