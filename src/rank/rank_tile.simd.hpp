// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Takes a tile to its engine: separates channels, encodes samples and deals with the missing ones.

#include "fold/fold.hpp"
#include "rank/choice.hpp"
#include "rank/codec.hpp"
#include "rank/engines.hpp"
#include "rank/network/around_missing.hpp"
#include "simd/vec.hpp"
#include "window/repair.hpp"
#include "window/spoiled_blocks.hpp"
#include "window/wide_channel.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

template <typename T> void runEngine(RankEngine engine, const RankTask<T>& task)
{
    if constexpr (sizeof(T) == 1)
    {
        if (engine == RankEngine::histogram)
            return rankByHistogram(task);
    }
    else if (engine == RankEngine::tileRanks)
        return rankByTileRanks(task);
    if constexpr (sizeof(T) <= 2)
    {
        if (engine == RankEngine::huang)
            return rankByHuang(task);
        if (engine == RankEngine::constantTime)
            return rankByConstantTime(task);
    }
    switch (engine)
    {
    case RankEngine::extremum:
        return (task.highestRank == 0 ? foldPlane<Fold::minimum, T>
                                      : foldPlane<Fold::maximum, T>)(task.src, task.dst, task.size, task.window);
    case RankEngine::network: return rankByNetwork(task);
    case RankEngine::pivotRanks: return rankByPivots(task);
    case RankEngine::slidingRanks: return rankBySlidingRanks(task);
    case RankEngine::weighted: return rankByWeights(task);
    case RankEngine::sort: return rankBySort(task);
    case RankEngine::globalSort: return rankByGlobalSort(task);
    case RankEngine::heap: return rankByHeap(task);
    default: CV_Error(Error::StsInternal, "the chosen rank engine does not take this depth");
    }
}

template <typename Codec> bool containsNan(View<const typename Codec::T> plane, Size size)
{
    int nans = 0;
    for (int y = 0; Codec::hasNan && y < size.height && nans == 0; y++)
    {
        const auto* row = plane[y];
        for (int x = 0; x < size.width; x++)
            nans += Codec::isNan(row[x]);
    }
    return nans > 0;
}

//! Filters one channel of a tile at a time.
template <typename Codec> class ChannelFilter
{
    using T = typename Codec::T;

public:
    ChannelFilter(const Tile& target, const RankJob& work)
        : tile(target), job(work), complete(tile.isComplete()), samples(tile.inputSize), results(tile.size)
    {}

    void filter(int channel)
    {
        tile.readChannel(channel, samples.template as<uchar>());
        if (complete && !containsNan<Codec>(samples, tile.inputSize))
        {
            if (!Codec::isIdentity)
                changeEach<T>(samples, tile.inputSize, [](T raw, int, int) { return Codec::encode(raw); });
            select({});
        }
        else
            filterAroundMissing(channel);
        tile.writeChannel(channel, results.template as<const uchar>());
    }

private:
    //! `counts` gives the samples left in each window; without it all are full.
    void selectRank(RankRule rule, View<const int> counts, View<T> dst, View<T> next = {}) const
    {
        const int cells = tile.window.cells, fullRank = rule.rankAmong(cells, cells);
        const bool ranksVary = counts.data != nullptr && job.engine != RankEngine::extremum;
        const Size ranksSize(tile.size.width, ranksVary ? tile.size.height : 1);
        Plane<int> ranks(ranksSize);
        if (!ranksVary)
        {
            std::fill_n(ranks.data, tile.size.width, fullRank);
            ranks.step = 0;
        }
        else if (rule.kind == RankRule::Kind::median) // the common case, in a form that vectorises
            changeEach<int>(ranks, ranksSize, [counts](int, int x, int y) { return counts[y][x] / 2; });
        else
            changeEach<int>(ranks, ranksSize,
                            [=](int, int x, int y) { return rule.rankAmong(std::max(counts[y][x], 1), cells); });
        runEngine<T>(ranksVary ? job.engineForMissing : job.engine,
                     {samples, dst, tile.size, tile.window, ranks, fullRank, ranksVary, next});
    }

    void select(View<const int> counts) const
    {
        if (job.averagesMiddles && (counts.data || tile.window.cells % 2 == 0))
        {
            const Plane<T> lower(tile.size);
            const bool yieldsBoth = !counts.data && job.engine == RankEngine::pivotRanks;
            selectRank({RankRule::Kind::lowerMedian}, counts, lower, yieldsBoth ? View<T>(results) : View<T>());
            if (!yieldsBoth)
                selectRank(job.rule, counts, results);
            changeEach<T>(results, tile.size, [&](T upper, int x, int y) { return Codec::mean(lower[y][x], upper); });
        }
        else
            selectRank(job.rule, counts, results);
        if (!Codec::isIdentity)
            changeEach<T>(results, tile.size, [](T key, int, int) { return Codec::decode(key); });
    }

    void filterAroundMissing(int channel) const
    {
        const Window& window = tile.window;
        const Plane<uchar> presence(tile.inputSize);
        tile.readPresence(presence);
        const View<const uchar> present = presence;
        const View<const T> raw = samples;

        const Plane<int> countsPlane(tile.size), nansPlane(job.propagatesNan ? tile.size : Size(1, 1));
        const View<int> counts = countsPlane, nans = nansPlane;
        const auto isSample = [=](int x, int y) { return int(present[y][x] != 0) & int(!Codec::isNan(raw[y][x])); };
        countInWindows(counts, tile.size, window, isSample);
        if (Codec::hasNan && job.propagatesNan)
            countInWindows(nans, tile.size, window,
                           [=](int x, int y) { return int(present[y][x] != 0) & int(Codec::isNan(raw[y][x])); });

        const bool wantsMaximum =
            job.engine == RankEngine::extremum && job.rule.rankAmong(window.cells, window.cells) > 0;
        const T filler = wantsMaximum ? Codec::lowest : Codec::highest;
        changeEach<T>(samples, tile.inputSize, [=](T sample, int x, int y) {
            return int(present[y][x] != 0) & int(!Codec::isNan(sample)) ? Codec::encode(sample) : filler;
        });
        select(counts);

        const View<const T> centres = tile.centres<T>().from(channel, 0);
        const ptrdiff_t stride = tile.channels;
        if constexpr (Codec::hasNan)
            changeEach<T>(results, tile.size,
                          [=](T result, int x, int y) { return counts[y][x] == 0 ? Codec::nan : result; });
        else
            changeEach<T>(results, tile.size,
                          [=](T result, int x, int y) { return counts[y][x] == 0 ? centres[y][x * stride] : result; });
        if (Codec::hasNan && job.propagatesNan)
            changeEach<T>(results, tile.size,
                          [=](T result, int x, int y) { return nans[y][x] > 0 ? Codec::nan : result; });
        if (job.keepsMissing)
            changeEach<T>(results, tile.size, [=, anchor = window.anchor](T result, int x, int y) {
                const T centre = centres[y][x * stride];
                return !present[y + anchor.y][x + anchor.x] || Codec::isNan(centre) ? centre : result;
            });
    }

    const Tile& tile;
    const RankJob& job;
    const bool complete;
    const Plane<T> samples, results;
};

