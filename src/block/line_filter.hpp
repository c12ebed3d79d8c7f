// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_BLOCK_LINE_FILTER_HPP
#define OPENCV_XFILTER_BLOCK_LINE_FILTER_HPP

// The line engine: a separable filter of any number of axes, as one pass along each. A pass runs on many lines at once,
// which are the lanes of its vectors. All passes run on a block while it is cached.

#include <vector>

#include "core/call.hpp"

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
    double offset = 0; //!< is added to a weighted sum
};

//! Whether only a channel's own range takes back the rounding of its constants, so that it is filtered alone.
bool needsEachChannelsRange(const WindowCall& call, const LineJob& job);

//! It follows the flags for missing samples. Only an extreme may have a footprint, and only a weighted sum
//! another type of output.
void runLineFilter(const WindowCall& call, const LineJob& job);

} // namespace cv::xfilter

#endif
