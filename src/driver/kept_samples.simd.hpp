// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// KEEP_MISSING, for every filter: the results at missing samples give way to those samples.

#include "core/conversion.hpp"
#include "core/key_codec.hpp"
#include "core/parallel.hpp"
#include "driver/driver.hpp"
#include "simd/spread.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

//! The call's outputs as lines of dense pixels, as long as they can be.
WindowCall asDenseLines(WindowCall call)
{
    for (Axis& axis : call.axes)
    {
        axis.side = 1;
        axis.anchor = 0;
    }
    call = call.simplified();
    const auto isDense = [&](ptrdiff_t maskStep) {
        return call.src.steps.back() == call.pixelBytes() && (!call.mask.data || call.mask.steps.back() == maskStep) &&
               call.outputs[0].steps.back() == ptrdiff_t(call.outputs[0].type.bytes()) * call.channels;
    };
    if (call.mask.data && call.axes.size() > 1 && isDense(0)) // the last axis shares the mask, as channels do
    {
        call.channels *= call.axes.back().extent;
        call.axes.pop_back();
        for (Operand* operand : {&call.src, &call.mask, call.outputs.begin()})
            operand->steps.pop_back();
    }
    if (!isDense(1)) // each pixel is a line
    {
        call.axes.push_back({});
        for (Operand* operand : {&call.src, &call.mask, call.outputs.begin()})
            operand->steps.push_back(0);
    }
    return call;
}

class MissingSamples
{
public:
    MissingSamples(const WindowCall& lines, int maxPixels)
        : source(lines.src.type), output(lines.outputs[0].type), channels(lines.channels),
          flags(size_t(maxPixels) * channels), converted(size_t(maxPixels) * channels * output.bytes())
    {}

    //! `mask` may be null.
    void restore(const uchar* samples, const uchar* mask, int pixels, uchar* results) const
    {
        const int count = pixels * channels;
        const uchar* const present = findPresent(samples, mask, pixels);
        if (!std::memchr(present, 0, count))
            return;
        if (output != source)
            convertRows({samples, 0}, source, {converted, 0}, output, {count, 1}, Rounding::nearest);
        visitKeyType(output, [&](auto bits) {
            using Bits = decltype(bits);
            const Bits* const kept = reinterpret_cast<const Bits*>(output == source ? samples : converted.data());
            Bits* const to = reinterpret_cast<Bits*>(results);
            computeEach(to, count, [=](ptrdiff_t i) {
                const Bits result = to[i], sample = kept[i];
                return present[i] != 0 ? result : sample;
            });
        });
    }

private:
    const uchar* findPresent(const uchar* samples, const uchar* mask, int pixels) const
    {
        const int count = pixels * channels;
        if (!mask)
            std::fill_n(flags.data(), count, uchar(1));
        const uchar* const unmasked = mask ? spreadOverChannels(mask, pixels, channels, flags) : flags.data();
        if (source.isInteger())
            return unmasked;
        visitKeyType(source, [&](auto bits) {
            using Bits = decltype(bits);
            const KeyCodec<Bits> codec(source);
            computeEach(flags.data(), count, [=, own = reinterpret_cast<const Bits*>(samples)](ptrdiff_t i) {
                return int(unmasked[i] != 0) & int(!codec.isNan(own[i]));
            });
        });
        return flags;
    }

    const SampleType source, output;
    const int channels;
    const Buffer<uchar> flags, converted;
};

void restoreInOutput(const WindowCall& call)
{
    constexpr int samplesPerRun = 4096;
    constexpr double nanosecondsPerByte = 0.1;
    const WindowCall lines = asDenseLines(call);
    const int length = lines.axes.back().extent, runLength = std::max(samplesPerRun / lines.channels, 1);
    const int runsInLine = (length - 1) / runLength + 1;
    const auto restoreRuns = [&](int64 first, int64 end) {
        const MissingSamples missing(lines, runLength);
        for (int64 run = first; run < end; run++)
        {
            const int x = int(run % runsInLine) * runLength;
            const auto startIn = [&](const Operand& operand) {
                uchar* start = operand.data + x * operand.steps.back();
                int64 line = run / runsInLine;
                for (size_t i = lines.axes.size() - 1; i-- > 0; line /= lines.axes[i].extent)
                    start += line % lines.axes[i].extent * operand.steps[i];
                return start;
            };
            missing.restore(startIn(lines.src), lines.mask.data ? startIn(lines.mask) : nullptr,
                            std::min(runLength, length - x), startIn(lines.outputs[0]));
        }
    };
    const double pixels = lines.outputPixels();
    forEachPart(int64(pixels) / length * runsInLine, nanosecondsPerByte * pixels * lines.pixelBytes(), restoreRuns);
}

} // namespace

void restoreMissingSamples(const WindowCall& call)
{
    if (!call.mask.data && call.src.type.isInteger())
        return;
    for (const Operand& output : call.outputs)
        restoreInOutput(call.writingTo(output));
}

} // namespace cv::xfilter::XFILTER_ISA
