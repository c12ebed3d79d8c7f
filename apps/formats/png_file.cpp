// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// PNG. libpng reads it; it is written with zlib alone, so that bands of rows can be deflated on all threads.

#include <cstring>

#include <png.h>
#include <zlib.h>

#include "bytes.hpp"
#include "c_library.hpp"
#include "format.hpp"
#include "parallel.hpp"
#include "png_chunks.hpp"

namespace xfilter_app {
namespace {

void failInPng(png_structp, png_const_charp cause)
{
    CLibrary::callBack([&] { failDamaged(cause); });
}

void ignoreWarning(png_structp, png_const_charp) {}

class PngReader : public ImageReader
{
public:
    PngReader(const std::string& path, const ReadOptions& options) : bytes(readFile(path)), rest(bytes)
    {
        png_structp png = handle.png;
        png_infop header = handle.header;
        png_set_read_fn(png, &rest, [](png_structp reader, png_bytep to, size_t length) {
            std::string_view& from = *static_cast<std::string_view*>(png_get_io_ptr(reader));
            if (from.copy(reinterpret_cast<char*>(to), length) != length)
                CLibrary::callBack([] { failDamaged(); });
            from.remove_prefix(length);
        });
        png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
        png_set_chunk_cache_max(png, 0);
        png_set_chunk_malloc_max(png, std::max<size_t>(bytes.size(), PNG_USER_CHUNK_MALLOC_MAX));
        CLibrary::call(png_set_keep_unknown_chunks, png, PNG_HANDLE_CHUNK_ALWAYS, nullptr, -1);
        CLibrary::call(png_read_info, png, header);

        // Deflate packs at most 1032 bytes into one.
        const uint64_t width = png_get_image_width(png, header), height = png_get_image_height(png, header);
        if (double(png_get_rowbytes(png, header)) * double(height) > 1032. * double(bytes.size()))
            failDamaged("it is too short for its size");
        const bool changesType = chooseSamples(options.target == &pngFormat);
        setCheckedSize(info, width, height);

        // Chunks may follow the pixels, so all is read at once.
        pixels.create(info.size, info.type());
        std::vector<png_bytep> rows(pixels.rows);
        for (int y = 0; y < pixels.rows; y++)
            rows[y] = pixels.ptr(y);
        CLibrary::call(png_read_image, png, rows.data());
        CLibrary::call(png_read_end, png, header);
        readChunks(chunks(), changesType, info);
        if (!options.nodata.empty())
            info.nodata = options.nodata, info.transparentColour.clear();
    }

    PageInfo describe(int) const override { return info; }
    void read(int, Page& page) override { page.pixels = std::move(pixels); }

private:
    struct Handle
    {
        ~Handle() { png_destroy_read_struct(&png, &header, nullptr); }

        png_structp png =
            CLibrary::call(png_create_read_struct, PNG_LIBPNG_VER_STRING, nullptr, failInPng, ignoreWarning);
        png_infop header = png_create_info_struct(png);
    };

    //! Returns whether they differ from those that are stored.
    bool chooseSamples(bool staysPng)
    {
        png_structp png = handle.png;
        png_infop header = handle.header;
        const int kind = png_get_color_type(png, header), bits = png_get_bit_depth(png, header);
        png_color_16p key = nullptr;
        const bool hasKey = png_get_tRNS(png, header, nullptr, nullptr, &key) != 0 && kind != PNG_COLOR_TYPE_PALETTE;
        const bool expands = kind == PNG_COLOR_TYPE_PALETTE || (hasKey && kind == PNG_COLOR_TYPE_RGB && !staysPng);
        const int top = (1 << bits) - 1;
        if (expands)
            CLibrary::call(png_set_expand, png);
        else if (hasKey && kind == PNG_COLOR_TYPE_RGB)
            info.transparentColour = {uint64_t(key->red & top), uint64_t(key->green & top), uint64_t(key->blue & top)};
        else if (hasKey)
            info.nodata = std::to_string((key->gray & top) * (bits < 8 ? 255 / top : 1));
        if (!expands && bits < 8)
            CLibrary::call(png_set_expand_gray_1_2_4_to_8, png);
        if (!hostIsBigEndian())
            png_set_swap(png);
        png_set_interlace_handling(png);
        CLibrary::call(png_read_update_info, png, header);

        info.wasIndexed = kind == PNG_COLOR_TYPE_PALETTE;
        info.depth = bits == 16 ? CV_16U : CV_8U;
        info.channels = png_get_channels(png, header);
        info.colour = info.channels >= 3 ? Colour::rgb : Colour::grey;
        info.alpha = info.channels % 2 == 0 ? info.channels - 1 : -1;
        return expands || bits < 8;
    }

    std::vector<PngChunk> chunks() const
    {
        png_unknown_chunkp found = nullptr;
        std::vector<PngChunk> all;
        for (int i = 0, count = png_get_unknown_chunks(handle.png, handle.header, &found); i < count; i++)
        {
            all.push_back({std::string(found[i].name, found[i].name + 4),
                           std::string(found[i].data, found[i].data + found[i].size)});
            if (all.back().name == "fdAT")
                throw std::runtime_error("it is an animated PNG, whose other frames would be lost");
        }
        return all;
    }

