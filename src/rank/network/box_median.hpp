// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
#ifndef OPENCV_XFILTER_RANK_NETWORK_BOX_MEDIAN_HPP
#define OPENCV_XFILTER_RANK_NETWORK_BOX_MEDIAN_HPP

// The median of the commonest boxes, by unrolled networks. Walking through the planes, it sorts each one's square for
// two rows of outputs, and merges planes as the flat medians merge rows.

#include "rank/network/sorted_rows.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! The squares of two outputs, one above the other.
template <typename T, int Side> class SortedSquares
{
    template <int A, int B> static XFILTER_INLINE void merge(const Wire<T> (&a)[A], const Wire<T> (&b)[B], Wire<T>* to)
    {
        runStaticNetwork<T, A + B, A, 0, A + B>(a, 1, b, to);
    }

    static XFILTER_INLINE void addRow(const Wire<T> (&shared)[Side * (Side - 1)], const T* src, ptrdiff_t stride,
                                      Wire<T>* __restrict to)
    {
        Wire<T> own[Side];
        runStaticNetwork<T, Side, 0, 0, Side>(src, stride, nullptr, own);
        merge(shared, own, to);
    }

    static XFILTER_INLINE void sortPair(View<const T> src, ptrdiff_t stride, Wire<T>* to)
    {
        Wire<T> upper[Side], lower[Side];
        runStaticNetwork<T, Side, 0, 0, Side>(src[0], stride, nullptr, upper);
        runStaticNetwork<T, Side, 0, 0, Side>(src[1], stride, nullptr, lower);
        merge(upper, lower, to);
    }

public:
    //! The second square follows the first in `to`.
    static XFILTER_NOINLINE void sort(View<const T> src, ptrdiff_t stride, Wire<T>* __restrict to)
    {
        Wire<T> shared[Side * (Side - 1)];
        if constexpr (Side == 3)
        {
            sortPair(src.from(0, 1), stride, shared);
            addRow(shared, src[0], stride, to);
            addRow(shared, src[Side], stride, to + Side * Side);
        }
        else
        {
            Wire<T> pairs[2][2 * Side];
            sortPair(src.from(0, 1), stride, pairs[0]);
            sortPair(src.from(0, 3), stride, pairs[1]);
            merge(pairs[0], pairs[1], shared);
            XFILTER_UNROLL(1)
            for (int i = 0; i < 2; i++)
                addRow(*unseen(&shared), src[i * Side], stride, to + i * Side * Side);
        }
    }
};

template <typename T, int Side, int Depth> class BoxMedian
{
    using Steps = SortedRows<T, Depth, 0, Side * Side>;
    template <int Planes> using Run = typename Steps::template Run<Planes>;
    static constexpr int ring = Depth == 3 ? 4 : 8;

    struct State
    {
        Run<1> squares[ring][2];
        Run<2> pairs[2][2];
    };

    template <typename A, typename Merged>
    static XFILTER_NOINLINE void merge(const A& __restrict a, const A& __restrict b, Merged& __restrict merged)
    {
        Steps::merge(a, b, merged);
    }

    //! The outputs of planes z and z + 1 in one row.
    static XFILTER_INLINE void finishTwo(State& state, unsigned z, int row, T* first, T* second)
    {
        const auto square = [&](unsigned plane) -> const Run<1>& { return state.squares[plane % ring][row]; };
        Run<Depth - 1> shared;
        if constexpr (Depth == 3)
            Steps::merge(square(z + 1), square(z + 2), shared);
        else
        {
            if (z == 0)
                merge(square(1), square(2), state.pairs[0][row]);
            merge(square(z + 3), square(z + 4), state.pairs[1 - z / 2 % 2][row]);
            merge(state.pairs[0][row], state.pairs[1][row], shared);
        }
        store(second, Steps::median(shared, square(z + Depth)));
        store(first, Steps::median(shared, square(z)));
    }

public:
    //! For at least one vector of two rows.
    static XFILTER_NOINLINE void run(const NetworkTask<T>& task, const Window& window)
    {
        const Buffer<State> storage(1);
        State& state = *storage.data();
        const int rows = window.rowsIn(task.size.height), planes = window.planesIn(task.size.height),
                  pitch = window.pitch;
        for (int top = 0; top < rows; top += 2)
            for (int left = 0; left < task.size.width; left += Vec<T>::lanes)
            {
                const Point corner(std::min(left, task.size.width - Vec<T>::lanes), std::min(top, rows - 2));
                const View<const T> src = task.src.from(corner.x, corner.y);
                const View<T> dst = task.dst.from(corner.x, corner.y);
                for (int z = 0, sorted = 0; z < planes; z += 2)
                {
                    // Past the last plane, any will do: its output is overwritten.
                    for (; sorted <= z + Depth; sorted++)
                        SortedSquares<T, Side>::sort(src.from(0, std::min(sorted, planes + Depth - 2) * pitch),
                                                     task.channels,
                                                     reinterpret_cast<Wire<T>*>(state.squares[sorted % ring]));
                    XFILTER_UNROLL(1)
                    for (int row = 0; row < 2; row++)
                        finishTwo(state, z, row, dst[z * pitch + row], dst[std::min(z + 1, planes - 1) * pitch + row]);
                }
            }
    }
};

//! Returns false, and does nothing, unless the task is the median of such a box.
template <typename T> bool runCompiledBox(const NetworkTask<T>& task, const Window& window, const NetworkRanks& ranks)
{
    const int side = window.size.width;
    if (window.isFlat() || !window.isBox() || window.sliceHeight() != side || ranks.lowest != window.cells / 2 ||
        ranks.highest != ranks.lowest || task.size.width < Vec<T>::lanes || window.rowsIn(task.size.height) < 2)
        return false;
    if (side == 3 && window.planes == 3)
        BoxMedian<T, 3, 3>::run(task, window);
#ifndef __clang_analyzer__ // the others add no code for the linter to see
    else if (side == 5 && window.planes == 3)
        BoxMedian<T, 5, 3>::run(task, window);
    else if (side == 5 && window.planes == 5)
        BoxMedian<T, 5, 5>::run(task, window);
#endif
    else
        return false;
    return true;
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
