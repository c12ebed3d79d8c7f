// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Ranks that span few levels, as in the background of a page or a sky. A rank commutes with clamping, so only a short
// range of levels is counted. Each level is a lane, which holds how many samples lie above it: in a byte for a
// column of the window, and in a word for the window. The result is the number of lanes with so many that the rank lies
// above them too.

#include "core/interruption.hpp"
#include "rank/common/task.hpp"

#include "simd/loops.hpp"
#include "simd/native.hpp"

namespace cv::xfilter::XFILTER_ISA {

namespace {

using LevelBytes = Vec<uchar>;
using LevelWords = Vec<ushort>;

//! A sample's level in the range, less 128, in each of four bytes: a load alone then spreads it over a vector.
XFILTER_INLINE LevelBytes spread(int code) { return asLanes<uchar>(broadcast(code)); }

//! A row of codes or results, with the columns' counts.
struct LevelRow
{
    uchar* columns;
    const int *entering, *leaving; //!< codes
    const int* ranks;
    int* results;
    int outputs;
    Size window;
};

template <int Vectors> class LevelCounts
{
public:
    static constexpr int bytes = Vectors * LevelBytes::lanes;

    LevelCounts()
    {
        uchar all[bytes];
        for (int level = 0; level < bytes; level++)
            all[level] = uchar(level ^ 0x80);
        for (int i = 0; i < Vectors; i++)
            levels[i] = load(all + i * LevelBytes::lanes);
    }

    static void addRow(uchar* columns, const int* codes, int length)
    {
        const LevelCounts own;
        for (int x = 0; x < length; x++, columns += bytes)
        {
            const LevelBytes code = spread(codes[x]);
            XFILTER_UNROLL(8)
            for (int i = 0; i < Vectors; i++)
                store(columns + i * LevelBytes::lanes,
                      countIfLess(load(columns + i * LevelBytes::lanes), own.levels[i], code));
        }
    }

    //! Moves the columns down, and the window along them. If not IsPlain, ranks may vary, and two columns may differ by
    //! more than a signed byte holds.
    template <bool IsPlain> static void filterRow(const LevelRow& given)
    {
        const LevelRow row = given;
        const LevelCounts own;
        // These are negative at the levels that the result does not exceed.
        LevelWords even[Vectors], odd[Vectors];
        int rank = row.ranks[0];
        for (int i = 0; i < Vectors; i++)
            even[i] = odd[i] = broadcast(ushort(rank - row.window.area()));

        for (int x = 0; x < row.window.width - 1; x++)
        {
            XFILTER_UNROLL(8)
            for (int i = 0; i < Vectors; i++)
            {
                const LevelBytes column = own.moveDown(row, x, i);
                even[i] = even[i] + weighPairs(column, 1, 0);
                odd[i] = odd[i] + weighPairs(column, 0, 1);
            }
        }
        for (int x = 0; x < row.outputs; x++)
        {
            const LevelWords change = broadcast(ushort(IsPlain ? 0 : row.ranks[x] - rank));
            rank = row.ranks[x];
            int notAbove = 0;
            XFILTER_UNROLL(8)
            for (int i = 0; i < Vectors; i++)
            {
                // The column before the first holds zeros.
                const LevelBytes first = load(row.columns + (x - 1) * bytes + i * LevelBytes::lanes);
                const LevelBytes last = own.moveDown(row, x + row.window.width - 1, i);
                if constexpr (IsPlain)
                {
                    even[i] = even[i] + evenSignedBytes(last - first);
                    odd[i] = odd[i] + oddSignedBytes(last - first);
                }
                else
                {
                    even[i] = even[i] + (weighPairs(last, 1, 0) - weighPairs(first, 1, 0) + change);
                    odd[i] = odd[i] + (weighPairs(last, 0, 1) - weighPairs(first, 0, 1) + change);
                }
                notAbove += countNegativeWords(even[i], odd[i]);
            }
            row.results[x] = bytes - notAbove;
        }
    }

private:
    XFILTER_INLINE LevelBytes moveDown(const LevelRow& row, int x, int i) const
    {
        uchar* const column = row.columns + x * bytes + i * LevelBytes::lanes;
        const LevelBytes counts = discountIfLess(countIfLess(load(column), levels[i], spread(row.entering[x])),
                                                 levels[i], spread(row.leaving[x]));
        store(column, counts);
        return counts;
    }

    LevelBytes levels[Vectors];
};

//! Walks down a strip of outputs with a range of levels that follows the results.
template <typename T> class LevelStrip
{
public:
    explicit LevelStrip(const RankTask<T>& strip)
        : task(strip), box(task.window.size), length(task.inputSize().width), entering(length), leaving(length),
          results(task.size.width), columns(size_t(length + 1) * maxLevels)
    {}

    //! Returns the number of rows that it has done.
    int run()
    {
        const auto [lowest, highest] = guessFirstRow();
        int centre = (lowest + highest) / 2, vectors = 1, y = 0, vainMoves = 0;
        while (vectors * LevelBytes::lanes < highest - lowest)
            vectors *= 2;
        while (y < task.size.height && vectors * LevelBytes::lanes <= task.maxLevels)
        {
            stopIfInterrupted();
            top = std::min(vectors * LevelBytes::lanes, int(UCHAR_MAX));
            base = std::clamp(centre - top / 2, 0, std::numeric_limits<T>::max() - top);
            const int start = y;
            y = filterFrom(start, vectors);
            // A move costs as much as some rows. If it does not repay itself, the range is too short.
            centre = base + (found.start + found.end) / 2;
            vainMoves = 2 * (y - start) < box.height ? vainMoves + 1 : 0;
            if (vainMoves > 1 || 4 * found.size() > 3 * top)
            {
                vectors *= 2;
                vainMoves = 0;
            }
        }
        return y;
    }

private:
    static constexpr int maxLevels = 256;

    //! The extremes of the ranks of some samples, in a few windows.
    std::pair<int, int> guessFirstRow() const
    {
        constexpr int side = 8, windows = 3;
        int guesses[windows];
        for (int i = 0; i < windows; i++)
        {
            const int left = (task.size.width - 1) * i / (windows - 1);
            T samples[side * side];
            for (int y = 0; y < side; y++)
                for (int x = 0; x < side; x++)
                    samples[y * side + x] =
                        task.src[(2 * y + 1) * box.height / (2 * side)][left + (2 * x + 1) * box.width / (2 * side)];
            T* const wanted = samples + task.ranks[0][left] * side * side / box.area();
            std::nth_element(samples, wanted, std::end(samples));
            guesses[i] = *wanted;
        }
        return {*std::min_element(guesses, std::end(guesses)), *std::max_element(guesses, std::end(guesses))};
    }

    void encode(int y, int* codes) const
    {
        computeEach(codes, length, [row = task.src[y], low = base, most = top](ptrdiff_t x) {
            return unsigned(std::clamp(row[x] - low, 0, most) ^ 0x80) * 0x01010101U;
        });
    }

    template <int Vectors = 1> int filterFrom(int start, int vectors)
    {
        using Counts = LevelCounts<Vectors>;
        if constexpr (Counts::bytes < maxLevels)
            if (vectors > Vectors)
                return filterFrom<2 * Vectors>(start, vectors);
        std::fill_n(columns.data(), (length + 1) * Counts::bytes, uchar(0));
        for (int y = 0; y < box.height - 1; y++)
        {
            encode(start + y, entering);
            Counts::addRow(columns + Counts::bytes, entering, length);
        }
        std::fill_n(leaving.data(), length, int(0x80808080U)); // the lowest code, which no lane counts
        const auto filterRow = task.ranksVary || box.height > SCHAR_MAX ? Counts::template filterRow<false>
                                                                        : Counts::template filterRow<true>;
        for (int y = start; y < task.size.height; y++)
        {
            encode(y + box.height - 1, entering);
            filterRow({columns + Counts::bytes, entering, leaving, task.ranks[y], results, task.size.width, box});
            if (!storeResults(y))
                return y;
            encode(y, leaving);
        }
        return task.size.height;
    }

    //! Returns false if a result lies at an end of the range, and so may lie beyond it.
    bool storeResults(int y)
    {
        int lowest = top, highest = 0;
        const int *const codes = results, width = task.size.width;
        for (int x = 0; x < width; x++)
        {
            lowest = std::min(lowest, codes[x]);
            highest = std::max(highest, codes[x]);
        }
        found = {lowest, highest};
        computeEach(task.dst[y], width, [=, low = base](ptrdiff_t x) { return low + codes[x]; });
        return (lowest > 0 || base == 0) && (highest < top || base + top == std::numeric_limits<T>::max());
    }

    const RankTask<T>& task;
    const Size box;
    const int length;
    const Buffer<int> entering, leaving, results;
    const Buffer<uchar> columns;
    int base = 0, top = 0; //!< the samples from `base` to `base + top` have codes of their own
    Range found;           //!< the lowest and the highest code of the last row's results
};

} // namespace

template <typename T> void rankByLevels(const RankTask<T>& task, RankEngine fallback)
{
    // A strip must repay the columns beside it, and yet span few levels.
    const int strips = std::max(task.size.width / std::max(128, 2 * task.window.size.width), 1);
    const auto edge = [&](int strip) { return task.size.width * strip / strips; };
    const auto fallBack = [&](Rect outputs) {
        RankTask<T> rest = task.part(outputs);
        rest.maxLevels = 0;
        if (!outputs.empty())
            runRankEngine(fallback, rest);
    };
    // Neighbours that fail early go to the other engine together.
    int firstFailed = 0;
    for (int strip = 0; strip < strips; strip++)
    {
        const int left = edge(strip), width = edge(strip + 1) - left, height = task.size.height;
        const int done = LevelStrip<T>(task.part({left, 0, width, height})).run();
        if (8 * done < height)
            continue;
        fallBack({firstFailed, 0, left - firstFailed, height});
        fallBack({left, done, width, height - done});
        firstFailed = left + width;
    }
    fallBack({firstFailed, 0, task.size.width - firstFailed, task.size.height});
}

template void rankByLevels(const RankTask<uchar>&, RankEngine);
template void rankByLevels(const RankTask<ushort>&, RankEngine);

} // namespace cv::xfilter::XFILTER_ISA
