// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Writes FITS's cards and samples itself, since CFITSIO does not report every write that fails.

#include <cmath>

#include "../bytes.hpp"
#include "../tiff_codec.hpp"
#include "fits.hpp"
#include "source.hpp"

namespace xfilter_app {
namespace {

class Header
{
public:
    Header() = default;
    explicit Header(std::vector<std::string> given) : cards(std::move(given)) {}

    //! The cards that every image needs.
    Header(const PageInfo& info, const std::vector<int64_t>& lengths, bool isPrimary)
    {
        set(isPrimary ? "SIMPLE" : "XTENSION", isPrimary ? "T" : "'IMAGE   '");
        set("BITPIX", std::to_string((info.isFloat() ? -8 : 8) * info.sampleBytes()));
        set("NAXIS", std::to_string(lengths.size()));
        for (size_t axis = 0; axis < lengths.size(); axis++)
            set("NAXIS" + std::to_string(axis + 1), std::to_string(lengths[axis]));
        set(isPrimary ? "EXTEND" : "PCOUNT", isPrimary ? "T" : "0");
        if (!isPrimary)
            set("GCOUNT", "1");
    }

    bool has(const std::string& name) { return find(name) != cards.end(); }
    void add(const std::string& card) { cards.push_back(card); }

    void remove(const std::string& name)
    {
        while (has(name))
            cards.erase(find(name));
    }

    //! In the standard's fixed format. A card that has the value already stays as it is, with its comment.
    void set(const std::string& name, const std::string& value)
    {
        std::string card = cv::format(value[0] == '\'' ? "%-8s= %-20s" : "%-8s= %20s", name.c_str(), value.c_str());
        if (!has(name))
            cards.emplace_back();
        std::string& old = has(name) ? *find(name) : cards.back();
        if (!startsWith(old, card + ' '))
            old = card.append(fitsCardBytes - card.size(), ' ');
    }

    std::string bytes() const
    {
        std::string all;
        for (const std::string& card : cards)
            all += card;
        all += "END";
        return all.append(fitsBlockBytes - all.size() % fitsBlockBytes, ' ');
    }

private:
    std::vector<std::string>::iterator find(const std::string& name)
    {
        const std::string start = cv::format("%-8s=", name.c_str());
        return std::find_if(cards.begin(), cards.end(),
                            [&](const std::string& card) { return startsWith(card, start); });
    }

    std::vector<std::string> cards;
};

//! The ones' complement sum of big-endian 32-bit words. `offset` is where the bytes lie in the file.
uint32_t addToChecksum(uint64_t sum, std::string_view bytes, uint64_t offset)
{
    for (size_t i = 0; i < bytes.size(); i++)
    {
        sum += uint64_t(uchar(bytes[i])) << (24 - 8 * ((offset + i) % 4));
        if (sum >> 32 != 0)
            sum -= UINT32_MAX;
    }
    return uint32_t(sum);
}

class FitsWriter : public ImageWriter
{
public:
    FitsWriter(ReplacementFile& target, const OutputPlan& plan) : file(target)
    {
        refuseQuality(plan);
        const PageInfo first = plan.describe(0);
        bool isOneCube = true;
        for (int index = 0; index < plan.pages; index++)
        {
            const PageInfo info = plan.describe(index);
            if (info.depth == CV_16F)
                failCannotHold(plan, info.describeSamples());
            if (info.colour != Colour::grey || info.alpha >= 0)
                losses.insert("what the channels mean, which became planes");
            isOneCube &= info.size == first.size && info.type() == first.type() &&
                         info.sampleFlags == first.sampleFlags && info.nodata == first.nodata;
        }
        pagesPerImage = isOneCube ? plan.pages : 1;
    }

    void write(const PageInfo& info, const Page& page) override
    {
        const OwnFits* own = std::any_cast<OwnFits>(&info.own);
        const bool startsPage = rowsDone == 0;
        rowsDone = (rowsDone + page.pixels.rows) % info.size.height;
        if (startsPage && (own ? own->plane == 0 || own->isAlone : pagesDone++ % pagesPerImage == 0))
        {
            finishImage();
            if (own)
                copyHdusBefore(*own);
            startImage(info, own ? headerFrom(info, *own) : newHeader(info));
        }
        flipIfNeeded(info, page.pixels);
        for (int channel = 0; channel < info.channels; channel++)
        {
            const cv::Mat plane = channelOf(page.pixels, channel);
            if (!hostIsBigEndian())
                swapByteOrder(plane.data, plane.total(), info.sampleBytes());
            const std::string_view bytes(plane.ptr<char>(), plane.total() * plane.elemSize());
            if (dataSum)
                dataSum = addToChecksum(*dataSum, bytes, file.size());
            file.append(bytes);
        }
    }

