// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_TILE_PRESENT_SAMPLES_HPP
#define OPENCV_XFILTER_TILE_PRESENT_SAMPLES_HPP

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
        const uchar* present = pixels[y];
        const int channels = tile.channels;
        if (channels == 1)
            return present;
        if (y > 0 && pixels.step == 0)
            return spread;
        switch (channels)
        {
        case 2: return spreadOver(std::integral_constant<int, 2>(), present);
        case 3: return spreadOver(std::integral_constant<int, 3>(), present);
        case 4: return spreadOver(std::integral_constant<int, 4>(), present);
        default: return spreadOver(channels, present);
        }
    }

private:
    //! A constant count lets the compiler vectorise it.
    template <typename Count> const uchar* spreadOver(Count channels, const uchar* __restrict present) const
    {
        uchar* __restrict flags = spread;
        for (ptrdiff_t x = 0, width = tile.inputSize.width; x < width; x++)
            for (int channel = 0; channel < channels; channel++)
                flags[x * channels + channel] = present[x];
        return flags;
    }

    const Tile& tile;
    std::optional<Plane<uchar>> sampleSpare, presenceSpare;
    const View<const T> samples;
    const View<const uchar> pixels;
    const Buffer<uchar> spread;
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
