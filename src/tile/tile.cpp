// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "tile/tile.hpp"

#include <cstring>

#include "core/copy_samples.hpp"

namespace cv::xfilter {
namespace {

constexpr uchar presentSample = 1, zeroPixel[CV_CN_MAX * sizeof(double)] = {};

View<const uchar> planeOf(const Operand& operand, int position)
{
    if (operand.planes)
        return operand.planes[position];
    const size_t axes = operand.steps.size();
    return {operand.data + (axes > 2 ? position * operand.steps[0] : 0), operand.steps[axes - 2]};
}

} // namespace

Tile::Tile(const WindowCall& whole, const Window& cells, Rect outputs, int outputPlane, const uchar* borderPixel)
    : call(whole), window(cells), size(outputs.size()), inputSize(cells.inputFor(size)), depth(call.depth()),
      channels(call.channels), corner(call.x().outputs.start + outputs.x, call.y().outputs.start + outputs.y),
      plane(outputPlane), samples{{}, pixelBytes(), borderPixel ? borderPixel : zeroPixel}, presence{
                                                                                                {&presentSample, 0},
                                                                                                0,
                                                                                                &presentSample}
{
    const bool isVolume = call.axes.size() > 2;
    const BorderRun through =
        isVolume ? call.axes[0].map().runAt(call.axes[0].outputs.start + plane) : BorderRun{0, 0, 1, true};
    if (through.isReal)
    {
        samples.rows = planeOf(call.src, through.first);
        if (isMasked())
            presence = {planeOf(call.mask, through.first), 1, &presentSample};
    }
    else if (call.axes[0].border == shrinkingBorder)
        samples = presence = {{zeroPixel, 0}, 0, zeroPixel};
    else
        samples = {{samples.outside, 0}, 0, samples.outside};

    if (plane >= 0 && plane < call.planes())
    {
        const Operand& output = call.outputs[0];
        results = {output.data + (isVolume ? plane * output.steps[0] : 0), output.steps[output.steps.size() - 2]};
        results = results.from(ptrdiff_t(outputs.x) * output.type.bytes() * channels, outputs.y);
    }
}

Tile::Tile(const Tile& whole, const Window& cells, Rect outputs)
    : call(whole.call), window(cells), size(outputs.size()), inputSize(cells.inputFor(size)), depth(whole.depth),
      channels(whole.channels), corner(whole.corner + outputs.tl()), plane(whole.plane), samples(whole.samples),
      presence(whole.presence),
      results(whole.results.from(ptrdiff_t(outputs.x) * call.outputs[0].type.bytes() * channels, outputs.y))
{}

Tile Tile::in(const WindowCall& other) const
{
    return {other, window, Rect(corner - Point(call.x().outputs.start, call.y().outputs.start), size), plane};
}

WindowCall Tile::asCall() const
{
    PerAxis<Range> region{Range(0, size.height) + corner.y, Range(0, size.width) + corner.x};
    if (call.axes.size() > 2)
        region.insert(0, Range(plane, plane + 1) + call.axes[0].outputs.start);
    return call.part(region);
}

bool Tile::isReal(Rect region) const
{
    return region.x >= 0 && region.y >= 0 && region.br().x <= call.x().extent && region.br().y <= call.y().extent;
}

bool Tile::reachesShrinkingBorder() const
{
    const Rect region = input();
    const auto leaves = [](const Axis& axis, int first, int end) {
        return axis.border == shrinkingBorder && (first < 0 || end > axis.extent);
    };
    return presence.outside == zeroPixel || leaves(call.x(), region.x, region.br().x) ||
           leaves(call.y(), region.y, region.br().y);
}

bool Tile::isComplete() const
{
    if (reachesShrinkingBorder())
        return false;
    if (!isMasked())
        return true;
    const Buffer<uchar> spare(inputSize.width);
    for (int y = 0; y < inputSize.height; y++)
        if (std::memchr(presenceRow(y, spare), 0, inputSize.width))
            return false;
    return true;
}

const uchar* Tile::rowOf(const Layer& layer, Rect line, uchar* spare) const
{
    const BorderRun down = call.y().map().runAt(line.y);
    if (layer.bytes > 0 && down.isReal && line.x >= 0 && line.br().x <= call.x().extent)
        return layer.at(line.x, down.first);
    gatherRows(layer, {line.x, line.br().x}, down, 0, std::max(layer.bytes, 1), {spare, 0});
    return spare;
}

void Tile::gatherRows(const Layer& layer, Range columns, BorderRun down, int offset, int bytes, View<uchar> to) const
{
    const auto copy = XFILTER_DISPATCH(copySamples);
    const AxisMap map = call.x().map();
    const auto gatherColumns = [&](Range part) {
        for (int x = part.start; x < part.end;)
        {
            const BorderRun across = map.runAt(x, part.end - x);
            const View<uchar> target = to.from(ptrdiff_t(x - columns.start) * bytes, 0);
            const Size extent(across.length, down.length);
            const bool isCutOff = (!down.isReal && call.y().border == shrinkingBorder) ||
                                  (!across.isReal && map.border == shrinkingBorder);
            if (down.isReal && across.isReal)
                copy({layer.at(across.first, down.first) + offset, down.direction * layer.rows.step},
                     ptrdiff_t(across.direction) * layer.bytes, target, bytes, extent, bytes);
            else
                copy({isCutOff ? zeroPixel : layer.outside + offset, 0}, 0, target, bytes, extent, bytes);
            x += across.length;
        }
    };
    // The left border comes last, so that it finds its rows in the cache.
    const int firstReal = std::clamp(0, columns.start, columns.end);
    gatherColumns({firstReal, columns.end});
    gatherColumns({columns.start, firstReal});
}

void Tile::gather(const Layer& layer, Rect region, int offset, int bytes, View<uchar> to) const
{
    const Range columns(region.x, region.br().x);
    const AxisMap map = call.y().map();
    // The real rows come first, since the border mostly repeats those.
    const Range inside = Range(region.y, region.br().y) & Range(0, map.extent);
    if (!inside.empty())
        gatherRows(layer, columns, {inside.start, 1, inside.size(), true}, offset, bytes,
                   to.from(0, inside.start - region.y));
    for (int y = 0; y < region.height;)
    {
        const BorderRun down = map.runAt(region.y + y, region.height - y);
        if (!down.isReal || (down.shown() & inside) != down.shown())
            gatherRows(layer, columns, down, offset, bytes, to.from(0, y));
        else if (down.first != region.y + y)
            XFILTER_DISPATCH(copySamples)
        ({to[down.first - region.y], down.direction * to.step}, bytes, to.from(0, y), bytes,
         {region.width, down.length}, bytes);
        y += down.length;
    }
}

View<const uchar> Tile::block(std::optional<Plane<uchar>>& spare) const
{
    if (isReal(input()))
        return {samples.at(input().x, input().y), samples.rows.step};
    // An unaligned store can take five times as long. So the real columns start on a boundary, and if there are more
    // beside them, those fill up the last vector.
    const int bytes = pixelBytes(), grain = edgeBytes() / CV_ELEM_SIZE1(depth), realWidth = realInput().width;
    Rect region = input();
    if (const int more = roundUp(realWidth, grain) - realWidth; region.br().x + more <= call.x().extent)
        region.width += more;
    else if (region.x >= more)
        region = {region.x - more, region.y, region.width + more, region.height};
    const int before = std::max(-region.x, 0) * bytes, shift = roundUp(before, maxVectorBytes) - before;
    const View<uchar> copy = spare.emplace(shift + region.width * bytes, region.height).from(shift, 0);
    readPixels(region, copy);
    return copy.from(ptrdiff_t(input().x - region.x) * bytes, 0);
}

View<const uchar> Tile::presenceBlock(std::optional<Plane<uchar>>& spare) const
{
    if (isMasked() && isReal(input()))
        return {presence.at(input().x, input().y), presence.rows.step};
    const bool isOneRow = !isMasked() && realInput().height == inputSize.height;
    const Size extent(inputSize.width, isOneRow ? 1 : inputSize.height);
    gather(presence, {input().tl(), extent}, 0, 1, spare.emplace(extent));
    return {spare->data, isOneRow ? 0 : spare->step};
}

void Tile::readChannel(int channel, View<uchar> to) const
{
    const int bytes = CV_ELEM_SIZE1(depth);
    gather(samples, input(), channel * bytes, bytes, to);
}

const uchar* Tile::channelRow(int channel, int y, uchar* spare) const
{
    if (channels == 1)
        return row(y, spare);
    const int bytes = CV_ELEM_SIZE1(depth);
    gather(samples, inputRow(y), channel * bytes, bytes, {spare, 0});
    return spare;
}

void Tile::writeChannel(int channel, View<const uchar> from) const
{
    const int bytes = CV_ELEM_SIZE1(outputDepth());
    XFILTER_DISPATCH(copySamples)
    (from, bytes, results.from(ptrdiff_t(channel) * bytes, 0), ptrdiff_t(bytes) * channels, size, bytes);
}

ScratchImage::ScratchImage(const Window& cells, Size outputs, View<const uchar> input, int inputType,
                           View<const uchar> presence, View<uchar> output, int outputType, WideInteger integers)
    : window(cells)
{
    const auto axisOf = [](int length, int side, int anchor) {
        return Axis{length + side - 1, Range(0, length) + anchor, side, anchor};
    };
    const auto operandOf = [](View<const uchar> rows, int type, WideInteger wide) {
        return Operand{const_cast<uchar*>(rows.data), {CV_MAT_DEPTH(type), wide}, {rows.step, CV_ELEM_SIZE(type)}};
    };
    flat.axes = {axisOf(outputs.height, window.size.height, window.anchor.y),
                 axisOf(outputs.width, window.size.width, window.anchor.x)};
    flat.channels = CV_MAT_CN(inputType);
    flat.src = operandOf(input, inputType, integers);
    flat.mask = operandOf(presence, CV_8U, WideInteger::none);
    flat.outputs.push_back(operandOf(output, outputType, integers));
}

WindowCall ScratchImage::volume() const
{
    WindowCall call = flat;
    if (window.isFlat())
        return call;
    const Window slice = window.slice();
    const int height = flat.size().height, rows = window.rowsIn(height), planes = window.planesIn(height);
    call.axes[0] = {rows + slice.size.height - 1, Range(0, rows) + slice.anchor.y, slice.size.height, slice.anchor.y};
    call.axes.insert(
        0, {planes + window.planes - 1, Range(0, planes) + window.anchorPlane(), window.planes, window.anchorPlane()});
    for (Operand* operand : {&call.src, &call.mask, call.outputs.begin()})
        operand->steps.insert(0, window.pitch * operand->steps[0]);
    return call;
}

} // namespace cv::xfilter
