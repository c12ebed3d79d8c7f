// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_NETWORK_WIRE_HPP
#define OPENCV_XFILTER_RANK_NETWORK_WIRE_HPP

#include <limits>

#include "simd/native.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! A vector in a network. Where it can, it is the bare register type, with which long networks compile far faster.
#if CV_SIMD128_CPP
template <typename T> using Wire = Vec<T>;
template <typename T> XFILTER_INLINE Wire<T> toWire(Vec<T> value) { return value; }
template <typename T> XFILTER_INLINE Vec<T> fromWire(Wire<T> wire) { return wire; }
#else
template <typename T> using Wire = decltype(Vec<T>::Native::val);
template <typename T> XFILTER_INLINE Wire<T> toWire(Vec<T> value) { return value.native.val; }
template <typename T> XFILTER_INLINE Vec<T> fromWire(Wire<T> wire) { return {typename Vec<T>::Native(wire)}; }
#endif

template <typename T>
constexpr T highestOf = std::numeric_limits<T>::has_infinity ? std::numeric_limits<T>::infinity()
                                                             : std::numeric_limits<T>::max();
template <typename T>
constexpr T lowestOf = std::is_integral_v<T> ? std::numeric_limits<T>::lowest() : T(-highestOf<T>);

template <typename T> inline Wire<T> lower(Wire<T> a, Wire<T> b) { return toWire(min(fromWire<T>(a), fromWire<T>(b))); }
template <typename T> inline Wire<T> higher(Wire<T> a, Wire<T> b)
{
    return toWire(max(fromWire<T>(a), fromWire<T>(b)));
}

//! The larger lanes, given the smaller.
template <typename T> inline Wire<T> theOther(Wire<T> a, Wire<T> b, [[maybe_unused]] Wire<T> smaller)
{
#ifdef XFILTER_AVX512
    // Intel has one port for 512-bit integer min and max, but two for logic: max = a ^ b ^ min.
    if constexpr (std::is_integral_v<T>)
        return _mm512_ternarylogic_epi32(b, a, smaller, 0x96);
    else
#endif
        return higher<T>(a, b);
}

//! The mean of two samples in rising order. Integers round down, and nothing overflows.
template <typename T> XFILTER_INLINE Vec<T> midpoint(Vec<T> low, Vec<T> high)
{
    if constexpr (std::is_floating_point_v<T>)
    {
        const Vec<T> half = broadcast(T(0.5)), sum = low + high;
        return select(sum - sum == broadcast(T(0)), sum * half, low * half + high * half);
    }
    else
    {
        // There is no shift of bytes, so all go by words; the mask stops what crosses from one lane to the next.
        const Vec<unsigned> halves{v_shr<1>(asLanes<unsigned>(high - low).native)};
        return low + (asLanes<T>(halves) & broadcast(T(std::make_unsigned_t<T>(-1) >> 1)));
    }
}

template <typename T> inline Wire<T> loadWire(const T* from) { return toWire(inRegister(load(from))); }
template <typename T> inline Wire<T> loadWire(const Wire<T>* from) { return *from; }

} // namespace cv::xfilter::XFILTER_ISA

#endif