template <typename Codec> void filterByChannel(const Tile& tile, const RankJob& job)
{
    ChannelFilter<Codec> filter(tile, job);
    for (int channel = 0; channel < tile.channels; channel++)
        filter.filter(channel);
}

template <typename T> bool hasMissing(const Tile& tile)
{
    if (!tile.isComplete())
        return true;
    if constexpr (std::is_floating_point_v<T>)
    {
        const Size size(tile.inputSize.width * tile.channels, 1);
        const Buffer<T> spare(size.width);
        for (int y = 0; y < tile.inputSize.height; y++)
            if (containsNan<FloatCodec<T>>({tile.row<T>(y, spare), 0}, size))
                return true;
    }
    return false;
}

//! Calls visit(x) for pixels of a row that hold NaN, each time from the column on that it returned.
template <typename T, typename Visit> void forEachNan(const T* row, int width, int channels, Visit visit)
{
    constexpr int stretch = 256 / sizeof(T);
    for (int first = 0, length = width * channels; first < length;)
    {
        const int end = std::min(first + stretch, length);
        const bool isClean = !containsNan<FloatCodec<T>>({row + first, 0}, {end - first, 1});
        first = isClean ? end
                        : channels * visit(int(std::find_if(row + first, row + end, ieee::isnan<T>) - row) / channels);
    }
}

//! Stops once there are many.
template <typename T> void markNans(const Tile& tile, SpoiledBlocks& spoiled)
{
    const Buffer<T> spare(size_t(tile.inputSize.width) * tile.channels);
    for (int y = 0; y < tile.inputSize.height && !spoiled.areMany(); y++)
        forEachNan(tile.row<T>(y, spare), tile.inputSize.width, tile.channels,
                   [&](int x) { return spoiled.mark(x, y); });
}

//! A guess from the first row, which the first pass would read next anyway.
template <typename T> bool hasManyNans(const Tile& tile, int blockWidth)
{
    const Buffer<T> spare(size_t(tile.inputSize.width) * tile.channels);
    int blocks = 0;
    forEachNan(tile.row<T>(0, spare), tile.inputSize.width, tile.channels, [&](int x) {
        blocks++;
        return x + blockWidth;
    });
    return blocks > 2 && 5 * blocks * blockWidth > tile.size.width;
}

