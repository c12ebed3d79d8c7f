// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_CORE_SAMPLE_TYPES_HPP
#define OPENCV_XFILTER_CORE_SAMPLE_TYPES_HPP

#include <limits>

#include "compat.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! Calls visit(T()) with the type of a depth's samples.
template <typename Visit> void visitDepth(int depth, Visit visit)
{
    switch (depth)
    {
    case CV_8U: return visit(uchar());
    case CV_8S: return visit(schar());
    case CV_16U: return visit(ushort());
    case CV_16S: return visit(short());
    case CV_32S: return visit(int());
    case CV_16F: return visit(Half(0.f));
    case CV_32F: return visit(float());
    default: return visit(double());
    }
}

template <typename W, typename T> XFILTER_INLINE W widen(T sample)
{
    return W(std::conditional_t<std::is_same_v<T, Half>, float, T>(sample));
}

//! Integers round to even and saturate, and take 0 for NaN.
template <typename T, typename W> XFILTER_INLINE T narrow(W value)
{
    if constexpr (std::is_integral_v<T> && (sizeof(T) == 8 || std::is_same_v<T, unsigned>))
    {
        using Limits = std::numeric_limits<T>;
        const double whole = ieee::isnan(value) ? 0 : std::nearbyint(value);
        return whole >= double(Limits::max()) ? Limits::max() : T(std::max(whole, double(Limits::min())));
    }
    else if constexpr (std::is_integral_v<T>)
    {
        // Adding and removing 1.5 * 2^(mantissa bits) rounds to even, and vectorises on every instruction set.
        using Exact = std::conditional_t<sizeof(T) == 4, double, W>;
        constexpr Exact rounder = sizeof(Exact) == 8 ? Exact(6755399441055744.) : Exact(12582912.);
        constexpr Exact low = std::numeric_limits<T>::min(), high = std::numeric_limits<T>::max();
        const Exact number = ieee::isnan(value) ? 0 : value, raised = number > low ? number : low;
        return T(int(((raised < high ? raised : high) + rounder) - rounder));
    }
    else if constexpr (std::is_same_v<T, Half>)
        return Half(float(value));
    else
        return T(value);
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
