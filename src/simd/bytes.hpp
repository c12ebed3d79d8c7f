// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_SIMD_BYTES_HPP
#define OPENCV_XFILTER_SIMD_BYTES_HPP

// Counting in vectors of bytes.

#include <bitset>

#include "simd/streams.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! The first and the second byte of each pair, as signed numbers.
XFILTER_INLINE Vec<ushort> evenSignedBytes(Vec<uchar> pairs)
{
#if defined(XFILTER_AVX512)
    return {v_uint16(_mm512_maddubs_epi16(_mm512_set1_epi16(1), pairs.native.val))};
#elif defined(XFILTER_AVX2)
    return {v_uint16(_mm256_maddubs_epi16(_mm256_set1_epi16(1), pairs.native.val))};
#else
    return {v_reinterpret_as_u16(v_shr<8>(v_shl<8>(v_reinterpret_as_s16(pairs.native))))};
#endif
}
XFILTER_INLINE Vec<ushort> oddSignedBytes(Vec<uchar> pairs)
{
    return {v_reinterpret_as_u16(v_shr<8>(v_reinterpret_as_s16(pairs.native)))};
}

//! The words' upper bytes, as pairs.
XFILTER_INLINE Vec<uchar> highBytes(Vec<ushort> even, Vec<ushort> odd)
{
    return asLanes<uchar>(Vec<ushort>{v_shr<8>(even.native)} | (odd & broadcast(ushort(0xff00))));
}

//! Samples less `base`, clamped to bytes. It reads at most a vector beyond the first `count`. Bytes have a base of 0.
XFILTER_INLINE Vec<uchar> loadClamped(const uchar* from, int /*count*/, uchar /*base*/) { return load(from); }
XFILTER_INLINE Vec<uchar> loadClamped(const ushort* from, int count, ushort base)
{
    const auto lowered = [&](int i) XFILTER_INLINE_LAMBDA {
        return subtractSaturated(load(from + (i < count ? i : 0)), broadcast(base)).native;
    };
    return {v_pack(lowered(0), lowered(Vec<ushort>::lanes))};
}

//! Each lane plus all before it.
XFILTER_INLINE Vec<uchar> runningTotals(Vec<uchar> steps)
{
#if defined(XFILTER_AVX512)
    __m512i sums = steps.native.val;
    sums = _mm512_add_epi8(sums, _mm512_bslli_epi128(sums, 1));
    sums = _mm512_add_epi8(sums, _mm512_bslli_epi128(sums, 2));
    sums = _mm512_add_epi8(sums, _mm512_bslli_epi128(sums, 4));
    sums = _mm512_add_epi8(sums, _mm512_bslli_epi128(sums, 8));
    // Each quarter then gains the totals of those before it.
    const __m512i zero = _mm512_setzero_si512(), totals = _mm512_shuffle_epi8(sums, _mm512_set1_epi8(15));
    const __m512i near = _mm512_add_epi8(_mm512_alignr_epi64(totals, zero, 6), _mm512_alignr_epi64(totals, zero, 4));
    return {v_uint8(_mm512_add_epi8(_mm512_add_epi8(sums, _mm512_alignr_epi64(totals, zero, 2)), near))};
#elif defined(XFILTER_AVX2)
    __m256i sums = steps.native.val;
    sums = _mm256_add_epi8(sums, _mm256_slli_si256(sums, 1));
    sums = _mm256_add_epi8(sums, _mm256_slli_si256(sums, 2));
    sums = _mm256_add_epi8(sums, _mm256_slli_si256(sums, 4));
    sums = _mm256_add_epi8(sums, _mm256_slli_si256(sums, 8));
    const __m256i totals = _mm256_shuffle_epi8(sums, _mm256_set1_epi8(15));
    return {v_uint8(
        _mm256_add_epi8(sums, _mm256_inserti128_si256(_mm256_setzero_si256(), _mm256_castsi256_si128(totals), 1)))};
#else
    return PrefixSums<uchar>().next(steps);
#endif
}

//! The lanes in which one vector is greater than another, as signed bytes.
class ByteFlags
{
public:
#ifdef XFILTER_AVX512
    XFILTER_INLINE ByteFlags(Vec<uchar> a, Vec<uchar> b) : flags(_mm512_cmpgt_epi8_mask(a.native.val, b.native.val)) {}

    //! Among the first so many lanes, which may be more than there are.
    XFILTER_INLINE int count(int first) const { return int(_mm_popcnt_u64(_bzhi_u64(flags, first))); }
    //! Add and take off 1 in those lanes.
    XFILTER_INLINE Vec<uchar> addTo(Vec<uchar> counts) const
    {
        return {v_uint8(_mm512_mask_sub_epi8(counts.native.val, flags, counts.native.val, _mm512_set1_epi8(-1)))};
    }
    XFILTER_INLINE Vec<uchar> takeFrom(Vec<uchar> counts) const
    {
        return {v_uint8(_mm512_mask_add_epi8(counts.native.val, flags, counts.native.val, _mm512_set1_epi8(-1)))};
    }

private:
    __mmask64 flags;
#else
    XFILTER_INLINE ByteFlags(Vec<uchar> a, Vec<uchar> b)
        : flags(asLanes<uchar>(Vec<schar>{v_reinterpret_as_s8(a.native)} > Vec<schar>{v_reinterpret_as_s8(b.native)}))
    {}

    XFILTER_INLINE int count(int first) const
    {
        const uint64 wanted = (uint64(1) << std::min(first, Vec<uchar>::lanes)) - 1;
        return int(std::bitset<64>(unsigned(v_signmask(flags.native)) & wanted).count());
    }
    XFILTER_INLINE Vec<uchar> addTo(Vec<uchar> counts) const { return counts - flags; }
    XFILTER_INLINE Vec<uchar> takeFrom(Vec<uchar> counts) const { return counts + flags; }

private:
    Vec<uchar> flags;
#endif
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
