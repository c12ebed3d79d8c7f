// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_TILE_TILE_HPP
#define OPENCV_XFILTER_TILE_TILE_HPP

#include <optional>

#include "core/call.hpp"
#include "core/window.hpp"
#include "simd/dispatch.hpp"

namespace cv::xfilter {

//! Edge tiles are cut, and copied, in multiples of this many bytes, to keep their stores aligned.
inline int edgeBytes() { return currentIsa() == Isa::avx512 ? 64 : 32; }

/** A view of a call on an image or a volume: a rectangle of one plane's outputs, and the input that their windows
cover. Output (x, y) has its window's top left cell at input (x, y). Beyond a shrinking border, samples are 0. */
class Tile
{
public:
    //! `outputs` and `plane` count from the call's first output. `borderPixel` is a BorderPixel's data. A plane beyond
    //! the call's serves only readPixels() and readPresence().
    Tile(const WindowCall& call, const Window& window, Rect outputs, int plane = 0, const uchar* borderPixel = nullptr);

    Tile part(Rect outputs) const { return {*this, window, outputs}; }
    Tile withWindow(const Window& other) const { return {*this, other, Rect(Point(), size)}; }
    //! The same place in another call with the same axes.
    Tile in(const WindowCall& other) const;
    //! The call for these outputs alone, which a kernel for blocks can take.
    WindowCall asCall() const;

    //! In positions on the call's axes.
    Rect input() const { return {corner - window.anchor, inputSize}; }
    Rect real() const { return {0, 0, call.x().extent, call.y().extent}; }
    //! The part of the input that is no border, from the input's corner.
    Rect realInput() const { return (input() & real()) - input().tl(); }
    bool isMasked() const { return call.mask.data != nullptr; }
    bool reachesShrinkingBorder() const;
    //! False if a mask or a shrinking border takes samples from the input. NaN is not looked for.
    bool isComplete() const;
    //! Whether no sample can be missing, which is known without a look at any.
    bool isSurelyComplete() const { return depth <= CV_32S && !isMasked() && !reachesShrinkingBorder(); }

    //! The source's pixels, from position 0 of both axes on.
    View<const uchar> pixels() const { return samples.rows; }
    const uchar* borderPixel() const { return samples.outside; }
    //! An input row with its channels interleaved: where it lies, or else gathered into `spare`.
    template <typename T> const T* row(int y, T* spare) const
    {
        return reinterpret_cast<const T*>(rowOf(samples, inputRow(y), reinterpret_cast<uchar*>(spare)));
    }
    //! The whole input, likewise.
    View<const uchar> block(std::optional<Plane<uchar>>& spare) const;
    //! Copies any rectangle of positions.
    void readPixels(Rect region, View<uchar> to) const { gather(samples, region, 0, pixelBytes(), to); }
    void readChannel(int channel, View<uchar> to) const;
    //! One channel of an input row: where it lies, or else gathered into `spare`.
    const uchar* channelRow(int channel, int y, uchar* spare) const;
    //! The source's pixels at the outputs' own positions.
    template <typename T> View<const T> centres() const
    {
        return {reinterpret_cast<const T*>(samples.at(corner.x, corner.y)), samples.rows.step};
    }

    //! Non-zero for each input pixel that is there.
    void readPresence(View<uchar> to) const { gather(presence, input(), 0, 1, to); }
    //! The same where it lies, or else gathered into `spare`.
    View<const uchar> presenceBlock(std::optional<Plane<uchar>>& spare) const;
    //! A row of that: where it lies, or else gathered into `spare`.
    const uchar* presenceRow(int y, uchar* spare) const { return rowOf(presence, inputRow(y), spare); }

    template <typename T> View<T> output() const { return results.as<T>(); }
    void writeChannel(int channel, View<const uchar> from) const;

    int outputDepth() const { return call.outputs[0].type.depth; }
    int pixelBytes() const { return CV_ELEM_SIZE1(depth) * channels; }

    const WindowCall& call;
    const Window& window;
    const Size size, inputSize;
    const int depth, channels;

private:
    //! The samples or the mask. With `bytes` of 0, one pixel stands for all.
    struct Layer
    {
        const uchar* at(int x, int y) const { return rows[y] + ptrdiff_t(x) * bytes; }

        View<const uchar> rows;
        int bytes;
        const uchar* outside; //!< beyond a constant border
    };

    Tile(const Tile& whole, const Window& cells, Rect outputs);

    Rect inputRow(int y) const { return {input().x, input().y + y, inputSize.width, 1}; }
    bool isReal(Rect region) const;
    const uchar* rowOf(const Layer& layer, Rect line, uchar* spare) const;
    //! Copies `bytes` bytes, from `offset` on, of each pixel in the region.
    void gather(const Layer& layer, Rect region, int offset, int bytes, View<uchar> to) const;
    void gatherRows(const Layer& layer, Range columns, BorderRun down, int offset, int bytes, View<uchar> to) const;

    Point corner; //!< the first output's position
    int plane;
    Layer samples, presence;
    View<uchar> results;
};

//! Scratch planes of a tile's sizes, as a call of their own that has no border to make up.
class ScratchImage
{
public:
    //! Without `presence`, all samples are there.
    ScratchImage(const Window& window, Size outputs, View<const uchar> input, int inputType, View<const uchar> presence,
                 View<uchar> output, int outputType, WideInteger integers = WideInteger::none);

    //! For an engine.
    Tile tile() const { return {flat, window, Rect(Point(), flat.size())}; }
    //! For a family, which cuts its own tiles: the planes are taken apart again.
    WindowCall volume() const;

private:
    const Window& window;
    WindowCall flat;
};

} // namespace cv::xfilter

#endif
