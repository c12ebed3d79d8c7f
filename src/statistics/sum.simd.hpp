// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The sum and the count.

#include "block/block_input.hpp"
#include "mean/mean.hpp"
#include "statistics/statistics.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

template <typename T> Missing sumWindows(const WindowCall& call)
{
    const PaddedBlock block(call);
    // NaN that is to spread does so by itself.
    const BlockInput<T> input(block, 0, !call.missing.propagatesNan || call.outputs[0].type.isInteger());
    block.write(WindowReducer<T>(block).run(input));
    return input.report();
}

//! The high and low halves of 64-bit integers are summed apart, so nothing overflows.
Missing sumHalves(const WindowCall& call)
{
    constexpr int64 base = int64(1) << 32;
    const PaddedBlock block(call);
    const BlockInput<int64> input(block, 0, false, call.src.type);
    const Padded<int64> halves(block);
    const bool isSigned = call.src.type.wide == WideInteger::signed64;
    WindowReducer<int64> highReducer(block), lowReducer(block);
    computeEach(halves.data(), block.size, [=, samples = input.data()](ptrdiff_t i) {
        return isSigned ? samples[i] >> 32 : int64(uint64(samples[i]) >> 32);
    });
    int64* const highs = highReducer.run(halves);
    computeEach(halves.data(), block.size, [samples = input.data()](ptrdiff_t i) { return samples[i] & (base - 1); });
    const int64* const lows = lowReducer.run(halves);
    computeEach(highs, block.span, [=](ptrdiff_t i) { return highs[i] + (lows[i] >> 32); });

    const SampleType output = call.outputs[0].type;
    if (!output.isInteger())
    {
        const Padded<double> sums(block);
        computeEach(sums.data(), block.span,
                    [=](ptrdiff_t i) { return double(highs[i]) * base + double(lows[i] & (base - 1)); });
        block.write(sums.data());
        return input.report();
    }
    const bool staysUnsigned = output.wide == WideInteger::unsigned64;
    const int64 least = staysUnsigned ? 0 : -base / 2, most = least + base - 1;
    computeEach(halves.data(), block.span, [=](ptrdiff_t i) {
        const int64 high = highs[i], low = high < least ? 0 : high > most ? base - 1 : lows[i] & (base - 1);
        return uint64(std::clamp(high, least, most)) << 32 | uint64(low);
    });
    block.write(staysUnsigned ? output : sampleTypeOf<int64>(), halves);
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

//! Whether the mean's engines take it. They would keep the source's sample where a window of integers is empty.
bool suitsEnginesOfMean(const WindowCall& call, SampleType output)
{
    constexpr int minLength = 256;
    const SampleType type = call.src.type;
    if (call.footprint || call.dropsSamples() || call.missing.minCount > 1 || type.isWide() || output.isWide())
        return false;
    if (type.isInteger())
        return call.isImage() && hasIntegerMeanEngine(type.depth, call.channels, Window::of(call), -1);
    const bool isLongLine =
        call.spannedAxes() == 1 && call.axes.back().isSpanned() && call.axes.back().extent >= minLength;
    return (type == CV_32F || type == CV_64F) && output == type &&
           ((call.isImage() && call.channels <= 4) || (isLongLine && call.missing.propagatesNan));
}

} // namespace

WindowOp sumOp(const WindowCall& call, SampleType output)
{
    if (suitsEnginesOfMean(call, output))
        return meanOp({false});
    const SampleType type = call.src.type;
    const int bits = type.isInteger() ? 8 * type.bytes() + bitWidth(call.cells()) : 0;
    const bool fitsInt = type.isInteger() && bits < 32;
    BlockPlan plan;
    plan.sampleBytes = fitsInt ? 4 : 8;
    const auto sum = fitsInt      ? sumWindows<int>
                     : bits <= 53 ? sumWindows<double>
                     : bits < 64  ? sumWindows<int64>
                                  : sumHalves;
    return {sum, plan, {}, true};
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
