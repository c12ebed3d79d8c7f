// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_SIMD_NATIVE_HPP
#define OPENCV_XFILTER_SIMD_NATIVE_HPP

// The operations that universal intrinsics lack or do slowly, each with a portable form.

#include "simd/vec.hpp"

namespace cv::xfilter::XFILTER_ISA {

XFILTER_INLINE void prefetch(const void* address) { XFILTER_PREFETCH(address, 3); }

//! Into the second-level cache only.
XFILTER_INLINE void prefetchFar(const void* address) { XFILTER_PREFETCH(address, 2); }

XFILTER_INLINE Vec<int64> min(Vec<int64> a, Vec<int64> b)
{
#if defined(XFILTER_AVX512)
    return {v_int64(_mm512_min_epi64(a.native.val, b.native.val))};
#elif defined(XFILTER_AVX2)
    return {v_int64(
        _mm256_castpd_si256(_mm256_blendv_pd(_mm256_castsi256_pd(a.native.val), _mm256_castsi256_pd(b.native.val),
                                             _mm256_castsi256_pd(_mm256_cmpgt_epi64(a.native.val, b.native.val)))))};
#else
    int64 both[4];
    store(both, a);
    store(both + 2, b);
    return {v_int64(std::min(both[0], both[2]), std::min(both[1], both[3]))};
#endif
}

XFILTER_INLINE Vec<int64> max(Vec<int64> a, Vec<int64> b)
{
#ifdef XFILTER_AVX2 // beside the minimum, it shares the comparison
    return {v_int64(
        _mm256_castpd_si256(_mm256_blendv_pd(_mm256_castsi256_pd(b.native.val), _mm256_castsi256_pd(a.native.val),
                                             _mm256_castsi256_pd(_mm256_cmpgt_epi64(a.native.val, b.native.val)))))};
#else
    return a ^ b ^ min(a, b);
#endif
}

//! Where `sample` is NaN, `bound` stays.
template <typename T> XFILTER_INLINE Vec<T> minSkippingNan(Vec<T> sample, Vec<T> bound)
{
    return CV_SSE2 ? min(sample, bound) : select(bound > sample, sample, bound);
}

template <typename T> XFILTER_INLINE Vec<T> maxSkippingNan(Vec<T> sample, Vec<T> bound)
{
    return CV_SSE2 ? max(sample, bound) : select(sample > bound, sample, bound);
}

XFILTER_INLINE ushort leastLane(Vec<ushort> values)
{
#if defined(XFILTER_AVX2) || defined(XFILTER_AVX512)
#ifdef XFILTER_AVX512
    const __m256i half =
        _mm256_min_epu16(_mm512_castsi512_si256(values.native.val), _mm512_extracti64x4_epi64(values.native.val, 1));
#else
    const __m256i half = values.native.val;
#endif
    return ushort(_mm_cvtsi128_si32(
        _mm_minpos_epu16(_mm_min_epu16(_mm256_castsi256_si128(half), _mm256_extracti128_si256(half, 1)))));
#else
    return v_reduce_min(values.native);
#endif
}

XFILTER_INLINE double sumOfLanes(Vec<double> values)
{
    double lanes[Vec<double>::lanes], sum = 0;
    store(lanes, values);
    for (const double lane : lanes)
        sum += lane;
    return sum;
}

XFILTER_INLINE Vec<unsigned> reversed(Vec<unsigned> values)
{
#ifdef XFILTER_AVX512
    const __m512i order = _mm512_set_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    return {v_uint32(_mm512_permutexvar_epi32(order, values.native.val))};
#else
    return {v_reverse(values.native)};
#endif
}

//! Of two vectors that start two samples apart, the one that starts between them.
XFILTER_INLINE Vec<double> between(Vec<double> left, Vec<double> right)
{
#if defined(XFILTER_AVX512)
    return {v_float64(_mm512_shuffle_pd(left.native.val, right.native.val, 0x55))};
#elif defined(XFILTER_AVX2)
    return {v_float64(_mm256_shuffle_pd(left.native.val, right.native.val, 0x5))};
#else
    return {v_extract<1>(left.native, right.native)};
#endif
}

XFILTER_INLINE Vec<int> laneIndices()
{
    static constexpr int indices[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return load(indices);
}

//! The first and the second word of each pair, as signed numbers.
XFILTER_INLINE Vec<int> evenWords(Vec<ushort> pairs)
{
    const Vec<int> lanes = asLanes<int>(pairs);
    return {CV_SSE2 ? v_dotprod(v_reinterpret_as_s16(lanes.native), v_reinterpret_as_s16(broadcast(1).native))
                    : v_shr<16>(v_shl<16>(lanes.native))};
}
XFILTER_INLINE Vec<int> oddWords(Vec<ushort> pairs) { return {v_shr<16>(asLanes<int>(pairs).native)}; }

//! The lanes' low words, as pairs.
XFILTER_INLINE Vec<int> joinWords(Vec<int> even, Vec<int> odd)
{
#ifdef XFILTER_AVX2
    return {v_int32(_mm256_blend_epi16(even.native.val, _mm256_slli_si256(odd.native.val, 2), 0xaa))};
#else
    return (even & broadcast(int(USHRT_MAX))) | Vec<int>{v_shl<16>(odd.native)};
#endif
}

//! a + b and a - b. On AMD's cores, conversions and stores take the adders of doubles and leave the multipliers idle.
template <typename T> XFILTER_INLINE Vec<T> plus(Vec<T> a, Vec<T> b)
{
    if constexpr (std::is_same_v<T, double> && vectorBytes == 32)
        return mulAdd(a, inRegister(broadcast(1.)), b);
    else
        return a + b;
}
template <typename T> XFILTER_INLINE Vec<T> minus(Vec<T> a, Vec<T> b)
{
#ifdef XFILTER_AVX2
    if constexpr (std::is_same_v<T, double>)
        return {v_float64(_mm256_fnmadd_pd(b.native.val, inRegister(broadcast(1.)).native.val, a.native.val))};
#endif
    return a - b;
}

//! Adds 1 to the byte or word lanes of `counts` where a < b as signed numbers.
template <typename T> XFILTER_INLINE Vec<T> countIfLess(Vec<T> counts, Vec<T> a, Vec<T> b)
{
#ifdef XFILTER_AVX512
    const __m512i all = counts.native.val, ones = _mm512_set1_epi32(-1);
    if constexpr (sizeof(T) == 1)
        return {v_uint8(_mm512_mask_sub_epi8(all, _mm512_cmpgt_epi8_mask(b.native.val, a.native.val), all, ones))};
    else
        return {v_uint16(_mm512_mask_sub_epi16(all, _mm512_cmpgt_epi16_mask(b.native.val, a.native.val), all, ones))};
#else
    if constexpr (sizeof(T) == 1)
        return counts -
               asLanes<T>(Vec<schar>{v_reinterpret_as_s8(b.native)} > Vec<schar>{v_reinterpret_as_s8(a.native)});
    else
        return counts -
               asLanes<T>(Vec<short>{v_reinterpret_as_s16(b.native)} > Vec<short>{v_reinterpret_as_s16(a.native)});
#endif
}

//! For each pair of signed bytes, the sum of their squares; or at least 16384, if that is.
XFILTER_INLINE Vec<ushort> squaredLengths(Vec<uchar> pairs)
{
#if defined(XFILTER_AVX512)
    const __m512i lengths = _mm512_abs_epi8(pairs.native.val);
    return {v_uint16(_mm512_maddubs_epi16(lengths, lengths))};
#elif defined(XFILTER_AVX2)
    const __m256i lengths = _mm256_abs_epi8(pairs.native.val);
    return {v_uint16(_mm256_maddubs_epi16(lengths, lengths))};
#else
    const v_int16 both = v_reinterpret_as_s16(pairs.native);
    const Vec<ushort> low{v_reinterpret_as_u16(v_shr<8>(v_shl<8>(both)))}, high{v_reinterpret_as_u16(v_shr<8>(both))};
    return low * low + high * high;
#endif
}

//! For each pair of bytes, their sum with those weights, which are below 64.
XFILTER_INLINE Vec<ushort> weighPairs(Vec<uchar> pairs, int even, int odd)
{
    const Vec<ushort> words = asLanes<ushort>(pairs);
    if (even + odd == 1)
        return even == 1 ? words & broadcast(ushort(UCHAR_MAX)) : Vec<ushort>{v_shr<8>(words.native)};
#if defined(XFILTER_AVX512)
    return {v_uint16(_mm512_maddubs_epi16(pairs.native.val, _mm512_set1_epi16(short(odd << 8 | even))))};
#elif defined(XFILTER_AVX2)
    return {v_uint16(_mm256_maddubs_epi16(pairs.native.val, _mm256_set1_epi16(short(odd << 8 | even))))};
#else
    return (words & broadcast(ushort(UCHAR_MAX))) * broadcast(ushort(even)) +
           Vec<ushort>{v_shr<8>(words.native)} * broadcast(ushort(odd));
#endif
}

//! The nearest integer to a ninth of a sum of nine bytes.
XFILTER_INLINE Vec<ushort> roundedNinth(Vec<ushort> sums)
{
    constexpr short factor = 3641; // 9 * 3641 = 2^15 + 1
#if defined(XFILTER_AVX512)
    return {v_uint16(_mm512_mulhrs_epi16(sums.native.val, _mm512_set1_epi16(factor)))};
#elif defined(XFILTER_AVX2)
    return {v_uint16(_mm256_mulhrs_epi16(sums.native.val, _mm256_set1_epi16(factor)))};
#else
    return mulHigh(sums + broadcast(ushort(4)), broadcast(ushort(2 * factor)));
#endif
}

//! For bytes and words.
template <typename T> XFILTER_INLINE Vec<T> addSaturated(Vec<T> a, Vec<T> b)
{
    return {XFILTER_INTRINSIC(v_add, +, a.native, b.native)};
}

template <typename T> XFILTER_INLINE Vec<T> subtractSaturated(Vec<T> a, Vec<T> b)
{
    return {XFILTER_INTRINSIC(v_sub, -, a.native, b.native)};
}

//! Indices into tables of 16 bytes, each repeated to fill a vector. One above 15 yields 0.
class TableIndices
{
public:
    explicit XFILTER_INLINE TableIndices(Vec<uchar> values) : indices(values)
    {
#if defined(XFILTER_AVX2) || defined(XFILTER_AVX512)
        indices.native = XFILTER_INTRINSIC(v_add, +, values.native, vx_setall_u8(0x70)); // saturates into the top bit
#endif
    }

    XFILTER_INLINE Vec<uchar> lookUp(const uchar* table) const
    {
#if defined(XFILTER_AVX512)
        return {v_uint8(_mm512_shuffle_epi8(load(table).native.val, indices.native.val))};
#elif defined(XFILTER_AVX2)
        return {v_uint8(_mm256_shuffle_epi8(load(table).native.val, indices.native.val))};
#else
        uchar lanes[vectorBytes];
        store(lanes, indices);
        for (uchar& lane : lanes)
            lane = lane < 16 ? table[lane] : 0;
        return load(lanes);
#endif
    }

private:
    Vec<uchar> indices;
};

//! a[i] - b[i], widened. Each difference must fit a signed byte.
XFILTER_INLINE Vec<ushort> loadSmallDifferences(const uchar* a, const uchar* b)
{
#if defined(XFILTER_AVX512)
    return {v_uint16(_mm512_cvtepi8_epi16(_mm256_sub_epi8(v256_load(a).val, v256_load(b).val)))};
#elif defined(XFILTER_AVX2)
    return {v_uint16(_mm256_cvtepi8_epi16(_mm_sub_epi8(v_load(a).val, v_load(b).val)))};
#else
    return loadAs<ushort>(a) - loadAs<ushort>(b);
#endif
}

//! The lanes in which one vector is greater than another. Only they take part in its sums.
class GreaterLanes
{
public:
#ifdef XFILTER_AVX512
    XFILTER_INLINE GreaterLanes(Vec<float> a, Vec<float> b)
        : lanes(_mm512_cmp_ps_mask(a.native.val, b.native.val, _CMP_GT_OQ))
    {}
    XFILTER_INLINE GreaterLanes(Vec<int> a, Vec<int> b) : lanes(_mm512_cmpgt_epi32_mask(a.native.val, b.native.val)) {}

    XFILTER_INLINE Vec<float> add(Vec<float> sum, Vec<float> term) const
    {
        return {v_float32(_mm512_mask_add_ps(sum.native.val, lanes, sum.native.val, term.native.val))};
    }
    //! The first factor must be finite in all lanes.
    XFILTER_INLINE Vec<float> addProduct(Vec<float> sum, Vec<float> a, Vec<float> b) const
    {
        return {v_float32(_mm512_mask3_fmadd_ps(a.native.val, b.native.val, sum.native.val, lanes))};
    }

private:
    __mmask16 lanes;
#else
    XFILTER_INLINE GreaterLanes(Vec<float> a, Vec<float> b) : lanes(a > b) {}
    XFILTER_INLINE GreaterLanes(Vec<int> a, Vec<int> b) : lanes{v_reinterpret_as_f32((a > b).native)} {}

    XFILTER_INLINE Vec<float> add(Vec<float> sum, Vec<float> term) const { return sum + (term & lanes); }
    XFILTER_INLINE Vec<float> addProduct(Vec<float> sum, Vec<float> a, Vec<float> b) const
    {
        return mulAdd(a, b & lanes, sum);
    }

private:
    Vec<float> lanes;
#endif
};

//! 2^x for x in -126..126. The relative error is 2e-3, 8e-5 or 3e-6 for a Degree of 2, 3 or 4.
template <int Degree> XFILTER_INLINE Vec<float> exp2(Vec<float> x)
{
#ifdef XFILTER_AVX512
    const Vec<float> fraction{v_float32(_mm512_reduce_ps(x.native.val, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC))};
#else
    // Adding 1.5 * 2^23 leaves an integer in the lowest bits. At a tie either neighbour serves.
    const Vec<float> rounder = broadcast(12582912.f), whole = (x - broadcast(0.5f)) + rounder;
    const Vec<float> fraction = x - (whole - rounder);
#endif
    // Minimax fits of 2^f on 0..1, highest power first.
    constexpr float fits[3][5] = {{0.33718944f, 0.65763628f, 1.00172476f},
                                  {0.07802452f, 0.22606716f, 0.69583356f, 0.99992522f},
                                  {0.01353417f, 0.05201146f, 0.24144275f, 0.69300383f, 1.00000259f}};
    Vec<float> power = broadcast(fits[Degree - 2][0]);
    for (int i = 1; i <= Degree; i++)
        power = mulAdd(power, fraction, broadcast(fits[Degree - 2][i]));
#ifdef XFILTER_AVX512
    return {v_float32(_mm512_scalef_ps(power.native.val, x.native.val))};
#else
    const Vec<int> exponent{v_shl<23>(v_reinterpret_as_s32(whole.native))};
    return {v_reinterpret_as_f32((Vec<int>{v_reinterpret_as_s32(power.native)} + exponent).native)};
#endif
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
