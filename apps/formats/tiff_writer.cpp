// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Lays a TIFF file out as ImageJ needs it: the first directory, the pixels of all pages without a gap, and the other
// directories. libtiff compresses each block on its own, so all threads can.

#include "photo_metadata.hpp"
#include "tiff.hpp"
#include "tiff_blocks.hpp"
#include "tiff_meaning.hpp"

namespace xfilter_app {
namespace {

//! For a page of another format.
TiffDirectory tagsFor(const PageInfo& info, Losses& losses)
{
    TiffDirectory tags = tagsFromExif(info.exif, losses);
    const auto forEachChannel = [&](uint64_t value) { return std::vector<uint64_t>(info.channels, value); };
    tags.setNumbers(TIFFTAG_SAMPLESPERPIXEL, {uint64_t(info.channels)});
    // Few programs read packed samples, so only a TIFF that had them gets them.
    tags.setNumbers(TIFFTAG_BITSPERSAMPLE, forEachChannel(8 * info.sampleBytes()));
    tags.setNumbers(TIFFTAG_SAMPLEFORMAT, forEachChannel(info.isFloat()    ? SAMPLEFORMAT_IEEEFP
                                                         : info.isSigned() ? SAMPLEFORMAT_INT
                                                                           : SAMPLEFORMAT_UINT));
    if (info.maxLevel > 0)
        tags.setNumbers(TIFFTAG_MAXSAMPLEVALUE, forEachChannel(info.maxLevel));
    tags.setNumbers(TIFFTAG_PHOTOMETRIC, {uint64_t(info.colour == Colour::rgb    ? PHOTOMETRIC_RGB
                                                   : info.colour == Colour::cmyk ? PHOTOMETRIC_SEPARATED
                                                                                 : PHOTOMETRIC_MINISBLACK)});
    tags.setNumbers(TIFFTAG_PLANARCONFIG, {PLANARCONFIG_CONTIG});
    tags.setNumbers(TIFFTAG_COMPRESSION, {COMPRESSION_ADOBE_DEFLATE});
    const int alphaKind = info.isPremultiplied ? EXTRASAMPLE_ASSOCALPHA : EXTRASAMPLE_UNASSALPHA;
    std::vector<uint64_t> extras;
    for (int channel = info.colourChannels(); channel < info.channels; channel++)
        extras.push_back(channel == info.alpha ? alphaKind : EXTRASAMPLE_UNSPECIFIED);
    tags.setNumbers(TIFFTAG_EXTRASAMPLES, extras);
    tags.setBytes(TIFFTAG_ICCPROFILE, info.profile, TiffType::undefined);
    if (const std::optional<Resolution>& resolution = info.resolution)
    {
        tags.setRational(TIFFTAG_XRESOLUTION, resolution->x);
        tags.setRational(TIFFTAG_YRESOLUTION, resolution->y);
        tags.setNumbers(TIFFTAG_RESOLUTIONUNIT, {RESUNIT_NONE + uint64_t(resolution->unit)});
    }
    if (info.scale != 1 || info.offset != 0)
        tags.setText(gdalMetadataTag,
                     cv::format(R"(<GDALMetadata><Item name="OFFSET" sample="0" role="offset">%.17g</Item>)"
                                R"(<Item name="SCALE" sample="0" role="scale">%.17g</Item></GDALMetadata>)",
                                info.offset, info.scale));
    return tags;
}

void nameQuantity(TiffDirectory& tags, const std::string& quantity)
{
    constexpr std::string_view end = "</GDALMetadata>", start = "<Item name=\"QUANTITY\">";
    std::string metadata = tags.text(gdalMetadataTag);
    removeStretches(metadata, start, "</Item>", [](std::string_view) { return true; });
    if (metadata.find(end) == std::string::npos)
        metadata = "<GDALMetadata></GDALMetadata>";
    tags.setText(gdalMetadataTag, metadata.insert(metadata.rfind(end), std::string(start) + quantity + "</Item>"));
}

void swapFields(TiffDirectory& tags, int a, int b)
{
    if (tags.has(a) && tags.has(b))
        std::swap(tags.fields[a], tags.fields[b]);
}

void markUpright(TiffDirectory& tags, int appliedOrientation)
{
    if (appliedOrientation != 1)
        tags.remove({TIFFTAG_ORIENTATION});
    if (appliedOrientation < 5)
        return;
    swapFields(tags, TIFFTAG_XRESOLUTION, TIFFTAG_YRESOLUTION);
    if (tags.has(TIFFTAG_EXIFIFD))
        swapFields(tags.fields[TIFFTAG_EXIFIFD].child[0], EXIFTAG_PIXELXDIMENSION, EXIFTAG_PIXELYDIMENSION);
}

std::string fileNameAttribute(const std::string& path)
{
    std::string attribute = "FileName=\"";
    for (const char c : pathOf(path).filename().u8string())
        attribute += c == '&'   ? "&amp;"
                     : c == '<' ? "&lt;"
                     : c == '>' ? "&gt;"
                     : c == '"' ? "&quot;"
                                : std::string(1, c);
    return attribute + '"';
}

//! OME names the file that holds each plane, and a reader would go back to IN for them.
void renameOmeFile(TiffDirectory& tags, const OutputPlan& plan)
{
    const std::string xml = axesDescription(tags), from = fileNameAttribute(plan.input),
                      to = fileNameAttribute(plan.output);
    const auto refuseOtherFiles = [&] {
        if (from != to)
            throw std::runtime_error("its OME metadata ties it to other files, and would lead readers to unfiltered "
                                     "planes; give each result its input's name, in another folder");
    };
    if (xml.find("BinaryOnly") != std::string::npos)
        refuseOtherFiles();
    // A file that was renamed is known by its UUID.
    const size_t idStart = xml.find("UUID=\"");
    const std::string id =
        idStart == std::string::npos ? "<" : xml.substr(idStart + 6, xml.find('"', idStart + 6) - idStart - 6);
    std::string renamed;
    size_t done = 0;
    for (size_t at = 0, end = 0; (at = xml.find("UUID FileName=\"", end)) != std::string::npos &&
                                 (end = xml.find('"', at + 15)) != std::string::npos;)
    {
        at += 5;
        if (!startsWith(slice(xml, at), from) && !startsWith(slice(xml, end + 2), id))
        {
            refuseOtherFiles();
            continue;
        }
        renamed.append(xml, done, at - done).append(to);
        done = end + 1;
    }
    replaceAxesDescription(tags, renamed.append(xml, done));
}

bool isLossless(uint64_t compression)
{
    const std::set<uint64_t> lossless = {COMPRESSION_NONE,      COMPRESSION_CCITTRLE, COMPRESSION_CCITTFAX3,
                                         COMPRESSION_CCITTFAX4, COMPRESSION_LZW,      COMPRESSION_ADOBE_DEFLATE,
                                         COMPRESSION_DEFLATE,   COMPRESSION_PACKBITS, COMPRESSION_LZMA,
                                         COMPRESSION_ZSTD};
    return lossless.count(compression) > 0;
}

bool takesPredictor(int compression)
{
    return compression == COMPRESSION_LZW || compression == COMPRESSION_ADOBE_DEFLATE ||
           compression == COMPRESSION_DEFLATE || compression == COMPRESSION_LZMA || compression == COMPRESSION_ZSTD;
}

class TiffWriter : public ImageWriter
{
public:
    TiffWriter(ReplacementFile& target, OutputPlan work) : file(target), plan(std::move(work))
    {
        for (const auto& [name, number] : tiffCompressions())
            chosenCompression = name == plan.compression ? number : chosenCompression;
        if (chosenCompression != 0 && !TIFFIsCODECConfigured(uint16_t(chosenCompression)))
            throw std::runtime_error("this libtiff has no " + plan.compression + " compression");
        if (chosenCompression != COMPRESSION_JPEG)
            refuseQuality(plan);

        const PageInfo first = plan.describe(0);
        if (const OwnTiff* own = std::any_cast<OwnTiff>(&first.own))
            flavour = own->flavour;
        flavour.isBigTiff |= plan.extension == ".btf" || plan.extension == ".tf8";
        const TiffDirectory firstTags = directoryFor(first);
        const TiffLayout firstLayout(firstTags);
        bool isUniform = firstLayout.isPlain();
        double bytes = 0;
        for (int index = 0; index < plan.pages; index++)
        {
            const PageInfo info = plan.describe(index);
            const TiffDirectory tags = directoryFor(info);
            const TiffLayout layout(tags);
            const bool isRaw = layout.compression == COMPRESSION_NONE;
            // Compression can make noise larger.
            bytes += double(layout.blocks()) * double(layout.bytesOf(0)) * (isRaw ? 1 : 1.6) * (info.hasMask ? 1.2 : 1);
            directoryBytes += tags.serialize(flavour, 0).size();
            directoryBytes += info.hasMask ? maskDirectoryFor(info).serialize(flavour, 0).size() : 0;
            isUniform &=
                isRaw && !info.hasMask && !info.isSparse && info.size == first.size && info.type() == first.type();
        }
        // ImageJ reads no BigTIFF, but finds the frames that follow a lone directory.
        const bool overflows = !flavour.isBigTiff && bytes + double(directoryBytes) > double(UINT32_MAX);
        hasOneDirectory = overflows && isUniform && isImageJ(firstTags) &&
                          declaredFrames(firstTags) == uint64_t(plan.pages) && first.bytes() < 2e9;
        // That leaves room for either header, until the size is known.
        mayBePlain = overflows && !hasOneDirectory;
        flavour.isBigTiff |= mayBePlain;

        const std::string header = flavour.header();
        file.append(header + directoryFor(first).serialize(flavour, header.size()));
    }

