// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_MEAN_ROW_SUMS_HPP
#define OPENCV_XFILTER_MEAN_ROW_SUMS_HPP

// Turns a row of column sums into means: a window's sum is the running total of the columns that enter, less those
// that leave.

#include <numeric>

#include "mean/column_sums.hpp"
#include "mean/division.hpp"
#include "simd/streams.hpp"

namespace cv::xfilter::XFILTER_ISA {

/** Running totals, where each lane stands for Phases neighbouring samples. A total across lanes is dear, so it is taken
only once for each channel in a lane; the other sums are steps back from that. For four samples of one channel:

    steps    a b c d        the total T gains a + b + c + d
    sums     T - d - c - b,   T - d - c,   T - d,   T
*/
template <int Channels, int Phases> class RunningTotals
{
    static constexpr int chains = std::gcd(Channels, Phases), links = Phases / chains;

public:
    //! The sample of each step, from the lane's first. With three channels some lie in later lanes.
    static constexpr int offsetOf(int step) { return step / links + step % links * Channels; }

    //! For N vectors in a row. Yields the sum of each phase, for one vector after another.
    template <int N> XFILTER_INLINE void next(const Vec<int> (&steps)[Phases][N], Vec<int>* sums)
    {
        XFILTER_UNROLL(4)
        for (int first = 0; first < Phases; first += links)
        {
            Vec<int> total[N];
            for (int i = 0; i < N; i++)
            {
                total[i] = steps[first][i];
                if constexpr (links > 1)
                    total[i] = total[i] + steps[first + 1][i];
                if constexpr (links > 2)
                    total[i] = total[i] + (steps[first + 2][i] + steps[first + 3][i]);
            }
            totals[first / links].accumulate(total);
            XFILTER_UNROLL(4)
            for (int step = first + links - 1; step >= first; step--)
                for (int i = 0, lag = offsetOf(step) / Phases; i < N; total[i] = total[i] - steps[step][i], i++)
                    sums[i * Phases + offsetOf(step) % Phases] =
                        lag == 0   ? total[i]
                        : lag == 1 ? lagged<1>(std::exchange(earlier[0], total[i]), total[i])
                                   : lagged<2>(std::exchange(earlier[1], total[i]), total[i]);
        }
    }

private:
    PrefixSums<int, Channels / chains> totals[chains];
    Vec<int> earlier[2] = {broadcast(0), broadcast(0)};
};

//! Keeps the difference of two columns of bytes within a signed word.
constexpr int maxHeightInWords = SHRT_MAX / UCHAR_MAX;

//! Stores the results of `Count` vectors of sums, which are those of one phase after another.
template <int Phases, typename Divide, typename T, int Count>
XFILTER_INLINE void storeMeans(T* to, Vec<int> (&sums)[Count], const Divide& divide, [[maybe_unused]] Vec<T> bias)
{
    constexpr int lanes = Vec<int>::lanes;
    if constexpr (Phases * sizeof(T) == sizeof(int) && Phases > 1)
        for (int i = 0; i < Count; i += Phases)
            store(to + i * lanes, asLanes<T>(divideAndJoin<T>(divide, sums + i)) ^ bias);
    else
    {
        for (Vec<int>& sum : sums)
            sum = divide(sum);
        for (int i = 0; i < Count; i += Phases)
            if constexpr (Phases == 4)
                v_store_interleave(to + i * lanes, sums[i].native, sums[i + 1].native, sums[i + 2].native,
                                   sums[i + 3].native);
            else if constexpr (Phases == 2)
                v_store_interleave(to + i * lanes, sums[i].native, sums[i + 1].native);
            else if constexpr (Count == 4)
                return storeAs(to, sums);
    }
}

//! For a pass that changes no columns.
template <typename T> struct NoChange
{
    static constexpr int line = 4 * Vec<int>::lanes;
    static XFILTER_INLINE void follow(ptrdiff_t) {}
    static XFILTER_INLINE void hasFollowed(ptrdiff_t) {}

    Vec<T> bias = broadcast(T(0));
};

//! Before the first column there must be zeros for a window, three pixels and a line.
template <int Channels, typename Sum, int Arrays, typename Change, typename Divide, typename T>
XFILTER_NOINLINE void slideChannels(PhasedRow<Sum, Arrays> columns, Change& next, const Tile& tile, Divide divide,
                                    T* dst)
{
    constexpr int perLane = sizeof(Sum) == 2 ? 2 : 1, phases = Arrays * perLane, lanes = Vec<int>::lanes,
                  line = Change::line, vectors = line / lanes;
    using Totals = RunningTotals<Channels, phases>;
    const int reach = (tile.window.size.width - 1) * Channels;
    const ptrdiff_t length = tile.size.width * Channels, rowLength = tile.output<T>().step / ptrdiff_t(sizeof(T));
    // A lane of words holds two columns, two samples apart.
    constexpr auto isUpperWord = [](int step) { return perLane == 2 && Channels != 3 && Totals::offsetOf(step) >= 2; };
    const Sum *entering[phases], *leaving[phases];
    XFILTER_UNROLL(4)
    for (int step = 0; step < phases; step++)
    {
        const int offset = Totals::offsetOf(step) - 2 * int(isUpperWord(step));
        entering[step] = columns.at(offset + reach), leaving[step] = columns.at(offset - Channels);
    }
    Totals totals;
    [[maybe_unused]] Totals upperTotals;
    Change change = next;
    T spare[line];
    ptrdiff_t x = -roundUp(reach + 3 * Channels, line);
    for (; x < length; x += line)
    {
        prefetchFar(dst + x + rowLength);
        Vec<int> steps[phases][vectors / phases], sums[vectors];
        const auto takeSteps = [&](auto partOf) XFILTER_INLINE_LAMBDA {
            XFILTER_UNROLL(16)
            for (int k = 0; k < vectors; k++)
            {
                const int step = k % phases;
                const ptrdiff_t i = (x >> bitWidth(Arrays - 1)) + k / phases * Vec<Sum>::lanes;
                const Vec<Sum> both = partOf(load(entering[step] + i)) - partOf(load(leaving[step] + i));
                if constexpr (perLane == 2)
                    steps[step][k / phases] = isUpperWord(step) ? oddWords(both) : evenWords(both);
                else
                    steps[step][k / phases] = both;
            }
        };
        takeSteps(Unbounded());
        totals.next(steps, sums);
        if constexpr (std::is_same_v<Divide, LongDivision>)
        {
            Vec<int> upperSums[vectors];
            takeSteps(Divide::upperPart);
            upperTotals.next(steps, upperSums);
            for (int i = 0; i < vectors; i++)
                sums[i] = divide(sums[i], upperSums[i]);
        }
        change.follow(x);
        T* const to = x >= 0 && x + line <= length ? dst + x : spare;
        if constexpr (std::is_same_v<Divide, LongDivision>)
            storeMeans<phases>(to, sums, NoDivision(), change.bias);
        else if constexpr (sizeof(T) == sizeof(int))
            storeMeans<phases>(to, sums, divide, broadcast(0));
        else
            storeMeans<phases>(to, sums, divide, change.bias);
    }
    next.hasFollowed(x);
    std::memcpy(dst + length / line * line, spare, length % line * sizeof(T));
}

template <typename Sum, int Arrays, typename Change, typename Divide, typename T>
void slideAlong(const Tile& tile, const PhasedRow<Sum, Arrays>& columns, Change&& next, Divide divide, T* dst)
{
    switch (tile.channels)
    {
    case 1: return slideChannels<1>(columns, next, tile, divide, dst);
    case 2: return slideChannels<2>(columns, next, tile, divide, dst);
    case 3: return slideChannels<3>(columns, next, tile, divide, dst);
    default: return slideChannels<4>(columns, next, tile, divide, dst);
    }
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
