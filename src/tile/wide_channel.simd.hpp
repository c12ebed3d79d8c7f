// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "tile/wide_channel.hpp"

#include <cstring>

#include "core/conversion.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

void copyRowAs(const void* from, SampleType fromType, void* to, SampleType toType, int length)
{
    if (fromType == toType)
        std::memcpy(to, from, size_t(length) * toType.bytes());
    else
        convertRows({static_cast<const uchar*>(from), 0}, fromType, {static_cast<uchar*>(to), 0}, toType, {length, 1},
                    Rounding::nearest);
}

} // namespace

template <typename W> void readWideRow(const Tile& tile, int channel, int y, W* to)
{
    const int width = tile.inputSize.width;
    const Buffer<uchar> spare(size_t(width) * CV_ELEM_SIZE1(tile.depth));
    copyRowAs(tile.channelRow(channel, y, spare), tile.depth, to, sampleTypeOf<W>(), width);
}

template <typename W> void writeWideRow(const Tile& tile, int channel, int y, const W* from)
{
    const int width = tile.size.width;
    if (tile.channels == 1)
        return copyRowAs(from, sampleTypeOf<W>(), tile.output<uchar>()[y], tile.outputDepth(), width);
    const Buffer<uchar> samples(size_t(width) * CV_ELEM_SIZE1(tile.outputDepth()));
    copyRowAs(from, sampleTypeOf<W>(), samples, tile.outputDepth(), width);
    tile.part({0, y, width, 1}).writeChannel(channel, {samples, 0});
}

template void readWideRow(const Tile&, int, int, float*);
template void readWideRow(const Tile&, int, int, double*);
template void writeWideRow(const Tile&, int, int, const float*);
template void writeWideRow(const Tile&, int, int, const double*);

} // namespace cv::xfilter::XFILTER_ISA
