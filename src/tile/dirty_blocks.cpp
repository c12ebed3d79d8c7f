// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "tile/dirty_blocks.hpp"

#include <cstring>

namespace cv::xfilter {

DirtyBlocks::DirtyBlocks(const Tile& target, int blockWidth)
    : tile(target), width(blockWidth), grid((tile.size.width - 1) / width + 1, (tile.size.height - 1) / height + 1)
{
    if (tile.isComplete())
        return;
    const int length = tile.inputSize.width;
    if (!tile.isMasked())
    {
        const Rect real = tile.realInput();
        const Size box = tile.window.size;
        markOutputs({0, 0, tile.size.width, real.y});
        markOutputs({0, 0, real.x, tile.size.height});
        markOutputs({0, real.br().y - box.height + 1, tile.size.width, tile.inputSize.height});
        markOutputs({real.br().x - box.width + 1, 0, tile.inputSize.width, tile.size.height});
        return;
    }
    const Buffer<uchar> spare(length);
    for (int y = 0; y < tile.inputSize.height && !areMany(); y++)
    {
        const uchar* row = tile.presenceRow(y, spare);
        int x = 0;
        for (const void* missing = nullptr; x < length && (missing = std::memchr(row + x, 0, length - x));)
            x = markInput(int(static_cast<const uchar*>(missing) - row), y);
    }
}

void DirtyBlocks::markOutputs(Rect outputs)
{
    outputs &= Rect(Point(), tile.size);
    flags.resize(grid.area());
    for (int row = outputs.y / height; !outputs.empty() && row * height < outputs.br().y; row++)
        for (int column = outputs.x / width; column * width < outputs.br().x; column++)
            marked += 1 - std::exchange(flags[row * grid.width + column], 1);
}

int DirtyBlocks::markOutput(int x, int y)
{
    markOutputs({x, y, 1, 1});
    return (x / width + 1) * width;
}

int DirtyBlocks::markInput(int x, int y)
{
    const Size box = tile.window.size;
    markOutputs({Point(x + 1 - box.width, y + 1 - box.height), box});
    return (x / width + 1) * width;
}

void DirtyBlocks::forEachPatch(const std::function<void(const Tile&)>& visit)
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
