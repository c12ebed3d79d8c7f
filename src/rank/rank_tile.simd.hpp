// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Takes a tile to its engine.

#include "extreme/extreme.hpp"
#include "rank/channel_filter.hpp"
#include "rank/network/counted_missing.hpp"
#include "rank/network/limits.hpp"
#include "rank/rank.hpp"
#include "tile/around_missing.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

template <typename Codec> void filterPatchWithMissing(const Tile& tile, const RankJob& job)
{
    using T = typename Codec::T;
    if (job.engineForMissing != RankEngine::network || (Codec::hasNan && job.propagatesNan))
        return filterByChannel<Codec>(tile, job);
    if (job.rule.isMedian() && canBalanceMissing(tile.window, tile.depth))
        return runBalancedMedian<T>(tile, job, Codec::encode(0));
    if (tile.size.width * tile.channels < Vec<T>::lanes || (job.averagesMiddles && tile.depth == CV_16F))
        return filterByChannel<Codec>(tile, job);
    NetworkCountingMissing<Codec>(tile, job).run();
}

//! Only a tile that reaches the border is copied.
template <typename T> bool runNetworkOnCopy(const Tile& tile, const RankJob& job)
{
    const int cells = tile.window.cells, rank = job.rule.rankAmong(cells, cells);
    std::optional<Plane<uchar>> spare;
    const View<const T> src = tile.block(spare).template as<const T>();
    return runNetwork<T>({src, tile.output<T>(), {tile.size.width * tile.channels, tile.size.height}, tile.channels},
                         tile.window, {job.averagesMiddles ? (cells - 1) / 2 : rank, rank});
}

//! It takes the samples as they are, with no notice of missing ones, and returns false if it may have met NaN.
using CompleteEngine = bool (*)(const Tile&, const RankJob&);

template <Reduction F, typename T> CompleteEngine engineForExtremes(const Tile& tile)
{
    constexpr bool isMaximum = F == Reduction::maximum;
    if (hasRowExtremes(tile.window, tile.depth, int64(tile.call.size().width) * tile.pixelBytes(), Isa::XFILTER_ISA))
        return [](const Tile& part, const RankJob&) { return sweepExtremes(part, isMaximum); };
    if (isLargeCross(tile.window) && tile.size.height >= crossBlockRows && tile.channels <= 4)
        return [](const Tile& part, const RankJob&) { return takeExtremesOfCrosses(part, isMaximum); };
    if (hasNestedRuns(tile.window))
        return [](const Tile& part, const RankJob&) { return takeExtremesOfNestedRuns(part, isMaximum); };
    if (tile.channels <= maxChannelsOfExtremes)
        return [](const Tile& part, const RankJob&) { return reduceTile<F, T>(part); };
    return nullptr;
}

//! Null if there is none.
template <typename T> CompleteEngine engineForCompleteTile(const Tile& tile, const RankJob& job)
{
    const Window& window = tile.window;
    const int cells = window.cells, rank = job.rule.rankAmong(cells, cells);
    // A low or high percentile of a small window is an extreme, as long as no sample is missing.
    if (job.engine == RankEngine::extremum ||
        (job.engine == RankEngine::network && (rank == 0 || rank == cells - 1) && !job.averagesMiddles))
        return rank == 0 ? engineForExtremes<Reduction::minimum, T>(tile)
                         : engineForExtremes<Reduction::maximum, T>(tile);
    if (job.engine != RankEngine::network || job.maxLevels > 0)
        return nullptr;
    if (hasRowNetwork(window, job.averagesMiddles ? (cells - 1) / 2 : rank, rank, tile.depth, Isa::XFILTER_ISA))
        return [](const Tile& part, const RankJob& work) { return sweepNetwork<T>(part, work.averagesMiddles); };
    if constexpr (!std::is_same_v<T, short>)
        if (tile.size.width * tile.channels >= Vec<T>::lanes || !window.isFlat())
            return runNetworkOnCopy<T>;
    return nullptr;
}

//! `Native` is the samples' own type, or void where no engine takes that.
template <typename Codec, typename Native = typename Codec::T> void filterTile(const Tile& tile, const RankJob& job)
{
    using T = typename Codec::T;
    const Window& window = tile.window;
    constexpr int lanes = Vec<T>::lanes;
    CompleteEngine complete = nullptr;
    if constexpr (!std::is_void_v<Native>)
        complete = engineForCompleteTile<Native>(tile, job);
    if (complete && tile.isSurelyComplete())
        return void(complete(tile, job));

    EnginePair engines;
    engines.complete = [&job, complete](const Tile& whole) { return complete(whole, job); };
    engines.aroundMissing = [&](const Tile& patch) { filterPatchWithMissing<Codec>(patch, job); };
    engines.blockWidth =
        std::max(std::max(lanes, 16) / tile.channels + int(tile.channels > 2), 1 + window.size.width / 2);
    // The planes of a patch should stay in the cache.
    engines.maxPatch = {std::max({2048 / int(sizeof(T)) / tile.channels, 4 * engines.blockWidth}),
                        std::max(64, roundUp(window.size.height, 128) * int(window.size.height > 9))};

    if (complete)
        filterAroundMissing(tile, engines);
    else if (job.engine == RankEngine::network && !tile.isComplete())
        filterInPatches(tile, engines);
    else
        filterByChannel<Codec>(tile, job);
}

} // namespace

void filterRankTile(const Tile& tile, const RankJob& job)
{
    switch (tile.depth)
    {
    case CV_8U: return filterTile<KeyedCodec<uchar, Number::unsignedInteger>>(tile, job);
    case CV_8S: return filterTile<KeyedCodec<uchar, Number::signedInteger>, void>(tile, job);
    case CV_16U: return filterTile<KeyedCodec<ushort, Number::unsignedInteger>>(tile, job);
    case CV_16S: return filterTile<KeyedCodec<ushort, Number::signedInteger>, short>(tile, job);
    case CV_32S: return filterTile<KeyedCodec<int, Number::signedInteger>>(tile, job);
    case CV_16F: return filterTile<KeyedCodec<ushort, Number::floatingPoint>, void>(tile, job);
    case CV_32F: return filterTile<FloatCodec<float>>(tile, job);
    default: return filterTile<FloatCodec<double>>(tile, job);
    }
}

} // namespace cv::xfilter::XFILTER_ISA