    void write(const PageInfo& info, const Page& page) override
    {
        open(info);
        flipLabSigns(pixels->layout, page.pixels);
        pixels->add(page.pixels, !info.hasMask);
        if (mask)
            mask->add(page.mask & 1, false);
        closeIfWhole();
    }

    bool skip(const PageInfo& info, int rows) override
    {
        open(info);
        const bool skips = !mask && pixels->skip(rows);
        closeIfWhole();
        return skips;
    }

    void finish() override
    {
        file.append(std::string(file.size() % 2, '\0'));
        if (mayBePlain && file.size() + directoryBytes <= UINT32_MAX)
        {
            flavour.isBigTiff = false;
            file.overwrite(0, flavour.header());
        }
        const size_t count = hasOneDirectory ? 1 : written.size();
        size_t done = 0;
        const auto put = [&](TiffDirectory tags) {
            setBlocks(tags, written[done].offsets, written[done].counts);
            if (done++ > 0)
                return file.append(tags.serialize(flavour, file.size(), done < count));
            const uint64_t place = flavour.header().size();
            file.overwrite(place, tags.serialize(flavour, place));
            if (count > 1)
                file.overwrite(place + tags.linkPosition(flavour),
                               bytesOf(file.size(), flavour.offsetBytes(), flavour.isBigEndian));
        };
        for (int index = 0; index < (hasOneDirectory ? 1 : plan.pages); index++)
        {
            const PageInfo info = plan.describe(index);
            put(directoryFor(info));
            if (info.hasMask)
                put(maskDirectoryFor(info));
        }
        if (!flavour.isBigTiff && !hasOneDirectory && file.size() > UINT32_MAX)
            throw std::runtime_error("it has outgrown plain TIFF; use .btf");
    }

private:
    void open(const PageInfo& info)
    {
        if (pixels)
            return;
        pixels.emplace(TiffLayout(directoryFor(info)), file, plan, flavour.isBigEndian,
                       info.isSparse ? std::optional(info.filler()) : std::nullopt);
        if (info.hasMask)
            mask.emplace(TiffLayout(maskDirectoryFor(info)), file, plan, flavour.isBigEndian, std::nullopt);
    }

