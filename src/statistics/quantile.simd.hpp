// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Asks the rank engines for the samples on both sides of each quantile.

#include "rank/choice.hpp"
#include "rank/common/task.hpp"
#include "rank/network/wire.hpp"
#include "statistics/centred_integers.hpp"
#include "statistics/statistics.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

//! A place among sorted samples.
struct Position
{
    Position(double level, int count, Interpolation interpolation)
    {
        const double exact = level * std::max(count - 1, 0), whole = double(int(exact));
        const double place = interpolation == Interpolation::linear     ? exact
                             : interpolation == Interpolation::lower    ? whole
                             : interpolation == Interpolation::higher   ? whole + double(exact > whole)
                             : interpolation == Interpolation::midpoint ? whole + 0.5 * double(exact > whole)
                                                                        : std::nearbyint(exact);
        lower = int(place);
        fraction = place - lower;
        upper = lower + int(fraction > 0);
    }

    int lower, upper;
    double fraction;
};

//! As NumPy does, from the nearer end; but equal infinities stay, and a difference does not overflow.
XFILTER_INLINE double interpolate(double low, double high, double fraction)
{
    const double step = high - low, near = fraction < 0.5 ? low + step * fraction : high - step * (1 - fraction);
    return low == high ? low : ieee::isfinite(step) ? near : low * (1 - fraction) + high * fraction;
}

template <typename T> class BlockQuantiles
{
    //! So many share their sorts. Each needs up to two arrays.
    static constexpr size_t levelsAtOnce = 4;

public:
    BlockQuantiles(const WindowCall& call, const Quantiles& wanted)
        : block(call), quantiles(wanted), input(block, highestOf<T>), image(block.asImage()),
          distance(block.size + Padded<T>::margin), ranks(input.present ? block.size : image.outputs.width),
          results(block)
    {
        if constexpr (std::is_same_v<T, double>)
            if (call.outputs[0].type.isInteger() && CentredIntegers::areNeeded(block, input))
                integers.emplace(block, input);
    }

    Missing run()
    {
        for (size_t first = 0; first < quantiles.levels.size(); first += input.present ? 1 : levelsAtOnce)
            input.present ? takeAroundMissing(first)
                          : takeOfFullWindows(first, std::min(first + levelsAtOnce, quantiles.levels.size()));
        return input.report();
    }

private:
    Position positionOf(size_t index, int count) const
    {
        return {quantiles.levels[index], count, quantiles.interpolation};
    }

    void select(T* dst, int rank, FurtherRanks further) const
    {
        const bool ranksVary = input.present != nullptr;
        const RankEngine engine = chooseRankEngine(
            {sampleTypeOf<T>().depth, 1, image.outputs, image.window, ranksVary ? -1 : rank, false}, quantiles.wish);
        runRankEngine<T>(engine, {image.view<const T>(input), image.view(dst), image.outputs, image.window,
                                  ranksVary ? image.view<const int>(ranks) : View<const int>{ranks, 0}, rank, ranksVary,
                                  further});
    }

    void takeOfFullWindows(size_t first, size_t end)
    {
        std::vector<int> wanted;
        for (size_t i = first; i < end; i++)
            wanted.insert(wanted.end(), {positionOf(i, block.cells).lower, positionOf(i, block.cells).upper});
        std::sort(wanted.begin(), wanted.end());
        wanted.erase(std::unique(wanted.begin(), wanted.end()), wanted.end());
        const Padded<T> found(distance * ptrdiff_t(wanted.size()));
        std::fill_n(ranks.data(), image.outputs.width, wanted[0]);
        select(found, wanted[0], {wanted.data() + 1, int(wanted.size()) - 1, distance});
        for (size_t i = first; i < end; i++)
        {
            const Position position = positionOf(i, block.cells);
            const T* lows =
                found + distance * (std::find(wanted.begin(), wanted.end(), position.lower) - wanted.begin());
            if (integers)
                writeIntegers(lows, position.upper == position.lower ? lows : lows + distance, i);
            else if (position.upper == position.lower)
                block.write(lows, i);
            else
                writeInterpolated(lows, i, [fraction = position.fraction](ptrdiff_t) { return fraction; });
        }
    }

    void takeAroundMissing(size_t index)
    {
        const int* counts = input.counts();
        const Padded<T> found(2 * distance);
        const Position full = positionOf(index, block.cells);
        for (const bool isUpper : {false, true})
        {
            computeEach(ranks.data(), block.span, [&](ptrdiff_t i) {
                const Position position = positionOf(index, counts[i]);
                return isUpper ? position.upper : position.lower;
            });
            select(found + (isUpper ? distance : 0), isUpper ? full.upper : full.lower, {});
        }
        if (integers)
            return writeIntegers(found, found + distance, index);
        writeInterpolated(found, index, [&](ptrdiff_t i) { return positionOf(index, counts[i]).fraction; });
    }

    //! The higher samples lie `distance` after the lower.
    template <typename FractionAt> void writeInterpolated(const T* lows, size_t output, FractionAt fractionAt) const
    {
        block.forEachLine([&](ptrdiff_t first, ptrdiff_t length) {
            computeEach(results + first, length, [=, low = lows + first, high = lows + first + distance](ptrdiff_t i) {
                return interpolate(low[i], high[i], fractionAt(first + i));
            });
        });
        block.write(results.data(), output);
    }

    //! The samples are distances from the origin of `integers`.
    void writeIntegers(const T* lows, const T* highs, size_t output)
    {
        const int* counts = input.counts();
        const Padded<uint64> samples(block);
        block.forEachResult([&](ptrdiff_t i) {
            const int count = counts ? counts[i] : block.cells;
            const Position position = positionOf(output, count);
            uint64 origin = integers->origin;
            double low = lows[i], high = highs[i];
            if (count > 0 && CentredIntegers::isFar(std::max(-low, high)))
            {
                const std::vector<uint64>& keys = integers->sortedWindow(i);
                origin = CentredIntegers::evenBelow(keys[position.lower]);
                low = CentredIntegers::distance(keys[position.lower], origin);
                high = CentredIntegers::distance(keys[position.upper], origin);
            }
            samples[i] = integers->sampleAt(origin, interpolate(low, high, position.fraction));
        });
        block.write(block.call.src.type, samples, output);
    }

    const PaddedBlock block;
    const Quantiles& quantiles;
    BlockInput<T> input;
    const PaddedBlock::Image image;
    const ptrdiff_t distance;
    const Padded<int> ranks;
    const Padded<double> results;
    std::optional<CentredIntegers> integers; //!< for an output of integers
};

template <typename T> WindowOp quantileOpIn(const WindowCall& call, const Quantiles& quantiles)
{
    BlockPlan plan;
    plan.sampleBytes = sizeof(T);
    plan.nanosecondsPerSample = std::min(0.1 * sizeof(T) * call.cells(), 40.);
    plan.separatesChannels = true;
    return {[quantiles](const WindowCall& block) { return BlockQuantiles<T>(block, quantiles).run(); }, plan};
}

} // namespace

WindowOp quantileOp(const WindowCall& call, const Quantiles& quantiles)
{
    const SampleType type = call.src.type;
    return (type == CV_8U      ? quantileOpIn<uchar>
            : type == CV_16U   ? quantileOpIn<ushort>
            : type.fitsFloat() ? quantileOpIn<float>
                               : quantileOpIn<double>)(call, quantiles);
}

} // namespace cv::xfilter::XFILTER_ISA
