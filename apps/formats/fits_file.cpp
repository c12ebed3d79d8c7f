// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// FITS through CFITSIO. Each plane of each image is a page, of the samples as they are stored.

#include "bytes.hpp"
#include "format.hpp"

#ifdef XFILTER_WITH_CFITSIO

#include <cstring>
#include <fstream>
#include <mutex>
#include <utility>

#include <fitsio.h>

namespace xfilter_app {
namespace {

constexpr int maxAxes = 999;

//! CFITSIO may have been built without locks.
std::recursive_mutex fitsGuard;
using Lock = std::lock_guard<std::recursive_mutex>;

std::string textOf(int status)
{
    char text[FLEN_STATUS];
    fits_get_errstatus(status, text);
    return text;
}

//! Calls a function of CFITSIO, whose last argument is the status.
template <typename Function, typename... Arguments> void reading(Function function, Arguments... arguments)
{
    if (int status = 0; function(arguments..., &status), status != 0)
        failDamaged(textOf(status));
}

template <typename Function, typename... Arguments> void writing(Function function, Arguments... arguments)
{
    errno = 0;
    if (int status = 0; function(arguments..., &status), status != 0)
        throw std::runtime_error(errno != 0 ? std::strerror(errno) : textOf(status));
}

struct Closer
{
    void operator()(fitsfile* file) const
    {
        int status = 0;
        fits_close_file(file, &status);
    }
};

std::optional<std::string> keyword(fitsfile* file, const char* name)
{
    char value[FLEN_VALUE] = "";
    int status = 0;
    return fits_read_key_str(file, name, value, nullptr, &status) == 0 ? std::optional<std::string>(value)
                                                                       : std::nullopt;
}

double numberKeyword(fitsfile* file, const char* name, double fallback)
{
    double value = 0;
    int status = 0;
    return fits_read_key_dbl(file, name, &value, nullptr, &status) == 0 ? value : fallback;
}

void removeKeyword(fitsfile* file, const char* name)
{
    int status = 0;
    fits_delete_key(file, name, &status);
}

int storedType(const PageInfo& info)
{
    const int bytes = info.sampleBytes();
    return info.isFloat() ? (bytes == 4 ? TFLOAT : TDOUBLE)
           : bytes == 1   ? TBYTE
           : bytes == 2   ? TSHORT
           : bytes == 4   ? TINT
                          : TLONGLONG;
}

//! FITS has unsigned bytes and signed words. The others are stored with their highest bit flipped, and a BZERO.
uint64_t flippedBit(const PageInfo& info)
{
    return !info.isFloat() && info.isSigned() == (info.sampleBytes() == 1) ? uint64_t(1) << (8 * info.sampleBytes() - 1)
                                                                           : 0;
}

void flipIfNeeded(const PageInfo& info, const cv::Mat& pixels)
{
    if (const uint64_t bit = flippedBit(info))
        changeBits(pixels, -1, [bit](uint64_t bits) { return bits ^ bit; });
}

int64_t signExtended(uint64_t bits, int bytes) { return int64_t(bits << (64 - 8 * bytes)) >> (64 - 8 * bytes); }

//! PageInfo::own of a plane.
struct OwnFits
{
    std::shared_ptr<fitsfile> file;
    int hdu;
    int64_t plane;
    bool isCompressed;
    bool isAlone = false; //!< it becomes an HDU of its own, in a file without the others
};

class FitsReader : public ImageReader
{
public:
    FitsReader(const std::string& path, const ReadOptions& options)
    {
        // Not fits_open_file, which would take brackets in the name for commands.
        fitsfile* opened = nullptr;
        reading(fits_open_diskfile, &opened, std::filesystem::absolute(pathOf(path)).u8string().c_str(), READONLY);
        file.reset(opened, Closer());
        std::set<std::string> unmatched(options.hdus.begin(), options.hdus.end());
        std::vector<Image> lines;
        const int count = countWholeHdus(path);
        for (int hdu = 1; hdu <= count; hdu++)
        {
            int kind = 0;
            reading(fits_movabs_hdu, opened, hdu, &kind);
            const std::string name = cv::toLowerCase(keyword(opened, "EXTNAME").value_or(hdu == 1 ? "primary" : ""));
            const auto matches = [&](const std::string& wish) {
                return wish == std::to_string(hdu - 1) || cv::toLowerCase(wish) == name;
            };
            const bool isNamed = std::any_of(options.hdus.begin(), options.hdus.end(), matches);
            std::optional<Image> image =
                kind == IMAGE_HDU && (isNamed || options.hdus.empty()) ? describeImage(hdu, options) : std::nullopt;
            if (!image)
            {
                if (keyword(opened, "NAXIS") != "0")
                    otherHdus.insert("the other HDUs");
                continue;
            }
            for (const std::string& wish : options.hdus)
                if (matches(wish))
                    unmatched.erase(wish);
            (image->isLine && !isNamed ? lines : images).push_back(std::move(*image));
        }
        if (!unmatched.empty())
            throw std::runtime_error("it has no image in an HDU called " + *unmatched.begin());
        // Beside real images, an array of one axis is a scale or a list.
        if (images.empty())
            images = std::move(lines);
        else if (!lines.empty())
            otherHdus.insert("the other HDUs");
        if (images.empty())
            throw std::runtime_error("none of its HDUs holds an image");
        for (Image& image : images)
        {
            if (image.planes > INT_MAX - planeCount)
                throw std::runtime_error("it has too many planes");
            image.firstPage = std::exchange(planeCount, planeCount + int(image.planes));
        }
    }

