// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// JPEG through libjpeg.

#include <cstdio>
#include <map>

#include <jpeglib.h>
// It needs the one above.
#include <jerror.h>

#include "c_library.hpp"
#include "format.hpp"
#include "photo_metadata.hpp"

namespace xfilter_app {
namespace {

constexpr std::string_view xmpPrefix = "http://ns.adobe.com/xap/1.0/\0"sv, profilePrefix = "ICC_PROFILE\0"sv,
                           photoshopPrefix = "Photoshop 3.0\0"sv;
constexpr size_t maxSegmentBytes = 65533;

struct Segment
{
    int marker;
    std::string data;
};

//! PageInfo::own of a JPEG file.
struct OwnJpeg
{
    std::vector<Segment> segments;
    std::shared_ptr<const std::string> file;
};

std::string messageOf(j_common_ptr codec)
{
    char text[JMSG_LENGTH_MAX];
    codec->err->format_message(codec, text);
    return text;
}

class Decompressor : public jpeg_decompress_struct
{
public:
    Decompressor()
    {
        err = jpeg_std_error(&errors);
        errors.error_exit = [](j_common_ptr codec) { CLibrary::callBack([&] { failDamaged(messageOf(codec)); }); };
        errors.emit_message = [](j_common_ptr codec, int level) {
            // After these warnings libjpeg makes pixels up.
            const int code = codec->err->msg_code;
            if (level < 0 && (code == JWRN_JPEG_EOF || code == JWRN_HIT_MARKER || code == JWRN_HUFF_BAD_CODE ||
                              code == JWRN_MUST_RESYNC))
                codec->err->error_exit(codec);
        };
        CLibrary::call([this] { jpeg_create_decompress(this); });
    }
    ~Decompressor() { jpeg_destroy_decompress(this); }
    Decompressor(const Decompressor&) = delete;
    Decompressor& operator=(const Decompressor&) = delete;

    void readHeader(const std::string& file)
    {
        CLibrary::call(jpeg_mem_src, this, reinterpret_cast<const uchar*>(file.data()), file.size());
        for (int i = 0; i <= 16; i++)
            CLibrary::call(jpeg_save_markers, this, i < 16 ? JPEG_APP0 + i : JPEG_COM, 0xffff);
        CLibrary::call(jpeg_read_header, this, TRUE);
    }

    //! As they are stored: CMYK is inverted, in the way of Adobe.
    cv::Mat readPixels()
    {
        CLibrary::call(jpeg_start_decompress, this);
        cv::Mat pixels(int(output_height), int(output_width), CV_8UC(output_components));
        while (output_scanline < output_height)
        {
            JSAMPROW row = pixels.ptr(int(output_scanline));
            CLibrary::call(jpeg_read_scanlines, this, &row, 1);
        }
        return pixels;
    }

private:
    jpeg_error_mgr errors = {};
};

class JpegReader : public ImageReader
{
public:
    JpegReader(const std::string& path, const ReadOptions& options)
    {
        OwnJpeg own{{}, std::make_shared<const std::string>(readFile(path))};
        Decompressor jpeg;
        jpeg.readHeader(*own.file);
        info.channels = jpeg.num_components;
        if (info.channels != 1 && info.channels != 3 && info.channels != 4)
            throw std::runtime_error(cv::format("it has %d channels; 1, 3 and 4 are supported", info.channels));
        info.colour = info.channels == 1 ? Colour::grey : info.channels == 3 ? Colour::rgb : Colour::cmyk;
        info.nodata = options.nodata;
        setCheckedSize(info, jpeg.image_width, jpeg.image_height);
        const double x = jpeg.X_density, y = jpeg.Y_density;
        if (jpeg.saw_JFIF_marker && x > 0 && y > 0 && jpeg.density_unit <= 2 && (jpeg.density_unit > 0 || x != y))
            info.resolution = {x, y, Resolution::Unit(jpeg.density_unit)};

        pixels = jpeg.readPixels();
        if (info.colour == Colour::cmyk)
            cv::bitwise_not(pixels, pixels);
        for (jpeg_saved_marker_ptr saved = jpeg.marker_list; saved; saved = saved->next)
            readSegment(saved->marker, {reinterpret_cast<const char*>(saved->data), saved->data_length}, own);
        for (const auto& [number, part] : profileParts)
            info.profile += part;
        CLibrary::call(jpeg_finish_decompress, &jpeg);
        if (std::any_of(jpeg.src->next_input_byte, jpeg.src->next_input_byte + jpeg.src->bytes_in_buffer,
                        [](uchar byte) { return byte != 0 && byte != 0xff; }))
            info.unwritable.insert("what follows the picture, such as previews or a film");
        info.own = std::move(own);
    }

