// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_NETWORK_COMPILED_SHAPES_HPP
#define OPENCV_XFILTER_RANK_NETWORK_COMPILED_SHAPES_HPP

// The medians of the commonest small windows that are no odd squares, by unrolled networks. Two outputs, one above the
// other, share the sort of their common cells.

#include "rank/network/limits.hpp"
#include "rank/network/unroll.hpp"
#include "tile/row_sweep.hpp"

namespace cv::xfilter::XFILTER_ISA {

constexpr int countCells(uint64 rows) { return rows == 0 ? 0 : 1 + countCells(rows & (rows - 1)); }

//! The number of the n-th bit that is set.
constexpr int nthCell(uint64 rows, int n)
{
    return n == 0 ? bitWidth(rows & (0 - rows)) - 1 : nthCell(rows & (rows - 1), n - 1);
}

//! With Averages, the mean of the two middles.
template <typename T, int Width, int Height, uint64 Rows, bool Averages> class ShapeMedian
{
    static constexpr uint64 common = Rows & Rows << 8;
    static constexpr int cells = countCells(Rows), highest = cells / 2, lowest = highest - int(Averages);
    using Block = RowBlock<T, Width, Height, common == 0 ? 1 : 2, Width == 3 && Height <= 3>;

    //! The cells of a set that can still be a middle, sorted.
    template <uint64 Set> struct Run
    {
        static constexpr int count = countCells(Set);
        static constexpr Candidates range{count, cells, lowest, highest};

        template <typename Place> explicit XFILTER_INLINE Run(const Place& place)
        {
            sort(place, std::make_integer_sequence<int, count>());
        }

        template <typename Place, int... I>
        XFILTER_INLINE void sort(const Place& place, std::integer_sequence<int, I...>)
        {
            constexpr int bits[] = {nthCell(Set, I)...};
            const Wire<T> wires[] = {toWire(place.taps(bits[I] / 8).inOwnRegister(bits[I] % 8))...};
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
    static bool sweep(const Tile& tile) { return sweepRows(tile, Block::shape, run); }

private:
    static bool run(const RowTask& task)
    {
        FiniteCheck<T> check;
        for (int y = 0; y < Height - 1; y++)
            check.add(reinterpret_cast<const T*>(task.src[y]), int(task.length));
        Block::sweep(task, [&](const auto& place) XFILTER_INLINE_LAMBDA {
            if constexpr (std::is_floating_point_v<T>)
                for (int y = Height - 1; y < Block::inputRows; y++)
                    check.add(place.taps(y)[Width / 2]);
            if constexpr (common == 0)
                store(place.output(0), resultOf(Run<Rows>(place).samples));
            else
            {
                const Run<common> shared(place);
                store(place.output(0), median(shared, Run<(Rows & ~common)>(place)));
                store(place.output(1), median(shared, Run<(Rows << 8 & ~common)>(place)));
            }
        });
        Block::checkRowEnds(task, check);
        return check.passed();
    }
};

//! The window must be one of compiledShapes. Returns false if the input may hold NaN.
template <typename T, size_t I = 0> bool sweepShapeMedian(const Tile& tile, const Shape& shape, bool averagesMiddles)
{
    constexpr Shape known = compiledShapes[I];
    if constexpr (I + 1 < std::size(compiledShapes))
        if (!(shape == known))
            return sweepShapeMedian<T, I + 1>(tile, shape, averagesMiddles);
    constexpr bool isEven = countCells(known.rows) % 2 == 0;
    return averagesMiddles ? ShapeMedian<T, known.width, known.height, known.rows, isEven>::sweep(tile)
                           : ShapeMedian<T, known.width, known.height, known.rows, false>::sweep(tile);
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
