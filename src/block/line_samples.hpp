// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_BLOCK_LINE_SAMPLES_HPP
#define OPENCV_XFILTER_BLOCK_LINE_SAMPLES_HPP

#include "block/line_passes.hpp"
#include "block/reduction.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! A block's input in scratch memory, which the passes turn into its output.
template <typename W> class BlockSamples
{
public:
    explicit BlockSamples(const LineBlock& work)
        : block(work), count(ptrdiff_t(block.samplesOf(LineBlock::Part::input))), one(count + margin),
          other(count + margin)
    {}

    //! Calls filter(axis, inner, pass) for each axis that the window spans, whose samples lie `inner` apart;
    //! pass(operation, constant) runs along it. Shrinking borders come last, so that a constant is still uniform.
    template <typename Filter> void forEachPass(Filter filter)
    {
        for (const bool shrinks : {false, true})
        {
            size_t outer = 1, inner = count;
            for (const BlockAxis& axis : block.axes)
            {
                const bool isDue = axis.isSpanned() && shrinks == (axis.border == shrinkingBorder);
                const int length = shrinks && !isDue ? axis.outputs.size() : axis.inputLength;
                inner /= length;
                if (isDue)
                    filter(axis, ptrdiff_t(inner), [&](const LineOperation<W>& operation, W constant) {
                        LinePass<W>(operation, axis, inner, constant).run(data, spare, outer);
                        std::swap(data, spare);
                    });
                outer *= isDue ? axis.outputs.size() : length;
            }
            count = ptrdiff_t(outer);
        }
    }

    const LineBlock& block;
    ptrdiff_t count;

private:
    static constexpr ptrdiff_t margin = groupVectors * Vec<W>::lanes; //!< which a pass may write beyond its outputs
    const Buffer<W> one, other;

public:
    W *data = one, *spare = other;
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
