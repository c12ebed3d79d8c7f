// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "tiff_directory.hpp"

#include <algorithm>
#include <cmath>

#include "format.hpp"

namespace xfilter_app {
namespace {

constexpr int descriptionTag = 270;

//! 0 for a type that TIFF does not have.
size_t bytesPerValue(TiffType type)
{
    constexpr size_t sizes[] = {0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8};
    return size_t(type) < std::size(sizes) ? sizes[size_t(type)] : 0;
}

bool isRational(TiffType type) { return type == TiffType::rational || int(type) == 10; }

//! From big-endian to the file's order, or back.
std::string reordered(std::string bytes, TiffType type, TiffFlavour flavour)
{
    const ptrdiff_t word = isRational(type) ? 4 : ptrdiff_t(bytesPerValue(type));
    for (auto at = bytes.begin(); !flavour.isBigEndian && word > 1 && at != bytes.end(); at += word)
        std::reverse(at, at + word);
    return bytes;
}

bool pointsToDirectory(int tag, TiffType type)
{
    constexpr int subImages = 330, globalParameters = 400, exif = 34665, gps = 34853, interoperability = 40965;
    return tag != subImages && (tag == globalParameters || tag == exif || tag == gps || tag == interoperability ||
                                type == TiffType::directory || type == TiffType::directory64);
}

} // namespace

std::string TiffFlavour::header() const
{
    const auto number = [this](uint64_t value, size_t length) { return bytesOf(value, length, isBigEndian); };
    return (isBigEndian ? "MM" : "II") +
           (isBigTiff ? number(43, 2) + number(8, 2) + number(0, 2) + number(16, 8) : number(42, 2) + number(8, 4));
}

uint64_t TiffField::count() const { return bytes.size() / bytesPerValue(type); }

std::vector<uint64_t> TiffDirectory::numbers(int tag) const
{
    std::vector<uint64_t> values;
    if (const auto found = fields.find(tag); found != fields.end())
        for (size_t at = 0, size = bytesPerValue(found->second.type); at < found->second.bytes.size(); at += size)
            values.push_back(numberAt(found->second.bytes, at, size));
    return values;
}

uint64_t TiffDirectory::number(int tag, uint64_t fallback) const
{
    const auto found = fields.find(tag);
    return found == fields.end() || found->second.bytes.empty()
               ? fallback
               : numberAt(found->second.bytes, 0, bytesPerValue(found->second.type));
}

double TiffDirectory::rational(int tag) const
{
    if (!has(tag) || !isRational(fields.at(tag).type))
        return 0;
    const std::string& both = fields.at(tag).bytes;
    return double(numberAt(both, 0, 4)) / double(std::max<uint64_t>(numberAt(both, 4, 4), 1));
}

std::string TiffDirectory::text(int tag) const
{
    std::string value = bytes(tag);
    value.erase(value.find_last_not_of('\0') + 1);
    return value;
}

void TiffDirectory::setNumbers(int tag, const std::vector<uint64_t>& values, TiffType type)
{
    std::string digits;
    for (const uint64_t value : values)
        digits += bytesOf(value, bytesPerValue(type));
    setBytes(tag, digits, type);
}

void TiffDirectory::setRational(int tag, double value)
{
    const uint64_t denominator = value == std::floor(value) || value > 4e5 ? 1 : 10000;
    const uint64_t numerator = std::llround(std::clamp(value * double(denominator), 0., double(UINT32_MAX)));
    setBytes(tag, bytesOf(numerator, 4) + bytesOf(denominator, 4), TiffType::rational);
}

void TiffDirectory::setBytes(int tag, const std::string& value, TiffType type)
{
    if (value.empty())
        fields.erase(tag);
    else
        fields[tag] = {type, value, 0, {}};
}

void TiffDirectory::setText(int tag, const std::string& value)
{
    setBytes(tag, value.empty() ? value : value + '\0', TiffType::text);
}

std::vector<std::string> TiffDirectory::descriptions() const
{
    std::vector<std::string> texts{text(descriptionTag)};
    for (const TiffField& field : laterDescriptions)
        texts.push_back(field.bytes.substr(0, field.bytes.find_last_not_of('\0') + 1));
    texts.erase(std::remove(texts.begin(), texts.end(), ""), texts.end());
    return texts;
}

void TiffDirectory::setDescriptions(const std::vector<std::string>& texts)
{
    fields.erase(descriptionTag);
    laterDescriptions.clear();
    for (const std::string& value : texts)
        if (!has(descriptionTag))
            setText(descriptionTag, value);
        else if (!value.empty())
            laterDescriptions.push_back({TiffType::text, value + '\0', 0, {}});
}

bool TiffDirectory::remove(std::initializer_list<int> tags)
{
    size_t removed = 0;
    for (const int tag : tags)
        removed += fields.erase(tag);
    return removed > 0;
}

uint64_t TiffDirectory::linkPosition(TiffFlavour flavour) const
{
    return (flavour.isBigTiff ? 8 : 2) + (fields.size() + laterDescriptions.size()) * (4 + 2 * flavour.offsetBytes());
}

std::string TiffDirectory::serialize(TiffFlavour flavour, uint64_t place, bool isFollowed) const
{
    const size_t wide = flavour.offsetBytes();
    const auto digits = [&](uint64_t value, size_t length) { return bytesOf(value, length, flavour.isBigEndian); };
    const uint64_t valuesPlace = place + linkPosition(flavour) + wide;
    std::multimap<int, const TiffField&> all(fields.begin(), fields.end());
    for (const TiffField& field : laterDescriptions)
        all.emplace(descriptionTag, field);
    std::string entries = digits(all.size(), flavour.isBigTiff ? 8 : 2), values;
    for (const auto& [tag, field] : all)
    {
        const uint64_t here = valuesPlace + values.size();
        const bool isLink = !field.child.empty();
        const TiffType type = !isLink ? field.type : flavour.isBigTiff ? TiffType::directory64 : TiffType::long32;
        std::string value = isLink ? field.child[0].serialize(flavour, here) : reordered(field.bytes, type, flavour);
        entries += digits(tag, 2) + digits(uint64_t(type), 2) + digits(isLink ? 1 : field.count(), wide);
        if (value.size() > wide || isLink)
        {
            values += value.append(value.size() % 2, '\0');
            value = digits(here, wide);
        }
        entries += value.append(wide - value.size(), '\0');
    }
    return entries + digits(isFollowed ? valuesPlace + values.size() : 0, wide) + values;
}

bool TiffParser::recognises(std::string_view firstBytes)
{
    const uint64_t version = numberAt(firstBytes, 2, 2, startsWith(firstBytes, "MM"));
    return (startsWith(firstBytes, "II") || startsWith(firstBytes, "MM")) && (version == 42 || version == 43);
}

TiffParser::TiffParser(ReadBytes source, uint64_t sourceSize) : size(sourceSize), readBytes(std::move(source))
{
    const std::string start = bytesAt(0, 8);
    if (!recognises(start))
        failDamaged("it has no TIFF header");
    flavour.isBigEndian = start[0] == 'M';
    flavour.isBigTiff = numberAt(start, 2, 2, flavour.isBigEndian) == 43;
    const size_t wide = flavour.offsetBytes();
    firstOffset = numberAt(bytesAt(wide, wide), 0, wide, flavour.isBigEndian);
}

TiffParser::TiffParser(std::string_view bytes)
    : TiffParser([bytes](uint64_t offset, size_t length) { return std::string(slice(bytes, offset, length)); },
                 bytes.size())
{}

std::string TiffParser::bytesAt(uint64_t offset, uint64_t length) const
{
    if (offset > size || length > size - offset)
        failDamaged("a directory lies beyond its end");
    return readBytes(offset, length);
}

TiffDirectory TiffParser::directoryAt(uint64_t offset) const
{
    // Tags may share their values, but cannot honestly add up to much more than the file.
    uint64_t budget = 2 * size;
    return parse(offset, 0, budget);
}

TiffDirectory TiffParser::parse(uint64_t offset, int depth, uint64_t& budget) const
{
    const size_t wide = flavour.offsetBytes(), countBytes = flavour.isBigTiff ? 8 : 2, entryBytes = 4 + 2 * wide;
    const auto numberIn = [&](std::string_view bytes, size_t at, size_t length) {
        return numberAt(bytes, at, length, flavour.isBigEndian);
    };
    const uint64_t count = numberIn(bytesAt(offset, countBytes), 0, countBytes);
    if (offset < 8 || count > UINT16_MAX || count * entryBytes > budget || depth > 3)
        failDamaged("a directory makes no sense");
    budget -= count * entryBytes;
    const std::string entries = bytesAt(offset + countBytes, count * entryBytes);

    TiffDirectory directory;
    directory.nextPosition = offset + countBytes + entries.size();
    // Some writers end EXIF's directories without it.
    if (depth == 0)
        directory.next = numberIn(bytesAt(directory.nextPosition, wide), 0, wide);
    for (size_t at = 0; at < entries.size(); at += entryBytes)
    {
        const int tag = int(numberIn(entries, at, 2));
        TiffField field;
        field.type = TiffType(numberIn(entries, at + 2, 2));
        const uint64_t values = numberIn(entries, at + 4, wide), length = values * bytesPerValue(field.type);
        const bool isInline = length <= wide;
        field.position = isInline ? offset + countBytes + at + 4 + wide : numberIn(entries, at + 4 + wide, wide);
        try
        {
            if (bytesPerValue(field.type) == 0 || values > size || length > budget)
                failDamaged();
            field.bytes = reordered(isInline ? entries.substr(at + 4 + wide, length) : bytesAt(field.position, length),
                                    field.type, flavour);
            budget -= length;
            if (pointsToDirectory(tag, field.type))
                field.child.push_back(parse(numberAt(field.bytes, 0, bytesPerValue(field.type)), depth + 1, budget));
            for (const TiffDirectory& child : field.child)
                directory.unreadable.insert(directory.unreadable.end(), child.unreadable.begin(),
                                            child.unreadable.end());
            if (!directory.has(tag))
                directory.fields.emplace(tag, std::move(field));
            else if (tag == descriptionTag && field.type == TiffType::text)
                directory.laterDescriptions.push_back(std::move(field));
            else if (field.bytes != directory.bytes(tag))
                directory.repeated.push_back(tag);
        }
        catch (const std::runtime_error&)
        {
            directory.unreadable.push_back(tag);
        }
    }
    return directory;
}

} // namespace xfilter_app
