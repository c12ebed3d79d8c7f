// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "window/source.hpp"

#include "driver/conversion.hpp"

namespace cv::xfilter {
namespace {

constexpr uchar presentSample = 1, zeroPixel[CV_CN_MAX * sizeof(double)] = {};

//! Null for a pixel of zeros.
std::shared_ptr<uchar[]> constantPixel(SampleType type, int channels, const Scalar& value)
{
    if (std::all_of(value.val, std::end(value.val), [](double one) { return one == 0 && !std::signbit(one); }))
        return nullptr;
    std::shared_ptr<uchar[]> pixel(new uchar[size_t(type.bytes()) * channels]);
    Operand values = Operand::dense(value.val, CV_64F, {channels});
    values.steps[0] *= int(channels <= Scalar::channels);
    convertArray(values, Operand::dense(pixel.get(), type, {channels}), {channels});
    return pixel;
}

} // namespace

BorderRun borderRunAt(int position, int limit, int extent, int border)
{
    const auto run = [limit](int first, int direction, int length, bool isReal = true) {
        return BorderRun{first, direction, std::min(length, limit), isReal};
    };
    if (position >= 0 && position < extent)
        return run(position, 1, extent - position);
    const int outside = position < 0 ? -position : limit;
    if (border == BORDER_CONSTANT || border == shrinkingBorder)
        return run(0, 0, outside, false);
    if (border == BORDER_REPLICATE || extent == 1)
        return run(position < 0 ? 0 : extent - 1, 0, outside);
    if (border == BORDER_WRAP)
    {
        const int first = floorMod(position, extent);
        return run(first, 1, extent - first);
    }
    const int repeatsEdge = border == BORDER_REFLECT ? 1 : 0;
    const int64 period = 2 * (int64(extent) - 1 + repeatsEdge);
    const int phase = floorMod(position, period);
    if (phase >= 0 && phase < extent)
        return run(phase, 1, extent - phase);
    const int remaining = int(period - unsigned(phase));
    return run(remaining - repeatsEdge, -1, remaining);
}

ExtendedImage::ExtendedImage(View<const uchar> rows, int bytes, Rect realRegion, Borders rules, const uchar* outside,
                             const PlaneLayout& planes)
    : pixels(rows), pixelBytes(bytes), real(realRegion), borders(rules), layout(planes), constant(outside)
{}

ExtendedImage ExtendedImage::plane(int z) const
{
    const BorderRun run = borderRunAt(z - layout.real.start, 1, layout.real.size(), borders.z);
    const Borders flat(borders.x, borders.y, borders.y);
    if (!run.isReal || (layout.table && !layout.table[run.first].data))
    {
        if ((run.isReal ? layout.table[run.first].step : borders.z) == shrinkingBorder)
            return {pixels, pixelBytes, Rect(), shrinkingBorder, constant};
        return {{constant, 0}, 0, real, flat, constant};
    }
    const View<const uchar> stepped{pixels.data + (layout.real.start + run.first) * layout.step, pixels.step};
    return {pixelBytes == 0 ? pixels
            : layout.table  ? layout.table[run.first]
                            : stepped,
            pixelBytes, real, flat, constant};
}

bool ExtendedImage::isZeroOutside() const { return constant == zeroPixel; }

const uchar* ExtendedImage::row(Rect line, uchar* spare) const
{
    const BorderRun down = borderRunAt(line.y - real.y, 1, real.height, borders.y);
    if (down.isReal && line.x >= real.x && line.br().x <= real.br().x)
        return at(line.x, real.y + down.first);
    gather(line, 0, pixelBytes, {spare, 0});
    return spare;
}

void ExtendedImage::gatherRows(Range columns, BorderRun down, int offset, int bytes, View<uchar> to) const
{
    // The left border comes last, so that it finds its rows in the cache.
    const int width = columns.size(),
              first = columns.start < real.x && real.x < columns.end ? real.x - columns.start : 0;
    for (int done = 0; done < width;)
    {
        const int x = first + done - (first + done < width ? 0 : width);
        const BorderRun across =
            borderRunAt(columns.start - real.x + x, (x < first ? first : width) - x, real.width, borders.x);
        const View<uchar> target{to.data + ptrdiff_t(x) * bytes, to.step};
        const Size size(across.length, down.length);
        if (down.isReal && across.isReal)
            copy({at(real.x + across.first, real.y + down.first) + offset, down.direction * pixels.step},
                 ptrdiff_t(across.direction) * pixelBytes, target, bytes, size, bytes);
        else if ((!down.isReal && borders.y == shrinkingBorder) || (!across.isReal && borders.x == shrinkingBorder))
            copy({zeroPixel, 0}, 0, target, bytes, size, bytes);
        else
            copy({constant + offset, 0}, 0, target, bytes, size, bytes);
        done += across.length;
    }
}

void ExtendedImage::gather(Rect region, int offset, int bytes, View<uchar> to) const
{
    const Range columns(region.x, region.br().x);
    // The real rows come first, since the border mostly repeats those.
    const int top = region.y - real.y, first = std::max(top, 0), end = std::min(top + region.height, real.height);
    if (first < end)
        gatherRows(columns, {first, 1, end - first, true}, offset, bytes, to.from(0, first - top));
    for (int y = 0; y < region.height;)
    {
        const BorderRun down = borderRunAt(top + y, region.height - y, real.height, borders.y);
        const int last = down.first + down.direction * (down.length - 1);
        if (!down.isReal || std::min(down.first, last) < first || std::max(down.first, last) >= end)
            gatherRows(columns, down, offset, bytes, to.from(0, y));
        else if (down.first != top + y)
            copy({to[down.first - top], down.direction * to.step}, bytes, to.from(0, y), bytes,
                 {region.width, down.length}, bytes);
        y += down.length;
    }
}

Source::Source(const ImageView& image, Rect real, Borders borders, View<const uchar> mask, const Scalar& borderValue,
               WideInteger integers, const ThirdAxis& third)
    : size(image.size), planes(third.planes), depth(image.depth()), channels(CV_MAT_CN(image.type)),
      wideInteger(integers), masked(mask.data != nullptr),
      constant(constantPixel({depth, integers}, channels, borderValue)),
      samples(image.pixels, image.pixelBytes(), real, borders, constant ? constant.get() : zeroPixel, third.samples),
      presence(masked ? mask : View<const uchar>{&presentSample, 0}, int(masked), real, borders, &presentSample,
               masked ? third.mask : third.samples)
{}

Source::Source(const Source& volume, int z)
    : size(volume.size), planes(1), depth(volume.depth), channels(volume.channels), wideInteger(volume.wideInteger),
      masked(volume.masked), samples(volume.samples.plane(z)), presence(volume.presence.plane(z))
{}

} // namespace cv::xfilter
