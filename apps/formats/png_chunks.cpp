// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "png_chunks.hpp"

#include <zlib.h>

#include "photo_metadata.hpp"

namespace xfilter_app {
namespace {

constexpr std::string_view xmpKeyword = "XML:com.adobe.xmp\0"sv;

//! Nothing if it is damaged or absurdly long.
std::string inflated(std::string_view bytes)
{
    for (uLongf room = 1 << 16; room <= 1 << 26; room *= 4)
    {
        std::string text(room, '\0');
        uLongf length = room;
        const int status = uncompress(reinterpret_cast<Bytef*>(text.data()), &length,
                                      reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
        if (status != Z_BUF_ERROR)
            return text.substr(0, status == Z_OK ? length : 0);
    }
    return {};
}

std::string deflated(const std::string& text)
{
    uLongf length = compressBound(text.size());
    std::string bytes(length, '\0');
    if (compress(reinterpret_cast<Bytef*>(bytes.data()), &length, reinterpret_cast<const Bytef*>(text.data()),
                 text.size()) != Z_OK)
        throw std::bad_alloc();
    return bytes.substr(0, length);
}

std::string_view afterZero(std::string_view bytes)
{
    return slice(bytes, std::min(bytes.find('\0'), bytes.size()) + 1);
}

bool isOneOf(const std::string& name, std::string_view names) { return names.find(name) != std::string_view::npos; }

//! Returns false for a chunk that has no field in PageInfo.
bool readPortable(const PngChunk& chunk, PageInfo& info)
{
    const std::string_view data = chunk.data;
    if (chunk.name == "eXIf")
        adoptExif(info, data);
    else if (chunk.name == "iTXt" && startsWith(data, xmpKeyword))
    {
        const std::string_view rest = afterZero(data), text = afterZero(afterZero(slice(rest, 2)));
        adoptXmp(info, numberAt(rest, 0, 1) != 0 ? inflated(text) : std::string(text));
    }
    else if (chunk.name == "pHYs" && numberAt(data, 0, 4) > 0 && numberAt(data, 4, 4) > 0)
    {
        const bool isMetric = numberAt(data, 8, 1) == 1;
        info.resolution = {double(numberAt(data, 0, 4)) / (isMetric ? 100 : 1),
                           double(numberAt(data, 4, 4)) / (isMetric ? 100 : 1),
                           isMetric ? Resolution::Unit::centimetre : Resolution::Unit::none};
    }
    else
        return false;
    return true;
}

} // namespace

void readChunks(const std::vector<PngChunk>& chunks, bool changesType, PageInfo& info)
{
    std::vector<PngChunk> own;
    for (const PngChunk& chunk : chunks)
    {
        const std::string& name = chunk.name;
        if (readPortable(chunk, info))
            continue;
        // The last letter's case says whether an unknown chunk stays true of other pixels.
        const bool staysTrue = (name[3] & 0x20) != 0 ||
                               isOneOf(name, "gAMA cHRM sRGB iCCP cICP mDCV pCAL sCAL sTER tIME") ||
                               (!changesType && isOneOf(name, "bKGD sBIT"));
        if (!staysTrue)
        {
            info.unwritable.insert("the " + name + " chunk");
            continue;
        }
        own.push_back(chunk);
        if (name == "iCCP")
            info.profile = inflated(slice(afterZero(chunk.data), 1));
        else if (name != "sRGB" && name != "tIME") // sRGB is what every format takes for granted
            info.ownOnly.insert(isOneOf(name, "tEXt zTXt iTXt") ? "the text"
                                : name == "gAMA"                ? "the gamma"
                                : name == "cHRM"                ? "the chromaticities"
                                                                : "the " + name + " chunk");
    }
    info.own = std::move(own);
}

std::vector<PngChunk> chunksFor(const PageInfo& info)
{
    std::vector<PngChunk> chunks;
    if (const auto* own = std::any_cast<std::vector<PngChunk>>(&info.own))
        chunks = *own;
    else if (!info.profile.empty())
        chunks.push_back({"iCCP", std::string("ICC profile\0\0"sv) + deflated(info.profile)});
    if (!info.exif.empty())
        chunks.push_back({"eXIf", info.exif});
    if (!info.xmp.empty())
        chunks.push_back({"iTXt", std::string(xmpKeyword) + std::string(4, '\0') + info.xmp});
    if (const std::optional<Resolution>& resolution = info.resolution)
    {
        const bool isRatio = resolution->unit == Resolution::Unit::none,
                   isWhole = resolution->x == std::floor(resolution->x) && resolution->y == std::floor(resolution->y);
        const double factor = isRatio                                      ? (isWhole ? 1 : 1e4)
                              : resolution->unit == Resolution::Unit::inch ? 1 / 0.0254
                                                                           : 100;
        const auto count = [factor](double value) {
            return bytesOf(std::llround(std::min(value * factor, double(UINT32_MAX))), 4);
        };
        chunks.push_back({"pHYs", count(resolution->x) + count(resolution->y) + char(!isRatio)});
    }
    return chunks;
}

} // namespace xfilter_app
