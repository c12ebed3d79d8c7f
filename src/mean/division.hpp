// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_MEAN_DIVISION_HPP
#define OPENCV_XFILTER_MEAN_DIVISION_HPP

// Exact division by a window's area, rounding to nearest with ties to even.

#include "core/buffer.hpp"
#include "simd/multiply.hpp"
#include "simd/native.hpp"

namespace cv::xfilter::XFILTER_ISA {

struct NoDivision
{
    XFILTER_INLINE Vec<int> operator()(Vec<int> sum) const { return sum - excess; }

    Vec<int> excess = broadcast(0); //!< by which the sums of signed samples are too high
};

//! For sums of bytes in 16-bit lanes: a multiplication and a shift.
class NarrowDivision
{
public:
    static bool isExactFor(int area)
    {
        const int64 largest = 255 * int64(area) + area / 2;
        if (area < 3 || largest > USHRT_MAX)
            return false;
        const int64 scale = int64(1) << (16 + shiftFor(area));
        return largest * (multiplierFor(area) * area - scale) < scale;
    }

    explicit NarrowDivision(int area)
        : hasTies(area % 2 == 0), divisor(broadcast(ushort(area))), half(broadcast(ushort(area / 2))),
          multiplier(broadcast(ushort(multiplierFor(area)))), shifter(broadcast(ushort(1 << (16 - shiftFor(area)))))
    {}

    XFILTER_INLINE Vec<ushort> operator()(Vec<ushort> sum) const
    {
        const Vec<ushort> raised = sum + half, quotient = mulHigh(mulHigh(raised, multiplier), shifter);
        return hasTies ? quotient - ((quotient * divisor == raised) & quotient & broadcast(ushort(1))) : quotient;
    }

private:
    static int shiftFor(int area) { return bitWidth(area - 1) - 1; }
    static int64 multiplierFor(int area) { return ((int64(1) << (16 + shiftFor(area))) + area - 1) / area; }

    bool hasTies;
    Vec<ushort> divisor, half, multiplier, shifter;
};

//! For small sums in 32-bit lanes: a product in float.
class FloatDivision
{
public:
    //! With an odd area no quotient is nearer than 1 / (2 * area) to a tie, which may be more than the roundings of the
    //! reciprocal and the product. With a power of two nothing is rounded before the end.
    static bool isExactFor(int area, int largestSample)
    {
        if ((area & (area - 1)) == 0)
            return int64(area) * largestSample <= 1 << 24;
        return area % 2 == 1 && int64(area) * largestSample < 4000000;
    }

    explicit FloatDivision(int area) : reciprocal(broadcast(1.f / float(area))) {}

    XFILTER_INLINE Vec<int> operator()(Vec<int> sum) const { return roundToInt(toFloat(sum) * reciprocal); }

    //! The two quotients as neighbouring samples of T in the low bits of each lane; the bits above are of no use.
    template <typename T> XFILTER_INLINE Vec<int> joined(Vec<int> low, Vec<int> high) const
    {
        // Adding 1.5 * 2^23 rounds, and leaves an integer in the lowest bits.
        constexpr float rounder = 0x1.8p23f;
        const auto quotient = [&](Vec<int> sum, Vec<float> base)
                                  XFILTER_INLINE_LAMBDA { return mulAdd(toFloat(sum), reciprocal, base); };
        const Vec<float> upper = quotient(high, broadcast(rounder));
        if constexpr (sizeof(T) == 1)
            return asLanes<int>(quotient(low, mulAdd(upper, broadcast(256.f), broadcast(-255 * rounder))));
        else
            return joinWords(asLanes<int>(quotient(low, broadcast(rounder))), asLanes<int>(upper));
    }

private:
    Vec<float> reciprocal;
};

//! For sums of 0 or more in 32-bit lanes, and an odd area above 1, which has no ties: a multiplication and a shift.
class OddDivision
{
public:
    explicit OddDivision(int area)
        : shift(bitWidth(area) - 1), half(broadcast(area / 2)),
          multiplier(broadcast(int(unsigned((uint64(1) << (32 + shift)) / area + 1))))
    {}

    XFILTER_INLINE Vec<int> operator()(Vec<int> sum) const
    {
        const Vec<int> high = mulHighUnsigned(sum + half, multiplier);
        return {XFILTER_INTRINSIC(v_shr, >>, high.native, shift)};
    }

private:
    int shift;
    Vec<int> half, multiplier;
};

//! For any sums in 32-bit lanes: a guess in float, which is right or 1 too low, and a look at the remainder.
class GeneralDivision
{
public:
    explicit GeneralDivision(int area)
        : reciprocal(broadcast(1.f / float(area))), divisor(broadcast(area)), half(broadcast(area / 2)),
          hasTies(broadcast(1 - area % 2))
    {}

    XFILTER_INLINE Vec<int> operator()(Vec<int> sum) const { return divide(sum, toFloat(sum)); }

protected:
    //! `sum` may have wrapped round; the remainder is right all the same.
    XFILTER_INLINE Vec<int> divide(Vec<int> sum, Vec<float> estimate) const
    {
        const Vec<int> guess = roundToInt(mulAdd(estimate, reciprocal, broadcast(-0.25f)));
        // An odd guess also gives way at a tie. True is -1.
        return guess - (sum - guess * divisor + (guess & hasTies) > half);
    }

private:
    Vec<float> reciprocal;
    Vec<int> divisor, half, hasTies;
};

//! For sums beyond 32 bits, given also the sum of their terms without the lowest byte.
class LongDivision : GeneralDivision
{
public:
    using GeneralDivision::GeneralDivision;

    static Vec<int> upperPart(Vec<int> term) { return {v_shr<8>(term.native)}; }

    XFILTER_INLINE Vec<int> operator()(Vec<int> wrappedSum, Vec<int> upperSum) const
    {
        const Vec<int> lowerSum = wrappedSum - Vec<int>{v_shl<8>(upperSum.native)};
        return divide(wrappedSum, mulAdd(toFloat(upperSum), broadcast(256.f), toFloat(lowerSum)));
    }
};

//! The quotients of the sums of each phase, as the neighbouring samples of T that fill a lane.
template <typename T, typename Divide> XFILTER_INLINE Vec<int> divideAndJoin(const Divide& divide, const Vec<int>* sums)
{
    const auto pair = [&](int i) XFILTER_INLINE_LAMBDA {
        if constexpr (std::is_same_v<Divide, FloatDivision>)
            return divide.template joined<T>(sums[i], sums[i + 1]);
        else if constexpr (sizeof(T) == 1)
            return divide(sums[i]) | Vec<int>{v_shl<8>(divide(sums[i + 1]).native)};
        else
            return joinWords(divide(sums[i]), divide(sums[i + 1]));
    };
    if constexpr (sizeof(T) == 1)
        return joinWords(pair(0), pair(2));
    else
        return pair(0);
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
