// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Ranks in a rectangle or a footprint, after Weiss 2025. The tile is sorted once and cut into chunks. Each column of
// outputs keeps a pivot between two chunks and the number of its window's samples below it, updated along the
// window's edge with columns as lanes. The answer is then sought from the pivot on, a chunk at a time.

#include "rank/choice.hpp"
#include "rank/engines.hpp"
#include "rank/sorted/pivot_search.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

//! Index holds a chunk's number.
template <typename Index> class Pivots
{
    using V = Vec<Index>;

public:
    Pivots(const SortedTile& sorted, const Window& shape, const std::vector<Chord>& columnRuns, int outputs)
        : window(shape), width(outputs), order(sorted.order()),
          chunkOf((size_t(sorted.size.height) << order.xBits) + V::lanes), pivots(width + V::lanes, 0),
          below(width + V::lanes, 0)
    {
        const SortedTile::Order places = order;
        Index* to = chunkOf;
        const size_t whole = sorted.count / chunk, count = sorted.count;
        for (size_t index = 0; index < whole; index++)
            for (size_t rank = index * chunk; rank < (index + 1) * chunk; rank += 8)
                for (size_t i = 0; i < 8; i++)
                    to[places.position(rank + i)] = Index(index);
        for (size_t rank = whole * chunk; rank < count; rank++)
            to[places.position(rank)] = Index(whole);
        for (const Chord& chord : window.allChords())
            sides.push_back({offset(chord.x, chord.y), offset(chord.x + chord.length, chord.y)});
        for (const Chord& run : columnRuns)
            ends.push_back({offset(run.x, run.y), offset(run.x, run.y + run.length)});
    }

    //! In the first row, a column takes the pivot of the one before.
    void inherit(int x) const
    {
        const Index pivot = pivots[x] = pivots[x - 1];
        const Index* corner = chunkOf + x - 1;
        int count = below[x - 1];
        for (const Edge& side : sides)
            count += int(corner[side.entering] < pivot) - int(corner[side.leaving] < pivot);
        below[x] = count;
    }

    //! Moves the windows from row y - 1 to row y.
    XFILTER_NOINLINE void moveDown(int y) const
    {
        for (int x = 0; x < width; x += V::lanes)
        {
            const Index* corner = chunkOf + offset(x, y - 1);
            const V pivot = load(pivots + x);
            V gained = broadcast(Index(0)), lost = gained;
            XFILTER_UNROLL_4
            for (const Edge& end : ends)
            {
                gained = countIfLess(gained, load(corner + end.entering), pivot);
                lost = countIfLess(lost, load(corner + end.leaving), pivot);
            }
            Index counts[2][V::lanes];
            store(counts[0], gained);
            store(counts[1], lost);
            int* totals = below + x;
            for (int i = 0; i < V::lanes; i += Vec<int>::lanes)
                store(totals + i, load(totals + i) + loadAs<int>(counts[0] + i) - loadAs<int>(counts[1] + i));
        }
    }

private:
    //! Offsets from the window's corner before a step.
    struct Edge
    {
        ptrdiff_t leaving, entering;
    };

    ptrdiff_t offset(int x, int y) const { return (ptrdiff_t(y) << order.xBits) + x; }

    const Window& window;
    const int width;
    const SortedTile::Order order;
    const Buffer<Index> chunkOf;
    std::vector<Edge> sides, ends;

public:
    const Buffer<Index> pivots; //!< the first chunk that is not below
    const Buffer<int> below;
};

//! Beyond this many chunks an output, buckets are faster. Answers jump that far between large groups of equal samples.
constexpr int maxTestsPerOutput = 12;

