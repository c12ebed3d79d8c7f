// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_API_THREAD_LIMIT_HPP
#define OPENCV_XFILTER_API_THREAD_LIMIT_HPP

// How many threads the command and the Python package use by default. The library itself follows cv::getNumThreads.

#include <algorithm>
#include <climits>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <string>

#include <opencv2/core/utility.hpp>

namespace cv::xfilter {

//! The least CPU quota of the process's version 2 cgroup and those above it, in whole cores. `root` is for tests.
inline int cgroupCores(const std::string& root = {})
{
    std::string group;
    std::ifstream groups(root + "/proc/self/cgroup");
    for (std::string line; std::getline(groups, line);)
        if (line.rfind("0::", 0) == 0)
            group = line.substr(3);
    double cores = INT_MAX;
    for (group.insert(0, "/"); !group.empty(); group.erase(group.rfind('/')))
    {
        std::ifstream limit(std::string(root).append("/sys/fs/cgroup").append(group).append("/cpu.max"));
        if (double quota = 0, period = 0; limit >> quota >> period && quota > 0 && period > 0)
            cores = std::min(cores, std::ceil(quota / period));
    }
    return int(cores);
}

//! Lowers OpenCV's number of threads to what the environment allows. With TBB, OpenCV ignores even its own variable.
inline void obeyThreadLimits()
{
    long limit = cgroupCores();
    for (const char* name : {"OMP_NUM_THREADS", "OPENCV_FOR_THREADS_NUM"})
        if (const char* text = std::getenv(name); text && std::strtol(text, nullptr, 10) > 0)
            limit = std::min(limit, std::strtol(text, nullptr, 10));
    if (limit < INT_MAX && limit < getNumThreads())
        setNumThreads(int(limit));
}

} // namespace cv::xfilter

#endif
