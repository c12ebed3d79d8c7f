// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
#ifndef OPENCV_XFILTER_COMPILER_HPP
#define OPENCV_XFILTER_COMPILER_HPP

// Every GNU extension, each with a fallback in standard C++. XFILTER_STANDARD_CPP asks for the fallbacks, which is how
// they get tested without MSVC.

#include <cstdint>

#if defined(__GNUC__) && !defined(XFILTER_STANDARD_CPP)
#define XFILTER_PRAGMA(text) _Pragma(#text)
#define XFILTER_UNROLL(times) XFILTER_PRAGMA(GCC unroll times)
//! No step of the next loop reads what another writes.
#ifdef __clang__
#define XFILTER_INDEPENDENT_STEPS
#else
#define XFILTER_INDEPENDENT_STEPS XFILTER_PRAGMA(GCC ivdep)
#endif
#define XFILTER_INLINE inline __attribute__((always_inline))
#define XFILTER_NOINLINE __attribute__((noinline))
#define XFILTER_INLINE_LAMBDA __attribute__((always_inline))
#define XFILTER_PREFETCH(address, locality) __builtin_prefetch(address, 0, locality)
//! The compiler must take it that the variable has changed, in a register of that class.
#define XFILTER_OBSCURE(variable, registers) asm("" : "+" registers(variable))
#ifdef __aarch64__
#define XFILTER_READ_FPCR(bits) asm volatile("mrs %0, fpcr" : "=r"(bits))
#define XFILTER_WRITE_FPCR(bits) asm volatile("msr fpcr, %0" : : "r"(bits))
#endif
#else
#define XFILTER_UNROLL(times)
#define XFILTER_INDEPENDENT_STEPS
#ifdef _MSC_VER
#define XFILTER_INLINE __forceinline
#define XFILTER_NOINLINE __declspec(noinline)
#else
#define XFILTER_INLINE inline
#define XFILTER_NOINLINE
#endif
#define XFILTER_INLINE_LAMBDA
#if defined(_M_X64) || defined(__SSE2__)
#include <xmmintrin.h>
#define XFILTER_PREFETCH(address, locality)                                                                            \
    _mm_prefetch(static_cast<const char*>(address), (locality) == 3 ? _MM_HINT_T0 : _MM_HINT_T1)
#else
#define XFILTER_PREFETCH(address, locality) static_cast<void>(address)
#endif
#define XFILTER_OBSCURE(variable, registers) static_cast<void>(variable)
#endif

#if defined(__GNUC__) && defined(__x86_64__) && !defined(XFILTER_STANDARD_CPP)
#define XFILTER_CPU_HAS(name, feature) (__builtin_cpu_init(), __builtin_cpu_supports(name) != 0)
#else
#define XFILTER_CPU_HAS(name, feature) (cv::checkHardwareSupport(feature) || !cv::useOptimized())
#endif

#if defined(__GNUC__) && !defined(__clang__)
// It takes a *.simd.hpp for a header that several files share.
#pragma GCC diagnostic ignored "-Wsubobject-linkage"
#if defined(XFILTER_AVX2) || defined(XFILTER_AVX512) || defined(__AVX__)
#pragma GCC diagnostic push // GCC 12 warns of the undefined vectors in its own intrinsics
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#include <immintrin.h>
#pragma GCC diagnostic pop
#endif
#endif

#endif
