// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
#include "slabs.hpp"

#include "filter_call.hpp"
#include "likeness.hpp"
#include "page_filter.hpp"

namespace xfilter_app {
namespace {

//! Results that wait for their turn may take this much, or else two windows' depth of pages.
constexpr double waitingBytes = 16 << 20;

//! Copies a page into a pile of them, which starts as all 255.
void putInPile(const cv::Mat& page, int place, int count, cv::Mat& pile)
{
    if (page.empty())
        return;
    if (pile.empty())
    {
        pile.create(page.rows * count, page.cols, page.type());
        std::fill_n(pile.data, pile.total() * pile.elemSize(), 255);
    }
    page.copyTo(pile.rowRange(place * page.rows, (place + 1) * page.rows));
}

} // namespace

Slabs::Slabs(const Options& wishes, const InputFile& in, OutputFile& out, std::function<void(int, InputPage&)> readPage)
    : options(wishes), input(in), output(out), read(std::move(readPage)), places(input.reader->pages())
{
    char axis = 0;
    lines = input.lines(axis);
    if (lines.size() > 1 && lines.size() == places.size() && FilterCall{options, {}}.planesOfWindow(CV_32F) > 1)
        throw std::runtime_error("the pages of " + input.path + " are separate images, so no window can span them");
    for (const Line& line : lines)
    {
        const PageInfo first = input.conversionFor(line[0]).filtered;
        Likeness likeness(first, options.ignoresPlace);
        for (size_t i = 0; i < line.size(); i++)
        {
            const PageInfo info = input.conversionFor(line[i]).filtered;
            const std::string name = cv::format("page %d", line[i] + 1);
            likeness.check(info, name);
            if (!info.nodata.empty() && parseSample(info.nodata, info) != parseSample(first.nodata, first))
                throw std::runtime_error(name + " has another nodata value than the first");
            places[line[i]] = {&line, int(i)};
        }
    }
}

Page Slabs::resultFor(int index)
{
    if (results.count(index) == 0)
        filterFrom(*places[index].first, places[index].second);
    return std::move(results.extract(index).mapped());
}

void Slabs::filterFrom(const Line& line, int first)
{
    PageInfo info = input.conversionFor(line[0]).filtered;
    const int length = int(line.size()), depth = FilterCall{options, {}}.planesOfWindow(info.depth), halo = depth / 2;
    // So many lines take turns in the file, and each has results waiting.
    const int turns = length > 1 ? line[1] - line[0] : 1;
    const double thickness = std::max({waitingBytes / info.bytes() / turns, 2. * depth / std::max(turns / 4., 1.), 1.});
    const int end = int(std::min<double>(first + thickness, length));

    // At the stack's ends the library makes up the border, but for one that wraps it needs the other end.
    cv::Range slab(first - halo, end + halo);
    if (options.border != cv::BORDER_WRAP)
        slab = slab & cv::Range(0, length);
    else if (slab.size() >= length)
        slab = {0, length};
    if (double(slab.size()) * info.size.height > INT_MAX || 2 * slab.size() * info.bytes() > availableMemory())
        throw std::runtime_error(
            cv::format("%d pages at once, which this window needs, are too large for memory", slab.size()));

    Page source, result;
    cv::Mat mask;
    InputPage one;
    for (int i = slab.start; i < slab.end; i++)
    {
        read(line[(i + length) % length], one);
        putInPile(one.page.pixels, i - slab.start, slab.size(), source.pixels);
        putInPile(one.page.mask, i - slab.start, slab.size(), source.mask);
        putInPile(one.mask, i - slab.start, slab.size(), mask);
    }
    info.hasMask = !source.mask.empty();
    output.timed(double(end - first) * info.size.width * info.size.height,
                 [&] { filterPage(options, info, source, mask, result, slab.size()); });
    source = {};
    for (int i = first; i < end; i++)
    {
        const cv::Range rows((i - slab.start) * info.size.height, (i + 1 - slab.start) * info.size.height);
        results[line[i]] = {result.pixels.rowRange(rows).clone(),
                            info.hasMask ? result.mask.rowRange(rows).clone() : cv::Mat()};
    }
}

} // namespace xfilter_app
