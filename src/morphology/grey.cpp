// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Chains erosions and dilations. A block asks the step before it for just the input that it needs.

#include <cfloat>

#include "morphology/iterations.hpp"
#include "rank/rank.hpp"
#include "window/interruption.hpp"

namespace cv::xfilter {
namespace {

//! A longer chain would hold more memory than two whole arrays.
constexpr int maxStagedSteps = 4;

class Chain
{
public:
    //! `iterations` steps of one kind and then, if it `returns`, as many mirrored ones of the other.
    Chain(const GreyMorphology& work, bool hasNeutral, bool startsWithDilation, bool returns)
        : job(work), isNeutral(hasNeutral), dilatesFirst(startsWithDilation), halves(returns ? 2 : 1),
          length(job.iterations * halves)
    {}

    void run(const WindowCall& call) const
    {
        if (length == 0)
            convertArray(atOutputs(call, call.src), call.outputs[0], call.outputExtents(), call.channels);
        else if (length > 0 && length <= maxStagedSteps)
            runStaged(call, length - 1);
        else
            runOnWholeArrays(withinReach(call, length));
    }

private:
    //! Where the count is open, all steps of a half have one number.
    int stepsInHalf() const { return std::max(job.iterations, 1); }
    bool isMirrored(int step) const { return step >= stepsInHalf(); }

    void runStep(const WindowCall& given, int step) const
    {
        std::vector<uchar> footprint;
        WindowCall call = isMirrored(step) ? withMirroredWindow(given, footprint) : given;
        const bool dilates = dilatesFirst != isMirrored(step);
        if (isNeutral)
            call.borderValue = Scalar::all((call.src.type == CV_32F ? FLT_MAX : DBL_MAX) * (dilates ? -1 : 1));
        if (job.heights.empty())
        {
            WindowOp extremes = rankOp({dilates ? maximumRule : minimumRule});
            extremes.workingType = call.src.type;
            return runWindowOp(call, extremes);
        }
        const std::vector<double> heights =
            isMirrored(step) ? std::vector(job.heights.rbegin(), job.heights.rend()) : job.heights;
        runWindowOp(call, XFILTER_DISPATCH(nonFlatStepOp)(call, dilates, heights, job.isSciPy));
    }

    //! In floats, NaN shows where a step has found no sample. Integers need a mask: the dilation of the one before.
    static bool needsMasks(const WindowCall& call) { return call.mask.data && call.src.type.isInteger(); }

    static WindowCall callOnMask(const WindowCall& call, const Operand& to)
    {
        WindowCall flags = call.writingTo(to);
        flags.src = std::exchange(flags.mask, {});
        flags.borderValue = Scalar::all(1);
        flags.channels = 1;
        return flags;
    }

    void dilateMask(const WindowCall& flags, int step) const
    {
        std::vector<uchar> footprint;
        runWindowOp(isMirrored(step) ? withMirroredWindow(flags, footprint) : flags, rankOp({maximumRule}));
    }

    //! With `isMask`, the call's source is a mask.
    void runStaged(const WindowCall& call, int step, bool isMask = false) const
    {
        if (step == 0)
            return isMask ? dilateMask(call, 0) : runStep(call, 0);
        const auto before = [&](bool wantsMask) -> StagedInput::Producer {
            return [&, wantsMask](const PerAxis<Range>& region, const Operand& to) {
                WindowCall earlier = wantsMask ? callOnMask(call, to) : call.writingTo(to);
                for (size_t i = 0; i < region.size(); i++)
                    earlier.axes[i].outputs = region[i];
                runStaged(earlier, step - 1, isMask || wantsMask);
            };
        };
        std::vector<uchar> footprint;
        WindowCall own = isMirrored(step) ? withMirroredWindow(call, footprint) : call;
        own.mask = {};
        const StagedInput staged(own, call.src.type, before(false), needsMasks(call) ? before(true) : nullptr);
        const WindowCall next = isMirrored(step) ? withMirroredWindow(staged.call, footprint) : staged.call;
        isMask ? dilateMask(next, step) : runStep(next, step);
    }

