// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_CHANNEL_FILTER_HPP
#define OPENCV_XFILTER_RANK_CHANNEL_FILTER_HPP

// Takes a tile to an engine that wants one channel of plain samples, and gives each output its own rank.

#include "rank/common/codec.hpp"
#include "rank/common/job.hpp"
#include "rank/common/task.hpp"
#include "tile/reduce/reduce.hpp"
#include "tile/wide_channel.hpp"

namespace cv::xfilter::XFILTER_ISA {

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
        : tile(target), job(work), complete(tile.isComplete()), samples(tile.inputSize),
          middles(tile.size.width, job.averagesMiddles ? 2 * tile.size.height + maxVectorBytes : tile.size.height),
          results(middles.from(0, job.averagesMiddles ? tile.size.height + maxVectorBytes : 0))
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
    void selectRank(RankRule rule, View<const int> counts, View<T> dst, FurtherRanks further = {}) const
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
        runRankEngine<T>(ranksVary ? job.engineForMissing : job.engine,
                         {samples, dst, tile.size, tile.window, ranks, fullRank, ranksVary, further, job.maxLevels});
    }

    void select(View<const int> counts) const
    {
        if (job.averagesMiddles && (counts.data || tile.window.cells % 2 == 0))
        {
            const View<T> lower = middles;
            const int upperRank = tile.window.cells / 2;
            selectRank({RankRule::Kind::lowerMedian}, counts, lower,
                       {&upperRank, int(!counts.data), results.data - lower.data});
            if (counts.data)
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
    }

    const Tile& tile;
    const RankJob& job;
    const bool complete;
    const Plane<T> samples, middles; //!< the lower ones, if they are needed, and then the results
    const View<T> results;
};

template <typename Codec> void filterByChannel(const Tile& tile, const RankJob& job)
{
    ChannelFilter<Codec> filter(tile, job);
    for (int channel = 0; channel < tile.channels; channel++)
        filter.filter(channel);
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
