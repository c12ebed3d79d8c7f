// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_LINEAR_KERNELS_LINE_TRANSFORM_HPP
#define OPENCV_XFILTER_LINEAR_KERNELS_LINE_TRANSFORM_HPP

// The Fourier transform of a line of vectors (Cooley and Tukey 1965; Gentleman and Sande 1966). Each lane is a signal
// of its own, so nothing is shuffled. The frequencies stay in scrambled order, which a product does not mind.

#include <cmath>
#include <vector>

#include "simd/vec.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! In memory, a vector of real parts and then one of imaginary parts.
template <typename W> struct Complex
{
    static constexpr ptrdiff_t samples = 2 * Vec<W>::lanes;

    static XFILTER_INLINE Complex at(const W* line, ptrdiff_t i)
    {
        return {load(line + i * samples), load(line + i * samples + Vec<W>::lanes)};
    }

    XFILTER_INLINE void storeAt(W* line, ptrdiff_t i) const
    {
        store(line + i * samples, re);
        store(line + i * samples + Vec<W>::lanes, im);
    }

    XFILTER_INLINE Complex operator+(Complex other) const { return {re + other.re, im + other.im}; }
    XFILTER_INLINE Complex operator-(Complex other) const { return {re - other.re, im - other.im}; }
    XFILTER_INLINE Complex operator*(Vec<W> factor) const { return {re * factor, im * factor}; }

    //! With or without conjugating `other`.
    template <bool Conjugates> XFILTER_INLINE Complex times(Complex other) const
    {
        if constexpr (Conjugates)
            return {mulAdd(im, other.im, re * other.re), mulSubtract(re, other.im, im * other.re)};
        else
            return {mulSubtract(im, other.im, re * other.re), mulAdd(re, other.im, im * other.re)};
    }

    //! this + i * other, or this - i * other.
    template <bool Adds> XFILTER_INLINE Complex withTurned(Complex other) const
    {
        return Adds ? Complex{re - other.im, im + other.re} : Complex{re + other.im, im - other.re};
    }

    Vec<W> re, im;
};

template <typename W> class LineTransform
{
public:
    //! A power of two from 16 on, or three times that.
    explicit LineTransform(int lineLength) : length(lineLength)
    {
        for (int span = length; span > 1; span /= stages.back().radix)
        {
            const bool isPowerOfFour = (span & 0x55555555) == span;
            const int radix = span % 3 == 0 ? 3 : isPowerOfFour ? 4 : 2;
            stages.push_back({radix, span, twiddles.size()});
            for (int i = 0; i < span / radix; i++)
                for (int k = 1; k < radix; k++)
                {
                    const double angle = -2 * CV_PI * i * k / span;
                    twiddles.insert(twiddles.end(), {W(std::cos(angle)), W(std::sin(angle))});
                }
        }
    }

    //! After the first stage, each part of the line goes through all others while it is in the cache.
    void forward(W* line) const
    {
        run<false>(stages[0], line, length);
        for (int first = 0; first < length; first += stages[1].span)
            for (size_t i = 1; i < stages.size(); i++)
                run<false>(stages[i], line + first * Complex<W>::samples, stages[1].span);
    }

    //! The results are too large by the factor `length`.
    void inverse(W* line) const
    {
        for (int first = 0; first < length; first += stages[1].span)
            for (size_t i = stages.size() - 1; i > 0; i--)
                run<true>(stages[i], line + first * Complex<W>::samples, stages[1].span);
        run<true>(stages[0], line, length);
    }

    const int length;

private:
    struct Stage
    {
        int radix, span;
        size_t firstTwiddle;
    };

    template <bool IsInverse> void run(const Stage& stage, W* line, int count) const
    {
        const W* const factors = twiddles.data() + stage.firstTwiddle;
        if (stage.span == 4)
            runButterflies<4, IsInverse, false>(line, count, 1, factors);
        else if (stage.radix == 4)
            runButterflies<4, IsInverse>(line, count, stage.span / 4, factors);
        else if (stage.radix == 3)
            runButterflies<3, IsInverse>(line, count, stage.span / 3, factors);
        else
            runButterflies<2, IsInverse>(line, count, stage.span / 2, factors);
    }

    //! Each joins Radix positions that lie `distance` apart.
    template <int Radix, bool IsInverse, bool HasTwiddles = true>
    static XFILTER_NOINLINE void runButterflies(W* line, ptrdiff_t count, ptrdiff_t distance, const W* factors)
    {
        for (ptrdiff_t first = 0; first < count; first += Radix * distance)
            for (ptrdiff_t i = 0; i < distance; i++)
            {
                const auto twiddled = [&](Complex<W> value, int k) XFILTER_INLINE_LAMBDA {
                    if (!HasTwiddles || k == 0)
                        return value;
                    const W* const factor = factors + 2 * (i * (Radix - 1) + k - 1);
                    return value.template times<IsInverse>({broadcast(factor[0]), broadcast(factor[1])});
                };
                Complex<W> values[Radix];
                XFILTER_UNROLL(4)
                for (int k = 0; k < Radix; k++)
                    values[k] = twiddled(Complex<W>::at(line, first + i + k * distance), IsInverse ? k : 0);
                butterfly<IsInverse>(values);
                XFILTER_UNROLL(4)
                for (int k = 0; k < Radix; k++)
                    twiddled(values[k], IsInverse ? 0 : k).storeAt(line, first + i + k * distance);
            }
    }

    template <bool IsInverse> static XFILTER_INLINE void butterfly(Complex<W> (&values)[2])
    {
        const Complex<W> difference = values[0] - values[1];
        values[0] = values[0] + values[1];
        values[1] = difference;
    }

    template <bool IsInverse> static XFILTER_INLINE void butterfly(Complex<W> (&values)[3])
    {
        constexpr W sineOfThird = W(0.86602540378443864676);
        const Complex<W> sum = values[1] + values[2], difference = (values[1] - values[2]) * broadcast(sineOfThird);
        const Complex<W> middle = values[0] - sum * broadcast(W(0.5));
        values[0] = values[0] + sum;
        values[1] = middle.template withTurned<IsInverse>(difference);
        values[2] = middle.template withTurned<!IsInverse>(difference);
    }

    template <bool IsInverse> static XFILTER_INLINE void butterfly(Complex<W> (&values)[4])
    {
        const Complex<W> evenSum = values[0] + values[2], evenDifference = values[0] - values[2];
        const Complex<W> oddSum = values[1] + values[3], oddDifference = values[1] - values[3];
        values[0] = evenSum + oddSum;
        values[1] = evenDifference.template withTurned<IsInverse>(oddDifference);
        values[2] = evenSum - oddSum;
        values[3] = evenDifference.template withTurned<!IsInverse>(oddDifference);
    }

    std::vector<Stage> stages;
    std::vector<W> twiddles; //!< real and imaginary parts in turn
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