    int pages() const override { return planeCount; }

    PageInfo describe(int index) const override
    {
        const Image& image = *std::prev(std::partition_point(
            images.begin(), images.end(), [&](const Image& other) { return other.firstPage <= index; }));
        PageInfo info = image.info;
        std::any_cast<OwnFits&>(info.own).plane = index - image.firstPage;
        info.ownOnly.insert(otherHdus.begin(), otherHdus.end());
        return info;
    }

    std::vector<Series> series() const override
    {
        std::vector<Series> all;
        all.reserve(images.size());
        for (const Image& image : images)
            all.push_back({image.firstPage, image.axes,
                           image.name + cv::format(" %dx%d", image.info.size.width, image.info.size.height)});
        return all;
    }

    PageInfo describeCollapsed(int index, char, int results) const override
    {
        PageInfo info = describe(index);
        if (results == planeCount)
            return info;
        std::any_cast<OwnFits&>(info.own).isAlone = true;
        info.unwritable.insert(otherHdus.begin(), otherHdus.end());
        return info;
    }

    void read(int index, Page& page) override
    {
        const PageInfo info = describe(index);
        const auto& own = std::any_cast<const OwnFits&>(info.own);
        page.pixels.create(info.size, info.type());
        const LONGLONG count = LONGLONG(page.pixels.total());
        float floatNan = NAN;
        double doubleNan = NAN;
        // Only compressed floats need to be told of NaN; for others CFITSIO would take infinities for it too.
        void* hole = !own.isCompressed || !info.isFloat() ? nullptr
                     : info.depth == CV_32F               ? static_cast<void*>(&floatNan)
                                                          : &doubleNan;
        int sawHole = 0;
        {
            const Lock lock(fitsGuard);
            reading(fits_movabs_hdu, file.get(), own.hdu, nullptr);
            reading(fits_set_bscale, file.get(), 1., 0.);
            reading(fits_read_img, file.get(), storedType(info), 1 + own.plane * count, count, hole, page.pixels.data,
                    &sawHole);
        }
        flipIfNeeded(info, page.pixels);
    }

private:
    struct Image
    {
        PageInfo info;
        int64_t planes = 1;
        std::vector<StackAxis> axes;
        std::string name;
        bool isLine = false;
        int firstPage = 0;
    };

    //! CFITSIO stops in silence at an HDU that it cannot read.
    int countWholeHdus(const std::string& path) const
    {
        int count = 0;
        LONGLONG header = 0, data = 0, end = 0;
        reading(fits_get_num_hdus, file.get(), &count);
        reading(fits_movabs_hdu, file.get(), count, nullptr);
        reading(fits_get_hduaddrll, file.get(), &header, &data, &end);
        std::ifstream stream(path, std::ios::binary);
        if (stream.peek() != 'S') // gzip, whose own check has passed
            return count;
        if (end < 0 || uintmax_t(end) > std::filesystem::file_size(pathOf(path)))
            failDamaged("its last HDU ends early");
        if (stream.seekg(end).peek() == 'X')
            failDamaged(cv::format("HDU %d cannot be read", count));
        return count;
    }

