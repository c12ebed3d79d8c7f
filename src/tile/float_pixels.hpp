// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_TILE_FLOAT_PIXELS_HPP
#define OPENCV_XFILTER_TILE_FLOAT_PIXELS_HPP

// Between the pixels of a tile and planes of floats, all channels at once. It takes CV_8U, CV_16U, CV_16S and CV_32F
// with up to four channels. Rows of planes must have room for whole vectors.

#include "tile/tile.hpp"

namespace cv::xfilter::XFILTER_ISA {

class FloatPixels
{
public:
    explicit FloatPixels(const Tile& tile);

    //! Input row y, as a row for each channel.
    void readRow(int y, View<float> channels) const;
    //! Output row y, which may have any depth. Integers saturate, and take 0 for NaN.
    void writeRow(int y, View<const float> channels) const;

    //! The whole input, with each channel's rows below the last's.
    void readAll(View<float> planes) const;

private:
    void split(const uchar* pixels, View<float> channels) const;

    const Tile& tile;
    const Buffer<float> mixed;
    const Buffer<uchar> spare;
};

//! Makes the first `channels` of such planes NaN where a mask or a shrinking border takes the pixel.
void markAbsentPixels(const Tile& tile, View<float> planes, int channels);

} // namespace cv::xfilter::XFILTER_ISA

#endif
