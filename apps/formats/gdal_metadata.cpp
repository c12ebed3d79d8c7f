// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "gdal_metadata.hpp"

#include <cstring>
#include <sstream>

namespace xfilter_app {
namespace {

constexpr int pixelScaleTag = 33550, tiePointsTag = 33922, transformationTag = 34264, geoKeysTag = 34735,
              geoDoublesTag = 34736, rationalPolynomialsTag = 50844;

std::vector<std::string> wordsOf(std::string text, char separator = ' ')
{
    std::replace(text.begin(), text.end(), separator, ' ');
    std::istringstream stream(startsWith(text, "\xef\xbb\xbf") ? text.substr(3) : text);
    std::vector<std::string> words;
    for (std::string word; stream >> word;)
        words.push_back(word);
    return words;
}

std::vector<double> numbersOf(const std::vector<std::string>& words)
{
    std::vector<double> numbers;
    for (size_t i = 0; i < words.size() && parseNumber(words[i]); i++)
        numbers.push_back(*parseNumber(words[i]));
    return numbers;
}

std::vector<double> doublesOf(const TiffDirectory& tags, int tag)
{
    std::vector<double> values;
    for (const uint64_t bits : tags.numbers(tag))
        std::memcpy(&values.emplace_back(), &bits, sizeof bits);
    return values;
}

std::string textOf(const std::vector<double>& numbers)
{
    std::string text;
    for (const double number : numbers)
        text += cv::format(text.empty() ? "%.12g" : " %.12g", number);
    return text;
}

//! A pixel is a hole if all its bands have these values.
void readHoleColour(const std::string& values, PageInfo& info)
{
    std::vector<uint64_t> colour;
    for (const std::string& word : wordsOf(values))
        if (const std::optional<uint64_t> bits = parseSample(word, info))
            colour.push_back(*bits);
    if (int(colour.size()) == info.channels)
        info.transparentColour = colour;
}

void readBandItem(const std::string& role, int band, const std::string& text, PageInfo& info)
{
    if (role == "scale" || role == "offset")
        (role == "scale" ? info.bandScales : info.bandOffsets)[band] = parseNumber(text).value_or(role == "scale");
    else if (role == "unittype" && !text.empty())
        info.facts[band == 0 ? unitFact : cv::format("%s of band %d", unitFact, band + 1)] = text;
    else if (role == "nodatavalue")
        info.bandNodata[band] = text;
}

void readGeoKeys(const TiffDirectory& tags, Place& place)
{
    constexpr uint64_t rasterType = 1025, pixelIsPoint = 2, geographicSystem = 2048, projectedSystem = 3072,
                       userDefined = 32767;
    std::map<uint64_t, uint64_t> codes;
    const std::vector<uint64_t> keys = tags.numbers(geoKeysTag);
    for (size_t at = 4; at + 3 < keys.size(); at += 4)
        if (keys[at + 1] == 0)
            codes[keys[at]] = keys[at + 3];
    const uint64_t system = codes[codes.count(projectedSystem) > 0 ? projectedSystem : geographicSystem];
    if (system > 0)
        place.facts["the coordinate system"] = system < userDefined ? "EPSG:" + std::to_string(system) : "user-defined";
    if (system == userDefined)
        place.facts["the projection's parameters"] = textOf(doublesOf(tags, geoDoublesTag));

    const double centre = codes[rasterType] == pixelIsPoint ? 0.5 : 0;
    const std::vector<double> scale = doublesOf(tags, pixelScaleTag), ties = doublesOf(tags, tiePointsTag),
                              matrix = doublesOf(tags, transformationTag);
    if (scale.size() >= 2 && ties.size() >= 6)
        place.setGrid({scale[0], 0, 0, -scale[1]}, {ties[0] + centre, ties[1] + centre}, {ties[3], ties[4]});
    else if (matrix.size() == 16)
        place.setGrid({matrix[0], matrix[1], matrix[4], matrix[5]}, {centre, centre}, {matrix[3], matrix[7]});
    else if (!ties.empty())
        place.facts["the control points"] = textOf(ties);
}

} // namespace

bool isGeoTiff(const TiffDirectory& tags)
{
    return tags.has(pixelScaleTag) || tags.has(tiePointsTag) || tags.has(transformationTag) || tags.has(geoKeysTag) ||
           tags.has(rationalPolynomialsTag);
}

void readGeoTiffTags(const TiffDirectory& tags, PageInfo& info)
{
    readGeoKeys(tags, info.place);
    const XmlElement metadata = XmlElement::parse(tags.text(gdalMetadataTag)).value_or(XmlElement());
    for (const XmlElement& item : metadata.children)
        if (item.attribute("name") == holeColourKey && item.attribute("sample").empty())
            readHoleColour(item.text, info);
        else
            readBandItem(item.attribute("role"), uint16_t(std::atoll(item.attribute("sample").c_str())), item.text,
                         info);
}

void readAuxXml(const XmlElement& dataset, PageInfo& info)
{
    for (const XmlElement& element : dataset.children)
    {
        const std::vector<double> grid = numbersOf(wordsOf(element.name == "GeoTransform" ? element.text : "", ','));
        if (grid.size() == 6)
            info.place.setGrid({grid[1], grid[2], grid[4], grid[5]}, {0, 0}, {grid[0], grid[3]});
        if (element.name == "SRS")
            readCoordinateSystem(element.text, info.place);
        if (element.name == "GCPList")
            info.place.facts["the list of control points"] = element.serialize();
        const int band = uint16_t(std::atoll(element.attribute("band").c_str())) - 1;
        for (const XmlElement& item : element.children)
            if (element.name == "PAMRasterBand")
                readBandItem(cv::toLowerCase(item.name), band, item.text, info);
            else if (element.name == "Metadata" && item.attribute("key") == holeColourKey)
                readHoleColour(item.text, info);
    }
}

void readWorldFile(const std::string& text, Place& place)
{
    if (const std::vector<double> terms = numbersOf(wordsOf(text)); terms.size() >= 6)
        place.setGrid({terms[0], terms[2], terms[1], terms[3]}, {0.5, 0.5}, {terms[4], terms[5]});
}

void readCoordinateSystem(const std::string& text, Place& place)
{
    std::string plain;
    for (const std::string& word : wordsOf(text))
        plain += word;
    // The whole system's own code comes last, and only its bracket follows.
    constexpr std::string_view authority = "\"EPSG\",";
    const size_t at = plain.rfind(authority);
    if (at != std::string::npos && std::count(plain.begin() + ptrdiff_t(at), plain.end(), ']') == 2)
    {
        const char* code = &plain[at + authority.size()];
        place.facts["the coordinate system"] = "EPSG:" + std::to_string(std::atoll(code + int(*code == '"')));
    }
    else if (!plain.empty())
        place.facts["the projection"] = plain;
}

} // namespace xfilter_app
