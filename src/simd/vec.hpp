// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_SIMD_VEC_HPP
#define OPENCV_XFILTER_SIMD_VEC_HPP

// Vec<T>: the widest vector of T, over OpenCV's universal intrinsics. Integer arithmetic wraps.

#if defined(__riscv) || defined(__arm__)
#define CV_FORCE_SIMD128_CPP // their vectors have no fixed size, or no doubles
#endif

#include <cstdint>
#include <cstring>
#include <limits>
#include <type_traits>
#include <utility>

#include "compat.hpp"

#include <opencv2/core/hal/intrin.hpp>

namespace cv::xfilter::XFILTER_ISA {

constexpr int vectorBytes = CV_SIMD_WIDTH;

//! Tags that say how much of a vector a load or store touches.
struct Whole
{};
struct Part
{
    int lanes;
};

template <typename T> struct Vec
{
    using Native = decltype(vx_load(static_cast<const T*>(nullptr)));
    static constexpr int lanes = vectorBytes / int(sizeof(T));
    Native native;
};

template <typename T> XFILTER_INLINE Vec<T> load(const T* from, Whole = {}) { return {vx_load(from)}; }
template <typename T> XFILTER_INLINE void store(T* to, Vec<T> value, Whole = {}) { v_store(to, value.native); }

#ifdef XFILTER_AVX512
//! The remaining lanes are zero.
template <typename T> XFILTER_INLINE Vec<T> load(const T* from, Part part)
{
    const __m512i bytes = _mm512_maskz_loadu_epi8(_bzhi_u64(~0ULL, part.lanes * sizeof(T)), from);
    Vec<T> value;
    std::memcpy(&value.native.val, &bytes, sizeof bytes);
    return value;
}

template <typename T> XFILTER_INLINE void store(T* to, Vec<T> value, Part part)
{
    __m512i bytes;
    std::memcpy(&bytes, &value.native.val, sizeof bytes);
    _mm512_mask_storeu_epi8(to, _bzhi_u64(~0ULL, part.lanes * sizeof(T)), bytes);
}
#else
#ifdef XFILTER_AVX2
//! All ones in the first so many bytes, which are whole 32-bit lanes.
XFILTER_INLINE __m256i leadingBytes(size_t bytes)
{
    return _mm256_cmpgt_epi32(_mm256_set1_epi32(int(bytes)), _mm256_setr_epi32(0, 4, 8, 12, 16, 20, 24, 28));
}
#endif

template <typename T> XFILTER_INLINE Vec<T> load(const T* from, Part part)
{
#ifdef XFILTER_AVX2
    if constexpr (sizeof(T) >= 4)
    {
        const __m256i bytes =
            _mm256_maskload_epi32(reinterpret_cast<const int*>(from), leadingBytes(part.lanes * sizeof(T)));
        Vec<T> value;
        std::memcpy(&value.native.val, &bytes, sizeof bytes);
        return value;
    }
#endif
    T padded[Vec<T>::lanes] = {};
    std::memcpy(padded, from, part.lanes * sizeof(T));
    return load(padded);
}

template <typename T> XFILTER_INLINE void store(T* to, Vec<T> value, Part part)
{
#ifdef XFILTER_AVX2
    if constexpr (sizeof(T) >= 4)
    {
        __m256i bytes;
        std::memcpy(&bytes, &value.native.val, sizeof bytes);
        return _mm256_maskstore_epi32(reinterpret_cast<int*>(to), leadingBytes(part.lanes * sizeof(T)), bytes);
    }
#endif
    T padded[Vec<T>::lanes];
    store(padded, value);
    std::memcpy(to, padded, part.lanes * sizeof(T));
}
#endif

//! Calls body(index, Whole or Part) over [begin, end), so that the tail runs through the same kernel.
template <typename T, typename Body> XFILTER_INLINE void forEachVector(int begin, int end, Body body)
{
    int i = begin;
    for (; i + Vec<T>::lanes <= end; i += Vec<T>::lanes)
        body(i, Whole{});
    if (i < end)
        body(i, Part{end - i});
}

//! Keeps the compiler from loading a value again for each of its uses.
template <typename T> XFILTER_INLINE Vec<T> inRegister(Vec<T> value)
{
#if defined(XFILTER_AVX2) || defined(XFILTER_AVX512)
    XFILTER_OBSCURE(value.native.val, "v");
#endif
    return value;
}

//! Hides from the compiler how a pointer came about.
template <typename T> XFILTER_INLINE T* unseen(T* pointer)
{
    XFILTER_OBSCURE(pointer, "r");
    return pointer;
}

//! The same bits as integer lanes of another type.
template <typename To, typename T> XFILTER_INLINE Vec<To> asLanes(Vec<T> value)
{
    if constexpr (std::is_same_v<To, uchar>)
        return {v_reinterpret_as_u8(value.native)};
    else if constexpr (std::is_same_v<To, ushort>)
        return {v_reinterpret_as_u16(value.native)};
    else if constexpr (std::is_same_v<To, unsigned>)
        return {v_reinterpret_as_u32(value.native)};
    else
        return {v_reinterpret_as_s32(value.native)};
}

XFILTER_INLINE Vec<uchar> broadcast(uchar value) { return {vx_setall_u8(value)}; }
XFILTER_INLINE Vec<ushort> broadcast(ushort value) { return {vx_setall_u16(value)}; }
XFILTER_INLINE Vec<short> broadcast(short value) { return {vx_setall_s16(value)}; }
XFILTER_INLINE Vec<int> broadcast(int value) { return {vx_setall_s32(value)}; }
XFILTER_INLINE Vec<unsigned> broadcast(unsigned value) { return {vx_setall_u32(value)}; }
XFILTER_INLINE Vec<int64> broadcast(int64 value) { return {vx_setall_s64(value)}; }
XFILTER_INLINE Vec<float> broadcast(float value) { return {vx_setall_f32(value)}; }
XFILTER_INLINE Vec<double> broadcast(double value) { return {vx_setall_f64(value)}; }

#define XFILTER_WRAPPING_OPERATOR(op, function)                                                                        \
    template <typename T> XFILTER_INLINE Vec<T> operator op(Vec<T> a, Vec<T> b)                                        \
    {                                                                                                                  \
        if constexpr (sizeof(T) <= 2)                                                                                  \
            return {function##_wrap(a.native, b.native)};                                                              \
        else                                                                                                           \
            return {XFILTER_INTRINSIC(function, op, a.native, b.native)};                                              \
    }
XFILTER_WRAPPING_OPERATOR(+, v_add)
XFILTER_WRAPPING_OPERATOR(-, v_sub)
XFILTER_WRAPPING_OPERATOR(*, v_mul)
#undef XFILTER_WRAPPING_OPERATOR

// Comparisons give all ones where they hold.
#define XFILTER_OPERATOR(op, function)                                                                                 \
    template <typename T> XFILTER_INLINE Vec<T> operator op(Vec<T> a, Vec<T> b)                                        \
    {                                                                                                                  \
        return {XFILTER_INTRINSIC(function, op, a.native, b.native)};                                                  \
    }
XFILTER_OPERATOR(/, v_div)
XFILTER_OPERATOR(&, v_and)
XFILTER_OPERATOR(|, v_or)
XFILTER_OPERATOR(^, v_xor)
XFILTER_OPERATOR(==, v_eq)
XFILTER_OPERATOR(>, v_gt)
#undef XFILTER_OPERATOR

//! With a NaN, the result depends on the instruction set.
template <typename T> XFILTER_INLINE Vec<T> min(Vec<T> a, Vec<T> b) { return {v_min(a.native, b.native)}; }
template <typename T> XFILTER_INLINE Vec<T> max(Vec<T> a, Vec<T> b) { return {v_max(a.native, b.native)}; }
template <typename T> XFILTER_INLINE Vec<T> abs(Vec<T> a) { return {v_abs(a.native)}; }
template <typename T> XFILTER_INLINE Vec<T> absDiff(Vec<T> a, Vec<T> b) { return {v_absdiff(a.native, b.native)}; }
template <typename T> XFILTER_INLINE Vec<T> mulAdd(Vec<T> a, Vec<T> b, Vec<T> c)
{
    return {v_fma(a.native, b.native, c.native)};
}
//! c - a * b
XFILTER_INLINE Vec<float> mulSubtract(Vec<float> a, Vec<float> b, Vec<float> c)
{
#if defined(XFILTER_AVX512)
    return {v_float32(_mm512_fnmadd_ps(a.native.val, b.native.val, c.native.val))};
#elif defined(XFILTER_AVX2)
    return {v_float32(_mm256_fnmadd_ps(a.native.val, b.native.val, c.native.val))};
#else
    return c - a * b;
#endif
}
XFILTER_INLINE Vec<double> mulSubtract(Vec<double> a, Vec<double> b, Vec<double> c)
{
#if defined(XFILTER_AVX512)
    return {v_float64(_mm512_fnmadd_pd(a.native.val, b.native.val, c.native.val))};
#elif defined(XFILTER_AVX2)
    return {v_float64(_mm256_fnmadd_pd(a.native.val, b.native.val, c.native.val))};
#else
    return c - a * b;
#endif
}

template <typename T> XFILTER_INLINE Vec<T> select(Vec<T> condition, Vec<T> a, Vec<T> b)
{
    return {v_select(condition.native, a.native, b.native)};
}
XFILTER_INLINE Vec<ushort> mulHigh(Vec<ushort> a, Vec<ushort> b) { return {v_mul_hi(a.native, b.native)}; }
XFILTER_INLINE Vec<float> toFloat(Vec<int> a) { return {v_cvt_f32(a.native)}; }
//! Ties go to even.
XFILTER_INLINE Vec<int> roundToInt(Vec<float> a) { return {v_round(a.native)}; }

//! Loads as many narrow samples as Vec<Wide> has lanes, and converts them.
template <typename Wide, typename T> XFILTER_INLINE Vec<Wide> loadAs(const T* from, Whole = {})
{
    if constexpr (std::is_same_v<Wide, T>)
        return load(from);
    else if constexpr (std::is_same_v<Wide, double> && std::is_same_v<T, int>)
    {
#if defined(XFILTER_AVX512)
        return {v_float64(_mm512_cvtepi32_pd(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(from))))};
#elif defined(XFILTER_AVX2)
        return {v_float64(_mm256_cvtepi32_pd(_mm_loadu_si128(reinterpret_cast<const __m128i*>(from))))};
#else
        return {v_float64(from[0], from[1])}; // on NEON, v_cvt_f64 goes through float
#endif
    }
    else if constexpr (std::is_same_v<Wide, double>)
#if defined(XFILTER_AVX512)
        return {v_float64(_mm512_cvtps_pd(_mm256_loadu_ps(from)))};
#elif defined(XFILTER_AVX2)
        return {v_float64(_mm256_cvtps_pd(_mm_loadu_ps(from)))};
#else
        return {v_cvt_f64(vx_load_low(from))};
#endif
    else if constexpr (std::is_same_v<Wide, float>)
        return toFloat(loadAs<int>(from));
    else if constexpr (std::is_same_v<Wide, int> && sizeof(T) == 1 && vectorBytes == 16)
    {
        // OpenCV reads the four bytes as an int, wherever they lie.
        alignas(int) T aligned[Vec<int>::lanes];
        std::memcpy(aligned, from, sizeof aligned);
        return {v_reinterpret_as_s32(vx_load_expand_q(aligned))};
    }
    else if constexpr (std::is_same_v<Wide, int> && sizeof(T) == 1)
        return {v_reinterpret_as_s32(vx_load_expand_q(from))};
    else if constexpr (std::is_same_v<Wide, int>)
        return {v_reinterpret_as_s32(vx_load_expand(from))};
    else
        return {vx_load_expand(from)};
}

template <typename Wide, typename T> XFILTER_INLINE Vec<Wide> loadAs(const T* from, Part part)
{
    T padded[Vec<T>::lanes];
    store(padded, load(from, part));
    return loadAs<Wide>(padded);
}

//! Stores the lanes as a narrower type, rounding floats. They must fit it.
template <typename T, typename Wide> XFILTER_INLINE void storeAs(T* to, Vec<Wide> value, Whole = {})
{
    if constexpr (std::is_same_v<Wide, T>)
        store(to, value);
    else if constexpr (std::is_same_v<Wide, double> && std::is_same_v<T, int>)
    {
#if defined(XFILTER_AVX512)
        _mm256_storeu_si256(reinterpret_cast<__m256i*>(to), _mm512_cvtpd_epi32(value.native.val));
#elif defined(XFILTER_AVX2)
        _mm_storeu_si128(reinterpret_cast<__m128i*>(to), _mm256_cvtpd_epi32(value.native.val));
#else
        // On NEON, v_round takes ties away from zero. Adding and removing 1.5 * 2^52 leaves none.
        const Vec<double> rounder = broadcast(0x1.8p52);
        v_store_low(to, v_round((value + rounder - rounder).native));
#endif
    }
    else if constexpr (std::is_same_v<Wide, double>)
#if defined(XFILTER_AVX512)
        _mm256_storeu_ps(to, _mm512_cvtpd_ps(value.native.val));
#elif defined(XFILTER_AVX2)
        _mm_storeu_ps(to, _mm256_cvtpd_ps(value.native.val));
#else
        v_store_low(to, v_cvt_f32(value.native));
#endif
    else if constexpr (std::is_same_v<Wide, float>)
        storeAs(to, roundToInt(value));
#ifdef XFILTER_AVX512
    else if constexpr (sizeof(Wide) == 2)
        _mm256_storeu_si256(reinterpret_cast<__m256i*>(to), _mm512_cvtepi16_epi8(value.native.val));
    else if constexpr (sizeof(T) == 2)
        _mm256_storeu_si256(reinterpret_cast<__m256i*>(to), _mm512_cvtepi32_epi16(value.native.val));
    else
        _mm_storeu_si128(reinterpret_cast<__m128i*>(to), _mm512_cvtepi32_epi8(value.native.val));
#else
    else if constexpr (sizeof(Wide) == 2)
        v_pack_u_store(to, v_reinterpret_as_s16(value.native));
    else if constexpr (std::is_same_v<T, ushort>)
        v_pack_u_store(to, value.native);
    else if constexpr (std::is_same_v<T, short>)
        v_pack_store(to, value.native);
    else
    {
        const v_int16 words = v_pack(value.native, value.native);
        T bytes[vectorBytes];
        if constexpr (std::is_same_v<T, uchar>)
            v_store(bytes, v_pack_u(words, words));
        else
            v_store(bytes, v_pack(words, words));
        std::memcpy(to, bytes, Vec<Wide>::lanes);
    }
#endif
}

template <typename T, typename Wide> XFILTER_INLINE void storeAs(T* to, Vec<Wide> value, Part part)
{
    T padded[Vec<T>::lanes] = {};
    storeAs(padded, value);
    store(to, load(padded), part);
}

//! Four vectors in a row share the work of packing.
template <typename T> XFILTER_INLINE void storeAs(T* to, const Vec<int> (&values)[4])
{
    constexpr int lanes = Vec<int>::lanes;
#ifndef XFILTER_AVX512
    if constexpr (std::is_same_v<T, uchar>)
    {
#ifdef XFILTER_AVX2
        const __m256i quarters = _mm256_packus_epi16(_mm256_packs_epi32(values[0].native.val, values[1].native.val),
                                                     _mm256_packs_epi32(values[2].native.val, values[3].native.val));
        v_store(to, v_uint8(_mm256_permutevar8x32_epi32(quarters, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7))));
#else
        v_store(to, v_pack_u(v_pack(values[0].native, values[1].native), v_pack(values[2].native, values[3].native)));
#endif
    }
    else if constexpr (std::is_same_v<T, ushort>)
        for (int i = 0; i < 4; i += 2)
            v_store(to + i * lanes, v_pack_u(values[i].native, values[i + 1].native));
    else
#endif
        for (int i = 0; i < 4; i++)
            storeAs(to + i * lanes, values[i]);
}

