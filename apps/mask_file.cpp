// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "mask_file.hpp"

#include "conversion.hpp"
#include "messages.hpp"

namespace xfilter_app {
namespace {

cv::Mat differsFromBlack(const cv::Mat& plane, const PageInfo& info)
{
    cv::Mat differs(plane.size(), CV_8U);
    // FITS may store 0 as any sample, and a header rounds the digits of its scale.
    const double zero = -info.offset / info.scale, tolerance = info.isFloat() ? 1e-6 * std::abs(zero) : 0.5;
    const int unused = 64 - 8 * info.sampleBytes();
    uchar* flag = differs.data;
    changeBits(plane, -1, [&](uint64_t bits) {
        const double value = info.isFloat()    ? floatOf(bits, info.depth)
                             : info.isSigned() ? double(int64_t(bits << unused) >> unused)
                                               : double(bits);
        *flag++ = std::abs(value - zero) <= tolerance ? 0 : 255;
        return bits;
    });
    return differs;
}

} // namespace

MaskFile::MaskFile(const std::string& path, const std::string& hdu, bool isInverted)
    : name(path), inverts(isInverted), reader(whileReading(path, [&] {
          const std::string file = seekable(path);
          const Format& format = formatOfFile(file);
          ReadOptions options;
          if (!hdu.empty() && &format != &fitsFormat)
              throw std::invalid_argument("--mask-hdu is for FITS, and " + path + " is none");
          options.hdus.assign(hdu.empty() ? 0 : 1, hdu);
          return format.open(file, options);
      }))
{}

cv::Size MaskFile::sizeOf(int index) const
{
    const PageInfo page = whileReading(name, [&] { return reader->describe(index); });
    return page.orientation >= 5 ? cv::Size(page.size.height, page.size.width) : page.size;
}

cv::Mat MaskFile::read(int index, cv::Range rows)
{
    if (index != current)
    {
        info = whileReading(name, [&] { return reader->describe(index); });
        blockRows = info.orientation == 1 ? reader->rowsOfBlock(index) : 0;
        heldRows = {};
        current = index;
    }
    const cv::Range all(0, info.orientation >= 5 ? info.size.width : info.size.height);
    rows = rows & all;
    if ((rows & heldRows) != rows)
    {
        heldRows = blockRows > 0 ? wholeBlocks(rows, blockRows, all.end) : all;
        Page page;
        whileReading(name,
                     [&] { blockRows > 0 ? reader->readRows(index, heldRows, page) : reader->read(index, page); });
        held = keepsBands ? bandsOf(page.pixels) : maskOf(page.pixels);
    }
    return rows == heldRows ? held : held.rowRange(rows - heldRows.start).clone();
}

int MaskFile::bands() const
{
    return whileReading(name, [&] { return reader->describe(0).channels; });
}

cv::Mat MaskFile::bandsOf(const cv::Mat& pixels) const
{
    return differsFromBlack(pixels.reshape(1), info).reshape(info.channels);
}

cv::Mat MaskFile::maskOf(const cv::Mat& pixels) const
{
    if (info.isReversed && info.scale > 0)
        reverseLevels(pixels, info);

    cv::Mat mask = cv::Mat::zeros(pixels.size(), CV_8U);
    const int colours =
        info.colour == Colour::grey && info.alpha < 0 ? std::min(info.channels, 3) : info.colourChannels();
    for (int channel = 0; channel < colours; channel++)
        mask |= differsFromBlack(channelOf(pixels, channel), info);
    if (inverts)
        mask = ~mask;
    return turnUpright(mask, info.orientation);
}

} // namespace xfilter_app