    void closeIfWhole()
    {
        if (!pixels->isWhole())
            return;
        written.push_back(std::move(pixels->places));
        if (mask)
            written.push_back(std::move(mask->places));
        pixels.reset();
        mask.reset();
    }

    void setBlocks(TiffDirectory& tags, const std::vector<uint64_t>& offsets, const std::vector<uint64_t>& counts) const
    {
        const TiffLayout layout(tags);
        const TiffType type = flavour.isBigTiff ? TiffType::long64 : TiffType::long32;
        tags.setNumbers(layout.offsetsTag(), offsets, type);
        tags.setNumbers(layout.countsTag(), counts, type);
    }

    //! Its offsets and counts are all 0.
    TiffDirectory directoryFor(const PageInfo& info)
    {
        const OwnTiff* own = std::any_cast<OwnTiff>(&info.own);
        TiffDirectory tags = own ? own->tags : tagsFor(info, losses);
        if (own)
            markUpright(tags, info.orientation);
        if (own && !info.difference.empty())
            describeDifference(info, tags, losses);
        if (!info.difference.empty())
            nameQuantity(tags, info.difference);
        if (isOme(tags))
            renameOmeFile(tags, plan);
        if (tags.has(TIFFTAG_SUBFILETYPE))
            tags.setNumbers(TIFFTAG_SUBFILETYPE, {tags.number(TIFFTAG_SUBFILETYPE) & FILETYPE_PAGE}, TiffType::long32);
        tags.setBytes(TIFFTAG_XMLPACKET, info.xmp, TiffType::byte);
        tags.setText(gdalNodataTag, info.nodata);
        setCompression(tags, info);
        setLayout(tags, info.size);
        return tags;
    }

