// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_LINES_BLOCK_SAMPLES_HPP
#define OPENCV_XFILTER_LINES_BLOCK_SAMPLES_HPP

#include "lines/passes.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! to[i * toStride] = convert(from[i * fromStride]) in each row. Rows and strides are in samples.
template <typename From, typename To, typename Convert>
XFILTER_INLINE void convertRows(const From* from, ptrdiff_t fromStride, ptrdiff_t fromStep, To* to, ptrdiff_t toStride,
                                ptrdiff_t toStep, ptrdiff_t length, int rows, Convert convert)
{
    // A short row is over before a vectorised loop has started, so those go a column at a time.
    constexpr int shortRow = 8, rowsAtOnce = 64;
    if (length < shortRow || fromStride != 1 || toStride != 1)
        for (int top = 0; top < rows; top += rowsAtOnce)
            for (ptrdiff_t x = 0; x < length; x++)
                for (int y = top, end = std::min(top + rowsAtOnce, rows); y < end; y++)
                    to[y * toStep + x * toStride] = convert(from[y * fromStep + x * fromStride]);
    else
        for (int y = 0; y < rows; y++)
        {
            const From* __restrict source = from + y * fromStep;
            To* __restrict target = to + y * toStep;
            for (ptrdiff_t x = 0; x < length; x++)
                target[x] = convert(source[x]);
        }
}

//! A block's input in scratch memory, which the passes turn into its output.
template <typename W> class BlockSamples
{
public:
    explicit BlockSamples(const LineBlock& work)
        : block(work), count(block.samplesOf(LineBlock::Part::input)), one(count + margin), other(count + margin)
    {}

    //! Calls filter(axis, inner, pass) for each axis that the window spans, whose samples lie `inner` apart;
    //! pass(operation, constant) runs along it.
    template <typename Filter> void forEachPass(Filter filter)
    {
        size_t outer = 1, inner = count;
        for (const BlockAxis& axis : block.axes)
        {
            inner /= axis.inputLength;
            if (axis.isSpanned())
                filter(axis, ptrdiff_t(inner), [&](const LineOperation<W>& operation, W constant) {
                    LinePass<W>(operation, axis, inner, constant).run(data, spare, outer);
                    std::swap(data, spare);
                });
            outer *= axis.outputs.size();
        }
        count = outer;
    }

    //! Reads a part of the source, whose samples are T, through convert(sample).
    template <typename T, typename Convert> void read(LineBlock::Part part, W* to, Convert convert) const
    {
        block.forEachStretch(part, &Axis::srcStep, [&](const LineBlock::Stretch& s) {
            constexpr ptrdiff_t bytes = sizeof(T);
            convertRows(reinterpret_cast<const T*>(block.arrays.src + s.offset), s.stride / bytes, s.rowStep / bytes,
                        to + s.index, 1, s.length, s.length, s.rows, convert);
        });
    }

    template <typename T, typename Convert> void write(Convert convert) const
    {
        block.forEachStretch(LineBlock::Part::output, &Axis::dstStep, [&](const LineBlock::Stretch& s) {
            constexpr ptrdiff_t bytes = sizeof(T);
            convertRows(data + s.index, 1, s.length, reinterpret_cast<T*>(block.arrays.dst + s.offset),
                        s.stride / bytes, s.rowStep / bytes, s.length, s.rows, convert);
        });
    }

    const LineBlock& block;
    size_t count;

private:
    static constexpr size_t margin = bundleVectors * Vec<W>::lanes; //!< which a pass may write beyond its outputs
    const Buffer<W> one, other;

public:
    W *data = one, *spare = other;
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
