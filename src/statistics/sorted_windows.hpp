// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_STATISTICS_SORTED_WINDOWS_HPP
#define OPENCV_XFILTER_STATISTICS_SORTED_WINDOWS_HPP

#include "block/padded_block.hpp"
#include "rank/network/network.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! Sorts each window whole, by a network. It calls visit(sorted, outputs, index) for the results from `index` on, which
//! fill whole vectors. The sample of rank r of the i-th of them is sorted[r * outputs + i].
template <typename T, typename Visit> void forEachSortedWindows(const PaddedBlock& block, const T* samples, Visit visit)
{
    const PaddedBlock::Image image = block.asImage(block.call.axes.back().outputs.size() < 2 * Vec<T>::lanes);
    const SortedWindowsVisitor visitor = [&](const void* sorted, ptrdiff_t outputs, int x, int y) {
        visit(static_cast<const T*>(sorted), outputs, y * image.rowLength + x);
    };
    NetworkRanks ranks{0, block.cells - 1};
    ranks.visit = &visitor;
    const Size size(std::max(image.outputs.width, Vec<T>::lanes), image.outputs.height);
    runProgram<T>({image.view(samples), image.view(const_cast<T*>(samples)), size, 1}, image.window, ranks);
}

//! Roughly what that costs for an output, in nanoseconds. The rows of a box share their sorts.
inline double costOfSortingWindows(const PaddedBlock& block, size_t sampleBytes)
{
    constexpr double nanosecondsPerByteOfExchange = 0.018;
    constexpr int maxCells = 1024;
    const double cells = block.cells, doublings = std::log2(cells + 1);
    const bool shares = !block.call.footprint && block.call.axes.size() > 1 && block.call.axes[0].side > 2;
    return cells > maxCells ? HUGE_VAL
                            : nanosecondsPerByteOfExchange * double(sampleBytes) * cells * doublings *
                                  (shares ? 0.7 : doublings / 5);
}

//! The same for a window that slides, and whose edge is updated a sample at a time.
inline double costOfSliding(const PaddedBlock& block, double nanosecondsPerOutput)
{
    constexpr double nanosecondsPerEdgeCell = 4;
    int longest = 1;
    for (const Axis& axis : block.call.axes)
        longest = std::max(longest, axis.side);
    return nanosecondsPerOutput + nanosecondsPerEdgeCell * block.cells / longest;
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
