// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_SIMD_SPREAD_HPP
#define OPENCV_XFILTER_SIMD_SPREAD_HPP

#include <type_traits>

#include "core/buffer.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! A flag for each sample, from one for each pixel: those themselves, or else written to `spare`.
inline const uchar* spreadOverChannels(const uchar* flags, ptrdiff_t pixels, int channels, uchar* spare)
{
    // A constant count lets the compiler vectorise it.
    const auto spread = [pixels](auto count, const uchar* __restrict from, uchar* __restrict to) {
        for (ptrdiff_t x = 0, end = pixels; x < end; x++)
            for (int channel = 0; channel < count; channel++)
                to[x * count + channel] = from[x];
    };
    switch (channels)
    {
    case 1: return flags;
    case 2: spread(std::integral_constant<int, 2>(), flags, spare); break;
    case 3: spread(std::integral_constant<int, 3>(), flags, spare); break;
    case 4: spread(std::integral_constant<int, 4>(), flags, spare); break;
    default: spread(channels, flags, spare);
    }
    return spare;
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
