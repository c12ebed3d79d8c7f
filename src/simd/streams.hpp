// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_SIMD_STREAMS_HPP
#define OPENCV_XFILTER_SIMD_STREAMS_HPP

// Work along a row that passes through registers a vector at a time, with no unaligned loads.

#include "simd/native.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! In a stream of vectors, the one that lies Lag lanes before `current`.
template <int Lag, typename T> XFILTER_INLINE Vec<T> lagged([[maybe_unused]] Vec<T> previous, Vec<T> current)
{
    using Native = typename Vec<T>::Native;
    [[maybe_unused]] constexpr int bytes = Lag * sizeof(T);
    if constexpr (Lag == 0)
        return current;
#ifdef XFILTER_AVX512
    else if constexpr (std::is_same_v<T, float>)
        return {v_reinterpret_as_f32(
            lagged<Lag, int>({v_reinterpret_as_s32(previous.native)}, {v_reinterpret_as_s32(current.native)}).native)};
    else if constexpr (std::is_same_v<T, double>)
        return {v_reinterpret_as_f64(
            lagged<2 * Lag, int>({v_reinterpret_as_s32(previous.native)}, {v_reinterpret_as_s32(current.native)})
                .native)};
    else if constexpr (bytes % 4 == 0)
        return {Native(_mm512_alignr_epi32(current.native.val, previous.native.val, 16 - bytes / 4))};
    else
        return {Native(
            _mm512_alignr_epi8(current.native.val, lagged<16 / sizeof(T)>(previous, current).native.val, 16 - bytes))};
#else
    else
        return {Native(v_extract<Vec<T>::lanes - Lag>(previous.native, current.native))};
#endif
}

//! The same for each of some vectors in a row. `previous` becomes the last of them.
template <int Lag, typename T, int N> XFILTER_INLINE void lagEach(Vec<T>& previous, const Vec<T> (&all)[N], Vec<T>* to)
{
    XFILTER_UNROLL(8)
    for (int i = 0; i < N; i++)
        to[i] = lagged<Lag>(i == 0 ? previous : all[i - 1], all[i]);
    previous = all[N - 1];
}

/** Running totals of a stream of vectors that interleaves Span channels. Sums of 2, 4, ... samples are built from
lagged copies until they span a vector, so that the only chain from vector to vector is one addition. It takes several
vectors through each step together: one at a time, the CPU's queue fills with operations that wait. */
template <typename T, int Span = 1, bool = (Span >= Vec<T>::lanes)> struct PrefixSums
{
    template <int N> XFILTER_INLINE void accumulate(Vec<T> (&sums)[N])
    {
        Vec<T> earlier[N];
        lagEach<Span>(previous, sums, earlier);
        XFILTER_UNROLL(8)
        for (int i = 0; i < N; i++)
            sums[i] = plus(sums[i], earlier[i]);
        longer.accumulate(sums);
    }

    XFILTER_INLINE Vec<T> next(Vec<T> step)
    {
        Vec<T> sums[] = {step};
        accumulate(sums);
        return sums[0];
    }

    //! Of one channel; before the first step.
    XFILTER_INLINE void startAt(Vec<T> total) { longer.startAt(total); }

    Vec<T> previous = broadcast(T(0));
    PrefixSums<T, 2 * Span> longer;
};

template <typename T, int Span> struct PrefixSums<T, Span, true>
{
    template <int N> XFILTER_INLINE void accumulate(Vec<T> (&sums)[N])
    {
        XFILTER_UNROLL(8)
        for (Vec<T>& sum : sums)
            sum = next(sum);
    }

    XFILTER_INLINE Vec<T> next(Vec<T> step)
    {
        const Vec<T> totals = step + lagged<Span - Vec<T>::lanes>(older, previous);
        older = std::exchange(previous, totals);
        return totals;
    }

    XFILTER_INLINE void startAt(Vec<T> total) { previous = total; }

    Vec<T> older = broadcast(T(0)), previous = broadcast(T(0));
};

#ifdef XFILTER_AVX2
//! A shuffle across the halves of a vector is dear, so each half is summed alone.
template <int Span> struct HalvedPrefixSums
{
    template <int N> XFILTER_INLINE void accumulate(Vec<int> (&sums)[N])
    {
        Vec<int> halves[N], earlier[N];
        for (int i = 0; i < N && Span == 1; i++)
            sums[i] = sums[i] + Vec<int>{v_int32(_mm256_slli_si256(sums[i].native.val, 4))};
        for (Vec<int>& sum : sums)
            sum = sum + Vec<int>{v_int32(_mm256_slli_si256(sum.native.val, 8))};
        for (int i = 0; i < N; i++)
            halves[i] = {v_int32(_mm256_shuffle_epi32(sums[i].native.val, Span == 1 ? 0xff : 0xee))};
        lagEach<4>(previous, halves, earlier);
        for (int i = 0; i < N; i++)
        {
            const Vec<int> before = totals + earlier[i];
            sums[i] = sums[i] + before, totals = before + halves[i];
        }
    }

    Vec<int> previous = broadcast(0), totals = broadcast(0); //!< of each half of the last vector, and up to its end
};
template <> struct PrefixSums<int, 1> : HalvedPrefixSums<1>
{};
template <> struct PrefixSums<int, 2> : HalvedPrefixSums<2>
{};
#endif

} // namespace cv::xfilter::XFILTER_ISA

#endif