    TiffDirectory maskDirectoryFor(const PageInfo& info)
    {
        const TiffDirectory page = directoryFor(info);
        TiffDirectory tags;
        for (const int tag : {TIFFTAG_TILEWIDTH, TIFFTAG_TILELENGTH})
            if (page.has(tag))
                tags.fields[tag] = page.fields.at(tag);
        tags.setNumbers(TIFFTAG_SUBFILETYPE, {FILETYPE_MASK}, TiffType::long32);
        for (const int tag : {TIFFTAG_BITSPERSAMPLE, TIFFTAG_SAMPLESPERPIXEL, TIFFTAG_PLANARCONFIG})
            tags.setNumbers(tag, {1});
        tags.setNumbers(TIFFTAG_PHOTOMETRIC, {PHOTOMETRIC_MASK});
        tags.setNumbers(TIFFTAG_COMPRESSION, {COMPRESSION_ADOBE_DEFLATE});
        setLayout(tags, info.size);
        return tags;
    }

    void setCompression(TiffDirectory& tags, const PageInfo& info) const
    {
        const uint64_t given = tags.number(TIFFTAG_COMPRESSION, COMPRESSION_NONE),
                       bits = tags.number(TIFFTAG_BITSPERSAMPLE);
        const bool isFax = given >= COMPRESSION_CCITTRLE && given <= COMPRESSION_CCITTFAX4;
        const int compression = chosenCompression != 0                       ? chosenCompression
                                : isLossless(given) && (!isFax || bits == 1) ? int(given)
                                                                             : COMPRESSION_ADOBE_DEFLATE;
        tags.setNumbers(TIFFTAG_COMPRESSION, {uint64_t(compression)});
        const uint64_t predictor = tags.number(TIFFTAG_PREDICTOR);
        if (!takesPredictor(compression) || info.maxLevel > 0 ||
            (predictor != PREDICTOR_HORIZONTAL && (predictor != PREDICTOR_FLOATINGPOINT || !info.isFloat())))
            tags.remove({TIFFTAG_PREDICTOR});
        if (compression == COMPRESSION_CCITTFAX4 && (bits != 1 || info.channels != 1))
            throw std::runtime_error("group4 compression takes only pictures of 1 bit");
        if (compression != COMPRESSION_JPEG)
            return;
        if (info.depth != CV_8U || bits != 8 || info.channels > 4 || !info.palette.empty() || !info.nodata.empty())
            throw std::runtime_error(
                "jpeg compression takes only 8 bits in up to 4 channels, without a colour table or nodata");
        if (info.colour == Colour::rgb && info.channels == 3 &&
            tags.number(TIFFTAG_PLANARCONFIG) != PLANARCONFIG_SEPARATE)
        {
            tags.setNumbers(TIFFTAG_PHOTOMETRIC, {PHOTOMETRIC_YCBCR});
            tags.setNumbers(TIFFTAG_YCBCRSUBSAMPLING, {2, 2});
        }
    }

