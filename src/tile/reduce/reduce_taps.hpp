// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_TILE_REDUCE_REDUCE_TAPS_HPP
#define OPENCV_XFILTER_TILE_REDUCE_REDUCE_TAPS_HPP

#include "tile/reduce/reduce.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! For loops so short that they would wait for FiniteCheck's chain of products.
template <typename T> class QuickFiniteCheck
{
public:
    XFILTER_INLINE void add([[maybe_unused]] Vec<T> value)
    {
        if constexpr (std::is_floating_point_v<T>)
            zeros = {XFILTER_INTRINSIC(v_or, |, zeros.native, (value - value).native)};
    }

    //! Holds NaN unless all were finite.
    XFILTER_INLINE Vec<T> result() const { return zeros; }

private:
    Vec<T> zeros = broadcast(T(0));
};

//! Reduces whole vectors of a few rows, which stay in registers, and hands each vector to emit(index, value, part).
template <Reduction F, int Count, typename T, typename Emit>
XFILTER_INLINE void reduceFewTaps(const T* const* taps, int length, Emit emit)
{
    const T* rows[Count];
    std::copy_n(taps, Count, rows);
    for (int i = 0; i < length; i += Vec<T>::lanes)
    {
        // Two chains halve a sum's latency and its rounding error.
        Vec<T> even = load(rows[0] + i), odd = load(rows[1] + i);
        for (int tap = 2; tap < Count; tap++)
            (tap % 2 ? odd : even) = combine<F>(tap % 2 ? odd : even, load(rows[tap] + i));
        emit(i, combine<F>(even, odd), Whole());
    }
}

template <Reduction F, typename T, typename Extent>
XFILTER_INLINE Vec<T> reduceVector(const T* const* taps, int count, int i, Extent part)
{
    // In groups, which keeps the rounding error of a long sum small.
    constexpr int tapsPerGroup = 64;
    Vec<T> total = load(taps[0] + i, part);
    for (int tap = 1; tap < count;)
    {
        const int end = std::min(tap + tapsPerGroup, count);
        Vec<T> group = load(taps[tap++] + i, part);
        for (; tap + 1 < end; tap += 2)
            group = combine<F>(group, combine<F>(load(taps[tap] + i, part), load(taps[tap + 1] + i, part)));
        total = combine<F>(total, tap < end ? combine<F>(group, load(taps[tap++] + i, part)) : group);
    }
    return total;
}

template <Reduction F, typename T>
XFILTER_NOINLINE Vec<T> reduceLastVector(const T* const* taps, int count, int i, Part part)
{
    return reduceVector<F>(taps, count, i, part);
}

//! Takes the extremes of several vectors for each look at a tap. Returns how far that gets.
template <Reduction F, typename T, typename Emit>
XFILTER_INLINE int reduceManyTaps(const T* const* taps, int count, int length, Emit emit)
{
    constexpr int lanes = Vec<T>::lanes, vectors = 4;
    int start = 0;
    for (; start + vectors * lanes <= length; start += vectors * lanes)
    {
        Vec<T> extremes[vectors];
        XFILTER_UNROLL(4)
        for (int i = 0; i < vectors; i++)
            extremes[i] = load(taps[0] + start + i * lanes);
        for (int tap = 1; tap < count; tap++)
        {
            const T* const row = taps[tap] + start;
            XFILTER_UNROLL(4)
            for (int i = 0; i < vectors; i++)
                extremes[i] = combine<F>(extremes[i], load(row + i * lanes));
        }
        XFILTER_UNROLL(4)
        for (int i = 0; i < vectors; i++)
            emit(start + i * lanes, extremes[i], Whole());
    }
    return start;
}

//! Reduces any number of rows. `emit` may overwrite a row that is read at the same or a later index.
template <Reduction F, typename T, typename Emit>
XFILTER_INLINE void reduceTaps(const T* const* taps, int count, int length, Emit emit)
{
    const int whole = length / Vec<T>::lanes * Vec<T>::lanes;
    // Only the types whose speed it changes get the unrolled forms.
    constexpr bool isUnrolled =
        !isFallback(Isa::XFILTER_ISA) && !std::is_same_v<T, int64> && (F == Reduction::sum || !std::is_same_v<T, int>);
    if constexpr (isUnrolled)
        switch (count)
        {
        case 2: reduceFewTaps<F, 2>(taps, whole, emit); break;
        case 3: reduceFewTaps<F, 3>(taps, whole, emit); break;
        case 4: reduceFewTaps<F, 4>(taps, whole, emit); break;
        case 5: reduceFewTaps<F, 5>(taps, whole, emit); break;
        case 6: reduceFewTaps<F, 6>(taps, whole, emit); break;
        case 7: reduceFewTaps<F, 7>(taps, whole, emit); break;
        default: break;
        }
    int done = isUnrolled && count >= 2 && count <= 7 ? whole : 0;
    if constexpr (isUnrolled && F != Reduction::sum)
        if (count > 7)
            done = reduceManyTaps<F>(taps, count, whole, emit);
    for (int i = done; i < whole; i += Vec<T>::lanes)
        emit(i, reduceVector<F>(taps, count, i, Whole()), Whole());
    if (const Part rest{length - whole}; rest.lanes > 0)
        emit(whole, reduceLastVector<F>(taps, count, whole, rest), rest);
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
