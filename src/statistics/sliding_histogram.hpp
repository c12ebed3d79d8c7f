// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_STATISTICS_SLIDING_HISTOGRAM_HPP
#define OPENCV_XFILTER_STATISTICS_SLIDING_HISTOGRAM_HPP

// The whole histogram of each box of bytes, at a cost that does not grow with its width or height (Perreault and Hébert
// 2007). Each column keeps a histogram, and a window gains the column that enters and loses the one that leaves.

#include "driver/reduction.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! The counts fit 16 bits, and the columns' histograms the cache.
inline bool suitsSlidingHistogram(const PaddedBlock& block)
{
    const PerAxis<Axis>& axes = block.call.axes;
    return !block.call.footprint && block.cells < USHRT_MAX && block.extents.back() <= 4096 && axes.size() >= 2 &&
           axes.size() <= 3 && axes[0].isSpanned() && axes.back().side > 2;
}

/** Calls emit(index, counts) for each result, with a count for each level and then some that are 0. With IsCumulative,
each count includes the lower levels', and the further ones are the total. `present` may be null. */
template <bool IsCumulative, typename Emit>
void slideHistogram(const PaddedBlock& block, const uchar* samples, const uchar* present, int levels, Emit emit)
{
    constexpr int lanes = Vec<ushort>::lanes, maxLevels = UCHAR_MAX + 1;
    const PaddedBlock::Image image = block.asImage();
    const Window& window = image.window;
    const int length = roundUp(levels, lanes), width = int(image.rowLength), height = window.sliceHeight();
    const Buffer<ushort> columnBuffer(size_t(width + 1) * length), ramp(size_t(2) * maxLevels, 0);
    std::fill_n(ramp + maxLevels, maxLevels, ushort(1));
    ushort* const columns = columnBuffer + length; // zeros lie before the first
    alignas(maxVectorBytes) ushort counts[maxLevels];

    const auto change = [&](int row, int sign) {
        for (int z = 0; z < window.planes; z++)
            for (ptrdiff_t x = 0, at = (row + z * window.pitch) * image.rowLength; x < width; x++, at++)
            {
                ushort* const column = columns + x * length;
                if (present && !present[at])
                    continue;
                if (!IsCumulative)
                    column[samples[at]] += ushort(sign);
                for (int i = samples[at] / lanes * lanes; IsCumulative && i < length; i += lanes)
                    store(column + i,
                          load(column + i) + load(ramp + maxLevels - samples[at] + i) * broadcast(ushort(sign)));
            }
    };
    for (int top = 0; top < image.outputs.height;
         top += std::max(window.pitch, image.outputs.height * int(window.isFlat())))
    {
        std::fill_n(columnBuffer.data(), size_t(width + 1) * length, ushort(0));
        for (int y = 0; y < height - 1; y++)
            change(top + y, 1);
        for (int y = top; y < top + window.rowsIn(image.outputs.height); y++)
        {
            stopIfInterrupted();
            change(y + height - 1, 1);
            std::fill_n(counts, length, ushort(0));
            for (int x = 1 - window.size.width; x < image.outputs.width; x++)
            {
                const ushort *entering = columns + ptrdiff_t(x + window.size.width - 1) * length,
                             *leaving = columns + ptrdiff_t(std::max(x, 0) - 1) * length;
                for (int i = 0; i < length; i += lanes)
                    store(counts + i, load(counts + i) + (load(entering + i) - load(leaving + i)));
                if (x >= 0)
                    emit(y * image.rowLength + x, counts);
            }
            change(y, -1);
        }
    }
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