    void setLayout(TiffDirectory& tags, cv::Size size) const
    {
        constexpr int lercParameters = 50674;
        tags.remove({TIFFTAG_OSUBFILETYPE, TIFFTAG_FILLORDER, TIFFTAG_STRIPOFFSETS, TIFFTAG_ROWSPERSTRIP,
                     TIFFTAG_STRIPBYTECOUNTS, TIFFTAG_FREEOFFSETS, TIFFTAG_FREEBYTECOUNTS, TIFFTAG_GROUP3OPTIONS,
                     TIFFTAG_GROUP4OPTIONS, TIFFTAG_TILEOFFSETS, TIFFTAG_TILEBYTECOUNTS, TIFFTAG_SUBIFD,
                     TIFFTAG_JPEGTABLES, lercParameters});
        tags.fields.erase(tags.fields.lower_bound(TIFFTAG_JPEGPROC), tags.fields.upper_bound(TIFFTAG_JPEGACTABLES));
        tags.setNumbers(TIFFTAG_IMAGEWIDTH, {uint64_t(size.width)}, TiffType::long32);
        tags.setNumbers(TIFFTAG_IMAGELENGTH, {uint64_t(size.height)}, TiffType::long32);
        // TIFF asks for tiles of a multiple of 16.
        if (tags.number(TIFFTAG_TILEWIDTH, 1) % 16 != 0 || tags.number(TIFFTAG_TILELENGTH, 1) % 16 != 0)
        {
            tags.remove({TIFFTAG_TILEWIDTH, TIFFTAG_TILELENGTH});
            const TiffLayout whole(tags);
            const size_t grain = whole.compression == COMPRESSION_JPEG ? 16 : 1;
            const size_t rows = std::max(stripBytes / whole.rowBytes() / grain, size_t(1)) * grain;
            const bool isWhole = whole.compression == COMPRESSION_NONE && whole.samples.bytes() < 1 << 26;
            tags.setNumbers(TIFFTAG_ROWSPERSTRIP, {isWhole ? size.height : std::min<uint64_t>(rows, size.height)},
                            TiffType::long32);
        }
        const std::vector<uint64_t> zeros(TiffLayout(tags).blocks());
        setBlocks(tags, zeros, zeros);
    }

    ReplacementFile& file;
    const OutputPlan plan;
    TiffFlavour flavour;
    int chosenCompression = 0;
    bool hasOneDirectory = false;
    bool mayBePlain = false; //!< it has begun as BigTIFF only in case it grows so large
    uint64_t directoryBytes = 0;
    std::optional<TiffBlockWriter> pixels, mask;  //!< of the page that has come in part
    std::vector<TiffBlockWriter::Places> written; //!< for each page and each mask
};

} // namespace

const std::vector<std::pair<std::string, int>>& tiffCompressions()
{
    static const std::vector<std::pair<std::string, int>> names = {
        {"none", COMPRESSION_NONE},        {"deflate", COMPRESSION_ADOBE_DEFLATE},
        {"lzw", COMPRESSION_LZW},          {"packbits", COMPRESSION_PACKBITS},
        {"zstd", COMPRESSION_ZSTD},        {"lzma", COMPRESSION_LZMA},
        {"group4", COMPRESSION_CCITTFAX4}, {"jpeg", COMPRESSION_JPEG}};
    return names;
}

std::unique_ptr<ImageWriter> createTiff(ReplacementFile& file, const OutputPlan& plan)
{
    return std::make_unique<TiffWriter>(file, plan);
}

} // namespace xfilter_app
