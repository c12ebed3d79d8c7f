// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Ranks that span few levels, as in the background of a page or a sky. A result is the number of levels above which its
// window has enough samples. Those counts are box sums, with pixels as lanes, and a block of outputs needs them only
// for the levels between its lowest result and its highest. Words are clamped to a byte's range first, which changes no
// rank within that range.

#include "core/interruption.hpp"
#include "rank/common/task.hpp"
#include "simd/bytes.hpp"

namespace cv::xfilter::XFILTER_ISA {

namespace {

//! Walks down a strip of outputs that is one vector wide.
template <typename T> class LevelStrip
{
    using Bytes = Vec<uchar>;
    using Words = Vec<ushort>;
    static constexpr int lanes = Bytes::lanes, blockRows = 8, top = UCHAR_MAX;

public:
    explicit LevelStrip(const RankTask<T>& whole)
        : task(whole), box(task.window.size), length(roundUp(lanes + box.width, lanes)),
          codes(length + lanes, task.inputSize().height + blockRows + 1), columns(length + lanes),
          credit(4 * task.maxLevels)
    {
        std::fill_n(codes[0], length + lanes, codeOf(0));
    }

    //! Returns false if the strips so far have cost too many levels.
    bool filter(int left)
    {
        strip = {left, std::min(left + lanes, task.size.width)};
        int guess = left > 0 ? task.dst[0][left - 1] : guessFirstResult();
        moveRange(guess, 0);
        for (int y = 0; y < task.size.height; y += blockRows)
        {
            credit += task.maxLevels;
            const int rows = std::min(blockRows, task.size.height - y);
            if (task.ranksVary || y == 0)
                readRanks(y, rows);
            if (!filterBlock(y, rows, guess - base))
            {
                moveRange(guess, y);
                if (credit < 0 || !filterBlock(y, rows, guess - base))
                    return false;
            }
            guess = task.dst[y + rows - 1][(strip.start + strip.end) / 2];
        }
        return true;
    }

private:
    //! For the even and the odd outputs of a row.
    struct Counts
    {
        Words even, odd;
    };

    //! Signed bytes are the ones that compare in one step.
    static uchar codeOf(int level) { return uchar(level ^ 0x80); }

    int guessFirstResult() const
    {
        constexpr int side = 8;
        T samples[side * side];
        for (int y = 0; y < side; y++)
            for (int x = 0; x < side; x++)
                samples[y * side + x] =
                    task.src[(2 * y + 1) * box.height / (2 * side)][(2 * x + 1) * box.width / (2 * side)];
        T* const wanted = samples + task.ranks[0][0] * side * side / box.area();
        std::nth_element(samples, wanted, std::end(samples));
        return *wanted;
    }

    //! Centres the range of levels on a value, for the outputs from row y on.
    void moveRange(int centre, int y)
    {
        base = std::clamp(centre - top / 2, 0, std::numeric_limits<T>::max() - top);
        codedRows = std::max(y - 1, 0);
        std::fill_n(nextRow, top, -1);
    }

    //! Input row y is row y + 1 of the codes, and starts at their second column. So each window has one before it.
    void encodeUpTo(int end)
    {
        const int inputs = strip.size() + box.width - 1, lastRow = task.inputSize().height - 1;
        for (; codedRows < end; codedRows++)
        {
            const T* const from = task.src[std::min(codedRows, lastRow)] + strip.start;
            uchar* const to = codes[codedRows + 1] + 1;
            to[-1] = codeOf(0);
            for (int x = 0; x < inputs; x += lanes)
                store(to + x, loadClamped(from + x, inputs - x, T(base)) ^ broadcast(codeOf(0)));
            // The lanes beyond a narrow strip should need no levels of their own.
            if (strip.size() < lanes)
                std::fill(to + inputs, to + length, to[inputs - 1]);
        }
    }

    void readRanks(int y, int rows)
    {
        for (int row = 0; row < blockRows; row++)
        {
            const int* const own = task.ranks[y + std::min(row, rows - 1)] + strip.start;
            ushort dealt[2][Words::lanes];
            for (int x = 0; x < lanes; x++)
                dealt[x % 2][x / 2] = ushort(own[std::min(x, strip.size() - 1)] - box.area());
            ranks[row] = {load(dealt[0]), load(dealt[1])};
        }
    }

    //! Returns false if the credit has run out, or a result may lie beyond the range.
    bool filterBlock(int y, int rows, int guess)
    {
        encodeUpTo(y + blockRows + box.height - 1);
        Bytes notAbove[blockRows];
        std::fill_n(notAbove, blockRows, broadcast(uchar(0)));
        const auto visit = box.width > SCHAR_MAX ? &LevelStrip::visitLevel<true> : &LevelStrip::visitLevel<false>;
        // Upwards until no result lies above the level, and downwards until all do.
        int highest = std::clamp(guess, 0, top - 1), lowest = highest;
        Found found = (this->*visit)(highest, y, notAbove);
        bool goesOn = found.someAbove;
        while (goesOn && highest < top - 1 && credit >= 0)
            goesOn = (this->*visit)(++highest, y, notAbove).someAbove;
        while (found.someNotAbove && lowest > 0 && credit >= 0)
            found = (this->*visit)(--lowest, y, notAbove);
        if (credit < 0 || (found.someNotAbove && base > 0) || (goesOn && base + top < std::numeric_limits<T>::max()))
            return false;

        for (int row = 0; row < rows; row++)
        {
            uchar levels[lanes];
            store(levels, broadcast(uchar(highest + 1)) - notAbove[row]);
            T* const to = task.dst[y + row] + strip.start;
            forEachVector<T>(0, strip.size(), [&](int x, auto part) XFILTER_INLINE_LAMBDA {
                store(to + x, loadAs<T>(levels + x) + broadcast(T(base)), part);
            });
        }
        return true;
    }

    //! Where the results of a block lie beside a level.
    struct Found
    {
        bool someAbove, someNotAbove;
    };

    //! If IsWide, a row's change of count may not fit a signed byte.
    template <bool IsWide> Found visitLevel(int level, int y, Bytes* __restrict notAbove)
    {
        const Bytes limit = broadcast(codeOf(level));
        credit -= IsWide ? 2 : 1;
        Counts above = nextRow[level] == y ? counts[level] : countAnew(limit, y);
        Bytes some = broadcast(uchar(0)), all = broadcast(uchar(UCHAR_MAX));
        const View<const uchar> leaving = codes.from(0, y), entering = leaving.from(0, box.height);
        XFILTER_UNROLL(8)
        for (int row = 0; row < blockRows; row++)
        {
            if constexpr (IsWide)
            {
                const Bytes gain = changeOfRow(entering[row], codes[0], limit),
                            loss = changeOfRow(leaving[row], codes[0], limit);
                above = {above.even + weighPairs(gain, 1, 0) - weighPairs(loss, 1, 0),
                         above.odd + weighPairs(gain, 0, 1) - weighPairs(loss, 0, 1)};
            }
            else
            {
                const Bytes change = changeOfRow(entering[row], leaving[row], limit);
                above = {above.even + evenSignedBytes(change), above.odd + oddSignedBytes(change)};
            }
            // Negative where too few samples lie above the level for the result to.
            const Bytes signs = highBytes(above.even + ranks[row].even, above.odd + ranks[row].odd);
            notAbove[row] = countIfLess(notAbove[row], signs, broadcast(uchar(0)));
            some = some | signs;
            all = all & signs;
        }
        counts[level] = above;
        nextRow[level] = y + blockRows;
        return {!v_check_all(all.native), v_check_any(some.native)};
    }

    //! For each output, the samples above the limit in its run of one row, less those in its run of another.
    XFILTER_INLINE Bytes changeOfRow(const uchar* in, const uchar* out, Bytes limit) const
    {
        const ByteFlags firstIn(load(in), limit), firstOut(load(out), limit);
        int before = firstIn.count(box.width) - firstOut.count(box.width);
        for (int x = lanes; x < box.width; x += lanes)
            before += ByteFlags(load(in + x), limit).count(box.width - x) -
                      ByteFlags(load(out + x), limit).count(box.width - x);
        const Bytes gains = firstOut.addTo(ByteFlags(load(in + box.width), limit).addTo(broadcast(uchar(0))));
        const Bytes steps = firstIn.takeFrom(ByteFlags(load(out + box.width), limit).takeFrom(gains));
        return runningTotals(steps) + broadcast(uchar(before));
    }

    //! Of the windows one row above output row y.
    XFILTER_NOINLINE Counts countAnew(Bytes limit, int y)
    {
        credit -= 1 + box.height / 32;
        for (int x = 0; x < length; x += lanes)
        {
            Bytes column = broadcast(uchar(0));
            for (int row = y; row < y + box.height; row++)
                column = countIfLess(column, limit, load(codes[row] + x));
            store(columns + x, column);
        }
        Counts above{broadcast(ushort(0)), broadcast(ushort(0))};
        for (int x = 1; x <= box.width; x++)
            above = {above.even + weighPairs(load(columns + x), 1, 0), above.odd + weighPairs(load(columns + x), 0, 1)};
        return above;
    }

    Counts ranks[blockRows]; //!< less the window's cells
    Counts counts[top];      //!< of the samples above each level, in the row before its nextRow
    int nextRow[top];
    const RankTask<T>& task;
    const Size box;
    const int length;
    const Plane<uchar> codes;
    const Buffer<uchar> columns;
    int credit; //!< in levels of a block
    Range strip;
    int base = 0; //!< the sample of level 0
    int codedRows = 0;
};

} // namespace

template <typename T> int rankByLevels(const RankTask<T>& task)
{
    constexpr int lanes = Vec<uchar>::lanes;
    LevelStrip<T> strips(task);
    for (int x = 0; x < task.size.width; x += lanes)
    {
        stopIfInterrupted();
        if (const int left = std::max(std::min(x, task.size.width - lanes), 0); !strips.filter(left))
            return left;
    }
    return task.size.width;
}

template int rankByLevels(const RankTask<uchar>&);
template int rankByLevels(const RankTask<ushort>&);

} // namespace cv::xfilter::XFILTER_ISA
