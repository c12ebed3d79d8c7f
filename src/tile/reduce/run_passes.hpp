// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_TILE_REDUCE_RUN_PASSES_HPP
#define OPENCV_XFILTER_TILE_REDUCE_RUN_PASSES_HPP

#include <vector>

#include "core/window.hpp"

namespace cv::xfilter {

//! One pass over a row of partial results: each becomes the reduction of its taps.
struct RunPass
{
    //! The row of a tap that reads the previous pass's results.
    static constexpr int partial = -1;

    std::vector<Point> taps;
    int overhang; //!< how many pixels beyond the outputs later passes read
};

//! Plans the reduction of a set of runs by Horner's rule. Before the last pass a partial result stands for a run of
//! cells; each pass splits the runs into a few shorter ones and takes in the runs of that length.
//! A minimum or maximum costs one tap a run, since its runs may overlap; a sum costs one a base-4 digit.
std::vector<RunPass> planRunPasses(std::vector<Run> rowRuns, bool mayOverlap);

} // namespace cv::xfilter

#endif
