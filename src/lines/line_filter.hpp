// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_LINES_LINE_FILTER_HPP
#define OPENCV_XFILTER_LINES_LINE_FILTER_HPP

// The line engine: a separable filter of any number of axes, as one pass along each. A pass runs on many lines at once,
// which are the lanes of its vectors. The array is cut into blocks, and all passes run on a block while it is cached.

#include <optional>

#include "window/axes.hpp"

namespace cv::xfilter {

struct LineJob
{
    enum class Kind
    {
        minimum,
        maximum,
        mean,
        weightedMean
    };

    bool isExtreme() const { return kind == Kind::minimum || kind == Kind::maximum; }

    Kind kind;
    bool propagatesNan, keepsMissing;
    const uchar* footprint = nullptr; //!< of an extreme: a byte for each cell, in the axes' order; null for a box
    std::vector<std::vector<double>> kernels = {}; //!< the weights, by Axis::number; each adds up to 1
};

//! Whether the line engine can take the call, and is likely faster than the engines for planes and volumes.
bool prefersLines(const StridedArrays& arrays, const LineJob& job);

void runLineFilter(const StridedArrays& arrays, const LineJob& job);

//! For the tests; each thread has its own.
struct LineTuning
{
    std::optional<bool> choice; //!< overrides the costs in prefersLines
    int64 calls = 0;
};
LineTuning& lineTuning();

} // namespace cv::xfilter

#endif
