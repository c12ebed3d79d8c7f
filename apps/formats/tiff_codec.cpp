// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "tiff_codec.hpp"

#include <cstdarg>
#include <cstring>
#include <mutex>

#include "format.hpp"

namespace xfilter_app {
namespace {

// Not a string: MinGW frees a thread's storage before it runs the destructors.
thread_local char lastError[256];
thread_local bool jpegWasCorrupt = false;

void keepMessage(const char* format, va_list arguments)
{
    std::vsnprintf(lastError, sizeof lastError, format, arguments);
}

void catchMessages()
{
    static std::once_flag once;
    std::call_once(once, [] {
        TIFFSetErrorHandler([](const char*, const char* format, va_list arguments) { keepMessage(format, arguments); });
        // libjpeg only warns when it makes pixels up.
        TIFFSetWarningHandler([](const char* module, const char* format, va_list arguments) {
            if (!module || module != "JPEGLib"sv)
                return;
            keepMessage(format, arguments);
            jpegWasCorrupt |= std::strstr(lastError, "remature end") != nullptr;
        });
    });
    lastError[0] = '\0';
    jpegWasCorrupt = false;
}

void checkRead(bool holds)
{
    if (!holds || jpegWasCorrupt)
        failDamaged(lastError);
}

//! Packed samples run from the highest bit down.
void unpack(const cv::Mat& rows, const TiffLayout& layout, cv::Mat& samples)
{
    const int bits = layout.bits;
    const uint64_t all = (uint64_t(1) << bits) - 1, sign = layout.samples.isSigned() ? all / 2 + 1 : 0;
    for (int y = 0; y < samples.rows; y++)
    {
        const uchar* from = rows.ptr(y);
        uint64_t pending = 0;
        int held = 0;
        changeBits(samples.row(y), -1, [&](uint64_t) {
            for (; held < bits; held += 8)
                pending = pending << 8 | *from++;
            held -= bits;
            return ((pending >> held & all) ^ sign) - sign;
        });
    }
}

void pack(const cv::Mat& samples, const TiffLayout& layout, char* rows)
{
    const int bits = layout.bits;
    const uint64_t all = (uint64_t(1) << bits) - 1;
    for (int y = 0; y < samples.rows; y++)
    {
        char* to = rows + y * layout.rowBytes();
        uint64_t pending = 0;
        int held = 0;
        changeBits(samples.row(y), -1, [&](uint64_t sample) {
            pending = pending << bits | (sample & all);
            for (held += bits; held >= 8; held -= 8)
                *to++ = char(pending >> (held - 8));
            return sample;
        });
        if (held > 0)
            *to = char(pending << (8 - held));
    }
}

//! A file for libtiff to write one block to.
struct MemoryFile
{
    TIFF* open(const char* mode)
    {
        const auto read = [](thandle_t, void*, tmsize_t) { return tmsize_t(0); };
        const auto write = [](thandle_t handle, void* data, tmsize_t length) {
            MemoryFile& file = *static_cast<MemoryFile*>(handle);
            try
            {
                file.bytes.resize(std::max(file.bytes.size(), file.position));
                file.bytes.replace(file.position, length, static_cast<const char*>(data), length);
            }
            catch (const std::bad_alloc&) // which must not cross libtiff
            {
                return tmsize_t(-1);
            }
            file.position += length;
            return length;
        };
        const auto seek = [](thandle_t handle, toff_t offset, int whence) {
            MemoryFile& file = *static_cast<MemoryFile*>(handle);
            file.position = offset + (whence == SEEK_END ? file.bytes.size() : whence == SEEK_CUR ? file.position : 0);
            return toff_t(file.position);
        };
        const auto size = [](thandle_t handle) { return toff_t(static_cast<MemoryFile*>(handle)->bytes.size()); };
        return TIFFClientOpen(
            "block", mode, this, read, write, seek, [](thandle_t) { return 0; }, size, nullptr, nullptr);
    }