    void finish() override
    {
        finishImage();
        while (source && nextHdu <= int(source->hdus.size()))
            copyHdu(*source, nextHdu++);
        for (size_t i = 0; tableSource && i < tableSource->hdus.size(); i++)
            if (tableSource->hdus[i].isDistortionTable)
                copyHdu(*tableSource, int(i) + 1);
    }

private:
    void copyHdu(const FitsSource& from, int hdu)
    {
        constexpr uint64_t piece = 1 << 22;
        const FitsSource::Hdu& place = from.hdus[hdu - 1];
        for (uint64_t at = place.start; at < place.end; at += piece)
            file.append(from.bytes(at, std::min(piece, place.end - at)));
    }

    void copyHdusBefore(const OwnFits& own)
    {
        if (own.isAlone)
            tableSource = own.source;
        if (!own.isAlone)
        {
            for (source = own.source; nextHdu < own.hdu;)
                copyHdu(*source, nextHdu++);
            nextHdu++;
        }
        else if (file.size() == 0 && !own.source->hdus[0].hasAxes) // such a header describes the whole file
            copyHdu(*own.source, 1);
    }

    Header headerFrom(const PageInfo& info, const OwnFits& own) const
    {
        std::vector<std::string> cards = own.source->cards(own.hdu);
        if (!own.isCompressed && !own.isAlone)
            return Header(std::move(cards));
        std::vector<int64_t> lengths = own.lengths;
        lengths.resize(own.isAlone ? std::min<size_t>(lengths.size(), 2) : lengths.size());
        Header plain(info, lengths, file.size() == 0);
        for (std::string& card : cards)
            // CFITSIO counts the default name among the keywords of the compression.
            if (const int kind = fits_get_keyclass(card.data());
                (kind != TYP_STRUC_KEY && kind != TYP_CMPRS_KEY) || startsWith(card, "EXTNAME "))
                plain.add(card);
        return plain;
    }

    Header newHeader(const PageInfo& info) const
    {
        std::vector<int64_t> lengths{info.size.width, info.size.height};
        for (const int length : {info.channels, pagesPerImage})
            if (length > 1)
                lengths.push_back(length);
        Header fresh(info, lengths, file.size() == 0);
        if (const uint64_t bit = flippedBit(info))
        {
            fresh.set("BZERO", (info.isSigned() ? "-" : "") + std::to_string(bit));
            fresh.set("BSCALE", "1");
        }
        if (info.colour == Colour::rgb)
            fresh.set("CTYPE3", "'RGB     '");
        return fresh;
    }

    void startImage(const PageInfo& info, Header given)
    {
        header = std::move(given);
        for (const char* stale : {"DATAMIN", "DATAMAX", "ZHECKSUM", "ZDATASUM"})
            header.remove(stale);
        if (!info.difference.empty())
            describeDifference(info);
        if (const std::optional<uint64_t> hole = parseSample(info.nodata, info); hole && !info.isFloat())
        {
            const int unused = 64 - 8 * info.sampleBytes();
            const uint64_t stored = *hole ^ flippedBit(info);
            header.set("BLANK",
                       std::to_string(info.sampleBytes() == 1 ? int64_t(stored) : int64_t(stored << unused) >> unused));
        }
        dataSum.reset();
        if (header.has("CHECKSUM") || header.has("DATASUM"))
        {
            dataSum = 0;
            header.set("CHECKSUM", "'0000000000000000'");
            header.set("DATASUM", "'0'");
        }
        headerStart = file.size();
        file.append(header.bytes());
    }

    void describeDifference(const PageInfo& info)
    {
        header.set("BITPIX", std::to_string((info.isFloat() ? -8 : 8) * info.sampleBytes()));
        if (info.isFloat())
            header.remove("BLANK");
        if (flippedBit(info) == 0)
            header.remove("BZERO");
        if (header.has("BSCALE"))
            header.set("BSCALE", cv::format("%.15G", info.scale));
        header.add(cv::format("HISTORY %-72s", ("xfilter: each sample is a window's " + info.difference).c_str()));
    }

    void finishImage()
    {
        file.append(std::string((fitsBlockBytes - file.size() % fitsBlockBytes) % fitsBlockBytes, '\0'));
        if (!dataSum)
            return;
        header.set("DATASUM", '\'' + std::to_string(*dataSum) + '\'');
        char encoded[17];
        fits_encode_chksum(addToChecksum(*dataSum, header.bytes(), 0), TRUE, encoded);
        header.set("CHECKSUM", cv::format("'%s'", encoded));
        file.overwrite(headerStart, header.bytes());
    }

    ReplacementFile& file;
    std::shared_ptr<const FitsSource> source;      //!< whose other HDUs are copied
    std::shared_ptr<const FitsSource> tableSource; //!< whose distortion tables alone are
    int pagesPerImage = 1, pagesDone = 0, rowsDone = 0, nextHdu = 1;

    // Of the image that is being written.
    Header header;
    uint64_t headerStart = 0;
    std::optional<uint32_t> dataSum; //!< if its header has checksums
};

} // namespace

std::unique_ptr<ImageWriter> createFits(ReplacementFile& file, const OutputPlan& plan)
{
    return std::make_unique<FitsWriter>(file, plan);
}

} // namespace xfilter_app
