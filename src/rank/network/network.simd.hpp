// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Takes a task to a compiled network, or else to a program.

#include "rank/network/network.hpp"

#include "rank/common/task.hpp"
#include "rank/network/box_median.hpp"
#include "rank/network/compiled_median.hpp"
#include "rank/network/compiled_shapes.hpp"
#include "rank/network/limits.hpp"
#include "rank/rank.hpp"

namespace cv::xfilter::XFILTER_ISA {

template <typename T> bool runNetwork(const NetworkTask<T>& task, const Window& window, const NetworkRanks& ranks)
{
    if (ranks.lowest == ranks.highest && isMedianOfOddSquare(window, ranks.lowest) &&
        window.size.width <= largestCompiledSide<T>)
        return runCompiledMedian(task, window.size.width);

    FiniteCheck<T> check;
    const int overhang = (window.size.width - 1) * task.channels;

    bool isCompiled = false;
    if constexpr (hasCompiledShapes<T>)
        isCompiled = runCompiledShape(task, Shape::of(window), ranks, check);
    for (int y = 0; std::is_floating_point_v<T> && y < window.inputFor(task.size).height; y++)
    {
        const int unseen = isCompiled && y >= window.size.height - 1 ? roundUp(overhang, Vec<T>::lanes) : INT_MAX;
        const int first = std::max(task.size.width + overhang - unseen, 0);
        check.add(task.src[y] + first, task.size.width + overhang - first);
    }
    if constexpr (hasCompiledBoxes<T>)
        isCompiled = isCompiled || runCompiledBox(task, window, ranks);
    if (!isCompiled)
        runProgram(task, window, ranks);
    return check.passed();
}

template <> bool runNetwork(const NetworkTask<short>& task, const Window& window, const NetworkRanks&)
{
    return window.size.width == 3 ? SmallMedian<short, 3>::run(task) : SmallMedian<short, 5>::run(task);
}

bool takeWideMedians([[maybe_unused]] const Tile& tile, [[maybe_unused]] WideInteger integers)
{
#if defined(XFILTER_AVX2) || defined(XFILTER_AVX512)
    const auto run = [&](auto sample, auto median) {
        using T = decltype(sample);
        std::optional<Plane<uchar>> spare;
        const Size size(tile.size.width * tile.channels, tile.size.height);
        return size.width >= Vec<T>::lanes && tile.isComplete() &&
               median({tile.block(spare).as<const T>(), tile.output<T>(), size, tile.channels});
    };
    const int side = tile.window.size.width;
    if (integers == WideInteger::unsigned32)
        return run(0U, side == 3   ? SmallMedian<unsigned, 3>::run
                       : side == 5 ? SmallMedian<unsigned, 5>::run
                                   : StreamingMedian<unsigned, 7>::run);
    if (integers == WideInteger::signed64 && side == 3)
        return run(int64(), SmallMedian<int64, 3>::run);
#endif
    return false;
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
template bool runNetwork(const NetworkTask<uchar>&, const Window&, const NetworkRanks&);
template bool runNetwork(const NetworkTask<ushort>&, const Window&, const NetworkRanks&);
template bool runNetwork(const NetworkTask<int>&, const Window&, const NetworkRanks&);
template bool runNetwork(const NetworkTask<float>&, const Window&, const NetworkRanks&);
template bool runNetwork(const NetworkTask<double>&, const Window&, const NetworkRanks&);

} // namespace cv::xfilter::XFILTER_ISA
