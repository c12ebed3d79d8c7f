// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Chains erosions and dilations. Each step fills only the region that the later ones read.

#include <cfloat>

#include "core/interruption.hpp"
#include "morphology/iterations.hpp"
#include "rank/rank.hpp"

namespace cv::xfilter {

namespace {

class Chain
{
public:
    //! `iterations` steps of one kind and then, if it `returns`, as many of the other.
    Chain(const GreyMorphology& work, bool startsWithDilation, bool returns)
        : job(work), dilatesFirst(startsWithDilation), halves(returns ? 2 : 1)
    {}

    void run(const WindowCall& call) const
    {
        const int length = job.iterations * halves;
        if (length == 0)
            convertArray(atOutputs(call, call.src), call.outputs[0], call.outputExtents(), call.channels);
        else if (length == 1)
            runStep(call, 0);
        else
            runSteps(withinReach(call, length));
    }

private:
    void runStep(const WindowCall& given, int half) const
    {
        std::vector<uchar> footprint;
        const bool isMirrored = half > 0 && job.mirrors, dilates = dilatesFirst == (half == 0);
        WindowCall call = isMirrored ? withMirroredWindow(given, footprint) : given;
        if (hasNeutralBorder(call))
            call.borderValue = Scalar::all((call.src.type == CV_32F ? FLT_MAX : DBL_MAX) * (dilates ? -1 : 1));
        if (job.heights.empty())
        {
            WindowOp extremes = extremeOp(dilates);
            extremes.workingType = call.src.type;
            return runWindowOp(call, extremes);
        }
        const std::vector<double> heights =
            isMirrored ? std::vector(job.heights.rbegin(), job.heights.rend()) : job.heights;
        runWindowOp(call, XFILTER_DISPATCH(nonFlatStepOp)(call, dilates, heights, job.isSciPy));
    }

    void dilateMask(const WindowCall& step, int half, const Operand& to) const
    {
        WindowCall flags = step.writingTo(to);
        flags.src = step.mask;
        flags.mask = {};
        flags.borderValue = Scalar::all(1);
        flags.channels = 1;
        std::vector<uchar> footprint;
        runWindowOp(half > 0 && job.mirrors ? withMirroredWindow(flags, footprint) : flags, extremeOp(true));
    }

    //! Two arrays of the source's extents take turns.
    void runSteps(WindowCall call) const
    {
        // In floats, NaN shows where a step has found no sample. Integers need a mask: the dilation of the one before.
        const bool needsMasks = call.mask.data && call.src.type.isInteger();
        const PerAxis<int> extents = call.extents();
        std::optional<ScratchArray> samples[2], masks[2];
        int64 done = 0;
        for (int half = 0; half < halves; half++)
        {
            CycleWatch cycles;
            for (int64 count = 1; job.iterations < 0 || count <= job.iterations; count++)
            {
                const int64 stepsLeft = job.iterations < 0 ? -1 : int64(halves - half) * job.iterations - count;
                if (stepsLeft == 0)
                    return runStep(call, half);
                stopIfInterrupted();
                const int turn = int(done++ % 2);
                if (!samples[turn])
                    samples[turn].emplace(call.src.type, extents, call.channels);
                if (needsMasks && !masks[turn])
                    masks[turn].emplace(CV_8U, extents);
                const WindowCall step = aroundOutputs(call, stepsLeft);
                runStep(step.writingTo(atOutputs(step, *samples[turn])), half);
                if (needsMasks)
                    dilateMask(step, half, atOutputs(step, *masks[turn]));
                call.src = *samples[turn];
                call.mask = needsMasks ? Operand(*masks[turn]) : Operand();

                if (done > 1 && step.outputExtents() == extents && haveSameValues(*samples[0], *samples[1]) &&
                    (!needsMasks || haveSameValues(*masks[0], *masks[1])))
                    break;
                if (job.iterations < 0 && !call.holdsAnchor())
                    cycles.check(call.src.data, size_t(samples[turn]->count) * call.src.type.bytes());
            }
        }
        convertArray(atOutputs(call, call.src), call.outputs[0], call.outputExtents(), call.channels);
    }

