// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_SIMD_STREAMS_HPP
#define OPENCV_XFILTER_SIMD_STREAMS_HPP

// Work along a row that passes through registers a vector at a time, with no unaligned loads.

#include "simd/vec.hpp"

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

//! Running totals of a stream of vectors that interleaves Span channels. Sums of 2, 4, ... samples are built from
//! lagged copies until they span a vector, so that the only chain from vector to vector is one addition.
template <typename T, int Span = 1, bool = (Span >= Vec<T>::lanes)> struct PrefixSums
{
    XFILTER_INLINE Vec<T> next(Vec<T> sums)
    {
        return longer.next(sums + lagged<Span>(std::exchange(previous, sums), sums));
    }

    //! Of one channel; before the first call of next().
    XFILTER_INLINE void startAt(Vec<T> total) { longer.startAt(total); }

    Vec<T> previous = broadcast(T(0));
    PrefixSums<T, 2 * Span> longer;
};

template <typename T, int Span> struct PrefixSums<T, Span, true>
{
    XFILTER_INLINE Vec<T> next(Vec<T> sums)
    {
        const Vec<T> totals = sums + lagged<Span - Vec<T>::lanes>(older, previous);
        older = std::exchange(previous, totals);
        return totals;
    }

    XFILTER_INLINE void startAt(Vec<T> total) { previous = total; }

    Vec<T> older = broadcast(T(0)), previous = broadcast(T(0));
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
