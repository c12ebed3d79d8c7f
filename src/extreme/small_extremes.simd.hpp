// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The minimum or maximum of a small window in one pass, all in registers.

#include "extreme/extreme.hpp"
#include "extreme/visit.hpp"
#include "tile/reduce/reduce_taps.hpp"
#include "tile/row_sweep.hpp"

namespace cv::xfilter::XFILTER_ISA {

namespace {

//! Each window of a piece is a suffix of its upper rows and a prefix of its lower ones.
template <Reduction F, typename T, int Side, int Pieces = 1> struct SquareExtremes
{
    static constexpr int pieceRows = Side + 1;
    using Block = RowBlock<T, Side, Side, Pieces * pieceRows, true>;

    static bool run(const RowTask& task)
    {
        return Side == 3 && task.stride == 1 ? filterRows<Side == 3>(task) : filterRows<false>(task);
    }

    template <bool IsGrey> static bool filterRows(const RowTask& task)
    {
        FiniteCheck<T> upper, lower;
        Block::template sweep<IsGrey>(task, [&](const auto& place) XFILTER_INLINE_LAMBDA {
            const auto alongRow = [&](int y, FiniteCheck<T>& check) XFILTER_INLINE_LAMBDA {
                const auto taps = IsGrey ? place.taps(y) : place.taps(y).fromOneAddress();
                Vec<T> reduced = taps[Side / 2];
                check.add(reduced);
                XFILTER_UNROLL(4)
                for (int i = 0; i < Side / 2; i++)
                    reduced = combine<F>(reduced, combine<F>(taps[i], taps[Side - 1 - i]));
                return reduced;
            };
            Vec<T> rows[Block::inputRows];
            XFILTER_UNROLL(2)
            for (int top = 0; top < Block::rows; top += pieceRows)
            {
                Vec<T> suffixes[Side];
                XFILTER_UNROLL(8)
                for (int y = Side - 1; y >= 0; y--)
                {
                    if (top == 0 || y == Side - 1)
                        rows[top + y] = alongRow(top + y, upper);
                    suffixes[y] = y == Side - 1 ? rows[top + y] : combine<F>(suffixes[y + 1], rows[top + y]);
                }
                store(place.output(top), suffixes[0]);
                Vec<T> prefix = alongRow(top + Side, lower);
                XFILTER_UNROLL(8)
                for (int y = 1; y < Side; y++)
                {
                    store(place.output(top + y), combine<F>(suffixes[y], prefix));
                    rows[top + Side + y] = alongRow(top + Side + y, lower);
                    prefix = combine<F>(prefix, rows[top + Side + y]);
                }
                store(place.output(top + Side), prefix);
            }
        });
        Block::checkRowEnds(task, upper);
        return upper.passed() && lower.passed();
    }
};

//! For an element whose rows are runs about its centre. An input row's longer runs grow out of its shorter ones, and
//! each goes into the outputs that need it.
template <Reduction F, typename T, int Index> struct ElementExtremes
{
    static constexpr Shape shape = sweptElements[Index];
    static constexpr int side = shape.width, radius = side / 2;
    using Block = RowBlock<T, side, side, 4, true>;

    static bool run(const RowTask& task)
    {
        QuickFiniteCheck<T> samples;
        Block::sweep(task, [&](const auto& place) XFILTER_INLINE_LAMBDA {
            Vec<T> results[Block::rows] = {};
            XFILTER_UNROLL(16)
            for (int y = 0; y < Block::inputRows; y++)
            {
                const auto taps = place.taps(y).fromOneAddress();
                Vec<T> runs[radius + 1] = {taps[radius]};
                samples.add(runs[0]);
                XFILTER_UNROLL(4)
                for (int i = 1; i <= radius; i++)
                    runs[i] = combine<F>(combine<F>(runs[i - 1], taps[radius - i]), taps[radius + i]);
                XFILTER_UNROLL(4)
                for (int output = 0; output < Block::rows; output++)
                    if (const int row = y - output; row >= 0 && row < side)
                        results[output] =
                            row == 0 ? runs[radiusOfRow(0)] : combine<F>(results[output], runs[radiusOfRow(row)]);
                if (y >= side - 1)
                    store(place.output(y + 1 - side), results[y + 1 - side]);
            }
        });
        FiniteCheck<T> check;
        check.add(samples.result());
        Block::checkRowEnds(task, check);
        return check.passed();
    }

    //! A row's last cell is its highest bit.
    static constexpr XFILTER_INLINE int radiusOfRow(int row)
    {
        const int cells = int(shape.rows >> (8 * row) & 0xff) >> radius;
        return int(cells >= 2) + int(cells >= 4) + int(cells >= 8);
    }
};

template <typename Extremes> bool sweepWith(const Tile& tile)
{
    return sweepRows(tile, Extremes::Block::shape, Extremes::run);
}

template <Reduction F, typename T, int... Indices>
bool sweepWindow(const Tile& tile, std::integer_sequence<int, Indices...>)
{
    if constexpr (sizeof(T) <= 2 || std::is_same_v<T, float>)
        if (!tile.window.isRectangle())
        {
            constexpr bool (*sweeps[])(const Tile&) = {sweepWith<ElementExtremes<F, T, Indices>>...};
            return sweeps[indexOf(Shape::of(tile.window), sweptElements)](tile);
        }
    switch (tile.window.size.width)
    {
    case 3:
        return needsLowBlocks(tile) ? sweepWith<SquareExtremes<F, T, 3>>(tile)
                                    : sweepWith<SquareExtremes<F, T, 3, 2>>(tile);
    case 5: return sweepWith<SquareExtremes<F, T, 5>>(tile);
    default: return sweepWith<SquareExtremes<F, T, 7>>(tile);
    }
}

} // namespace

bool sweepExtremes(const Tile& tile, bool isMaximum)
{
    return visitExtreme(tile.depth, isMaximum, [&]([[maybe_unused]] auto which, [[maybe_unused]] auto sample) -> bool {
        if constexpr (isFallback(Isa::XFILTER_ISA))
            CV_Error(Error::StsInternal, "this instruction set has no kernels for small extremes");
        else
            return sweepWindow<decltype(which)::value, decltype(sample)>(
                tile, std::make_integer_sequence<int, std::size(sweptElements)>());
    });
}

} // namespace cv::xfilter::XFILTER_ISA
