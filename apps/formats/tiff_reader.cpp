// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Finds the pages of a TIFF file among its masks, overviews and thumbnails, and those that have no directory.

#include <fstream>
#include <mutex>

#include "tiff.hpp"
#include "tiff_meaning.hpp"

namespace xfilter_app {
namespace {

class TiffReader : public ImageReader
{
public:
    TiffReader(const std::string& path, ReadOptions wishes)
        : options(std::move(wishes)), stream(path, std::ios::binary), parser(
                                                                          [this](uint64_t offset, size_t length) {
                                                                              std::string bytes(length, '\0');
                                                                              readAt(offset, bytes.data(), length);
                                                                              return bytes;
                                                                          },
                                                                          std::filesystem::file_size(pathOf(path))),
          decoder(path), maskDecoder(path)
    {
        std::vector<Entry> entries;
        listChain(parser.firstOffset, 0, entries);
        findPages(entries);
        const TiffDirectory first = tagsOf(0);
        holdsMeasurements = isMeasurement(first);
        findBareFrames(first);
        for (size_t index = 0; places.size() > 1 && index < places.size(); index++)
            if (const TiffDirectory tags = tagsOf(int(index));
                !isImageJ(tags) && declaredFrames(tags) > places.size() - index)
                throw std::runtime_error(
                    "it holds several series, and some frames without a directory, which is not supported");
        firstOfFile = meaningOf(0).info;
    }

    int pages() const override { return frames; }

    PageInfo describe(int index) const override
    {
        const TiffMeaning meaning = meaningOf(index);
        PageInfo info = meaning.info;
        info.isSparse = index < int(places.size()) && places[index].isSparse && meaning.keepsSamples();
        info.hasMask = index < int(places.size()) && places[index].mask != 0;
        info.unwritable.insert(losses.begin(), losses.end());
        // What describes the whole file may stand only once.
        info.bandScales.insert(firstOfFile.bandScales.begin(), firstOfFile.bandScales.end());
        info.bandOffsets.insert(firstOfFile.bandOffsets.begin(), firstOfFile.bandOffsets.end());
        return info;
    }

    std::vector<Series> series() const override
    {
        return seriesOfTiff([this](int page) { return axesDescription(tagsOf(page)); }, frames,
                            meaningOf(0).layout.samples.channels);
    }

    PageInfo describeCollapsed(int index, char axis, int results) const override
    {
        PageInfo info = describe(index);
        if (results != frames)
            collapseDescription(info, axis, results);
        return info;
    }

    void read(int index, Page& page) override { readRows(index, cv::Range::all(), page); }

    int rowsOfBlock(int index) const override
    {
        const TiffMeaning meaning = meaningOf(index);
        return meaning.needsRendering ? 0 : meaning.layout.hasLooseRows() ? 1 : meaning.layout.block.height;
    }

    void readRows(int index, cv::Range rows, Page& page) override
    {
        const bool isBare = index >= int(places.size());
        const Place place = isBare ? Place() : places[index];
        if (!reading || reading->index != index)
            reading.emplace(Reading{index, meaningOf(index), {}});
        const TiffMeaning& meaning = reading->meaning;
        const PageInfo& stored = meaning.layout.samples;
        rows = rows & cv::Range(0, stored.size.height);
        checkMemory(stored, {stored.size.width, rows.size()});
        page.mask.release();
        if (isBare)
        {
            page.pixels.create(rows.size(), stored.size.width, stored.type());
            const size_t rowBytes = meaning.layout.rowBytes(), bytes = rowBytes * rows.size();
            readAt(firstFrame + (uint64_t(index) * stored.size.height + rows.start) * rowBytes, page.pixels.ptr<char>(),
                   bytes);
            if (parser.flavour.isBigEndian != hostIsBigEndian())
                swapByteOrder(page.pixels.data, bytes / stored.sampleBytes(), stored.sampleBytes());
        }
        else if (meaning.needsRendering)
            decoder.render(place.directory, stored.size, page.pixels);
        else
            decoder.readSamples(place.directory, meaning.layout, fillersOf(index, meaning), rows, page.pixels);
        meaning.convert(page.pixels);
        if (place.mask == 0)
            return;
        std::optional<TiffLayout>& maskLayout = reading->maskLayout;
        if (!maskLayout)
            maskLayout.emplace(parser.directoryAt(place.mask));
        maskDecoder.readSamples(place.mask, *maskLayout, std::vector<uint64_t>(maskLayout->samples.channels), rows,
                                page.mask);
        page.mask = movable(channelOf(page.mask, 0)) != 0;
    }

    std::vector<cv::Rect> storedAreas(int index) const override
    {
        const TiffDirectory tags = tagsOf(index);
        const TiffLayout layout(tags);
        std::vector<cv::Rect> areas;
        forEachStoredBlock(tags, layout, [&](uint64_t i, uint64_t, uint64_t) { areas.push_back(layout.areaOf(i)); });
        return areas;
    }

private:
    struct Entry
    {
        uint64_t offset, parent, width, height;
        bool isMask, isReduced;

