// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "conventions.hpp"

#include <cmath>

#include "../bytes.hpp"

namespace xfilter_app {
namespace {

std::string upperCaseOf(const FitsSource& source, const std::string& name)
{
    return cv::toUpperCase(source.keyword(name).value_or(""));
}

template <typename Test> bool anyOf(std::initializer_list<std::string_view> words, Test test)
{
    return std::any_of(words.begin(), words.end(), test);
}

} // namespace

bool holdsFlags(const FitsSource& source)
{
    const std::string name = upperCaseOf(source, "EXTNAME");
    for (size_t start = 0, end = 0; end != std::string::npos; start = end + 1)
    {
        end = name.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ", start);
        const std::string_view word = slice(name, start, end - start);
        if (anyOf({"DQ", "FLAG", "FLAGS", "MASK", "MASKS"},
                  [&](std::string_view last) { return endsWith(word, last); }) ||
            anyOf({"BADPIX", "BPM", "CON", "CTX", "FLG", "MSK", "QUAL", "QUALITY", "SEG", "SEGMAP"},
                  [&](std::string_view whole) { return word == whole; }))
            return true;
    }
    return upperCaseOf(source, "HDUCLAS2") == "QUALITY";
}

std::vector<StackAxis> planeAxes(const FitsSource& source, const std::vector<int64_t>& lengths, bool isOneOfSeveral)
{
    const bool isColour = upperCaseOf(source, "COLORSPC") == "RGB" || upperCaseOf(source, "CSPACE") == "RGB";
    std::vector<StackAxis> axes;
    std::string_view names = "zt";
    for (size_t axis = 2; axis < lengths.size(); axis++)
    {
        if (lengths[axis] == 1)
            continue;
        const std::string type = upperCaseOf(source, "CTYPE" + std::to_string(axis + 1));
        const auto is = [&](std::string_view start) { return startsWith(type, start); };
        const bool isSpectral =
            anyOf({"FREQ", "ENER", "WAV", "AWAV", "VRAD", "VOPT", "ZOPT", "VELO", "FELO", "LAMBDA"}, is);
        // Colour cameras' files seldom name their third axis.
        const bool seemsColour = type.empty() && axis == 2 && (lengths[axis] == 3 || lengths[axis] == 4);
        const bool holdsChannels = anyOf({"RGB", "COLO", "BAND", "FILTER", "STOKES", "COMPLEX"}, is) ||
                                   (isColour && axis == 2) || (isOneOfSeveral && (isSpectral || seemsColour));
        axes.push_back({holdsChannels ? 'c' : names.empty() ? 'q' : names[0], lengths[axis]});
        names = slice(names, holdsChannels ? 0 : 1);
    }
    return axes;
}

std::string chipOf(const FitsSource& source)
{
    std::string chip;
    for (const char* name : {"CCDCHIP", "CCDNUM", "CCDNAME", "DETSEC"})
        if (const std::optional<std::string> value = source.keyword(name))
            chip += (chip.empty() ? "" : ", ") + (name + (' ' + *value));
    return chip;
}

Place placeOnSky(const FitsSource& source)
{
    Place place;
    if (const std::string chip = chipOf(source); !chip.empty())
        place.facts["the chip"] = chip;
    if (!source.keyword("CRVAL1") || !source.keyword("CRVAL2"))
        return place;
    const std::string type = upperCaseOf(source, "CTYPE1");
    place.facts["the kind of coordinates"] = type.substr(0, type.find('-'));

    constexpr double radians = CV_PI / 180;
    const auto matrixOf = [&](const std::string& name, double diagonal) {
        return cv::Matx22d(source.number(name + "1_1", diagonal), source.number(name + "1_2", 0),
                           source.number(name + "2_1", 0), source.number(name + "2_2", diagonal));
    };
    const cv::Matx22d scales = cv::Matx22d::diag({source.number("CDELT1", 1), source.number("CDELT2", 1)});
    const double angle = source.number("CROTA2", 0) * radians;
    cv::Matx22d steps = matrixOf("CD", 0);
    if (steps == cv::Matx22d::zeros())
        steps = matrixOf("PC", 0) != cv::Matx22d::zeros()
                    ? scales * matrixOf("PC", 1)
                    : cv::Matx22d(std::cos(angle), -std::sin(angle), std::sin(angle), std::cos(angle)) * scales;
    // A degree of longitude shrinks towards the poles.
    if (startsWith(type, "RA--") || slice(type, 1, 3) == "LON")
        steps = cv::Matx22d::diag({1 / std::max(std::cos(source.number("CRVAL2", 0) * radians), 1e-9), 1}) * steps;
    // The first pixel's centre is (1, 1).
    place.setGrid(steps, {source.number("CRPIX1", 0) - 0.5, source.number("CRPIX2", 0) - 0.5},
                  {source.number("CRVAL1", 0), source.number("CRVAL2", 0)});
    return place;
}

} // namespace xfilter_app
