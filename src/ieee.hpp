// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_IEEE_HPP
#define OPENCV_XFILTER_IEEE_HPP

// The filters rest on IEEE arithmetic: NaN marks missing samples, rounding tricks need each operation as written, and
// denormals are samples like any other. This file keeps a program's -ffast-math away from them.

#include <cmath>
#include <cstdint>
#include <limits>

#include "compiler.hpp"

#if defined(__FAST_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__) ||                               \
    defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) || defined(_M_FP_FAST)
#error "xfilter would give wrong pixels under -ffast-math, its parts or /fp:fast; compile its files without them"
#endif

#if defined(__SSE2__) || defined(_M_X64)
#include <xmmintrin.h>
#endif

namespace cv::xfilter::ieee {

// Where std::isnan is not inlined, the linker may take the program's copy, which -ffast-math makes constant.
// NOLINTNEXTLINE(misc-redundant-expression)
template <typename T> constexpr bool isnan(T value) { return value != value; }
template <typename T> inline bool isinf(T value) { return std::abs(value) > std::numeric_limits<T>::max(); }
template <typename T> inline bool isfinite(T value) { return std::abs(value) <= std::numeric_limits<T>::max(); }

//! Keeps denormals for one scope. Linking with -ffast-math makes the whole process flush them to zero.
class KeptDenormals
{
public:
    KeptDenormals() : saved(mode())
    {
        if (saved & flushBits)
            setMode(saved & ~flushBits);
    }
    ~KeptDenormals()
    {
        if (saved & flushBits)
            setMode(saved);
    }
    KeptDenormals(const KeptDenormals&) = delete;
    KeptDenormals& operator=(const KeptDenormals&) = delete;

private:
#if defined(__SSE2__) || defined(_M_X64)
    static constexpr uint64_t flushBits = 0x8040; // FTZ and DAZ
    static uint64_t mode() { return _mm_getcsr(); }
    static void setMode(uint64_t bits) { _mm_setcsr(unsigned(bits)); }
#elif defined(XFILTER_READ_FPCR)
    static constexpr uint64_t flushBits = 1 << 24; // FZ
    static uint64_t mode()
    {
        uint64_t bits;
        XFILTER_READ_FPCR(bits);
        return bits;
    }
    static void setMode(uint64_t bits) { XFILTER_WRITE_FPCR(bits); }
#else
    static constexpr uint64_t flushBits = 0;
    static uint64_t mode() { return 0; }
    static void setMode(uint64_t) {}
#endif

    const uint64_t saved;
};

} // namespace cv::xfilter::ieee

#endif