template <typename T> struct Bounds
{
    XFILTER_INLINE Vec<T> operator()(Vec<T> value) const { return min(max(value, low), high); }

    Vec<T> low, high;
};

//! Adds an offset to sums, and keeps them within the range of Result.
template <typename Result, typename T> struct Saturation
{
    XFILTER_INLINE Vec<T> operator()(Vec<T> sum) const { return limit(sum + offset); }

    static XFILTER_INLINE Vec<T> limit(Vec<T> value)
    {
        if constexpr (std::is_integral_v<Result>)
            return min(max(value, broadcast(T(std::numeric_limits<Result>::min()))),
                       broadcast(T(std::numeric_limits<Result>::max())));
        else
            return value;
    }

    Vec<T> offset;
};

struct Unbounded
{
    template <typename T> XFILTER_INLINE Vec<T> operator()(Vec<T> value) const { return value; }
};

//! Notices NaN and infinity among the vectors shown to it; integers have neither.
template <typename T> class FiniteCheck
{
public:
    XFILTER_INLINE void add([[maybe_unused]] Vec<T> value)
    {
        if constexpr (std::is_floating_point_v<T>)
            zeros = mulAdd(value, broadcast(T(0)), zeros);
    }

    XFILTER_INLINE void add(const T* values, int count)
    {
        if constexpr (std::is_floating_point_v<T>)
        {
            // Four vectors to one link of the chain.
            constexpr int lanes = Vec<T>::lanes;
            const auto zeroOf = [values](int i) XFILTER_INLINE_LAMBDA { return load(values + i) * broadcast(T(0)); };
            int first = 0;
            for (; first + 4 * lanes <= count; first += 4 * lanes)
                add(mulAdd(load(values + first), zeroOf(first + lanes),
                           load(values + first + 2 * lanes) * zeroOf(first + 3 * lanes)));
            forEachVector<T>(first, count, [&](int i, auto part) { add(load(values + i, part)); });
        }
    }

    XFILTER_INLINE bool passed() const
    {
        if constexpr (std::is_floating_point_v<T>)
            return v_check_all((zeros == zeros).native);
        else
            return true;
    }

private:
    Vec<T> zeros = broadcast(T(0));
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
