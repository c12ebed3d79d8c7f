// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "window/tiling.hpp"

namespace cv::xfilter {
namespace {

//! Waking a thread takes some tens of microseconds.
constexpr double nanosecondsPerThread = 100e3;
//! An edge tile's inner side is put on a multiple of this many bytes, to keep the stores beyond it aligned.
constexpr int edgeBytes = 64;
//! Engines work on up to this many rows at once.
constexpr int edgeRows = 8;

int tilesAlong(int extent, int tile) { return (extent - 1) / tile + 1; }

//! Spreads the extent evenly over the tiles, in multiples of `grain` where the limit allows.
int evenTile(int extent, int limit, int grain)
{
    return int(std::min<int64>(roundUp<int64>(tilesAlong(extent, tilesAlong(extent, limit)), grain), limit));
}

//! Filters the part of a tile whose input lies in the image apart from the edges around it.
void filterInParts(const Tile& tile, const Source& source, const std::function<void(const Tile&)>& filter)
{
    const Rect input = tile.input(), inside = input & source.samples.real;
    const int grain = edgeBytes / CV_ELEM_SIZE1(source.depth), width = tile.size.width, height = tile.size.height;
    const int left = roundUp(inside.x - input.x, grain), right = roundUp(input.br().x - inside.br().x, grain);
    int top = roundUp(inside.y - input.y, edgeRows), bottom = roundUp(input.br().y - inside.br().y, edgeRows);
    if (3 * (left + right) > width)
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

Size fitInput(Size tile, Size bound, const Window& window, int64 maxInputPixels)
{
    tile = Size(std::min(tile.width, bound.width), std::min(tile.height, bound.height));
    const auto pixels = [&](int width, int height) {
        return (int64(width) + window.size.width - 1) * (int64(height) + window.size.height - 1);
    };
    const int64 limit = std::max(maxInputPixels, pixels(1, 1) * 5 / 2);
    while (pixels(tile.width, tile.height) > limit)
    {
        const int width = (tile.width + 1) / 2, height = (tile.height + 1) / 2;
        if (pixels(width, tile.height) < pixels(tile.width, height))
            tile.width = width;
        else
            tile.height = height;
    }
    return tile;
}

void forEachTile(const Source& source, Mat& dst, const Window& window, const Tiling& tiling,
                 const std::function<void(const Tile&)>& filter)
{
    if (!dst.empty() && source.overlaps(dst))
    {
        Mat separate(source.size, dst.type());
        forEachTile(source, separate, window, tiling, filter);
        return separate.copyTo(dst);
    }

    const Size image = source.size;
    const double work = tiling.nanosecondsPerSample * image.width * image.height * source.channels;
    const int threads =
        work < 2 * nanosecondsPerThread ? 1 : int(std::min<double>(getNumThreads(), work / nanosecondsPerThread));

    Size tile(evenTile(image.width, tiling.tile.width, edgeBytes),
              evenTile(image.height, tiling.tile.height, edgeRows));
    const int columns = tilesAlong(image.width, tile.width);
    if (tiling.anyCut && threads > 1 && int64(columns) * tilesAlong(image.height, tile.height) < int64(4) * threads)
    {
        int rows = tilesAlong(image.height, tile.height);
        while (rows * columns % threads != 0 && rows * columns < 4 * threads)
            rows++;
        tile.height = tilesAlong(image.height, rows);
    }
    const int count = columns * tilesAlong(image.height, tile.height);

    const auto filterTiles = [&](const Range& range) {
        const ieee::KeptDenormals denormals;
        for (int index = range.start; index < range.end; index++)
        {
            const Point corner(index % columns * tile.width, index / columns * tile.height);
            const Rect outputs(corner.x, corner.y, std::min(tile.width, image.width - corner.x),
                               std::min(tile.height, image.height - corner.y));
            if (tiling.splitsEdges)
                filterInParts(Tile(source, dst, window, outputs), source, filter);
            else
                filter(Tile(source, dst, window, outputs));
        }
    };
    if (threads > 1 && count > 1)
        parallel_for_(Range(0, count), filterTiles, std::min<double>(count, work / nanosecondsPerThread));
    else
        filterTiles(Range(0, count));
}

void forEachInputTile(const Source& source, const Window& window, const Tiling& tiling,
                      const std::function<void(const Tile&)>& read)
{
    Mat none;
    forEachTile(source, none, window, tiling, read);
}

} // namespace cv::xfilter