        double pixels() const { return double(width) * double(height); }
    };

    struct Place
    {
        uint64_t directory = 0, mask = 0;
        uint64_t thumbnail = 0; //!< the directory that holds this one, and the file's metadata
        bool isSparse = false;
    };

    //! The page that was read last, whose tags the next band needs too.
    struct Reading
    {
        int index;
        TiffMeaning meaning;
        std::optional<TiffLayout> maskLayout;
    };

    std::vector<uint64_t> fillersOf(int index, const TiffMeaning& meaning) const
    {
        const PageInfo& stored = meaning.layout.samples;
        std::vector<uint64_t> fillers;
        for (int band = 0; band < stored.channels; band++)
        {
            const bool hasOwn = index == 0 && options.bandNodata.count(band) > 0;
            fillers.push_back(
                parseSample(hasOwn ? options.bandNodata.at(band) : meaning.info.nodata, stored).value_or(0));
        }
        return fillers;
    }

    void readAt(uint64_t offset, char* to, size_t length) const
    {
        const std::lock_guard<std::mutex> lock(streamGuard);
        if (!stream.seekg(std::streamoff(offset)).read(to, std::streamsize(length)))
            failDamaged();
    }

    //! Lists each directory before those that it holds.
    void listChain(uint64_t offset, uint64_t parent, std::vector<Entry>& entries, int depth = 0)
    {
        // Sub-directories are often both listed and chained.
        while (offset != 0 && seen.insert(offset).second)
        {
            const TiffDirectory tags = parser.directoryAt(offset);
            const uint64_t kind = tags.number(TIFFTAG_SUBFILETYPE);
            entries.push_back(
                {offset, parent, tags.number(TIFFTAG_IMAGEWIDTH), tags.number(TIFFTAG_IMAGELENGTH),
                 (kind & FILETYPE_MASK) != 0,
                 (kind & FILETYPE_REDUCEDIMAGE) != 0 || tags.number(TIFFTAG_OSUBFILETYPE) == OFILETYPE_REDUCEDIMAGE});
            for (const uint64_t child : tags.numbers(TIFFTAG_SUBIFD))
                if (depth < 4)
                    listChain(child, parent != 0 ? parent : offset, entries, depth + 1);
            offset = tags.next;
        }
        if (offset != 0 && depth == 0)
            failDamaged("its directories form a loop");
    }

    void findPages(const std::vector<Entry>& entries)
    {
        // A flag is not trusted alone: some writers leave it off a preview, and some put it on everything.
        std::map<uint64_t, double> largestOfFamily;
        double largest = 0;
        for (const Entry& entry : entries)
            if (!entry.isMask)
            {
                double& most = largestOfFamily[entry.parent != 0 ? entry.parent : entry.offset];
                most = std::max(most, entry.pixels());
                largest = std::max(largest, most);
            }
        std::map<std::pair<uint64_t, uint64_t>, size_t> lastPageOfSize;
        std::set<uint64_t> previews;
        for (const Entry& entry : entries)
        {
            const auto masked = lastPageOfSize.find({entry.width, entry.height});
            const double full =
                entry.isReduced ? largest : largestOfFamily[entry.parent != 0 ? entry.parent : entry.offset];
            if (entry.isMask && !entry.isReduced && masked != lastPageOfSize.end() && places[masked->second].mask == 0)
            {
                checkBlocks(entry.offset);
                places[masked->second].mask = entry.offset;
            }
            else if (entry.isMask || entry.pixels() < full)
            {
                previews.insert(entry.offset);
                losses.insert(entry.isMask && !entry.isReduced ? "a mask that fits no page"
                                                               : Loss::expendable("the overviews or thumbnails"));
            }
            else
            {
                lastPageOfSize[{entry.width, entry.height}] = places.size();
                places.push_back(
                    {entry.offset, 0, previews.count(entry.parent) > 0 ? entry.parent : 0, !checkBlocks(entry.offset)});
            }
        }
        if (places.empty())
            failDamaged("it holds no image");
        frames = int(places.size());
    }

    //! Calls visit(index, offset, bytes).
    template <typename Visit>
    static void forEachStoredBlock(const TiffDirectory& tags, const TiffLayout& layout, Visit visit)
    {
        // Old files have the tags of strips for tiles too.
        const bool hasOwnTags = tags.has(layout.offsetsTag());
        const std::vector<uint64_t> offsets = tags.numbers(hasOwnTags ? layout.offsetsTag() : TIFFTAG_STRIPOFFSETS),
                                    counts = tags.numbers(hasOwnTags ? layout.countsTag() : TIFFTAG_STRIPBYTECOUNTS);
        if (offsets.size() < layout.blocks() || (counts.size() < layout.blocks() && layout.blocks() > 1))
            failDamaged("it lists too few strips or tiles for its size");
        // libtiff works out the count of a lone strip, which old writers got wrong.
        const bool isLone = layout.blocks() == 1 && !layout.isTiled;
        for (uint64_t i = 0; i < layout.blocks(); i++)
            if (const uint64_t count = i < counts.size() ? counts[i] : 0; offsets[i] != 0 && (count != 0 || isLone))
                visit(i, offsets[i], count);
    }

