// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_LINES_FOOTPRINT_MINIMUM_HPP
#define OPENCV_XFILTER_LINES_FOOTPRINT_MINIMUM_HPP

#include "lines/block_samples.hpp"

namespace cv::xfilter::XFILTER_ISA {

/** The minimum under a footprint of any number of axes. Once a block's borders are written out, each cell lies at a
fixed offset from its window's corner, so the block is filtered as one long line. For a cross in rows of 6:

    . a .       a = 1
    b c d       b, c, d = 6, 7, 8       The outputs 4 and 5 of each row are of no use.
    . e .       e = 13
*/
template <typename K> class FootprintMinimum
{
public:
    FootprintMinimum(BlockSamples<K>& keys, K borderValue)
        : samples(keys), axes(keys.block.axes), constant(borderValue), strides(axes.size() + 1, 1),
          inputStrides(strides)
    {
        for (size_t i = axes.size(); i-- > 0;)
        {
            strides[i] = strides[i + 1] * (axes[i].outputs.size() + axes[i].side - 1);
            inputStrides[i] = inputStrides[i + 1] * axes[i].inputLength;
        }
        while (last > 0 && !axes[last].isSpanned())
            last--;
        std::vector<ptrdiff_t> all{0};
        for (size_t i = 0; i < axes.size(); i++)
            for (const ptrdiff_t outer : std::exchange(all, {}))
                for (int cell = 0; cell < axes[i].side; cell++)
                    all.push_back(outer + cell * strides[i + 1]);
        for (size_t cell = 0; cell < all.size(); cell++)
            if (samples.block.job.footprint[cell])
                offsets.push_back(all[cell]);
    }

    void run()
    {
        const Buffer<K> padded(strides[0] + width);
        pad(0, samples.data, padded);
        std::fill_n(padded + strides[0], width, constant);
        // A line spans as many of the last axes as fit the first cache.
        constexpr ptrdiff_t maxLineBytes = 4096;
        size_t first = 0;
        while (first < last && strides[first] * ptrdiff_t(sizeof(K)) > maxLineBytes)
            first++;
        ptrdiff_t length = 1;
        for (size_t i = first; i < axes.size(); i++)
            length += (axes[i].outputs.size() - 1) * strides[i + 1];
        const Buffer<K> line(length + width);
        K* to = samples.data;
        size_t work = 0;
        forEachCorner(0, first, 0, [&](ptrdiff_t corner) {
            for (ptrdiff_t x = 0; x < length; x += width)
            {
                if ((work += offsets.size()) > 1 << 16)
                    work = 0, stopIfInterrupted();
                reduce(padded + corner + x, line + x);
            }
            forEachCorner(first, last, 0, [&, row = axes[last].outputs.size() * strides[last + 1]](ptrdiff_t start) {
                to = copy(line + start, row, to);
            });
        });
        samples.count = to - samples.data;
    }

private:
    static constexpr int lanes = Vec<K>::lanes, width = bundleVectors * lanes;

    //! In whole vectors, so it may write beyond the end.
    static XFILTER_INLINE K* copy(const K* from, ptrdiff_t count, K* to)
    {
        for (ptrdiff_t i = 0; i < count; i += lanes)
            store(to + i, load(from + i));
        return to + count;
    }

    void pad(size_t level, const K* from, K* to) const
    {
        const ptrdiff_t step = strides[level + 1], inputStep = inputStrides[level + 1];
        for (const BorderRun& run : axes[level].runs)
            if (!run.isReal)
                to = std::fill_n(to, run.length * step, constant);
            else if (level == last && run.direction == 1)
                to = copy(from + run.first * step, run.length * step, to);
            else
                for (int i = 0; i < run.length; i++, to += step)
                    if (const K* source = from + (run.first + i * run.direction) * inputStep; level == last)
                        copy(source, step, to);
                    else
                        pad(level + 1, source, to);
    }

    //! Calls visit(offset) for each output along the axes from `level` to before `end`.
    template <typename Visit> void forEachCorner(size_t level, size_t end, ptrdiff_t offset, const Visit& visit) const
    {
        if (level == end)
            return visit(offset);
        for (int i = 0; i < axes[level].outputs.size(); i++)
            forEachCorner(level + 1, end, offset + i * strides[level + 1], visit);
    }

    XFILTER_INLINE void reduce(const K* corner, K* to) const
    {
        RunningMinimum<K> least;
        for (const ptrdiff_t offset : offsets)
            for (int i = 0; i < bundleVectors; i++)
                least.add(i, load(corner + offset + i * lanes));
        for (int i = 0; i < bundleVectors; i++)
            store(to + i * lanes, least.result(i));
    }

    BlockSamples<K>& samples;
    const std::vector<BlockAxis>& axes;
    const K constant;
    std::vector<ptrdiff_t> strides, inputStrides; //!< entry i is the size of all axes from i on
    size_t last = axes.size() - 1;                //!< of those that the window spans
    std::vector<ptrdiff_t> offsets;
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
