// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// METHOD_HUANG: Huang, Yang and Tang 1979. One running histogram, and the count of samples below the last result.

#include "rank/common/task.hpp"
#include "rank/common/zigzag.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

struct RunningHistogram
{
    XFILTER_INLINE void add(int sample)
    {
        counts[sample]++;
        below += int(sample < level);
    }

    XFILTER_INLINE void replace(int leaving, int entering)
    {
        counts[leaving]--;
        below -= int(leaving < level);
        add(entering);
    }

    //! Steps the level until it holds this rank.
    XFILTER_INLINE int nth(int rank)
    {
        while (below > rank)
            below -= counts[--level];
        while (below + counts[level] <= rank)
            below += counts[level++];
        return level;
    }

    int* counts;
    int level = 0, below = 0;
};

} // namespace

template <typename T> void rankByHuang(const RankTask<T>& task)
{
    const Buffer<int> counts(size_t(1) << (8 * sizeof(T)), 0);
    RunningHistogram histogram{counts};
    Zigzag(task.window, task.src.step / ptrdiff_t(sizeof(T)))
        .walk(task.src.data, task.size, histogram,
              [&](int x, int y) XFILTER_INLINE_LAMBDA { task.dst[y][x] = T(histogram.nth(task.ranks[y][x])); });
}

XFILTER_INSTANTIATE_NARROW(rankByHuang)

} // namespace cv::xfilter::XFILTER_ISA
