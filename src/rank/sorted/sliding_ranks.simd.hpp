// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "rank/common/task.hpp"
#include "rank/sorted/rank_set.hpp"

namespace cv::xfilter::XFILTER_ISA {

template <typename T> void rankBySlidingRanks(const RankTask<T>& task)
{
    const auto slide = [](const RankTask<T>& part) {
        slideOverRanks<1>(part.src, part.size, part.window, [&](int x, int y, auto sampleOf) XFILTER_INLINE_LAMBDA {
            for (int i = 0; i <= part.further.count; i++)
                part.result(i)[y][x] = sampleOf(part.ranks[y][x] + i, 0);
        });
    };
    forEachRank(task, slide, true);
}

XFILTER_INSTANTIATE_ALL(rankBySlidingRanks)

} // namespace cv::xfilter::XFILTER_ISA
