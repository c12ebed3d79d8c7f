// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "window/wide_channel.hpp"

#include <limits>

#include "simd/vec.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

//! Calls visit(T()) with the type of a depth's samples.
template <typename Visit> void visitDepth(int depth, Visit visit)
{
    switch (depth)
    {
    case CV_8U: return visit(uchar());
    case CV_8S: return visit(schar());
    case CV_16U: return visit(ushort());
    case CV_16S: return visit(short());
    case CV_32S: return visit(int());
    case CV_16F: return visit(Half(0.f));
    case CV_32F: return visit(float());
    default: return visit(double());
    }
}

template <typename T, typename W> XFILTER_INLINE T narrow(W value)
{
    if constexpr (std::is_integral_v<T>)
    {
        // Adding and removing 1.5 * 2^(mantissa bits) rounds to even, and vectorises on every instruction set.
        using Exact = std::conditional_t<sizeof(T) == 4, double, W>;
        constexpr Exact rounder = sizeof(Exact) == 8 ? Exact(6755399441055744.) : Exact(12582912.);
        constexpr Exact low = std::numeric_limits<T>::min(), high = std::numeric_limits<T>::max();
        const Exact number = ieee::isnan(value) ? 0 : value, raised = number > low ? number : low;
        return T(int(((raised < high ? raised : high) + rounder) - rounder));
    }
    else if constexpr (std::is_same_v<T, Half>)
        return Half(float(value));
    else
        return T(value);
}

} // namespace

template <typename W> void readWideRow(const Tile& tile, int channel, int y, W* to)
{
    const int width = tile.inputSize.width;
    const Buffer<double> spare(width);
    const uchar* row = tile.channelRow(channel, y, reinterpret_cast<uchar*>(spare.data()));
    visitDepth(tile.depth, [&](auto sample) {
        using T = decltype(sample);
        const T* __restrict from = reinterpret_cast<const T*>(row);
        W* __restrict wide = to;
        for (int x = 0; x < width; x++)
            wide[x] = W(std::conditional_t<std::is_same_v<T, Half>, float, T>(from[x]));
    });
}

template <typename W> void writeWideRow(const Tile& tile, int channel, int y, const W* from)
{
    const int width = tile.size.width;
    const Buffer<double> spare(width);
    uchar* row = tile.channels == 1 ? tile.output<uchar>()[y] : reinterpret_cast<uchar*>(spare.data());
    visitDepth(tile.outputDepth(), [&](auto sample) {
        using T = decltype(sample);
        T* __restrict to = reinterpret_cast<T*>(row);
        const W* __restrict wide = from;
        for (int x = 0, end = width; x < end; x++)
            to[x] = narrow<T>(wide[x]);
    });
    if (tile.channels > 1)
        tile.part({0, y, width, 1}).writeChannel(channel, {row, 0});
}

template void readWideRow(const Tile&, int, int, double*);
template void writeWideRow(const Tile&, int, int, const float*);
template void writeWideRow(const Tile&, int, int, const double*);

} // namespace cv::xfilter::XFILTER_ISA
