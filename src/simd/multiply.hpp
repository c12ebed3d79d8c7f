// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_SIMD_MULTIPLY_HPP
#define OPENCV_XFILTER_SIMD_MULTIPLY_HPP

#include "simd/vec.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! The upper halves of the lanes' unsigned products. All lanes of `b` must be equal.
XFILTER_INLINE Vec<int> mulHighUnsigned(Vec<int> a, Vec<int> b)
{
#if defined(XFILTER_AVX512)
    const __m512i even = _mm512_mul_epu32(a.native.val, b.native.val),
                  odd = _mm512_mul_epu32(_mm512_srli_epi64(a.native.val, 32), b.native.val);
    return {v_int32(_mm512_mask_shuffle_epi32(odd, 0x5555, even, _MM_PERM_DDBB))};
#elif defined(XFILTER_AVX2)
    const __m256i even = _mm256_mul_epu32(a.native.val, b.native.val),
                  odd = _mm256_mul_epu32(_mm256_shuffle_epi32(a.native.val, 0xf5), b.native.val);
    return {v_int32(_mm256_blend_epi32(odd, _mm256_shuffle_epi32(even, 0xf5), 0x55))};
#else
    v_uint64 low, high;
    v_mul_expand(v_reinterpret_as_u32(a.native), v_reinterpret_as_u32(b.native), low, high);
    return {v_reinterpret_as_s32(v_pack(v_shr<32>(low), v_shr<32>(high)))};
#endif
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
