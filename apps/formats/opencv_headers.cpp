// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "opencv_headers.hpp"

#include <algorithm>
#include <utility>

#include "bytes.hpp"
#include "page.hpp"

namespace xfilter_app {
namespace {

bool isPfm(std::string_view file) { return startsWith(file, "PF") || startsWith(file, "Pf"); }
bool isRadiance(std::string_view file) { return startsWith(file, "#?"); }

//! The scale is the header's fourth word, and its sign gives the byte order. This is the rest of it.
std::string_view pfmScaleOf(std::string_view file)
{
    constexpr const char* space = " \t\r\n";
    size_t start = 0;
    for (int word = 0; word < 3; word++)
        start = file.find_first_not_of(space, file.find_first_of(space, start));
    start = std::min(file.find_first_not_of("+-", start), file.size());
    return file.substr(start, file.find_first_of(space, start) - start);
}

void setPfmScale(std::string& file, const std::string& scale)
{
    const std::string_view old = pfmScaleOf(file);
    file.replace(old.data() - file.data(), old.size(), scale);
}

} // namespace

OwnHeader takeHeader(std::string& file)
{
    OwnHeader header;
    if (const std::string scale(isPfm(file) ? pfmScaleOf(file) : ""); parseNumber(scale).value_or(1) != 1)
    {
        header.pfmScale = scale;
        setPfmScale(file, "1");
    }
    for (std::string_view rest = isRadiance(file) ? file : ""sv; !rest.empty() && rest[0] != '\n';)
    {
        const std::string_view line = rest.substr(0, rest.find('\n'));
        if (!isRadiance(line) && !startsWith(line, "FORMAT="))
            header.radianceLines.append(line).append("\n");
        rest = slice(rest, line.size() + 1);
    }
    // OpenCV fails at a line that it does not know, if that follows the format's.
    if (const size_t end = file.find("\n\n"); !header.radianceLines.empty() && file.find("32-bit_rle_rgbe") < end)
        file.replace(0, end, "#?RADIANCE\nFORMAT=32-bit_rle_rgbe");
    return header;
}

void restoreHeader(std::string& file, OwnHeader& header)
{
    if (isPfm(file) && !header.pfmScale.empty())
        setPfmScale(file, std::exchange(header.pfmScale, {}));
    if (isRadiance(file))
        file.insert(file.find('\n') + 1, std::exchange(header.radianceLines, {}));
}

void declareBmpAlpha(std::string& file)
{
    constexpr size_t fileHeaderBytes = 14, plainBytes = 40, withMasksBytes = 108;
    const auto number = [&](size_t at, size_t length) { return numberAt(file, at, length, false); };
    if (!startsWith(file, "BM") || number(fileHeaderBytes, 4) != plainBytes || number(28, 2) != 32)
        return;
    const auto word = [](uint64_t value) { return bytesOf(value, 4, false); };
    std::string masks = word(0xff0000) + word(0xff00) + word(0xff) + word(0xff000000) + "BGRs"; // sRGB, backwards
    masks.resize(withMasksBytes - plainBytes);
    file.insert(fileHeaderBytes + plainBytes, masks);
    constexpr int bitFields = 3;
    file.replace(2, 4, word(file.size()));
    file.replace(10, 4, word(number(10, 4) + masks.size()));
    file.replace(fileHeaderBytes, 4, word(withMasksBytes));
    file.replace(30, 4, word(bitFields));
}

} // namespace xfilter_app
