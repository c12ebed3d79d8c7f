// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_SIMD_REDUCTION_HPP
#define OPENCV_XFILTER_SIMD_REDUCTION_HPP

// The minimum, maximum or sum of each window along a line of vectors.

#include "simd/native.hpp"

namespace cv::xfilter::XFILTER_ISA {

enum class Reduction
{
    minimum,
    maximum,
    sum
};

template <Reduction F, typename T> XFILTER_INLINE Vec<T> combine(Vec<T> a, Vec<T> b)
{
    if constexpr (F == Reduction::minimum)
        return min(a, b);
    else if constexpr (F == Reduction::maximum)
        return max(a, b);
    else
        return a + b;
}

//! Reduces the positions that it is shown, each of so many vectors. It sums groups of them apart, so that the error of
//! a long sum stays small.
template <Reduction F, typename T, int Vectors> class Accumulator
{
public:
    XFILTER_INLINE Accumulator()
    {
        using Limits = std::numeric_limits<T>;
        constexpr T highest = Limits::has_infinity ? Limits::infinity() : Limits::max();
        constexpr T lowest = Limits::has_infinity ? T(-highest) : Limits::lowest();
        for (int i = 0; i < Vectors; i++)
            group[i] = earlier[i] = broadcast(F == Reduction::sum ? T(0) : F == Reduction::minimum ? highest : lowest);
    }

    //! Returns the result so far.
    XFILTER_INLINE Vec<T> add(int i, Vec<T> samples)
    {
        group[i] = combine<F>(group[i], samples);
        return result(i);
    }

    XFILTER_INLINE void endPosition()
    {
        constexpr int groupLength = 32;
        if (F == Reduction::sum && ++count % groupLength == 0)
            for (int i = 0; i < Vectors; i++)
            {
                earlier[i] = earlier[i] + group[i];
                group[i] = broadcast(T(0));
            }
    }

    XFILTER_INLINE Vec<T> result(int i) const { return F == Reduction::sum ? earlier[i] + group[i] : group[i]; }

private:
    Vec<T> group[Vectors], earlier[Vectors];
    unsigned count = 0;
};

/** Reduces each window at a cost that does not grow with its side (van Herk 1992; Gil and Werman 1993). The line is cut
every `side` positions, so a window is a suffix of one piece and a prefix of the next. Nothing is subtracted, so no
sample leaks out of its windows. For a side of 3:

    a b c | d e f | ...      abc,   bc + d,   c + de;   def, ...

read(p, use) calls use(i, vector) for the vectors at position p, and write(p, result) stores result(i) for each. Output
p may replace input p. `suffixes` has room for `side` positions. */
template <Reduction F, int Vectors, typename T, typename Read, typename Write>
XFILTER_INLINE void reduceByPieces(int outputs, int side, T* suffixes, Read read, Write write)
{
    const auto suffixAt = [=](int p, int i)
                              XFILTER_INLINE_LAMBDA { return suffixes + (ptrdiff_t(p) * Vectors + i) * Vec<T>::lanes; };
    for (int first = 0; first < outputs; first += side)
    {
        Accumulator<F, T, Vectors> suffix, prefix;
        for (int p = side - 1; p >= 0; p--)
        {
            read(first + p,
                 [&](int i, Vec<T> samples) XFILTER_INLINE_LAMBDA { store(suffixAt(p, i), suffix.add(i, samples)); });
            suffix.endPosition();
        }
        write(first, [&](int i) XFILTER_INLINE_LAMBDA { return suffix.result(i); });
        for (int p = 1, count = std::min(side, outputs - first); p < count; p++)
        {
            read(first + side + p - 1, [&](int i, Vec<T> samples) XFILTER_INLINE_LAMBDA { prefix.add(i, samples); });
            write(first + p,
                  [&](int i) XFILTER_INLINE_LAMBDA { return combine<F>(load(suffixAt(p, i)), prefix.result(i)); });
            prefix.endPosition();
        }
    }
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
