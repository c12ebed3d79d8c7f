// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_FOLD_SMALL_EXTREMES_HPP
#define OPENCV_XFILTER_FOLD_SMALL_EXTREMES_HPP

// The minimum or maximum of a small square in one pass. Each window of a block is a suffix of its upper rows and a
// prefix of its lower ones, all in registers.

#include "fold/fold_taps.hpp"
#include "window/row_block.hpp"

namespace cv::xfilter::XFILTER_ISA {

template <Fold F, typename T, int Side> XFILTER_NOINLINE bool foldSquare(View<const T> src, const Tile& tile)
{
    const ptrdiff_t stride = tile.channels;
    const int width = tile.size.width * tile.channels;
    RowBlock<T, Side, Side + 1> block;
    FiniteCheck<T> upper, lower;
    const auto filter = [&](ptrdiff_t x) XFILTER_INLINE_LAMBDA {
        const auto alongRow = [&](int y, FiniteCheck<T>& check) XFILTER_INLINE_LAMBDA {
            const T* from = unseen(block.src[y] + x);
            Vec<T> folded = load(from);
            check.add(folded);
            XFILTER_UNROLL(4)
            for (int i = 1; i < Side; i += 2)
                folded = combine<F>(folded, combine<F>(load(from + i * stride), load(from + (i + 1) * stride)));
            return folded;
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

//! On long rows two passes win, with fewer loads and fewer rows in the cache at once; but doubles have no unrolled
//! ones.
template <typename T> bool suitsOnePass(const Tile& tile)
{
    const int64 bytes = int64(tile.size.width) * tile.channels * int(sizeof(T));
    return tile.window.isSmallSquare() && bytes >= vectorBytes && (bytes < 1024 || std::is_same_v<T, double>);
}

//! If suitsOnePass(). Returns as foldTile() does.
template <Fold F, typename T> bool foldSmallSquare(const Tile& tile)
{
    std::optional<Plane<uchar>> spare;
    const View<const T> src = tile.block(spare).template as<const T>();
    const int side = tile.window.size.width;
    return (side == 3 ? foldSquare<F, T, 3> : side == 5 ? foldSquare<F, T, 5> : foldSquare<F, T, 7>)(src, tile);
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
