// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_MEAN_COLUMN_SUMS_HPP
#define OPENCV_XFILTER_MEAN_COLUMN_SUMS_HPP

#include <numeric>

#include "core/copy_samples.hpp"
#include "simd/native.hpp"
#include "tile/row_reader.hpp"

namespace cv::xfilter::XFILTER_ISA {

/** A row of sums in Phases arrays. Narrow samples are widened where they lie in their vector, which takes no shuffle
but deals them out in turn. For words in lanes of 32 bits:

    samples    a b c d e f ...        phase 0    a c e ...
                                      phase 1    b d f ...
*/
template <typename Sum, int Phases> struct PhasedRow
{
    XFILTER_INLINE Sum* at(ptrdiff_t x) const
    {
        return origin + ((x - first) & (Phases - 1)) * pitch + ((x - first) >> bitWidth(Phases - 1));
    }

    Sum* origin;
    ptrdiff_t pitch = 0; //!< from one array to the next
    int first = 0;       //!< the column at the origin
};

template <typename T, typename Sum> constexpr int phasesOf = sizeof(T) < 4 ? sizeof(Sum) / sizeof(T) : 1;

struct Unwatched
{
    template <typename T> XFILTER_INLINE void add(Vec<T>) {}
};

//! Adds one row of samples to the column sums, and takes another off. It goes a cache line at a time.
template <typename T, typename Sum, typename Watcher> struct RowChange
{
    static constexpr int phases = phasesOf<T, Sum>, line = maxVectorBytes / sizeof(T);
    //! A double is split in two: a multiple of a grid so coarse that its sums are exact, and the small rest.
    static constexpr int parts = std::is_same_v<T, double> ? 2 : 1;

    //! For a pass along the same sums that has come to column x, a multiple of `line`. Working in its wake overlaps the
    //! waits for memory with its arithmetic.
    XFILTER_INLINE void follow(ptrdiff_t x)
    {
        if (size_t(x - lag) < size_t(length / line * line))
            applyToLine(x - lag);
    }

    //! That pass has ended at column x.
    XFILTER_INLINE void hasFollowed(ptrdiff_t x) { done = std::clamp<ptrdiff_t>(x - lag, 0, length / line * line); }

    XFILTER_NOINLINE void finish()
    {
        RowChange change = *this; // which stays in registers
        ptrdiff_t i = done;
        for (; i + line <= change.length; i += line)
            change.applyToLine(i);
        forEachVector<T>(int(i), int(length), [&](int x, auto part) XFILTER_INLINE_LAMBDA { change.apply(x, part); });
        watcher = change.watcher;
    }

    XFILTER_INLINE void applyToLine(ptrdiff_t first)
    {
        prefetchFar(later + first);
        XFILTER_UNROLL(4)
        for (int i = 0; i < line; i += Vec<T>::lanes)
            apply(first + i, Whole());
    }

    template <typename Extent> XFILTER_INLINE void apply(ptrdiff_t i, [[maybe_unused]] Extent part)
    {
        const auto add = [](Sum* to, Vec<Sum> change) XFILTER_INLINE_LAMBDA { store(to, plus(change, load(to))); };
        if constexpr (parts == 2)
        {
            const Vec<T> in = load(entering + i, part), out = load(leaving + i, part), upperIn = (in + bias) - bias,
                         upperOut = minus(plus(out, bias), bias);
            watcher.add(in);
            add(sums + i, minus(upperIn, upperOut));
            add(sums + pitch + i, minus(in - upperIn, out - upperOut));
        }
        else if constexpr (phases == 1)
        {
            const Vec<T> in = load(entering + i, part);
            watcher.add(in);
            T ends[2][Vec<T>::lanes];
            const T *from = entering + i, *other = leaving + i;
            if constexpr (std::is_same_v<Extent, Part>)
                store(ends[0], in), store(ends[1], load(other, part)), from = ends[0], other = ends[1];
            for (int lane = 0; lane < Vec<T>::lanes; lane += Vec<Sum>::lanes)
                add(sums + i + lane, minus(loadAs<Sum>(from + lane), loadAs<Sum>(other + lane)));
        }
        else
        {
            using Pair = std::conditional_t<sizeof(T) == 1, ushort, unsigned>;
            const Vec<Pair> in = asLanes<Pair>(load(entering + i, part) ^ bias),
                            out = asLanes<Pair>(load(leaving + i, part) ^ bias), low = broadcast(Pair(T(-1)));
            const Vec<Pair> changes[] = {(in & low) - (out & low), Vec<Pair>{v_shr<8 * sizeof(T)>(in.native)} -
                                                                       Vec<Pair>{v_shr<8 * sizeof(T)>(out.native)}};
            Sum* const to = sums + size_t(i) / phases;
            for (int phase = 0; phase < 2; phase++)
                if constexpr (phases == 2)
                    add(to + phase * pitch, asLanes<Sum>(changes[phase]));
                else
                {
                    add(to + phase * pitch, evenWords(changes[phase]));
                    add(to + (phase + 2) * pitch, oddWords(changes[phase]));
                }
        }
    }

    Vec<T> bias = broadcast(T(0)); //!< makes narrow samples unsigned, and rounds doubles to their grid
    Watcher watcher = {};          //!< is shown each sample that enters
    const T *entering = nullptr, *leaving = nullptr, *later = nullptr;
    Sum* sums = nullptr;
    ptrdiff_t pitch = 0, length = 0, lag = 0, done = 0;
};

//! The sum of each input column over the window's height and planes, for one output row after another. Narrow samples
//! are unsigned here, with `bias` added. Adding `rounder` to a double rounds it to its grid.
template <typename T, typename Sum, typename Watcher = Unwatched> class ColumnSums
{
public:
    using Change = RowChange<T, Sum, Watcher>;
    static constexpr int phases = Change::phases, arrays = phases * Change::parts, lanes = Vec<Sum>::lanes;

    explicit ColumnSums(const Tile& target, T rounder = 0)
        : bias(target.depth == CV_8S    ? T(0x80)
               : target.depth == CV_16S ? T(0x8000)
                                        : T(0)),
          tile(target), window(tile.window), reader(tile), height(window.sliceHeight()),
          span(roundUp(reader.length, Change::line) / phases),
          margin(roundUp((window.size.width + 3) * tile.channels + reader.first + Change::line, Change::line) / phases),
          enteringSpare(reader.length), leavingSpare(reader.length, bias),
          buffer(size_t(2 * margin + span) * arrays, Sum(0)), columns{buffer + margin, 2 * margin + span, reader.first}
    {
        next.bias = broadcast(Change::parts == 2 ? rounder : bias);
        next.lag = roundUp(reader.first + tile.channels, Change::line);
        listBorders();
        for (int y = 0; window.isFlat() && y < height - 1; y++)
            prepare(columns, y, -1).finish();
        if (window.isFlat())
        {
            prepare(columns, height - 1, -1);
            return;
        }
        const int rows = window.rowsIn(tile.size.height) + height - 1;
        slice.emplace(span * arrays, rows + 1);
        for (int y = 0; y <= rows; y++)
            std::fill_n((*slice)[y], span * arrays, Sum(0));
        for (int y = 0; y < rows; y++)
            for (int z = 0; z < window.planes - 1; z++)
                prepare({(*slice)[y + 1], span}, z * window.pitch + y, -1).finish();
    }

    //! Call it for each output row in turn. Before the first column there are zeros, over which a window can slide in.
    XFILTER_NOINLINE void moveTo(int y)
    {
        if (!window.isFlat())
            return moveInVolume(y);
        next.finish();
        for (int i = 0, count = reader.shortCount * Change::parts; i < count; i++)
            *shortBorders[i].to = *shortBorders[i].from;
        for (const LongBorder& border : longBorders)
            copyBorder(border);
        if (y + 1 < tile.size.height)
            prepare(columns, y + height, y);
        else
            next.length = 0;
    }

    Change next; //!< to the next row, which the pass along this one may begin
    const T bias;

private:
    struct BorderSum
    {
        Sum* to;
        const Sum* from;
    };
    struct LongBorder
    {
        BorderSum first;
        int direction, count;
    };

    XFILTER_INLINE void copyBorder(const LongBorder& border) const
    {
        constexpr int maxSinglyCopied = 32; // which take less time than the start of a general copy
        const auto [first, direction, count] = border;
        if (count > maxSinglyCopied || borderItemBytes != sizeof(Sum))
            return copySamples({reinterpret_cast<const uchar*>(first.from), 0}, direction * borderStride,
                               {reinterpret_cast<uchar*>(first.to), 0}, borderStride, {count, 1}, borderItemBytes);
        const ptrdiff_t stride = borderStride / ptrdiff_t(sizeof(Sum));
        for (int i = 0; i < count; i++)
            first.to[i * stride] = first.from[i * stride * direction];
    }

    //! In each array, a border's samples of one channel lie evenly apart. Those of a pixel may lie side by side.
    void listBorders()
    {
        const int channels = tile.channels, period = std::lcm(channels, phases);
        const bool keepsPixels = period == channels;
        borderStride = period / phases * ptrdiff_t(sizeof(Sum));
        borderItemBytes = int(keepsPixels ? borderStride : sizeof(Sum));
        for (int part = 0; part < Change::parts; part++)
        {
            const auto sumOf = [&](int sample, int shown) {
                return BorderSum{columns.at(sample) + part * columns.pitch, columns.at(shown) + part * columns.pitch};
            };
            for (int i = 0; i < reader.shortCount; i++)
                shortBorders[part * reader.shortCount + i] =
                    sumOf(reader.shortBorders[i].sample, reader.shortBorders[i].shown);
            for (const auto& [column, run] : reader.longBorders)
                for (int i = 0; i < std::min(keepsPixels ? phases : period, run.length * channels); i++)
                    longBorders.push_back({sumOf(column * channels + i,
                                                 (run.first + i / channels * run.direction) * channels + i % channels),
                                           run.direction, (run.length * channels - i - 1) / period + 1});
        }
    }

    Change& prepare(const PhasedRow<Sum, phases>& to, int entering, int leaving)
    {
        next.entering = reader.row<T>(entering, enteringSpare);
        next.leaving = leaving < 0 ? leavingSpare.data() : reader.row<T>(leaving, leavingSpare);
        next.later = reader.peek(entering + 2, next.entering);
        next.sums = to.origin, next.pitch = to.pitch, next.length = reader.length, next.done = 0;
        return next;
    }

    void moveInVolume(int y)
    {
        const int pitch = window.pitch, row = y % pitch, plane = y - row;
        for (int array = 0; array < arrays && row == 0; array++)
            std::fill_n(columns.origin + array * columns.pitch, span, Sum(0));
        for (int i = row == 0 ? 0 : row + height - 1; i < row + height; i++)
        {
            Sum *entering = (*slice)[i + 1], *leaving = (*slice)[row == 0 ? 0 : row];
            prepare({entering, span}, plane + (window.planes - 1) * pitch + i, plane == 0 ? -1 : plane - pitch + i)
                .finish();
            for (int array = 0; array < arrays; array++, entering += span, leaving += span)
            {
                Sum* const sums = columns.origin + array * columns.pitch;
                for (int x = 0, end = span; x < end; x += lanes)
                    store(sums + x, load(sums + x) + (load(entering + x) - load(leaving + x)));
            }
        }
        next.length = 0;
    }

    const Tile& tile;
    const Window& window;
    const RowReader reader;
    const int height;
    const int span, margin; //!< of each array: the columns that are read, and the room on both sides of them
    const Buffer<T> enteringSpare, leavingSpare;
    const Buffer<Sum> buffer;
    BorderSum shortBorders[RowReader::maxShortSamples * Change::parts];
    std::vector<LongBorder> longBorders;
    ptrdiff_t borderStride = 0; //!< in bytes
    int borderItemBytes = 0;
    std::optional<Plane<Sum>> slice; //!< of a volume: a row of zeros, and then the sums across the window's planes

public:
    const PhasedRow<Sum, phases> columns;
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
