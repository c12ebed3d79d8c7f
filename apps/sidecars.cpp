// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "sidecars.hpp"

#include "formats/bytes.hpp"
#include "formats/gdal_metadata.hpp"
#include "messages.hpp"

namespace xfilter_app {
namespace {

std::string stemOf(const std::string& image) { return pathOf(image).replace_extension().u8string(); }

//! The path of the file with that suffix in either case, or nothing.
std::string existing(const std::string& start, const std::string& suffix)
{
    for (const std::string& path : {start + suffix, start + cv::toUpperCase(suffix)})
        if (std::error_code error; std::filesystem::is_regular_file(pathOf(path), error))
            return path;
    return {};
}

std::string contentOf(const std::string& path)
{
    return path.empty() ? path : whileReading(path, [&] { return readFile(path); });
}

bool areOneFile(const std::string& a, const std::string& b)
{
    std::error_code error;
    return std::filesystem::equivalent(pathOf(a), pathOf(b), error);
}

//! In the order in which GDAL tries them.
std::vector<std::string> worldSuffixes(const std::string& image)
{
    const std::string extension = cv::toLowerCase(pathOf(image).extension().u8string());
    if (extension.size() < 3)
        return {".wld"};
    std::vector<std::string> suffixes{extension.substr(0, 2) + extension.back() + 'w', extension + 'w', ".wld"};
    if (startsWith(extension, ".jp"))
        suffixes.insert(suffixes.end() - 1, ".jpw");
    return suffixes;
}

//! Those that we can neither rewrite nor do without.
std::vector<std::string> opaqueSidecars(const std::string& image)
{
    std::vector<std::string> found{existing(image, ".vat.dbf"), existing(stemOf(image), ".tab")};
    for (const std::string& aux : {existing(image, ".aux"), existing(stemOf(image), ".aux")})
        if (!aux.empty() && startsWith(readFile(aux, 16), "EHFA_HEADER_TAG"))
            found.push_back(aux);
    found.erase(std::remove(found.begin(), found.end(), ""), found.end());
    return found;
}

//! Another data set with that image's name, to which GIS programs would give the same side-cars; or nothing.
std::string namesakeOf(const std::string& image)
{
    for (const char* extension : {".tif", ".tiff", ".png", ".jpg", ".jpeg", ".jp2", ".bmp", ".gif", ".webp", ".pgm",
                                  ".ppm", ".img", ".ntf", ".asc", ".bil", ".vrt", ".shp"})
        if (std::string path = existing(stemOf(image), extension); !path.empty() && !areOneFile(path, image))
            return path;
    return {};
}

//! Whether the mask file stays true of OUT.
bool carriesMask(const Options& options)
{
    return !options.fills && !options.spreadsHoles() && options.command != Command::stack;
}

//! Removes the elements that pass the test, and those that this leaves empty. Returns whether there were any.
template <typename Test> bool prune(XmlElement& parent, const Test& isUnwanted)
{
    bool hasPruned = false;
    std::vector<XmlElement> kept;
    for (XmlElement& child : parent.children)
    {
        const bool goes = isUnwanted(child), hasShrunk = !goes && prune(child, isUnwanted);
        hasPruned |= goes || hasShrunk;
        if (!goes && !(hasShrunk && child.children.empty()))
            kept.push_back(std::move(child));
    }
    parent.children = std::move(kept);
    return hasPruned;
}

bool describesPixels(const XmlElement& element)
{
    static const std::set<std::string> names{"Histograms", "Minimum", "Maximum", "Mean", "StandardDeviation"};
    return names.count(element.name) > 0 || startsWith(element.attribute("key"), "STATISTICS_") ||
           element.attribute("key") == "OVERVIEW_FILE";
}

bool marksHoles(const XmlElement& element)
{
    return element.name == "NoDataValue" || element.attribute("key") == holeColourKey;
}

//! Whether a fact of IN's own is no longer true of its page.
bool isOutdone(const XmlElement& element, const PageInfo& info, const Options& options)
{
    static const std::set<std::string> meaningsOfLevels{"Offset", "ColorTable", "CategoryNames",
                                                        "GDALRasterAttributeTable"};
    return (!options.nodata.empty() && marksHoles(element)) ||
           (!options.difference().empty() && meaningsOfLevels.count(element.name) > 0) ||
           (info.wasIndexed && element.name == "PAMRasterBand");
}

//! Whether it would override what a page says of itself.
bool contradicts(const XmlElement& element, const PageInfo& info)
{
    const std::string& name = element.name;
    return (info.mayHaveHoles() && marksHoles(element)) ||
           (info.place.grid && (name == "GeoTransform" || name == "GCPList")) ||
           (!info.place.facts.empty() && name == "SRS") ||
           ((!info.bandScales.empty() || !info.bandOffsets.empty()) && (name == "Scale" || name == "Offset"));
}

//! Adds those facts of `old` that `fresh` does not state, and returns whether all others were the same.
bool addFacts(XmlElement& fresh, const XmlElement& old)
{
    const auto keyOf = [](const XmlElement& one) {
        return std::vector{one.name, one.attribute("band"), one.attribute("domain"), one.attribute("key")};
    };
    bool agrees = true;
    const ptrdiff_t stated = ptrdiff_t(fresh.children.size());
    for (const XmlElement& fact : old.children)
    {
        const auto end = fresh.children.begin() + stated;
        const auto same =
            std::find_if(fresh.children.begin(), end, [&](const XmlElement& own) { return keyOf(own) == keyOf(fact); });
        if (same == end)
            fresh.children.push_back(fact);
        else if (fact.name == "PAMRasterBand" || (fact.name == "Metadata" && fact.attribute("format").empty()))
            agrees &= addFacts(*same, fact);
        else
            agrees &= same->serialize() == fact.serialize();
    }
    return agrees;
}

} // namespace

Sidecars::Sidecars(const std::string& path)
    : image(path), auxXmlFile(existing(path, ".aux.xml")), mask(existing(path, ".msk")),
      auxXml(XmlElement::parse(contentOf(auxXmlFile)))
{
    for (const std::string& suffix : worldSuffixes(image))
        worldFile = worldFile.empty() ? existing(stemOf(image), suffix) : worldFile;
    readWorldFile(contentOf(worldFile), place);
    readCoordinateSystem(contentOf(existing(stemOf(image), ".prj")), place);
    if (mask.empty())
        return;
    maskFile = std::make_unique<MaskFile>(mask);
    maskSize = maskFile->sizeOf(0);
    maskBands = maskFile->bands();
    maskFile->keepsBands = maskBands > 1;
}

std::map<int, std::string> Sidecars::bandNodata(const Options& options) const
{
    PageInfo info;
    if (auxXml && options.nodata.empty())
        readAuxXml(*auxXml, info);
    return info.bandNodata;
}

bool Sidecars::givePlace() const
{
    PageInfo info;
    if (auxXml)
        readAuxXml(*auxXml, info);
    return place.grid || info.place.grid || !info.place.facts.empty() || !mask.empty();
}

void Sidecars::explain(Conversion& conversion, const Options& options, const Format& target) const
{
    // As for GDAL, the .aux.xml comes before the file's own tags, and those before a world file.
    PageInfo& info = conversion.filtered;
    if (!info.place.grid)
        info.place.grid = place.grid;
    if (info.place.facts.empty())
        info.place.facts = place.facts;
    if (std::optional<XmlElement> dataset = auxXml)
    {
        prune(*dataset, [&](const XmlElement& element) { return isOutdone(element, info, options); });
        readAuxXml(*dataset, info);
    }
    // A block that is left out would stand for those values, and not for the tag's.
    if (!info.bandNodata.empty())
        info.isSparse = conversion.written.isSparse = false;
    if (masks(info) && !info.hasMask)
    {
        if (maskBands > 1 && maskBands != info.channels)
            throw std::runtime_error(mask +
                                     cv::format(" has %d bands; it must have one, or %d", maskBands, info.channels));
        if (maskBands > 1 && !carriesMask(options))
            throw std::runtime_error(mask + " masks each band on its own, so it cannot follow holes that move");
        info.hasMask = true;
        conversion.written.hasMask = !carriesMask(options) && (target.holds & holdsMask) != 0;
        if (!carriesMask(options) && !conversion.written.hasMask)
            conversion.losses.insert("the mask");
    }
}

void Sidecars::readMask(const PageInfo& filtered, cv::Range rows, Page& page) const
{
    if (masks(filtered) && page.mask.empty())
        page.mask = maskFile->read(0, rows).clone();
}

SidecarChanges::SidecarChanges(const Sidecars* input, const PageInfo& first, const Options& wishes,
                               const Format& target)
    : options(wishes)
{
    const std::string& out = options.output;
    for (const char* suffix : {".ovr", ".ovr.aux.xml", ".msk.ovr"})
        remove(existing(out, suffix));
    const std::string oldMask = existing(out, ".msk");
    if (input && !input->mask.empty() && carriesMask(options))
        carry(input->mask, oldMask.empty() ? out + ".msk" : oldMask);
    else
        remove(oldMask);
    const bool isInPlace = input && areOneFile(input->image, out);
    if (const std::string overviews = existing(stemOf(out), ".rrd"); namesakeOf(out).empty())
        remove(overviews);
    for (const std::string& path : opaqueSidecars(out))
        checkOpaque(path, input, isInPlace);
    updateAuxXml(input, first);
    carryWorldFile(input ? input->worldFile : "", target);
    for (const std::string suffix : {".prj", ".rpb", "_rpc.txt"})
    {
        const std::string from = input ? existing(stemOf(input->image), suffix) : "",
                          old = existing(stemOf(out), suffix);
        if (!old.empty() && (from.empty() || contentOf(from) != contentOf(old)))
            refuseIfShared(old);
        if (from.empty())
            remove(old);
        else
            carry(from, old.empty() ? stemOf(out) + from.substr(from.size() - suffix.size()) : old);
    }
    if (!input || isInPlace)
        return;
    for (const std::string& path : {existing(input->image, ".ovr"), existing(stemOf(input->image), ".rrd")})
        if (!path.empty())
            losses.insert(Loss::expendable("the overviews of the " + pathOf(path).extension().u8string() + " file"));
    for (const std::string& path : opaqueSidecars(input->image))
        losses.insert("what " + path + " says");
}

void SidecarChanges::checkOpaque(const std::string& path, const Sidecars* input, bool isInPlace)
{
    const std::vector<std::string> own = input ? opaqueSidecars(input->image) : std::vector<std::string>();
    const bool isInputs = std::any_of(own.begin(), own.end(), [&](const auto& one) { return areOneFile(one, path); });
    const std::string extension = cv::toLowerCase(pathOf(path).extension().u8string());
    if (!isInputs || (isInPlace && extension == ".aux")) // which may hold overviews
        throw std::runtime_error(path + " describes the old pixels of " + options.output +
                                 "; remove it, or write to another file");
    if (isInPlace && extension == ".dbf")
        notes.insert(path + " still counts the old pixels");
}

void SidecarChanges::refuseIfShared(const std::string& path) const
{
    if (const std::string other = namesakeOf(options.output); !other.empty())
        throw std::runtime_error(path + " would be wrong for " + options.output + ", and may belong to " + other +
                                 "; write to another file");
}

void SidecarChanges::carry(const std::string& from, const std::string& to)
{
    if (from.empty())
        return;
    const std::string bytes = contentOf(from);
    const bool exists = !existing(to, "").empty();
    if (exists && contentOf(to) == bytes)
        return;
    if (exists)
        notes.insert(to + " is replaced by " + from);
    written[to] = bytes;
}

void SidecarChanges::carryWorldFile(const std::string& from, const Format& target)
{
    const std::string stem = stemOf(options.output);
    const std::vector<std::string> suffixes = worldSuffixes(options.output);
    if (!from.empty() && &target == &fitsFormat)
        return void(losses.insert("the georeferencing of " + from));
    // GDAL reads only the general name beside Netpbm's files.
    const bool isGeneral = endsWith(cv::toLowerCase(from), ".wld") || &target == &netpbmFormat;
    std::string to = stem + (isGeneral ? suffixes.back() : suffixes.front());
    // One that is there already may hide any other.
    for (auto suffix = suffixes.rbegin(); suffix != suffixes.rend(); ++suffix)
    {
        const std::string old = existing(stem, *suffix);
        const bool isShared = *suffix == suffixes.back();
        if (old.empty() || (isShared && !isGeneral && !from.empty()))
            continue;
        if (isShared && contentOf(from) != contentOf(old))
            refuseIfShared(old);
        if (from.empty())
            remove(old);
        to = old;
    }
    carry(from, to);
}

void SidecarChanges::updateAuxXml(const Sidecars* input, const PageInfo& first)
{
    const std::string oldPath = existing(options.output, ".aux.xml"), oldText = contentOf(oldPath),
                      path = oldPath.empty() ? options.output + ".aux.xml" : oldPath;
    std::optional<XmlElement> fresh = input ? input->auxXml : std::nullopt, old = XmlElement::parse(oldText);
    if (input && !fresh && !input->auxXmlFile.empty())
        losses.insert("what " + input->auxXmlFile + " says, which is not well-formed XML");
    bool differs = fresh && !areOneFile(input->auxXmlFile, path);
    if (fresh && prune(*fresh, describesPixels))
        differs = true, losses.insert(Loss::expendable("the statistics"));
    if (fresh && prune(*fresh, [&](const XmlElement& element) { return isOutdone(element, first, options); }))
        differs = true, losses.insert(Loss::expendable("what the .aux.xml file says of the old samples"));
    if (!input || !areOneFile(input->auxXmlFile, path))
    {
        const auto isStale = [&](const XmlElement& element) {
            return describesPixels(element) || contradicts(element, first);
        };
        bool hasLost = old ? prune(*old, isStale) : fresh && !oldPath.empty();
        if (old && fresh)
            hasLost |= !addFacts(*fresh, *old);
        fresh = fresh ? fresh : old;
        differs |= hasLost;
        if (hasLost)
            notes.insert(path + " loses what described the old pixels");
    }
    if (differs && !fresh->children.empty())
        written[path] = fresh->serialize();
    else if (differs && !oldPath.empty())
        removed.push_back(path);
}

void SidecarChanges::remove(const std::string& path)
{
    if (path.empty())
        return;
    removed.push_back(path);
    notes.insert(path + " described the old pixels, and is removed");
}

} // namespace xfilter_app
