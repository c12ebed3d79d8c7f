// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Takes running sums where they can be trusted, and merges moments elsewhere.

#include <numeric>

#include "statistics/centred_integers.hpp"
#include "statistics/running_squares.hpp"
#include "statistics/statistics.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

template <typename W> class BlockVariance
{
    //! Between these magnitudes, no square of a distance overflows or loses bits.
    static constexpr double tiny = 1e-130, huge = 1e130, rescale = 0x1p600;

public:
    BlockVariance(const WindowCall& call, Spread rule)
        : block(call), input(block, std::numeric_limits<W>::quiet_NaN()), results(block), spread(rule)
    {}

    Missing run()
    {
        std::optional<CentredIntegers> integers;
        if constexpr (std::is_same_v<W, double>)
            if (CentredIntegers::areNeeded(block, input))
                integers.emplace(block, input);
        findRange();
        if (integers && CentredIntegers::isFar(std::max(-low, high)))
        {
            takeMoments();
            retakeFarWindows(*integers);
        }
        else if (block.call.footprint || hasTiny || !(std::max(-low, high) < huge) || !takeRunningSums())
            takeMoments();
        if (!isWritten)
            block.write(results.data());
        return input.present ? afterNanInEmptyWindows(block.call) : Missing::settled;
    }

private:
    void findRange()
    {
        constexpr int lanes = Vec<W>::lanes;
        const W* samples = input;
        std::fill_n(input + block.size, 2 * lanes, samples[0]);
        const Vec<W> infinity = broadcast(std::numeric_limits<W>::infinity()), zero = broadcast(W(0));
        Vec<W> lows[2] = {infinity, infinity}, highs[2] = {zero - infinity, zero - infinity}, small = zero;
        for (ptrdiff_t first = 0; first < block.size; first += 2 * lanes)
            for (int i = 0; i < 2; i++)
            {
                const Vec<W> some = load(samples + first + i * lanes);
                lows[i] = minSkippingNan(some, lows[i]), highs[i] = maxSkippingNan(some, highs[i]);
                if constexpr (std::is_same_v<W, double>)
                    small = max(small, abs(some) & (broadcast(tiny) > abs(some)));
            }
        W ends[2 * lanes];
        store(ends, min(lows[0], lows[1]));
        store(ends + lanes, max(highs[0], highs[1]));
        low = *std::min_element(ends, ends + lanes), high = *std::max_element(ends + lanes, ends + 2 * lanes);
        hasTiny = v_check_any((small > zero).native);
    }

    //! Returns false if too many windows are doubtful.
    bool takeRunningSums()
    {
        const bool isInteger = block.call.src.type.isInteger();
        const double middle = low <= high ? (low + high) / 2 : 0, centre = isInteger ? std::floor(middle) : middle;
        const double reach = low <= high ? high - centre : 0;
        // A sum errs by at most a few roundings for each step on its way, and a variance may err by 1e-6.
        const double steps = std::accumulate(block.extents.begin(), block.extents.end(), 8.);
        const bool isExact = reach == 0 || (isInteger && reach * block.cells < 0x1p26 && std::abs(centre) < 0x1p52);
        const double leastTrusted = isExact ? 0 : steps * 0x1p-30 * reach * reach;
        const auto doubtfulOf = [&](auto&& sums) {
            sums.run(input);
            isWritten = sums.hasWritten();
            return std::move(sums.doubtful);
        };
        const std::vector<ptrdiff_t> doubtful =
            input.present ? doubtfulOf(RunningSquares<W, true>(block, centre, reach, leastTrusted, spread, results))
                          : doubtfulOf(RunningSquares<W, false>(block, centre, reach, leastTrusted, spread, results));
        constexpr double mergesForEachSample = 16;
        if (double(doubtful.size()) * block.cells * Vec<double>::lanes > mergesForEachSample * double(block.size))
            return isWritten = false;
        const std::vector<ptrdiff_t> offsets = doubtful.empty() ? std::vector<ptrdiff_t>() : block.cellOffsets();
        for (const ptrdiff_t index : doubtful)
        {
            Moments set = Moments::of(broadcast(double(NAN)));
            for (const ptrdiff_t offset : offsets)
                set.merge(Moments::of(loadAs<double>(input + index + offset)));
            const int left = block.call.axes.back().outputs.size() - int(index % block.extents.back());
            storeAs(isWritten ? reinterpret_cast<W*>(block.rowAt(index).to) : results + index, spread(set),
                    Part{std::min(left, Vec<double>::lanes)});
        }
        return true;
    }

    //! Those with no sample near the origin. In any other, a sample that was rounded lies so far from the near one that
    //! this does not show.
    void retakeFarWindows(CentredIntegers& integers) const
    {
        const std::vector<ptrdiff_t> cells = block.cellOffsets();
        block.forEachResult([&](ptrdiff_t index) {
            const auto isNear = [&](ptrdiff_t cell) { return std::abs(input[index + cell]) < 0x1p52; };
            if (std::any_of(cells.begin(), cells.end(), isNear))
                return;
            const std::vector<uint64>& keys = integers.sortedWindow(index);
            Moments set = Moments::of(broadcast(double(NAN)));
            for (const uint64 key : keys)
                set.merge(Moments::of(broadcast(CentredIntegers::distance(key, keys[0]))));
            storeAs(results + index, spread(set), Part{1});
        });
    }

    void takeMoments() const
    {
        // Windows of extreme doubles are done again at another scale.
        for (const double scale : {1., 1 / rescale, rescale})
        {
            if (scale != 1 && (scale > 1 ? !hasTiny : std::is_same_v<W, float> || std::max(-low, high) < huge))
                continue;
            const Vec<double> back = broadcast(1 / scale), least = broadcast(spread.takesRoot ? tiny : tiny * tiny);
            mergeMoments<W>(block, input, scale,
                            [&, to = results.data()](ptrdiff_t i, const Moments& set) XFILTER_INLINE_LAMBDA {
                                Vec<double> result = spread(set);
                                if (scale != 1)
                                {
                                    const Vec<double> before = loadAs<double>(to + i), zero = broadcast(0.);
                                    result = select(scale > 1 ? (least > before) & (result - result == zero)
                                                              : (before - before == zero) ^ (zero == zero),
                                                    spread.takesRoot ? result * back : result * back * back, before);
                                }
                                storeAs(to + i, result);
                            });
        }
    }

    const PaddedBlock block;
    const BlockInput<W> input;
    const Padded<W> results;
    const Spread spread;
    double low = 0, high = 0;
    bool hasTiny = false, isWritten = false;
};

} // namespace

WindowOp varianceOp(const WindowCall& call, int ddof, bool takesRoot)
{
    BlockPlan plan;
    plan.sampleBytes = call.src.type.fitsFloat() ? 4 : 8;
    plan.nanosecondsPerSample = 2;
    plan.separatesChannels = true;
    const auto kernel = [spread = Spread{ddof, takesRoot}](const WindowCall& block) {
        return block.src.type.fitsFloat() && block.outputs[0].type == CV_32F
                   ? BlockVariance<float>(block, spread).run()
                   : BlockVariance<double>(block, spread).run();
    };
    return {kernel, plan, {}, true};
}

} // namespace cv::xfilter::XFILTER_ISA
