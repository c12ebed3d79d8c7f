// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "bands.hpp"

#include "filter_call.hpp"
#include "messages.hpp"
#include "page_filter.hpp"

namespace xfilter_app {
namespace {

constexpr double bandBytes = 4 << 20;

//! `to` takes `rows` rows in all.
void copyRows(const cv::Mat& from, int place, int rows, cv::Mat& to)
{
    if (from.empty())
        return to.release();
    to.create(rows, from.cols, from.type());
    from.copyTo(to.rowRange(place, place + from.rows));
}

} // namespace

bool mayStream(const Options& options, const PageInfo& info)
{
    // These follow the range of the whole page.
    const bool isGlobal = options.bits > 0 || (options.command == Command::bilateral &&
                                               (options.flags & cv::xfilter::METHOD_APPROXIMATE) != 0);
    return !isGlobal && (options.bandRows > 0 || info.bytes() > maxWholePageBytes);
}

int rowsOfBand(const Options& options, const PageInfo& info, int halo)
{
    // The engines fill a window's height before their first result.
    const double rows = std::max({bandBytes / info.bytes() * info.size.height, 16. * halo, 16.});
    return int(std::min<double>(options.bandRows > 0 ? options.bandRows : rows, info.size.height));
}

BandReader::BandReader(const Options& wishes, const InputFile& in, const OutputFile& out, ReadMask masks)
    : options(wishes), input(in), output(out), readMask(std::move(masks)), halo(FilterCall{options, {}}.halo())
{}

void BandReader::startPage()
{
    conversion = std::make_shared<Conversion>(input.conversionFor(index));
    const PageInfo& info = conversion->filtered;
    top = 0;
    bandRows = height = info.size.height;
    held.clear();
    reached.reset();
    const bool streams = mayStream(options, info) && output.takesRows(conversion->written) && halo.height < height / 2;
    blockRows = streams ? input.rowsOfBlock(index, *conversion) : 0;
    if (blockRows == 0)
        return;
    bandRows = rowsOfBand(options, info, halo.height);
    // Elsewhere the filter must be sure to turn the filler into itself.
    if (info.isSparse && options.mask.empty() && options.minCount == 1 && options.ddof == 0 && !info.hasMask &&
        info.alpha < 0 && info.nodata == conversion->written.nodata && info.bandNodata.empty() &&
        info.transparentColour.empty() && info.channels == conversion->written.channels)
        findStoredAreas();
}

void BandReader::findStoredAreas()
{
    bandRows = wholeBlocks({0, bandRows}, blockRows, height).end;
    const int width = conversion->filtered.size.width, turns = options.border == cv::BORDER_WRAP ? 1 : 0;
    std::vector<cv::Rect> areas = whileReading(input.path, [&] { return input.reader->storedAreas(index); });
    if (options.border == cv::BORDER_CONSTANT)
        areas.insert(areas.end(),
                     {{0, 0, width, 1}, {0, height - 1, width, 1}, {0, 0, 1, height}, {width - 1, 0, 1, height}});
    std::vector<std::vector<cv::Range>>& bands = reached.emplace((height - 1) / bandRows + 1);
    const auto widened = [](int64_t start, int length, int reach, int end) {
        return cv::Range(int(std::clamp<int64_t>(start - reach, 0, end)),
                         int(std::clamp<int64_t>(start + length + reach, 0, end)));
    };
    for (const cv::Rect& area : areas)
        for (int64_t down = -turns; down <= turns; down++)
            for (int64_t across = -turns; across <= turns; across++)
            {
                const cv::Range rows = widened(area.y + down * height, area.height, halo.height, height),
                                columns = widened(area.x + across * width, area.width, halo.width, width);
                for (int band = rows.start / bandRows;
                     !rows.empty() && !columns.empty() && band <= (rows.end - 1) / bandRows; band++)
                    bands[band].push_back(columns);
            }
}

std::vector<cv::Range> BandReader::columnsToFilter(cv::Range rows) const
{
    const int width = conversion->filtered.size.width;
    if (!reached)
        return {{0, width}};
    std::vector<cv::Range> parts = (*reached)[rows.start / bandRows], joined;
    std::sort(parts.begin(), parts.end(), [](cv::Range a, cv::Range b) { return a.start < b.start; });
    for (const cv::Range part : parts)
    {
        // A part needs a halo of its own.
        if (options.border == cv::BORDER_WRAP && (part.start < halo.width || width - part.end < halo.width))
            return {{0, width}};
        if (joined.empty() || (part.start - joined.back().end) / 2 > halo.width)
            joined.push_back(part);
        joined.back().end = std::max(joined.back().end, part.end);
    }
    return joined;
}

const BandReader::Blocks& BandReader::blocksAt(cv::Range rows)
{
    for (const Blocks& blocks : held)
        if (blocks.rows.start <= rows.start && rows.start < blocks.rows.end)
            return blocks;
    Blocks& fresh = held.emplace_back(Blocks{wholeBlocks(rows, blockRows, height), {}});
    input.readRows(index, *conversion, fresh.rows, fresh.page);
    return fresh;
}

//! Rows beyond the page are those of its other end.
void BandReader::gather(cv::Range rows, Band& band)
{
    whileReading(input.path, [&] {
        checkMemory(conversion->filtered, {conversion->filtered.size.width, rows.size()});
    });
    held.erase(std::remove_if(held.begin(), held.end(),
                              [&](const Blocks& blocks) {
                                  return blocks.rows.end <= rows.start || blocks.rows.start >= rows.end;
                              }),
               held.end());
    for (int y = rows.start; y < rows.end;)
    {
        const int first = y < 0 ? y + height : y % height;
        const cv::Range wanted(first, first + std::min(rows.end - y, height - first));
        const Blocks& blocks = blocksAt(wanted);
        const cv::Range found = wanted & blocks.rows;
        const Page part = blocks.page.part(found - blocks.rows.start);
        copyRows(part.pixels, y - rows.start, rows.size(), band.page.pixels);
        copyRows(part.mask, y - rows.start, rows.size(), band.page.mask);
        copyRows(readMask(index, found), y - rows.start, rows.size(), band.mask);
        y += found.size();
    }
}

bool BandReader::next(Band& band)
{
    if (top == height && ++index == output.plan.pages)
        return false;
    if (top == height)
        startPage();
    const cv::Range own(top, top + std::min(bandRows, height - top));
    cv::Range read(own.start - halo.height, int(std::min<int64_t>(int64_t(own.end) + halo.height, INT_MAX)));
    if (options.border != cv::BORDER_WRAP || own.size() == height)
        read = read & cv::Range(0, height);
    top = own.end;

    band.conversion = conversion;
    band.index = index;
    band.top = own.start;
    band.rows = own - read.start;
    band.columns = columnsToFilter(own);
    if (own.size() == height && !band.columns.empty())
    {
        input.readRows(index, *conversion, cv::Range::all(), band.page);
        band.mask = readMask(index, cv::Range::all());
    }
    else if (!band.columns.empty())
        gather(read, band);
    return true;
}

void filterBand(const Options& options, const Band& band, Page& result)
{
    const PageInfo& info = band.conversion->filtered;
    const cv::Range width(0, info.size.width);
    if (band.columns.empty())
        return;
    if (band.columns[0] == width && band.rows.size() == band.page.pixels.rows)
        return filterPage(options, info, band.page, band.mask, result);
    Page filtered;
    if (band.columns[0] == width)
    {
        filterPage(options, info, band.page, band.mask, filtered, 0, band.rows);
        result = filtered.part(band.rows);
        return;
    }
    result.pixels.create(band.rows.size(), width.end, info.type());
    fillWithBits(result.pixels, info.filler());
    const int halo = FilterCall{options, {}}.halo().width;
    for (const cv::Range columns : band.columns)
    {
        const cv::Range read(std::max(columns.start - halo, 0), columns.end + std::min(halo, width.end - columns.end));
        filterPage(options, info, {band.page.pixels.colRange(read).clone(), {}}, {}, filtered, 0, band.rows);
        filtered.pixels(band.rows, columns - read.start).copyTo(result.pixels.colRange(columns));
    }
}

void writeEmptyRows(ImageWriter& writer, const PageInfo& info, int rows)
{
    if (writer.skip(info, rows))
        return;
    const cv::Mat pixels(rows, info.size.width, info.type());
    fillWithBits(pixels, info.filler());
    writer.write(info, {pixels, {}});
}

} // namespace xfilter_app
