// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Means and weighted means. Around missing samples, the same passes also sum the weights of those that are there.

#include <cfloat>
#include <cstring>

#include "lines/block_samples.hpp"
#include "window/sample_types.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

template <typename W> class BlockAverages
{
public:
    explicit BlockAverages(const LineBlock& work)
        : block(work), depth(block.arrays.type), isFloat(depth > CV_32S), samples(block)
    {
        for (const BlockAxis& axis : block.axes)
            divisor *= block.job.kind == LineJob::Kind::mean ? axis.side : 1;
        if (block.arrays.border == BORDER_CONSTANT)
            visitDepth(depth, [&](auto sample) {
                std::memcpy(static_cast<void*>(&sample), block.constant, sizeof sample);
                constant = widen<W>(sample);
                include(constant);
            });
    }

    //! In float it returns false, and does nothing, unless all samples are there and finite.
    bool run()
    {
        const bool isComplete =
            !block.arrays.mask && block.arrays.border != shrinkingBorder && ieee::isfinite(constant);
        if (!isComplete && std::is_same_v<W, float>)
            return false;
        readSamples(LineBlock::Part::input, samples.data);
        if (isComplete && (!isFloat || findModerateRange()))
            sum(samples, constant);
        else if constexpr (std::is_same_v<W, double>)
            averageAroundMissing();
        else
            return false;
        visitDepth(depth, [&](auto sample) { writeMeans<decltype(sample)>(); });
        return true;
    }

private:
    //! No sum of so many samples as a window may have overflows, once they are scaled by this.
    static constexpr double headroom = 0.5 / maxWindowCells;

    void readSamples(LineBlock::Part part, W* to) const
    {
        visitDepth(depth, [&](auto sample) {
            using T = decltype(sample);
            samples.template read<T>(part, to, [](T value) { return widen<W>(value); });
        });
    }

    void include(W sample)
    {
        low = sample < low ? sample : low;
        high = sample > high ? sample : high;
    }

    //! Returns false, and leaves the range as it was, at a sample that is not finite or whose sums may overflow.
    bool findModerateRange()
    {
        constexpr int lanes = Vec<W>::lanes;
        W* const all = samples.data;
        std::fill_n(all + samples.count, lanes, all[0]);
        Vec<W> lows[2] = {broadcast(low), broadcast(low)}, highs[2] = {broadcast(high), broadcast(high)};
        FiniteCheck<W> checks[2];
        for (size_t first = 0; first < samples.count; first += size_t(2) * lanes)
            for (int i = 0; i < 2; i++)
            {
                const Vec<W> some = load(all + std::min(first + size_t(i) * lanes, samples.count));
                lows[i] = min(lows[i], some), highs[i] = max(highs[i], some);
                checks[i].add(some);
            }
        W ends[2 * lanes];
        store(ends, min(lows[0], lows[1]));
        store(ends + lanes, max(highs[0], highs[1]));
        const W *least = std::min_element(ends, ends + lanes), *most = std::max_element(ends + lanes, ends + 2 * lanes);
        if (!checks[0].passed() || !checks[1].passed() ||
            std::max(-*least, *most) > std::numeric_limits<W>::max() * headroom)
            return false;
        low = *least, high = *most;
        return true;
    }

    void sum(BlockSamples<W>& values, W outside) const
    {
        values.forEachPass([&](const BlockAxis& axis, ptrdiff_t inner, const auto& pass) {
            if (block.job.kind == LineJob::Kind::weightedMean)
                pass(Correlation<W>(block.job.kernels[axis.number], inner), outside);
            else if constexpr (std::is_same_v<W, double>)
                pass(BoxReduction<W, RunningSum<W>>(), std::exchange(outside, outside * axis.side));
        });
    }

    static W bounded(W result, W least, W most) { return result < least ? least : result > most ? most : result; }

    template <typename T> void writeMeans() const
    {
        samples.template write<T>([by = divisor, share = 1 / divisor, least = low, most = high](W total) {
            // A true division gives exact sums their exact means. Narrow floats round a product's error away.
            const W mean = std::is_same_v<W, float>                  ? total
                           : std::is_integral_v<T> || sizeof(T) == 8 ? total / by
                                                                     : total * share;
            // The range takes back only rounding, and so keeps a constant. NaN stays.
            return narrow<T>(std::is_integral_v<T> ? mean : bounded(mean, least, most));
        });
    }

    void averageAroundMissing()
    {
        const auto isPresent = [skipsNan = !block.job.propagatesNan](W sample, bool isThere) {
            return isThere && !(skipsNan && ieee::isnan(sample));
        };
        const Buffer<uchar> mask(samples.count);
        block.readMask(LineBlock::Part::input, mask);
        BlockSamples<W> weights(block);
        const auto isHuge = [](W sample) { return ieee::isfinite(sample) && std::abs(sample) > DBL_MAX * headroom; };
        const bool isOutsidePresent = isPresent(constant, block.arrays.border == BORDER_CONSTANT);
        bool hasHuge = isHuge(constant);
        for (size_t i = 0; i < samples.count; i++)
        {
            const bool counts = isPresent(samples.data[i], mask[i] != 0);
            weights.data[i] = counts;
            include(counts ? samples.data[i] : NAN);
            samples.data[i] = counts ? samples.data[i] : 0;
            hasHuge |= isHuge(samples.data[i]);
        }
        const W scale = hasHuge ? headroom : 1;
        for (size_t i = 0; hasHuge && i < samples.count; i++)
            samples.data[i] *= scale;
        sum(samples, isOutsidePresent ? constant * scale : 0);
        sum(weights, isOutsidePresent);

        const W* centres = samples.spare;
        readSamples(LineBlock::Part::output, samples.spare);
        block.readMask(LineBlock::Part::output, mask);
        for (size_t i = 0; i < samples.count; i++)
        {
            const bool stays = block.job.keepsMissing && (mask[i] == 0 || ieee::isnan(centres[i]));
            const W mean = bounded(samples.data[i] / (weights.data[i] * scale), low, high);
            samples.data[i] = !stays && weights.data[i] > 0 ? mean : stays || !isFloat ? centres[i] : NAN;
        }
        divisor = 1, low = -HUGE_VAL, high = HUGE_VAL; // the results are final
    }

    const LineBlock& block;
    const int depth;
    const bool isFloat;
    BlockSamples<W> samples;
    W constant = 0, divisor = 1;
    W low = std::numeric_limits<W>::infinity(), high = -low; //!< of the samples that count
};

} // namespace

void averageBlock(const LineBlock& block)
{
    if (!averagesInFloat(block.arrays, block.job) || !BlockAverages<float>(block).run())
        BlockAverages<double>(block).run();
}

} // namespace cv::xfilter::XFILTER_ISA
