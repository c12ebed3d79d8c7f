// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_WINDOW_TILE_HPP
#define OPENCV_XFILTER_WINDOW_TILE_HPP

#include <optional>

#include "window/source.hpp"
#include "window/window.hpp"

namespace cv::xfilter {

//! Edge tiles are cut, and copied, in multiples of this many bytes, to keep their stores aligned.
inline int edgeBytes() { return currentIsa() == Isa::avx512 ? 64 : 32; }

//! A rectangle of outputs and the input that their windows cover. Engines see the image only through this.
//! Output (x, y) has its window's top left cell at input (x, y).
class Tile
{
public:
    Tile(const Source& source, const ImageView& dst, const Window& window, Rect outputs);

    Tile part(Rect outputs) const { return {source, dst, window, outputs + origin}; }
    Tile withWindow(const Window& other) const { return {source, dst, other, Rect(origin, size)}; }

    //! In the image's coordinates.
    Rect input() const { return {origin - window.anchor, inputSize}; }

    //! The part of the input that is no border, from the input's corner.
    Rect realInput() const { return (input() & source.samples.real) - input().tl(); }

    bool isMasked() const { return source.masked; }
    //! False if a mask or a shrinking border takes samples from the input. NaN is not looked for.
    bool isComplete() const;
    //! An input row with its channels interleaved: where it lies, or else gathered into `spare`.
    template <typename T> const T* row(int y, T* spare) const
    {
        return reinterpret_cast<const T*>(rowBytes(y, reinterpret_cast<uchar*>(spare)));
    }
    //! The whole input, likewise.
    View<const uchar> block(std::optional<Plane<uchar>>& spare) const;
    template <typename T> View<T> output() const
    {
        return {reinterpret_cast<T*>(dst.pixels[origin.y] + ptrdiff_t(origin.x) * dst.pixelBytes()), dst.pixels.step};
    }
    //! The source's pixels at the outputs' own positions.
    template <typename T> View<const T> centres() const
    {
        return {reinterpret_cast<const T*>(source.samples.at(origin.x, origin.y)), source.samples.pixels.step};
    }

    void readChannel(int channel, View<uchar> to) const;
    //! One channel of an input row: where it lies, or else gathered into `spare`.
    const uchar* channelRow(int channel, int y, uchar* spare) const;
    //! Non-zero for each input pixel that is there.
    void readPresence(View<uchar> to) const;
    //! The same where it lies, or else gathered into `spare`.
    View<const uchar> presenceBlock(std::optional<Plane<uchar>>& spare) const;
    //! A row of that: where it lies, or else gathered into `spare`.
    const uchar* presenceRow(int y, uchar* spare) const;
    void writeChannel(int channel, View<const uchar> from) const;

    int outputDepth() const { return dst.depth(); }

    const Window& window;
    const Size size, inputSize;
    const int depth, channels;

private:
    friend class RowReader;

    const uchar* rowBytes(int y, uchar* spare) const;

    const Source& source;
    const ImageView& dst;
    const Point origin;
};

//! Scratch planes of a tile's sizes, as an image of their own that has no border to make up.
class ScratchImage
{
public:
    //! Without `presence`, all samples are there.
    ScratchImage(const Window& window, Size outputs, View<const uchar> input, int inputType, View<const uchar> presence,
                 View<uchar> output, int outputType, WideInteger integers = WideInteger::none);

    //! For an engine.
    Tile tile() const { return {flat, dst, window, Rect(Point(), flat.size)}; }
    //! For a family, which cuts its own tiles: the planes are taken apart again.
    Source source() const;
    Output output() const;

private:
    const Window& window;
    const ImageView dst;
    const Source flat;
};

} // namespace cv::xfilter

#endif
