// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_FORMATS_TIFF_CODEC_HPP
#define OPENCV_XFILTER_APPS_FORMATS_TIFF_CODEC_HPP

// The pixels of TIFF files, through libtiff.

#include <memory>

#include "libtiff.hpp"
#include "page.hpp"
#include "tiff_directory.hpp"

namespace xfilter_app {

//! How a directory's samples are stored. A block is a strip or a tile.
struct TiffLayout
{
    //! Refuses what it cannot take.
    explicit TiffLayout(const TiffDirectory& tags);

    int planes() const { return isPlanar ? samples.channels : 1; }
    int blockChannels() const { return isPlanar ? 1 : samples.channels; }
    uint64_t blocksPerPlane() const;
    uint64_t blocks() const { return blocksPerPlane() * planes(); }
    //! Those that hold some of the rows, in the file's order.
    std::vector<uint64_t> blocksOf(cv::Range rows) const;
    //! The pixels of the image that a block holds.
    cv::Rect areaOf(uint64_t index) const;
    size_t rowBytes() const { return (size_t(block.width) * blockChannels() * bits + 7) / 8; }
    size_t bytesOf(uint64_t index) const { return rowBytes() * (isTiled ? block.height : areaOf(index).height); }
    bool isPacked() const { return bits != 8 * samples.sampleBytes(); }
    //! Whether the blocks, one after another, are the rows of a Mat.
    bool isPlain() const { return !isTiled && planes() == 1 && !isPacked(); }

    //! Whether a row can be read without the rest of its strip.
    bool hasLooseRows() const
    {
        return compression == COMPRESSION_NONE && !isTiled && !isBitReversed && photometric != PHOTOMETRIC_YCBCR;
    }

    int offsetsTag() const { return isTiled ? TIFFTAG_TILEOFFSETS : TIFFTAG_STRIPOFFSETS; }
    int countsTag() const { return isTiled ? TIFFTAG_TILEBYTECOUNTS : TIFFTAG_STRIPBYTECOUNTS; }

    PageInfo samples; //!< only their size and type
    int bits, sampleFormat, photometric, compression, predictor;
    bool isTiled, isPlanar, isBitReversed;
    cv::Size block;
};

class TiffDecoder
{
public:
    explicit TiffDecoder(const std::string& path);

    //! A block that the file leaves out takes each channel's sample of `fillers`.
    void readSamples(uint64_t directory, const TiffLayout& layout, const std::vector<uint64_t>& fillers, cv::Range rows,
                     cv::Mat& pixels);
    //! As 8-bit RGB, for colour spaces that need it.
    void render(uint64_t directory, cv::Size size, cv::Mat& pixels);

private:
    void turnTo(uint64_t directory);
    void readLooseRows(const TiffLayout& layout, uint32_t strip, int first, int count, void* to);

    uint64_t current = 0; //!< directory
    const std::unique_ptr<TIFF, void (*)(TIFF*)> handle;
};

//! A block as it is stored, from the pixels of its area. `quality` is 0 for the default. Safe on several threads.
std::string encodeBlock(const TiffLayout& layout, const cv::Mat& pixels, uint64_t index, bool isBigEndian, int quality);

void swapByteOrder(void* samples, size_t count, int sampleBytes);

} // namespace xfilter_app

#endif
