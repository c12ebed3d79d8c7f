// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_COMMON_TASK_HPP
#define OPENCV_XFILTER_RANK_COMMON_TASK_HPP

#include "core/buffer.hpp"
#include "core/window.hpp"
#include "rank/common/job.hpp"
#include "simd/sample_range.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! One channel of a tile, as scratch planes. Samples are uchar, ushort, int, float or double, and never NaN.
//! Engines know nothing of missing samples: those are set to the highest value, and the ranks stay below them.
template <typename T> struct RankTask
{
    View<const T> src;
    View<T> dst;
    Size size; //!< of dst
    const Window& window;
    View<const int> ranks; //!< one for each output
    int highestRank;       //!< the rank in a full window
    bool ranksVary;
    FurtherRanks further = {}; //!< only if the ranks do not vary
    int maxLevels = 0;         //!< if not 0, rankByLevels() tries first, and may spend so many on a block, on average

    Size inputSize() const { return window.inputFor(size); }
    View<T> result(int i) const { return {dst.data + i * further.distance, dst.step}; }
    int planes() const { return window.planesIn(size.height); }
    int rows() const { return window.rowsIn(size.height); }
    RankTask plane(int z) const { return part({0, z * window.pitch, size.width, rows()}); }

    RankTask part(Rect outputs) const
    {
        const auto [x, y] = outputs.tl();
        return {src.from(x, y), dst.from(x, y), outputs.size(), window,   ranks.from(x, y),
                highestRank,    ranksVary,      further,        maxLevels};
    }
};

//! For an engine that yields one rank at a time, or with `takesPairs` also two that follow each other.
template <typename T, typename Engine> void forEachRank(const RankTask<T>& task, Engine engine, bool takesPairs = false)
{
    const FurtherRanks& further = task.further;
    for (int i = 0; i <= further.count; i++)
    {
        RankTask<T> part = task;
        part.dst = task.result(i);
        part.highestRank = i == 0 ? task.highestRank : further.ranks[i - 1];
        const Buffer<int> ranks(i == 0 ? 0 : task.size.width + Vec<int>::lanes, part.highestRank);
        part.ranks = i == 0 ? task.ranks : View<const int>{ranks, 0};
        const bool isPair = takesPairs && i < further.count && further.ranks[i] == part.highestRank + 1;
        part.further = isPair ? FurtherRanks{further.ranks + i++, 1, further.distance} : FurtherRanks();
        engine(part);
    }
}

//! Runs any engine.
template <typename T> void runRankEngine(RankEngine engine, const RankTask<T>& task);

// These three take further ranks themselves.
template <typename T> void rankByPivots(const RankTask<T>& task);
template <typename T> void rankBySlidingRanks(const RankTask<T>& task);
template <typename T> void rankByNetwork(const RankTask<T>& task);

//! Also stores, if asked, each wanted rank counted among the samples that equal the result.
void rankByHistogram(const RankTask<uchar>& task, View<int> ranksWithinLevel = {});
//! For a rectangle or a box. Does nothing, and returns false, unless the samples take few values.
template <typename T> bool rankFewValues(const RankTask<T>& task, const SampleRange<T>& range);
//! For bytes and words in a rectangle. Returns how many columns it has done: it stops once they span too many levels.
template <typename T> int rankByLevels(const RankTask<T>& task);

template <typename T> void rankByTileRanks(const RankTask<T>& task);
//! The only engine for a weighted window.
template <typename T> void rankByWeights(const RankTask<T>& task);

template <typename T> void rankBySort(const RankTask<T>& task);
template <typename T> void rankByHuang(const RankTask<T>& task);
template <typename T> void rankByConstantTime(const RankTask<T>& task);
template <typename T> void rankByGlobalSort(const RankTask<T>& task);
template <typename T> void rankByHeap(const RankTask<T>& task);

#define XFILTER_INSTANTIATE_NARROW(engine)                                                                             \
    template void engine(const RankTask<uchar>&);                                                                      \
    template void engine(const RankTask<ushort>&);
#define XFILTER_INSTANTIATE_ALL(engine)                                                                                \
    XFILTER_INSTANTIATE_NARROW(engine)                                                                                 \
    template void engine(const RankTask<int>&);                                                                        \
    template void engine(const RankTask<float>&);                                                                      \
    template void engine(const RankTask<double>&);

} // namespace cv::xfilter::XFILTER_ISA

#endif
