// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_COMMON_CODEC_HPP
#define OPENCV_XFILTER_RANK_COMMON_CODEC_HPP

// Maps each depth to one of the engines' sample types, keeping the order.

#include <cmath>
#include <limits>

#include "compat.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! Flips `SignBit`, which is 0 for the types that the engines take as they are.
template <typename Sample, int SignBit = 0> struct IntegerCodec
{
    using T = Sample;
    static constexpr bool isIdentity = SignBit == 0, hasNan = false;
    static constexpr T lowest = std::numeric_limits<T>::lowest(), highest = std::numeric_limits<T>::max(), nan = 0;

    static bool isNan(T) { return false; }
    static T encode(T raw) { return T(raw ^ SignBit); }
    static T decode(T key) { return T(key ^ SignBit); }
    //! Of two keys; rounds down.
    static T mean(T low, T high) { return T(low + (int64(high) - low) / 2); }
};

template <typename Sample> struct FloatCodec
{
    using T = Sample;
    static constexpr bool isIdentity = true, hasNan = true;
    static constexpr T highest = std::numeric_limits<T>::infinity(), lowest = -highest,
                       nan = std::numeric_limits<T>::quiet_NaN();

    static bool isNan(T raw) { return ieee::isnan(raw); }
    static T encode(T raw) { return raw; }
    static T decode(T key) { return key; }
    static T mean(T low, T high) { return ieee::isfinite(low + high) ? (low + high) / 2 : low / 2 + high / 2; }
};

struct HalfCodec
{
    using T = ushort;
    static constexpr bool isIdentity = false, hasNan = true;
    static constexpr T lowest = 0, highest = 0xffff, nan = 0x7e00;

    static bool isNan(T raw) { return (raw & 0x7fff) > 0x7c00; }
    static T encode(T raw) { return T(raw & 0x8000 ? ~raw : raw | 0x8000); }
    static T decode(T key) { return T(key & 0x8000 ? key & 0x7fff : ~key); }
    static T mean(T low, T high)
    {
        T bits[2] = {decode(low), decode(high)};
        Half halves[2];
        std::memcpy(static_cast<void*>(halves), bits, sizeof bits);
        halves[0] = Half((float(halves[0]) + float(halves[1])) / 2);
        std::memcpy(bits, halves, sizeof bits);
        return encode(bits[0]);
    }
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
