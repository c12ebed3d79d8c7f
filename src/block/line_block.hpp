// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_BLOCK_LINE_BLOCK_HPP
#define OPENCV_XFILTER_BLOCK_LINE_BLOCK_HPP

#include "block/line_filter.hpp"
#include "simd/dispatch.hpp"

namespace cv::xfilter {

/** One axis of a block. The block's input has each real position once, so a border costs no memory and no repeated work
on the other axes. For the outputs 0..2 of an axis of 100, under a window of 5 with BORDER_WRAP:

    the windows cover   -2  -1   0   1   2   3   4
    which show          98  99   0   1   2   3   4     parts: 0..4, 98..99
    in the input at      5   6   0   1   2   3   4     runs: 2 from 5 on, 5 from 0 on
*/
struct BlockAxis : Axis
{
    explicit BlockAxis(const Axis& axis);

    std::vector<Range> parts; //!< rising
    int inputLength = 0;
    std::vector<BorderRun> runs;
};

//! A box of outputs, and the input that their windows cover. In scratch memory both are dense, in the axes' order.
struct LineBlock
{
    enum class Part
    {
        input,
        output
    };

    explicit LineBlock(const WindowCall& block) : call(block), axes(block.axes.begin(), block.axes.end()) {}

    size_t samplesOf(Part part) const;
    //! A part of the source or the mask, in any type.
    void read(const Operand& from, Part part, SampleType type, void* to) const;
    //! Non-zero for each sample of a part that the mask leaves in.
    void readMask(Part part, uchar* to) const;
    void write(SampleType type, const void* results) const;

    const WindowCall& call; //!< of one channel
    const std::vector<BlockAxis> axes;
};

//! Whether a weighted mean keeps its accuracy in float.
bool averagesInFloat(const WindowCall& call, const LineJob& job);

XFILTER_DECLARE_DISPATCHED(void takeBlockExtremes(const LineBlock& block, const LineJob& job);
                           void averageBlock(const LineBlock& block, const LineJob& job))

} // namespace cv::xfilter

#endif
