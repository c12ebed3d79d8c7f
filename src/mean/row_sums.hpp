// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_MEAN_ROW_SUMS_HPP
#define OPENCV_XFILTER_MEAN_ROW_SUMS_HPP

// Turns a row of column sums into means: a window's sum is the running total of the columns that enter, less those
// that leave. Before the first column there must be zeros for a window and two vectors.

#include "mean/division.hpp"
#include "simd/streams.hpp"
#include "window/tile.hpp"

namespace cv::xfilter::XFILTER_ISA {

template <int Channels, typename Sum, typename Divide, typename T>
XFILTER_NOINLINE void slideChannels(const Sum* columns, int windowWidth, int length, Divide divide, T* dst)
{
    constexpr int lanes = Vec<int>::lanes;
    const int reach = (windowWidth - 1) * Channels;
    const Sum *entering = columns + reach, *leaving = columns - Channels;
    PrefixSums<int, Channels> totals;
    [[maybe_unused]] PrefixSums<int, Channels> upperTotals;
    const auto next = [&](ptrdiff_t i) XFILTER_INLINE_LAMBDA {
        const Vec<int> in = loadAs<int>(entering + i), out = loadAs<int>(leaving + i), sum = totals.next(in - out);
        if constexpr (std::is_same_v<Divide, LongDivision>)
            return divide(sum, upperTotals.next(Divide::upperPart(in) - Divide::upperPart(out)));
        else
            return divide(sum);
    };
    ptrdiff_t i = -roundUp(reach, lanes);
    for (; i < 0; i += lanes)
        next(i);
    for (; i + 4 * lanes <= length; i += 4 * lanes)
    {
        const Vec<int> means[] = {next(i), next(i + lanes), next(i + 2 * lanes), next(i + 3 * lanes)};
        storeAs(dst + i, means);
    }
    for (; i < length; i += lanes)
        storeAs(dst + i, next(i), Part{std::min(lanes, int(length - i))});
}

//! Keeps the difference of two columns of bytes within a signed word.
constexpr int maxPairedHeight = SHRT_MAX / UCHAR_MAX;

//! For bytes in 1 or 3 channels, with two columns to a lane. Only the odd sums need running totals; each
//! even one is a step on from an odd one.
template <int Channels, typename Divide>
XFILTER_NOINLINE void slidePairs(const ushort* columns, int windowWidth, int length, Divide divide, uchar* dst)
{
    constexpr int lanes = Vec<ushort>::lanes;
    const int reach = (windowWidth - 1) * Channels;
    const ushort *entering = columns + reach, *leaving = columns - Channels;
    PrefixSums<int, Channels> totals;
    [[maybe_unused]] Vec<int> lastOdd = broadcast(0);
    const auto steps = [=](ptrdiff_t i)
                           XFILTER_INLINE_LAMBDA { return asLanes<int>(load(entering + i) - load(leaving + i)); };
    const auto next = [&](ptrdiff_t i) XFILTER_INLINE_LAMBDA {
        const Vec<int> both = steps(i), oddStep{v_shr<16>(both.native)};
        Vec<int> odd, even;
        if constexpr (Channels == 1)
        {
            odd = totals.next({v_dotprod(v_reinterpret_as_s16(both.native), vx_setall_s16(1))});
            even = odd - oddStep;
        }
        else
        {
            odd = totals.next(oddStep + Vec<int>{v_shr<16>(steps(i - 3).native)});
            even = lagged<2>(std::exchange(lastOdd, odd), odd) + Vec<int>{v_shr<16>(v_shl<16>(both.native))};
        }
        return asLanes<ushort>(divide(even) + Vec<int>{v_shl<16>(divide(odd).native)});
    };
    ptrdiff_t i = -roundUp(reach, lanes);
    for (; i < 0; i += lanes)
        next(i);
    for (; i + 2 * lanes <= length; i += 2 * lanes)
    {
        const Vec<ushort> first = next(i), second = next(i + lanes);
        v_store(dst + i, v_pack_u(v_reinterpret_as_s16(first.native), v_reinterpret_as_s16(second.native)));
    }
    for (; i < length; i += lanes)
        storeAs(dst + i, next(i), Part{std::min(lanes, int(length - i))});
}

template <typename Sum, typename Divide, typename T>
void slideAlong(const Tile& tile, const Sum* columns, Divide divide, T* dst)
{
    const Size box = tile.window.size;
    const int length = tile.size.width * tile.channels;
    if constexpr (std::is_same_v<Sum, ushort> && std::is_same_v<T, uchar>)
        if (tile.channels % 2 == 1 && tile.window.cells / box.width <= maxPairedHeight)
            return tile.channels == 1 ? slidePairs<1>(columns, box.width, length, divide, dst)
                                      : slidePairs<3>(columns, box.width, length, divide, dst);
    constexpr decltype(&slideChannels<1, Sum, Divide, T>) slides[] = {slideChannels<1>, slideChannels<2>,
                                                                      slideChannels<3>, slideChannels<4>};
    slides[tile.channels - 1](columns, box.width, length, divide, dst);
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