    void runOnWholeArrays(const WindowCall& given) const
    {
        const PerAxis<int> extents = given.extents(), maskExtents = needsMasks(given) ? extents : PerAxis<int>{1};
        const ScratchArray samples[] = {{given.src.type, extents, given.channels},
                                        {given.src.type, extents, given.channels}},
                           masks[] = {{CV_8U, maskExtents}, {CV_8U, maskExtents}};
        const size_t bytes = size_t(samples[0].count) * given.src.type.bytes();
        WindowCall call = onWholeSource(given);
        int64 done = 0;
        const auto takeStep = [&](int step) {
            stopIfInterrupted();
            runStep(call.writingTo(samples[done % 2]), step);
            if (needsMasks(given))
                dilateMask(callOnMask(call, masks[done % 2]), step);
            call.src = samples[done % 2];
            call.mask = needsMasks(given) ? Operand(masks[done % 2]) : Operand();
            done++;
        };
        const auto standsStill = [&] {
            return done > 1 && haveSameValues(samples[0], samples[1]) &&
                   (!needsMasks(given) || haveSameValues(masks[0], masks[1]));
        };
        for (int half = 0; half < halves; half++)
        {
            CycleWatch cycles;
            for (int64 count = 0; job.iterations < 0 || count < job.iterations; count++)
            {
                takeStep(half * stepsInHalf());
                if (standsStill())
                    break;
                if (job.iterations < 0 && !call.holdsAnchor())
                    cycles.check(call.src.data, bytes);
            }
        }
        convertArray(atOutputs(given, call.src), given.outputs[0], given.outputExtents(), given.channels);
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
    const bool isNeutral, dilatesFirst;
    const int halves, length;
};

void runMorphology(const WindowCall& call, const GreyMorphology& job)
{
    const Morphology operation = job.operation;
    const bool isNeutral = hasNeutralBorder(call);
    if (operation <= Morphology::closing)
        return Chain(job, isNeutral, operation == Morphology::dilation || operation == Morphology::closing,
                     operation >= Morphology::opening)
            .run(call);
    const PerAxis<int> extents = call.outputExtents();
    // Halves have no arithmetic of their own.
    const SampleType own = call.src.type, type = own != call.outputs[0].type ? CV_64F : own == CV_16F ? CV_32F : own;
    const ScratchArray upper(type, extents, call.channels), lower(type, extents, call.channels);
    const auto fill = [&](const ScratchArray& to, bool isSource, bool dilatesFirst) {
        std::optional<ScratchArray> narrow;
        Operand from = atOutputs(call, call.src);
        if (!isSource)
        {
            from = own == type ? to : narrow.emplace(own, extents, call.channels);
            Chain(job, isNeutral, dilatesFirst, operation != Morphology::gradient).run(call.writingTo(from));
        }
        if (from.data != to.data)
            convertArray(from, to, extents, call.channels);
    };
    fill(upper, operation == Morphology::topHat, true);
    fill(lower, operation == Morphology::blackHat, false);
    XFILTER_DISPATCH(subtractSamples)(upper.data, lower.data, type, upper.count, upper.data, !job.isSciPy);
    convertArray(upper, call.outputs[0], extents, call.channels);
}

//! As runMorphology, on a copy whose bytes are 0 and 1.
void runOnBooleans(const WindowCall& given, const GreyMorphology& job)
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
    runMorphology(call, job);
}

} // namespace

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

WindowOp greyMorphologyOp(const WindowCall& given, const GreyMorphology& job)
{
    const bool returns = job.operation >= Morphology::opening && job.operation != Morphology::gradient;
    const int steps = job.iterations * (returns ? 2 : 1);
    BlockPlan plan;
    // The steps do their own tiling, and each repays a large block.
    plan.sampleBytes = given.src.type.bytes() / 4.;
    plan.nanosecondsPerSample = 0.2 * given.src.type.bytes() * steps + 0.05 * double(job.heights.size());
    plan.isPadded = false;
    const auto kernel = [=](const WindowCall& call) {
        if (job.isBoolean)
            return runOnBooleans(call, job);
        if (steps < 1 || steps > maxStagedSteps || (steps == 1 && job.operation != Morphology::gradient))
            return runMorphology(call, job);
        // The cut is for the reach of all steps together.
        WindowCall reaching = call;
        for (Axis& axis : reaching.axes)
            axis.anchor *= steps, axis.side = (axis.side - 1) * steps + 1;
        forEachBlock(reaching, plan, [&](WindowCall block) {
            for (Axis& axis : block.axes)
                if (axis.isSpanned())
                    axis.side = call.axes[axis.number].side, axis.anchor = call.axes[axis.number].anchor,
                    axis.border = call.axes[axis.number].border;
            runMorphology(block, job);
        });
    };
    return {[kernel](const WindowCall& call) { return kernel(call), Missing::final; }};
}

} // namespace cv::xfilter
