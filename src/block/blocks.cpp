// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "block/blocks.hpp"

#include <optional>

#include "core/interruption.hpp"
#include "core/parallel.hpp"

namespace cv::xfilter {
namespace {

//! Two blocks of this size stay in the second cache. That is worth some repeated work.
constexpr double cachedBlockBytes = 128 << 10, maxWorkForCache = 1.2;
//! A larger block is cut even if that repeats much of the work.
constexpr double maxBlockBytes = 4 << 20, maxWorkForMemory = 4;
//! Starting a run of samples costs about as much as reading so many bytes.
constexpr double bytesPerRunStart = 192;
//! More channels lie side by side as well as a row's pixels do, but they spread a window's cells out. A costly kernel
//! loses more by that than by gathering each channel.
constexpr int maxSeparatedChannels = 4;
constexpr double nanosecondsOfCostlyKernel = 20;

//! A way to cut the axes.
struct Cut
{
    Cut(const WindowCall& call, const BlockPlan& plan, const PerAxis<int>& blockCounts)
        : counts(blockCounts), bytes(plan.sampleBytes)
    {
        double runBytes = 0;
        for (size_t i = 0; i < counts.size(); i++)
        {
            const Axis& axis = call.axes[i];
            const double outputs = double(axis.outputs.size()) / counts[i], padded = outputs + axis.side - 1,
                         inputs = plan.isPadded ? padded : std::min<double>(padded, axis.extent);
            bytes *= inputs;
            work *= inputs / outputs;
            runBytes = inputs * (counts[i] > 1 || i == 0 ? call.src.type.bytes() : runBytes);
        }
        work *= 1 + bytesPerRunStart / runBytes / std::max(plan.nanosecondsPerSample / 2, 1.);
    }

    PerAxis<int> counts; //!< of blocks along each axis
    double bytes;        //!< of a block's input
    double work = 1;     //!< for each output
};

Cut cutFor(const WindowCall& call, const BlockPlan& plan)
{
    PerAxis<int> coarsest(call.axes.size(), 1);
    const bool isCostly = plan.nanosecondsPerSample >= nanosecondsOfCostlyKernel && call.spannedAxes() >= 2;
    if (const Axis& last = call.axes.back();
        plan.separatesChannels && !last.isSpanned() && (last.extent <= maxSeparatedChannels || isCostly))
        coarsest.back() = last.extent;
    Cut cut(call, plan, coarsest);
    const double leastWork = cut.work;
    while (cut.bytes > cachedBlockBytes)
    {
        // Of the finer cuts, the one that adds the least work for the memory that it saves.
        std::optional<Cut> best;
        const auto priceOf = [&](const Cut& finer) {
            return std::log(finer.work / cut.work) / std::log(cut.bytes / finer.bytes);
        };
        for (size_t i = 0; i < call.axes.size(); i++)
        {
            const int most = plan.keepsLinesWhole && call.axes[i].isSpanned() ? 1 : call.axes[i].outputs.size();
            for (PerAxis<int> counts = cut.counts; counts[i] < most;)
            {
                counts[i] = int(std::min<int64>(int64(2) * counts[i], most));
                if (const Cut finer(call, plan, counts); finer.bytes < cut.bytes)
                {
                    if (!best || priceOf(finer) < priceOf(*best))
                        best = finer;
                    break;
                }
            }
        }
        if (!best || best->work > leastWork * (cut.bytes > maxBlockBytes ? maxWorkForMemory : maxWorkForCache))
            break;
        cut = *best;
    }
    return cut;
}

//! A line that is short beside its window would be mostly padding. As the first axis, it costs a transposition instead.
void moveShortLineFirst(WindowCall& call, const BlockPlan& plan)
{
    constexpr double nanosecondsToTranspose = 2;
    const Axis& last = call.axes.back();
    if (plan.isPadded && std::none_of(call.axes.begin(), call.axes.end() - 1, std::mem_fn(&Axis::isSpanned)) &&
        (last.side - 1.) / last.outputs.size() * plan.nanosecondsPerSample > nanosecondsToTranspose)
        for (size_t i = call.axes.size() - 1; i > 0; i--)
            call.swapAxes(i, i - 1);
}

void forEachBlockOfSamples(WindowCall call, const BlockPlan& plan, const Kernel& kernel)
{
    moveShortLineFirst(call, plan);
    const Cut cut = cutFor(call, plan);
    int64 blocks = 1;
    for (const int count : cut.counts)
        blocks *= count;
    const double nanoseconds = double(blocks) * cut.bytes / plan.sampleBytes * plan.nanosecondsPerSample;
    forEachPart(blocks, nanoseconds, [&](int64 first, int64 end) {
        const auto regionOf = [&](int64 index) {
            PerAxis<Range> region;
            int64 later = blocks;
            for (size_t i = 0; i < call.axes.size(); i++)
            {
                const Range all = call.axes[i].outputs;
                const int64 count = cut.counts[i], place = index / (later /= count) % count;
                region.push_back(Range(int(all.size() * place / count), int(all.size() * (place + 1) / count)) +
                                 all.start);
            }
            return region;
        };
        for (PerAxis<Range> next = regionOf(first); first < end;)
        {
            stopIfInterrupted();
            const PerAxis<Range> region = std::exchange(next, regionOf(std::min(++first, end - 1)));
            WindowCall block = call.part(region).simplified();
            for (size_t i = 0; i < region.size(); i++) // the start of its input has been read with this one
                if (const Axis& axis = call.axes[i]; const int ahead = next[i].start - region[i].start)
                    block.nextBlock += (ahead + (ahead > 0 ? axis.side - 1 - axis.anchor : 0)) * call.src.steps[i];
            kernel(block);
        }
    });
}

} // namespace

void forEachSetOfChannels(const WindowCall& call, const Kernel& visit, bool separatesAll)
{
    WindowCall samples = call;
    samples.channels = 1;
    samples.axes.push_back({call.channels, {0, call.channels}});
    samples.src.steps.push_back(call.src.type.bytes());
    samples.mask.steps.push_back(0);
    for (Operand& output : samples.outputs)
        output.steps.push_back(output.type.bytes());
    const double* values = call.borderValue.val;
    const bool hasOneValue = call.channels > Scalar::channels || !call.hasBorder(BORDER_CONSTANT) ||
                             std::equal(values + 1, values + call.channels, values);
    if (hasOneValue && !separatesAll)
        return visit(samples.simplified());
    PerAxis<Range> region;
    for (const Axis& axis : samples.axes)
        region.push_back(axis.outputs);
    for (int channel = 0; channel < call.channels; channel++)
    {
        region.back() = {channel, channel + 1};
        samples.borderValue = Scalar::all(values[hasOneValue ? 0 : channel]);
        visit(samples.part(region).simplified());
    }
}

void forEachBlock(const WindowCall& call, const BlockPlan& plan, const Kernel& kernel)
{
    forEachSetOfChannels(call, [&](const WindowCall& samples) { forEachBlockOfSamples(samples, plan, kernel); });
}

} // namespace cv::xfilter
