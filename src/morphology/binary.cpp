// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Binary morphology runs on bits under a constant or a shrinking border, and on bytes under the others.

#include "core/interruption.hpp"
#include "morphology/iterations.hpp"
#include "rank/rank.hpp"

namespace cv::xfilter {
namespace {

bool suitsBits(const WindowCall& call)
{
    const bool repeatsSamples = call.hasBorder(BORDER_REPLICATE) || call.hasBorder(BORDER_REFLECT) ||
                                call.hasBorder(BORDER_REFLECT_101) || call.hasBorder(BORDER_WRAP);
    return !repeatsSamples && !(call.hasBorder(BORDER_CONSTANT) && call.hasBorder(shrinkingBorder));
}

//! In place on `state`, which is the call's source and holds 0 and 1. `mayChange` is dense, or null.
void repeatOnBytes(const WindowCall& call, bool dilates, int iterations, const ScratchArray& state,
                   const uchar* mayChange)
{
    const ScratchArray next(CV_8U, call.extents(), call.channels);
    CycleWatch cycles;
    for (int64 done = 0; iterations < 0 || done < iterations; done++)
    {
        stopIfInterrupted();
        runWindowOp(call.writingTo(next), extremeOp(dilates));
        for (ptrdiff_t i = 0; mayChange && i < next.count; i++)
            next.data[i] = mayChange[i / call.channels] ? next.data[i] : state.data[i];
        if (std::equal(next.data, next.data + next.count, state.data))
            return;
        std::copy_n(next.data, next.count, state.data);
        if (iterations < 0 && !call.holdsAnchor())
            cycles.check(state.data, size_t(state.count));
    }
}

void filterBytes(WindowCall call, const BinaryMorphology& job)
{
    const PerAxis<int> extents = call.extents();
    const ScratchArray state(CV_8U, extents, call.channels);
    convertArray(call.src, state, extents, call.channels);
    setTrueBytes(state, 1);
    std::optional<ScratchArray> mayChange;
    if (call.mask.data)
        convertArray(call.mask, mayChange.emplace(CV_8U, extents), extents);
    call.src = state;
    call.mask = {};
    for (double& value : call.borderValue.val)
        value = value != 0 ? 1 : 0;

    const uchar* const flags = mayChange ? mayChange->data : nullptr;
    const bool dilates = job.operation == Morphology::dilation || job.operation == Morphology::closing;
    std::vector<uchar> mirrored;
    repeatOnBytes(call, dilates, job.iterations, state, flags);
    if (job.operation >= Morphology::opening)
        repeatOnBytes(withMirroredWindow(call, mirrored), !dilates, job.iterations, state, flags);
    setTrueBytes(state, job.trueValue);
    convertArray(state, call.outputs[0], extents, call.channels);
}

void runBinaryMorphology(const WindowCall& given, const BinaryMorphology& job)
{
    const auto filter = [&](const WindowCall& whole) {
        if (suitsBits(whole) && job.iterations != 0)
            XFILTER_DISPATCH(filterBits)(whole, job);
        else
            filterBytes(whole, job);
    };
    const WindowCall call = withinReach(given, int64(job.iterations) * (job.operation >= Morphology::opening ? 2 : 1));
    if (call.extents() == call.outputExtents())
        return filter(call);
    const ScratchArray results(CV_8U, call.extents(), call.channels);
    filter(aroundOutputs(call, -1).writingTo(results));
    convertArray(atOutputs(call, results), call.outputs[0], call.outputExtents(), call.channels);
}

} // namespace

WindowOp binaryMorphologyOp(const BinaryMorphology& job)
{
    return WindowOp::uncut([job](const WindowCall& call) { runBinaryMorphology(call, job); }, 0);
}

} // namespace cv::xfilter
