// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "tile/float_pixels.hpp"

#include "core/conversion.hpp"
#include "simd/native.hpp"
#include "tile/wide_channel.hpp"

namespace cv::xfilter::XFILTER_ISA {

namespace {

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

template <typename T> void widenSamples(const uchar* samples, int length, float* to)
{
    const T* const from = reinterpret_cast<const T*>(samples);
    const int last = length - Vec<float>::lanes;
    if (last < 0)
        std::copy_n(from, length, to);
    else
        for (int i = 0; i < length; i += Vec<float>::lanes)
            store(to + std::min(i, last), loadAs<float>(from + std::min(i, last)));
}

template <typename T> void narrowSamples(const float* from, int length, uchar* samples)
{
    constexpr int lanes = Vec<float>::lanes;
    T* const to = reinterpret_cast<T*>(samples);
    const auto limited = [](Vec<float> value)
                             XFILTER_INLINE_LAMBDA { return Saturation<T, float>::limit(value & (value == value)); };
    int i = 0;
    for (; i + 4 * lanes <= length; i += 4 * lanes)
    {
        const auto rounded = [&](int part) { return roundToInt(limited(load(from + i + part * lanes))); };
        const Vec<int> four[] = {rounded(0), rounded(1), rounded(2), rounded(3)};
        storeAs(to + i, four);
    }
    forEachVector<float>(i, length, [=](int x, auto part) { storeAs(to + x, limited(load(from + x)), part); });
}

} // namespace

FloatPixels::FloatPixels(const Tile& target)
    : tile(target), mixed(size_t(roundUp(tile.inputSize.width, Vec<float>::lanes)) * tile.channels, 0.f),
      spare(size_t(tile.inputSize.width) * tile.pixelBytes())
{}

void FloatPixels::split(const uchar* pixels, View<float> channels) const
{
    constexpr decltype(&splitChannels<2>) splits[] = {splitChannels<2>, splitChannels<3>, splitChannels<4>};
    const int width = tile.inputSize.width, length = width * tile.channels;
    float* const to = tile.channels == 1 ? channels.data : mixed.data();
    switch (tile.depth)
    {
    case CV_8U: widenSamples<uchar>(pixels, length, to); break;
    case CV_16U: widenSamples<ushort>(pixels, length, to); break;
    case CV_16S: widenSamples<short>(pixels, length, to); break;
    default: widenSamples<float>(pixels, length, to);
    }
    if (tile.channels > 1)
        splits[tile.channels - 2](mixed, width, channels.data, channels[1] - channels[0]);
}

void FloatPixels::readRow(int y, View<float> channels) const { split(tile.row<uchar>(y, spare), channels); }

void FloatPixels::readAll(View<float> planes) const
{
    std::optional<Plane<uchar>> copy;
    const View<const uchar> pixels = tile.block(copy);
    for (int y = 0; y < tile.inputSize.height; y++)
        split(pixels[y], {planes[y], planes.step * tile.inputSize.height});
}

void FloatPixels::writeRow(int y, View<const float> channels) const
{
    constexpr decltype(&joinChannels<2>) joins[] = {joinChannels<2>, joinChannels<3>, joinChannels<4>};
    if (tile.channels > 1)
        joins[tile.channels - 2](channels.data, channels[1] - channels[0], tile.size.width, mixed);
    const float* const from = tile.channels == 1 ? channels.data : mixed.data();
    const int length = tile.size.width * tile.channels;
    uchar* const to = tile.output<uchar>()[y];
    switch (tile.outputDepth())
    {
    case CV_8U: return narrowSamples<uchar>(from, length, to);
    case CV_16U: return narrowSamples<ushort>(from, length, to);
    case CV_16S: return narrowSamples<short>(from, length, to);
    case CV_32F: return void(std::memcpy(to, from, length * sizeof(float)));
    default:
        return convertRows({reinterpret_cast<const uchar*>(from), 0}, CV_32F, {to, 0}, tile.outputDepth(), {length, 1},
                           Rounding::nearest);
    }
}

void markAbsentPixels(const Tile& tile, View<float> planes, int channels)
{
    std::optional<Plane<uchar>> spare;
    const View<const uchar> presence = tile.presenceBlock(spare);
    for (int channel = 0; channel < channels; channel++)
        changeEach(planes.from(0, channel * tile.inputSize.height), tile.inputSize,
                   [=](float sample, int x, int y) { return presence[y][x] ? sample : NAN; });
}

} // namespace cv::xfilter::XFILTER_ISA
