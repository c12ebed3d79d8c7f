// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_FOLD_FOLD_TAPS_HPP
#define OPENCV_XFILTER_FOLD_FOLD_TAPS_HPP

#include "fold/fold.hpp"
#include "simd/native.hpp"

namespace cv::xfilter::XFILTER_ISA {

template <Fold F, typename T> XFILTER_INLINE Vec<T> combine(Vec<T> a, Vec<T> b)
{
    if constexpr (F == Fold::minimum)
        return min(a, b);
    else if constexpr (F == Fold::maximum)
        return max(a, b);
    else
        return a + b;
}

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

//! Folds a few rows, which stay in registers, and hands each vector to emit(index, value, part).
template <Fold F, int Count, typename T, typename Emit>
XFILTER_INLINE void foldFewTaps(const T* const* taps, int length, Emit emit)
{
    const T* rows[Count];
    std::copy_n(taps, Count, rows);
    forEachVector<T>(0, length, [&](int i, auto part) XFILTER_INLINE_LAMBDA {
        // Two chains halve a sum's latency and its rounding error.
        Vec<T> even = load(rows[0] + i, part), odd = load(rows[1] + i, part);
        for (int tap = 2; tap < Count; tap++)
            (tap % 2 ? odd : even) = combine<F>(tap % 2 ? odd : even, load(rows[tap] + i, part));
        emit(i, combine<F>(even, odd), part);
    });
}

constexpr int tapsPerGroup = 64;

//! Folds any number of rows. `emit` may overwrite a row that is read at the same or a later index.
template <Fold F, typename T, typename Emit>
XFILTER_INLINE void foldTaps(const T* const* taps, int count, int length, Emit emit)
{
    // Only the types whose speed it changes get the unrolled forms.
    if constexpr (sizeof(T) <= 2 || std::is_same_v<T, float> || (F == Fold::sum && !std::is_same_v<T, int64>))
        switch (count)
        {
        case 2: return foldFewTaps<F, 2>(taps, length, emit);
        case 3: return foldFewTaps<F, 3>(taps, length, emit);
        case 4: return foldFewTaps<F, 4>(taps, length, emit);
        case 5: return foldFewTaps<F, 5>(taps, length, emit);
        case 6: return foldFewTaps<F, 6>(taps, length, emit);
        case 7: return foldFewTaps<F, 7>(taps, length, emit);
        default: break;
        }
    forEachVector<T>(0, length, [&](int i, auto part) XFILTER_INLINE_LAMBDA {
        // In groups, which keeps the rounding error of a long sum small.
        const auto foldGroup = [&](int first) XFILTER_INLINE_LAMBDA {
            Vec<T> group = load(taps[first] + i, part);
            const int end = std::min(first + tapsPerGroup, count);
            int tap = first + 1;
            for (; tap + 1 < end; tap += 2)
                group = combine<F>(group, combine<F>(load(taps[tap] + i, part), load(taps[tap + 1] + i, part)));
            return tap < end ? combine<F>(group, load(taps[tap] + i, part)) : group;
        };
        Vec<T> total = foldGroup(0);
        for (int first = tapsPerGroup; first < count; first += tapsPerGroup)
            total = combine<F>(total, foldGroup(first));
        emit(i, total, part);
    });
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
