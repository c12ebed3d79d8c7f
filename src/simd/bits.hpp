// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_SIMD_BITS_HPP
#define OPENCV_XFILTER_SIMD_BITS_HPP

// Comparisons that yield one bit a lane, and what is done with those bits. Each has a portable form.

#include "simd/native.hpp"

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
    return unsigned(v_signmask((max(subtractSaturated(a, b), subtractSaturated(c, d)) == broadcast(T(0))).native));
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
    if constexpr (sizeof(T) == 2 && N == 2)
    {
        const auto holds = [&](int i) XFILTER_INLINE_LAMBDA { return (min(values[i], limit) == values[i]).native.val; };
        return countBits(unsigned(_mm256_movemask_epi8(_mm256_packs_epi16(holds(0), holds(1)))));
    }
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

//! Where bitsLessEqualOfWords() wants the word for bit i.
constexpr int placeOfWord(int i) { return vectorBytes == 32 ? (i & ~24) | (i & 8) << 1 | (i & 16) >> 1 : i; }

//! One bit for each of 64 words that is at most `limit`, which is below 2^15. words(i) yields a vector of them, from
//! place i on.
template <typename Words> XFILTER_INLINE uint64 bitsLessEqualOfWords(Vec<ushort> limit, Words words)
{
#ifdef XFILTER_AVX512
    return _mm512_kunpackd(bitsLessEqual(words(32), limit), bitsLessEqual(words(0), limit));
#else
    const auto beyond = [&, toTopBit = broadcast(ushort(SHRT_MAX)) - limit](int i) XFILTER_INLINE_LAMBDA {
        return v_reinterpret_as_s16(addSaturated(words(i), toTopBit).native);
    };
    uint64 bits = 0;
    for (int i = 0; i < 64; i += Vec<uchar>::lanes)
#ifdef XFILTER_AVX2
        bits |= uint64(unsigned(_mm256_movemask_epi8(_mm256_packs_epi16(beyond(i).val, beyond(i + 16).val)))) << i;
#else
        bits |= uint64(unsigned(v_signmask(v_pack(beyond(i), beyond(i + Vec<ushort>::lanes))))) << i;
#endif
    return ~bits;
#endif
}

//! Adds to each of `places` the selectBit() of its bits and number. It may go on for three more.
XFILTER_INLINE void addSelectedBits(const uint64* bits, const int* numbers, int* places, int count)
{
#ifdef XFILTER_AVX2
    const __m256i nibble = _mm256_set1_epi8(15), zero = _mm256_setzero_si256(), lowByte = _mm256_set1_epi64x(255);
    const __m256i counts = _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
    const __m256i firstBytes = _mm256_setr_epi64x(0, 8 * everyByte, 0, 8 * everyByte);
    const auto spread = [=](__m256i lanes) XFILTER_INLINE_LAMBDA { return _mm256_shuffle_epi8(lanes, firstBytes); };

    const auto bitsPerByte = [=](__m256i lanes) XFILTER_INLINE_LAMBDA {
        return _mm256_add_epi8(_mm256_shuffle_epi8(counts, _mm256_and_si256(lanes, nibble)),
                               _mm256_shuffle_epi8(counts, _mm256_and_si256(_mm256_srli_epi16(lanes, 4), nibble)));
    };
    const auto countAtMost = [=](__m256i totals, __m256i limit, char unit) XFILTER_INLINE_LAMBDA {
        return _mm256_sad_epu8(_mm256_andnot_si256(_mm256_cmpgt_epi8(totals, spread(limit)), _mm256_set1_epi8(unit)),
                               zero);
    };
    for (int i = 0; i < count; i += 4)
    {
        const __m256i all = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(bits + i)),
                      n = _mm256_cvtepu32_epi64(v_load(numbers + i).val);
        __m256i totals = bitsPerByte(all);
        for (int shift = 8; shift < 64; shift *= 2)
            totals = _mm256_add_epi8(totals, _mm256_slli_epi64(totals, shift));
        const __m256i shift = countAtMost(totals, n, 8);
        const __m256i rest =
            _mm256_sub_epi8(n, _mm256_and_si256(_mm256_srlv_epi64(_mm256_slli_epi64(totals, 8), shift), lowByte));
        const __m256i prefixes =
            _mm256_and_si256(spread(_mm256_srlv_epi64(all, shift)), _mm256_set1_epi64x(int64(0xff7f3f1f0f070301)));
        const __m256i found = _mm256_add_epi32(shift, countAtMost(bitsPerByte(prefixes), rest, 1));
        const __m128i packed =
            _mm256_castsi256_si128(_mm256_permutevar8x32_epi32(found, _mm256_setr_epi32(0, 2, 4, 6, 0, 2, 4, 6)));
        v_store(places + i, v_int32x4(_mm_add_epi32(v_load(places + i).val, packed)));
    }
#else
    XFILTER_UNROLL(4)
    for (int i = 0; i < count; i++)
        places[i] += selectBit(bits[i], numbers[i]);
#endif
}

//! For each of a vector's worth of bits, `ones` or 0.
XFILTER_INLINE Vec<uchar> bytesOfBits(uint64 bits, Vec<uchar> ones)
{
#if defined(XFILTER_AVX512)
    return {v_uint8(_mm512_maskz_mov_epi8(bits, ones.native.val))};
#else
    const Vec<uchar> places = asLanes<uchar>(broadcast(int64(0x8040201008040201)));
#ifdef XFILTER_AVX2
    const __m256i order = _mm256_setr_epi64x(0, everyByte, 2 * everyByte, 3 * everyByte);
    const Vec<uchar> spread{v_uint8(_mm256_shuffle_epi8(_mm256_set1_epi32(int(bits)), order))};
#else
    const Vec<uchar> spread{v_reinterpret_as_u8(v_uint64(uchar(bits) * everyByte, uchar(bits >> 8) * everyByte))};
#endif
    return ((spread & places) == places) & ones;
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
