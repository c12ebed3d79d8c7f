// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Ranks in a rectangle, a footprint, a box or a ball, after Weiss 2025. The tile is sorted once and cut into chunks.
// Each column of outputs keeps a pivot between two chunks and the number of its window's samples below it, updated
// along the window's edge with columns as lanes. The answer is then sought from the pivot on, a chunk at a time.

#include <functional>
#include <optional>

#include "rank/common/estimate.hpp"
#include "rank/common/task.hpp"
#include "rank/sorted/pivot_search.hpp"
#include "rank/sorted/volume_coordinates.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

//! Index holds a chunk's number.
template <typename Index> class Pivots
{
    using V = Vec<Index>;
    //! `chunkOf` holds its numbers with this bit flipped, since AVX2 compares only signed lanes.
    static constexpr Index sign = 1 << (8 * sizeof(Index) - 1);

public:
    Pivots(const SortedTile& sorted, const Window& shape, const std::vector<Run>& columnRuns, int outputs)
        : window(shape), width(outputs), order(sorted.order()),
          chunkOf((size_t(sorted.size.height) << order.xBits) + V::lanes), pivots(width + V::lanes, 0),
          below(width + V::lanes, 0)
    {
        const SortedTile::Order coordinates = order;
        Index* to = chunkOf;
        const size_t whole = sorted.count / chunk, count = sorted.count;
        for (size_t index = 0; index < whole; index++)
            for (size_t rank = index * chunk; rank < (index + 1) * chunk; rank += 8)
                for (size_t i = 0; i < 8; i++)
                    to[coordinates.position(rank + i)] = Index(index ^ sign);
        for (size_t rank = whole * chunk; rank < count; rank++)
            to[coordinates.position(rank)] = Index(whole ^ sign);
        for (const Run& run : window.allRowRuns())
            sides.push_back({offset(run.x, run.y), offset(run.x + run.length, run.y)});
        for (const Run& run : columnRuns)
            ends.push_back({offset(run.x, run.y), offset(run.x, run.y + run.length)});
        if (!window.isFlat())
            findSlices();
    }

    //! In the first row, a column takes the pivot of the one before.
    void inherit(int x) const
    {
        const Index pivot = pivots[x] = pivots[x - 1];
        const Index* corner = chunkOf + x - 1;
        int count = below[x - 1];
        for (const Edge& side : sides)
            count += int((corner[side.entering] ^ sign) < pivot) - int((corner[side.leaving] ^ sign) < pivot);
        below[x] = count;
    }

    /** Moves the windows from row y - 1 to row y. Only the cells at the ends of a window's columns change its count:

        - - -   leaving     The columns of outputs are the lanes. Each has its own pivot, and compares it with the
        o o o               chunk numbers of its six cells. If two that enter and one that leaves lie below
        o o o               the pivot, its count of samples below it grows by one.
        + + +   entering
    */
    void moveDown(int y) const
    {
        move(ends, y - 1);
        if (!waitingPivots)
            return;
        std::swap_ranges(pivots.data(), pivots + width, waitingPivots->data());
        std::swap_ranges(below.data(), below + width, waitingBelow->data());
        move(ends, y - 1);
    }

    //! From now on, odd and even rows have pivots of their own. On interlaced rows or a raw mosaic, the answers of
    //! neighbouring rows lie far apart in the tile.
    void alternate()
    {
        std::copy_n(pivots.data(), width, waitingPivots.emplace(width).data());
        std::copy_n(below.data(), width, waitingBelow.emplace(width).data());
    }

    void stopAlternating() { waitingPivots.reset(); }

    //! Moves them from a plane's first row to that of the next.
    void moveToPlane(int z) const { move(slices, (z - 1) * window.pitch); }

private:
    //! Offsets from the window's corner before a step.
    struct Edge
    {
        ptrdiff_t leaving, entering;
    };

    XFILTER_NOINLINE void move(const std::vector<Edge>& edges, int fromRow) const
    {
        for (int x = 0; x < width; x += V::lanes)
        {
            const Index* corner = chunkOf + offset(x, fromRow);
            const V pivot = load(pivots + x) ^ broadcast(sign);
            V gained = broadcast(Index(0)), lost = gained;
            XFILTER_UNROLL(4)
            for (const Edge& end : edges)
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

    //! In a box or a ball, the cells at one place of the planes are one run.
    void findSlices()
    {
        std::vector<int> edgeAt(size_t(window.size.width) * window.sliceHeight(), -1);
        for (const Run& run : window.rowRuns)
            for (int x = run.x; x < run.x + run.length; x++)
            {
                int& edge = edgeAt[run.y % window.pitch * window.size.width + x];
                if (edge < 0)
                {
                    edge = int(slices.size());
                    slices.push_back({offset(x, run.y), 0});
                }
                slices[edge].entering = offset(x, run.y + window.pitch);
            }
    }

    ptrdiff_t offset(int x, int y) const { return (ptrdiff_t(y) << order.xBits) + x; }

    const Window& window;
    const int width;
    const SortedTile::Order order;
    const Buffer<Index> chunkOf;
    std::vector<Edge> sides, ends, slices;
    std::optional<Buffer<Index>> waitingPivots;
    std::optional<Buffer<int>> waitingBelow;

public:
    const Buffer<Index> pivots; //!< the first chunk that is not below
    const Buffer<int> below;
};

//! Beyond this many chunks an output, buckets are faster. Answers jump that far between large groups of equal samples.
constexpr int maxTestsPerOutput = 12;
//! So many rows of over so many chunks an output make the pivots alternate, at first on trial.
constexpr int slowRowsToAlternate = 3, slowTestsPerOutput = 4, trialRows = 3;

//! What the search needs of a RankTask. It knows no type of samples, so all types share its code.
struct PivotTask
{
    const Window& window;
    Size size;
    View<const int> ranks;
    int nextRank; //!< of a second result, or negative
    //! Gets a row of the first or the second result, as ranks in the tile.
    std::function<void(int result, int y, const int* answers)> store;
};

//! Returns the number of rows done; a rectangle may leave some.
template <typename Coordinates, typename Index>
XFILTER_NOINLINE int rankFromPivots(const PivotTask& task, const SortedTile& sorted, const std::vector<Run>& runs)
{
    const int width = task.size.width;
    const Coordinates coordinates(sorted, task.window);
    Pivots<Index> columns(sorted, task.window, runs, width);
    PivotSearch search;
    const Buffer<int> nextRanks(task.nextRank >= 0 ? width + Vec<int>::lanes : 0, task.nextRank);
    // One sharp edge may cost a row a walk through the whole tile.
    int64 budget = int64(sorted.chunks) * width;
    const int pitch = task.window.pitch, keptWidth = task.window.isFlat() ? 0 : width;
    // A plane's first row starts from that of the plane before.
    const Buffer<Index> keptPivots(keptWidth);
    const Buffer<int> keptBelow(keptWidth);
    int y = 0, slowRows = 0, trialTests = 0;
    for (; y < task.size.height && (budget > 0 || !task.window.isRectangle()); y++)
    {
        if (!task.window.isOutputRow(y, task.size.height))
            continue;
        const bool startsPlane = keptWidth > 0 && y % pitch == 0;
        const auto searchIn = [&](Range outputs) {
            return search.run(coordinates.row(y), outputs, task.ranks[y], columns.pivots.data(), columns.below);
        };
        if (y == 0)
            for (int x = 0; x < width; x++)
            {
                if (x > 0)
                    columns.inherit(x);
                searchIn({x, x + 1});
            }
        else if (startsPlane)
        {
            std::copy_n(keptPivots.data(), width, columns.pivots.data());
            std::copy_n(keptBelow.data(), width, columns.below.data());
            columns.moveToPlane(y / pitch);
            searchIn({0, width});
        }
        else
        {
            columns.moveDown(y);
            const int tests = searchIn({0, width});
            budget += maxTestsPerOutput * width - tests;
            slowRows = keptWidth == 0 && (trialTests > 0 || tests > slowTestsPerOutput * width) ? slowRows + 1 : 0;
            if (slowRows == slowRowsToAlternate)
            {
                columns.alternate();
                trialTests = tests;
            }
            // Large windows have long searches anyway.
            if (slowRows == slowRowsToAlternate + trialRows && 3 * tests > 2 * trialTests)
                columns.stopAlternating();
        }
        std::copy_n(columns.pivots.data(), startsPlane ? width : 0, keptPivots.data());
        std::copy_n(columns.below.data(), startsPlane ? width : 0, keptBelow.data());
        task.store(0, y, search.answers(width));
        if (task.nextRank >= 0)
        {
            search.run(coordinates.row(y), {0, width}, nextRanks, columns.pivots.data(), columns.below);
            task.store(1, y, search.answers(width));
        }
    }
    return y;
}

template <typename Narrow, typename Wide>
int rankInShape(const PivotTask& task, const SortedTile& sorted, const std::vector<Run>& runs)
{
    CV_Assert(task.size.width <= PivotSearch::maxOutputs && sorted.chunks <= USHRT_MAX &&
              std::max(sorted.size.width, sorted.size.height) <= SHRT_MAX);
    if (std::max(sorted.size.width, sorted.size.height) > UCHAR_MAX + 1)
        return rankFromPivots<Wide, ushort>(task, sorted, runs);
    if (sorted.chunks > UCHAR_MAX || runs.size() > UCHAR_MAX)
        return rankFromPivots<Narrow, ushort>(task, sorted, runs);
    return rankFromPivots<Narrow, uchar>(task, sorted, runs);
}

int rankInWindow(const PivotTask& task, const SortedTile& sorted, const std::vector<Run>& runs)
{
    if (!task.window.isFlat())
        return (task.window.isBox() ? rankFromPivots<BoxCoordinates, ushort>
                                    : rankFromPivots<BallCoordinates, ushort>)(task, sorted, runs);
    if (task.window.isRectangle())
        return rankInShape<RectangleCoordinates<uchar>, RectangleCoordinates<ushort>>(task, sorted, runs);
    if (task.window.discRadiusSquared <= 0)
        return rankInShape<RunCoordinates, RunCoordinates>(task, sorted, runs);
    return rankInShape<NarrowDiscCoordinates, WideDiscCoordinates>(task, sorted, runs);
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
    const std::vector<Run> runs = task.window.columnRuns();
    int done = task.size.height;
    const auto rank = [&](const RankTask<T>& part) {
        const auto store = [&](int result, int y, const int* answers) {
            const SortedTile::Order order = sorted.order();
            const T* const from = samples;
            T* const to = part.result(result)[y];
            XFILTER_UNROLL(4)
            for (size_t x = 0, width = part.size.width; x < width; x++)
                to[x] = from[order.position(unsigned(answers[x]))];
        };
        const int nextRank = part.further.count > 0 ? part.highestRank + 1 : -1;
        done = std::min(done, rankInWindow({part.window, part.size, part.ranks, nextRank, store}, sorted, runs));
    };
    forEachRank(task, rank, true);
    return done;
}

//! Beyond this, updating the histograms costs more than the sort that it spares.
constexpr int maxHistogramPlanes = 32;

template <typename T> void rankPiece(const RankTask<T>& task)
{
    const SampleRange<T> range(task.src, task.inputSize());
    if constexpr (sizeof(T) == 1) // only in a footprint or a volume
        sortAndRank(task, range);
    else
    {
        bool hasFewValues = task.window.isBox() && task.window.planes <= maxHistogramPlanes;
        forEachRank(task, [&](const RankTask<T>& one) { hasFewValues = hasFewValues && rankFewValues(one, range); });
        if (const int done = hasFewValues ? task.size.height : sortAndRank(task, range); done < task.size.height)
            forEachRank(task.part(Rect(0, done, task.size.width, task.size.height - done)), rankByTileRanks<T>);
    }
}

//! Brings the planes of a volume's piece closer together, so that no row between them is sorted.
template <typename T> void rankPieceOfVolume(const RankTask<T>& task, Rect outputs, Range planes)
{
    const int pitch = task.window.pitch, tight = outputs.height + task.window.sliceHeight() - 1;
    const Window window = task.window.withPitch(tight);
    const Size size(outputs.width, (planes.size() - 1) * tight + outputs.height), input = window.inputFor(size);
    const Plane<T> src(input), dst(size.width + Vec<T>::lanes, size.height * (1 + task.further.count));
    const Plane<int> ranks(size.width + Vec<int>::lanes, size.height);
    const auto rowInTask = [&](int y) { return (planes.start + y / tight) * pitch + outputs.y + y % tight; };
    for (int y = 0; y < input.height; y++)
        std::copy_n(task.src[rowInTask(y)] + outputs.x, input.width, src[y]);
    for (int y = 0; y < size.height; y++)
        std::copy_n(task.ranks[rowInTask(y)] + outputs.x, size.width, ranks[y]);
    RankTask<T> piece{src, dst, size, window, ranks, task.highestRank, task.ranksVary, task.further};
    piece.further.distance = dst[size.height] - dst[0];
    rankPiece(piece);
    for (int i = 0; i <= task.further.count; i++)
        for (int y = 0; y < size.height; y++)
            if (y % tight < outputs.height)
                std::copy_n(piece.result(i)[y], size.width, task.result(i)[rowInTask(y)] + outputs.x);
}

} // namespace

template <typename T> void rankByPivots(const RankTask<T>& task)
{
    // A network may hand on a larger tile, for its missing samples.
    const Point3i piece = pivotTile(task.window);
    const Rect all(0, 0, task.size.width, task.rows());
    if (!task.window.isFlat() && task.size.width <= piece.x &&
        task.window.pitch < piece.y + task.window.sliceHeight() && task.planes() <= piece.z)
        return rankPiece(task);
    for (int z = 0; z < task.planes(); z += piece.z)
        for (int y = 0; y < all.height; y += piece.y)
            for (int x = 0; x < all.width; x += piece.x)
                if (const Rect outputs = Rect(x, y, piece.x, piece.y) & all; task.window.isFlat())
                    rankPiece(task.part(outputs));
                else
                    rankPieceOfVolume(task, outputs, {z, std::min(z + piece.z, task.planes())});
}

XFILTER_INSTANTIATE_ALL(rankByPivots)

} // namespace cv::xfilter::XFILTER_ISA
