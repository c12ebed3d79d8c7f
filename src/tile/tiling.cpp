// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "tile/tiling.hpp"

#include "core/conversion.hpp"
#include "core/interruption.hpp"
#include "core/parallel.hpp"
#include "tile/stacking.hpp"

namespace cv::xfilter {
namespace {

//! Engines work on up to this many rows at once.
constexpr int edgeRows = 8;

int tilesAlong(int extent, int tile) { return (extent - 1) / tile + 1; }

//! Spreads the extent evenly over the tiles, in multiples of `grain` where the limit allows.
int evenTile(int extent, int limit, int grain)
{
    return int(std::min<int64>(roundUp<int64>(tilesAlong(extent, tilesAlong(extent, limit)), grain), limit));
}

//! Filters the part of a tile whose input lies in the image apart from the edges around it.
void filterInParts(const Tile& tile, const TileFilter& filter)
{
    const Rect input = tile.input(), inside = input & tile.real();
    const int grain = edgeBytes() / CV_ELEM_SIZE1(tile.depth), width = tile.size.width, height = tile.size.height;
    const int left = roundUp(inside.x - input.x, grain), right = roundUp(input.br().x - inside.br().x, grain);
    int top = roundUp(inside.y - input.y, edgeRows), bottom = roundUp(input.br().y - inside.br().y, edgeRows);
    constexpr int maxCopiedBytes = 24 << 10; // copying so few costs less than starting the parts
    if (3 * (left + right) > width || int64(width) * height * tile.pixelBytes() <= maxCopiedBytes)
        return filter(tile);
    if (height < 4 * (top + bottom) || tile.window.size.height > edgeRows)
        top = bottom = 0;
    // The middle goes first: it streams through memory, and brings most of the edges' input with it.
    const int middle = width - left - right;
    for (const Rect& part :
         {Rect(left, top, middle, height - top - bottom), Rect(left, 0, middle, top),
          Rect(left, height - bottom, middle, bottom), Rect(0, 0, left, height), Rect(width - right, 0, right, height)})
        if (!part.empty())
            filter(tile.part(part));
}

} // namespace

Point3i fitInput(Point3i tile, Point3i bound, const Window& window, int64 maxInputPixels)
{
    tile = {std::min(tile.x, bound.x), std::min(tile.y, bound.y), std::min(tile.z, bound.z)};
    const auto pixels = [&](Point3i outputs) {
        return (outputs.x + (window.size.width - 1.)) * (outputs.y + (window.sliceHeight() - 1.)) *
               (outputs.z + (window.planes - 1.));
    };
    const double limit = std::max(double(maxInputPixels), pixels({1, 1, 1}) * 2.5);
    while (pixels(tile) > limit)
        tile = std::min({Point3i(tile.x, tile.y, (tile.z + 1) / 2), Point3i(tile.x, (tile.y + 1) / 2, tile.z),
                         Point3i((tile.x + 1) / 2, tile.y, tile.z)},
                        [&](Point3i a, Point3i b) { return pixels(a) < pixels(b); });
    return tile;
}

Tiling tilingOfRows(int imageWidth, int pixelBytes, double nanosecondsPerSample)
{
    constexpr int maxRowBytes = 32 << 10, tileBytes = 256 << 10, minRows = 64;
    Tiling tiling;
    const bool isShort = int64(imageWidth) * pixelBytes <= maxRowBytes;
    const int width = isShort ? imageWidth : std::min(imageWidth, std::max(maxRowBytes / pixelBytes, maxVectorBytes));
    tiling.tile = {width, std::max(tileBytes / (width * pixelBytes), minRows)};
    tiling.nanosecondsPerSample = nanosecondsPerSample;
    return tiling;
}

void forEachTile(const WindowCall& volume, const Window& window, const Tiling& tiling, const TileFilter& filter)
{
    const BorderPixel borderPixel(volume);
    const auto filterPlane = [&](Rect outputs, int plane) {
        const Tile whole(volume, window, outputs, plane, borderPixel.data());
        tiling.splitsEdges ? filterInParts(whole, filter) : filter(whole);
    };
    const Size size = volume.size();
    const Point3i image(size.width, size.height, volume.planes());
    const double work = tiling.nanosecondsPerSample * image.x * image.y * image.z * volume.channels;
    const int threads = threadsFor(work);
    if (threads <= 1 && window.isFlat() && image.z == 1 && size.width <= tiling.tile.width &&
        size.height <= tiling.tile.height &&
        int64(window.inputFor(size).width) * window.inputFor(size).height <= tiling.maxInputPixels)
        return filterPlane({Point(), size}, 0);

    // The edges should find their rows in the cache, but each part costs a start. So narrow tiles are made taller.
    constexpr int cachedBytes = 128 << 10;
    const int height = tiling.splitsEdges && tiling.nanosecondsPerSample * cachedBytes < 50e3 && window.isFlat()
                           ? std::max(tiling.tile.height, cachedBytes / volume.pixelBytes() / image.x)
                           : tiling.tile.height;
    const Point3i limit = fitInput({tiling.tile.width, height, window.isFlat() ? 1 : tiling.planes}, image, window,
                                   tiling.maxInputPixels);
    Point3i tile(evenTile(image.x, limit.x, maxVectorBytes), evenTile(image.y, limit.y, edgeRows),
                 evenTile(image.z, limit.z, edgeRows));
    const int columns = tilesAlong(image.x, tile.x), layers = tilesAlong(image.z, tile.z);
    if (const int64 across = int64(columns) * layers;
        tiling.anyCut && threads > 1 && across * tilesAlong(image.y, tile.y) < int64(4) * threads)
    {
        int rows = tilesAlong(image.y, tile.y);
        while (rows * across % threads != 0 && rows * across < int64(4) * threads)
            rows++;
        tile.y = tilesAlong(image.y, rows);
    }
    const int rows = tilesAlong(image.y, tile.y);
    const int64 tiles = int64(columns) * rows * layers;
    CV_Assert(tiles <= INT_MAX);

    const std::optional<Window> stacked =
        window.isFlat() ? std::nullopt : std::optional(window.withPitch(tile.y + window.sliceHeight() - 1));
    forEachPart(tiles, work, [&](int64 first, int64 end) {
        for (int index = int(first); index < end; index++)
        {
            stopIfInterrupted();
            const Point3i corner(index % columns * tile.x, index / columns % rows * tile.y,
                                 index / columns / rows * tile.z);
            const Rect outputs(corner.x, corner.y, std::min(tile.x, image.x - corner.x),
                               std::min(tile.y, image.y - corner.y));
            if (stacked)
                filterStacked(volume, window, *stacked, outputs,
                              {corner.z, corner.z + std::min(tile.z, image.z - corner.z)}, borderPixel.data(), filter);
            else
                filterPlane(outputs, corner.z);
        }
    });
}

} // namespace cv::xfilter
