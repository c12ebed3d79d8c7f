// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include <cmath>
#include <utility>

#include "conventions.hpp"
#include "fits.hpp"

namespace xfilter_app {
namespace {

class FitsReader : public ImageReader
{
public:
    FitsReader(const std::string& path, const ReadOptions& options) : source(std::make_shared<FitsSource>(path))
    {
        chooseImages(options);
        for (Image& image : images)
        {
            if (image.planes > INT_MAX - planeCount)
                throw std::runtime_error("it has too many planes");
            image.firstPage = std::exchange(planeCount, planeCount + int(image.planes));
            if (options.isOneOfSeveral && images.size() > 1 && !image.name.empty())
                image.info.facts["the HDU"] = image.name + ',' + image.version;
        }
    }

    int pages() const override { return planeCount; }

    PageInfo describe(int index) const override
    {
        const Image& image = imageOf(index);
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
            all.push_back({image.firstPage, image.axes, image.kind});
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

    void read(int index, Page& page) override { readRows(index, {0, imageOf(index).info.size.height}, page); }

    int rowsOfBlock(int index) const override { return imageOf(index).tileRows; }

    void readRows(int index, cv::Range rows, Page& page) override
    {
        const PageInfo info = describe(index);
        const auto& own = std::any_cast<const OwnFits&>(info.own);
        checkMemory(info, {info.size.width, rows.size()});
        page.pixels.create(rows.size(), info.size.width, info.type());
        float floatNan = NAN;
        double doubleNan = NAN;
        // Only compressed floats need to be told of NaN; for others CFITSIO would take infinities for it too.
        void* hole = !own.isCompressed || !info.isFloat() ? nullptr
                     : info.depth == CV_32F               ? static_cast<void*>(&floatNan)
                                                          : &doubleNan;
        callFits(fits_movabs_hdu, source->get(), own.hdu, nullptr);
        callFits(fits_set_bscale, source->get(), 1., 0.);
        int sawHole = 0, status = 0;
        if (own.isCompressed) // only as a subset may it have over three axes
        {
            std::vector<long> first(own.lengths.size(), 1), steps = first, last(own.lengths.begin(), own.lengths.end());
            for (size_t axis = 2, rest = own.plane; axis < first.size(); rest /= own.lengths[axis++])
                first[axis] = last[axis] = long(rest % own.lengths[axis] + 1);
            if (first.size() > 1)
                first[1] = rows.start + 1, last[1] = rows.end;
            fits_read_subset(source->get(), storedType(info), first.data(), last.data(), steps.data(), hole,
                             page.pixels.data, &sawHole, &status);
        }
        else
        {
            const LONGLONG count = LONGLONG(page.pixels.total());
            fits_read_img(source->get(), storedType(info),
                          1 + (own.plane * info.size.height + rows.start) * info.size.width, count, hole,
                          page.pixels.data, &sawHole, &status);
        }
        if (status != 0 && !imageOf(index).doubtfulCompression.empty())
            throw std::runtime_error("CFITSIO does not support its tile compression " +
                                     imageOf(index).doubtfulCompression);
        if (status != 0)
            failFits(status);
        flipIfNeeded(info, page.pixels);
    }

private:
    struct Image
    {
        PageInfo info;
        int64_t planes = 1;
        std::vector<StackAxis> axes;
        std::string name, version, kind;
        std::string doubtfulCompression; //!< a valid one that not every CFITSIO reads
        int firstPage = 0, tileRows = 1;
    };

    static int storedType(const PageInfo& info)
    {
        const int bytes = info.sampleBytes();
        return info.isFloat() ? (bytes == 4 ? TFLOAT : TDOUBLE)
               : bytes == 1   ? TBYTE
               : bytes == 2   ? TSHORT
               : bytes == 4   ? TINT
                              : TLONGLONG;
    }

    const Image& imageOf(int page) const
    {
        return *std::prev(std::partition_point(images.begin(), images.end(),
                                               [&](const Image& other) { return other.firstPage <= page; }));
    }

    void chooseImages(const ReadOptions& options)
    {
        std::set<std::string> unmatched(options.hdus.begin(), options.hdus.end());
        std::vector<Image> flags, lines;
        size_t withAxes = 0;
        for (int hdu = 1; hdu <= int(source->hdus.size()); hdu++)
        {
            int kind = 0;
            callFits(fits_movabs_hdu, source->get(), hdu, &kind);
            withAxes += size_t(source->hdus[hdu - 1].hasAxes && !source->hdus[hdu - 1].isDistortionTable);
            const std::string name = cv::toLowerCase(source->keyword("EXTNAME").value_or(hdu == 1 ? "primary" : ""));
            const auto matches = [&](const std::string& wish) {
                return wish == std::to_string(hdu - 1) || cv::toLowerCase(wish) == name;
            };
            const bool isNamed = std::any_of(options.hdus.begin(), options.hdus.end(), matches);
            const bool isWanted = options.hdus.empty() ? !source->hdus[hdu - 1].isDistortionTable : isNamed;
            std::optional<Image> image = kind == IMAGE_HDU && isWanted ? describeImage(hdu, options) : std::nullopt;
            if (!image)
                continue;
            for (const std::string& wish : options.hdus)
                if (matches(wish))
                    unmatched.erase(wish);
            const bool isLine = std::any_cast<OwnFits&>(image->info.own).lengths.size() == 1;
            const bool isSpared = options.target && holdsFlags(*source);
            (isNamed ? images : isLine ? lines : isSpared ? flags : images).push_back(std::move(*image));
        }
        if (!unmatched.empty())
            throw std::runtime_error("it has no image in an HDU called " + *unmatched.begin());
        for (const Image& image : flags)
            notes.insert(image.name + (images.empty()
                                           ? " seems to hold flags, and is filtered since there is no other image"
                                           : " seems to hold flags, and is filtered only if --hdu names it"));
        // Beside real images, an array of one axis is a scale or a list.
        if (images.empty())
            images = std::move(flags.empty() ? lines : flags);
        if (images.empty())
            throw std::runtime_error("none of its HDUs holds an image");
        if (images.size() < withAxes)
            otherHdus.insert("the other HDUs");
    }

    std::optional<Image> describeImage(int hdu, const ReadOptions& options) const
    {
        constexpr int maxAxes = 999;
        int bitpix = 0, axes = 0, status = 0;
        std::vector<LONGLONG> lengths(maxAxes, 1);
        callFits(fits_get_img_paramll, source->get(), maxAxes, &bitpix, &axes, lengths.data());
        if (axes == 0 || *std::min_element(lengths.begin(), lengths.end()) <= 0)
            return std::nullopt;
        const OwnFits own{source,
                          hdu,
                          {lengths.begin(), lengths.begin() + axes},
                          fits_is_compressed_image(source->get(), &status) != 0};

        Image image;
        PageInfo& info = image.info;
        describeSamples(bitpix, own.isCompressed, info);
        setSize(info, lengths[0], lengths[1]);
        info.nodata = options.nodata.empty() ? info.nodata : options.nodata;
        info.place = placeOnSky(*source);
        if (const std::string unit = source->keyword("BUNIT").value_or(""); !unit.empty())
            info.facts[unitFact] = unit;
        info.own = own;
        info.ownOnly.insert("the FITS header");
        if (source->keyword("DATAMIN") || source->keyword("DATAMAX"))
            info.unwritable.insert(Loss::expendable("the statistics DATAMIN and DATAMAX"));
        if (own.isCompressed)
        {
            info.unwritable.insert(Loss::expendable("the tile compression"));
            image.tileRows = int(std::clamp<double>(source->number("ZTILE2", 1), 1, info.size.height));
            image.doubtfulCompression = source->keyword("ZCMPTYPE") == "NOCOMPRESS" ? "NOCOMPRESS"
                                        : bitpix == 64                              ? "of 64-bit integers"
                                        : axes > 5                                  ? "of over 5 axes"
                                                                                    : "";
        }

        image.axes = planeAxes(*source, own.lengths, options.isOneOfSeveral);
        for (const StackAxis& axis : image.axes)
            image.planes = int64_t(std::min(double(image.planes) * double(axis.length), 1e18));
        image.name = source->keyword("EXTNAME").value_or("");
        image.version = source->keyword("EXTVER").value_or("1");
        // Where the files are the frames, images of one name are chips.
        if (!options.isOneOfSeveral || image.name.empty())
            image.kind = image.name + cv::format(" %dx%d ", info.size.width, info.size.height) + chipOf(*source);
        return image;
    }

    void describeSamples(int bitpix, bool isCompressed, PageInfo& info) const
    {
        info.scale = source->number("BSCALE", 1);
        info.offset = source->number("BZERO", 0);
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

        LONGLONG blank = 0;
        const auto readBlank = [&](const char* name) {
            int status = 0;
            return fits_read_key_lnglng(source->get(), name, &blank, nullptr, &status) == 0;
        };
        if (bitpix > 0 && (readBlank("BLANK") || (isCompressed && readBlank("ZBLANK"))))
        {
            const uint64_t shifted = uint64_t(blank) + (bytes == 1 ? -flippedBit(info) : flippedBit(info));
            info.nodata = info.isSigned() ? std::to_string(int64_t(shifted)) : std::to_string(shifted);
        }
    }

    const std::shared_ptr<const FitsSource> source;
    std::vector<Image> images;
    Losses otherHdus;
    int planeCount = 0;
};

} // namespace

std::unique_ptr<ImageReader> openFits(const std::string& path, const ReadOptions& options)
{
    return std::make_unique<FitsReader>(path, options);
}

} // namespace xfilter_app
