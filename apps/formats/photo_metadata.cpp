// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "photo_metadata.hpp"

#include "libtiff.hpp"

namespace xfilter_app {
namespace {

constexpr const char* thumbnail = "the thumbnail";
constexpr int exifWidth = 40962, exifHeight = 40963;
constexpr int sharedTags[] = {TIFFTAG_DOCUMENTNAME,
                              TIFFTAG_IMAGEDESCRIPTION,
                              TIFFTAG_MAKE,
                              TIFFTAG_MODEL,
                              TIFFTAG_SOFTWARE,
                              TIFFTAG_DATETIME,
                              TIFFTAG_ARTIST,
                              TIFFTAG_HOSTCOMPUTER,
                              TIFFTAG_WHITEPOINT,
                              TIFFTAG_PRIMARYCHROMATICITIES,
                              TIFFTAG_COPYRIGHT,
                              TIFFTAG_EXIFIFD,
                              TIFFTAG_GPSIFD,
                              18246,
                              18249,
                              40091,
                              40092,
                              40093,
                              40094,
                              40095}; // the last are Windows's rating, title and so on

TiffDirectory sharedPart(const TiffDirectory& tags)
{
    TiffDirectory shared;
    for (const int tag : sharedTags)
        if (tags.has(tag))
            shared.fields[tag] = tags.fields.at(tag);
    return shared;
}

void removeThumbnail(std::string& exif, const TiffParser& parser, const TiffDirectory& first)
{
    exif.replace(first.nextPosition, parser.flavour.offsetBytes(), parser.flavour.offsetBytes(), '\0');
    const TiffDirectory second = parser.directoryAt(first.next);
    const uint64_t start = second.number(TIFFTAG_JPEGIFOFFSET);
    const size_t length = slice(exif, start, second.number(TIFFTAG_JPEGIFBYTECOUNT)).size();
    if (!startsWith(slice(exif, start, length), "\xff\xd8"))
        return;
    exif.replace(start, length, start + length == exif.size() ? 0 : length, '\0');
}

void turnExif(std::string& exif, bool swapsAxes)
{
    const std::string original = exif;
    const TiffParser parser(original);
    const auto set = [&](const TiffDirectory& directory, int tag, uint64_t value) {
        const TiffField& field = directory.fields.at(tag);
        if (field.count() == 1)
            exif.replace(field.position, field.bytes.size(),
                         bytesOf(value, field.bytes.size(), parser.flavour.isBigEndian));
    };
    const auto swap = [&](const TiffDirectory& directory, int a, int b) {
        if (!swapsAxes || !directory.has(a) || !directory.has(b))
            return;
        const TiffField &first = directory.fields.at(a), &second = directory.fields.at(b);
        if (first.bytes.size() == second.bytes.size())
        {
            exif.replace(first.position, first.bytes.size(), original, second.position, first.bytes.size());
            exif.replace(second.position, first.bytes.size(), original, first.position, first.bytes.size());
            return;
        }
        set(directory, a, directory.number(b));
        set(directory, b, directory.number(a));
    };
    const TiffDirectory tags = parser.directoryAt(parser.firstOffset);
    if (tags.has(TIFFTAG_ORIENTATION))
        set(tags, TIFFTAG_ORIENTATION, 1);
    swap(tags, TIFFTAG_IMAGEWIDTH, TIFFTAG_IMAGELENGTH);
    swap(tags, TIFFTAG_XRESOLUTION, TIFFTAG_YRESOLUTION);
    if (tags.has(TIFFTAG_EXIFIFD))
        swap(tags.fields.at(TIFFTAG_EXIFIFD).child[0], exifWidth, exifHeight);
}

} // namespace

void adoptExif(PageInfo& info, std::string_view exif)
{
    exif.remove_prefix(startsWith(exif, exifPrefix) ? exifPrefix.size() : 0);
    info.exif = exif;
    try
    {
        const TiffParser parser(exif);
        const TiffDirectory first = parser.directoryAt(parser.firstOffset);
        if (const uint64_t orientation = first.number(TIFFTAG_ORIENTATION); orientation >= 1 && orientation <= 8)
            info.orientation = int(orientation);
        if (first.next != 0)
        {
            info.unwritable.insert(Loss::expendable(thumbnail));
            removeThumbnail(info.exif, parser, first);
        }
    }
    catch (const std::runtime_error&)
    {
        return; // what cannot be read is handed on as it is
    }
}

void adoptXmp(PageInfo& info, std::string xmp)
{
    for (const std::string name : {"xmp:Thumbnails>", "xap:Thumbnails>"})
        if (removeStretches(xmp, "<" + name, "</" + name, [](std::string_view) { return true; }))
            info.unwritable.insert(Loss::expendable(thumbnail));
    info.xmp = std::move(xmp);
}

std::string withoutThumbnails(std::string_view resources, Losses& losses)
{
    std::string kept;
    while (startsWith(resources, "8BIM"))
    {
        const uint64_t id = numberAt(resources, 4, 2), name = (numberAt(resources, 6, 1) + 2) / 2 * 2;
        const uint64_t length = 10 + name + (numberAt(resources, 6 + name, 4) + 1) / 2 * 2;
        // One that goes on in the next JPEG segment cannot be taken out.
        if ((id == 1033 || id == 1036) && length <= resources.size() + 1)
            losses.insert(Loss::expendable(thumbnail));
        else
            kept += slice(resources, 0, length);
        resources = slice(resources, length);
    }
    return kept.append(resources);
}

void markUpright(PageInfo& info)
{
    for (const std::string_view start : {"tiff:Orientation=\""sv, "tiff:Orientation='"sv, "<tiff:Orientation>"sv})
        if (const size_t at = info.xmp.find(start); at != std::string::npos && at + start.size() < info.xmp.size())
            info.xmp[at + start.size()] = '1';
    try
    {
        turnExif(info.exif, info.orientation >= 5);
    }
    catch (const std::runtime_error&)
    {
        return; // there is none, or none that anyone can read
    }
}

std::string exifFromTags(const TiffDirectory& tags)
{
    const TiffDirectory shared = sharedPart(tags);
    if (shared.fields.size() == size_t(shared.has(TIFFTAG_SOFTWARE)))
        return {};
    const std::string header = TiffFlavour().header();
    return header + shared.serialize({}, header.size());
}

TiffDirectory tagsFromExif(const std::string& exif, Losses& losses)
{
    try
    {
        const TiffParser parser(exif);
        const TiffDirectory all = parser.directoryAt(parser.firstOffset);
        TiffDirectory tags = sharedPart(all);
        // A camera states the resolution only here.
        for (const int tag : {TIFFTAG_XRESOLUTION, TIFFTAG_YRESOLUTION, TIFFTAG_RESOLUTIONUNIT})
            if (all.has(tag))
                tags.fields[tag] = all.fields.at(tag);
        return tags;
    }
    catch (const std::runtime_error&)
    {
        if (!exif.empty())
            losses.insert("unreadable EXIF");
        return {};
    }
}

} // namespace xfilter_app
