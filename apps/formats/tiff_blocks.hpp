// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_FORMATS_TIFF_BLOCKS_HPP
#define OPENCV_XFILTER_APPS_FORMATS_TIFF_BLOCKS_HPP

#include "format.hpp"
#include "tiff_codec.hpp"

namespace xfilter_app {

constexpr size_t stripBytes = 1 << 18;

//! Appends the strips or tiles of a page, whose rows come in bands of any height.
class TiffBlockWriter
{
public:
    struct Places
    {
        std::vector<uint64_t> offsets, counts;
    };

    //! A block that holds only the sample `leftOut` is not stored.
    TiffBlockWriter(TiffLayout pageLayout, ReplacementFile& target, const OutputPlan& work, bool bigEndian,
                    std::optional<uint64_t> leftOut);

    //! It may change the pixels. `isAlone`: nothing else is written before the next band.
    void add(const cv::Mat& band, bool isAlone);
    //! Leaves the next rows out, if they are whole blocks.
    bool skip(int rows);
    bool isWhole() const { return top == layout.samples.size.height; }

    const TiffLayout layout;
    Places places;

private:
    void appendRaw(const cv::Mat& band);
    void encode(const cv::Mat& wholeBlocks);

    ReplacementFile& file;
    const OutputPlan& plan;
    const bool isBigEndian;
    const std::optional<uint64_t> filler;
    int top = 0;     //!< the first row that is not in the file
    cv::Mat waiting; //!< the rows from there, which are less than a block
};

} // namespace xfilter_app

#endif
