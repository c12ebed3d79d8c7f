// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// METHOD_GLOBAL_SORT: Cho 2014, algorithm 1. The tile's samples are sorted once. In rising order, each is counted
// in every window that holds it, and a window's result is the sample that brings its count to rank + 1.

#include "rank/common/task.hpp"
#include "rank/sorted/sorted_tile.hpp"
#include "simd/bits.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

template <typename Counter, typename T> void countInOrder(const RankTask<T>& task)
{
    using V = Vec<Counter>;
    // Counters start at -(rank + 1) and wrap, so each is zero exactly once.
    const Plane<Counter> counters(task.size.width + V::lanes, task.size.height);
    for (int y = 0; y < task.size.height; y++)
    {
        std::transform(task.ranks[y], task.ranks[y] + task.size.width, counters[y],
                       [](int rank) { return Counter(-(rank + 1)); });
        std::fill_n(counters[y] + task.size.width, V::lanes, Counter(0));
    }
    // A load from this table adds 1 to just the first few lanes.
    Counter ones[2 * V::lanes] = {};
    std::fill_n(ones, V::lanes, Counter(1));

    const SortedTile sorted(task.src, task.inputSize());
    const Size box = task.window.size;
    int unfinished = task.size.area();
    for (int rank = 0; unfinished > 0; rank++)
    {
        const Point at(int(sorted.order().x(rank)), int(sorted.order().y(rank)));
        const Rect windows =
            Rect(at.x - box.width + 1, at.y - box.height + 1, box.width, box.height) & Rect(Point(), task.size);
        for (int x = windows.x; x < windows.br().x; x += V::lanes)
        {
            const int lanes = std::min(V::lanes, windows.br().x - x);
            const V increments = load(ones + V::lanes - lanes), zero = broadcast(Counter(0));
            const uint64 touched = (uint64(1) << lanes) - 1;
            for (int y = windows.y; y < windows.br().y; y++)
            {
                const V counts = load(counters[y] + x) + increments;
                store(counters[y] + x, counts);
                for (uint64 done = bitsLessEqual(counts, zero) & touched; done != 0; done &= done - 1, unfinished--)
                    task.dst[y][x + selectBit(done, 0)] = task.src[at.y][at.x];
            }
        }
    }
}

} // namespace

template <typename T> void rankByGlobalSort(const RankTask<T>& task)
{
    if (task.window.cells <= USHRT_MAX)
        countInOrder<ushort>(task);
    else
        countInOrder<unsigned>(task);
}

XFILTER_INSTANTIATE_ALL(rankByGlobalSort)

} // namespace cv::xfilter::XFILTER_ISA
