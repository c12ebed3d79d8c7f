// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The median of a rectangle or a box where samples are missing, with no count of them. Down a strip of windows, in
// reading order, missing samples become the lowest and the highest value in turn. Any window then has equally many of
// both, or one more of either, and the parities at its top and bottom tell which. So the median is one of two ranks.
// For windows of five rows in one column, with L and H for the fillers:
//
//     samples   7  .  2  9  .  .  4
//     filled    7  L  2  9  H  L  4
//     7 L 2 9 H     as many of both, so its middle, 7, is the median of 2 7 9
//     L 2 9 H L     one L more, so its middle and the next, 2 and 9, are the two middles of 2 9

#include "rank/network/filled_samples.hpp"
#include "rank/network/interpreter.hpp"
#include "rank/network/sorted_rows.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

template <typename T> XFILTER_INLINE bool isAnySet(Vec<T> mask) { return v_check_any(asLanes<uchar>(mask).native); }

//! The upper median of 3x3, 5x5 or 3x3x3, in registers. The cube's planes, of `SliceRows` rows, stand for rows.
template <typename T, int Side, int SliceRows = 1> class SmallBalancedMedian
{
    static constexpr int rowCells = Side * SliceRows;
    using Rows = SortedRows<T, Side, 1, rowCells>;
    template <int Count> using Run = typename Rows::template Run<Count>;
    static constexpr int blockRows = rowCells == 3 ? 4 : 6, inputRows = blockRows + Side - 1;

    struct Row
    {
        Run<1> sorted;
        Vec<T> parityBefore, isEmpty;
    };

public:
    static XFILTER_NOINLINE void run(const Tile& tile, T signBit)
    {
        MarkedPatch<T> patch(tile, signBit, SliceRows > 1 ? 0 : Side == 3 ? 8 : 16);
        SmallBalancedMedian filter{patch};
        const Buffer<T> beyondLastRow(patch.width);
        const int pitch = filter.pitch, rows = SliceRows > 1 ? tile.window.rowsIn(tile.size.height) : 1;
        for (int first = 0; first < tile.size.height; first += blockRows * pitch)
            for (filter.top = first; filter.top < first + rows; filter.top++)
            {
                patch.markUpTo(first + inputRows * pitch);
                for (int y = 0; y < inputRows; y++)
                {
                    const int row = filter.top + y * pitch;
                    filter.keys[y] = patch.keys(std::min(row, tile.inputSize.height - SliceRows));
                    if (y < blockRows)
                        filter.dst[y] = row < tile.size.height ? tile.output<T>()[row] : beyondLastRow.data();
                }
                for (int x = 0; x < patch.width; x += Vec<T>::lanes)
                    filter.filterBlock(std::max(std::min(x, patch.width - Vec<T>::lanes), 0));
            }
    }

    const MarkedPatch<T>& patch;
    const ptrdiff_t stride = patch.tile.channels, toMissing = patch.missing(0) - patch.keys(0),
                    toNextBlock = patch.tile.template output<T>().step / ptrdiff_t(sizeof(T)) * blockRows;
    const ptrdiff_t toNextRow = patch.keys(1) - patch.keys(0);
    const bool isPlain = patch.isPlain();
    const int pitch = SliceRows > 1 ? patch.tile.window.pitch : 1;
    int top = 0;
    const T* keys[inputRows] = {};
    T* dst[blockRows] = {};

private:
    XFILTER_NOINLINE void sortPlane(int y, ptrdiff_t x, Vec<T>& parity, Row& __restrict row) const
    {
        Vec<T> own = parity;
        sortCells(y, x, own, row);
        parity = own;
    }

    XFILTER_INLINE void sortRow(int y, ptrdiff_t x, Vec<T>& parity, Row& row) const
    {
        if constexpr (SliceRows > 1)
            sortPlane(y, x, parity, row);
        else
            sortCells(y, x, parity, row);
    }

    XFILTER_INLINE void sortCells(int y, ptrdiff_t x, Vec<T>& parity, Row& row) const
    {
        Wire<T> cells[rowCells];
        row.parityBefore = parity;
        XFILTER_UNROLL(16)
        for (int i = 0; i < rowCells; i++)
        {
            const T* key = keys[y] + x + i % Side * stride + i / Side * toNextRow;
            const Vec<T> missing = inRegister(load(key + toMissing));
            cells[i] = toWire(MarkedPatch<T>::fill(load(key), missing, parity));
            row.isEmpty = i == 0 ? missing : row.isEmpty & missing;
        }
        sortWiresAtOnce<T, rowCells, 0, rowCells>(cells, row.sorted.samples);
    }

    //! Output y, whose rows are `shared` and `own`.
    XFILTER_INLINE void finish(int y, ptrdiff_t x, const Run<Side - 1>& shared, Vec<T> areEmpty, const Row& own,
                               Vec<T> turnAbove, Vec<T> turnBelow) const
    {
        Run<Side> band;
        Rows::merge(shared, own.sorted, band);
        const Vec<T> result = blend(turnBelow & (turnAbove ^ turnBelow), fromWire<T>(band.samples[1]),
                                    fromWire<T>(band.samples[0])),
                     isEmpty = areEmpty & own.isEmpty;
        prefetchFar(dst[y] + x + toNextBlock);
        if (isPlain && !isAnySet(isEmpty))
            store(dst[y] + x, result);
        else if (top + y * pitch < patch.tile.size.height)
            patch.storeResult(int(x), top + y * pitch, result, isEmpty);
    }

    //! As SmallMedian's: brings input rows up to Y + Side, and stores outputs Y and Y + 1.
    template <int Y>
    XFILTER_INLINE void filterFrom(ptrdiff_t x, Vec<T> parity, Row* rows, const Run<2>& upperPair) const
    {
        Run<2> lowerPair;
        Run<Side - 1> shared;
        sortRow(Y + Side - 1, x, parity, rows[Y + Side - 1]);
        Rows::merge(rows[Y + Side - 2].sorted, rows[Y + Side - 1].sorted, lowerPair);
        Vec<T> areEmpty = rows[Y + 1].isEmpty & rows[Y + 2].isEmpty;
        if constexpr (Side == 3)
            shared = lowerPair;
        else
        {
            Rows::merge(upperPair, lowerPair, shared);
            areEmpty = areEmpty & rows[Y + 3].isEmpty & rows[Y + 4].isEmpty;
        }
        finish(Y, x, shared, areEmpty, rows[Y], rows[Y].parityBefore, parity);
        sortRow(Y + Side, x, parity, rows[Y + Side]);
        finish(Y + 1, x, shared, areEmpty, rows[Y + Side], rows[Y + 1].parityBefore, parity);
        if constexpr (Y + 2 < blockRows)
            filterFrom<Y + 2>(x, parity, rows, lowerPair);
    }

    XFILTER_INLINE void filterBlock(ptrdiff_t x) const
    {
        Row rows[inputRows];
        Run<2> pair;
        Vec<T> parity = broadcast(T(0));
        XFILTER_UNROLL(4)
        for (int y = 0; y < Side - 1; y++)
            sortRow(y, x, parity, rows[y]);
        if constexpr (Side == 5)
            Rows::merge(rows[1].sorted, rows[2].sorted, pair);
        filterFrom<0>(x, parity, rows, pair);
    }
};

