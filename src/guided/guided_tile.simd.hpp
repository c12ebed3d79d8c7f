// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Takes a tile to the fastest arithmetic that keeps the promised accuracy.

#include "core/conversion.hpp"
#include "guided/direct_fit.hpp"
#include "guided/streaming_fit.hpp"
#include "simd/sample_range.hpp"
#include "tile/reduce/reduce.hpp"

namespace cv::xfilter::XFILTER_ISA {

namespace {

SampleSpan spanOf(const Tile& tile)
{
    switch (tile.depth)
    {
    case CV_8U: return {128, 128, true};
    case CV_16U: return {32768, 32768, true};
    case CV_16S: return {0, 32768, true};
    default: break;
    }
    // A reflected border shows no other samples.
    const Rect real = tile.input() & tile.real();
    const SampleRange<float> range(tile.pixels().as<const float>().from(ptrdiff_t(real.x) * tile.channels, real.y),
                                   {real.width * tile.channels, real.height});
    if (range.isEmpty)
        return {0, 0, false};
    return {(double(range.low) + range.high) / 2, (double(range.high) - range.low) / 2, range.holdsAll};
}

//! Sets the flags of the input pixels at which one of those channels is not finite.
void flagBadPixels(const Tile& tile, Range channels, View<uchar> flags)
{
    if (tile.depth != CV_32F)
        return;
    const Buffer<float> spare(size_t(tile.inputSize.width) * tile.channels);
    for (int y = 0; y < tile.inputSize.height; y++)
    {
        const float* const row = tile.row<float>(y, spare);
        for (int c = channels.start; c < channels.end; c++)
            for (int x = 0; x < tile.inputSize.width; x++)
                flags[y][x] |= uchar(!ieee::isfinite(row[x * tile.channels + c]));
    }
}

void spoilAroundBadPixels(const Tile& tile, const Tile& guide)
{
    const Plane<uchar> flags(tile.inputSize), spoilt(tile.size);
    const int bytes = CV_ELEM_SIZE1(tile.outputDepth());
    double notANumber = 0;
    fillArray(Operand::dense(&notANumber, tile.outputDepth(), {1}), {1}, 1, NAN);
    for (int c = 0; c < tile.channels; c++)
    {
        for (int y = 0; y < tile.inputSize.height; y++)
            std::fill_n(flags[y], tile.inputSize.width, uchar(0));
        flagBadPixels(guide, {0, guide.channels}, flags);
        flagBadPixels(tile, {c, c + 1}, flags);
        reducePlane<Reduction::maximum, uchar>(flags, spoilt, tile.size, tile.window);
        for (int y = 0; y < tile.size.height; y++)
            for (int x = 0; x < tile.size.width; x++)
                if (spoilt[y][x])
                    std::memcpy(tile.output<uchar>()[y] + ptrdiff_t(x * tile.channels + c) * bytes, &notANumber, bytes);
    }
}

template <int Channels> void fitTile(const Tile& tile, const Tile& guide, GuidedFit fit)
{
    // In float, a variance of bytes errs by some thousandths. With a larger radius, sums of their products overflow.
    constexpr double leastEpsInFloat = 4;
    constexpr int maxRadiusInFloat = 180;
    const SampleSpan sourceSpan = spanOf(tile), guideSpan = spanOf(guide);
    fit.eps = std::clamp(fit.eps, 1e-200, 1e200);
    // The sums of integers are exact; those of floats keep a trace of all that has passed through them.
    const double leastEps = guideSpan.reach * guideSpan.reach * (guide.depth == CV_32F ? 0x1p-35 : 0x1p-44);
    if (tile.depth == CV_8U && guide.depth == CV_8U && tile.outputDepth() <= CV_32S && fit.eps >= leastEpsInFloat &&
        fit.eps < 1e30 && fit.radius <= maxRadiusInFloat)
        StreamingFit<float, Channels>(tile, guide, fit, sourceSpan, guideSpan).run();
    else if (fit.eps >= leastEps)
        StreamingFit<double, Channels>(tile, guide, fit, sourceSpan, guideSpan).run();
    else
    {
        const int side = std::max(128, 4 * fit.radius);
        for (int y = 0; y < tile.size.height; y += side)
            for (int x = 0; x < tile.size.width; x += side)
            {
                const Rect part = Rect(x, y, side, side) & Rect(Point(), tile.size);
                DirectFit<Channels>(tile.part(part), guide.part(part), fit).run();
            }
    }
    if (!sourceSpan.isFinite || !guideSpan.isFinite)
        spoilAroundBadPixels(tile, guide);
}

} // namespace

void filterGuidedTile(const Tile& tile, const Tile& guide, GuidedFit fit)
{
    (guide.channels == 1 ? fitTile<1> : fitTile<3>)(tile, guide, fit);
}

} // namespace cv::xfilter::XFILTER_ISA
