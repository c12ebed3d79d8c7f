// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "tile/around_missing.hpp"

#include "tile/dirty_blocks.hpp"
#include "tile/tiling.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

//! Keeps the engines for missing samples, which may hold several planes of doubles, within the bound on scratch memory.
constexpr int maxPatchPixels = 1 << 19;

//! Calls visit(x) for pixels of a row that have a bad sample, each time from the column on that it returned.
template <typename T, typename IsBad, typename Visit>
void forEachBadPixel(const T* row, int width, int channels, IsBad isBad, Visit visit)
{
    constexpr int segment = 256 / sizeof(T);
    for (int first = 0, length = width * channels; first < length;)
    {
        const int end = std::min(first + segment, length);
        int bad = 0;
        for (int i = first; i < end; i++)
            bad += int(isBad(row[i]));
        first = bad == 0 ? end : channels * visit(int(std::find_if(row + first, row + end, isBad) - row) / channels);
    }
}

template <typename T, typename Visit> void forEachNan(const Tile& tile, int y, T* spare, Visit visit)
{
    forEachBadPixel(
        tile.row<T>(y, spare), tile.inputSize.width, tile.channels, [](T sample) { return ieee::isnan(sample); },
        visit);
}

//! A guess from the first row, which the first engine would read next anyway. forEachMissing(visit) goes along it.
template <typename ForEachMissing>
bool seemsFullOfMissing(const Tile& tile, int blockWidth, ForEachMissing forEachMissing)
{
    int blocks = 0;
    forEachMissing([&](int x) {
        blocks++;
        return x + blockWidth;
    });
    return blocks > (tile.window.isFlat() ? 2 : 0) && 5 * blocks * blockWidth > tile.size.width;
}

template <typename T> bool hasManyNans(const Tile& tile, int blockWidth)
{
    const Buffer<T> spare(size_t(tile.inputSize.width) * tile.channels);
    return seemsFullOfMissing(tile, blockWidth, [&](auto visit) { forEachNan<T>(tile, 0, spare, visit); });
}

bool isMuchMasked(const Tile& tile, int blockWidth)
{
    const Buffer<uchar> spare(tile.inputSize.width);
    return seemsFullOfMissing(tile, blockWidth, [&](auto visit) {
        forEachBadPixel(tile.presenceRow(tile.window.anchor.y, spare), tile.inputSize.width, 1, std::logical_not<>(),
                        visit);
    });
}

//! Stops once there are many.
template <typename T> void markNans(const Tile& tile, DirtyBlocks& dirty)
{
    const Buffer<T> spare(size_t(tile.inputSize.width) * tile.channels);
    for (int y = 0; y < tile.inputSize.height && !dirty.areMany(); y++)
        forEachNan<T>(tile, y, spare, [&](int x) { return dirty.markInput(x, y); });
}

template <typename T> void markBadSums(const Tile& tile, DirtyBlocks& dirty)
{
    for (int y = 0; y < tile.size.height && !dirty.areMany(); y++)
        forEachBadPixel<T>(
            tile.output<T>()[y], tile.size.width, tile.channels, [](T sum) { return !ieee::isfinite(sum); },
            [&](int x) { return dirty.markOutput(x, y); });
}

} // namespace

void filterInPatches(const Tile& tile, const EnginePair& engines)
{
    if (!tile.window.isFlat())
        return engines.aroundMissing(tile);
    const Point3i limit = fitInput({engines.maxPatch.width, engines.maxPatch.height, 1},
                                   {tile.size.width, tile.size.height, 1}, tile.window, maxPatchPixels);
    const int pieces = (tile.size.width - 1) / limit.x + 1,
              grain = limit.x >= 4 * engines.blockWidth ? engines.blockWidth : 1;
    const auto cut = [&](int64 n) {
        return n == pieces ? tile.size.width : int(tile.size.width * n / pieces) / grain * grain;
    };
    for (int y = 0; y < tile.size.height; y += limit.y)
        for (int i = 0; i < pieces; i++)
            engines.aroundMissing(tile.part({cut(i), y, cut(i + 1) - cut(i), std::min(limit.y, tile.size.height - y)}));
}

void filterAroundMissing(const Tile& tile, const EnginePair& engines)
{
    const auto redo = [&](const Tile& patch) { filterInPatches(patch, engines); };
    const bool isFloat = tile.depth == CV_32F, mayHoldNan = isFloat || tile.depth == CV_64F;
    // In a small tile, the guess costs a good part of what it may save.
    constexpr int minGuessedRows = 16, minGuessedPixels = 8192;
    if (tile.inputSize.height >= minGuessedRows && (tile.isMasked() || tile.size.area() >= minGuessedPixels) &&
        ((tile.isMasked() && isMuchMasked(tile, engines.blockWidth)) ||
         (mayHoldNan && engines.skipsNan &&
          (isFloat ? hasManyNans<float> : hasManyNans<double>)(tile, engines.blockWidth))))
        return redo(tile);
    // The planes of a volume share their work, so that redoing one costs nearly as much as redoing all.
    if (!tile.window.isFlat())
        return tile.isComplete() && engines.complete(tile) ? void() : redo(tile);

    DirtyBlocks dirty(tile, engines.blockWidth);
    if (!dirty.areMany() && !engines.complete(tile))
    {
        if (engines.isSum)
            (isFloat ? markBadSums<float> : markBadSums<double>)(tile, dirty);
        else
            (isFloat ? markNans<float> : markNans<double>)(tile, dirty);
    }
    return dirty.areMany() ? redo(tile) : dirty.forEachPatch(redo);
}

} // namespace cv::xfilter::XFILTER_ISA
