// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The mean of a rectangle where only a shrinking border takes samples. Those are 0, and a window's count is its width
// within the image times its height.

#include "mean/engines.hpp"
#include "simd/loops.hpp"
#include "simd/sample_range.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

//! How many cells the window that starts at `first` keeps on that axis.
int cellsWithin(const Axis& axis, int first, int side)
{
    return axis.border == shrinkingBorder ? std::min(first + side, axis.extent) - std::max(first, 0) : side;
}

//! Rounding must not change a constant. Floats lose the error in their own rounding.
void keepWithinRange(const Tile& tile, View<const double> samples)
{
    Rect shown(Point(), tile.inputSize);
    const Rect real = tile.realInput();
    if (tile.call.x().border == shrinkingBorder)
        shown &= Rect(real.x, 0, real.width, shown.height);
    if (tile.call.y().border == shrinkingBorder)
        shown &= Rect(0, real.y, tile.inputSize.width, real.height);
    const SampleRange<double> range(samples.from(shown.x, shown.y), shown.size());
    for (int y = 0; y < tile.size.height; y++)
        computeEach(tile.output<double>()[y], tile.size.width,
                    [row = tile.output<double>()[y], low = range.low, high = range.high](ptrdiff_t x) {
                        return std::min(std::max(row[x], low), high);
                    });
}

} // namespace

bool meanAtShrinkingBorder(const Tile& tile)
{
    const Size box = tile.window.size;
    const int length = tile.size.width * tile.channels;
    const Buffer<int> widths(length);
    for (int x = 0; x < tile.size.width; x++)
        std::fill_n(widths + ptrdiff_t(x) * tile.channels, tile.channels,
                    cellsWithin(tile.call.x(), tile.input().x + x, box.width));
    const auto countRow = [&, across = widths.data()](int y, int* counts) {
        const int height = cellsWithin(tile.call.y(), tile.input().y + y, box.height);
        computeEach(counts, length, [=](ptrdiff_t x) { return across[x] * height; });
    };

    std::optional<Plane<uchar>> spare;
    const View<const uchar> samples = tile.block(spare);
    const int type = CV_MAKETYPE(tile.depth, tile.channels);
    if (tile.depth <= CV_16S)
    {
        const Plane<int> sums(length, tile.size.height);
        const Buffer<int> counts(length);
        const ScratchImage image(tile.window, tile.size, samples, type, {}, sums.as<uchar>(), CV_32SC(tile.channels));
        meanOfIntegers(image.tile(), false);
        for (int y = 0; y < tile.size.height; y++)
        {
            countRow(y, counts);
            divideSums(tile, y, sums[y], counts);
        }
        return true;
    }
    const Plane<int> counts(length, tile.size.height);
    for (int y = 0; y < tile.size.height; y++)
        countRow(y, counts[y]);
    const ScratchImage image(tile.window, tile.size, samples, type, {}, tile.output<uchar>(), type);
    if (meanByRunningSums(image.tile(), tile.window.cells, counts) < tile.size.height)
        return false;
    if (tile.depth == CV_64F)
        keepWithinRange(tile, samples.as<const double>());
    return true;
}

} // namespace cv::xfilter::XFILTER_ISA
