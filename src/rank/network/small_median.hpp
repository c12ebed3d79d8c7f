// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_NETWORK_SMALL_MEDIAN_HPP
#define OPENCV_XFILTER_RANK_NETWORK_SMALL_MEDIAN_HPP

// The 3x3 and 5x5 median. Two outputs share the merge of their common rows.

#include "rank/network/sorted_rows.hpp"
#include "tile/row_sweep.hpp"

namespace cv::xfilter::XFILTER_ISA {

constexpr bool hasManyRegisters = vectorBytes == maxVectorBytes;

template <typename T, int Side, int BlockRows> class SmallMedian
{
    using Rows = SortedRows<T, Side>;
    template <int Count> using Run = typename Rows::template Run<Count>;

    using Block = RowBlock<T, Side, Side, BlockRows, Side == 3>;

    //! Of 5x5: brings input rows up to Y + 5, and stores outputs Y and Y + 1.
    template <int Y, typename Place>
    XFILTER_INLINE void filterFrom(const Place& place, const Run<1>& top, const Run<1>& third, const Run<2>& upperPair,
                                   const Run<1>& last)
    {
        Run<1> next, bottom;
        Run<2> lowerPair;
        Run<4> shared;
        sortRow(place.taps(Y + 4), next);
        Rows::merge(last, next, lowerPair);
        Rows::merge(upperPair, lowerPair, shared);
        store(place.output(Y), Rows::median(shared, top));
        sortRow(place.taps(Y + 5), bottom);
        store(place.output(Y + 1), Rows::median(shared, bottom));
        if constexpr (Y + 2 < Block::rows)
            filterFrom<Y + 2>(place, third, next, lowerPair, bottom);
    }

    template <typename Taps> XFILTER_INLINE void sortRow(Taps taps, Run<1>& sorted)
    {
        Wire<T> wires[Side];
        XFILTER_UNROLL(8)
        for (int i = 0; i < Side; i++)
            wires[i] = toWire(taps.inOwnRegister(i));
        if constexpr (sizeof(T) >= 4)
            check.add(fromWire<T>(wires[Side / 2]));
        sortWiresAtOnce<T, Side, 0, Side>(wires, sorted.samples);
    }

    //! Its chains are so short that the CPU runs out of work unless all rows are sorted first. Only AVX-512 has the
    //! registers for that.
    template <typename Place> XFILTER_INLINE void filterBlockOf3(const Place& place)
    {
        constexpr int rowsAtOnce = hasManyRegisters ? Block::rows : 2;
        Run<1> sorted[Block::inputRows];
        XFILTER_UNROLL(4)
        for (int top = 0; top < Block::rows; top += rowsAtOnce)
        {
            XFILTER_UNROLL(8)
            for (int y = top == 0 ? 0 : top + 2; y < top + rowsAtOnce + 2; y++)
                sortRow(place.taps(y), sorted[y]);
            Run<2> shared[rowsAtOnce / 2];
            XFILTER_UNROLL(4)
            for (int y = 0; y < rowsAtOnce; y += 2)
                Rows::merge(sorted[top + y + 1], sorted[top + y + 2], shared[y / 2]);
            XFILTER_UNROLL(8)
            for (int y = 0; y < rowsAtOnce; y++)
                store(place.output(top + y), Rows::median(shared[y / 2], sorted[top + y + y % 2 * 2]));
        }
    }

    template <typename Place> XFILTER_INLINE void filterBlockOf5(const Place& place)
    {
        Run<1> top, second, third, fourth;
        Run<2> pair;
        sortRow(place.taps(0), top);
        sortRow(place.taps(1), second);
        sortRow(place.taps(2), third);
        Rows::merge(second, third, pair);
        sortRow(place.taps(3), fourth);
        filterFrom<0>(place, top, third, pair, fourth);
    }

    SampleCheck<T> check;

public:
    static constexpr BlockShape shape = Block::shape;

    //! Returns whether the samples passed their SampleCheck.
    static bool run(const RowTask& task)
    {
        return Side == 3 && task.stride == 1 ? filterRows<Side == 3>(task) : filterRows<false>(task);
    }

private:
    template <bool IsGrey> static XFILTER_NOINLINE bool filterRows(const RowTask& task)
    {
        SmallMedian filter;
        Block::template sweep<IsGrey>(task, [&](const auto& place) XFILTER_INLINE_LAMBDA {
            if constexpr (Side == 3)
                filter.filterBlockOf3(place);
            else
                filter.filterBlockOf5(place);
        });
        Block::checkRowEnds(task, filter.check);
        return filter.check.passed();
    }
};

template <typename T, int Side, int BlockRows> bool sweepMedianBlocks(const Tile& tile)
{
    using Median = SmallMedian<T, Side, BlockRows>;
    if constexpr (std::is_same_v<T, float> && vectorBytes > 16) // SSE2 has no minimum of 32-bit integers
    {
        // The integers' steps have a fraction of the latency. They serve until a sample is negative or not finite.
        bool arePlain = true;
        return sweepRows(tile, Median::shape, [&](const RowTask& task) {
            arePlain = arePlain && arePlainFloats(reinterpret_cast<const int*>(task.src[0]), int(task.length)) &&
                       SmallMedian<int, Side, BlockRows>::run(task);
            return arePlain || Median::run(task);
        });
    }
    else
        return sweepRows(tile, Median::shape, Median::run) || std::is_integral_v<T>;
}

template <typename T, int Side> bool sweepSmallMedian(const Tile& tile)
{
    if constexpr (Side == 5)
        return sweepMedianBlocks<T, 5, 8>(tile);
    else if constexpr (isFallback(Isa::XFILTER_ISA))
        return sweepMedianBlocks<T, 3, 4>(tile);
    else
        return needsLowBlocks(tile) ? sweepMedianBlocks<T, 3, 4>(tile)
                                    : sweepMedianBlocks<T, 3, (hasManyRegisters ? 6 : 8)>(tile);
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
