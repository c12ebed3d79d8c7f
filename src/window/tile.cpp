// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "window/tile.hpp"

#include <cstring>

namespace cv::xfilter {

namespace {

//! A view without data stays so.
View<const uchar> movedTo(Point corner, View<const uchar> pixels, int type)
{
    return pixels.data ? pixels.from(corner.x * CV_ELEM_SIZE(type), corner.y) : pixels;
}

} // namespace

ScratchImage::ScratchImage(const Window& cells, Size outputs, View<const uchar> input, int inputType,
                           View<const uchar> presence, View<uchar> output, int outputType, WideInteger integers)
    : window(cells), dst(output, outputs, outputType),
      flat({movedTo(window.anchor, input, inputType), outputs, inputType},
           Rect(-window.anchor, window.inputFor(outputs)), BORDER_REPLICATE, movedTo(window.anchor, presence, CV_8U),
           Scalar(), integers)
{}

Source ScratchImage::source() const
{
    if (window.isFlat())
        return flat;
    const Size size(flat.size.width, window.rowsIn(flat.size.height));
    const int planes = window.planesIn(flat.size.height), first = -window.anchorPlane();
    const Range real(first, first + planes + window.planes - 1);
    const Window slice = window.slice();
    return {
        {flat.samples.pixels, size, CV_MAKETYPE(flat.depth, flat.channels)},
        Rect(-slice.anchor, slice.inputFor(size)),
        BORDER_REPLICATE,
        flat.masked ? flat.presence.pixels : View<const uchar>(),
        Scalar(),
        flat.wideInteger,
        {planes, {real, window.pitch * flat.samples.pixels.step}, {real, window.pitch * flat.presence.pixels.step}}};
}

Output ScratchImage::output() const
{
    return {{dst.pixels, {dst.size.width, window.rowsIn(dst.size.height)}, dst.type}, window.pitch * dst.pixels.step};
}

Tile::Tile(const Source& from, const ImageView& to, const Window& cells, Rect outputs)
    : window(cells), size(outputs.size()), inputSize(cells.inputFor(size)), depth(from.depth), channels(from.channels),
      source(from), dst(to), origin(outputs.tl())
{}

bool Tile::isComplete() const
{
    const ExtendedImage& presence = source.presence;
    const bool inside = presence.contains(input());
    if (!inside && presence.borders.has(shrinkingBorder))
        return false;
    if (!source.masked)
        return true;
    const Buffer<uchar> spare(inputSize.width);
    for (int y = 0; y < inputSize.height; y++)
    {
        const Rect line(input().x, input().y + y, inputSize.width, 1);
        if (!inside)
            presence.gather(line, 0, 1, {spare, 0});
        if (std::memchr(inside ? presence.at(line.x, line.y) : spare.data(), 0, line.width))
            return false;
    }
    return true;
}

const uchar* Tile::rowBytes(int y, uchar* spare) const
{
    return source.samples.row({input().x, input().y + y, inputSize.width, 1}, spare);
}

View<const uchar> Tile::block(std::optional<Plane<uchar>>& spare) const
{
    const ExtendedImage& samples = source.samples;
    if (samples.contains(input()))
        return {samples.at(input().x, input().y), samples.pixels.step};
    // An unaligned store can take five times as long. So the real columns start on a boundary, and if there are more
    // beside them, those fill up the last vector.
    const int bytes = samples.pixelBytes, grain = edgeBytes() / CV_ELEM_SIZE1(depth);
    const Rect real = samples.real, inside = input() & real;
    Rect region = input();
    if (const int more = roundUp(inside.width, grain) - inside.width; region.br().x + more <= real.br().x)
        region.width += more;
    else if (region.x - more >= real.x)
        region.x -= more, region.width += more;
    const int before = std::max(real.x - region.x, 0) * bytes, shift = roundUp(before, maxVectorBytes) - before;
    const View<uchar> copy = spare.emplace(shift + region.width * bytes, region.height).from(shift, 0);
    samples.gather(region, 0, bytes, copy);
    return copy.from((input().x - region.x) * bytes, 0);
}

View<const uchar> Tile::presenceBlock(std::optional<Plane<uchar>>& spare) const
{
    const ExtendedImage& presence = source.presence;
    if (source.masked && presence.contains(input()))
        return {presence.at(input().x, input().y), presence.pixels.step};
    const bool isOneRow = !source.masked && input().y >= presence.real.y && input().br().y <= presence.real.br().y;
    spare.emplace(inputSize.width, isOneRow ? 1 : inputSize.height);
    presence.gather({input().tl(), Size(inputSize.width, isOneRow ? 1 : inputSize.height)}, 0, 1, *spare);
    return {spare->data, isOneRow ? 0 : spare->step};
}

void Tile::readChannel(int channel, View<uchar> to) const
{
    const int bytes = CV_ELEM_SIZE1(depth);
    source.samples.gather(input(), channel * bytes, bytes, to);
}

const uchar* Tile::channelRow(int channel, int y, uchar* spare) const
{
    if (channels == 1)
        return rowBytes(y, spare);
    const int bytes = CV_ELEM_SIZE1(depth);
    source.samples.gather({input().x, input().y + y, inputSize.width, 1}, channel * bytes, bytes, {spare, 0});
    return spare;
}

void Tile::readPresence(View<uchar> to) const { source.presence.gather(input(), 0, 1, to); }

const uchar* Tile::presenceRow(int y, uchar* spare) const
{
    const Rect line(input().x, input().y + y, inputSize.width, 1);
    if (source.masked)
        return source.presence.row(line, spare);
    source.presence.gather(line, 0, 1, {spare, 0});
    return spare;
}

void Tile::writeChannel(int channel, View<const uchar> from) const
{
    const int bytes = CV_ELEM_SIZE1(dst.type);
    source.samples.copy(from, bytes, output<uchar>().from(channel * bytes, 0), dst.pixelBytes(), size, bytes);
}

} // namespace cv::xfilter
