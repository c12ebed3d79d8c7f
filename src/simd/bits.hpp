// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_SIMD_BITS_HPP
#define OPENCV_XFILTER_SIMD_BITS_HPP

// Comparisons that yield one bit a lane, and what is done with those bits. Each has a portable form.

#include "simd/vec.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! A one in each byte's lowest bit.
constexpr uint64 everyByte = 0x0101010101010101;

XFILTER_INLINE uint64 countBitsPerByte(uint64 bits)
{
    bits -= (bits >> 1) & (0x55 * everyByte);
    bits = (bits & (0x33 * everyByte)) + ((bits >> 2) & (0x33 * everyByte));
    return (bits + (bits >> 4)) & (0x0f * everyByte);
}

XFILTER_INLINE int countBits(uint64 bits)
{
#if defined(XFILTER_AVX2) || defined(XFILTER_AVX512)
    return int(_mm_popcnt_u64(bits));
#else
    return int((countBitsPerByte(bits) * everyByte) >> 56);
#endif
}

//! The position of set bit number n, counting from 0. There must be more than n.
XFILTER_INLINE int selectBit(uint64 bits, int n)
{
#ifdef XFILTER_AVX512 // not for AVX2, where some CPUs run PDEP in microcode
    return int(_tzcnt_u64(_pdep_u64(1ULL << n, bits)));
#else
    // Given running totals in bytes, counts those that are at most `limit`.
    const auto countAtMost = [](uint64 totals, int limit) {
        return int((((((limit | 0x80) * everyByte - totals) >> 7) & everyByte) * everyByte) >> 56);
    };
    const uint64 totals = countBitsPerByte(bits) * everyByte;
    const int shift = 8 * countAtMost(totals, n);
    const uint64 spread = (((bits >> shift) & 0xff) * everyByte) & 0x8040201008040201;
    const uint64 ones = ((spread + 0x7f * everyByte) >> 7) & everyByte;
    return shift + countAtMost(ones * everyByte, n - int(((totals << 8) >> shift) & 0xff));
#endif
}

//! One bit for each unsigned lane where a <= b.
template <typename T> XFILTER_INLINE uint64 bitsLessEqual(Vec<T> a, Vec<T> b)
{
#ifdef XFILTER_AVX512
    if constexpr (sizeof(T) == 1)
        return _mm512_cmple_epu8_mask(a.native.val, b.native.val);
    else if constexpr (sizeof(T) == 2)
        return _mm512_cmple_epu16_mask(a.native.val, b.native.val);
    else
        return _mm512_cmple_epu32_mask(a.native.val, b.native.val);
#else
    return unsigned(v_signmask((min(a, b) == a).native));
#endif
}

//! One bit for each unsigned lane where a <= b and c <= d.
template <typename T> XFILTER_INLINE uint64 bitsBothLessEqual(Vec<T> a, Vec<T> b, Vec<T> c, Vec<T> d)
{
#ifdef XFILTER_AVX512
    if constexpr (sizeof(T) == 1)
        return _mm512_mask_cmple_epu8_mask(bitsLessEqual(a, b), c.native.val, d.native.val);
    else
        return _mm512_mask_cmple_epu16_mask(__mmask32(bitsLessEqual(a, b)), c.native.val, d.native.val);
#else
    return unsigned(v_signmask(((min(a, b) == a) & (min(c, d) == c)).native));
#endif
}

//! The number of unsigned lanes, in all the vectors, that are at most `limit`.
template <typename T, int N> XFILTER_INLINE int countLessEqual(const Vec<T> (&values)[N], Vec<T> limit)
{
    int count = 0;
#if defined(XFILTER_AVX512)
    for (const Vec<T>& value : values)
        count += countBits(bitsLessEqual(value, limit));
#elif defined(XFILTER_AVX2)
    for (const Vec<T>& value : values)
        count += countBits(unsigned(_mm256_movemask_epi8((min(value, limit) == value).native.val)));
    count = int(unsigned(count) / sizeof(T));
#else
    Vec<T> above = broadcast(T(0));
    for (const Vec<T>& value : values)
        above = above - (value > limit);
    count = N * Vec<T>::lanes - int(v_reduce_sum(above.native));
#endif
    return count;
}

#ifdef XFILTER_AVX2
//! For each set of eight bits, their positions.
struct BitPositions
{
    constexpr BitPositions()
    {
        for (int bits = 0; bits < 256; bits++)
            for (int bit = 0, count = 0; bit < 8; bit++)
                if (bits >> bit & 1)
                    of[bits][count++] = uchar(bit);
    }

    uchar of[256][8] = {};
};
#endif

//! Stores the lanes whose bits are set, and returns their end. It may write a whole vector.
XFILTER_INLINE int* appendSelected(int* to, Vec<int> values, uint64 bits)
{
#if defined(XFILTER_AVX512)
    store(to, Vec<int>{v_int32(_mm512_mask_compress_epi32(values.native.val, __mmask16(bits), values.native.val))});
    return to + countBits(ushort(bits));
#elif defined(XFILTER_AVX2)
    static constexpr BitPositions positions{};
    const Vec<int> order = loadAs<int>(positions.of[uchar(bits)]);
    store(to, Vec<int>{v_int32(_mm256_permutevar8x32_epi32(values.native.val, order.native.val))});
    return to + countBits(uchar(bits));
#else
    int lanes[Vec<int>::lanes];
    store(lanes, values);
    for (int i = 0; i < Vec<int>::lanes; i++)
    {
        *to = lanes[i];
        to += bits >> i & 1;
    }
    return to;
#endif
}

//! One bit for each of 64 words that is at most `limit`. words(i) yields a vector of them, from the i-th on.
template <typename Words> XFILTER_INLINE uint64 bitsLessEqualOfWords(Vec<ushort> limit, Words words)
{
#ifdef XFILTER_AVX512
    return _mm512_kunpackd(bitsLessEqual(words(32), limit), bitsLessEqual(words(0), limit));
#else
    uint64 bits = 0;
    for (int i = 0; i < 64; i += Vec<uchar>::lanes)
    {
        const Vec<ushort> first = words(i), second = words(i + Vec<ushort>::lanes);
        bits |= uint64(unsigned(v_signmask(v_pack(v_reinterpret_as_s16((min(first, limit) == first).native),
                                                  v_reinterpret_as_s16((min(second, limit) == second).native)))))
                << i;
    }
    return bits;
#endif
}

//! One bit for each lane where a and b have a bit in common.
XFILTER_INLINE unsigned bitsShared(Vec<int> a, Vec<int> b)
{
#ifdef XFILTER_AVX512
    return _mm512_test_epi32_mask(a.native.val, b.native.val);
#else
    return unsigned(v_signmask(((a & b) == broadcast(0)).native)) ^ ((1U << Vec<int>::lanes) - 1);
#endif
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