    PageInfo describe(int) const override { return info; }
    void read(int, Page& page) override { page.pixels = std::move(pixels); }

private:
    void readSegment(int marker, std::string_view data, OwnJpeg& own)
    {
        const auto is = [&](int app, std::string_view prefix) {
            return marker == JPEG_APP0 + app && startsWith(data, prefix);
        };
        if (is(1, exifPrefix) && info.exif.empty())
            adoptExif(info, data);
        else if (is(1, xmpPrefix) && info.xmp.empty())
            adoptXmp(info, std::string(data.substr(xmpPrefix.size())));
        else if (is(2, profilePrefix))
            profileParts[numberAt(data, profilePrefix.size(), 1)] = slice(data, profilePrefix.size() + 2);
        else if (is(2, "MPF\0"sv))
            refuseFrames(data.substr(4));
        else if (is(0, "JFXX") || (is(0, "JFIF") && numberAt(data, 12, 2) != 0))
            info.unwritable.insert(Loss::expendable("the thumbnail"));
        else if (is(13, photoshopPrefix))
        {
            own.segments.push_back(
                {marker, std::string(photoshopPrefix) +
                             withoutThumbnails(data.substr(photoshopPrefix.size()), info.unwritable)});
            info.ownOnly.insert("IPTC and Photoshop's resources");
        }
        else if (!is(0, "JFIF") && !is(14, "Adobe")) // libjpeg writes those anew
        {
            own.segments.push_back({marker, std::string(data)});
            info.ownOnly.insert(marker == JPEG_COM ? "the comment text"
                                                   : cv::format("the APP%d segment", marker - JPEG_APP0));
        }
    }

    //! The other pictures of a file are previews, unless its index calls them frames, as of a stereo pair.
    static void refuseFrames(std::string_view index)
    {
        std::string entries;
        try
        {
            const TiffParser parser(index);
            entries = parser.directoryAt(parser.firstOffset).bytes(0xb002);
            if (!parser.flavour.isBigEndian)
                for (size_t at = 0; at + 4 <= entries.size(); at += 16)
                    std::swap(entries[at + 1], entries[at + 2]);
        }
        catch (const std::runtime_error&)
        {
            return;
        }
        for (size_t at = 16; at < entries.size(); at += 16)
            if (numberAt(entries, at + 1, 1) == 2)
                throw std::runtime_error("it holds several pictures, and all but one frame would be lost");
    }

    PageInfo info;
    std::map<uint64_t, std::string> profileParts;
    cv::Mat pixels;
};

class Compressor : public jpeg_compress_struct
{
public:
    explicit Compressor(ReplacementFile& target) : file(target)
    {
        err = jpeg_std_error(&errors);
        errors.error_exit = [](j_common_ptr codec) {
            CLibrary::callBack([&] { throw std::runtime_error(messageOf(codec)); });
        };
        errors.emit_message = [](j_common_ptr, int) {};
        CLibrary::call([this] { jpeg_create_compress(this); });
        dest = &sink;
        sink.init_destination = [](j_compress_ptr codec) { static_cast<Compressor*>(codec)->flush(0); };
        sink.empty_output_buffer = [](j_compress_ptr codec) -> boolean {
            static_cast<Compressor*>(codec)->flush(bufferBytes);
            return TRUE;
        };
        sink.term_destination = [](j_compress_ptr codec) {
            static_cast<Compressor*>(codec)->flush(bufferBytes - codec->dest->free_in_buffer);
        };
    }
    ~Compressor() { jpeg_destroy_compress(this); }
    Compressor(const Compressor&) = delete;
    Compressor& operator=(const Compressor&) = delete;

private:
    static constexpr size_t bufferBytes = 1 << 16;

    void flush(size_t length)
    {
        CLibrary::callBack([&] { file.append({reinterpret_cast<const char*>(buffer), length}); });
        sink.next_output_byte = buffer;
        sink.free_in_buffer = bufferBytes;
    }

    ReplacementFile& file;
    jpeg_error_mgr errors = {};
    jpeg_destination_mgr sink = {};
    JOCTET buffer[bufferBytes] = {};
};

class JpegWriter : public ImageWriter
{
public:
    JpegWriter(ReplacementFile& file, const OutputPlan& plan) : jpeg(file), quality(plan.quality)
    {
        const PageInfo info = plan.describe(0);
        if (info.depth != CV_8U || info.alpha >= 0 || info.channels > 4)
            failCannotHold(plan, info.describeSamples());
        if (std::max(info.size.width, info.size.height) > JPEG_MAX_DIMENSION)
            failCannotHold(plan, cv::format("an image of %dx%d", info.size.width, info.size.height));
    }

