// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "format.hpp"

#include <cstring>
#include <filesystem>
#include <fstream>

namespace xfilter_app {
namespace {

//! OpenCV's codecs take what the others do not.
const Format* const ownFormats[] = {&tiffFormat, &pngFormat, &jpegFormat, &fitsFormat, &exrFormat, &netpbmFormat};

} // namespace

const Format& formatOfFile(const std::string& path)
{
    const std::string start = readFile(path, 16);
    if (start.size() < 4)
        throw std::runtime_error(start.empty() ? "it is empty" : "it is truncated");
    for (const Format* format : ownFormats)
        if (format->recognises(start))
            return *format;
    return openCvFormat;
}

const Format& formatOfExtension(const std::string& extension)
{
    for (const Format* format : ownFormats)
        if (std::count(format->extensions.begin(), format->extensions.end(), extension) > 0)
            return *format;
    return openCvFormat;
}

std::string readFile(const std::string& path, uintmax_t limit)
{
    std::error_code error;
    if (std::filesystem::is_directory(pathOf(path), error))
        throw std::runtime_error("it is a folder");
    const uintmax_t size = std::min(std::filesystem::file_size(pathOf(path), error), limit);
    if (error)
        throw std::runtime_error(error == std::errc::not_supported ? "it is not a regular file" : error.message());
    std::string bytes(size, '\0');
    if (!std::ifstream(path, std::ios::binary).read(bytes.data(), std::streamsize(size)))
        throw std::runtime_error(std::strerror(errno));
    return bytes;
}

void failDamaged(const std::string& detail)
{
    const std::string words = cv::toLowerCase(detail);
    for (const char* lack : {"unsupported", "not support", "not implemented", "not configured", "can not handle"})
        if (words.find(lack) != std::string::npos && words.find("marker") == std::string::npos)
            throw std::runtime_error("it is of a kind that is not supported (" + detail + ")");
    throw std::runtime_error("it is truncated or damaged" + (detail.empty() ? "" : " (" + detail + ")"));
}

void failCannotHold(const OutputPlan& plan, const std::string& what)
{
    throw std::runtime_error(plan.extension + " cannot hold " + what + "; use .tif");
}

void setSize(PageInfo& info, uint64_t width, uint64_t height)
{
    if (width == 0 || height == 0)
        failDamaged("it has no pixels");
    if (double(width) * info.channels * info.sampleBytes() > INT_MAX || height > INT_MAX)
        throw std::runtime_error(
            cv::format("it claims a page of %.0fx%.0f, which is too large", double(width), double(height)));
    info.size = cv::Size(int(width), int(height));
}

void checkMemory(const PageInfo& info, cv::Size part)
{
    const double bytes = double(part.width) * part.height * info.channels * info.sampleBytes();
    if (2 * bytes > availableMemory())
        throw std::runtime_error(cv::format(
            "%dx%d pixels, %.1f GB, are needed at once, which is too large for memory; only TIFF in strips or "
            "tiles and FITS are streamed, upright and into one of those",
            part.width, part.height, bytes / 1e9));
}

void setCheckedSize(PageInfo& info, uint64_t width, uint64_t height)
{
    setSize(info, width, height);
    checkMemory(info, info.size);
}

void refuseQuality(const OutputPlan& plan)
{
    if (plan.quality > 0)
        throw std::invalid_argument("--quality is for lossy formats, and this " + plan.extension +
                                    " would be lossless");
}

} // namespace xfilter_app