    std::optional<Image> describeImage(int hdu, const ReadOptions& options) const
    {
        fitsfile* fits = file.get();
        int bitpix = 0, axes = 0, status = 0;
        std::vector<LONGLONG> lengths(maxAxes, 1);
        reading(fits_get_img_paramll, fits, maxAxes, &bitpix, &axes, lengths.data());
        if (axes == 0 || *std::min_element(lengths.begin(), lengths.end()) <= 0)
            return std::nullopt;

        Image image;
        image.isLine = axes == 1;
        image.name = keyword(fits, "EXTNAME").value_or("");
        for (int axis = 2; axis < axes; axis++)
            if (lengths[axis] > 1)
            {
                image.planes = int64_t(std::min(double(image.planes) * double(lengths[axis]), 1e18));
                image.axes.push_back({image.axes.empty() ? 'z' : image.axes.size() == 1 ? 't' : 'q', lengths[axis]});
            }
        PageInfo& info = image.info;
        info.scale = numberKeyword(fits, "BSCALE", 1);
        info.offset = numberKeyword(fits, "BZERO", 0);
        if (!std::isnormal(info.scale) || !std::isfinite(info.offset))
            failDamaged("its BSCALE or BZERO makes no sense");
        const int bytes = std::abs(bitpix) / 8;
        const bool isFlipped =
            bitpix > 0 && info.scale == 1 && info.offset == (bytes == 1 ? -128 : std::ldexp(1, bitpix - 1));
        if (bitpix < 0)
            info.depth = bytes == 4 ? CV_32F : CV_64F;
        else
            info.setIntegers(bytes, (bytes > 1) != isFlipped);
        info.offset = isFlipped ? 0 : info.offset;
        info.isReversed = info.scale < 0;
        setCheckedSize(info, lengths[0], lengths[1]);

        const bool isCompressed = fits_is_compressed_image(fits, &status) != 0;
        LONGLONG blank = 0;
        if (bitpix > 0 &&
            (fits_read_key_lnglng(fits, "BLANK", &blank, nullptr, &status) == 0 ||
             (status = 0, isCompressed && fits_read_key_lnglng(fits, "ZBLANK", &blank, nullptr, &status) == 0)))
        {
            const uint64_t shifted = uint64_t(blank) + (bytes == 1 ? -flippedBit(info) : flippedBit(info));
            info.nodata = info.isSigned() ? std::to_string(int64_t(shifted)) : std::to_string(shifted);
        }
        info.nodata = options.nodata.empty() ? info.nodata : options.nodata;
        info.ownOnly.insert("the FITS header");
        if (keyword(fits, "DATAMIN") || keyword(fits, "DATAMAX"))
            info.unwritable.insert("the statistics DATAMIN and DATAMAX");
        if (isCompressed)
            info.unwritable.insert("the tile compression");
        info.own = OwnFits{file, hdu, 0, isCompressed};
        return image;
    }

    std::shared_ptr<fitsfile> file;
    std::vector<Image> images;
    Losses otherHdus;
    int planeCount = 0;
};

class FitsWriter : public ImageWriter
{
public:
    FitsWriter(ReplacementFile& target, const OutputPlan& plan)
    {
        refuseQuality(plan);
        const PageInfo first = plan.describe(0);
        for (int index = 0; index < plan.pages; index++)
        {
            const PageInfo info = plan.describe(index);
            if (info.depth == CV_16F)
                failCannotHold(plan, info.describeSamples());
            if (info.colour != Colour::grey || info.alpha >= 0)
                losses.insert("what the channels mean, which became planes");
            if (!info.nodata.empty() && info.isFloat() && !std::isnan(std::strtod(info.nodata.c_str(), nullptr)))
                losses.insert("the nodata value, as FITS declares none for floats");
            isOneCube &= info.size == first.size && info.type() == first.type() &&
                         info.sampleFlags == first.sampleFlags && info.nodata == first.nodata;
        }
        pagesPerImage = isOneCube ? plan.pages : 1;

        std::filesystem::remove(pathOf(target.temporaryPath()));

        fitsfile* created = nullptr;
        int status = 0;
        const std::string path = std::filesystem::absolute(pathOf(target.temporaryPath())).u8string();
        withPrivateFiles([&] { fits_create_diskfile(&created, path.c_str(), &status); });

        if (status != 0)
            throw std::runtime_error(textOf(status));
        file.reset(created);
    }

    void write(const PageInfo& info, const Page& page) override
    {
        flipIfNeeded(info, page.pixels);
        const Lock lock(fitsGuard);
        const OwnFits* own = std::any_cast<OwnFits>(&info.own);
        if (own ? own->plane == 0 || own->isAlone : pagesDone++ % pagesPerImage == 0)
        {
            finishImage();
            if (own)
                copyHeader(*own);
            else
                createHeader(info);
            if (const std::optional<uint64_t> hole = parseSample(info.nodata, info); hole && !info.isFloat())
            {
                const uint64_t stored = *hole ^ flippedBit(info);
                LONGLONG blank = info.sampleBytes() == 1 ? LONGLONG(stored) : signExtended(stored, info.sampleBytes());
                if (keyword(file.get(), "BLANK") != std::to_string(blank))
                    writing(fits_update_key, file.get(), TLONGLONG, "BLANK", &blank, nullptr);
            }
            writing(fits_set_hdustruc, file.get());
            writing(fits_set_bscale, file.get(), 1., 0.);
            nextSample = 1;
        }
        for (int channel = 0; channel < info.channels; channel++)
        {
            const cv::Mat plane = channelOf(page.pixels, channel);
            writing(fits_write_img, file.get(), storedType(info), nextSample, LONGLONG(plane.total()), plane.data);
            nextSample += LONGLONG(plane.total());
        }
    }

