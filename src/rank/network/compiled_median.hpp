// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_NETWORK_COMPILED_MEDIAN_HPP
#define OPENCV_XFILTER_RANK_NETWORK_COMPILED_MEDIAN_HPP

// The median of an odd square from 7x7 up, by unrolled networks. Walking down a strip one vector wide, it sorts each
// row of the window once and merges rows into pairs, and pairs into quads, once for all the windows that hold them.
// Four outputs then share the merge of their common rows, and two share the next.

#include "rank/network/limits.hpp"
#include "rank/network/ring.hpp"
#include "rank/network/sorted_rows.hpp"

namespace cv::xfilter::XFILTER_ISA {

template <typename T, int Side> class StreamingMedian
{
    using Steps = SortedRows<T, Side>;
    template <int Rows> using Run = typename Steps::template Run<Rows>;

    //! Larger networks are called, not copied, so that the loop stays in the instruction cache.
    static constexpr bool isInlined = Side <= 9;

    static constexpr int pairSlots = Side / 2, quadSlots = (Side - 3) / 4;

    //! Pair i holds rows 2i + 1 and 2i + 2; quad i holds pairs 2i + 1 and 2i + 2.
    struct State
    {
        Ring<Run<1>, Side + 1> rows;
        Ring<Run<2>, pairSlots> pairs;
        Ring<Run<4>, quadSlots> quads;
    };

    template <typename A, typename B, typename Merged>
    static XFILTER_NOINLINE void mergeCalled(const A& __restrict a, const B& __restrict b, Merged& __restrict merged)
    {
        Steps::merge(a, b, merged);
    }

    template <typename A, typename B, typename Merged>
    static XFILTER_INLINE void merge(const A& a, const B& b, Merged& merged)
    {
        if constexpr (isInlined)
            Steps::merge(a, b, merged);
        else
            mergeCalled(a, b, merged);
    }

    static XFILTER_NOINLINE void sortCalled(const T* row, ptrdiff_t stride, Run<1>& sorted, SampleCheck<T>& seen)
    {
        Steps::sort(row, stride, sorted, seen);
    }

    //! Sorts the next row of the window, and asks for the memory of a later row and of a later strip.
    XFILTER_INLINE void sortRow(Run<1>& sorted)
    {
        const ptrdiff_t stride = task.channels;
        prefetchFar(src + (Side - 1) * stride + 2 * maxVectorBytes / sizeof(T));
        const T* later = View<const T>{src, task.src.step}[4];
        prefetch(later);
        prefetch(later + Vec<T>::lanes - 1 + (Side - 1) * stride);
        if constexpr (isInlined)
            Steps::sort(src, stride, sorted, check);
        else
            sortCalled(src, stride, sorted, check);
        // Past the last row, any row will do: its output is not stored.
        src = src == lastRow ? src : View<const T>{src, task.src.step}[1];
    }

    //! Builds pair i, and sorts the row after it.
    XFILTER_INLINE void addPair(int i)
    {
        sortRow(rows[2 * i + 2]);
        sortRow(rows[2 * i + 3]);
        merge(rows[2 * i + 1], rows[2 * i + 2], pairs[i]);
    }

    //! Merges the rest of the rows that four outputs share into `part`, and goes on to those outputs.
    template <int Rows> XFILTER_INLINE void finishFour(const Run<Rows>& part, View<T> dst, int outputs)
    {
        if constexpr (Rows < Side - 3)
        {
            constexpr int more = std::min(Side - 3 - Rows, 4);
            Run<Rows + more> larger;
            if constexpr (more == 4)
                merge(part, quads[Rows / 4], larger);
            else
                merge(part, pairs[1 + Rows / 2], larger);
            finishFour(larger, dst, outputs);
        }
        else
        {
            finishTwo(part, 0, dst, outputs);
            addPair(Side / 2);
            finishTwo(part, 2, dst, outputs);
        }
    }

    //! Stores outputs `first` and `first` + 1 of those four.
    XFILTER_INLINE void finishTwo(const Run<Side - 3>& part, int first, View<T> dst, int outputs)
    {
        Run<Side - 1> shared;
        merge(part, pairs[first / 2 * (Side / 2)], shared);
        for (int i = 0; i < 2; i++)
            if (first + i < outputs)
            {
                prefetchFar(dst[first + i] + 2 * maxVectorBytes / sizeof(T));
                store(dst[first + i], Steps::median(shared, rows[first + i * Side]));
            }
    }

    XFILTER_INLINE void filterStrip(int left)
    {
        src = task.src.data + left;
        lastRow = task.src[task.size.height + Side - 2] + left;
        for (int y = 0; y < 2; y++)
            sortRow(rows[y]);
        for (int i = 0; i < Side / 2 - 1; i++)
            addPair(i);
        for (int i = 0; i < quadSlots - 1; i++)
            merge(pairs[2 * i + 1], pairs[2 * i + 2], quads[i]);
        for (int y = 0; y < task.size.height; y += 4)
        {
            addPair(Side / 2 - 1);
            merge(pairs[2 * quadSlots - 1], pairs[2 * quadSlots], quads[quadSlots - 1]);
            finishFour(quads[0], task.dst.from(left, y), task.size.height - y);
            rows.advance(4, state.rows);
            pairs.advance(2, state.pairs);
            quads.advance(1, state.quads);
        }
    }

    StreamingMedian(const NetworkTask<T>& work, const State& storage) : task(work), state(storage) {}

    const NetworkTask<T> task;
    const State& state;
    typename decltype(State::rows)::Cursor rows = state.rows.start();
    typename decltype(State::pairs)::Cursor pairs = state.pairs.start();
    typename decltype(State::quads)::Cursor quads = state.quads.start();
    const T *src = nullptr, *lastRow = nullptr;
    SampleCheck<T> check;

public:
    static XFILTER_NOINLINE bool run(const NetworkTask<T>& task)
    {
        const Buffer<State> storage(1);
        StreamingMedian filter(task, *new (storage.data()) State);
        for (int x = 0; x < task.size.width; x += Vec<T>::lanes)
            filter.filterStrip(std::min(x, task.size.width - Vec<T>::lanes));
        // So far only the windows' first columns are checked.
        for (int end = task.size.width + (Side - 1) * task.channels; sizeof(T) >= 4 && end > task.size.width;
             end -= Vec<T>::lanes)
            for (int y = 0; y < task.size.height + Side - 1; y++)
                filter.check.add(load(task.src[y] + end - Vec<T>::lanes));
        return filter.check.passed();
    }
};

#ifdef __clang_analyzer__
// Larger networks add no code for the linter to see, only many minutes.
template <typename T> constexpr int largestCompiledSide = std::is_same_v<T, float> ? 9 : 5;
#else
template <typename T>
constexpr int largestCompiledSide = maxCompiledSide(Isa::XFILTER_ISA, sizeof(T), std::is_floating_point_v<T>);
#endif

//! Returns whether the samples passed their SampleCheck.
template <typename T, int Side = 7> bool runMedianOfSide(const NetworkTask<T>& task, int side)
{
    if constexpr (Side + 2 <= largestCompiledSide<T>)
        if (side > Side)
            return runMedianOfSide<T, Side + 2>(task, side);
    return StreamingMedian<T, Side>::run(task);
}

//! Goes through the integers' networks, whose steps have a fraction of the latency, until a piece has a sample that is
//! negative or not finite. Returns the rest of the task.
inline NetworkTask<float> filterPlainFloats(NetworkTask<float> task, int side)
{
    constexpr int pieceWidth = 256;
    if (!arePlainFloats(task.src.as<const int>().data, task.size.width))
        return task;
    while (task.size.width > 0)
    {
        const int width = task.size.width < 2 * pieceWidth ? task.size.width : pieceWidth;
        if (!runMedianOfSide<int>(
                {task.src.as<const int>(), task.dst.as<int>(), {width, task.size.height}, task.channels}, side))
            break;
        task.src = task.src.from(width, 0);
        task.dst = task.dst.from(width, 0);
        task.size.width -= width;
    }
    return task;
}

//! As runNetwork().
template <typename T> bool runCompiledMedian(NetworkTask<T> task, int side)
{
    if constexpr (std::is_same_v<T, float> && vectorBytes > 16) // SSE2 has no minimum of 32-bit integers
        if (side <= largestCompiledSide<int>)
            task = filterPlainFloats(task, side);
    return task.size.empty() || runMedianOfSide(task, side) || std::is_integral_v<T>;
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
