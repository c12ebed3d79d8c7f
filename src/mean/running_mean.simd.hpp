// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The mean of 32-bit samples in a rectangle or a box, by running sums in double. Column sums gain the row that enters
// and lose the one that leaves; along the row, a running total takes in their differences. A double has 29 bits more
// than a float, so for most pictures no sum is ever rounded. The engine watches the samples' magnitudes to know.

#include "mean/column_sums.hpp"
#include "mean/engines.hpp"
#include "simd/streams.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

//! The largest magnitude and the least one above 0. As integers they keep their order, with NaN above infinity.
class Magnitudes
{
public:
    XFILTER_INLINE void add(Vec<float> samples)
    {
        const Vec<unsigned> bits = asLanes<unsigned>(samples) & broadcast(0x7fffffffU);
        highs = max(highs, bits);
        lowsLess1 = min(lowsLess1, bits - broadcast(1U)); // 0 wraps round
    }

    float largest() const { return asFloat(v_reduce_max(highs.native)); }
    float least() const { return asFloat(v_reduce_min(lowsLess1.native) + 1); }

private:
    static float asFloat(unsigned bits)
    {
        float value;
        std::memcpy(&value, &bits, sizeof value);
        return value;
    }

    Vec<unsigned> highs = broadcast(0U), lowsLess1 = broadcast(~0U);
};

template <typename T> class RunningMean
{
    static constexpr int lanes = Vec<double>::lanes;

public:
    RunningMean(const Tile& target, double divisor, View<const int> sampleCounts)
        : tile(target), counts(sampleCounts), scale(1 / divisor), sums(tile)
    {}

    int run()
    {
        const View<T> output = tile.output<T>();
        constexpr decltype(&RunningMean::slide<1>) slides[] = {&RunningMean::slide<1>, &RunningMean::slide<2>,
                                                               &RunningMean::slide<3>, &RunningMean::slide<4>};
        for (int y = 0; y < tile.size.height; y++)
        {
            if (!tile.window.isOutputRow(y, tile.size.height))
                continue;
            sums.moveTo(y);
            (this->*slides[tile.channels - 1])(output[y], counts.data ? counts[y] : nullptr);
            if constexpr (std::is_same_v<T, float>)
                if (!isAccurate(y))
                    return y;
        }
        return tile.size.height;
    }

private:
    //! Rounded sums err by some 2^-45 of the largest sample. That is lost in a window with a sample this near to it.
    static constexpr double maxDominance = 1 << 12;

    bool isAccurate(int y) const
    {
        const double largest = sums.next.watcher.largest();
        // One bit goes to the differences of two sums.
        const bool isExact = largest * tile.window.cells <= double(sums.next.watcher.least()) * (1 << 28);
        // A window of few samples divides the error by less.
        return ieee::isfinite(largest) &&
               (isExact || windowsReach(y, largest / maxDominance * (counts.data ? tile.window.cells : 1)));
    }

    template <int Channels> XFILTER_NOINLINE void slide(T* dst, const int* divisors)
    {
        const int reach = (tile.window.size.width - 1) * Channels;
        const ptrdiff_t length = tile.size.width * Channels, rowLength = tile.output<T>().step / ptrdiff_t(sizeof(T));
        const double *entering = sums.columns.at(reach), *leaving = sums.columns.at(-Channels);
        const Vec<double> factor = broadcast(scale);
        PrefixSums<double, Channels> totals;
        const auto stepAt = [&](ptrdiff_t i)
                                XFILTER_INLINE_LAMBDA { return minus(load(entering + i), load(leaving + i)); };
        ptrdiff_t x = -roundUp(reach, lanes);
        for (; x < 0; x += lanes)
            totals.next(stepAt(x));
        auto change = sums.next;
        constexpr int line = decltype(change)::line, vectors = line / lanes;
        for (; !divisors && x + line <= length; x += line)
        {
            prefetchFar(dst + x + rowLength);
            Vec<double> steps[vectors];
            XFILTER_UNROLL(8)
            for (int i = 0; i < vectors; i++)
                steps[i] = stepAt(x + i * lanes);
            change.follow(x);
            totals.accumulate(steps);
            XFILTER_UNROLL(8)
            for (int i = 0; i < vectors; i++)
                storeAs(dst + x + i * lanes, steps[i] * factor);
        }
        sums.next.watcher = change.watcher;
        sums.next.hasFollowed(x);
        for (; x < length; x += lanes)
        {
            const Vec<double> sum = totals.next(stepAt(x)), count = divisors ? loadAs<double>(divisors + x) : factor;
            Vec<double> mean = divisors ? sum / count : sum * factor;
            if constexpr (std::is_same_v<T, float>) // where there is no sample, rounding may have left a sum
                mean = select(count > broadcast(0.), mean, broadcast(double(NAN)));
            if (x + lanes <= length)
                storeAs(dst + x, mean);
            else
                storeAs(dst + x, mean, Part{int(length - x)});
        }
    }

    //! Whether each window of an output row shows, by its mean or its own pixel, that it holds such a magnitude.
    XFILTER_NOINLINE bool windowsReach(int y, double magnitude) const
    {
        const float *results = tile.output<float>()[y], *centres = tile.centres<float>()[y];
        const float leastCentre = float(magnitude), leastResult = float(magnitude * tile.window.cells * scale);
        int weak = 0;
        for (int i = 0, end = tile.size.width * tile.channels; i < end; i++)
            weak |= int(std::abs(results[i]) <= leastResult) & int(std::abs(centres[i]) <= leastCentre);
        return weak == 0;
    }

    const Tile& tile;
    const View<const int> counts;
    const double scale;
    ColumnSums<T, double, std::conditional_t<std::is_same_v<T, float>, Magnitudes, Unwatched>> sums;
};

} // namespace

int meanByRunningSums(const Tile& tile, double divisor, View<const int> counts)
{
    if (tile.depth == CV_32F)
        return RunningMean<float>(tile, divisor, counts).run();
    // An even number of integers may tie, which only a true division shows.
    const bool mayTie = tile.window.cells % 2 == 0;
    const Buffer<int> cells(mayTie ? tile.size.width * tile.channels + Vec<int>::lanes : 0, tile.window.cells);
    return RunningMean<int>(tile, divisor, {mayTie ? cells.data() : nullptr, 0}).run();
}

} // namespace cv::xfilter::XFILTER_ISA