template <typename Codec> void filterPatchWithMissing(const Tile& tile, const RankJob& job)
{
    using T = typename Codec::T;
    const bool suitsNetwork = job.engineForMissing == RankEngine::network &&
                              tile.size.width * tile.channels >= Vec<T>::lanes &&
                              !(Codec::hasNan && job.propagatesNan) && !(job.averagesMiddles && tile.depth == CV_16F);
    if (!suitsNetwork)
        return filterByChannel<Codec>(tile, job);
    // Its planes should stay in the cache. The cuts fall on whole vectors.
    const int limit = std::max(2048 / int(sizeof(T)) / tile.channels, 4 * Vec<T>::lanes),
              pieces = (tile.size.width - 1) / limit + 1;
    for (int i = 0; i < pieces; i++)
    {
        const auto cut = [&](int n) {
            return n == pieces ? tile.size.width : tile.size.width * n / pieces / Vec<T>::lanes * Vec<T>::lanes;
        };
        const int left = cut(i), right = cut(i + 1);
        const Tile piece = tile.part({left, 0, right - left, tile.size.height});
        NetworkAroundMissing<Codec>(piece, job).run();
    }
}

//! As if no sample were missing. Returns false if it may have met NaN.
template <typename T> bool filterInPlace(const Tile& tile, const RankJob& job)
{
    const int cells = tile.window.cells, rank = job.rule.rankAmong(cells, cells);
    // A low or high percentile of a small window is an extreme, as long as no sample is missing.
    if (job.engine == RankEngine::extremum ||
        ((rank == 0 || rank == cells - 1) && tile.channels <= 4 && !job.averagesMiddles))
        return rank == 0 ? foldTile<Fold::minimum, T>(tile) : foldTile<Fold::maximum, T>(tile);
    std::optional<Plane<uchar>> spare;
    const View<const T> src = tile.block(spare).template as<const T>();
    return runNetwork<T>({src, tile.output<T>(), {tile.size.width * tile.channels, tile.size.height}, tile.channels},
                         tile.window, {job.averagesMiddles ? (cells - 1) / 2 : rank, rank});
}

//! `Native` is the samples' own type, or void where no engine takes that.
template <typename Codec, typename Native = typename Codec::T> void filterTile(const Tile& tile, const RankJob& job)
{
    using T = typename Codec::T;
    const Window& window = tile.window;
    const bool isNetwork = job.engine == RankEngine::network && tile.size.width * tile.channels >= Vec<T>::lanes;
    const auto redo = [&](const Tile& patch) { filterPatchWithMissing<Codec>(patch, job); };
    if constexpr (!std::is_void_v<Native>)
    {
        const bool hasNetwork =
            Codec::isIdentity ||
            (window.size.width <= 5 && isMedianOfOddSquare(window, job.rule.rankAmong(window.cells, window.cells)));
        // KEEP_MISSING concerns the anchor's pixel, which a footprint need not hold.
        if (job.engine == RankEngine::extremum && tile.channels <= 4 && (!job.keepsMissing || window.isRectangle()))
        {
            if (!filterInPlace<Native>(tile, job) || !tile.isComplete())
                repairPatches(tile, hasMissing<T>, redo);
            return;
        }
        if (isNetwork && hasNetwork)
        {
            const int blockWidth = std::max(std::max(Vec<T>::lanes, 16) / tile.channels + int(tile.channels > 2),
                                            1 + window.size.width / 2);
            SpoiledBlocks spoiled(tile, blockWidth);
            if constexpr (Codec::hasNan)
                if (tile.size.height >= 16 && hasManyNans<T>(tile, blockWidth))
                    return redo(tile);
            if (spoiled.areMany())
                return redo(tile);
            [[maybe_unused]] const bool sawNoNan = filterInPlace<Native>(tile, job);
            if constexpr (Codec::hasNan)
                if (!sawNoNan)
                    markNans<T>(tile, spoiled);
            return spoiled.areMany() ? redo(tile) : spoiled.forEachPatch(redo);
        }
    }
    if (isNetwork && !tile.isComplete())
        return redo(tile);
    filterByChannel<Codec>(tile, job);
}

} // namespace

void filterRankTile(const Tile& tile, const RankJob& job)
{
    switch (tile.depth)
    {
    case CV_8U: return filterTile<IntegerCodec<uchar>>(tile, job);
    case CV_8S: return filterTile<IntegerCodec<uchar, 0x80>, void>(tile, job);
    case CV_16U: return filterTile<IntegerCodec<ushort>>(tile, job);
    case CV_16S: return filterTile<IntegerCodec<ushort, 0x8000>, short>(tile, job);
    case CV_32S: return filterTile<IntegerCodec<int>>(tile, job);
    case CV_16F: return filterTile<HalfCodec, void>(tile, job);
    case CV_32F: return filterTile<FloatCodec<float>>(tile, job);
    default: return filterTile<FloatCodec<double>>(tile, job);
    }
}

} // namespace cv::xfilter::XFILTER_ISA
