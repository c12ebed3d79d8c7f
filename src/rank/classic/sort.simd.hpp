// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// METHOD_SORT: gathers and sorts each window.

#include "rank/common/task.hpp"

namespace cv::xfilter::XFILTER_ISA {

template <typename T> void rankBySort(const RankTask<T>& task)
{
    const std::vector<Run> rowRuns = task.window.allRowRuns();
    const Buffer<T> samples(task.window.cells);
    for (int y = 0; y < task.size.height; y++)
        for (int x = 0; x < task.size.width; x++)
        {
            T* end = samples;
            for (const Run& run : rowRuns)
                end = std::copy_n(task.src[y + run.y] + x + run.x, run.length, end);
            std::sort(samples.data(), end);
            task.dst[y][x] = samples[task.ranks[y][x]];
        }
}

XFILTER_INSTANTIATE_ALL(rankBySort)

} // namespace cv::xfilter::XFILTER_ISA
