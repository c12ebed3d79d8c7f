// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The mean of 32- and 64-bit samples in a rectangle or a box, by running sums in double. Column sums gain the row that
// enters and lose the one that leaves; along the row, a running total takes in their differences.

#include "mean/accuracy.hpp"
#include "mean/column_sums.hpp"
#include "mean/engines.hpp"
#include "mean/signal_mean.hpp"
#include "simd/streams.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

template <typename T> class RunningMean
{
    using Sums = ColumnSums<T, double, std::conditional_t<std::is_integral_v<T>, Unwatched, Magnitudes<T>>>;
    static constexpr int lanes = Vec<double>::lanes, parts = Sums::Change::parts;

public:
    RunningMean(const AccuracyCheck<T>& rules, View<const int> sampleCounts = {})
        : check(rules), tile(check.tile), counts(sampleCounts), divisor(check.divisor), sums(tile, T(check.rounder()))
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
            if constexpr (std::is_floating_point_v<T>)
                if (!check.isAccurate(y, magnitudes(), counts.data != nullptr))
                    return y;
        }
        return tile.size.height;
    }

    const auto& magnitudes() const { return sums.next.watcher; }

private:
    template <int Channels> XFILTER_NOINLINE void slide(T* dst, const int* divisors)
    {
        const int reach = (tile.window.size.width - 1) * Channels;
        const ptrdiff_t length = tile.size.width * Channels, rowLength = tile.output<T>().step / ptrdiff_t(sizeof(T)),
                        pitch = sums.columns.pitch;
        const double *entering = sums.columns.at(reach), *leaving = sums.columns.at(-Channels);
        // Sums which are exact must give exact means. Narrower samples round a product's error away.
        const Vec<double> factor = broadcast(parts == 1 ? 1 / divisor : divisor);
        const auto meanOf = [&](Vec<double> sum)
                                XFILTER_INLINE_LAMBDA { return parts == 1 ? sum * factor : sum / factor; };
        PrefixSums<double, Channels> upperTotals, lowerTotals;
        const auto takeSteps = [&](ptrdiff_t first, auto& steps) XFILTER_INLINE_LAMBDA {
            for (size_t i = 0; i < std::size(steps); i++)
                steps[i] = minus(load(entering + first + i * lanes), load(leaving + first + i * lanes));
        };
        const auto toSums = [&]([[maybe_unused]] ptrdiff_t first, auto& steps) XFILTER_INLINE_LAMBDA {
            upperTotals.accumulate(steps);
            if constexpr (parts == 2)
            {
                std::remove_reference_t<decltype(steps)> lower;
                takeSteps(first + pitch, lower);
                lowerTotals.accumulate(lower);
                for (size_t i = 0; i < std::size(steps); i++)
                    steps[i] = steps[i] + lower[i];
            }
        };
        const auto sumAt = [&](ptrdiff_t first) XFILTER_INLINE_LAMBDA {
            Vec<double> one[1];
            takeSteps(first, one);
            toSums(first, one);
            return one[0];
        };
        ptrdiff_t x = -roundUp(reach, lanes);
        for (; x < 0; x += lanes)
            sumAt(x);
        auto change = sums.next;
        constexpr int line = maxVectorBytes / sizeof(float), vectors = line / lanes;
        for (; !divisors && x + line <= length; x += line)
        {
            for (int i = 0; i < parts; i++)
                prefetchFar(dst + x + rowLength + i * line / 2);
            Vec<double> steps[vectors];
            takeSteps(x, steps);
            if (parts == 1) // two parts leave no registers for that
                change.follow(x);
            toSums(x, steps);
            XFILTER_UNROLL(8)
            for (int i = 0; i < vectors; i++)
                storeAs(dst + x + i * lanes, meanOf(steps[i]));
        }
        sums.next.watcher = change.watcher;
        sums.next.hasFollowed(parts == 1 ? x : 0);
        for (; x < length; x += lanes)
        {
            const Vec<double> sum = sumAt(x), count = divisors ? loadAs<double>(divisors + x) : factor;
            Vec<double> mean = divisors ? sum / count : meanOf(sum);
            if constexpr (std::is_same_v<T, float>) // where there is no sample, rounding may have left a sum
                mean = select(count > broadcast(0.), mean, broadcast(double(NAN)));
            if (x + lanes <= length)
                storeAs(dst + x, mean);
            else
                storeAs(dst + x, mean, Part{int(length - x)});
        }
    }

    const AccuracyCheck<T> check;
    const Tile& tile;
    const View<const int> counts;
    const double divisor;
    Sums sums;
};

//! The grid is set by a guess at the largest sample. Where that fails, the rest of a flat tile starts anew.
int meanOfDoubles(const Tile& tile, double divisor, View<const int> counts)
{
    constexpr double headroom = 16, tiny = 0x1p-800, huge = 0x1p900;
    constexpr int maxGuesses = 4, guessedColumns = 64;
    double guess = 0;
    for (const int y : {0, tile.window.rowsIn(tile.size.height) - 1})
        for (int x = 0, end = tile.size.width * tile.channels; x < end; x += end / guessedColumns + 1)
            guess = std::max(guess, std::abs(tile.centres<double>()[y][x]));
    int done = 0;
    for (int i = 0; i < maxGuesses && (guess == 0 || (guess > tiny && guess < huge)); i++)
    {
        const Tile rest = tile.part({0, done, tile.size.width, tile.size.height - done});
        const AccuracyCheck<double> check(rest, divisor, guess * headroom);
        const auto run = [&](auto&& mean) {
            const int rows = mean.run();
            done += tile.window.isFlat() || rows == tile.size.height ? rows : 0;
            return mean.magnitudes().largest();
        };
        guess = !counts.data && SignalMean::suits(tile) ? run(SignalMean{check})
                                                        : run(RunningMean(check, counts.from(0, done)));
        if (done == tile.size.height || guess <= check.maxSample)
            break;
    }
    return done;
}

} // namespace

int meanByRunningSums(const Tile& tile, double divisor, View<const int> counts)
{
    if (tile.depth != CV_32S)
        return tile.depth == CV_32F ? RunningMean<float>({tile, divisor}, counts).run()
                                    : meanOfDoubles(tile, divisor, counts);
    // An even number of integers may tie, which only a true division shows.
    const bool mayTie = tile.window.cells % 2 == 0;
    const Buffer<int> cells(mayTie ? tile.size.width * tile.channels + Vec<int>::lanes : 0, tile.window.cells);
    return RunningMean<int>({tile, divisor}, {mayTie ? cells.data() : nullptr, 0}).run();
}

} // namespace cv::xfilter::XFILTER_ISA