    //! Sees that the file holds the blocks that a directory claims. Returns whether that leaves none out.
    bool checkBlocks(uint64_t directory) const
    {
        const TiffDirectory tags = parser.directoryAt(directory);
        const TiffLayout layout(tags);
        if (!TIFFIsCODECConfigured(uint16_t(layout.compression)))
            throw std::runtime_error(
                cv::format("this libtiff cannot read its compression, number %d", layout.compression));
        uint64_t stored = 0;
        const bool isRaw = layout.compression == COMPRESSION_NONE && layout.photometric != PHOTOMETRIC_YCBCR,
                   isLone = layout.blocks() == 1 && !layout.isTiled;
        if (layout.compression != COMPRESSION_OJPEG)
            forEachStoredBlock(tags, layout, [&](uint64_t i, uint64_t offset, uint64_t count) {
                const uint64_t needed = isRaw ? layout.bytesOf(i) : count;
                if (offset > parser.size || needed > parser.size - offset || (count < needed && !isLone))
                    failDamaged("it lacks bytes of a strip or tile");
                stored++;
            });
        if (!layout.hasLooseRows() || stored < layout.blocks())
            checkMemory(layout.samples, layout.block);
        return layout.compression == COMPRESSION_OJPEG || stored == layout.blocks();
    }

    //! ImageJ above 4 GB, MetaMorph and tifffile may write one directory, and then only pixels.
    void findBareFrames(const TiffDirectory& first)
    {
        const uint64_t declared = declaredFrames(first);
        const TiffLayout layout(first);
        // Some writers count the channels of a page as images.
        if (declared <= places.size() ||
            (layout.samples.channels > 1 && declared == places.size() * layout.samples.channels &&
             !mayHoldBareFrames(first, declared)))
            return;
        if (!mayHoldBareFrames(first, declared))
            failDamaged(cv::format("it declares %.0f frames, but holds fewer", double(declared)));
        firstFrame = first.number(TIFFTAG_STRIPOFFSETS);
        frames = int(declared);
    }

    bool mayHoldBareFrames(const TiffDirectory& first, uint64_t count) const
    {
        const TiffLayout layout(first);
        const std::vector<uint64_t> offsets = first.numbers(TIFFTAG_STRIPOFFSETS);
        const uint64_t bytes = uint64_t(layout.samples.bytes()), start = first.number(TIFFTAG_STRIPOFFSETS);
        if (layout.compression != COMPRESSION_NONE || !layout.isPlain() || layout.photometric == PHOTOMETRIC_YCBCR ||
            start == 0 || start > parser.size || count > std::min<uint64_t>((parser.size - start) / bytes, INT_MAX))
            return false;
        const auto directory = seen.lower_bound(start);
        return (directory == seen.end() || *directory >= start + count * bytes) &&
               offsets[layout.blocks() - 1] == start + (layout.blocks() - 1) * layout.bytesOf(0);
    }

    TiffDirectory tagsOf(int index) const
    {
        if (index >= int(places.size()))
        {
            // What describes the whole file stands only once.
            TiffDirectory tags = parser.directoryAt(places[0].directory);
            tags.fields.erase(tags.fields.lower_bound(32768), tags.fields.end());
            tags.remove({TIFFTAG_XMLPACKET});
            tags.setDescriptions({});
            return tags;
        }
        TiffDirectory tags = parser.directoryAt(places[index].directory);
        if (places[index].thumbnail != 0)
        {
            const TiffDirectory outer = parser.directoryAt(places[index].thumbnail);
            for (const int tag : {TIFFTAG_MAKE, TIFFTAG_MODEL, TIFFTAG_ORIENTATION, TIFFTAG_DATETIME, TIFFTAG_ARTIST,
                                  TIFFTAG_XMLPACKET, TIFFTAG_COPYRIGHT, TIFFTAG_EXIFIFD, TIFFTAG_GPSIFD})
                if (outer.has(tag))
                    tags.fields.emplace(tag, outer.fields.at(tag));
        }
        return tags;
    }

    TiffMeaning meaningOf(int index) const { return {tagsOf(index), parser.flavour, holdsMeasurements, options}; }

    const ReadOptions options;
    mutable std::ifstream stream;
    mutable std::mutex streamGuard;
    const TiffParser parser;
    TiffDecoder decoder, maskDecoder;
    std::optional<Reading> reading;
    std::set<uint64_t> seen;
    std::vector<Place> places;
    Losses losses;
    PageInfo firstOfFile;
    bool holdsMeasurements = false;
    int frames = 0;
    uint64_t firstFrame = 0; //!< where the pixels start, if some frames have no directory
};

} // namespace

const Format tiffFormat{
    TiffParser::recognises, {".tif", ".tiff", ".btf", ".tf8"}, ~0, openWith<TiffReader>, createTiff};

} // namespace xfilter_app
