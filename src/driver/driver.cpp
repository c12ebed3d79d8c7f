// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "driver/driver.hpp"

#include "block/staging.hpp"
#include "driver/image_views.hpp"
#include "driver/in_place.hpp"

namespace cv::xfilter {
namespace {

//! From the first byte to beyond the last.
std::pair<const uchar*, const uchar*> spanOf(const Operand& operand, int channels, const WindowCall& call,
                                             bool isOutput)
{
    const uchar* end = operand.data + ptrdiff_t(operand.type.bytes()) * channels;
    for (size_t i = 0; i < call.axes.size(); i++)
        end += ((isOutput ? call.axes[i].outputs.size() : call.axes[i].extent) - 1) * operand.steps[i];
    return {operand.data, end};
}

enum class Aliasing
{
    none,
    inPlace, //!< it replaces each input that it overlaps sample by sample
    shifted
};

Aliasing aliasingOf(const Operand& output, const WindowCall& call)
{
    const auto own = spanOf(output, call.channels, call, true);
    const auto with = [&](const Operand& input, int channels) {
        if (!input.data)
            return Aliasing::none;
        const auto other = spanOf(input, channels, call, false);
        if (own.first >= other.second || other.first >= own.second)
            return Aliasing::none;
        return replacesInput(call, output, input) ? Aliasing::inPlace : Aliasing::shifted;
    };
    return std::max({with(call.src, call.channels), with(call.mask, 1), with(call.guide, call.guideChannels)});
}

//! Whether each output is its own input sample, and no block reads what another writes.
bool worksInPlace(const WindowCall& call, const WindowOp& op)
{
    const Operand& output = call.outputs[0];
    return op.plan && op.plan->keepsLinesWhole && call.outputs.size() == 1 && !call.mask.data &&
           !call.missing.keepsMissing && output.data == call.src.data && output.steps == call.src.steps &&
           output.type == call.src.type && call.extents() == call.outputExtents();
}

bool needsMissingRules(const WindowCall& block, Missing report, bool converts)
{
    const int minCount = block.missing.minCount;
    if (!block.mayLackSamples())
        return minCount > 1 && minCount > block.cells();
    // A conversion does not keep the mark of an empty window.
    return report == Missing::leftOut || minCount > 1 || converts;
}

Missing runInWorkingType(const WindowCall& block, const WindowOp& op)
{
    std::optional<StagedInput> staged;
    const WindowCall& call = block.src.type == *op.workingType ? block : staged.emplace(block, *op.workingType).call;
    if (block.outputs[0].type == *op.workingType)
        return op.kernel(call);
    const ScratchArray results(*op.workingType, block.outputExtents());
    const Missing report = op.kernel(call.writingTo(results));
    convertArray(results, block.outputs[0], block.outputExtents());
    return report;
}

void runWithoutAliasing(const WindowCall& call, const WindowOp& op)
{
    if (call.missing.keepsMissing && !op.hasOwnRules)
    {
        WindowCall filling = call;
        filling.missing.keepsMissing = false;
        runWithoutAliasing(filling, op);
        return XFILTER_DISPATCH(restoreMissingSamples)(call);
    }
    const bool converts =
        op.workingType && (call.src.type != *op.workingType || call.outputs[0].type != *op.workingType);
    if (!op.plan && !converts && (call.missing.minCount == 1 || op.hasOwnRules))
        return void(op.kernel(call));
    // A kernel that cuts its own work gets large blocks.
    BlockPlan plan;
    plan.sampleBytes = 2;
    plan.nanosecondsPerSample = 5;
    const Kernel filterBlocks = [&](const WindowCall& part) {
        forEachBlock(part, op.plan.value_or(plan), [&](const WindowCall& block) {
            const Missing report = converts ? runInWorkingType(block, op) : op.kernel(block);
            if (!op.hasOwnRules && needsMissingRules(block, report, converts))
                XFILTER_DISPATCH(applyMissingRules)(block, op.isZeroIfEmpty);
        });
    };
    if (!op.plan || op.plan->keepsLinesWhole)
        filterBlocks(call);
    else if (call.mask.data && op.plan->separatesChannels)
        splitShortLastAxis(call, 1, filterBlocks);
    else
        splitOffShrinkingBorders(call, filterBlocks);
}

} // namespace

Missing afterNanInEmptyWindows(const WindowCall& call)
{
    const auto isInteger = [](const Operand& output) { return output.type.isInteger(); };
    const bool isEnough =
        !call.missing.propagatesNan && std::none_of(call.outputs.begin(), call.outputs.end(), isInteger);
    return isEnough ? Missing::settled : Missing::leftOut;
}

SampleType finerType(SampleType source, SampleType output)
{
    // A double would lose the last bits of 64-bit integers.
    if (output == source || (source.isInteger() && source.bytes() == 8 && output.isInteger()))
        return source;
    return output == CV_32F && source.fitsFloat() ? CV_32F : CV_64F;
}

WindowOp inFinerType(WindowOp op, const WindowCall& call, SampleType output)
{
    op.workingType = finerType(call.src.type, output);
    return op;
}

void runWindowOp(const WindowCall& call, const WindowOp& op)
{
    const auto isAliased = [&](const Operand& output) { return aliasingOf(output, call) != Aliasing::none; };
    const Operand* aliased = call.outputs.begin();
    while (aliased != call.outputs.end() && !isAliased(*aliased))
        aliased++;
    if (aliased == call.outputs.end() || worksInPlace(call, op))
        return runWithoutAliasing(call, op);

    const size_t index = aliased - call.outputs.begin();
    if (op.windowsReached > 0 && !(op.plan && op.plan->keepsLinesWhole) &&
        aliasingOf(*aliased, call) == Aliasing::inPlace && std::none_of(aliased + 1, call.outputs.end(), isAliased))
        return filterInPlace(call, index, op.windowsReached,
                             [&op](const WindowCall& band) { runWithoutAliasing(band, op); });
    const ScratchArray separate(aliased->type, call.outputExtents(), call.channels);
    WindowCall safe = call;
    safe.outputs[index] = separate;
    runWindowOp(safe, op);
    convertArray(separate, *aliased, call.outputExtents(), call.channels);
}

} // namespace cv::xfilter
