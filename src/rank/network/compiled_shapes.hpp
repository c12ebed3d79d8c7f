// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_NETWORK_COMPILED_SHAPES_HPP
#define OPENCV_XFILTER_RANK_NETWORK_COMPILED_SHAPES_HPP

// The medians of the commonest small windows that are no odd squares, by unrolled networks. Two outputs, one above the
// other, share the sort of their common cells.

#include "rank/network/network.hpp"
#include "rank/network/unroll.hpp"
#include "window/row_block.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! A window of up to 8x8 cells. Each row is a byte, the top one the lowest.
struct Shape
{
    int width, height;
    uint64 rows;

    static constexpr Shape rectangle(int width, int height)
    {
        return {width, height, ((uint64(1) << width) - 1) * (0x0101010101010101 >> (64 - 8 * height))};
    }

    //! A rows of 0 if it is too large.
    static Shape of(const Window& window)
    {
        const auto [width, height] = window.size;
        if (width > 8 || height > 7 || !window.isFlat())
            return {width, height, 0};
        uint64 rows = 0;
        for (const Run& run : window.rowRuns)
            rows |= ((uint64(1) << run.length) - 1) << (8 * run.y + run.x);
        return window.isRectangle() ? rectangle(width, height) : Shape{width, height, rows};
    }
};

constexpr Shape compiledShapes[] = {{3, 3, 0x020702},     // the disc of radius 1
                                    {5, 5, 0x040e1f0e04}, // of radius 2
#ifndef __clang_analyzer__                                // the others add no code for the linter to see
                                    {5, 5, 0x041f1f1f04}, // OpenCV's ellipse
                                    {5, 5, 0x0e1f1f1f0e}, // ImageJ's radius 2
                                    Shape::rectangle(4, 4), Shape::rectangle(5, 3), Shape::rectangle(3, 5),
                                    Shape::rectangle(5, 1), Shape::rectangle(7, 1), Shape::rectangle(1, 3),
                                    Shape::rectangle(1, 5), Shape::rectangle(1, 7),
#endif
                                    Shape::rectangle(2, 2), Shape::rectangle(3, 1)};

constexpr int countCells(uint64 rows) { return rows == 0 ? 0 : 1 + countCells(rows & (rows - 1)); }

//! The number of the n-th bit that is set.
constexpr int nthCell(uint64 rows, int n)
{
    return n == 0 ? bitWidth(rows & (0 - rows)) - 1 : nthCell(rows & (rows - 1), n - 1);
}

//! With Averages, the mean of the two middles.
template <typename T, int Height, uint64 Rows, bool Averages> class ShapeMedian
{
    static constexpr uint64 common = Rows & Rows << 8;
    static constexpr int cells = countCells(Rows), highest = cells / 2, lowest = highest - int(Averages);
    using Block = RowBlock<T, Height, common == 0 ? 1 : 2>;

    //! The cells of a set that can still be a middle, sorted.
    template <uint64 Set> struct Run
    {
        static constexpr int count = countCells(Set);
        static constexpr Candidates range{count, cells, lowest, highest};

        XFILTER_INLINE Run(const Block& block, ptrdiff_t x, ptrdiff_t stride)
        {
            sort(block, x, stride, std::make_integer_sequence<int, count>());
        }

        template <int... I>
        XFILTER_INLINE void sort(const Block& block, ptrdiff_t x, ptrdiff_t stride, std::integer_sequence<int, I...>)
        {
            const Wire<T> wires[] = {loadWire<T>(block.src[std::integral_constant<int, nthCell(Set, I) / 8>()] + x +
                                                 std::integral_constant<int, nthCell(Set, I) % 8>() * stride)...};
            sortWiresAtOnce<T, count, range.first, range.size()>(wires, samples);
        }

        Wire<T> samples[range.size()];
    };

    static XFILTER_INLINE Vec<T> resultOf(const Wire<T>* middles)
    {
        if constexpr (Averages)
            return midpoint(fromWire<T>(middles[0]), fromWire<T>(middles[1]));
        else
            return fromWire<T>(middles[0]);
    }

    template <uint64 Own> static XFILTER_INLINE Vec<T> median(const Run<common>& shared, const Run<Own>& own)
    {
        constexpr Candidates a = Run<common>::range, b = Run<Own>::range;
        Wire<T> middles[2];
        runStaticNetwork<T, a.size() + b.size(), a.size(), lowest - a.first - b.first, highest - lowest + 1>(
            shared.samples, 1, own.samples, middles);
        return resultOf(middles);
    }

public:
    //! It shows `check` the first column of each window's last row.
    static XFILTER_NOINLINE void run(const NetworkTask<T>& task, FiniteCheck<T>& check)
    {
        Block block;
        FiniteCheck<T> seen = check;
        const ptrdiff_t stride = task.channels;
        block.sweep(task.src, task.dst, task.size, [&](ptrdiff_t x) XFILTER_INLINE_LAMBDA {
            if constexpr (std::is_floating_point_v<T>)
                for (int y = Height - 1; y < Block::inputRows; y++)
                    seen.add(load(block.src[y] + x));
            if constexpr (common == 0)
                store(block.dst[0] + x, resultOf(Run<Rows>(block, x, stride).samples));
            else
            {
                const Run<common> shared(block, x, stride);
                store(block.dst[0] + x, median(shared, Run<(Rows & ~common)>(block, x, stride)));
                store(block.dst[1] + x, median(shared, Run<(Rows << 8 & ~common)>(block, x, stride)));
            }
        });
        check = seen;
    }
};

//! Returns false, and does nothing, unless the ranks are the median or the two middles of a compiled shape.
template <typename T, size_t I = 0>
bool runCompiledShape(const NetworkTask<T>& task, const Shape& shape, const NetworkRanks& ranks, FiniteCheck<T>& check)
{
    if constexpr (I == std::size(compiledShapes))
        return false;
    else
    {
        constexpr Shape known = compiledShapes[I];
        constexpr int cells = countCells(known.rows);
        if (shape.rows != known.rows || shape.width != known.width || shape.height != known.height)
            return runCompiledShape<T, I + 1>(task, shape, ranks, check);
        if (ranks.highest != cells / 2 || ranks.lowest < (cells - 1) / 2)
            return false;
        (ranks.lowest == ranks.highest ? ShapeMedian<T, known.height, known.rows, false>::run
                                       : ShapeMedian<T, known.height, known.rows, cells % 2 == 0>::run)(task, check);
        return true;
    }
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
