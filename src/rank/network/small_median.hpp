// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_NETWORK_SMALL_MEDIAN_HPP
#define OPENCV_XFILTER_RANK_NETWORK_SMALL_MEDIAN_HPP

// The 3x3 and 5x5 median. Two outputs share the merge of their common rows.

#include "rank/network/sorted_rows.hpp"
#include "window/row_block.hpp"

namespace cv::xfilter::XFILTER_ISA {

template <typename T, int Side> class SmallMedian
{
    using Rows = SortedRows<T, Side>;
    template <int Count> using Run = typename Rows::template Run<Count>;

    using Block = RowBlock<T, Side, Side == 3 ? 4 : 8>;

    //! Brings input rows up to Y + Side, and stores outputs Y and Y + 1.
    template <int Y>
    XFILTER_INLINE void filterFrom(ptrdiff_t x, const Run<1>& top, const Run<1>& third, const Run<2>& upperPair,
                                   const Run<1>& last)
    {
        Run<1> next, bottom;
        Run<2> lowerPair;
        Run<Side - 1> shared;
        sortRow(Y + Side - 1, x, next);
        if constexpr (Side == 3)
            Rows::merge(last, next, shared);
        else
        {
            Rows::merge(last, next, lowerPair);
            Rows::merge(upperPair, lowerPair, shared);
        }
        store(block.dst[Y] + x, Rows::median(shared, top));
        sortRow(Y + Side, x, bottom);
        store(block.dst[Y + 1] + x, Rows::median(shared, bottom));
        if constexpr (Y + 2 < Block::rows)
            filterFrom<Y + 2>(x, Side == 3 ? next : third, next, lowerPair, bottom);
    }

    XFILTER_INLINE void sortRow(int y, ptrdiff_t x, Run<1>& sorted)
    {
        Rows::sort(block.src[y] + x, stride, sorted, check);
    }

    XFILTER_INLINE void filterBlock(ptrdiff_t x)
    {
        Run<1> top, second, third, fourth;
        Run<2> pair;
        sortRow(0, x, top);
        sortRow(1, x, second);
        if constexpr (Side == 5)
        {
            sortRow(2, x, third);
            Rows::merge(second, third, pair);
            sortRow(3, x, fourth);
        }
        filterFrom<0>(x, top, third, pair, Side == 3 ? second : fourth);
    }

    Block block;
    ptrdiff_t stride;
    SampleCheck<T> check;

public:
    static XFILTER_NOINLINE bool run(const NetworkTask<T>& task)
    {
        SmallMedian filter;
        filter.stride = task.channels;
        filter.block.sweep(task.src, task.dst, task.size,
                           [&](ptrdiff_t x) XFILTER_INLINE_LAMBDA { filter.filterBlock(x); });
        return Rows::passesCheck(filter.check, task);
    }
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
