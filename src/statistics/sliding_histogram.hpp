// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_STATISTICS_SLIDING_HISTOGRAM_HPP
#define OPENCV_XFILTER_STATISTICS_SLIDING_HISTOGRAM_HPP

// The whole histogram of each box of bytes, at a cost that does not grow with its width or height (Perreault and Hébert
// 2007). Each column keeps a histogram, and a window gains the column that enters and loses the one that leaves.

#include "block/reduction.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! The counts fit 16 bits, and the columns' histograms the cache.
inline bool suitsSlidingHistogram(const PaddedBlock& block)
{
    const PerAxis<Axis>& axes = block.call.axes;
    return !block.call.footprint && block.cells < USHRT_MAX && block.extents.back() <= 4096 && axes.size() >= 2 &&
           axes.size() <= 3 && axes[0].isSpanned() && axes.back().side > 2;
}

template <typename Column, typename Count, bool IsCumulative, typename Emit>
XFILTER_NOINLINE void slideColumns(const PaddedBlock& block, const uchar* samples, const uchar* present, int levels,
                                   Emit emit)
{
    constexpr int lanes = Vec<Count>::lanes, columnLanes = Vec<Column>::lanes, maxLevels = UCHAR_MAX + 1;
    const PaddedBlock::Image image = block.asImage();
    const Window& window = image.window;
    constexpr int group = IsCumulative ? columnLanes : lanes;
    const int length = roundUp(levels, group), width = int(image.rowLength), height = window.sliceHeight();
    const Buffer<Column> columnBuffer(size_t(width + 1) * length), rampBuffer(size_t(2) * maxLevels, 0);
    Column *const columns = columnBuffer + length, *const ramp = rampBuffer + maxLevels; // zeros lie before both
    std::fill_n(ramp, maxLevels, Column(1));
    alignas(maxVectorBytes) Count counts[maxLevels];
    const auto change = [=, &window](int row, auto join) {
        for (int z = 0; z < window.planes; z++)
            for (ptrdiff_t x = 0, at = (row + z * window.pitch) * ptrdiff_t(width); x < width; x++, at++)
            {
                Column* const column = columns + x * length;
                const ptrdiff_t level = samples[at];
                if (present && !present[at])
                    continue;
                if (!IsCumulative)
                    column[level] = Column(join(column[level], 1));
                for (ptrdiff_t i = 0; IsCumulative && i < length; i += columnLanes)
                    store(column + i, join(load(column + i), load(ramp - level + i)));
            }
    };
    for (int top = 0; top < image.outputs.height;
         top += std::max(window.pitch, image.outputs.height * int(window.isFlat())))
    {
        std::fill_n(columnBuffer.data(), size_t(width + 1) * length, Column(0));
        for (int y = 0; y < height - 1; y++)
            change(top + y, std::plus<>());
        for (int y = top; y < top + window.rowsIn(image.outputs.height); y++)
        {
            stopIfInterrupted();
            change(y + height - 1, std::plus<>());
            std::fill_n(counts, length, Count(0));
            for (int x = 1 - window.size.width; x < image.outputs.width; x++)
            {
                const Column *entering = columns + ptrdiff_t(x + window.size.width - 1) * length,
                             *leaving = columns + ptrdiff_t(std::max(x, 0) - 1) * length;
                for (int first = 0; first < length; first += group)
                    for (int i = first; i < first + group; i += lanes)
                        if constexpr (sizeof(Column) < sizeof(Count))
                            store(counts + i, load(counts + i) + loadSmallDifferences(entering + i, leaving + i));
                        else
                            store(counts + i, load(counts + i) + (load(entering + i) - load(leaving + i)));
                if (x >= 0)
                    emit(y * image.rowLength + x, counts);
            }
            change(y, std::minus<>());
        }
    }
}

/** Calls emit(index, counts) for each result, with a count for each level and then some that are 0. With IsCumulative,
each count includes the lower levels', and the further ones are the total. The counts are bytes or words. `present` may
be null. */
template <bool IsCumulative, typename Emit>
void slideHistogram(const PaddedBlock& block, const uchar* samples, const uchar* present, int levels, Emit emit)
{
    // Narrow columns stay in the first cache.
    if constexpr (!IsCumulative)
        if (block.cells <= UCHAR_MAX)
            return slideColumns<uchar, uchar, false>(block, samples, present, levels, emit);
    if (block.cells / block.call.axes.back().side <= SCHAR_MAX)
        return slideColumns<uchar, ushort, IsCumulative>(block, samples, present, levels, emit);
    slideColumns<ushort, ushort, IsCumulative>(block, samples, present, levels, emit);
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
