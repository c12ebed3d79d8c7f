// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include <cstring>

#include "core/copy_samples.hpp"
#include "simd/native.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

//! Constant strides let the compiler vectorise the common cases.
template <int Bytes, int FromItems, int ToItems>
void copyRow(const uchar* __restrict from, uchar* __restrict to, ptrdiff_t count)
{
    for (ptrdiff_t i = 0; i < count; i++)
        std::memcpy(to + i * ToItems * Bytes, from + i * FromItems * Bytes, Bytes);
}

//! A call of memcpy would cost as much as such a row, and the CPU would not guess where the next rows lie.
XFILTER_INLINE void copyShortRow(const uchar* from, uchar* to, ptrdiff_t bytes, ptrdiff_t fromAhead, ptrdiff_t toAhead)
{
    for (ptrdiff_t x = 0; x < bytes; x += maxVectorBytes)
    {
        prefetch(from + x + fromAhead);
        prefetch(to + x + toAhead);
        for (int i = 0; i < maxVectorBytes; i += vectorBytes)
        {
            const ptrdiff_t at = std::min(x + i, bytes - vectorBytes);
            store(to + at, load(from + at));
        }
    }
}

//! Rows of Bytes to twice as many, each in two moves that may overlap.
template <int Bytes> void copyTinyRows(View<const uchar> from, View<uchar> to, ptrdiff_t bytes, int rows)
{
    if constexpr (Bytes > 1)
        if (bytes < Bytes)
            return copyTinyRows<Bytes / 2>(from, to, bytes, rows);
    const uchar* source = from.data;
    uchar* target = to.data;
    for (int y = 0; y < rows; y++, source += from.step, target += to.step)
    {
        prefetchFar(source + 64 * from.step);
        std::memcpy(target, source, Bytes);
        std::memcpy(target + bytes - Bytes, source + bytes - Bytes, Bytes);
    }
}

template <int Bytes, int Count>
void copyColumns(View<const uchar> from, ptrdiff_t fromStride, View<uchar> to, ptrdiff_t toStride, int rows)
{
    XFILTER_UNROLL(4)
    for (int y = 0; y < rows; y++, from.data += from.step, to.data += to.step)
        for (int x = 0; x < Count; x++)
            std::memcpy(to.data + x * toStride, from.data + x * fromStride, Bytes);
}

template <int Bytes>
void copyItems(View<const uchar> from, ptrdiff_t fromStride, View<uchar> to, ptrdiff_t toStride, Size size)
{
    const bool wide = size.width >= 8 && toStride == Bytes;
    // A narrow border goes a few columns at a time.
    for (int x = 0, count = 0; size.width < 8 && x < size.width; x += count)
    {
        count = size.width - x < 3 ? 1 : std::min(size.width - x, 4);
        (count == 1   ? copyColumns<Bytes, 1>
         : count == 3 ? copyColumns<Bytes, 3>
                      : copyColumns<Bytes, 4>)(from.from(x * fromStride, 0), fromStride, to.from(x * toStride, 0),
                                               toStride, size.height);
    }
    for (int y = 0; size.width >= 8 && y < size.height; y++)
    {
        const uchar* source = from[y];
        uchar* target = to[y];
        if (wide && fromStride == 0)
            copyRow<Bytes, 0, 1>(source, target, size.width);
        else if (wide && fromStride == -Bytes)
            copyRow<Bytes, -1, 1>(source, target, size.width);
        else if (wide && fromStride == ptrdiff_t(3) * Bytes)
            copyRow<Bytes, 3, 1>(source, target, size.width);
        else
            for (int x = 0; x < size.width; x++)
                std::memcpy(target + x * toStride, source + x * fromStride, Bytes);
    }
}

} // namespace

void copySamples(View<const uchar> from, ptrdiff_t fromStride, View<uchar> to, ptrdiff_t toStride, Size size,
                 int itemBytes)
{
    if (fromStride == itemBytes && toStride == itemBytes && size.width > 1)
    {
        const ptrdiff_t bytes = ptrdiff_t(size.width) * itemBytes;
        // Some channels of each pixel are one item.
        const bool areClose = size.height > 1 && std::max(std::abs(from.step), std::abs(to.step)) <= 128;
        if (areClose && bytes <= 32 && (bytes & (bytes - 1)) == 0)
            return copySamples({from.data, 0}, from.step, {to.data, 0}, to.step, {size.height, 1}, int(bytes));
        if (bytes < vectorBytes)
            return copyTinyRows<vectorBytes / 2>(from, to, bytes, size.height);
        const bool isShort = bytes <= 1024 || (bytes <= 8192 && size.height > 1);
        const ptrdiff_t ahead = std::clamp<ptrdiff_t>(8192 / bytes, 1, 8); // rows
        for (int y = 0; y < size.height; y++)
            if (isShort)
                copyShortRow(from[y], to[y], bytes, from.step * ahead, to.step * ahead);
            else
                std::memcpy(to[y], from[y], bytes);
        return;
    }
    switch (itemBytes)
    {
    case 1: return copyItems<1>(from, fromStride, to, toStride, size);
    case 2: return copyItems<2>(from, fromStride, to, toStride, size);
    case 3: return copyItems<3>(from, fromStride, to, toStride, size);
    case 4: return copyItems<4>(from, fromStride, to, toStride, size);
    case 6: return copyItems<6>(from, fromStride, to, toStride, size);
    case 8: return copyItems<8>(from, fromStride, to, toStride, size);
    case 12: return copyItems<12>(from, fromStride, to, toStride, size);
    case 16: return copyItems<16>(from, fromStride, to, toStride, size);
    case 24: return copyItems<24>(from, fromStride, to, toStride, size);
    case 32: return copyItems<32>(from, fromStride, to, toStride, size);
    default:
        for (int y = 0; y < size.height; y++)
            for (int x = 0; x < size.width; x++)
                std::memcpy(to[y] + x * toStride, from[y] + x * fromStride, itemBytes);
    }
}

} // namespace cv::xfilter::XFILTER_ISA