//! `samples` is indexed by the sorted tile's positions. Returns the number of rows done; a rectangle may leave some.
template <typename Places, typename Index, typename T>
int rankFromPivots(const RankTask<T>& task, const T* samples, const SortedTile& sorted, const std::vector<Chord>& runs)
{
    const int width = task.size.width;
    const Places places(sorted, task.window);
    const Pivots<Index> columns(sorted, task.window, runs, width);
    const SortedTile::Order order = sorted.order();
    PivotSearch search;
    const Buffer<int> nextRanks(task.next.data ? width + Vec<int>::lanes : 0, task.highestRank + 1);
    // One sharp edge may cost a row a walk through the whole tile.
    int64 budget = int64(sorted.chunks) * width;
    int y = 0;
    for (; y < task.size.height && (budget > 0 || !task.window.isRectangle()); y++)
    {
        const auto searchIn = [&](Range outputs) {
            return search.run(places.row(y), outputs, task.ranks[y], columns.pivots.data(), columns.below);
        };
        if (y == 0)
            for (int x = 0; x < width; x++)
            {
                if (x > 0)
                    columns.inherit(x);
                searchIn({x, x + 1});
            }
        else
        {
            columns.moveDown(y);
            budget += maxTestsPerOutput * width - searchIn({0, width});
        }
        const auto storeAnswers = [&](T* dst) XFILTER_INLINE_LAMBDA {
            XFILTER_UNROLL_4
            for (size_t x = 0; x < size_t(width); x++)
                dst[x] = samples[order.position(search.answer(x))];
        };
        storeAnswers(task.dst[y]);
        if (task.next.data)
        {
            search.run(places.row(y), {0, width}, nextRanks, columns.pivots.data(), columns.below);
            storeAnswers(task.next[y]);
        }
    }
    return y;
}

template <typename Narrow, typename Wide, typename T>
int rankInShape(const RankTask<T>& task, const T* samples, const SortedTile& sorted, const std::vector<Chord>& runs)
{
    CV_Assert(task.size.width <= PivotSearch::maxOutputs && sorted.chunks <= USHRT_MAX &&
              std::max(sorted.size.width, sorted.size.height) <= SHRT_MAX);
    if (std::max(sorted.size.width, sorted.size.height) > UCHAR_MAX + 1)
        return rankFromPivots<Wide, ushort>(task, samples, sorted, runs);
    if (sorted.chunks > UCHAR_MAX || runs.size() > UCHAR_MAX)
        return rankFromPivots<Narrow, ushort>(task, samples, sorted, runs);
    return rankFromPivots<Narrow, uchar>(task, samples, sorted, runs);
}

//! Returns the number of rows done.
template <typename T> int sortAndRank(const RankTask<T>& task, const SampleRange<T>& range)
{
    const Size input = task.inputSize();
    const int xBits = SortedTile::xBitsFor(input);
    const Buffer<T> samples(size_t(input.height) << xBits);
    const View<T> byPosition{samples, ptrdiff_t(sizeof(T)) << xBits};
    for (int y = 0; y < input.height; y++)
        std::copy_n(task.src[y], input.width, byPosition[y]);
    const SortedTile sorted(View<const T>(byPosition), input, range);
    const std::vector<Chord> runs = task.window.columnRuns();
    if (!task.window.isRectangle() && task.window.discRadiusSquared <= 0)
        return rankInShape<ChordPlaces, ChordPlaces>(task, samples.data(), sorted, runs);
    if constexpr (sizeof(T) > 1)
        if (task.window.isRectangle())
            return rankInShape<RectanglePlaces<uchar>, RectanglePlaces<ushort>>(task, samples.data(), sorted, runs);
    return rankInShape<NarrowDiscPlaces, WideDiscPlaces>(task, samples.data(), sorted, runs);
}

//! For the engines that yield one rank at a time.
template <typename T, typename Engine> void forEachRank(const RankTask<T>& task, Engine engine)
{
    engine(task);
    if (!task.next.data)
        return;
    const Buffer<int> ranks(task.size.width, task.highestRank + 1);
    engine({task.src, task.next, task.size, task.window, {ranks, 0}, task.highestRank + 1, false});
}

template <typename T> void rankPiece(const RankTask<T>& task)
{
    const SampleRange<T> range(task.src, task.inputSize());
    if constexpr (sizeof(T) == 1) // only in a footprint
        sortAndRank(task, range);
    else
    {
        bool hasFewValues = task.window.isRectangle();
        forEachRank(task, [&](const RankTask<T>& one) { hasFewValues = hasFewValues && rankFewValues(one, range); });
        if (const int done = hasFewValues ? task.size.height : sortAndRank(task, range); done < task.size.height)
            forEachRank(task.part(Rect(0, done, task.size.width, task.size.height - done)), rankByTileRanks<T>);
    }
}

} // namespace

template <typename T> void rankByPivots(const RankTask<T>& task)
{
    // A network may hand on a larger tile, for its missing samples.
    const Size piece = pivotTile(task.window);
    for (int y = 0; y < task.size.height; y += piece.height)
        for (int x = 0; x < task.size.width; x += piece.width)
            rankPiece(task.part(Rect(Point(x, y), piece) & Rect(Point(), task.size)));
}

XFILTER_INSTANTIATE_ALL(rankByPivots)

} // namespace cv::xfilter::XFILTER_ISA
