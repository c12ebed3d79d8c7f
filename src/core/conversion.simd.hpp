// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Each conversion goes through float, double or int64, whichever is the narrowest that loses nothing.

#include "core/conversion.hpp"

#include "core/sample_types.hpp"
#include "simd/loops.hpp"
#include "simd/native.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

using RowConverter = void (*)(const void* from, void* to, int count);

template <typename From, typename To, To (*Convert)(From)> void convertRow(const void* from, void* to, int count)
{
    const From* __restrict source = static_cast<const From*>(from);
    To* __restrict target = static_cast<To*>(to);
    constexpr int group = vectorBytes / int(std::min(sizeof(From), sizeof(To)));
    // The compiler would end the row with many single steps.
    const int whole = count < group ? count : count / group * group;
    for (int i = 0; i < whole; i++)
        target[i] = Convert(source[i]);
    for (int i = 0; whole < count && i < group; i++)
        target[count - group + i] = Convert(source[count - group + i]);
}

template <typename T> int64 toInt64(T sample)
{
    return int64(std::is_same_v<T, uint64> && int64(sample) < 0 ? LLONG_MAX : sample);
}

template <typename T> T fromInt64(int64 value)
{
    return T(std::clamp<int64>(value, std::numeric_limits<T>::min(), toInt64(std::numeric_limits<T>::max())));
}

//! As C's cast does on x86-64, where a value beyond the instruction's range gives its lowest.
template <typename T> T truncated(double value)
{
    if constexpr (std::is_same_v<T, uint64>)
        return value >= 0x1p63 ? uint64(truncated<int64>(value - 0x1p63)) ^ uint64(1) << 63 : truncated<int64>(value);
    else if constexpr (sizeof(T) == 8 || std::is_same_v<T, unsigned>)
        return T(int64(std::abs(value) < 0x1p63 ? value : -0x1p63));
    else
        return T(int(std::abs(value) < 0x1p31 ? value : -0x1p31));
}

template <typename T> T differenceOf(T a, T b, [[maybe_unused]] bool saturates)
{
    if constexpr (std::is_integral_v<T>)
    {
        const T wrapped = T(std::make_unsigned_t<T>(a) - std::make_unsigned_t<T>(b));
        const bool overflows = std::is_unsigned_v<T> ? a < b : (wrapped > a) != (b < T(1) && b != 0);
        return saturates && overflows ? (a < b ? std::numeric_limits<T>::min() : std::numeric_limits<T>::max())
                                      : wrapped;
    }
    else
        return a - b;
}

template <typename Visit> void visitSampleType(SampleType type, Visit visit)
{
    if (!type.isWide())
        return visitDepth(type.depth, visit);
    type.wide == WideInteger::unsigned32 ? visit(unsigned())
    : type.wide == WideInteger::signed64 ? visit(int64())
                                         : visit(uint64());
}

template <typename Visit> RowConverter converterFor(SampleType type, Visit visit)
{
    RowConverter found = nullptr;
    visitSampleType(type, [&](auto sample) { found = visit(sample); });
    return found;
}

RowConverter widening(SampleType from, SampleType between)
{
    return converterFor(from, [&](auto sample) -> RowConverter {
        using T = decltype(sample);
        if constexpr (sizeof(T) <= 2)
            if (between == CV_32F)
                return convertRow<T, float, widen<float, T>>;
        if constexpr (std::is_integral_v<T>)
            if (between.isWide())
                return convertRow<T, int64, toInt64<T>>;
        return convertRow<T, double, widen<double, T>>;
    });
}

RowConverter narrowing(SampleType between, SampleType to, Rounding rounding)
{
    return converterFor(to, [&](auto sample) -> RowConverter {
        using T = decltype(sample);
        if constexpr (sizeof(T) <= 2)
            if (between == CV_32F)
                return convertRow<float, T, narrow<T, float>>;
        if constexpr (std::is_integral_v<T>)
            if (between.isWide() || rounding == Rounding::asSciPy)
                return between.isWide() ? convertRow<int64, T, fromInt64<T>> : convertRow<double, T, truncated<T>>;
        return convertRow<double, T, narrow<T, double>>;
    });
}

} // namespace

void convertRows(View<const uchar> from, SampleType fromType, View<uchar> to, SampleType toType, Size size,
                 Rounding rounding)
{
    const bool isNearest = rounding == Rounding::nearest;
    const SampleType between = fromType.fitsFloat() && toType.fitsFloat() && (isNearest || !toType.isInteger()) ? CV_32F
                               : fromType.isInteger() && toType.isInteger() && isNearest ? sampleTypeOf<int64>()
                                                                                         : CV_64F;
    const RowConverter first = fromType == between ? nullptr : widening(fromType, between),
                       second = toType == between ? nullptr : narrowing(between, toType, rounding);
    constexpr int piece = 512;
    alignas(maxVectorBytes) double widened[piece];
    // The CPU would not guess where the next of a block's rows lies.
    constexpr ptrdiff_t maxPrefetchedBytes = 4096, cacheLine = 64;
    const auto prefetchRow = [&](const uchar* row, SampleType type) {
        for (ptrdiff_t x = 0, bytes = ptrdiff_t(size.width) * type.bytes(); x < bytes && bytes <= maxPrefetchedBytes;
             x += cacheLine)
            prefetchFar(row + x);
    };
    for (int y = 0; y < size.height; y++)
    {
        if (y + 2 < size.height)
            first ? prefetchRow(from[y + 2], fromType) : prefetchRow(to[y + 2], toType);
        if (!first || !second)
            (first ? first : second)(from[y], to[y], size.width);
        else
            for (ptrdiff_t x = 0; x < size.width; x += piece)
            {
                const int count = std::min(piece, size.width - int(x));
                first(from[y] + x * fromType.bytes(), widened, count);
                second(widened, to[y] + x * toType.bytes(), count);
            }
    }
}

void subtractSamples(const void* a, const void* b, SampleType type, ptrdiff_t count, void* difference, bool saturates)
{
    visitSampleType(type, [=](auto sample) {
        using T = decltype(sample);
        if constexpr (std::is_arithmetic_v<T>)
            computeEach(static_cast<T*>(difference), count, [=](ptrdiff_t i) {
                return differenceOf(static_cast<const T*>(a)[i], static_cast<const T*>(b)[i], saturates);
            });
    });
}

} // namespace cv::xfilter::XFILTER_ISA
