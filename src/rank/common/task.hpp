// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_COMMON_TASK_HPP
#define OPENCV_XFILTER_RANK_COMMON_TASK_HPP

#include "memory/buffer.hpp"
#include "simd/sample_range.hpp"
#include "window/window.hpp"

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
    View<T> next = {}; //!< if set, takes the samples one rank higher; only for the pivots, and ranks that do not vary

    Size inputSize() const { return window.inputFor(size); }
    int planes() const { return window.planesIn(size.height); }
    int rows() const { return window.rowsIn(size.height); }
    RankTask plane(int z) const { return part({0, z * window.pitch, size.width, rows()}); }

    RankTask part(Rect outputs) const
    {
        const auto [x, y] = outputs.tl();
        return {src.from(x, y),   dst.from(x, y), outputs.size(), window,
                ranks.from(x, y), highestRank,    ranksVary,      next.data ? next.from(x, y) : next};
    }
};

template <typename T> void rankByNetwork(const RankTask<T>& task);
//! Also stores, if asked, each wanted rank counted among the samples that equal the result.
void rankByHistogram(const RankTask<uchar>& task, View<int> ranksWithinLevel = {});
//! For a rectangle or a box. Does nothing, and returns false, unless the samples take few values.
template <typename T> bool rankFewValues(const RankTask<T>& task, const SampleRange<T>& range);
template <typename T> void rankByTileRanks(const RankTask<T>& task);
template <typename T> void rankByPivots(const RankTask<T>& task);
template <typename T> void rankBySlidingRanks(const RankTask<T>& task);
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
