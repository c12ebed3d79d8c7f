// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "tile/row_reader.hpp"

#include <cstring>

#include "core/copy_samples.hpp"

namespace cv::xfilter {

RowReader::RowReader(const Tile& target)
    : length(target.inputSize.width * target.channels), tile(target), columns(target.input()), realRows(0, 0)
{
    const Rect input = tile.input(), inside = input & tile.real();
    // The outputs that reach a shrinking border are done again anyway.
    AxisMap map = tile.call.x().map();
    map.border = map.border == shrinkingBorder ? BORDER_REPLICATE : map.border;
    bool gathers = false;
    gathered.reserve(3);
    for (int x = 0; x < input.width;)
    {
        BorderRun run = map.runAt(input.x + x, input.width - x);
        // A border that shows columns outside this tile has to be gathered with each row, and so has a constant one.
        gathers |= !run.isReal || run.shown().start < inside.x || run.shown().end > inside.br().x;
        run.first -= input.x;
        gathered.push_back({x, run});
        x += run.length;
    }
    if (gathers)
        return;
    const int channels = tile.channels;
    for (const auto& [column, run] : std::exchange(gathered, {}))
    {
        if (run.first == column)
            continue;
        const int limit = run.direction == 0 && channels == 1 ? 7 : maxShortSamples / 2; // one fill beats a long list
        if (int64(run.length) * channels > std::min(limit, maxShortSamples - shortCount))
            longBorders.push_back({column, run});
        else
            for (int i = 0; i < run.length; i++)
                for (int channel = 0; channel < channels; channel++)
                    shortBorders[shortCount++] = {(column + i) * channels + channel,
                                                  (run.first + i * run.direction) * channels + channel};
    }
    columns = Rect(inside.x, input.y, inside.width, input.height);
    first = (inside.x - input.x) * tile.channels;
    length = inside.width * tile.channels;
    realRows = Range(inside.y - input.y, inside.br().y - input.y);
    pixels = tile.pixels().from(ptrdiff_t(inside.x) * tile.pixelBytes(), inside.y);
}

const uchar* RowReader::otherRow(int y, uchar* spare) const
{
    const int position = columns.y + y;
    const ptrdiff_t bytes = tile.pixelBytes();
    if (const BorderRun down = tile.call.y().map().runAt(position); !down.isReal)
        tile.readPixels({columns.x, position, columns.width, 1}, {spare, 0});
    else if (gathered.empty())
        return tile.pixels()[down.first] + columns.x * bytes;
    else // The runs are known, and short rows would mostly be spent on finding them.
        for (const auto& [column, run] : gathered)
            if (run.isReal && run.direction == 1)
                std::memcpy(spare + column * bytes, tile.pixels()[down.first] + (columns.x + run.first) * bytes,
                            run.length * bytes);
            else if (!run.isReal && bytes == 1)
                std::memset(spare + column, *tile.borderPixel(), run.length);
            else
                tile.readPixels({columns.x + column, position, run.length, 1}, {spare + column * bytes, 0});
    return spare;
}

void RowReader::copyLongBorders(uchar* line, int pixelBytes) const
{
    for (const auto& [column, run] : longBorders)
        if (pixelBytes == 1 && run.direction == 0) // rows of bytes pass so quickly that the general copy shows
            std::memset(line + column, line[run.first], run.length);
        else
            XFILTER_DISPATCH(copySamples)
    ({line + ptrdiff_t(run.first) * pixelBytes, 0}, ptrdiff_t(run.direction) * pixelBytes,
     {line + ptrdiff_t(column) * pixelBytes, 0}, pixelBytes, {run.length, 1}, pixelBytes);
}

} // namespace cv::xfilter
