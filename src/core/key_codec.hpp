// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_CORE_KEY_CODEC_HPP
#define OPENCV_XFILTER_CORE_KEY_CODEC_HPP

// Every depth becomes integer keys whose minimum is the wanted extreme, so four kernels serve them all.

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

//! Between the bits of a sample and its key, both as K.
template <typename K> struct KeyCodec
{
    static constexpr K signBit = K(uint64(1) << (8 * sizeof(K) - 1)), magnitudeBits = K(~signBit);
    //! No minimum takes notice of it.
    static constexpr K ignored = std::numeric_limits<K>::max();

    KeyCodec(SampleType type, bool wantsMaximum)
    {
        const bool isUnsigned =
            type.isWide() ? type.wide != WideInteger::signed64 : type.depth == CV_8U || type.depth == CV_16U;
        negativeFlip = type.isInteger() ? 0 : magnitudeBits;
        flip = K((isUnsigned == std::is_unsigned_v<K> ? 0 : signBit) ^ (wantsMaximum ? -1 : 0));
        infinity = type.isInteger() ? magnitudeBits
                                    : K(sizeof(K) == 2   ? 0x7c00
                                        : sizeof(K) == 4 ? 0x7f800000
                                                         : 0x7ff0000000000000);
    }

    bool hasNan() const { return negativeFlip != 0; }
    bool isNan(K bits) const { return K(bits & magnitudeBits) > infinity; }
    K nan() const { return K(infinity | infinity >> 1); }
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
