// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "mask_file.hpp"

#include "conversion.hpp"
#include "messages.hpp"

namespace xfilter_app {

MaskFile::MaskFile(const std::string& path)
    : name(path), reader(whileReading(path, [&] {
          const std::string file = seekable(path);
          return formatOfFile(file).open(file, {});
      }))
{}

cv::Size MaskFile::sizeOf(int index) const
{
    const PageInfo info = whileReading(name, [&] { return reader->describe(index); });
    return info.orientation >= 5 ? cv::Size(info.size.height, info.size.width) : info.size;
}

cv::Mat MaskFile::read(int index)
{
    Page page;
    const PageInfo info = whileReading(name, [&] {
        reader->read(index, page);
        return reader->describe(index);
    });
    if (info.isReversed && info.scale > 0)
        reverseLevels(page.pixels, info);

    cv::Mat mask = cv::Mat::zeros(info.size, CV_8U);
    const int colours =
        info.colour == Colour::grey && info.alpha < 0 ? std::min(info.channels, 3) : info.colourChannels();
    const uint64_t counts = ~uint64_t(0) >> (info.isFloat() ? 65 - 8 * info.sampleBytes() : 0); // -0 is black too
    for (int channel = 0; channel < colours; channel++)
    {
        uchar* flag = mask.data;
        changeBits(page.pixels, channel, [&](uint64_t bits) {
            *flag++ |= (bits & counts) != 0 ? 255 : 0;
            return bits;
        });
    }
    return turnUpright(mask, info.orientation);
}

} // namespace xfilter_app
