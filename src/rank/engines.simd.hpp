// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "rank/common/task.hpp"
#include "tile/reduce/reduce.hpp"

namespace cv::xfilter::XFILTER_ISA {

template <typename T> void runRankEngine(RankEngine engine, const RankTask<T>& task)
{
    if constexpr (sizeof(T) <= 2)
        if (task.maxLevels > 0)
            return forEachRank(task, [engine](const RankTask<T>& one) {
                const int done = rankByLevels(one);
                RankTask<T> rest = one.part({done, 0, one.size.width - done, one.size.height});
                rest.maxLevels = 0;
                if (!rest.size.empty())
                    runRankEngine(engine, rest);
            });
    if (task.further.count > 0 && engine != RankEngine::network && engine != RankEngine::pivotRanks &&
        engine != RankEngine::slidingRanks)
        return forEachRank(task, [engine](const RankTask<T>& one) { runRankEngine(engine, one); });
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
        return (task.highestRank == 0 ? reducePlane<Reduction::minimum, T>
                                      : reducePlane<Reduction::maximum, T>)(task.src, task.dst, task.size, task.window);
    case RankEngine::network:
        // Ranks that vary travel in bytes. A larger window comes here if its tile is too narrow to balance the missing
        // samples.
        return task.ranksVary && task.highestRank > UCHAR_MAX ? rankBySlidingRanks(task) : rankByNetwork(task);
    case RankEngine::pivotRanks: return rankByPivots(task);
    case RankEngine::slidingRanks: return rankBySlidingRanks(task);
    case RankEngine::weighted: return rankByWeights(task);
    case RankEngine::sort: return rankBySort(task);
    case RankEngine::globalSort: return rankByGlobalSort(task);
    case RankEngine::heap: return rankByHeap(task);
    default: CV_Error(Error::StsInternal, "the chosen rank engine does not take this depth");
    }
}

template void runRankEngine(RankEngine, const RankTask<uchar>&);
template void runRankEngine(RankEngine, const RankTask<ushort>&);
template void runRankEngine(RankEngine, const RankTask<int>&);
template void runRankEngine(RankEngine, const RankTask<float>&);
template void runRankEngine(RankEngine, const RankTask<double>&);

} // namespace cv::xfilter::XFILTER_ISA
