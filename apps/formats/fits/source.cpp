// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "source.hpp"

#include <zlib.h>

#include "../bytes.hpp"
#include "fits.hpp"

namespace xfilter_app {
namespace {

//! CFITSIO would choose the way to unzip by the file's name.
std::string unzip(const std::string& path)
{
    const std::unique_ptr<gzFile_s, decltype(&gzclose)> file(gzopen(path.c_str(), "rb"), gzclose);
    if (!file)
        throw std::bad_alloc();
    std::string all, piece(1 << 20, '\0');
    for (int length = 0; (length = gzread(file.get(), piece.data(), unsigned(piece.size()))) > 0;)
    {
        all.append(piece, 0, length);
        if (all.size() >= fitsSignature.size() && !startsWith(all, fitsSignature))
            throw std::runtime_error(std::string("it is gzipped, which is supported only for FITS") +
                                     (slice(all, 344, 3) == "n+1" || slice(all, 4, 3) == "n+2"
                                          ? "; and NIfTI is not supported at all"
                                          : ""));
        if (3 * double(all.size()) > availableMemory())
            throw std::runtime_error("it is too large to unzip in memory");
    }
    if (int status = Z_OK; gzerror(file.get(), &status), status != Z_OK)
        failDamaged("it cannot be unzipped");
    return all;
}

} // namespace

void failFits(int status)
{
    if (status == MEMORY_ALLOCATION)
        throw std::bad_alloc();
    char text[FLEN_STATUS];
    fits_get_errstatus(status, text);
    failDamaged(text);
}

FitsSource::FitsSource(const std::string& path)
    : size(std::filesystem::file_size(pathOf(path))), stream(path, std::ios::binary)
{
    if (bytes(0, gzipSignature.size()) == gzipSignature)
    {
        std::string content = unzip(path);
        size = content.size();
        if (size < fitsBlockBytes)
            failDamaged("its first header ends early");
        openInMemory(std::move(content));
    }
    else // not fits_open_file, which would take brackets in the name for commands
    {
        fitsfile* opened = nullptr;
        callFits(fits_open_diskfile, &opened, std::filesystem::absolute(pathOf(path)).u8string().c_str(), READONLY);
        adopt(opened);
    }
    listHdus();
    // CFITSIO reads only whole blocks.
    if (!memory && hdus.back().end > size)
    {
        if (3 * double(size) > availableMemory())
            throw std::runtime_error("it lacks its last padding, and is too large to be padded in memory");
        openInMemory(bytes(0, size));
    }
}

void FitsSource::adopt(fitsfile* opened)
{
    file.reset(opened, [](fitsfile* open) {
        int status = 0;
        fits_close_file(open, &status);
    });
}

void FitsSource::openInMemory(std::string bytes)
{
    loaded = std::move(bytes);
    loaded.append((fitsBlockBytes - loaded.size() % fitsBlockBytes) % fitsBlockBytes, '\0');
    memory = loaded.data();
    memoryBytes = loaded.size();
    fitsfile* opened = nullptr;
    callFits(fits_open_memfile, &opened, "loaded", READONLY, &memory, &memoryBytes, 0, nullptr);
    adopt(opened);
}

double FitsSource::dataBytes() const
{
    double samples = number("NAXIS", 0) > 0 ? 1 : 0;
    for (int axis = keyword("GROUPS") == "T" ? 2 : 1; axis <= number("NAXIS", 0); axis++)
        samples *= number("NAXIS" + std::to_string(axis), 0);
    return std::abs(number("BITPIX", 8)) / 8 * number("GCOUNT", 1) * (number("PCOUNT", 0) + samples);
}

//! CFITSIO's own count stops in silence at an HDU that it cannot read.
void FitsSource::listHdus()
{
    for (uint64_t next = 0; next == 0 || (next < size && bytes(next, 1) == "X"); next = hdus.back().end)
    {
        const int hdu = int(hdus.size()) + 1;
        if (int status = 0; fits_movabs_hdu(get(), hdu, nullptr, &status) != 0)
        {
            if (status == DATA_DECOMPRESSION_ERR || status == DATA_COMPRESSION_ERR ||
                (status == BAD_NAXIS &&
                 bytes(next, std::min<uint64_t>(size - next, 4 * fitsBlockBytes)).find("ZNAXIS7 =") !=
                     std::string::npos))
                throw std::runtime_error(
                    cv::format("CFITSIO does not support the tile compression of HDU %d", hdu - 1));
            failDamaged(cv::format("HDU %d cannot be read", hdu - 1));
        }
        LONGLONG start = 0, dataStart = 0, end = 0;
        callFits(fits_get_hduaddrll, get(), &start, &dataStart, &end);
        // Some programs leave out the last padding.
        if (end < dataStart || (uint64_t(end) > size && (uint64_t(end) - size >= fitsBlockBytes ||
                                                         double(dataStart) + dataBytes() > double(size))))
            failDamaged("its last HDU ends early");
        const std::string name = cv::toUpperCase(keyword("EXTNAME").value_or(""));
        hdus.push_back({uint64_t(start), uint64_t(dataStart), uint64_t(end), keyword("NAXIS") != "0",
                        hdu > 1 && (name == "WCSDVARR" || name == "D2IMARR")});
    }
}

std::string FitsSource::bytes(uint64_t offset, size_t length) const
{
    if (memory)
        return loaded.substr(offset, length);
    std::string read(length, '\0');
    if (!stream.seekg(std::streamoff(offset)).read(read.data(), std::streamsize(length)))
        failDamaged();
    return read;
}

std::vector<std::string> FitsSource::cards(int hdu) const
{
    const Hdu& place = hdus[hdu - 1];
    const std::string header = bytes(place.start, place.dataStart - place.start);
    std::vector<std::string> all;
    for (size_t at = 0; at < header.size() && !startsWith(slice(header, at), "END     "); at += fitsCardBytes)
        all.push_back(header.substr(at, fitsCardBytes));
    return all;
}

std::optional<std::string> FitsSource::keyword(const std::string& name) const
{
    char value[FLEN_VALUE] = "";
    int status = 0;
    return fits_read_key_str(get(), name.c_str(), value, nullptr, &status) == 0 ? std::optional<std::string>(value)
                                                                                : std::nullopt;
}

double FitsSource::number(const std::string& name, double fallback) const
{
    double value = 0;
    int status = 0;
    return fits_read_key_dbl(get(), name.c_str(), &value, nullptr, &status) == 0 ? value : fallback;
}

} // namespace xfilter_app
