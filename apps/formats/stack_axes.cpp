// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
#include "stack_axes.hpp"

#include <cmath>
#include <map>

#include "bytes.hpp"

namespace xfilter_app {
namespace {

//! The number after `key`, within the range of a page count.
int64_t numberAfter(std::string_view text, const std::string& key, int64_t fallback)
{
    const size_t at = text.find(key);
    return at == std::string::npos
               ? fallback
               : std::clamp<int64_t>(std::strtoll(std::string(slice(text, at + key.size(), 20)).c_str(), nullptr, 10),
                                     0, INT_MAX);
}

std::string_view textAfter(std::string_view text, const std::string& key)
{
    const size_t at = text.find(key);
    const std::string_view rest = at == std::string::npos ? "" : slice(text, at + key.size());
    return rest.substr(0, rest.find('"'));
}

double pagesOf(const Series& series)
{
    double count = 1;
    for (const StackAxis& axis : series.axes)
        count *= double(axis.length);
    return count;
}

[[noreturn]] void failAxes(const std::string& whose)
{
    throw std::runtime_error("the axes in its " + whose +
                             " description do not fit its pages, so they cannot be stacked");
}

Series seriesOfImageJ(const std::string& description, int pages)
{
    Series series{0,
                  {{'c', numberAfter(description, "\nchannels=", 1)},
                   {'z', numberAfter(description, "\nslices=", 1)},
                   {'t', numberAfter(description, "\nframes=", 1)}}};
    if (pagesOf(series) == 1)
        series.axes[1].length = pages;
    // Some writers count the channels within a page.
    if (pagesOf(series) != pages)
        series.axes[0].length = 1;
    if (pagesOf(series) != pages)
        failAxes("ImageJ");
    constexpr std::string_view orderKey = "\norder=";
    const std::string_view rest = slice(slice(description, description.find(orderKey)), orderKey.size());
    const std::string order = cv::toLowerCase(std::string(rest.substr(0, rest.find('\n'))));
    std::stable_sort(series.axes.begin(), series.axes.end(),
                     [&](StackAxis a, StackAxis b) { return order.find(a.name) < order.find(b.name); });
    return series;
}

//! Calls visit(text) with each element of that name, up to the next or the end.
template <typename Visit> void forEachElement(std::string_view xml, const std::string& name, Visit visit)
{
    const auto find = [&](size_t from) {
        size_t at = xml.find(name + ' ', from);
        while (at != std::string::npos && (at == 0 || (xml[at - 1] != '<' && xml[at - 1] != ':')))
            at = xml.find(name + ' ', at + 1);
        return at;
    };
    for (size_t at = find(0), next = 0; at != std::string::npos; at = next)
    {
        next = find(at + 1);
        visit(xml.substr(at, next - at));
    }
}

//! How many angles, phases or lifetimes OME folds into each step of that axis.
int64_t moduloAlong(std::string_view xml, char axis)
{
    const std::string name = std::string("ModuloAlong") + char(axis & ~0x20);
    std::set<int64_t> lengths;
    forEachElement(xml, name, [&](std::string_view element) {
        const std::string_view tag = element.substr(0, element.find('>'));
        const auto number = [&](const std::string& key, double fallback) {
            return parseNumber(std::string(textAfter(tag, ' ' + key + "=\""))).value_or(fallback);
        };
        const std::string_view content = endsWith(tag, "/") ? "" : element.substr(0, element.find(name + '>'));
        double labelTags = 0; // opening and closing ones
        for (size_t at = 0; (at = content.find("Label>", at)) != std::string::npos; at++)
            labelTags++;
        const double length = labelTags > 0
                                  ? labelTags / 2
                                  : std::floor((number("End", 0) - number("Start", 0)) / number("Step", 1) + 1.001);
        if (!(length >= 1 && length <= INT_MAX))
            failAxes("OME");
        lengths.insert(int64_t(length));
    });
    if (lengths.size() > 1)
        failAxes("OME");
    return lengths.empty() ? 1 : *lengths.begin();
}

//! Gives each of those an axis of its own, along which no window runs.
std::vector<StackAxis> withModuloAxes(const std::vector<StackAxis>& axes, std::string_view xml)
{
    std::vector<StackAxis> all;
    for (const StackAxis& axis : axes)
    {
        const int64_t folded = axis.length > 1 && axis.name != 'c' ? moduloAlong(xml, axis.name) : 1;
        if (axis.length % folded != 0)
            failAxes("OME");
        all.insert(all.end(), {{'m', folded}, {axis.name, axis.length / folded}});
    }
    return all;
}

std::vector<Series> seriesOfOme(std::string xml, int pages, int samplesPerPixel)
{
    // A line may break before any attribute.
    std::replace_if(
        xml.begin(), xml.end(), [](char c) { return c == '\n' || c == '\t' || c == '\r'; }, ' ');
    std::vector<Series> all;
    int firstPage = 0;
    forEachElement(xml, "Pixels", [&](std::string_view pixels) {
        Series series{firstPage, {}};
        for (const char letter : slice(textAfter(pixels, "DimensionOrder=\""), 2))
        {
            const int64_t length = numberAfter(pixels, std::string(" Size") + letter + "=\"", 1),
                          inPage = std::max<int64_t>(numberAfter(pixels, "SamplesPerPixel=\"", samplesPerPixel), 1);
            series.axes.push_back(
                {char(letter | 0x20), letter == 'C' ? std::max<int64_t>(length / inPage, 1) : length});
        }
        if (pagesOf(series) < 1 || firstPage + pagesOf(series) > pages)
            failAxes("OME");
        // Each may put a plane anywhere.
        forEachElement(pixels, "TiffData", [&](std::string_view element) {
            const std::string_view tag = element.substr(0, element.find('>'));
            int64_t page = 0;
            for (auto axis = series.axes.rbegin(); axis != series.axes.rend(); ++axis)
                page =
                    page * axis->length + numberAfter(tag, std::string("First") + char(axis->name & ~0x20) + "=\"", 0);
            if (numberAfter(tag, "IFD=\"", 0) != firstPage + page)
                failAxes("OME");
        });
        firstPage += int(pagesOf(series));
        series.axes = withModuloAxes(series.axes, xml);
        all.push_back(series);
    });
    if (firstPage != pages)
        failAxes("OME");
    return all;
}

//! Of unnamed axes, the last before the rows is Z and the one before it T.
Series seriesOfShape(const std::string& json, int firstPage, int pages)
{
    const std::string_view names = textAfter(json, "\"axes\": \"");
    Series series{firstPage, {}};
    char* at = const_cast<char*>(&json[json.find('[', json.find("\"shape\""))]);
    while ((*at == '[' || *at == ',') && pagesOf(series) < pages)
    {
        const size_t number = series.axes.size();
        series.axes.insert(series.axes.begin(),
                           {number < names.size() ? char(names[number] | 0x20) : 'q', std::strtoll(at + 1, &at, 10)});
    }
    if (pagesOf(series) != pages ||
        std::any_of(series.axes.begin(), series.axes.end(), [](StackAxis axis) { return axis.length < 1; }))
        return {firstPage, {{'z', pages}}};
    for (const char name : {'z', 't'})
        for (StackAxis& axis : series.axes)
            if (axis.length > 1 && (axis.name == 'q' || axis.name == 'i') &&
                std::none_of(series.axes.begin(), series.axes.end(),
                             [&](StackAxis other) { return other.name == name; }))
                axis.name = name;
    return series;
}

//! tifffile describes each series on its first page.
std::vector<Series> seriesOfShapes(const std::function<std::string(int)>& descriptionOf, int pages)
{
    std::vector<Series> all;
    std::string json = descriptionOf(0);
    for (int page = 1, first = 0; page <= pages; page++)
        if (std::string next = page < pages ? descriptionOf(page) : ""; page == pages || isShaped(next))
        {
            all.push_back(seriesOfShape(json, first, page - first));
            all.back().kind = "named " + std::string(textAfter(json, "\"name\": \""));
            json = std::move(next);
            first = page;
        }
    // A loop that writes a stack frame by frame makes each a series.
    const auto isLikeFirst = [&](const Series& series) { return series.kind == all[0].kind; };
    if (int(all.size()) == pages && pages > 2 && std::all_of(all.begin(), all.end(), isLikeFirst))
        return {{0, {{'z', pages}}}};
    return all;
}

} // namespace

char defaultAxis(const std::vector<Series>& all)
{
    for (const Series& series : all)
        for (const StackAxis& axis : series.axes)
            if (axis.name == 'z' && axis.length > 1)
                return 'z';
    return 't';
}

std::vector<Line> linesAlong(const std::vector<Series>& all, char name, bool joinsLonePages)
{
    std::vector<Line> lines;
    std::map<std::string, size_t> lineOfKind;
    for (const Series& series : all)
    {
        const int pages = int(pagesOf(series));
        if (joinsLonePages && pages == 1 && !series.kind.empty())
            if (const auto [line, isNew] = lineOfKind.emplace(series.kind, lines.size()); !isNew)
            {
                lines[line->second].push_back(series.firstPage);
                continue;
            }
        int step = 1, length = 1;
        for (auto axis = series.axes.begin(); axis != series.axes.end() && length == 1; ++axis)
            (axis->name == name ? length : step) *= int(axis->length);
        for (int page = 0; page < pages; page++)
            if (page / step % length == 0)
                for (Line& line = lines.emplace_back(); int(line.size()) < length;)
                    line.push_back(series.firstPage + page + int(line.size()) * step);
    }
    return lines;
}

bool describesImageJ(const std::string& description)
{
    return startsWith(description, "ImageJ=") || startsWith(description, "SCIFIO=");
}

bool describesOme(const std::string& description)
{
    return description.find("openmicroscopy.org/") != std::string::npos;
}

bool isShaped(const std::string& description)
{
    return startsWith(description, "{") && description.find(shapeKey) != std::string::npos;
}

std::vector<Series> seriesOfTiff(const std::function<std::string(int)>& descriptionOf, int pages, int samplesPerPixel)
{
    const std::string description = descriptionOf(0);
    if (describesImageJ(description))
        return {seriesOfImageJ(description, pages)};
    if (describesOme(description))
        return seriesOfOme(description, pages, samplesPerPixel);
    if (isShaped(description))
        return seriesOfShapes(descriptionOf, pages);
    return {{0, {{'z', pages}}}};
}

std::string collapsedImageJ(const std::string& description, char axis, int pages)
{
    std::string kept;
    for (std::string_view rest = description; !rest.empty();)
    {
        const std::string_view line = rest.substr(0, rest.find('\n'));
        if (startsWith(line, "images="))
            kept += "images=" + std::to_string(pages) + '\n';
        else if (!startsWith(line, axis == 'z' ? "slices=" : "frames="))
            kept += std::string(line) + '\n';
        rest = slice(rest, line.size() + 1);
    }
    return kept;
}

} // namespace xfilter_app
