// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_CORE_KEY_CODEC_HPP
#define OPENCV_XFILTER_CORE_KEY_CODEC_HPP

// Integer keys in the order of the samples, for every depth. So a kernel for each size of integer serves them all.

#include <limits>

#include "core/call.hpp"
#include "simd/loops.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! Calls visit(K()) with the type of the samples' keys.
template <typename Visit> void visitKeyType(SampleType type, Visit visit)
{
    switch (type.bytes())
    {
    case 1: return visit(uchar());
    case 2: return visit(short());
    case 4: return visit(int());
    default: return visit(int64());
    }
}

enum class Number
{
    unsignedInteger,
    signedInteger,
    floatingPoint
};

inline Number numberOf(SampleType type)
{
    if (!type.isInteger())
        return Number::floatingPoint;
    return type == unsignedTypeOf(type) ? Number::unsignedInteger : Number::signedInteger;
}

//! Between the bits of a sample and its key, both as K.
template <typename K> struct KeyCodec
{
    static constexpr K signBit = K(uint64(1) << (8 * sizeof(K) - 1)), magnitudeBits = K(~signBit);
    //! No minimum takes notice of it.
    static constexpr K ignored = std::numeric_limits<K>::max();

    //! If it `reverses` the order, the least key is the greatest sample's.
    constexpr explicit KeyCodec(Number number, bool reverses = false)
        : negativeFlip(number == Number::floatingPoint ? magnitudeBits : 0),
          flip(K(((number == Number::unsignedInteger) == std::is_unsigned_v<K> ? 0 : signBit) ^ (reverses ? -1 : 0))),
          infinity(number == Number::floatingPoint ? infinityOfFloats() : magnitudeBits)
    {}
    explicit KeyCodec(SampleType type, bool reverses = false) : KeyCodec(numberOf(type), reverses) {}

    static constexpr K infinityOfFloats()
    {
        constexpr uint64 bitsBySize[] = {0, 0x7c00, 0x7f800000, 0x7ff0000000000000};
        return K(bitsBySize[bitWidth(sizeof(K)) - 1]);
    }

    constexpr bool hasNan() const { return negativeFlip != 0; }
    bool isNan(K bits) const { return K(bits & magnitudeBits) > infinity; }
    constexpr K nan() const { return K(infinity | infinity >> 1); }
    //! The bits of the first or last sample in the order.
    K extreme(bool isLast) const
    {
        if (hasNan())
            return isLast ? infinity : K(infinity | signBit);
        return decode(isLast ? std::numeric_limits<K>::max() : std::numeric_limits<K>::lowest());
    }
    //! Negative floats count down.
    K ordered(K bits) const { return K(bits ^ (bits & signBit ? negativeFlip : 0)); }
    K encode(K bits) const { return K(ordered(bits) ^ flip); }
    K decode(K key) const { return ordered(K(key ^ flip)); }

    //! Returns whether a sample is NaN.
    XFILTER_NOINLINE bool encodeAll(K* samples, ptrdiff_t count) const
    {
        K nans = 0;
        const KeyCodec own = *this;
        for (ptrdiff_t i = 0, end = hasNan() || flip != 0 ? count : 0; i < end; i++)
        {
            nans |= K(own.infinity - K(samples[i] & magnitudeBits));
            samples[i] = own.encode(samples[i]);
        }
        return (nans & signBit) != 0;
    }

    XFILTER_NOINLINE void decodeAll(K* keys, ptrdiff_t count) const
    {
        computeEach(keys, hasNan() || flip != 0 ? count : 0,
                    [=, own = *this](ptrdiff_t i) { return own.decode(keys[i]); });
    }

    K negativeFlip, flip, infinity;
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
