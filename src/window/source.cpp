// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "window/source.hpp"

#include <cmath>
#include <cstring>

#include "window/constant_border.hpp"

namespace cv::xfilter {
namespace {

Rect realPart(const Mat& image, bool isolated)
{
    Size whole(image.cols, image.rows);
    Point offset;
    if (!isolated && image.isSubmatrix())
        image.locateROI(whole, offset);
    return {-offset, whole};
}

template <typename T> void storeSaturated(double value, uchar* to)
{
    using Limits = std::numeric_limits<T>;
    const double whole = ieee::isnan(value) ? 0 : std::nearbyint(value);
    const T sample = whole >= double(Limits::max()) ? Limits::max() : T(std::max(whole, double(Limits::min())));
    std::memcpy(to, &sample, sizeof sample);
}

ExtendedImage presenceOf(const Mat& mask, Rect real, int border, const PlaneLayout& layout)
{
    static const uchar present = 1;
    std::vector<uchar> outside;
    if (border == BORDER_CONSTANT || border == shrinkingBorder)
        outside.push_back(border == BORDER_CONSTANT);
    if (mask.empty())
        return {{&present, 0}, 0, real, border, std::move(outside), layout};
    return {{mask.data, ptrdiff_t(mask.step[0])}, 1, real, border, std::move(outside), layout};
}

} // namespace

std::vector<uchar> constantPixel(int type, int border, const Scalar& value, WideInteger integers)
{
    if (border != BORDER_CONSTANT && border != shrinkingBorder)
        return {};
    const int depth = CV_MAT_DEPTH(type), channels = CV_MAT_CN(type);
    std::vector<uchar> pixel(CV_ELEM_SIZE(type));
    if (border == BORDER_CONSTANT && integers != WideInteger::none)
    {
        const auto store = integers == WideInteger::unsigned32 ? storeSaturated<unsigned>
                           : integers == WideInteger::signed64 ? storeSaturated<int64>
                                                               : storeSaturated<uint64>;
        for (int c = 0; c < channels; c++)
            store(value[channels > 4 ? 0 : c], &pixel[c * CV_ELEM_SIZE1(type)]);
    }
    else if (border == BORDER_CONSTANT)
    {
        Mat_<double> values(1, channels);
        for (int c = 0; c < values.cols; c++)
        {
            values(c) = value[values.cols > 4 ? 0 : c];
            // OpenCV does not saturate what lies beyond int, and on NEON it rounds ties away from zero.
            if (depth <= CV_32S)
                values(c) = std::nearbyint(std::clamp<double>(values(c), INT_MIN, INT_MAX));
        }
        values.convertTo(Mat(1, values.cols, depth, pixel.data()), depth);
    }
    return pixel;
}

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

ExtendedImage::ExtendedImage(View<const uchar> rows, int bytes, Rect realRegion, int borderRule,
                             std::vector<uchar> outside, const PlaneLayout& planes)
    : pixels(rows), pixelBytes(bytes), real(realRegion), border(borderRule), layout(planes),
      constant(std::move(outside))
{}

ExtendedImage ExtendedImage::plane(int z) const
{
    const BorderRun run = borderRunAt(z - layout.real.start, 1, layout.real.size(), border);
    if (!run.isReal || (layout.table && !layout.table[run.first].data))
        return {pixels, pixelBytes, Rect(), border, constant};
    if (pixelBytes == 0)
        return {pixels, pixelBytes, real, border, constant};
    const View<const uchar> stepped{pixels.data + (layout.real.start + run.first) * layout.step, pixels.step};
    return {layout.table ? layout.table[run.first] : stepped, pixelBytes, real, border, constant};
}

const uchar* ExtendedImage::row(Rect line, uchar* spare) const
{
    const BorderRun down = borderRunAt(line.y - real.y, 1, real.height, border);
    if (down.isReal && line.x >= real.x && line.br().x <= real.br().x)
        return at(line.x, real.y + down.first);
    gather(line, 0, pixelBytes, {spare, 0});
    return spare;
}

void ExtendedImage::gather(Rect region, int offset, int bytes, View<uchar> to) const
{
    for (int y = 0; y < region.height;)
    {
        const BorderRun down = borderRunAt(region.y - real.y + y, region.height - y, real.height, border);
        // The left border comes last, so that it finds its rows in the cache.
        const int first = region.x < real.x && real.x < region.br().x ? real.x - region.x : 0;
        for (int done = 0; done < region.width;)
        {
            const int x = (first + done) % region.width;
            const BorderRun across =
                borderRunAt(region.x - real.x + x, (x < first ? first : region.width) - x, real.width, border);
            const View<uchar> target{to[y] + ptrdiff_t(x) * bytes, to.step};
            const Size size(across.length, down.length);
            if (down.isReal && across.isReal)
                copy({at(real.x + across.first, real.y + down.first) + offset, down.direction * pixels.step},
                     ptrdiff_t(across.direction) * pixelBytes, target, bytes, size, bytes);
            else
                copy({constant.data() + offset, 0}, 0, target, bytes, size, bytes);
            done += across.length;
        }
        y += down.length;
    }
}

Source::Source(const Mat& image, int borderType, const Mat& mask, const Scalar& borderValue, WideInteger integers)
    : Source(image, realPart(image, (borderType & BORDER_ISOLATED) != 0 || !mask.empty()),
             borderType & ~BORDER_ISOLATED, mask, borderValue, integers)
{}

Source::Source(const Mat& image, Rect real, int border, const Mat& mask, const Scalar& borderValue,
               WideInteger integers, const ThirdAxis& third)
    : size(image.cols, image.rows), planes(third.planes), depth(image.depth()), channels(image.channels()),
      wideInteger(integers == WideInteger::none ? wideIntegerOf(depth) : integers), masked(!mask.empty()),
      samples({image.data, ptrdiff_t(image.step[0])}, int(image.elemSize()), real, border,
              constantPixel(image.type(), border, borderValue, wideInteger), third.samples),
      presence(presenceOf(mask, real, border, masked ? third.mask : third.samples))
{}

Source::Source(const Source& volume, int z)
    : size(volume.size), planes(1), depth(volume.depth), channels(volume.channels), wideInteger(volume.wideInteger),
      masked(volume.masked), samples(volume.samples.plane(z)), presence(volume.presence.plane(z))
{}

bool Source::overlaps(const Mat& other) const
{
    const uchar* end = other.ptr(other.rows - 1) + other.cols * other.elemSize();
    const auto touches = [&](const ExtendedImage& image) {
        const Rect real = image.real;
        return image.at(real.x, real.y) < end && other.data < image.at(real.br().x, real.br().y - 1);
    };
    return touches(samples) || (masked && touches(presence));
}

} // namespace cv::xfilter
