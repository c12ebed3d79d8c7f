// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Takes a tile to its engine.

#include "rank/channel_filter.hpp"
#include "rank/network/counted_missing.hpp"
#include "rank/network/limits.hpp"
#include "rank/rank.hpp"
#include "window/around_missing.hpp"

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

//! As if no sample were missing. Returns false if it may have met NaN.
template <typename T> bool filterInPlace(const Tile& tile, const RankJob& job)
{
    const int cells = tile.window.cells, rank = job.rule.rankAmong(cells, cells);
    // A low or high percentile of a small window is an extreme, as long as no sample is missing.
    if (job.engine == RankEngine::extremum ||
        ((rank == 0 || rank == cells - 1) && tile.channels <= 4 && !job.averagesMiddles))
        return rank == 0 ? reduceTile<Reduction::minimum, T>(tile) : reduceTile<Reduction::maximum, T>(tile);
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
    constexpr int lanes = Vec<T>::lanes;
    EnginePair engines;
    engines.aroundMissing = [&](const Tile& patch) { filterPatchWithMissing<Codec>(patch, job); };
    engines.blockWidth =
        std::max(std::max(lanes, 16) / tile.channels + int(tile.channels > 2), 1 + window.size.width / 2);
    // The planes of a patch should stay in the cache.
    engines.maxPatch = {std::max({2048 / int(sizeof(T)) / tile.channels, 4 * engines.blockWidth}),
                        std::max(64, roundUp(window.size.height, 128) * int(window.size.height > 9))};

    const bool isNetwork =
        job.engine == RankEngine::network && (tile.size.width * tile.channels >= lanes || !window.isFlat());
    if constexpr (!std::is_void_v<Native>)
    {
        const bool hasNetwork =
            Codec::isIdentity ||
            (window.size.width <= 5 && isMedianOfOddSquare(window, job.rule.rankAmong(window.cells, window.cells)));
        const bool isReduction = job.engine == RankEngine::extremum && tile.channels <= 4;
        // KEEP_MISSING concerns the anchor's pixel, which a footprint need not hold.
        if ((isReduction || (isNetwork && hasNetwork)) && (!job.keepsMissing || window.holdsAnchor()))
            engines.complete = [&](const Tile& whole) { return filterInPlace<Native>(whole, job); };
    }
    if (engines.complete)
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
