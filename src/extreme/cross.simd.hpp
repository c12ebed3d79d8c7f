// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The extremes under a large cross. Its row is reduced as a rectangle's is. Its column lies in the image, and a block
// of outputs shares most of it.

#include "core/interruption.hpp"
#include "extreme/extreme.hpp"
#include "extreme/visit.hpp"
#include "tile/reduce/line_reducer.hpp"
#include "tile/row_reader.hpp"

namespace cv::xfilter::XFILTER_ISA {

namespace {

//! Adds the extreme of `height` rows to each of a block's outputs: a suffix of the upper rows, the rows that all hold,
//! and a prefix of the lower ones.
template <Reduction F, typename T> void addColumns(const T* const* rows, int height, View<T> dst, int length)
{
    constexpr int last = crossBlockRows - 1;
    forEachVector<T>(0, length, [&](int x, auto part) XFILTER_INLINE_LAMBDA {
        Vec<T> suffixes[crossBlockRows];
        suffixes[last] = reduceVector<F>(rows + last, height - last, x, part);
        XFILTER_UNROLL(8)
        for (int y = last - 1; y >= 0; y--)
            suffixes[y] = combine<F>(suffixes[y + 1], load(rows[y] + x, part));
        Vec<T> prefix = suffixes[last];
        XFILTER_UNROLL(8)
        for (int y = 0; y <= last; y++)
        {
            prefix = combine<F>(prefix, load(rows[height - 1 + y] + x, part));
            store(dst[y] + x, combine<F>(combine<F>(suffixes[y], prefix), load(dst[y] + x, part)), part);
        }
    });
}

template <Reduction F, typename T> bool reduceCrosses(const Tile& tile)
{
    const Window& window = tile.window;
    const int height = window.size.height;
    const RowReader reader(tile);
    const Plane<T> spare(reader.length, tile.inputSize.height);
    const Buffer<const T*> columns(tile.inputSize.height);
    const int centre = window.anchor.x * tile.channels - reader.first;
    LineReducer<F, T> across(window.size.width, tile.size.width, tile.channels, reader.first,
                             reader.peek(window.anchor.y, spare.data), T(1));
    FiniteCheck<T> check;
    for (int done = 0, listed = 0; done < tile.size.height;)
    {
        stopIfInterrupted();
        const int top = std::min(done, tile.size.height - crossBlockRows);
        for (; listed < top + crossBlockRows + height - 1; listed++)
        {
            const T* const row = reader.row(listed, spare[listed]);
            check.add(row, reader.length);
            columns[listed] = row + centre;
        }
        for (; done < top + crossBlockRows; done++)
        {
            reader.copyWithBorder(columns[done + window.anchor.y] - centre, across.line());
            across.reduce(tile.output<T>()[done]);
        }
        addColumns<F, T>(columns + top, height, tile.output<T>().from(0, top), tile.size.width * tile.channels);
    }
    return check.passed();
}

} // namespace

bool takeExtremesOfCrosses(const Tile& tile, bool isMaximum)
{
    return visitExtreme(tile.depth, isMaximum, [&](auto which, auto sample) {
        return reduceCrosses<decltype(which)::value, decltype(sample)>(tile);
    });
}

} // namespace cv::xfilter::XFILTER_ISA
