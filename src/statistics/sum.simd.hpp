// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The sum and the count.

#include "driver/block_input.hpp"
#include "mean/mean.hpp"
#include "statistics/statistics.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

//! The sums are of type `result`, which has the bits of T.
template <typename T> Missing sumWindows(const WindowCall& call, SampleType result)
{
    const PaddedBlock block(call);
    // NaN that is to spread does so by itself.
    const BlockInput<T> input(
        block, 0, !call.missing.propagatesNan || call.missing.keepsMissing || call.outputs[0].type.isInteger(), result);
    block.write(result, WindowReducer<T>(block).run(input));
    return input.report();
}

template <typename T> Missing countWindows(const WindowCall& call)
{
    const PaddedBlock block(call);
    BlockInput<T> input(block, 0);
    if (input.present)
        block.write(input.counts());
    else
        fillArray(call.outputs[0], call.outputExtents(), 1, block.cells);
    return input.report();
}

//! The mean's engines take those in one pass.
bool isPlainSumOfFloats(const WindowCall& call, SampleType output)
{
    constexpr int minLength = 256;
    return (output == CV_32F || output == CV_64F) && output == call.src.type && !call.footprint && !call.mask.data &&
           call.missing.propagatesNan && !call.missing.keepsMissing && !call.hasBorder(shrinkingBorder) &&
           call.spannedAxes() == 1 && call.axes.back().isSpanned() && call.axes.back().extent >= minLength;
}

} // namespace

WindowOp sumOp(const WindowCall& call, SampleType output)
{
    if (isPlainSumOfFloats(call, output))
        return meanOp(false);
    const SampleType type = call.src.type;
    const int bits = type.isInteger() ? 8 * type.bytes() + bitWidth(call.cells()) : 0;
    const SampleType sums = type.isInteger() && bits < 32    ? CV_32S
                            : bits <= 53                     ? CV_64F
                            : type == sampleTypeOf<uint64>() ? type
                                                             : sampleTypeOf<int64>();
    const auto sum = sums == CV_32S ? sumWindows<int> : sums == CV_64F ? sumWindows<double> : sumWindows<int64>;
    BlockPlan plan;
    plan.sampleBytes = sums.bytes();
    return {[=](const WindowCall& block) { return sum(block, sums); }, plan, {}, true};
}

WindowOp countOp()
{
    const auto count = [](const WindowCall& block) {
        const SampleType type = block.src.type;
        return (type.isInteger()   ? countWindows<uchar>
                : type.fitsFloat() ? countWindows<float>
                                   : countWindows<double>)(block);
    };
    return {count, BlockPlan(), {}, true};
}

} // namespace cv::xfilter::XFILTER_ISA