    void finish() override
    {
        const Lock lock(fitsGuard);
        finishImage();
        int count = 0;
        if (source)
            reading(fits_get_num_hdus, source.get(), &count);
        copyHdusBefore(count + 1);
        writing(fits_close_file, file.release());
    }

private:
    void copyHdusBefore(int hdu)
    {
        for (; nextHdu < hdu; nextHdu++)
        {
            reading(fits_movabs_hdu, source.get(), nextHdu, nullptr);
            writing(fits_copy_hdu, source.get(), file.get(), 0);
        }
    }

    void copyHeader(const OwnFits& own)
    {
        if (!own.isAlone)
        {
            source = own.file;
            copyHdusBefore(own.hdu);
            nextHdu++;
        }
        else if (nextSample == 0)
        {
            // A primary header without data describes the whole file.
            reading(fits_movabs_hdu, own.file.get(), 1, nullptr);
            if (keyword(own.file.get(), "NAXIS") == "0")
                writing(fits_copy_hdu, own.file.get(), file.get(), 0);
        }
        reading(fits_movabs_hdu, own.file.get(), own.hdu, nullptr);
        if (own.isCompressed || own.isAlone)
            rebuildHeader(own);
        else
            writing(fits_copy_header, source.get(), file.get());
        removeKeyword(file.get(), "DATAMIN");
        removeKeyword(file.get(), "DATAMAX");
    }

    //! For a plain image. CFITSIO's own decompression may move the image to the primary HDU.
    void rebuildHeader(const OwnFits& own) const
    {
        int bitpix = 0, axes = 0, cards = 0;
        std::vector<LONGLONG> lengths(maxAxes);
        reading(fits_get_img_paramll, own.file.get(), maxAxes, &bitpix, &axes, lengths.data());
        reading(fits_get_hdrspace, own.file.get(), &cards, nullptr);
        writing(fits_create_imgll, file.get(), bitpix, own.isAlone ? std::min(axes, 2) : axes, lengths.data());
        for (int i = 1; i <= cards; i++)
        {
            char card[FLEN_CARD];
            reading(fits_read_record, own.file.get(), i, card);
            // CFITSIO counts the default name among the keywords of the compression.
            const int kind = fits_get_keyclass(card);
            if ((kind != TYP_STRUC_KEY && kind != TYP_CMPRS_KEY) || startsWith(card, "EXTNAME "))
                writing(fits_write_record, file.get(), card);
        }
    }

    void createHeader(const PageInfo& info)
    {
        std::vector<LONGLONG> lengths{info.size.width, info.size.height};
        for (const int length : {info.channels, pagesPerImage})
            if (length > 1)
                lengths.push_back(length);
        const int bits = 8 * info.sampleBytes();
        const int flipped = bits == 8 ? SBYTE_IMG : bits == 16 ? USHORT_IMG : bits == 32 ? ULONG_IMG : ULONGLONG_IMG;
        writing(fits_create_imgll, file.get(),
                info.isFloat()          ? -bits
                : flippedBit(info) != 0 ? flipped
                                        : bits,
                int(lengths.size()), lengths.data());
    }

    void finishImage() const
    {
        if (nextSample > 0 && (keyword(file.get(), "CHECKSUM") || keyword(file.get(), "DATASUM")))
            writing(fits_write_chksum, file.get());
    }

    std::unique_ptr<fitsfile, Closer> file;
    std::shared_ptr<fitsfile> source;
    bool isOneCube = true;
    int pagesPerImage = 1, pagesDone = 0, nextHdu = 1;
    LONGLONG nextSample = 0;
};

} // namespace
} // namespace xfilter_app

#else

namespace xfilter_app {
namespace {

[[noreturn]] void failWithoutCfitsio()
{
    throw std::runtime_error("FITS needs CFITSIO, and this xfilter was built without it");
}

struct FitsReader : ImageReader
{
    FitsReader(const std::string&, const ReadOptions&) { failWithoutCfitsio(); }
    PageInfo describe(int) const override { failWithoutCfitsio(); }
    void read(int, Page&) override { failWithoutCfitsio(); }
};

struct FitsWriter : ImageWriter
{
    FitsWriter(ReplacementFile&, const OutputPlan&) { failWithoutCfitsio(); }
    void write(const PageInfo&, const Page&) override { failWithoutCfitsio(); }
};

} // namespace
} // namespace xfilter_app

#endif

namespace xfilter_app {

// No other image format is commonly gzipped.
const Format fitsFormat{
    [](std::string_view start) { return startsWith(start, "SIMPLE  =") || startsWith(start, "\x1f\x8b"); },
    {".fits", ".fit", ".fts"},
    holdsPages | holdsBands | holdsScale | holdsNodata,
    openWith<FitsReader>,
    createWith<FitsWriter>};

} // namespace xfilter_app
