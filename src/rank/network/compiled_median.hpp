// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_NETWORK_COMPILED_MEDIAN_HPP
#define OPENCV_XFILTER_RANK_NETWORK_COMPILED_MEDIAN_HPP

// The median of an odd square from 7x7 up, by unrolled networks. Walking down a strip one vector wide, it sorts each
// row of the window once and merges rows into pairs, and pairs into quads, once for all the windows that hold them.
// Four outputs then share the merge of their common rows, and two share the next.

#include "rank/network/limits.hpp"
#include "rank/network/small_median.hpp"

namespace cv::xfilter::XFILTER_ISA {

template <typename T, int Side> class StreamingMedian
{
    using Steps = SortedRows<T, Side>;
    template <int Rows> using Run = typename Steps::template Run<Rows>;

    //! Larger networks are called, not copied, so that the loop stays in the instruction cache.
    static constexpr bool isInlined = Side <= 7;

    static constexpr int rowSlots = Side + 1, pairSlots = Side / 2, quadSlots = (Side - 3) / 4;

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

    //! Sorts a row of the window, and asks for the memory of a later row and of a later strip.
    XFILTER_INLINE void sortRow(const T* row, Run<1>& sorted)
    {
        const ptrdiff_t stride = task.channels;
        prefetchFar(row + (Side - 1) * stride + 2 * maxVectorBytes / sizeof(T));
        const T* later = View<const T>{row, task.src.step}[4];
        prefetch(later);
        prefetch(later + Vec<T>::lanes - 1 + (Side - 1) * stride);
        Steps::sort(row, stride, sorted, check);
    }

    Run<1>& row(unsigned y) { return state.rows[y % rowSlots]; }
    //! Pair i holds rows 2i + 1 and 2i + 2; quad i holds pairs 2i + 1 and 2i + 2.
    Run<2>& pair(unsigned i) { return state.pairs[i % pairSlots]; }
    Run<4>& quad(unsigned i) { return state.quads[i % quadSlots]; }

    XFILTER_INLINE void addPairInline(View<const T> src, int i)
    {
        sortRow(src[2 * i + 2], row(2 * i + 2));
        merge(row(2 * i + 1), row(2 * i + 2), pair(i));
        // Past the last row, any row will do: its output is not stored.
        sortRow(src[std::min(2 * i + 3, task.size.height + Side - 2)], row(2 * i + 3));
    }
    XFILTER_NOINLINE void addPairCalled(View<const T> src, int i) { addPairInline(src, i); }

    //! Builds pair i, and sorts the row after it.
    XFILTER_INLINE void addPair(View<const T> src, int i)
    {
        if constexpr (isInlined)
            addPairInline(src, i);
        else
            addPairCalled(src, i);
    }

    //! Stores outputs y and y + 1, given the rows that they share.
    XFILTER_INLINE void finishTwo(const Run<Side - 1>& shared, View<T> dst, int y)
    {
        for (int i = 0; i < 2 && y + i < task.size.height; i++)
        {

            prefetchFar(dst[y + i] + 2 * maxVectorBytes / sizeof(T));
            store(dst[y + i], Steps::median(shared, row(y + i * Side)));
        }
    }

    //! Merges the rest of the rows that outputs 4i..4i + 3 share into `part`, and goes on to those outputs.
    template <int Rows> XFILTER_INLINE void finishFour(const Run<Rows>& part, View<const T> src, View<T> dst, int i)
    {
        if constexpr (Rows < Side - 3)
        {
            constexpr int more = std::min(Side - 3 - Rows, 4);
            Run<Rows + more> larger;
            if constexpr (more == 4)
                merge(part, quad(i + Rows / 4), larger);
            else
                merge(part, pair(2 * i + 1 + Rows / 2), larger);
            finishFour(larger, src, dst, i);
        }
        else
            for (int half = 0; half < 2 && 4 * i + 2 * half < task.size.height; half++)
            {
                const int own = 2 * i + half * (Side / 2);
                if (half == 1)
                    addPair(src, own);
                Run<Side - 1> shared;
                merge(part, pair(own), shared);
                finishTwo(shared, dst, 4 * i + 2 * half);
            }
    }

    XFILTER_INLINE void filterStrip(View<const T> src, View<T> dst)
    {
        for (int y = 0; y < 2; y++)
            sortRow(src[y], row(y));
        int pairs = 0, quads = 0;
        for (int i = 0; 4 * i < task.size.height; i++)
        {
            for (; pairs < 2 * i + Side / 2; pairs++)
                addPair(src, pairs);
            for (; quads < i + quadSlots; quads++)
                merge(pair(2 * quads + 1), pair(2 * quads + 2), quad(quads));
            finishFour(quad(i), src, dst, i);
            pairs++;
        }
    }

    struct State
    {
        Run<1> rows[rowSlots];
        Run<2> pairs[pairSlots];
        Run<4> quads[quadSlots];
    };

    StreamingMedian(const NetworkTask<T>& work, State& storage) : task(work), state(storage) {}

    const NetworkTask<T> task;
    State& state;
    FiniteCheck<T> check;

public:
    static XFILTER_NOINLINE bool run(const NetworkTask<T>& task)
    {
        const Buffer<State> storage(1);
        StreamingMedian filter(task, *storage.data());
        for (int x = 0; x < task.size.width; x += Vec<T>::lanes)
        {
            const int left = std::min(x, task.size.width - Vec<T>::lanes);
            filter.filterStrip(task.src.from(left, 0), task.dst.from(left, 0));
        }
        return Steps::sawNoNan(filter.check, task);
    }
};

#ifdef __clang_analyzer__
// Larger networks add no code for the linter to see, only many minutes.
template <typename T> constexpr int largestCompiledSide = std::is_same_v<T, float> ? 9 : 3;
#else
template <typename T>
constexpr int largestCompiledSide = maxCompiledSide(Isa::XFILTER_ISA, sizeof(T), std::is_floating_point_v<T>);
#endif

template <typename T, int Side = 3> bool runCompiledMedian(const NetworkTask<T>& task, int side)
{
    if constexpr (Side + 2 <= largestCompiledSide<T>)
        if (side > Side)
            return runCompiledMedian<T, Side + 2>(task, side);
    return std::conditional_t<Side <= 5, SmallMedian<T, Side>, StreamingMedian<T, Side>>::run(task);
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