    std::string bytes;
    size_t position = 0;
};

//! The block becomes the one strip of an image of its own.
std::string compress(std::string& block, const TiffLayout& layout, bool isBigEndian, int quality)
{
    catchMessages();
    MemoryFile file;
    // The float predictor's output has no byte order, and libtiff 4.5 gets it wrong for a foreign one.
    const char* mode = layout.predictor == PREDICTOR_FLOATINGPOINT ? "w8" : isBigEndian ? "w8b" : "w8l";
    const std::unique_ptr<TIFF, void (*)(TIFF*)> handle(file.open(mode), TIFFCleanup);
    TIFF* tiff = handle.get();
    if (!tiff)
        throw std::runtime_error(lastError);
    const int rows = int(block.size() / layout.rowBytes());
    const bool isYCbCr = layout.photometric == PHOTOMETRIC_YCBCR && layout.compression == COMPRESSION_JPEG;
    for (const auto& [tag, value] : {std::pair<int, int>(TIFFTAG_IMAGEWIDTH, layout.block.width),
                                     {TIFFTAG_IMAGELENGTH, rows},
                                     {TIFFTAG_ROWSPERSTRIP, rows},
                                     {TIFFTAG_SAMPLESPERPIXEL, layout.blockChannels()},
                                     {TIFFTAG_BITSPERSAMPLE, layout.bits},
                                     {TIFFTAG_SAMPLEFORMAT, layout.sampleFormat},
                                     {TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG},
                                     {TIFFTAG_PHOTOMETRIC, isYCbCr ? PHOTOMETRIC_YCBCR : PHOTOMETRIC_MINISBLACK},
                                     {TIFFTAG_COMPRESSION, layout.compression}})
        TIFFSetField(tiff, tag, value);
    if (layout.predictor != PREDICTOR_NONE)
        TIFFSetField(tiff, TIFFTAG_PREDICTOR, layout.predictor);
    if (layout.compression == COMPRESSION_JPEG)
    {
        TIFFSetField(tiff, TIFFTAG_JPEGQUALITY, quality > 0 ? quality : 95);
        TIFFSetField(tiff, TIFFTAG_JPEGTABLESMODE, 0); // each block has its own
        TIFFSetField(tiff, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
    }
    if (TIFFWriteEncodedStrip(tiff, 0, block.data(), tmsize_t(block.size())) < 0)
        throw std::runtime_error(lastError);
    return file.bytes.substr(TIFFGetStrileOffset(tiff, 0), TIFFGetStrileByteCount(tiff, 0));
}

//! The value that all samples of a pixel must share.
uint64_t commonValue(const TiffDirectory& tags, int tag, size_t channels)
{
    std::vector<uint64_t> values = tags.numbers(tag);
    values.resize(std::min(values.size(), channels));
    if (std::adjacent_find(values.begin(), values.end(), std::not_equal_to<>()) != values.end())
        throw std::runtime_error("its channels have samples of different types, which is not supported");
    return values.empty() ? 1 : std::min<uint64_t>(values[0], INT_MAX);
}

} // namespace

TiffLayout::TiffLayout(const TiffDirectory& tags)
{
    const auto shortValue = [&](int tag, int fallback) { return int(uint16_t(tags.number(tag, fallback))); };
    samples.channels =
        shortValue(TIFFTAG_SAMPLESPERPIXEL, tags.number(TIFFTAG_PHOTOMETRIC) == PHOTOMETRIC_YCBCR ? 3 : 1);
    bits = int(commonValue(tags, TIFFTAG_BITSPERSAMPLE, samples.channels));
    sampleFormat = int(commonValue(tags, TIFFTAG_SAMPLEFORMAT, samples.channels));
    photometric = shortValue(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    compression = shortValue(TIFFTAG_COMPRESSION, COMPRESSION_NONE);
    // Old JPEG holds YCbCr whatever the tag says, and libtiff decodes it as that.
    if (compression == COMPRESSION_OJPEG &&
        (photometric == PHOTOMETRIC_RGB || (samples.channels == 3 && !tags.has(TIFFTAG_PHOTOMETRIC))))
    {
        photometric = PHOTOMETRIC_YCBCR;
        samples.channels = 3;
    }
    predictor = shortValue(TIFFTAG_PREDICTOR, PREDICTOR_NONE);
    isTiled = tags.has(TIFFTAG_TILEWIDTH);
    isPlanar = tags.number(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;
    isBitReversed = tags.number(TIFFTAG_FILLORDER) == FILLORDER_LSB2MSB;
    if (compression == COMPRESSION_SGILOG || compression == COMPRESSION_SGILOG24)
        bits = 32, sampleFormat = SAMPLEFORMAT_IEEEFP; // as they are decoded

    if (samples.channels < 1 || samples.channels > CV_CN_MAX)
        throw std::runtime_error(cv::format("it has %d channels; 1 to %d are supported", samples.channels, CV_CN_MAX));
    if (tags.number(TIFFTAG_IMAGEDEPTH, 1) > 1)
        throw std::runtime_error("it holds a volume in one directory, which is not supported");
    const bool isInteger =
        sampleFormat == SAMPLEFORMAT_UINT || sampleFormat == SAMPLEFORMAT_INT || sampleFormat == SAMPLEFORMAT_VOID;
    if (isInteger && bits == 24)
        throw std::runtime_error("its samples are of 24 bits, whose byte order libtiff and GDAL disagree on");
    if (isInteger && bits >= 1 && (bits <= 32 || bits == 64))
        samples.setIntegers(bits <= 8 ? 1 : bits <= 16 ? 2 : bits <= 32 ? 4 : 8, sampleFormat == SAMPLEFORMAT_INT);
    else if (sampleFormat == SAMPLEFORMAT_IEEEFP && (bits == 16 || bits == 32 || bits == 64))
        samples.depth = bits == 16 ? CV_16F : bits == 32 ? CV_32F : CV_64F;
    else
        throw std::runtime_error(cv::format("its samples are %s of %d bits; integers of up to 32 or of 64 bits, and "
                                            "floats of 16, 32 or 64, are supported",
                                            isInteger                             ? "integers"
                                            : sampleFormat == SAMPLEFORMAT_IEEEFP ? "floats"
                                                                                  : "complex numbers",
                                            bits));
    if (isPacked())
        samples.maxLevel = std::max<uint64_t>((uint64_t(1) << (bits - int(samples.isSigned()))) - 1, 1);

    setSize(samples, tags.number(TIFFTAG_IMAGEWIDTH), tags.number(TIFFTAG_IMAGELENGTH));
    const uint64_t height = samples.size.height, stripRows = tags.number(TIFFTAG_ROWSPERSTRIP);
    PageInfo oneBlock = samples;
    setSize(oneBlock, isTiled ? tags.number(TIFFTAG_TILEWIDTH) : samples.size.width,
            isTiled          ? tags.number(TIFFTAG_TILELENGTH)
            : stripRows == 0 ? height
                             : std::min(stripRows, height));
    block = oneBlock.size;
}

uint64_t TiffLayout::blocksPerPlane() const
{
    return uint64_t((samples.size.width - 1) / block.width + 1) * ((samples.size.height - 1) / block.height + 1);
}

std::vector<uint64_t> TiffLayout::blocksOf(cv::Range rows) const
{
    const uint64_t across = (samples.size.width - 1) / block.width + 1;
    std::vector<uint64_t> indices;
    for (int plane = 0; plane < planes(); plane++)
        for (uint64_t i = rows.start / block.height * across; i < ((rows.end - 1) / block.height + 1) * across; i++)
            indices.push_back(plane * blocksPerPlane() + i);
    return indices;
}

cv::Rect TiffLayout::areaOf(uint64_t index) const
{
    const uint64_t across = (samples.size.width - 1) / block.width + 1, place = index % blocksPerPlane();
    const int x = int(place % across) * block.width, y = int(place / across) * block.height;
    return {x, y, std::min(block.width, samples.size.width - x), std::min(block.height, samples.size.height - y)};
}

// No mapping, which a file that shrinks would turn into a crash; no chopping of strips; and no directory yet.
TiffDecoder::TiffDecoder(const std::string& path) : handle((catchMessages(), TIFFOpen(path.c_str(), "rmch")), TIFFClose)
{
    checkRead(handle != nullptr);
}

void TiffDecoder::turnTo(uint64_t directory)
{
    catchMessages();
    // It would read the offsets of all blocks again for each band.
    checkRead(directory == current || TIFFSetSubDirectory(handle.get(), directory) != 0);
    current = directory;
}

//! libtiff would load the whole strip, which may be the page.
void TiffDecoder::readLooseRows(const TiffLayout& layout, uint32_t strip, int first, int count, void* to)
{
    TIFF* tiff = handle.get();
    const uint64_t place = TIFFGetStrileOffset(tiff, strip) + first * layout.rowBytes();
    const tmsize_t bytes = tmsize_t(count * layout.rowBytes());
    checkRead(TIFFGetSeekProc(tiff)(TIFFClientdata(tiff), place, SEEK_SET) == place &&
              TIFFGetReadProc(tiff)(TIFFClientdata(tiff), to, bytes) == bytes);
    if (TIFFIsByteSwapped(tiff) && !layout.isPacked())
        swapByteOrder(to, bytes / (layout.bits / 8), layout.bits / 8);
}

void TiffDecoder::readSamples(uint64_t directory, const TiffLayout& layout, const std::vector<uint64_t>& fillers,
                              cv::Range rows, cv::Mat& pixels)
{
    TIFF* tiff = handle.get();
    turnTo(directory);
    if (layout.compression == COMPRESSION_JPEG && layout.photometric == PHOTOMETRIC_YCBCR)
        TIFFSetField(tiff, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
    if (layout.compression == COMPRESSION_SGILOG || layout.compression == COMPRESSION_SGILOG24)
        TIFFSetField(tiff, TIFFTAG_SGILOGDATAFMT, SGILOGDATAFMT_FLOAT);
    checkRead((layout.isTiled ? TIFFTileRowSize64(tiff) : TIFFScanlineSize64(tiff)) == layout.rowBytes());

    const cv::Rect band(0, rows.start, layout.samples.size.width, rows.size());
    checkMemory(layout.samples, band.size());
    pixels.create(band.size(), layout.samples.type());
    const int blockType = CV_MAKETYPE(layout.samples.depth, layout.blockChannels());
    cv::Mat buffer, packed;
    for (const uint64_t block : layout.blocksOf(rows))
    {
        const uint32_t index = uint32_t(block);
        const cv::Rect stored = layout.areaOf(index), wanted = stored & band;
        const bool isLoose = layout.hasLooseRows() && wanted != stored;
        const bool isEmpty = layout.compression != COMPRESSION_OJPEG &&
                             (TIFFGetStrileByteCount(tiff, index) == 0 || TIFFGetStrileOffset(tiff, index) == 0);
        const cv::Rect area = isLoose || isEmpty ? wanted : stored;
        const cv::Mat target = pixels(wanted - band.tl());
        const bool isDirect = layout.planes() == 1 && (isEmpty || (layout.isPlain() && area == wanted));
        const cv::Size room = layout.isTiled ? layout.block : area.size();
        if (!isDirect)
            buffer.create(room, blockType);
        if (layout.isPacked())
            packed.create(room.height, int(layout.rowBytes()), CV_8U);
        cv::Mat part = isDirect ? target : buffer(cv::Rect(cv::Point(), area.size()));

        uchar* to = layout.isPacked() ? packed.data : part.data;
        const tmsize_t bytes = tmsize_t(layout.bytesOf(index));
        if (isEmpty)
            for (int channel = 0; channel < part.channels(); channel++)
                changeBits(part, channel,
                           [filler = fillers[index / layout.blocksPerPlane() + channel]](uint64_t) { return filler; });
        else if (isLoose)
            readLooseRows(layout, index, area.y - stored.y, area.height, to);
        else
            checkRead((layout.isTiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip)(tiff, index, to, bytes) == bytes);
        if (layout.isPacked() && !isEmpty)
            unpack(packed, layout, part);

        if (layout.planes() > 1)
            copyChannel(part(wanted - area.tl()), 0, target, int(index / layout.blocksPerPlane()));
        else if (!isDirect)
            part(wanted - area.tl()).copyTo(target);
    }
}

void TiffDecoder::render(uint64_t directory, cv::Size size, cv::Mat& pixels)
{
    TIFF* tiff = handle.get();
    turnTo(directory);
    if (char cause[1024] = ""; !TIFFRGBAImageOK(tiff, cause))
        throw std::runtime_error(cause);
    uint16_t orientation = ORIENTATION_TOPLEFT; // asking for the file's own keeps the rows as they are stored
    TIFFGetField(tiff, TIFFTAG_ORIENTATION, &orientation);
    cv::Mat_<int> packed(size);
    checkRead(TIFFReadRGBAImageOriented(tiff, size.width, size.height, packed.ptr<uint32_t>(), orientation, 1) != 0);
    pixels.create(size, CV_8UC3);
    for (size_t i = 0; i < pixels.total() * 3; i++)
        pixels.data[i] = uchar(packed.ptr<uint32_t>()[i / 3] >> (8 * (i % 3)));
}

std::string encodeBlock(const TiffLayout& layout, const cv::Mat& pixels, uint64_t index, bool isBigEndian, int quality)
{
    const cv::Rect area = layout.areaOf(index);
    cv::Mat part = layout.planes() > 1 ? channelOf(pixels, int(index / layout.blocksPerPlane())) : pixels;
    if (layout.isTiled && area.size() != layout.block) // a repeated edge keeps JPEG from ringing
        cv::copyMakeBorder(part.clone(), part, 0, layout.block.height - area.height, 0, layout.block.width - area.width,
                           cv::BORDER_REPLICATE);

    std::string block(layout.bytesOf(index), '\0');
    if (layout.isPacked())
        pack(part, layout, block.data());
    else
        part.copyTo(cv::Mat(part.size(), part.type(), block.data()));
    if (layout.compression != COMPRESSION_NONE)
        return compress(block, layout, isBigEndian, quality);
    if (isBigEndian != hostIsBigEndian() && !layout.isPacked())
        swapByteOrder(block.data(), block.size() / (layout.bits / 8), layout.bits / 8);
    return block;
}

void swapByteOrder(void* samples, size_t count, int sampleBytes)
{
    if (sampleBytes == 2)
        TIFFSwabArrayOfShort(static_cast<uint16_t*>(samples), tmsize_t(count));
    else if (sampleBytes == 4)
        TIFFSwabArrayOfLong(static_cast<uint32_t*>(samples), tmsize_t(count));
    else if (sampleBytes == 8)
        TIFFSwabArrayOfLong8(static_cast<uint64_t*>(samples), tmsize_t(count));
}

} // namespace xfilter_app
