// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "block/staging.hpp"

#include <numeric>

namespace cv::xfilter {
namespace {

//! The parts of an axis that its outputs read, in the order in which they are staged. Makes it the staged axis.
std::vector<Range> stageAxis(Axis& axis)
{
    const int first = axis.inputs().start, length = axis.inputs().size();
    std::vector<Range> parts;
    Range hull = axis.outputs;
    for (const BorderRun& run : axis.map().runs(axis.inputs()))
    {
        if (run.isReal)
            hull = {std::min(hull.start, run.shown().start), std::max(hull.end, run.shown().end)};
        parts.push_back(run.shown());
    }
    // Both ends of a wrapped axis are put side by side, so that its border is not reached.
    const bool joinsEnds = axis.border == BORDER_WRAP && length < axis.extent;
    axis.outputs = axis.outputs - (joinsEnds ? first : hull.start);
    axis.extent = joinsEnds ? length : hull.size();
    return joinsEnds ? parts : std::vector{hull};
}

StagedInput::Producer copying(const Operand& source, int channels)
{
    return [&source, channels](const PerAxis<Range>& region, const Operand& to) {
        Operand from = source;
        PerAxis<int> extents;
        for (size_t i = 0; i < region.size(); i++)
        {
            from.data += region[i].start * from.steps[i];
            extents.push_back(region[i].size());
        }
        convertArray(from, to, extents, channels);
    };
}

} // namespace

ScratchArray::ScratchArray(SampleType sampleType, const PerAxis<int>& extents, int channels)
    : Buffer(
          std::accumulate(extents.begin(), extents.end(), size_t(sampleType.bytes()) * channels, std::multiplies<>())),
      Operand(dense(Buffer::data(), sampleType, extents, channels)), count(steps[0] * extents[0] / sampleType.bytes())
{}

void forEachChoice(const PerAxis<int>& counts, const std::function<void(const PerAxis<int>&)>& visit)
{
    PerAxis<int> choice(counts.size());
    for (size_t carry = 1; carry > 0;)
    {
        visit(choice);
        for (carry = counts.size(); carry > 0 && ++choice[carry - 1] == counts[carry - 1]; carry--)
            choice[carry - 1] = 0;
    }
}

StagedInput::StagedInput(const WindowCall& block, SampleType type, const Producer& producer,
                         const Producer& maskProducer)
    : call(block)
{
    std::vector<std::vector<Range>> parts;
    PerAxis<int> counts;
    for (Axis& axis : call.axes)
        counts.push_back(int(parts.emplace_back(stageAxis(axis)).size()));
    const auto fill = [&](const Operand& array, const Producer& produce) {
        forEachChoice(counts, [&](const PerAxis<int>& choice) {
            PerAxis<Range> region;
            Operand to = array;
            for (size_t i = 0; i < choice.size(); i++)
            {
                region.push_back(parts[i][choice[i]]);
                to.data += choice[i] * parts[i][0].size() * to.steps[i];
            }
            produce(region, to);
        });
        return array;
    };
    if (!producer)
        readConstant(block, CV_64F, call.borderValue.val);
    call.src = fill(samples.emplace(type, call.extents(), block.channels),
                    producer ? producer : copying(block.src, block.channels));
    if (!block.mask.data && !maskProducer)
        return;
    // Channels that share a mask go on sharing it.
    const bool isShared = !maskProducer && block.mask.steps.back() == 0 && !block.axes.back().isSpanned();
    PerAxis<int> extents = call.extents();
    extents.back() = isShared ? 1 : extents.back();
    Operand flags = mask.emplace(CV_8U, extents);
    flags.steps.back() = isShared ? 0 : 1;
    call.mask = fill(flags, maskProducer ? maskProducer : copying(block.mask, 1));
}

} // namespace cv::xfilter
