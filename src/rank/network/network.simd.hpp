// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Takes a task to a compiled network, or else to a program.

#include "rank/network/network.hpp"

#include "rank/common/task.hpp"
#include "rank/network/box_median.hpp"
#include "rank/network/compiled_median.hpp"
#include "rank/network/compiled_shapes.hpp"
#include "rank/network/limits.hpp"
#include "rank/network/small_median.hpp"
#include "rank/rank.hpp"

namespace cv::xfilter::XFILTER_ISA {

template <typename T> bool sweepNetwork(const Tile& tile, [[maybe_unused]] bool averagesMiddles)
{
    if constexpr (compilesShapes(Isa::XFILTER_ISA, DataType<T>::depth))
        if (!tile.window.isSmallSquare())
            return sweepShapeMedian<T>(tile, Shape::of(tile.window), averagesMiddles);
    return tile.window.size.width == 3 ? sweepSmallMedian<T, 3>(tile) : sweepSmallMedian<T, 5>(tile);
}

template <typename T> bool runNetwork(const NetworkTask<T>& task, const Window& window, const NetworkRanks& ranks)
{
    if (constexpr int depth = DataType<T>::depth;
        hasRowNetwork(window, ranks.lowest, ranks.highest, depth, Isa::XFILTER_ISA))
    {
        const int type = CV_MAKETYPE(depth, task.channels);
        const ScratchImage image(window, {task.size.width / task.channels, task.size.height},
                                 task.src.template as<const uchar>(), type, {}, task.dst.template as<uchar>(), type);
        return sweepNetwork<T>(image.tile(), ranks.lowest < ranks.highest);
    }
    if constexpr (largestCompiledSide<T> >= 7)
        if (ranks.lowest == ranks.highest && isMedianOfOddSquare(window, ranks.lowest) &&
            window.size.width <= largestCompiledSide<T>)
            return runCompiledMedian(task, window.size.width);

    FiniteCheck<T> check;
    for (int y = 0; std::is_floating_point_v<T> && y < window.inputFor(task.size).height; y++)
        check.add(task.src[y], task.size.width + (window.size.width - 1) * task.channels);
    if constexpr (hasCompiledBoxes<T>)
        if (runCompiledBox(task, window, ranks))
            return check.passed();
    runProgram(task, window, ranks);
    return check.passed();
}

bool takeWideMedians([[maybe_unused]] const Tile& tile)
{
#if defined(XFILTER_AVX2) || defined(XFILTER_AVX512)
    const WideInteger integers = tile.call.src.type.wide;
    const int side = tile.window.size.width;
    if (integers == WideInteger::unsigned64 || !tile.isComplete())
        return false;
    if (integers == WideInteger::signed64)
        return side == 3 && sweepSmallMedian<int64, 3>(tile);
    if (side < 7)
        return side == 3 ? sweepSmallMedian<unsigned, 3>(tile) : sweepSmallMedian<unsigned, 5>(tile);
    std::optional<Plane<uchar>> spare;
    const Size size(tile.size.width * tile.channels, tile.size.height);
    return size.width >= Vec<unsigned>::lanes &&
           StreamingMedian<unsigned, 7>::run(
               {tile.block(spare).as<const unsigned>(), tile.output<unsigned>(), size, tile.channels});
#else
    return false;
#endif
}

template <typename T> void rankByNetwork(const RankTask<T>& task)
{
    constexpr int lanes = Vec<T>::lanes;
    // Scratch planes have room for a whole vector, but only a flat window's rows are stored top down.
    if (task.size.width < lanes && !task.window.isFlat() && task.dst.step < vectorBytes)
    {
        if (task.further.count > 0)
            return forEachRank(task, rankByNetwork<T>);
        const Plane<T> wide(lanes, task.size.height);
        RankTask<T> widened = task;
        widened.dst = wide;
        rankByNetwork(widened);
        for (int y = 0; y < task.size.height; y++)
            std::copy_n(wide[y], task.size.width, task.dst[y]);
        return;
    }
    const NetworkTask<T> padded{task.src, task.dst, {std::max(task.size.width, lanes), task.size.height}, 1};
    const NetworkTask<T> exact{task.src, task.dst, task.size, 1};
    if (const FurtherRanks further = task.further; further.count > 0)
        return runProgram(isTransposedForNetwork(task.window) ? exact : padded, task.window,
                          {task.highestRank, further.ranks[further.count - 1], {}, {}, further});
    if (!task.ranksVary)
        return void(runNetwork(isTransposedForNetwork(task.window) ? exact : padded, task.window,
                               {task.highestRank, task.highestRank}));

    const Plane<uchar> picks(padded.size);
    int lowest = task.highestRank;
    for (int y = 0; y < task.size.height; y++)
    {
        std::fill(std::copy_n(task.ranks[y], task.size.width, picks[y]), picks[y] + padded.size.width, uchar(0));
        lowest = std::min<int>(lowest, *std::min_element(picks[y], picks[y] + task.size.width));
    }
    // Few bands, so that their programs stay in the cache.
    runProgram(padded, task.window,
               {std::max(task.highestRank - (1 << bitWidth(task.highestRank - lowest)), 0), task.highestRank, picks});
}

XFILTER_INSTANTIATE_ALL(rankByNetwork)
template bool sweepNetwork<uchar>(const Tile&, bool);
template bool sweepNetwork<ushort>(const Tile&, bool);
template bool sweepNetwork<short>(const Tile&, bool);
template bool sweepNetwork<int>(const Tile&, bool);
template bool sweepNetwork<float>(const Tile&, bool);
template bool sweepNetwork<double>(const Tile&, bool);
template bool runNetwork(const NetworkTask<uchar>&, const Window&, const NetworkRanks&);
template bool runNetwork(const NetworkTask<ushort>&, const Window&, const NetworkRanks&);
template bool runNetwork(const NetworkTask<int>&, const Window&, const NetworkRanks&);
template bool runNetwork(const NetworkTask<float>&, const Window&, const NetworkRanks&);
template bool runNetwork(const NetworkTask<double>&, const Window&, const NetworkRanks&);

} // namespace cv::xfilter::XFILTER_ISA
