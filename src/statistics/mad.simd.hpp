// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The median absolute deviation, and the Hampel filter.

#include "core/key_codec.hpp"
#include "statistics/deviations.hpp"
#include "statistics/statistics.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

//! Calls use(deviations) in the narrowest type that holds them; a result in double needs doubles.
template <typename Use> Missing withDeviations(const WindowCall& call, bool needsDouble, Use use)
{
    const SampleType type = call.src.type;
    if (const PaddedBlock block(call);
        (type == CV_8U || type == CV_16U) && block.cells % 2 == 1 && !block.needsPresence() &&
        costOfSortingWindows(block, 2) <
            (type == CV_8U && suitsSlidingHistogram(block) ? 35 : costOfSliding(block, 60)))
        return use(BlockDeviations<ushort>(call));
    return type.fitsFloat() && (type.isInteger() || !needsDouble) ? use(BlockDeviations<float>(call))
                                                                  : use(BlockDeviations<double>(call));
}

template <typename T> Missing writeMads(const BlockDeviations<T>& found, double factor)
{
    const PaddedBlock& block = found.block;
    if (factor == 1)
        block.write(found.mads.data());
    else
    {
        const Padded<double> scaled(block);
        block.forEachLine([&](ptrdiff_t first, ptrdiff_t length) {
            computeEach(scaled + first, length,
                        [=, mads = found.mads + first](ptrdiff_t i) { return mads[i] * factor; });
        });
        block.write(scaled.data());
    }
    return found.input.present ? afterNanInEmptyWindows(block.call) : Missing::settled;
}