    const std::string bytes;
    std::string_view rest;
    const Handle handle;
    PageInfo info;
    cv::Mat pixels;
};

//! Some rows, filtered and deflated so that the next band's bytes can follow.
struct Band
{
    Band() = default;
    Band(const cv::Mat& pixels, cv::Range rows)
    {
        const size_t length = pixels.cols * pixels.elemSize(), left = pixels.elemSize();
        const std::vector<uchar> zeros(length);
        std::vector<uchar> filtered((length + 1) * rows.size());
        for (int y = rows.start; y < rows.end; y++)
        {
            // The average of the left and upper neighbour vectorises, and packs photographs nearly as well as Paeth's.
            const uchar *row = pixels.ptr(y), *above = y > 0 ? pixels.ptr(y - 1) : zeros.data();
            uchar* to = &filtered[(length + 1) * (y - rows.start)];
            *to++ = PNG_FILTER_VALUE_AVG;
            for (size_t i = 0; i < left; i++)
                to[i] = uchar(row[i] - above[i] / 2);
            for (size_t i = left; i < length; i++)
                to[i] = uchar(row[i] - (row[i - left] + above[i]) / 2);
        }
        size = filtered.size();
        checksum = adler32_z(1, filtered.data(), size);

        z_stream stream = {};
        if (deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, -MAX_WBITS, 8, Z_RLE) != Z_OK)
            throw std::bad_alloc();
        bytes.resize(deflateBound(&stream, size) + 16);
        stream.next_in = filtered.data();
        stream.avail_in = uInt(size);
        stream.next_out = reinterpret_cast<Bytef*>(bytes.data());
        stream.avail_out = uInt(bytes.size());
        deflate(&stream, rows.end == pixels.rows ? Z_FINISH : Z_SYNC_FLUSH);
        const bool isWhole = stream.avail_in == 0 && stream.avail_out > 0;
        bytes.resize(stream.total_out);
        deflateEnd(&stream);
        if (!isWhole)
            throw std::runtime_error("zlib did not finish");
    }

    std::string bytes;
    size_t size = 0;
    uLong checksum = 0;
};

class PngWriter : public ImageWriter
{
public:
    PngWriter(ReplacementFile& target, const OutputPlan& plan) : file(target), threads(plan.threads)
    {
        refuseQuality(plan);
        const PageInfo info = plan.describe(0);
        if ((info.depth != CV_8U && info.depth != CV_16U) || info.channels > 4)
            failCannotHold(plan, info.describeSamples());
        if (!info.nodata.empty() && (info.channels != 1 || !parseSample(info.nodata, info)))
            losses.insert("the nodata value");
        if (!info.palette.empty() && info.type() != CV_8UC1)
            losses.insert("the colour table");
    }

    void write(const PageInfo& info, const Page& page) override
    {
        const bool isIndexed = !info.palette.empty() && info.type() == CV_8UC1;
        const int kinds[] = {isIndexed ? PNG_COLOR_TYPE_PALETTE : PNG_COLOR_TYPE_GRAY, PNG_COLOR_TYPE_GRAY_ALPHA,
                             PNG_COLOR_TYPE_RGB, PNG_COLOR_TYPE_RGB_ALPHA};
        file.append("\x89PNG\r\n\x1a\n");
        put("IHDR", bytesOf(info.size.width, 4) + bytesOf(info.size.height, 4) + char(8 * info.sampleBytes()) +
                        char(kinds[info.channels - 1]) + std::string(3, '\0'));
        for (const PngChunk& chunk : chunksFor(info))
            put(chunk.name, chunk.data);
        if (isIndexed)
        {
            std::string colours(info.palette.ptr<char>(), 3 * info.palette.total());
            colours.resize(size_t(3) * 256);
            put("PLTE", colours);
        }

        std::string transparency;
        for (const uint64_t sample : info.transparentColour)
            transparency += info.channels == 3 ? bytesOf(sample, 2) : "";
        if (const std::optional<uint64_t> level = parseSample(info.nodata, info); level && info.channels == 1)
            transparency = isIndexed ? std::string(*level, '\xff') + '\0' : bytesOf(*level, 2);
        if (!transparency.empty())
            put("tRNS", transparency);
        putPixels(page.pixels);
        put("IEND", {});
    }

private:
    void put(const std::string& name, const std::string& data)
    {
        const std::string body = name + data;
        file.append(bytesOf(data.size(), 4) + body +
                    bytesOf(crc32_z(0, reinterpret_cast<const Bytef*>(body.data()), body.size()), 4));
    }

    void putPixels(const cv::Mat& pixels)
    {
        if (pixels.depth() == CV_16U && !hostIsBigEndian())
            changeBits(pixels, -1, [](auto sample) { return sample << 8 | sample >> 8; });
        const int rows = int(std::clamp<size_t>((size_t(1) << 19) / (pixels.cols * pixels.elemSize()), 1, pixels.rows));
        std::vector<Band> bands((pixels.rows - 1) / rows + 1);
        forEachOnThreads(bands.size(), threads, [&](size_t i) {
            const int top = int(i) * rows;
            bands[i] = Band(pixels, {top, top + std::min(rows, pixels.rows - top)});
        });
        uLong checksum = 1;
        for (const Band& band : bands)
            checksum = adler32_combine(checksum, band.checksum, z_off_t(band.size));
        bands.front().bytes.insert(0, "\x78\x01"); // zlib's header
        bands.back().bytes += bytesOf(checksum, 4);
        for (const Band& band : bands)
            put("IDAT", band.bytes);
    }

    ReplacementFile& file;
    const int threads;
};

} // namespace

const Format pngFormat{[](std::string_view start) { return startsWith(start, "\x89PNG"); },
                       {".png"},
                       holdsProfile | holdsExif | holdsResolution | holdsPalette | holdsNodata,
                       openWith<PngReader>,
                       createWith<PngWriter>};

} // namespace xfilter_app