    //! A zero may change its sign, and NaN its bits, at each step.
    static bool haveSameValues(const ScratchArray& a, const ScratchArray& b)
    {
        const auto areSame = [&](auto zero) {
            const auto *first = reinterpret_cast<const decltype(zero)*>(a.data),
                       *second = reinterpret_cast<const decltype(zero)*>(b.data);
            return std::equal(first, first + a.count, second,
                              [](double x, double y) { return x == y || (ieee::isnan(x) && ieee::isnan(y)); });
        };
        if (a.type.isInteger())
            return std::memcmp(a.data, b.data, size_t(a.count) * a.type.bytes()) == 0;
        if (a.type == CV_16F)
            return areSame(Half());
        return a.type == CV_32F ? areSame(float()) : areSame(double());
    }

    const GreyMorphology& job;
    const bool dilatesFirst;
    const int halves;
};

//! On a copy whose bytes are 0 and 1.
void runOnBooleans(const WindowCall& given, GreyMorphology job)
{
    WindowCall call = withinReach(given, 2 * int64(job.iterations));
    const ScratchArray bytes(CV_8U, call.extents(), call.channels);
    convertArray(call.src, bytes, call.extents(), call.channels);
    setTrueBytes(bytes, 1);
    call.src = bytes;
    if (hasNeutralBorder(call))
        shrinkConstantBorders(call);
    for (double& value : call.borderValue.val)
        value = value != 0 ? 1 : 0;
    job.isBoolean = false;
    runGreyMorphology(call, job);
}

} // namespace

void writeDifference(const WindowCall& call, const Operand& upper, const Operand& lower, bool saturates)
{
    const auto subtract = XFILTER_DISPATCH(subtractSamples);
    const Operand& output = call.outputs[0];
    const SampleType own = call.src.type;
    // Halves have no arithmetic of their own.
    const SampleType type = own != output.type ? CV_64F : own == CV_16F ? CV_32F : own;
    if (type == own && own == output.type && call.isImage())
    {
        for (int y = 0; y < call.size().height; y++)
            subtract(upper.data + y * upper.steps[0], lower.data + y * lower.steps[0], type,
                     ptrdiff_t(call.size().width) * call.channels, output.data + y * output.steps[0], saturates);
        return;
    }
    const PerAxis<int> extents = call.outputExtents();
    const ScratchArray minuend(type, extents, call.channels), subtrahend(type, extents, call.channels);
    convertArray(upper, minuend, extents, call.channels);
    convertArray(lower, subtrahend, extents, call.channels);
    subtract(minuend.data, subtrahend.data, type, minuend.count, minuend.data, saturates);
    convertArray(minuend, output, extents, call.channels);
}

void runGreyMorphology(const WindowCall& call, const GreyMorphology& job)
{
    const Morphology operation = job.operation;
    if (job.isBoolean)
        return runOnBooleans(call, job);
    if (operation <= Morphology::closing)
        return Chain(job, operation == Morphology::dilation || operation == Morphology::closing,
                     operation >= Morphology::opening)
            .run(call);

    std::optional<ScratchArray> dilated, eroded;
    const auto resultOf = [&](std::optional<ScratchArray>& to, bool dilatesFirst) -> Operand {
        to.emplace(call.src.type, call.outputExtents(), call.channels);
        Chain(job, dilatesFirst, operation != Morphology::gradient).run(call.writingTo(*to));
        return *to;
    };
    const Operand upper = operation == Morphology::topHat ? atOutputs(call, call.src) : resultOf(dilated, true);
    const Operand lower = operation == Morphology::blackHat ? atOutputs(call, call.src) : resultOf(eroded, false);
    writeDifference(call, upper, lower, !job.isSciPy);
}

bool hasNeutralBorder(const WindowCall& call)
{
    return call.borderValue == Scalar::all(DBL_MAX) && call.hasBorder(BORDER_CONSTANT);
}

void shrinkConstantBorders(WindowCall& call)
{
    for (Axis& axis : call.axes)
        axis.border = axis.border == BORDER_CONSTANT ? shrinkingBorder : axis.border;
}

WindowCall withMirroredWindow(const WindowCall& call, std::vector<uchar>& footprint)
{
    WindowCall mirrored = call;
    for (Axis& axis : mirrored.axes)
        axis.anchor = axis.side - 1 - axis.anchor;
    if (call.footprint)
    {
        footprint = std::vector(call.footprint, call.footprint + size_t(call.boxCells()));
        std::reverse(footprint.begin(), footprint.end());
        mirrored.footprint = footprint.data();
    }
    return mirrored;
}

} // namespace cv::xfilter
