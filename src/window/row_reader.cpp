// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "window/row_reader.hpp"

#include <cstring>

namespace cv::xfilter {

RowReader::RowReader(const Tile& target)
    : length(target.inputSize.width * target.channels), tile(target), columns(target.input()), realRows(0, 0)
{
    const ExtendedImage& samples = tile.source.samples;
    const Rect input = tile.input(), real = samples.real, inside = input & real;
    // The outputs that reach a shrinking border are done again anyway.
    const int border = samples.borders.x == shrinkingBorder ? BORDER_REPLICATE : samples.borders.x;
    bool gathers = false;
    gathered.reserve(3);
    for (int x = 0; x < input.width;)
    {
        BorderRun run = borderRunAt(input.x - real.x + x, input.width - x, real.width, border);
        run.first += real.x - input.x;
        const int last = run.first + run.direction * (run.length - 1);
        // A border that is constant, or that shows columns outside this tile, has to be gathered with each row.
        gathers |= !run.isReal || std::min(run.first, last) < inside.x - input.x ||
                   std::max(run.first, last) >= inside.br().x - input.x;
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
    pixels = {samples.at(inside.x, inside.y), samples.pixels.step};
}

const uchar* RowReader::otherRow(int y, uchar* spare) const
{
    const ExtendedImage& samples = tile.source.samples;
    // The runs of a real row are known, and short rows would mostly be spent on finding them.
    if (!gathered.empty() && columns.y + y >= samples.real.y && columns.y + y < samples.real.br().y)
    {
        const ptrdiff_t bytes = samples.pixelBytes;
        const uchar* const row = samples.at(columns.x, columns.y + y);
        for (const auto& [column, run] : gathered)
            if (run.isReal && run.direction == 1)
                std::memcpy(spare + column * bytes, row + run.first * bytes, run.length * bytes);
            else if (!run.isReal && samples.isZeroOutside())
                std::memset(spare + column * bytes, 0, run.length * bytes);
            else
                samples.gather({columns.x + column, columns.y + y, run.length, 1}, 0, int(bytes),
                               {spare + column * bytes, 0});
        return spare;
    }
    return samples.row({columns.x, columns.y + y, columns.width, 1}, spare);
}

void RowReader::copyLongBorders(uchar* line, int pixelBytes) const
{
    for (const auto& [column, run] : longBorders)
        if (pixelBytes == 1 && run.direction == 0) // rows of bytes pass so quickly that the general copy shows
            std::memset(line + column, line[run.first], run.length);
        else
            tile.source.samples.copy({line + ptrdiff_t(run.first) * pixelBytes, 0},
                                     ptrdiff_t(run.direction) * pixelBytes, {line + ptrdiff_t(column) * pixelBytes, 0},
                                     pixelBytes, {run.length, 1}, pixelBytes);
}

} // namespace cv::xfilter
