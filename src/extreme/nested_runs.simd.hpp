// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The extremes under a disc or an ellipse. An input row's extremes over runs grow in registers, from the element's
// shortest run to its longest. On the way each goes into the output row whose window has that run in this row.

#include "core/interruption.hpp"
#include "extreme/extreme.hpp"
#include "extreme/visit.hpp"
#include "tile/reduce/reduce_taps.hpp"
#include "tile/row_reader.hpp"

namespace cv::xfilter::XFILTER_ISA {

namespace {

template <Reduction F, typename T> class NestedRuns
{
    static constexpr int lanes = Vec<T>::lanes, group = 4;

public:
    explicit NestedRuns(const Tile& target)
        : tile(target), height(tile.window.size.height), length(tile.size.width * tile.channels),
          partial(roundUp(length, lanes), height), taps(tile.window.size.width + 1), stages(height), order(height)
    {
        // From both ends of the element inwards, the shorter run first.
        const std::vector<Run>& runs = tile.window.rowRuns;
        const int start = runs[runs.front().length <= runs.back().length ? 0 : height - 1].x;
        Range covered(start, start);
        int count = 0;
        for (int i = 0, upper = 0, lower = height - 1; i < height; i++)
        {
            const Run& run = runs[runs[upper].length <= runs[lower].length ? upper++ : lower--];
            for (; covered.end < run.x + run.length; covered.end++)
                taps[count++] = covered.end * tile.channels;
            for (; covered.start > run.x; covered.start--)
                taps[count++] = (covered.start - 1) * tile.channels;
            order[i] = {run.y, count};
        }
    }

    bool run()
    {
        const int inputLength = tile.inputSize.width * tile.channels;
        const RowReader reader(tile);
        const Buffer<T> spare(inputLength + lanes, T(0));
        FiniteCheck<T> check;
        for (int y = 0; y < tile.inputSize.height; y++)
        {
            if (y % 64 == 63)
                stopIfInterrupted();
            const T* row = reader.row(y, spare + reader.first);
            if (reader.length < inputLength || length < lanes)
            {
                reader.copyWithBorder(row, spare.data());
                row = spare;
            }
            check.add(row, inputLength);
            const Stage* const end = listStages(y);
            const ptrdiff_t later = tile.pixels().step * 2;
            int x = 0;
            for (; x + group * lanes <= length; x += group * lanes)
                spreadRuns<group>(row, x, end, later);
            for (; x < length; x += lanes)
                spreadRuns<1>(row, std::max(std::min(x, length - lanes), 0), end, later);
            if (const int done = y - (height - 1); done >= 0 && length < lanes)
                std::copy_n(partial[done % height], length, tile.output<T>()[done]);
        }
        return check.passed();
    }

private:
    //! A row of the element, and how many taps its run has.
    struct ElementRow
    {
        int y, taps;
    };

    struct Stage
    {
        const int* endOfTaps;
        const T* from; //!< null for a window's first row
        T* to;
    };

    //! Returns their end.
    const Stage* listStages(int y) const
    {
        Stage* stage = stages;
        for (int i = 0, newest = y % height; i < height; i++)
            if (const int row = order[i].y, output = y - row; output >= 0 && output < tile.size.height)
            {
                T* const sofar = partial[newest >= row ? newest - row : newest - row + height];
                *stage++ = {taps + order[i].taps, row == 0 ? nullptr : sofar,
                            row == height - 1 && length >= lanes ? tile.output<T>()[output] : sofar};
            }
        return stage;
    }

    //! Where the last vector overlaps the one before, a second extreme changes nothing.
    template <int Vectors> XFILTER_INLINE void spreadRuns(const T* row, int x, const Stage* end, ptrdiff_t later) const
    {
        const int* tap = taps;
        Vec<T> runs[Vectors];
        XFILTER_UNROLL(4)
        for (int i = 0; i < Vectors; i++)
        {
            prefetchFar(View<const T>{row + x + i * lanes, later}[1]);
            runs[i] = load(row + x + *tap + i * lanes);
        }
        tap++;
        for (const Stage* next = stages; next != end; next++)
        {
            const Stage stage = *next;
            for (; tap != stage.endOfTaps; tap++)
            {
                const T* const from = row + x + *tap;
                XFILTER_UNROLL(4)
                for (int i = 0; i < Vectors; i++)
                    runs[i] = combine<F>(runs[i], load(from + i * lanes));
            }
            XFILTER_UNROLL(4)
            for (int i = 0; i < Vectors; i++)
                store(stage.to + x + i * lanes,
                      stage.from ? combine<F>(runs[i], load(stage.from + x + i * lanes)) : runs[i]);
        }
    }

    const Tile& tile;
    const int height, length;
    const Plane<T> partial; //!< a ring of the outputs under way
    const Buffer<int> taps; //!< from a window's left column, in the order in which the runs take them in
    const Buffer<Stage> stages;
    const Buffer<ElementRow> order;
};

} // namespace

bool takeExtremesOfNestedRuns(const Tile& tile, bool isMaximum)
{
    return visitExtreme(tile.depth, isMaximum, [&](auto which, auto sample) {
        return NestedRuns<decltype(which)::value, decltype(sample)>(tile).run();
    });
}

} // namespace cv::xfilter::XFILTER_ISA
