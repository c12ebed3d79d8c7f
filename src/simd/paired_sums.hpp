// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
#ifndef OPENCV_XFILTER_SIMD_PAIRED_SUMS_HPP
#define OPENCV_XFILTER_SIMD_PAIRED_SUMS_HPP

#include "simd/native.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! Whether one instruction weighs and adds neighbouring samples.
template <typename T> constexpr bool weighsPairs = sizeof(T) == 1 && vectorBytes > 16;

//! Sums of a vector of unsigned bytes or words, in lanes twice as wide and with no shuffles. The odd samples are added
//! alone. So are the even ones if IsDense, which needs weighsPairs and one channel; otherwise the lanes are added
//! whole, and may wrap, and the even ones' sum is the difference.
template <typename T, bool IsDense> struct PairedSums
{
    using Lane = std::conditional_t<sizeof(T) == 1, ushort, int>;
    static constexpr int bits = 8 * sizeof(T);

    //! The sum along a row with those weights. `flip` is applied to each sample's bits.
    template <int... Weights>
    static XFILTER_INLINE PairedSums alongRow(const T* from, [[maybe_unused]] ptrdiff_t stride,
                                              [[maybe_unused]] T flip = 0)
    {
        constexpr int side = sizeof...(Weights), weights[] = {0, Weights..., 0};
        if constexpr (IsDense && side == 3 && weights[2] == 1) // two neighbouring windows share their middle pair
        {
            const Vec<ushort> middle = weighPairs(load(from + 1), 1, 1);
            return {middle + weighPairs(load(from), weights[1], 0), middle + weighPairs(load(from + 2), 0, weights[3])};
        }
        PairedSums sum{};
        XFILTER_UNROLL(8)
        for (int i = 0; i < side; i += IsDense ? 2 : 1)
        {
            PairedSums term;
            if constexpr (IsDense)
            {
                const Vec<uchar> pairs = inRegister(load(from + i));
                term = {weighPairs(pairs, weights[i + 1], weights[i + 2]),
                        weighPairs(pairs, weights[i], weights[i + 1])};
            }
            else
            {
                const auto pairs =
                    asLanes<std::make_unsigned_t<Lane>>(inRegister(load(from + i * stride) ^ broadcast(flip)));
                term =
                    PairedSums{asLanes<Lane>(pairs), asLanes<Lane>(decltype(pairs){v_shr<bits>(pairs.native)})}.times(
                        weights[i + 1]);
            }
            sum = i == 0 ? term : sum + term;
        }
        return sum;
    }

    XFILTER_INLINE PairedSums operator+(PairedSums other) const { return {first + other.first, odd + other.odd}; }

    //! Applies `divide` to each sum, and puts the results in their places.
    template <typename Divide> XFILTER_INLINE Vec<T> divided(Divide divide) const
    {
        return asLanes<T>(divide(IsDense ? first : first - toOdd(odd)) + toOdd(divide(odd)));
    }

    Vec<Lane> first, odd;

private:
    static XFILTER_INLINE Vec<Lane> toOdd(Vec<Lane> value) { return {v_shl<bits>(value.native)}; }

    XFILTER_INLINE PairedSums times(int weight) const
    {
        const Vec<Lane> factor = broadcast(Lane(weight));
        return weight == 1 ? *this : weight == 2 ? *this + *this : PairedSums{first * factor, odd * factor};
    }
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
