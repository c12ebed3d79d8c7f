// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_REDUCE_SMALL_EXTREMES_HPP
#define OPENCV_XFILTER_REDUCE_SMALL_EXTREMES_HPP

// The minimum or maximum of a small square in one pass. Each window of a block is a suffix of its upper rows and a
// prefix of its lower ones, all in registers.

#include "reduce/reduce_taps.hpp"
#include "window/row_block.hpp"

namespace cv::xfilter::XFILTER_ISA {

template <Reduction F, typename T, int Side> XFILTER_NOINLINE bool reduceSquare(View<const T> src, const Tile& tile)
{
    const ptrdiff_t stride = tile.channels;
    const int width = tile.size.width * tile.channels;
    RowBlock<T, Side, Side + 1> block;
    FiniteCheck<T> upper, lower;
    const auto filter = [&](ptrdiff_t x) XFILTER_INLINE_LAMBDA {
        const auto alongRow = [&](int y, FiniteCheck<T>& check) XFILTER_INLINE_LAMBDA {
            const T* from = unseen(block.src[y] + x);
            Vec<T> reduced = load(from);
            check.add(reduced);
            XFILTER_UNROLL(4)
            for (int i = 1; i < Side; i += 2)
                reduced = combine<F>(reduced, combine<F>(load(from + i * stride), load(from + (i + 1) * stride)));
            return reduced;
        };
        Vec<T> suffixes[Side];
        suffixes[Side - 1] = alongRow(Side - 1, upper);
        XFILTER_UNROLL(8)
        for (int y = Side - 2; y >= 0; y--)
            suffixes[y] = combine<F>(suffixes[y + 1], alongRow(y, upper));
        store(block.dst[0] + x, suffixes[0]);
        Vec<T> prefix = alongRow(Side, lower);
        XFILTER_UNROLL(8)
        for (int y = 1; y < Side; y++)
        {
            store(block.dst[y] + x, combine<F>(suffixes[y], prefix));
            prefix = combine<F>(prefix, alongRow(Side + y, lower));
        }
        store(block.dst[Side] + x, prefix);
    };
    block.sweep(src, tile.output<T>(), {width, tile.size.height}, filter);
    checkRowEnds(upper, src, {tile.inputSize.width * tile.channels, tile.inputSize.height}, width);
    return upper.passed() && lower.passed();
}

//! On long rows two passes win, with fewer loads and fewer rows in the cache at once.
template <typename T> bool suitsOnePass(const Tile& tile)
{
    const int64 bytes = int64(tile.size.width) * tile.channels * int(sizeof(T));
    return tile.window.isSmallSquare() && bytes >= vectorBytes && bytes < 1024;
}

//! If suitsOnePass(). Returns as reduceTile() does.
template <Reduction F, typename T> bool reduceSmallSquare(const Tile& tile)
{
    std::optional<Plane<uchar>> spare;
    const View<const T> src = tile.block(spare).template as<const T>();
    const int side = tile.window.size.width;
    return (side == 3 ? reduceSquare<F, T, 3> : side == 5 ? reduceSquare<F, T, 5> : reduceSquare<F, T, 7>)(src, tile);
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
