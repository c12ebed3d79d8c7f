// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_SIMD_TARGET_HPP
#define OPENCV_XFILTER_SIMD_TARGET_HPP

// Comes before each *.simd.hpp, once XFILTER_AVX2, XFILTER_AVX512 or neither is defined.

#include "compiler.hpp"

#if defined(XFILTER_AVX2) || defined(XFILTER_AVX512) || defined(__AVX__)
#include <immintrin.h>
#endif

#if defined(XFILTER_AVX2) || defined(XFILTER_AVX512)
// Compiler flags alone leave the universal intrinsics at 128 bits.
#define CV_SSE3 1
#define CV_SSSE3 1
#define CV_SSE4_1 1
#define CV_SSE4_2 1
#define CV_AVX 1
#define CV_AVX2 1
#define CV_FMA3 1
#endif

// The width is fixed, since an OpenCV with a wide CPU_BASELINE would widen the narrower sets' vectors too.
#if defined(XFILTER_AVX512)
#define XFILTER_ISA avx512
#define CV_CPU_DISPATCH_MODE AVX512_SKX
#define CV_AVX_512F 1
#define CV_AVX_512BW 1
#define CV_AVX_512CD 1
#define CV_AVX_512DQ 1
#define CV_AVX_512VL 1
#define CV_AVX512_COMMON 1
#define CV_AVX512_SKX 1
#elif defined(XFILTER_AVX2)
#define XFILTER_ISA avx2
#define CV_CPU_DISPATCH_MODE AVX2
#define CV__SIMD_FORCE_WIDTH 256 // NOLINT(bugprone-reserved-identifier): OpenCV's name
#else
#define XFILTER_ISA baseline
#define CV__SIMD_FORCE_WIDTH 128 // NOLINT(bugprone-reserved-identifier): OpenCV's name
#endif

#endif
