// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_TILE_WIDE_CHANNEL_HPP
#define OPENCV_XFILTER_TILE_WIDE_CHANNEL_HPP

// One channel of a tile, of any depth, as rows of float or double.

#include "tile/tile.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! Reads input row y.
template <typename W> void readWideRow(const Tile& tile, int channel, int y, W* to);
//! Writes output row y. Integers round to even and saturate, and take 0 for NaN.
template <typename W> void writeWideRow(const Tile& tile, int channel, int y, const W* from);

template <typename W> void readWide(const Tile& tile, int channel, View<W> to)
{
    for (int y = 0; y < tile.inputSize.height; y++)
        readWideRow(tile, channel, y, to[y]);
}

//! Replaces each sample by change(sample, x, y), in a loop that the compiler can vectorise.
template <typename T, typename Change> void changeEach(View<T> plane, Size size, Change change)
{
    for (int y = 0; y < size.height; y++)
    {
        T* __restrict row = plane[y];
        for (int x = 0; x < size.width; x++)
            row[x] = change(row[x], x, y);
    }
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
