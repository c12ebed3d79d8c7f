// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Ranks of bytes in any rectangle or box, at a cost that does not grow with it. The 256 levels form 8 bands of 32. Each
// column keeps, for each band, the number of samples below it and a cumulative histogram inside it. Sliding along
// a row, only the band that holds the answer is summed, in registers, and the answer is the number of its levels
// whose count is at most the rank. The only branch leaves the band; the next one then catches up. An answer
// that keeps jumping between two bands, as on stripes, gets both summed.

#include "rank/common/task.hpp"
#include "simd/bits.hpp"
#include "simd/native.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

constexpr int bandLevels = 32, bands = 8;
//! An answer that leaves a band after so few outputs, back towards the one before, is likely to go on jumping.
constexpr size_t shortStay = 2;

//! From index 32 - v on, this is what a sample of level v adds to its band's cumulative histogram.
template <typename Count> struct Step
{
    constexpr Step()
    {
        for (int i = bandLevels; i < 2 * bandLevels; i++)
            ramp[i] = 1;
    }

    alignas(maxVectorBytes) Count ramp[2 * bandLevels] = {};
};

template <typename Count> class Columns
{
public:
    explicit Columns(int columnCount)
        : count(columnCount), levels((count + 1) * bandLevels, bands), below(count + 1, bands), offsets(count, 2),
          starts(count, 2)
    {
        for (int band = 0; band < bands; band++)
        {
            std::fill_n(levels[band], (count + 1) * bandLevels, Count(0));
            std::fill_n(below[band], count + 1, Count(0));
        }
    }

    //! Adds one row of samples and, if Slides, removes another.
    template <bool Slides> XFILTER_NOINLINE void update(const uchar* entering, const uchar* leaving)
    {
        const size_t end = count;
        for (int band = 1; band < bands; band++)
        {
            Count* __restrict totals = below[band];
            const uchar start = uchar(band * bandLevels);
            // Whole vectors only: scratch rows have room for them.
            for (size_t x = 0,
                        padded = end < maxVectorBytes ? end : roundUp<size_t>(end, maxVectorBytes / sizeof(Count));
                 x < padded; x++)
                totals[x] = Count(totals[x] + (entering[x] < start) - (Slides && leaving[x] < start));
        }
        locate(entering, 0);
        if (Slides)
            locate(leaving, 1);
        Count* histograms = levels.data;
        const unsigned *in = offsets[0], *out = offsets[1];
        const uchar *inStart = starts[0], *outStart = starts[1];
        // In one loop, the CPU could not guess when the two changes meet in one histogram.
        XFILTER_UNROLL(4)
        for (size_t x = 0; x < end; x++)
            change<1>(histograms + in[x], step.ramp + inStart[x]);
        XFILTER_UNROLL(4)
        for (size_t x = 0; x < (Slides ? end : 0); x++)
            change<-1>(histograms + out[x], step.ramp + outStart[x]);
    }

    const int count;
    const Plane<Count> levels, below; //!< a row for each band, with one spare column

private:
    //! Works out, a vector at a time, each sample's histogram and its start in the ramp.
    XFILTER_INLINE void locate(const uchar* samples, int row) const
    {
        constexpr int lanes = Vec<int>::lanes;
        int firstColumns[lanes];
        for (int i = 0; i < lanes; i++)
            firstColumns[i] = i * bandLevels;
        Vec<int> columns = load(firstColumns);
        const Vec<int> perLevel = broadcast(int(levels.step / (sizeof(Count) * bandLevels)));
        int* offset = reinterpret_cast<int*>(offsets[row]);
        uchar* start = starts[row];
        const int end = count;
        for (int x = 0; x < end; x += lanes, columns = columns + broadcast(lanes * bandLevels))
            store(offset + x, (loadAs<int>(samples + x) & broadcast(-bandLevels)) * perLevel + columns);
        for (int x = 0; x < end; x += Vec<uchar>::lanes)
            store(start + x, broadcast(uchar(bandLevels)) - (load(samples + x) & broadcast(uchar(bandLevels - 1))));
    }

    template <int Sign> static XFILTER_INLINE void change(Count* __restrict histogram, const Count* __restrict ramp)
    {
        if constexpr (Vec<Count>::lanes <= bandLevels)
            for (int i = 0; i < bandLevels; i += Vec<Count>::lanes)
                store(histogram + i,
                      Sign > 0 ? load(histogram + i) + load(ramp + i) : load(histogram + i) - load(ramp + i));
        else // half a vector, which the compiler finds by itself
            for (int i = 0; i < bandLevels; i++)
                histogram[i] = Count(histogram[i] + Sign * ramp[i]);
    }

    static constexpr Step<Count> step{};
    const Plane<unsigned> offsets;
    const Plane<uchar> starts;
};