//! By a program. A window is a stack of layers, which are its rows or its planes. Each cell of a strip's layers is
//! filled and laid out apart, so that the program sees a rectangle whose columns are a strip's width apart.
template <typename T> class BalancedMedian
{
    static constexpr int lanes = Vec<T>::lanes;

public:
    BalancedMedian(const Tile& target, const RankJob& job, T signBit)
        : tile(target), patch(tile, signBit),
          layers(tile.window.isFlat() ? tile.window.size.height : tile.window.planes),
          layerRows(tile.window.isFlat() ? 1 : tile.window.pitch), outputs((tile.size.height - 1) / layerRows + 1),
          takesLower(job.averagesMiddles || job.rule.kind == RankRule::Kind::lowerMedian),
          takesUpper(job.rule.kind == RankRule::Kind::median), stack(Size(tile.window.cells / layers, layers)),
          goal(goalFor(stack, {1, outputs}, std::max(stack.cells - 1 - int(takesLower), 0) / 2,
                       std::min((stack.cells + int(takesUpper)) / 2, stack.cells - 1))),
          interpreter(stack, goal), strip(interpreter.vectors * lanes),
          filled(stack.size.width * strip, goal.rows + layers - 1), parities(strip, goal.rows + layers),
          empties(strip, goal.rows + layers - 1)
    {
        interpreter.setSteps(filled.step / ptrdiff_t(sizeof(T)), strip);
        for (int y = 0; y < (tile.window.isFlat() ? 1 : tile.window.sliceHeight()); y++)
            for (int x = 0; x < tile.window.size.width; x++)
                cells.push_back(patch.keys(y) - patch.keys(0) + x * tile.channels);
        std::fill_n(parities[0], strip, T(0));
    }

    void run()
    {
        for (int first = 0; first < outputs; first += goal.rows)
            for (int y = 0; y < (tile.window.isFlat() ? 1 : tile.window.rowsIn(tile.size.height)); y++)
            {
                const int top = first * layerRows + y, rows = std::min(goal.rows, outputs - first);
                patch.markUpTo(top + (rows - 1) * layerRows + tile.window.size.height);
                for (int x = 0, count = 0; x < patch.width; x += count * lanes)
                {
                    x = std::max(std::min(x, patch.width - lanes), 0);
                    count = std::clamp((patch.width - x) / lanes, 1, interpreter.vectors);
                    for (int layer = 0; layer < rows + layers - 1; layer++)
                        fillLayer(layer, x, top + layer * layerRows, count);
                    interpreter.run(
                        filled.data, count, rows,
                        [&](const NetworkProgram::Stage& stage, const Frame<T>& frame)
                            XFILTER_INLINE_LAMBDA { finish(stage, frame, x, top + stage.row * layerRows); });
                }
            }
    }

private:
    XFILTER_INLINE void fillLayer(int layer, int x, int y, int count) const
    {
        const T *keys = patch.keys(y) + x, *flags = patch.missing(y) + x;
        const ptrdiff_t *const first = cells.data(), *const end = first + cells.size(), columnStep = strip;
        T *const row = filled[layer], *const above = parities[layer], *const below = parities[layer + 1],
                 *const empty = empties[layer];
        for (int i = 0; i < count * lanes; i += lanes)
        {
            Vec<T> parity = load(above + i), isEmpty = load(flags + i);
            T* to = row + i;
            for (const ptrdiff_t* cell = first; cell != end; cell++, to += columnStep)
            {
                const Vec<T> missing = inRegister(load(flags + i + *cell));
                store(to, MarkedPatch<T>::fill(load(keys + i + *cell), missing, parity));
                isEmpty = isEmpty & missing;
            }
            store(below + i, parity);
            store(empty + i, isEmpty);
        }
    }

    XFILTER_INLINE void finish(const NetworkProgram::Stage& stage, const Frame<T>& frame, int x, int y) const
    {
        const int all = stack.cells, layer = stage.row;
        const auto rankOf = [&](int twice) XFILTER_INLINE_LAMBDA {
            return frame.slot(stage.slot + std::clamp(twice / 2, goal.lowestRank, goal.highestRank) - goal.lowestRank);
        };
        // With s more low fillers than high ones, the middles have ranks (all + s) / 2 and (all - 1 + s) / 2.
        const Wire<T>*low = rankOf(all - 1 - int(!takesUpper)), *high = rankOf(all + int(takesUpper));
        const bool isPlain = patch.isPlain();
        T* const dst = tile.output<T>()[y] + x;
        for (int v = 0, i = 0; v < frame.vectors; v++, i += lanes)
        {
            const Vec<T> above = load(parities[layer] + i), below = load(parities[layer + layers] + i),
                         differs = above ^ below;
            const auto pick = [&](Vec<T> a, Vec<T> b, int twice) XFILTER_INLINE_LAMBDA {
                return twice % 2 == 1 ? blend(differs & below, b, a) : blend(differs & above, a, b);
            };
            const Vec<T> a = fromWire<T>(low[v]), b = fromWire<T>(high[v]);
            Vec<T> result = pick(a, b, all - int(!takesUpper));
            if (takesUpper && takesLower)
                result = midpoint(
                    all % 2 == 1 ? pick(fromWire<T>(rankOf(all - 2)[v]), a, all - 1) : pick(a, b, all - 1), result);

            Vec<T> isEmpty = load(empties[layer] + i) & load(empties[layer + layers / 2] + i) &
                             load(empties[layer + layers - 1] + i);
            const bool mayBeEmpty = isAnySet(isEmpty);
            for (int other = 1; mayBeEmpty && other < layers - 1; other++)
                isEmpty = isEmpty & load(empties[layer + other] + i);
            prefetch(dst + i + strip);
            if (isPlain && !mayBeEmpty)
                store(dst + i, result);
            else
                patch.storeResult(x + i, y, result, isEmpty);
        }
    }

    const Tile& tile;
    MarkedPatch<T> patch;
    const int layers, layerRows, outputs; //!< `outputs` counts along the stack
    const bool takesLower, takesUpper;
    const Window stack;
    const ProgramGoal goal;
    const Interpreter<T> interpreter;
    const int strip;
    const Plane<T> filled, parities, empties; //!< a row for each layer; `parities` has those before it
    std::vector<ptrdiff_t> cells;             //!< of a layer, in the patch
};

} // namespace

template <typename T> void runBalancedMedian(const Tile& tile, const RankJob& job, T signBit)
{
    const Window& window = tile.window;
    if constexpr (!std::is_same_v<T, int> && !isFallback(Isa::XFILTER_ISA))
        if (job.rule.kind == RankRule::Kind::median && !job.averagesMiddles)
        {
            if (window.isRectangle() && (window.size == Size(3, 3) || window.size == Size(5, 5)))
                return (window.size.width == 3 ? SmallBalancedMedian<T, 3>::run
                                               : SmallBalancedMedian<T, 5>::run)(tile, signBit);
            if constexpr (hasCompiledBoxes<T>)
                if (window.planes == 3 && window.slice().size == Size(3, 3))
                    return SmallBalancedMedian<T, 3, 3>::run(tile, signBit);
        }
    BalancedMedian<T>(tile, job, signBit).run();
}

template void runBalancedMedian(const Tile&, const RankJob&, uchar);
template void runBalancedMedian(const Tile&, const RankJob&, ushort);
template void runBalancedMedian(const Tile&, const RankJob&, int);
template void runBalancedMedian(const Tile&, const RankJob&, float);
template void runBalancedMedian(const Tile&, const RankJob&, double);

} // namespace cv::xfilter::XFILTER_ISA
