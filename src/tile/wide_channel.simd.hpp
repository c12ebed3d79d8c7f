// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "tile/wide_channel.hpp"

#include "core/sample_types.hpp"
#include "simd/vec.hpp"

namespace cv::xfilter::XFILTER_ISA {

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
            wide[x] = widen<W>(from[x]);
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

template void readWideRow(const Tile&, int, int, float*);
template void readWideRow(const Tile&, int, int, double*);
template void writeWideRow(const Tile&, int, int, const float*);
template void writeWideRow(const Tile&, int, int, const double*);

} // namespace cv::xfilter::XFILTER_ISA