//! One band of a window's histogram.
template <typename Count, typename Sum> struct Band
{
    static constexpr int vectors = bandLevels / Vec<Sum>::lanes;

    XFILTER_INLINE void clear()
    {
        for (Vec<Sum>& counts : levels)
            counts = broadcast(Sum(0));
        below = 0;
    }

    template <int Sign> XFILTER_INLINE void add(const Count* columnLevels, const Count* columnsBelow, size_t column)
    {
        for (int i = 0; i < vectors; i++)
        {
            const Vec<Sum> counts = loadAs<Sum>(columnLevels + column * bandLevels + i * Vec<Sum>::lanes);
            levels[i] = Sign > 0 ? levels[i] + counts : levels[i] - counts;
        }
        below += Sign * columnsBelow[column];
    }

    //! With IsLow, the columns' counts are below 128, and so are subtracted before they are widened.
    template <bool IsLow>
    XFILTER_INLINE void replace(const Count* columnLevels, const Count* columnsBelow, size_t leaving, size_t entering)
    {
        if constexpr (IsLow)
        {
            for (int i = 0; i < vectors; i++)
                levels[i] = levels[i] + loadSmallDifferences(columnLevels + entering * bandLevels + i * Vec<Sum>::lanes,
                                                             columnLevels + leaving * bandLevels + i * Vec<Sum>::lanes);
            below += columnsBelow[entering] - columnsBelow[leaving];
        }
        else
        {
            add<1>(columnLevels, columnsBelow, entering);
            add<-1>(columnLevels, columnsBelow, leaving);
        }
    }

    Vec<Sum> levels[vectors];
    int below;
};