template <typename T> class SpikeRemover
{
    enum Verdict : uchar
    {
        stays,
        isMissing,
        isNearLimit = 2,
        isSpike = UCHAR_MAX
    };

public:
    SpikeRemover(BlockDeviations<T>& deviations, double limitInMads, double leastLimit)
        : found(deviations), block(found.block), limit(limitInMads), least(leastLimit), verdicts(block), medians(block)
    {}

    Missing run()
    {
        std::fill_n(verdicts.data(), block.size, stays);
        block.forEachLine([&](ptrdiff_t first, ptrdiff_t length) { judge(first, length); });
        const uchar* const end = verdicts + block.span;
        for (uchar* at = verdicts; (at = static_cast<uchar*>(std::memchr(at, isNearLimit, end - at))) != nullptr;)
            *at = isSpikeInDouble(at - verdicts) ? isSpike : stays;
        if (found.input.present)
            applyRules();
        visitKeyType(block.call.src.type, [&](auto bits) { replace<decltype(bits)>(); });
        if (block.call.outputs.size() > 1)
        {
            computeEach(verdicts.data(), block.span,
                        [flags = verdicts.data()](ptrdiff_t i) { return flags[i] == isSpike ? isSpike : stays; });
            block.write(verdicts.data(), 1);
        }
        return Missing::settled;
    }

private:
    void judge(ptrdiff_t first, ptrdiff_t length) const
    {
        const T *lowers = found.lowers + first, *uppers = found.uppers + first, *mads = found.mads + first,
                *samples = found.input + block.anchor + first;
        computeEach(medians + first, length, [=](ptrdiff_t i) {
            const double lower = lowers[i], upper = uppers[i];
            return ieee::isfinite(lower + upper) ? (lower + upper) / 2 : lower / 2 + upper / 2;
        });
        // A MAD in float is rounded, so what lies near the limit is looked at again.
        const double doubt = std::is_same_v<T, float> && !block.call.src.type.isInteger() ? 1e-6 : 0;
        const double atLeast = limit * (1 - doubt), atMost = limit * (1 + doubt);
        const Buffer<int> wide(length); // GCC vectorises no loop from double to byte
        computeEach(wide.data(), length, [=, middles = medians + first, spared = least](ptrdiff_t i) {
            const double away = std::abs(samples[i] - middles[i]), distance = away > spared ? away : 0, mad = mads[i];
            return int(distance > atMost * mad ? double(isSpike) : distance > atLeast * mad ? double(isNearLimit) : 0.);
        });
        std::copy_n(wide.data(), length, verdicts + first);
    }

    bool isSpikeInDouble(ptrdiff_t index)
    {
        if (offsets.empty())
            offsets = block.cellOffsets();
        std::vector<double> window;
        for (const ptrdiff_t offset : offsets)
            if (!found.input.present || found.input.present[index + offset])
                window.push_back(found.input[index + offset]);
        std::sort(window.begin(), window.end());
        int start = 0;
        const Deviation exact(int(window.size()), start, [&](int rank, int) { return window[rank]; });
        return std::abs(exact.distanceOf(found.input[index + block.anchor])) > limit * exact.mad;
    }

    //! As for removeOutliers: a window that counts as empty has no median, so it fills no hole and finds no spike.
    void applyRules()
    {
        const MissingRules rules = block.call.missing;
        const int* counts = found.input.counts();
        std::optional<BlockInput<T>> withNan;
        const int* countsWithNan = rules.propagatesNan ? withNan.emplace(block, 0, false).counts() : counts;
        for (ptrdiff_t i = 0; i < block.span; i++)
        {
            const bool isEmpty = counts[i] < std::max(rules.minCount, countsWithNan ? countsWithNan[i] : block.cells);
            medians[i] = isEmpty ? NAN : medians[i];
            if (!found.input.present[i + block.anchor])
                verdicts[i] = rules.keepsMissing || (isEmpty && block.call.src.type.isInteger()) ? stays : isMissing;
            else if (isEmpty)
                verdicts[i] = stays;
        }
    }

    template <typename Bits> void replace() const
    {
        const SampleType type = block.call.src.type;
        const Padded<Bits> samples(block), replacements(block);
        block.read(type, samples);
        if (found.integers)
            block.forEachResult(
                [&](ptrdiff_t i) { replacements[i] = Bits(found.integers->sampleAt(found.origins[i], medians[i])); });
        else
            convertArray(block.operand(CV_64F, medians), block.operand(type, replacements), block.call.outputExtents());
        computeEach(replacements.data(), block.span,
                    [own = samples + block.anchor, others = replacements.data(), flags = verdicts.data()](ptrdiff_t i) {
                        const Bits sample = own[i], median = others[i];
                        return flags[i] == stays ? sample : median;
                    });
        block.write(type, replacements);
    }

    BlockDeviations<T>& found;
    const PaddedBlock& block;
    const double limit, least;
    const Padded<uchar> verdicts;
    const Padded<double> medians;
    std::vector<ptrdiff_t> offsets;
};

BlockPlan planForDeviations(const WindowCall& call)
{
    BlockPlan plan;
    // Short sorts keep the searches short.
    plan.sampleBytes = call.cells() > 100 ? 8 : 4;
    plan.nanosecondsPerSample = std::min(0.4 * call.cells(), 100.);
    plan.separatesChannels = true;
    return plan;
}

} // namespace

WindowOp madOp(const WindowCall& call, double factor)
{
    const auto kernel = [factor](const WindowCall& block) {
        return withDeviations(block, block.outputs[0].type != CV_32F,
                              [=](const auto& found) { return writeMads(found, factor); });
    };
    return {kernel, planForDeviations(call), {}, true};
}

WindowOp hampelOp(const WindowCall& call, double limitInMads, double leastLimit)
{
    const double limit = call.cells() < call.missing.minCount ? double(NAN) : limitInMads; // nothing exceeds NaN
    const auto kernel = [=](const WindowCall& block) {
        return withDeviations(block, false, [=](auto&& found) { return SpikeRemover(found, limit, leastLimit).run(); });
    };
    WindowOp op{kernel, planForDeviations(call)};
    op.hasOwnRules = true;
    return op;
}

} // namespace cv::xfilter::XFILTER_ISA
