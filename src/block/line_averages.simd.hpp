// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Means and weighted sums. Around missing samples, the same passes also sum the weights of those that are there.

#include <cfloat>
#include <numeric>

#include "block/line_samples.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

template <typename W> class BlockAverages
{
public:
    BlockAverages(const LineBlock& work, const LineJob& filter)
        : block(work), call(block.call), job(filter), isFloat(!call.src.type.isInteger()),
          isSum(job.kind == LineJob::Kind::weightedSum), samples(block),
          divisor(job.kind == LineJob::Kind::mean ? W(call.boxCells()) : 1)
    {
        readConstant(call, sampleTypeOf<W>(), &constant);
        include(call.hasBorder(BORDER_CONSTANT) ? constant : NAN);
    }

    //! In float it returns false, and does nothing, unless all samples are there and finite.
    bool run()
    {
        const bool spreadsNan = isSum && call.missing.propagatesNan;
        const bool isComplete =
            !call.mask.data && !(isSum && call.hasBorder(shrinkingBorder)) && (spreadsNan || ieee::isfinite(constant));
        if (!isComplete && std::is_same_v<W, float>)
            return false;
        readSamples(LineBlock::Part::input, samples.data);
        if (isComplete && (!isFloat || spreadsNan || (isSum ? holdsNoNan() : findModerateRange())))
            averageAll();
        else if constexpr (std::is_same_v<W, double>)
            averageAroundMissing();
        else
            return false;
        return true;
    }

private:
    //! No sum of so many samples as a window may have overflows, once they are scaled by this.
    static constexpr double headroom = 0.5 / maxWindowCells;

    void readSamples(LineBlock::Part part, W* to) const { block.read(call.src, part, sampleTypeOf<W>(), to); }

    void include(W sample)
    {
        low = sample < low ? sample : low;
        high = sample > high ? sample : high;
    }

    bool holdsNoNan() const
    {
        int nans = 0;
        for (ptrdiff_t i = 0; i < samples.count; i++)
            nans |= int(ieee::isnan(samples.data[i]));
        return nans == 0;
    }

    //! Returns false, and leaves the range as it was, at a sample that is not finite or whose sums may overflow.
    bool findModerateRange()
    {
        constexpr int lanes = Vec<W>::lanes;
        W* const all = samples.data;
        std::fill_n(all + samples.count, lanes, all[0]);
        Vec<W> lows[2] = {broadcast(low), broadcast(low)}, highs[2] = {broadcast(high), broadcast(high)};
        FiniteCheck<W> checks[2];
        for (ptrdiff_t first = 0; first < samples.count; first += 2 * lanes)
            for (int i = 0; i < 2; i++)
            {
                const Vec<W> some = load(all + std::min(first + i * lanes, samples.count));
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

    double weightOf(const Axis& axis) const
    {
        return isSum && axis.isSpanned()
                   ? std::accumulate(job.kernels[axis.number].begin(), job.kernels[axis.number].end(), 0.)
                   : 1;
    }

    void sum(BlockSamples<W>& values, W outside) const
    {
        values.forEachPass([&](const BlockAxis& axis, ptrdiff_t inner, const auto& pass) {
            outside = axis.border == shrinkingBorder ? 0 : outside;
            if (job.kind != LineJob::Kind::mean)
                pass(LineCorrelation<W>(job.kernels[axis.number], inner),
                     std::exchange(outside, W(outside * weightOf(axis))));
            else if constexpr (std::is_same_v<W, double>)
                pass(BoxReduction<Reduction::sum, W>(), std::exchange(outside, outside * axis.side));
        });
    }

    //! The range takes back only rounding, and so keeps a constant. NaN stays.
    static W bounded(W result, W least, W most) { return result < least ? least : result > most ? most : result; }

    //! Of the cells along one axis that a shrinking border leaves to the window at that position.
    W weightAt(const Axis& axis, int position) const
    {
        const Range all(0, axis.side),
            cells = axis.border == shrinkingBorder ? all & (Range(0, axis.extent) + (axis.anchor - position)) : all;
        if (job.kind == LineJob::Kind::mean)
            return W(cells.size());
        if (cells == all)
            return 1;
        const double* const kernel = job.kernels[axis.number].data();
        return W(std::accumulate(kernel + cells.start, kernel + cells.end, 0.));
    }

    //! Where only borders take samples, an output's weight is the product of those along the axes.
    const W* listWindowWeights(W* weights) const
    {
        weights[0] = 1;
        ptrdiff_t inner = 1;
        for (size_t i = call.axes.size(); i-- > 0; inner *= call.axes[i].outputs.size())
            for (ptrdiff_t place = call.axes[i].outputs.size() - 1; place >= 0; place--)
            {
                const W weight = weightAt(call.axes[i], call.axes[i].outputs.start + int(place));
                std::transform(weights, weights + inner, weights + place * inner,
                               [=](W rest) { return rest * weight; });
            }
        std::fill_n(weights + inner, Vec<W>::lanes, W(1));
        return weights;
    }

    void averageAll()
    {
        sum(samples, constant);
        W* const totals = samples.data;
        const W least = isFloat ? low : -HUGE_VALF, most = isFloat ? high : HUGE_VALF;
        if (job.offset != 0)
            computeEach(totals, samples.count, [=, offset = W(job.offset)](ptrdiff_t i) { return totals[i] + offset; });
        const Bounds<W> range{broadcast(least), broadcast(most)};
        if (call.hasBorder(shrinkingBorder))
        {
            const W* const weights = listWindowWeights(samples.spare);
            for (ptrdiff_t i = 0, end = samples.count; i < end; i += Vec<W>::lanes)
                store(totals + i, range(load(totals + i) / load(weights + i)));
            return block.write(sampleTypeOf<W>(), totals);
        }
        if (isSum || (divisor == 1 && !isFloat))
            return block.write(sampleTypeOf<W>(), totals);
        // A true division gives exact sums their exact means. Narrow floats round a product's error away.
        const bool multiplies = divisor == 1 || call.outputs[0].type == CV_32F;
        const Vec<W> by = broadcast(multiplies ? 1 / divisor : divisor);
        for (ptrdiff_t i = 0, end = samples.count; i < end; i += Vec<W>::lanes)
            store(totals + i, range(multiplies ? load(totals + i) * by : load(totals + i) / by));
        block.write(sampleTypeOf<W>(), totals);
    }

    void averageAroundMissing()
    {
        const auto isPresent = [skipsNan = !call.missing.propagatesNan](W sample, bool isThere) {
            return isThere && !(skipsNan && ieee::isnan(sample));
        };
        const Buffer<uchar> mask(samples.count);
        block.readMask(LineBlock::Part::input, mask);
        BlockSamples<W> weights(block);
        const auto isHuge = [](W sample) { return ieee::isfinite(sample) && std::abs(sample) > DBL_MAX * headroom; };
        const bool isOutsidePresent = isPresent(constant, call.hasBorder(BORDER_CONSTANT));
        bool hasHuge = isHuge(constant);
        for (ptrdiff_t i = 0; i < samples.count; i++)
        {
            const bool counts = isPresent(samples.data[i], mask[i] != 0);
            weights.data[i] = counts;
            include(counts ? samples.data[i] : NAN);
            samples.data[i] = counts ? samples.data[i] : 0;
            hasHuge |= isHuge(samples.data[i]);
        }
        const W scale = hasHuge ? headroom : 1;
        for (ptrdiff_t i = 0; hasHuge && i < samples.count; i++)
            samples.data[i] *= scale;
        sum(samples, isOutsidePresent ? constant * scale : 0);
        sum(weights, isOutsidePresent);

        W total = 1;
        for (const Axis& axis : block.axes)
            total *= weightOf(axis);
        const W* centres = samples.spare;
        readSamples(LineBlock::Part::output, samples.spare);
        for (ptrdiff_t i = 0; i < samples.count; i++)
        {
            const W mean = samples.data[i] / (weights.data[i] * scale),
                    result = isSum ? mean * total + job.offset : bounded(mean, low, high);
            const W ofEmpty = call.outputs[0].type.isInteger() ? centres[i] : NAN;
            samples.data[i] = weights.data[i] != 0 ? result : ofEmpty;
        }
        block.write(CV_64F, samples.data);
    }

    const LineBlock& block;
    const WindowCall& call;
    const LineJob& job;
    const bool isFloat, isSum;
    BlockSamples<W> samples;
    const W divisor;
    W constant = 0;
    W low = std::numeric_limits<W>::infinity(), high = -low; //!< of the samples that count
};

} // namespace

void averageBlock(const LineBlock& block, const LineJob& job)
{
    if (!averagesInFloat(block.call, job) || !BlockAverages<float>(block, job).run())
        BlockAverages<double>(block, job).run();
}

} // namespace cv::xfilter::XFILTER_ISA
