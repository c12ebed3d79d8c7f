// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_FORMATS_PARALLEL_HPP
#define OPENCV_XFILTER_APPS_FORMATS_PARALLEL_HPP

#include <atomic>
#include <future>
#include <vector>

namespace xfilter_app {

//! Calls work(i) for each i below `count`. cv::parallel_for_ would run on one thread, or make the filter do so, while
//! the two overlap.
template <typename Work> void forEachOnThreads(size_t count, int threads, Work work)
{
    std::atomic<size_t> next{0};
    const auto drain = [&] {
        for (size_t i = next++; i < count; i = next++)
            work(i);
    };
    std::vector<std::future<void>> helpers;
    for (size_t i = 1; i < std::min(count, size_t(threads)); i++)
        helpers.push_back(std::async(std::launch::async, drain));
    drain();
    for (std::future<void>& helper : helpers)
        helper.get();
}

} // namespace xfilter_app

#endif
