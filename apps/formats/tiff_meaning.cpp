// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "tiff_meaning.hpp"

#include "photo_metadata.hpp"

namespace xfilter_app {
namespace {

constexpr int metaMorphPlanesTag = 33629, imageJCountsTag = 50838, imageJMetadataTag = 50839;

//! Whether each index shows as its own level.
bool isGreyRamp(const cv::Mat_<cv::Vec3b>& palette)
{
    for (int index = 0; index < palette.rows; index++)
    {
        const int level =
            palette.rows > 256 ? int(int64_t(index) * 256 / palette.rows) : index * 255 / (palette.rows - 1);
        if (palette(index) != cv::Vec3b::all(uchar(level)))
            return false;
    }
    return true;
}

bool isShapeAlone(const std::string& description)
{
    return isShaped(description) && std::count(description.begin(), description.end(), ':') == 1;
}

//! Removes those of GDAL's items whose name starts so, and returns whether there were any.
bool dropGdalItems(TiffDirectory& tags, const std::string& start)
{
    std::string metadata = tags.text(gdalMetadataTag);
    const bool hadAny = removeStretches(metadata, "<Item ", "</Item>", [&](std::string_view item) {
        return item.find("name=\"" + start) != std::string_view::npos;
    });
    tags.setText(gdalMetadataTag, metadata);
    return hadAny;
}

void dropStatisticsAndPreviews(TiffDirectory& tags, PageInfo& info)
{
    const bool hadStatistics = dropGdalItems(tags, "STATISTICS_");
    if (tags.remove(
            {TIFFTAG_MINSAMPLEVALUE, TIFFTAG_MAXSAMPLEVALUE, TIFFTAG_SMINSAMPLEVALUE, TIFFTAG_SMAXSAMPLEVALUE}) ||
        hadStatistics)
        info.unwritable.insert(Loss::expendable("the statistics"));
    if (tags.has(TIFFTAG_PHOTOSHOP))
        tags.setBytes(TIFFTAG_PHOTOSHOP, withoutThumbnails(tags.bytes(TIFFTAG_PHOTOSHOP), info.unwritable),
                      TiffType::byte);
    if (tags.remove({37724}))
        info.unwritable.insert("Photoshop's layers");
}

//! These hold offsets into the file, in forms of their own.
void dropUnmovableTags(TiffDirectory& tags, Losses& losses)
{
    if (tags.remove({33628, metaMorphPlanesTag, 33630, 33631}))
        losses.insert("MetaMorph's tags");
    if (tags.remove({34412}))
        losses.insert("Zeiss's LSM tag");
    if (tags.remove({33560, 33471}))
        losses.insert("Olympus's tags");
    if (tags.has(51123))
        losses.insert("Micro-Manager's summary and index");
    for (const int tag : tags.repeated)
        losses.insert(cv::format("the second value of tag %d", tag));
    for (const int tag : tags.unreadable)
    {
        if (tag == TIFFTAG_IMAGEDESCRIPTION || tag == TIFFTAG_COLORMAP || tag == TIFFTAG_SUBIFD || tag == gdalNodataTag)
            failDamaged(cv::format("tag %d cannot be read", tag));
        losses.insert(cv::format("the unreadable tag %d", tag));
    }
}

void nameOwnTags(const TiffDirectory& tags, Losses& names)
{
    if (isImageJ(tags) || tags.has(imageJMetadataTag))
        names.insert("ImageJ's axes and units");
    if (isOme(tags))
        names.insert("the OME metadata");
    if (isGeoTiff(tags))
        names.insert("the georeferencing");
    if (tags.text(gdalMetadataTag).find("<Item") != std::string::npos)
        names.insert("GDAL's metadata, such as scale and offset");
    if (tags.has(TIFFTAG_RICHTIFFIPTC) || tags.has(TIFFTAG_PHOTOSHOP))
        names.insert("IPTC and Photoshop's resources");
    const std::set<int> named = {TIFFTAG_COPYRIGHT,
                                 TIFFTAG_RICHTIFFIPTC,
                                 TIFFTAG_PHOTOSHOP,
                                 TIFFTAG_EXIFIFD,
                                 TIFFTAG_GPSIFD,
                                 TIFFTAG_ICCPROFILE,
                                 gdalMetadataTag,
                                 gdalNodataTag,
                                 imageJCountsTag,
                                 imageJMetadataTag,
                                 33550,
                                 33922,
                                 34264,
                                 34735,
                                 34736,
                                 34737,
                                 50674,
                                 50844};
    for (const auto& [tag, field] : tags.fields)
        if ((tag >= 32768 && named.count(tag) == 0) || tag == TIFFTAG_PAGENAME || tag == TIFFTAG_TRANSFERFUNCTION)
            names.insert(cv::format("tag %d", tag));
}

void readPortableMetadata(const TiffDirectory& tags, PageInfo& info)
{
    info.profile = tags.bytes(TIFFTAG_ICCPROFILE);
    adoptXmp(info, tags.text(TIFFTAG_XMLPACKET));
    const double x = tags.rational(TIFFTAG_XRESOLUTION), y = tags.rational(TIFFTAG_YRESOLUTION);
    const uint64_t unit = tags.number(TIFFTAG_RESOLUTIONUNIT, RESUNIT_INCH);
    if (x > 0 && y > 0 && (unit == RESUNIT_INCH || unit == RESUNIT_CENTIMETER))
        info.resolution = {x, y, unit == RESUNIT_INCH ? Resolution::Unit::inch : Resolution::Unit::centimetre};
    else if (x > 0 && y > 0 && x != y)
        info.resolution = {x, y, Resolution::Unit::none};

    std::vector<std::string> texts = tags.descriptions();
    const auto isForTiffAlone = [](const std::string& text) {
        return describesImageJ(text) || describesOme(text) || isShapeAlone(text);
    };
    texts.erase(std::remove_if(texts.begin(), texts.end(), isForTiffAlone), texts.end());
    if (texts.size() > 1)
        info.ownOnly.insert("the second description");
    texts.resize(1);
    TiffDirectory shared = tags;
    shared.setDescriptions(texts);
    info.exif = exifFromTags(shared);
}

//! tifffile's description must not contradict the directories.
void mendShape(TiffDirectory& tags, bool changes, Losses& losses)
{
    std::string description = axesDescription(tags);
    if (!isShaped(description))
        return;
    for (const std::string_view mark : {"\"truncated\": true, "sv, ", \"truncated\": true"sv})
        if (const size_t at = description.find(mark); at != std::string::npos)
            description.erase(at, mark.size());
    if (changes && !isShapeAlone(description))
        losses.insert("tifffile's description");
    replaceAxesDescription(tags, changes ? std::string() : description);
}

} // namespace

std::string axesDescription(const TiffDirectory& tags)
{
    for (const std::string& text : tags.descriptions())
        if (describesImageJ(text) || describesOme(text) || isShaped(text))
            return text;
    return {};
}

void replaceAxesDescription(TiffDirectory& tags, const std::string& text)
{
    std::vector<std::string> texts = tags.descriptions();
    std::replace(texts.begin(), texts.end(), axesDescription(tags), text);
    tags.setDescriptions(texts);
}

bool isImageJ(const TiffDirectory& first) { return describesImageJ(axesDescription(first)); }

bool isOme(const TiffDirectory& first) { return describesOme(axesDescription(first)); }

bool isMeasurement(const TiffDirectory& first)
{
    return isImageJ(first) || isOme(first) || isGeoTiff(first) || first.has(gdalNodataTag) ||
           first.has(gdalMetadataTag);
}

uint64_t declaredFrames(const TiffDirectory& first)
{
    const std::string description = axesDescription(first);
    if (const size_t at = description.find("\nimages="); isImageJ(first) && at != std::string::npos)
        return std::strtoull(&description[at + 8], nullptr, 10);
    if (first.has(metaMorphPlanesTag))
        return first.fields.at(metaMorphPlanesTag).count();
    if (!isShaped(description) || description.find("\"truncated\": true") == std::string::npos)
        return 0;
    double samples = 1;
    char* at = const_cast<char*>(&description[description.find(shapeKey) + shapeKey.size() - 1]);
    while (*at == '[' || *at == ',')
        samples *= double(std::strtoull(at + 1, &at, 10));
    const PageInfo frame = TiffLayout(first).samples;
    return uint64_t(std::min(1e18, samples * frame.sampleBytes() / frame.bytes()));
}

void collapseDescription(PageInfo& info, char axis, int pages)
{
    TiffDirectory& tags = std::any_cast<OwnTiff&>(info.own).tags;
    const std::string description = axesDescription(tags);
    if (isOme(tags) || (isShaped(description) && !isShapeAlone(description)))
        info.unwritable.insert("the description of the stack");
    if (isImageJ(tags) || isOme(tags) || isShaped(description))
        replaceAxesDescription(tags, isImageJ(tags) ? collapsedImageJ(description, axis, pages) : "");
    if (tags.remove({imageJCountsTag, imageJMetadataTag}))
        info.unwritable.insert("ImageJ's labels and colours");
    tags.remove({TIFFTAG_PAGENUMBER});
}

void describeDifference(const PageInfo& info, TiffDirectory& tags, Losses& losses)
{
    dropGdalItems(tags, "OFFSET");
    std::string description = axesDescription(tags);
    // The range that ImageJ shows, and its calibration, which has an offset.
    if (isImageJ(tags))
        for (const std::string key : {"min", "max", "cf", "c0", "c1", "c2", "c3", "c4", "vunit"})
            if (const size_t at = description.find('\n' + key + '='); at != std::string::npos)
            {
                description.erase(at, description.find('\n', at + 1) - at);
                if (key == "cf")
                    losses.insert(Loss::expendable("ImageJ's calibration of the samples"));
            }
    if (info.isFloat())
    {
        // ImageJ takes floats with the integers' predictor for NaN. The others count in the old levels.
        if (info.wasInteger)
            tags.remove({TIFFTAG_PREDICTOR, TIFFTAG_REFERENCEBLACKWHITE, TIFFTAG_TRANSFERFUNCTION,
                         TIFFTAG_GRAYRESPONSEUNIT, TIFFTAG_GRAYRESPONSECURVE, TIFFTAG_HALFTONEHINTS, TIFFTAG_DOTRANGE});
        const std::string type = info.depth == CV_32F ? "float" : "double";
        for (size_t at = 0; isOme(tags) && (at = description.find(" Type=\"", at)) != std::string::npos; at++)
            if (startsWith(slice(description, at + 7), "int") || startsWith(slice(description, at + 7), "uint"))
                description.replace(at + 7, description.find('"', at + 7) - at - 7, type);
        if (isOme(tags))
            removeStretches(description, " SignificantBits=\"", "\"", [](std::string_view) { return true; });
        tags.setNumbers(TIFFTAG_BITSPERSAMPLE, std::vector<uint64_t>(info.channels, 8 * info.sampleBytes()));
        tags.setNumbers(TIFFTAG_SAMPLEFORMAT, std::vector<uint64_t>(info.channels, SAMPLEFORMAT_IEEEFP));
    }
    replaceAxesDescription(tags, description);
    const uint64_t photometric = tags.number(TIFFTAG_PHOTOMETRIC);
    if (tags.remove({TIFFTAG_COLORMAP, TIFFTAG_INDEXED}) || (photometric == PHOTOMETRIC_MINISWHITE && !info.isReversed))
        tags.setNumbers(TIFFTAG_PHOTOMETRIC, {PHOTOMETRIC_MINISBLACK});
}

void flipLabSigns(const TiffLayout& layout, const cv::Mat& pixels)
{
    const uint64_t sign = uint64_t(1) << (layout.bits - 1);
    if (layout.photometric == PHOTOMETRIC_CIELAB && !layout.samples.isSigned() && !layout.samples.isFloat())
        for (int channel = 1; channel < 3 && pixels.channels() >= 3; channel++)
            changeBits(pixels, channel, [sign](uint64_t bits) { return bits ^ sign; });
}

TiffMeaning::TiffMeaning(TiffDirectory tags, TiffFlavour flavour, bool isMeasurement, const ReadOptions& options)
    : layout(tags), info(layout.samples)
{
    info.nodata = options.nodata.empty() ? tags.text(gdalNodataTag) : options.nodata;
    // Readers of these ignore the tag, and the axes that they describe would no longer fit.
    const uint64_t orientation = tags.number(TIFFTAG_ORIENTATION, 1);
    if (orientation < 1 || orientation > 8)
        tags.remove({TIFFTAG_ORIENTATION});
    else if (!(isGeoTiff(tags) || (isMeasurement && orientation >= 5)) || options.target != &tiffFormat)
        info.orientation = int(orientation);

    dropUnmovableTags(tags, info.unwritable);
    dropStatisticsAndPreviews(tags, info);
    readColour(tags, isMeasurement || !info.nodata.empty(), options);
    mendShape(tags, info.orientation >= 5 || info.channels != layout.samples.channels, info.unwritable);
    if (!options.nodata.empty())
        dropGdalItems(tags, holeColourKey);
    readGeoTiffTags(tags, info);
    readPortableMetadata(tags, info);
    nameOwnTags(tags, info.ownOnly);

    tags.setNumbers(TIFFTAG_SAMPLESPERPIXEL, {uint64_t(info.channels)});
    const int bits = info.maxLevel > 0 ? layout.bits : 8 * info.sampleBytes();
    tags.setNumbers(TIFFTAG_BITSPERSAMPLE, std::vector<uint64_t>(info.channels, bits));
    if (tags.has(TIFFTAG_SAMPLEFORMAT) || info.isSigned())
        tags.setNumbers(
            TIFFTAG_SAMPLEFORMAT,
            std::vector<uint64_t>(info.channels, info.isSigned() ? layout.sampleFormat : SAMPLEFORMAT_UINT));
    info.own = OwnTiff{std::move(tags), flavour};
}

void TiffMeaning::becomeRgb(TiffDirectory& tags)
{
    info.colour = Colour::rgb;
    tags.setNumbers(TIFFTAG_PHOTOMETRIC, {PHOTOMETRIC_RGB});
    tags.remove({TIFFTAG_COLORMAP, TIFFTAG_INDEXED, TIFFTAG_YCBCRCOEFFICIENTS, TIFFTAG_YCBCRSUBSAMPLING,
                 TIFFTAG_YCBCRPOSITIONING, TIFFTAG_REFERENCEBLACKWHITE});
}

void TiffMeaning::readPalette(TiffDirectory& tags, bool isMeasurement, const Format* target)
{
    const std::vector<uint64_t> levels = tags.numbers(TIFFTAG_COLORMAP);
    if (levels.size() < 3)
        return;
    // Some writers forget to scale the levels to 16 bits.
    const int shift = *std::max_element(levels.begin(), levels.end()) > 255 ? 8 : 0;
    cv::Mat palette(int(levels.size() / 3), 1, CV_8UC3);
    for (int i = 0; i < palette.rows * 3; i++)
        palette.ptr(i % palette.rows)[i / palette.rows] = uchar(levels[i] >> shift);

    if (layout.photometric == PHOTOMETRIC_PALETTE && layout.bits <= 16 && palette.rows == 1 << layout.bits &&
        isGreyRamp(palette) && !(isMeasurement && target == &tiffFormat))
    {
        tags.remove({TIFFTAG_COLORMAP, TIFFTAG_INDEXED});
        return tags.setNumbers(TIFFTAG_PHOTOMETRIC, {PHOTOMETRIC_MINISBLACK});
    }
    const bool canExpand = info.depth == CV_8U || (info.depth == CV_16U && info.channels == 1);
    if (layout.photometric != PHOTOMETRIC_PALETTE || (isMeasurement && target) || !canExpand || info.channels > 2)
    {
        info.palette = palette;
        return;
    }
    expandedPalette = palette;
    info.wasIndexed = true;
    info.depth = CV_8U;
    info.channels += 2;
    info.maxLevel = 0;
    becomeRgb(tags);
}

void TiffMeaning::readColour(TiffDirectory& tags, bool isMeasurement, const ReadOptions& options)
{
    const bool staysTiff = options.target == &tiffFormat;
    const bool isJpeg = layout.compression == COMPRESSION_JPEG && layout.planes() == 1;
    tags.setNumbers(TIFFTAG_PHOTOMETRIC, {uint64_t(layout.photometric)});
    switch (layout.photometric)
    {
    case PHOTOMETRIC_MINISWHITE:
        // Where the samples are data, white is only how they are shown.
        info.isReversed = !info.isFloat() && (!isMeasurement || (!staysTiff && info.nodata.empty()));
        if (!info.isReversed)
            info.ownOnly.insert("that the least sample is white");
        break;
    case PHOTOMETRIC_MINISBLACK:
    case PHOTOMETRIC_PALETTE: readPalette(tags, isMeasurement, options.target); break;
    case PHOTOMETRIC_MASK: break;
    case PHOTOMETRIC_RGB:
        info.colour = Colour::rgb;
        tags.remove({TIFFTAG_YCBCRSUBSAMPLING}); // which some JPEG writers leave
        break;
    case PHOTOMETRIC_SEPARATED:
        info.colour = info.channels >= 4 && tags.number(TIFFTAG_INKSET, INKSET_CMYK) == INKSET_CMYK ? Colour::cmyk
                                                                                                    : Colour::other;
        break;
    case PHOTOMETRIC_YCBCR:
        info.colour = Colour::other;
        needsRendering = !isJpeg && (!staysTiff || layout.compression == COMPRESSION_OJPEG ||
                                     tags.numbers(TIFFTAG_YCBCRSUBSAMPLING) != std::vector<uint64_t>{1, 1});
        if (isJpeg || needsRendering)
            becomeRgb(tags);
        break;
    case PHOTOMETRIC_LOGL:
    case PHOTOMETRIC_LOGLUV:
        tags.setNumbers(TIFFTAG_PHOTOMETRIC, {PHOTOMETRIC_MINISBLACK});
        tags.setNumbers(TIFFTAG_EXTRASAMPLES, std::vector<uint64_t>(info.channels - 1, EXTRASAMPLE_UNSPECIFIED));
        info.unwritable.insert("the LogLuv coding, in whose place stand CIE's Y or XYZ");
        break;
    case PHOTOMETRIC_CFA: throw std::runtime_error("it holds a camera's raw mosaic, whose colours a filter would mix");
    default:
        info.colour = Colour::other;
        needsRendering =
            layout.photometric == PHOTOMETRIC_CIELAB && !staysTiff && layout.bits == 8 && info.channels == 3;
        if (needsRendering)
        {
            becomeRgb(tags);
            tags.remove({TIFFTAG_ICCPROFILE});
            info.unwritable.insert("Lab, which became RGB");
        }
    }
    if (info.colour == Colour::rgb && info.channels < 3)
        failDamaged("it has colour, but fewer than 3 channels");
    if (needsRendering && info.type() != CV_8UC3)
        throw std::runtime_error("its YCbCr is supported only as 3 channels of 8 bits");

    // A picture of few levels has no room for averages, and other formats would show it nearly black.
    widensTo8Bits = info.depth == CV_8U && info.maxLevel > 0 && info.palette.empty() && info.nodata.empty() &&
                    (staysTiff ? options.averages && !isMeasurement : layout.bits == 1 || !isMeasurement);
    if (widensTo8Bits)
        info.maxLevel = 0;

    const std::vector<uint64_t> extras = tags.numbers(TIFFTAG_EXTRASAMPLES);
    for (int i = int(std::min<size_t>(extras.size(), info.channels - info.colourChannels())); i > 0; i--)
        if (const uint64_t kind = extras[extras.size() - i];
            info.alpha < 0 && (kind == EXTRASAMPLE_ASSOCALPHA || kind == EXTRASAMPLE_UNASSALPHA))
        {
            info.alpha = info.channels - i;
            info.isPremultiplied = kind == EXTRASAMPLE_ASSOCALPHA;
        }
    // OpenCV writes alpha without saying so.
    if (extras.empty() && info.colour == Colour::rgb && info.channels == 4 && !isMeasurement)
        info.alpha = 3;
}

void TiffMeaning::convert(cv::Mat& pixels) const
{
    if (!expandedPalette.empty())
        pixels = applyPalette(pixels, expandedPalette);
    else if (widensTo8Bits)
        pixels.convertTo(pixels, CV_8U, 255. / double(layout.samples.maxLevel));
    else if (!needsRendering)
        flipLabSigns(layout, pixels);
}

} // namespace xfilter_app
