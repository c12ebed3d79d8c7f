// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "window/spoiled_blocks.hpp"

#include <cstring>

namespace cv::xfilter {

SpoiledBlocks::SpoiledBlocks(const Tile& target, int blockWidth)
    : tile(target), width(blockWidth), grid((tile.size.width - 1) / width + 1, (tile.size.height - 1) / height + 1),
      flags(grid.area())
{
    if (tile.isComplete())
        return;
    const int length = tile.inputSize.width;
    const Buffer<uchar> spare(length);
    for (int y = 0; y < tile.inputSize.height && !areMany(); y++)
    {
        const uchar* row = tile.presenceRow(y, spare);
        int x = 0;
        for (const void* hole = nullptr; x < length && (hole = std::memchr(row + x, 0, length - x));)
            x = mark(int(static_cast<const uchar*>(hole) - row), y);
    }
}

int SpoiledBlocks::mark(int x, int y)
{
    const Size box = tile.window.size;
    const int left = std::max(x - box.width + 1, 0) / width, right = std::min(x / width, grid.width - 1);
    for (int row = std::max(y - box.height + 1, 0) / height; row <= std::min(y / height, grid.height - 1); row++)
        for (int column = left; column <= right; column++)
            marked += 1 - std::exchange(flags[row * grid.width + column], 1);
    return (x / width + 1) * width;
}

void SpoiledBlocks::forEachPatch(const std::function<void(const Tile&)>& visit)
{
    for (auto first = flags.begin(); (first = std::find(first, flags.end(), 1)) != flags.end();)
    {
        const int row = int(first - flags.begin()) / grid.width, column = int(first - flags.begin()) % grid.width;
        const int columns = int(std::find(first, first + (grid.width - column), 0) - first);
        // It grows downwards while at least half of the next row is marked.
        int rows = 0;
        for (auto line = first; 2 * std::count(line, line + columns, 1) >= columns; line += grid.width)
        {
            std::fill_n(line, columns, 0);
            if (row + ++rows == grid.height)
                break;
        }
        const int right = std::min((column + columns) * width, tile.size.width),
                  left = std::max(std::min(column * width, right - width), 0);
        visit(tile.part({left, row * height, right - left, std::min(rows * height, tile.size.height - row * height)}));
    }
}

} // namespace cv::xfilter
