// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_NETWORK_SMALL_MEDIAN_HPP
#define OPENCV_XFILTER_RANK_NETWORK_SMALL_MEDIAN_HPP

// The 3x3 and 5x5 median. Two outputs share the merge of their common rows.

#include "rank/network/sorted_rows.hpp"
#include "tile/row_sweep.hpp"

namespace cv::xfilter::XFILTER_ISA {

template <typename T, int Side> class SmallMedian
{
    using Rows = SortedRows<T, Side>;
    template <int Count> using Run = typename Rows::template Run<Count>;

    using Block = RowBlock<T, Side, Side == 3 ? 4 : 8>;

    //! Of 5x5: brings input rows up to Y + 5, and stores outputs Y and Y + 1.
    template <int Y>
    XFILTER_INLINE void filterFrom(ptrdiff_t x, const Run<1>& top, const Run<1>& third, const Run<2>& upperPair,
                                   const Run<1>& last)
    {
        Run<1> next, bottom;
        Run<2> lowerPair;
        Run<4> shared;
        sortRow(Y + 4, x, next);
        Rows::merge(last, next, lowerPair);
        Rows::merge(upperPair, lowerPair, shared);
        store(block.dst[Y] + x, Rows::median(shared, top));
        sortRow(Y + 5, x, bottom);
        store(block.dst[Y + 1] + x, Rows::median(shared, bottom));
        if constexpr (Y + 2 < Block::rows)
            filterFrom<Y + 2>(x, third, next, lowerPair, bottom);
    }

    XFILTER_INLINE void sortRow(int y, ptrdiff_t x, Run<1>& sorted)
    {
        Rows::sort(block.src[y] + x, stride, sorted, check);
    }

    //! Its chains are so short that the CPU runs out of work unless all rows are sorted first.
    XFILTER_INLINE void filterBlockOf3(ptrdiff_t x)
    {
        Run<1> sorted[Block::inputRows];
        XFILTER_UNROLL(8)
        for (int y = 0; y < Block::inputRows; y++)
            sortRow(y, x, sorted[y]);
        Run<2> shared[Block::rows / 2];
        XFILTER_UNROLL(4)
        for (int y = 0; y < Block::rows; y += 2)
            Rows::merge(sorted[y + 1], sorted[y + 2], shared[y / 2]);
        XFILTER_UNROLL(4)
        for (int y = 0; y < Block::rows; y++)
            store(block.dst[y] + x, Rows::median(shared[y / 2], sorted[y + y % 2 * 2]));
    }

    XFILTER_INLINE void filterBlockOf5(ptrdiff_t x)
    {
        Run<1> top, second, third, fourth;
        Run<2> pair;
        sortRow(0, x, top);
        sortRow(1, x, second);
        sortRow(2, x, third);
        Rows::merge(second, third, pair);
        sortRow(3, x, fourth);
        filterFrom<0>(x, top, third, pair, fourth);
    }

    Block block;
    ptrdiff_t stride;
    SampleCheck<T> check;

public:
    static Size blockSize() { return Block::size(); }

    //! Returns whether the samples passed their SampleCheck.
    static bool run(const RowTask& task)
    {
        return Side == 3 && task.stride == 1 ? filterRows<Side == 3>(task) : filterRows<false>(task);
    }

private:
    //! A grey image's stride is a constant, which leaves the registers to the rows.
    template <bool IsGrey> static XFILTER_NOINLINE bool filterRows(const RowTask& task)
    {
        SmallMedian filter;
        filter.stride = IsGrey ? 1 : task.stride;
        filter.block.sweep(task, [&](ptrdiff_t x) XFILTER_INLINE_LAMBDA {
            if constexpr (Side == 3)
                filter.filterBlockOf3(x);
            else
                filter.filterBlockOf5(x);
        });
        Block::checkRowEnds(task, Side, filter.check);
        return filter.check.passed();
    }
};

template <typename T, int Side> bool sweepSmallMedian(const Tile& tile)
{
    using Median = SmallMedian<T, Side>;
    if constexpr (std::is_same_v<T, float> && vectorBytes > 16) // SSE2 has no minimum of 32-bit integers
    {
        // The integers' steps have a fraction of the latency. They serve until a sample is negative or not finite.
        bool arePlain = true;
        return sweepRows(tile, Median::blockSize(), [&](const RowTask& task) {
            arePlain = arePlain && arePlainFloats(reinterpret_cast<const int*>(task.src[0]), int(task.length)) &&
                       SmallMedian<int, Side>::run(task);
            return arePlain || Median::run(task);
        });
    }
    else
        return sweepRows(tile, Median::blockSize(), Median::run) || std::is_integral_v<T>;
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
