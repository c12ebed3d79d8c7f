// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_COMMON_CODEC_HPP
#define OPENCV_XFILTER_RANK_COMMON_CODEC_HPP

// What the rank engines know of a depth when they are compiled. They take floats and doubles as they are, and all else
// as keys.

#include <cmath>
#include <limits>

#include "core/key_codec.hpp"

namespace cv::xfilter::XFILTER_ISA {

template <typename Key, Number Kind> struct KeyedCodec
{
    using T = Key;
    static constexpr KeyCodec<T> keys{Kind};
    static constexpr bool hasNan = keys.hasNan(), isIdentity = !hasNan && keys.flip == 0;
    static constexpr T lowest = std::numeric_limits<T>::lowest(), highest = std::numeric_limits<T>::max(),
                       nan = keys.nan();

    static bool isNan(T raw) { return hasNan && keys.isNan(raw); }
    static T encode(T raw) { return keys.encode(raw); }
    static T decode(T key) { return keys.decode(key); }

    //! Of two keys. Integers round down.
    static T mean(T low, T high)
    {
        if constexpr (hasNan)
        {
            T bits[2] = {decode(low), decode(high)};
            Half halves[2];
            std::memcpy(static_cast<void*>(halves), bits, sizeof bits);
            halves[0] = Half((float(halves[0]) + float(halves[1])) / 2);
            std::memcpy(bits, halves, sizeof bits);
            return encode(bits[0]);
        }
        else
            return T(low + (int64(high) - low) / 2);
    }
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

} // namespace cv::xfilter::XFILTER_ISA

#endif
