// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
#ifndef OPENCV_XFILTER_BILATERAL_PIXEL_ROWS_HPP
#define OPENCV_XFILTER_BILATERAL_PIXEL_ROWS_HPP

// Between a tile's pixels and planes of floats, all channels at once. In a small window this is half of the work.

#include "bilateral/engines.hpp"
#include "simd/vec.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! `planes` has room for whole vectors, and so has `pixels`.
template <int Channels> void splitChannels(const float* pixels, int width, float* planes, ptrdiff_t planeStride)
{
    for (ptrdiff_t x = 0; x < width; x += Vec<float>::lanes)
    {
        v_float32 parts[Channels];
        if constexpr (Channels == 2)
            v_load_deinterleave(pixels + x * 2, parts[0], parts[1]);
        else if constexpr (Channels == 3)
            v_load_deinterleave(pixels + x * 3, parts[0], parts[1], parts[2]);
        else
            v_load_deinterleave(pixels + x * 4, parts[0], parts[1], parts[2], parts[3]);
        for (int c = 0; c < Channels; c++)
            v_store(planes + c * planeStride + x, parts[c]);
    }
}

template <int Channels> void joinChannels(const float* planes, ptrdiff_t planeStride, int width, float* pixels)
{
    for (ptrdiff_t x = 0; x < width; x += Vec<float>::lanes)
    {
        const auto part = [&](int c) { return vx_load(planes + c * planeStride + x); };
        if constexpr (Channels == 2)
            v_store_interleave(pixels + x * 2, part(0), part(1));
        else if constexpr (Channels == 3)
            v_store_interleave(pixels + x * 3, part(0), part(1), part(2));
        else
            v_store_interleave(pixels + x * 4, part(0), part(1), part(2), part(3));
    }
}

//! `planes` gets each channel's rows below the last's.
template <typename T> void readPixels(const Tile& tile, View<float> planes)
{
    constexpr decltype(&splitChannels<2>) splits[] = {splitChannels<2>, splitChannels<3>, splitChannels<4>};
    const Size size = tile.inputSize;
    const Buffer<float> mixed(size_t(roundUp(size.width, Vec<float>::lanes)) * tile.channels, 0.f);
    std::optional<Plane<uchar>> spare;
    const View<const T> pixels = tile.block(spare).template as<const T>();
    for (int y = 0; y < size.height; y++)
    {
        const T* from = pixels[y];
        float* to = tile.channels == 1 ? planes[y] : mixed.data();
        const int length = size.width * tile.channels, last = length - Vec<float>::lanes;
        for (int i = 0; last >= 0 && i < length; i += Vec<float>::lanes)
            store(to + std::min(i, last), loadAs<float>(from + std::min(i, last)));
        if (last < 0)
            std::copy_n(from, length, to);
        if (tile.channels > 1)
            splits[tile.channels - 2](mixed, size.width, planes[y], planes[size.height] - planes[0]);
    }
}

//! The results must lie in the depth's range.
template <typename T> void writePixels(const Tile& tile, View<const float> planes)
{
    constexpr decltype(&joinChannels<2>) joins[] = {joinChannels<2>, joinChannels<3>, joinChannels<4>};
    const Size size = tile.size;
    const Buffer<float> mixed(size_t(roundUp(size.width, Vec<float>::lanes)) * tile.channels);
    for (int y = 0; y < size.height; y++)
    {
        if (tile.channels > 1)
            joins[tile.channels - 2](planes[y], planes[size.height] - planes[0], size.width, mixed);
        const float* from = tile.channels == 1 ? planes[y] : mixed.data();
        T* to = tile.output<T>()[y];
        const int length = size.width * tile.channels;
        int i = 0;
        if constexpr (std::is_integral_v<T>)
            for (constexpr int lanes = Vec<float>::lanes; i + 4 * lanes <= length; i += 4 * lanes)
            {
                const auto rounded = [&](int part) { return roundToInt(load(from + i + part * lanes)); };
                const Vec<int> four[] = {rounded(0), rounded(1), rounded(2), rounded(3)};
                storeAs(to + i, four);
            }
        forEachVector<float>(i, length, [=](int x, auto part) { storeAs(to + x, load(from + x), part); });
    }
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