    void write(const PageInfo& info, const Page& page) override
    {
        cv::Mat pixels = page.pixels;
        if (info.colour == Colour::cmyk)
            cv::bitwise_not(pixels, pixels);
        const OwnJpeg* own = std::any_cast<OwnJpeg>(&info.own);
        Decompressor original;
        if (own)
            original.readHeader(*own->file);
        // Compressing pixels again that the filter left as they were would change them.
        if (own && quality == 0 && info.orientation == 1 && decodesTo(*own->file, pixels))
        {
            jvirt_barray_ptr* coefficients = CLibrary::call(jpeg_read_coefficients, &original);
            CLibrary::call(jpeg_copy_critical_parameters, &original, &jpeg);
            CLibrary::call(jpeg_write_coefficients, &jpeg, coefficients);
            writeSegments(info, own);
            return CLibrary::call(jpeg_finish_compress, &jpeg);
        }

        jpeg.image_width = pixels.cols;
        jpeg.image_height = pixels.rows;
        jpeg.input_components = info.channels;
        jpeg.in_color_space = info.channels == 1 ? JCS_GRAYSCALE : info.channels == 3 ? JCS_RGB : JCS_CMYK;
        CLibrary::call(jpeg_set_defaults, &jpeg);
        CLibrary::call(jpeg_set_quality, &jpeg, quality > 0 ? quality : 95, TRUE);
        // Colour that had the full resolution keeps it.
        if (own && info.channels == 3)
        {
            jpeg.comp_info[0].h_samp_factor = std::min(original.max_h_samp_factor, 2);
            jpeg.comp_info[0].v_samp_factor = std::min(original.max_v_samp_factor, 2);
        }
        setDensity(info.resolution);
        CLibrary::call(jpeg_start_compress, &jpeg, TRUE);
        writeSegments(info, own);
        for (int y = 0; y < pixels.rows; y++)
        {
            JSAMPROW row = pixels.ptr(y);
            CLibrary::call(jpeg_write_scanlines, &jpeg, &row, 1);
        }
        CLibrary::call(jpeg_finish_compress, &jpeg);
    }

private:
    //! Stops at the first row that differs.
    static bool decodesTo(const std::string& file, const cv::Mat& pixels)
    {
        Decompressor decoder;
        decoder.readHeader(file);
        CLibrary::call(jpeg_start_decompress, &decoder);
        std::vector<JSAMPLE> decoded(pixels.cols * pixels.elemSize());
        for (int y = 0; y < pixels.rows; y++)
        {
            JSAMPROW row = decoded.data();
            CLibrary::call(jpeg_read_scanlines, &decoder, &row, 1);
            if (!std::equal(decoded.begin(), decoded.end(), pixels.ptr(y)))
                return false;
        }
        return true;
    }

    void setDensity(const std::optional<Resolution>& given)
    {
        if (!given)
            return;
        // JFIF has only whole numbers, and most resolutions are whole in inches.
        Resolution density = *given;
        if (density.unit == Resolution::Unit::centimetre && density.x != std::floor(density.x))
            density = {density.x * 2.54, density.y * 2.54, Resolution::Unit::inch};
        if (std::max(density.x, density.y) > UINT16_MAX || std::min(density.x, density.y) < 1)
            return void(losses.insert("the resolution"));
        jpeg.write_JFIF_header = TRUE;
        jpeg.density_unit = UINT8(density.unit);
        jpeg.X_density = UINT16(std::lround(density.x));
        jpeg.Y_density = UINT16(std::lround(density.y));
    }

    void writeSegments(const PageInfo& info, const OwnJpeg* own)
    {
        const auto put = [&](int marker, const std::string& data, const char* name) {
            if (data.size() > maxSegmentBytes)
                losses.insert(name);
            else
                CLibrary::call(jpeg_write_marker, &jpeg, marker, reinterpret_cast<const JOCTET*>(data.data()),
                               unsigned(data.size()));
        };
        if (!info.exif.empty())
            put(JPEG_APP0 + 1, std::string(exifPrefix) + info.exif, "the EXIF, which is too long");
        if (!info.xmp.empty())
            put(JPEG_APP0 + 1, std::string(xmpPrefix) + info.xmp, "the XMP, which is too long");
        const size_t partBytes = maxSegmentBytes - profilePrefix.size() - 2,
                     parts = (info.profile.size() + partBytes - 1) / partBytes;
        if (parts > UINT8_MAX)
            losses.insert("the colour profile, which is too long");
        for (size_t i = 0; i < parts && parts <= UINT8_MAX; i++)
            put(JPEG_APP0 + 2,
                std::string(profilePrefix) + char(i + 1) + char(parts) + info.profile.substr(i * partBytes, partBytes),
                "the colour profile");
        for (size_t i = 0; own && i < own->segments.size(); i++)
            put(own->segments[i].marker, own->segments[i].data, "a segment");
    }

    Compressor jpeg;
    const int quality;
};

} // namespace

const Format jpegFormat{[](std::string_view start) { return startsWith(start, "\xff\xd8"); },
                        {".jpg", ".jpeg", ".jpe"},
                        holdsProfile | holdsExif | holdsResolution | holdsCmyk,
                        openWith<JpegReader>,
                        createWith<JpegWriter>};

} // namespace xfilter_app
