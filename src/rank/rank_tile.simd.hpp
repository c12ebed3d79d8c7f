// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Takes a tile to its engine: separates channels, encodes samples and deals with the missing ones.

#include "fold/fold.hpp"
#include "rank/choice.hpp"
#include "rank/codec.hpp"
#include "rank/engines.hpp"
#include "rank/network/network.hpp"
#include "simd/vec.hpp"
#include "window/repair.hpp"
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
    void selectRank(RankRule rule, View<const int> counts, View<T> dst) const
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
                     {samples, dst, tile.size, tile.window, ranks, fullRank, ranksVary});
    }

    void select(View<const int> counts) const
    {
        selectRank(job.rule, counts, results);
        if (job.averagesMiddles && (counts.data || tile.window.cells % 2 == 0))
        {
            const Plane<T> lower(tile.size);
            selectRank({RankRule::Kind::lowerMedian}, counts, lower);
            changeEach<T>(results, tile.size, [&](T upper, int x, int y) { return Codec::mean(lower[y][x], upper); });
        }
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

template <typename Codec> void filterTile(const Tile& tile, const RankJob& job)
{
    using T = typename Codec::T;
    const Window& window = tile.window;
    const int rank = job.rule.rankAmong(window.cells, window.cells);
    const bool readsInPlace = job.engine == RankEngine::extremum ||
                              (job.engine == RankEngine::network && tile.size.width * tile.channels >= Vec<T>::lanes);
    // KEEP_MISSING concerns the anchor's pixel, which a footprint need not hold.
    if (!isRankedInPlace(tile.depth, tile.channels) || !readsInPlace ||
        (job.averagesMiddles && window.cells % 2 == 0) || (job.keepsMissing && !window.isRectangle()))
        return filterByChannel<Codec>(tile, job);

    bool sawNoNan = false;
    if (job.engine == RankEngine::extremum)
        sawNoNan = rank == 0 ? foldTile<Fold::minimum, T>(tile) : foldTile<Fold::maximum, T>(tile);
    else
    {
        std::optional<Plane<uchar>> spare;
        const View<const T> src = tile.block(spare).template as<const T>();
        sawNoNan = runNetwork<T>(
            {src, tile.output<T>(), {tile.size.width * tile.channels, tile.size.height}, tile.channels}, window, rank);
    }
    if (!sawNoNan || !tile.isComplete())
        repairPatches(tile, hasMissing<T>, [&](const Tile& patch) { filterByChannel<Codec>(patch, job); });
}

} // namespace

void filterRankTile(const Tile& tile, const RankJob& job)
{
    switch (tile.depth)
    {
    case CV_8U: return filterTile<IntegerCodec<uchar>>(tile, job);
    case CV_8S: return filterTile<IntegerCodec<uchar, 0x80>>(tile, job);
    case CV_16U: return filterTile<IntegerCodec<ushort>>(tile, job);
    case CV_16S: return filterTile<IntegerCodec<ushort, 0x8000>>(tile, job);
    case CV_32S: return filterTile<IntegerCodec<int>>(tile, job);
    case CV_16F: return filterTile<HalfCodec>(tile, job);
    case CV_32F: return filterTile<FloatCodec<float>>(tile, job);
    default: return filterTile<FloatCodec<double>>(tile, job);
    }
}

} // namespace cv::xfilter::XFILTER_ISA
