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

    //! The sum of taps[0], taps[1] and so on with those weights.
    template <int... Weights, typename Taps> static XFILTER_INLINE PairedSums alongRow(Taps taps)
    {
        constexpr int side = sizeof...(Weights), weights[] = {0, Weights..., 0};
        if constexpr (IsDense && side == 3 && weights[2] == 1) // two neighbouring windows share their middle pair
        {
            const Vec<ushort> middle = weighPairs(taps[1], 1, 1);
            return {middle + weighPairs(taps[0], weights[1], 0), middle + weighPairs(taps[2], 0, weights[3])};
        }
        PairedSums sum{};
        XFILTER_UNROLL(8)
        for (int i = 0; i < side; i += IsDense ? 2 : 1)
        {
            PairedSums term;
            if constexpr (IsDense)
            {
                const Vec<uchar> pairs = inRegister(taps[i]);
                term = {weighPairs(pairs, weights[i + 1], weights[i + 2]),
                        weighPairs(pairs, weights[i], weights[i + 1])};
            }
            else
            {
                const Vec<T> pairs = inRegister(taps[i]);
                term = PairedSums{asLanes<Lane>(pairs), oddSamples(pairs, i)}.times(weights[i + 1]);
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
    //! Some CPUs have one port for shifts, so the taps take turns with it, the shuffles and the products.
    static XFILTER_INLINE Vec<Lane> oddSamples(Vec<T> pairs, [[maybe_unused]] int tap)
    {
#ifdef XFILTER_AVX2
        if constexpr (sizeof(T) == 1)
        {
            const __m128i order = _mm_setr_epi8(1, -1, 3, -1, 5, -1, 7, -1, 9, -1, 11, -1, 13, -1, 15, -1);
            if (tap % 3 != 0)
                return {v_uint16(tap % 3 == 1
                                     ? _mm256_shuffle_epi8(pairs.native.val, _mm256_broadcastsi128_si256(order))
                                     : _mm256_maddubs_epi16(pairs.native.val, _mm256_set1_epi16(1 << 8)))};
        }
#endif
        const auto lanes = asLanes<std::make_unsigned_t<Lane>>(pairs);
        return asLanes<Lane>(decltype(lanes){v_shr<bits>(lanes.native)});
    }

    static XFILTER_INLINE Vec<Lane> toOdd(Vec<Lane> value) { return {v_shl<bits>(value.native)}; }

    XFILTER_INLINE PairedSums times(int weight) const
    {
        const Vec<Lane> factor = broadcast(Lane(weight));
        return weight == 1 ? *this : weight == 2 ? *this + *this : PairedSums{first * factor, odd * factor};
    }
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
