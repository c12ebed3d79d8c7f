// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_LINES_LINE_FILTER_HPP
#define OPENCV_XFILTER_LINES_LINE_FILTER_HPP

// The line engine: a separable filter of any number of axes, as one pass along each. A pass runs on many lines at once,
// which are the lanes of its vectors. All passes run on a block while it is cached.

#include <optional>

#include "driver/volumes.hpp"

namespace cv::xfilter {

struct LineJob
{
    enum class Kind
    {
        minimum,
        maximum,
        mean,
        weightedMean, //!< whose kernels each add up to 1
        weightedSum
    };

    bool isExtreme() const { return kind == Kind::minimum || kind == Kind::maximum; }

    Kind kind;
    std::vector<std::vector<double>> kernels = {}; //!< the weights, by Axis::number
    bool needsDouble = false;
};

//! Whether the line engine can take the call, and is likely faster than the engines for images and volumes.
bool prefersLines(const WindowCall& call, const Volumes& volumes, const LineJob& job);

//! Whether only a channel's own range takes back the rounding of its constants, so that it is filtered alone.
bool needsEachChannelsRange(const WindowCall& call, const LineJob& job);

//! It follows the flags for missing samples. Only an extreme may have a footprint, and only a weighted sum
//! another type of output.
void runLineFilter(const WindowCall& call, const LineJob& job);

//! For the tests; each thread has its own.
struct LineTuning
{
    std::optional<bool> choice; //!< overrides the costs in prefersLines
    int64 calls = 0;
};
LineTuning& lineTuning();

} // namespace cv::xfilter

#endif
