// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_TILE_PRESENT_SAMPLES_HPP
#define OPENCV_XFILTER_TILE_PRESENT_SAMPLES_HPP

#include "simd/spread.hpp"
#include "tile/tile.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! A tile's input with its channels interleaved, and for each sample whether the mask and the border leave it there.
template <typename T> class PresentSamples
{
public:
    explicit PresentSamples(const Tile& target)
        : tile(target), samples(tile.block(sampleSpare).template as<const T>()),
          pixels(tile.presenceBlock(presenceSpare)),
          spread(tile.channels > 1 ? size_t(tile.inputSize.width) * tile.channels : 0)
    {}

    const T* row(int y) const { return samples[y]; }

    //! Takes row 0 first. The result is valid until the next call.
    const uchar* presence(int y) const
    {
        if (tile.channels > 1 && y > 0 && pixels.step == 0)
            return spread;
        return spreadOverChannels(pixels[y], tile.inputSize.width, tile.channels, spread);
    }

private:
    const Tile& tile;
    std::optional<Plane<uchar>> sampleSpare, presenceSpare;
    const View<const T> samples;
    const View<const uchar> pixels;
    const Buffer<uchar> spread;
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