//! `firstBand` is a guess at the first output's band, and is left as the right one for the next row to try.
template <typename Count, typename Sum, bool IsLow, bool KeepsRanks>
XFILTER_NOINLINE void filterRow(const Columns<Count>& columns, int windowWidth, const int* __restrict ranks,
                                uchar* __restrict dst, int* __restrict ranksWithinLevel, int& firstBand)
{
    const ptrdiff_t width = columns.count - windowWidth + 1;
    Band<Count, Sum> parked[bands];
    ptrdiff_t parkedAt[bands];
    std::fill_n(parkedAt, bands, -ptrdiff_t(windowWidth));
    alignas(maxVectorBytes) Sum spilled[2 * bandLevels]; // the upper half takes the band; the lower is level -1
    spilled[bandLevels - 1] = 0;

    const auto slide =
        [&](Band<Count, Sum>& window, const Count* levels, const Count* below, ptrdiff_t left)
            XFILTER_INLINE_LAMBDA { window.template replace<IsLow>(levels, below, left, left + windowWidth); };
    const auto resume = [&](int band, ptrdiff_t x) XFILTER_INLINE_LAMBDA {
        const Count *levels = columns.levels[band], *below = columns.below[band];
        Band<Count, Sum> window;
        if (2 * (x - parkedAt[band]) < windowWidth)
        {
            window = parked[band];
            for (ptrdiff_t left = parkedAt[band]; left < x; left++)
                slide(window, levels, below, left);
            return window;
        }
        window.clear();
        XFILTER_UNROLL(4)
        for (ptrdiff_t column = x; column < x + windowWidth; column++)
            window.template add<1>(levels, below, column);
        return window;
    };

    int band = firstBand, lastBand = band;
    for (ptrdiff_t x = 0; x < width;)
    {
        const Count *levels = columns.levels[band], *below = columns.below[band];
        Band<Count, Sum> window = resume(band, x);
        const ptrdiff_t start = x;
        int rank = 0;
        for (; x < width; slide(window, levels, below, x++))
        {
            rank = ranks[x] - window.below;
            const int level = countLessEqual(window.levels, broadcast(Sum(rank)));
            // A negative rank wraps round to more than any count.
            if (level == bandLevels)
                break;
            dst[x] = uchar(band * bandLevels + level);
            if constexpr (KeepsRanks)
            {
                for (int i = 0; i < window.vectors; i++)
                    store(spilled + bandLevels + i * Vec<Sum>::lanes, window.levels[i]);
                ranksWithinLevel[x] = rank - int(spilled[bandLevels - 1 + level]);
            }
        }
        const bool turnsBack =
            x < width && size_t(x - start - 1) < shortStay && (rank < 0 ? lastBand < band : lastBand > band);
        if (!KeepsRanks && turnsBack)
        {
            const Count *otherLevels = columns.levels[lastBand], *otherBelow = columns.below[lastBand];
            Band<Count, Sum> other = resume(lastBand, x);
            // Until the answer is in neither, or has settled in one.
            for (unsigned wasHere = 1; x < width && wasHere + 1 > 1;)
            {
                rank = ranks[x] - window.below;
                const int here = countLessEqual(window.levels, broadcast(Sum(rank))),
                          there = countLessEqual(other.levels, broadcast(Sum(ranks[x] - other.below)));
                if (here + there == 2 * bandLevels)
                    break;
                const int isHere = here < bandLevels;
                dst[x] = uchar(here + there + (lastBand + (-isHere & (band - lastBand)) - 1) * bandLevels);
                wasHere = 2 * wasHere + isHere;
                slide(other, otherLevels, otherBelow, x);
                slide(window, levels, below, x++);
            }
            parked[lastBand] = other;
            parkedAt[lastBand] = x;
        }
        parked[band] = window;
        parkedAt[band] = x;
        lastBand = x > start ? band : lastBand;
        // After two bands, this one may hold the answer still, or be the first or last.
        band = std::clamp(band + (rank < 0 ? -1 : 1), 0, bands - 1);
    }
    firstBand = dst[0] / bandLevels;
}

template <typename Count, typename Sum, bool IsLow = false>
void filterWith(const RankTask<uchar>& task, View<int> ranksWithinLevel)
{
    const Size box(task.window.size.width, task.window.sliceHeight());
    const int planes = task.window.planes, pitch = task.window.pitch;
    Columns<Count> columns(task.inputSize().width);
    for (int z = 0; z < planes; z++)
        for (int y = 0; y < box.height; y++)
            columns.template update<false>(task.src[z * pitch + y], nullptr);
    const auto filter =
        ranksWithinLevel.data ? filterRow<Count, Sum, IsLow, true> : filterRow<Count, Sum, IsLow, false>;
    int band = bands / 2;
    for (int y = 0; y < task.size.height; y++)
    {
        for (int z = 0; y > 0 && z < planes; z++)
            columns.template update<true>(task.src[z * pitch + y + box.height - 1], task.src[z * pitch + y - 1]);
        filter(columns, box.width, task.ranks[y], task.dst[y], ranksWithinLevel[y], band);
    }
}

} // namespace

void rankByHistogram(const RankTask<uchar>& task, View<int> ranksWithinLevel)
{
    const int column = task.window.sliceHeight() * task.window.planes;
    const auto filter = task.window.cells > USHRT_MAX ? filterWith<ushort, unsigned>
                        : column > UCHAR_MAX          ? filterWith<ushort, ushort>
                        : column > SCHAR_MAX          ? filterWith<uchar, ushort>
                                                      : filterWith<uchar, ushort, true>;
    for (int z = 0; z < task.planes(); z++)
        filter(task.plane(z), ranksWithinLevel);
}

} // namespace cv::xfilter::XFILTER_ISA
