// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_BLOCK_REDUCTION_PLAN_HPP
#define OPENCV_XFILTER_BLOCK_REDUCTION_PLAN_HPP

#include "block/padded_block.hpp"

namespace cv::xfilter {

//! Element i of the target becomes the sum, the minimum or the like of element i + offset of each tap's array.
struct ReductionPass
{
    //! Array 0 holds the samples, and is never a target.
    static constexpr int arrays = 4;

    struct Tap
    {
        int array;
        ptrdiff_t offset;
    };

    std::vector<Tap> taps;
    int target;
    ptrdiff_t length;
};

struct ReductionOptions
{
    bool mayOverlap = false; //!< a cell may count twice
    bool isInPlace = true;   //!< a pass may read its own target, which it then must go through in rising order
};

//! Passes that reduce each window of a block, and subtract nothing. The last one's target holds the results. Their
//! number grows with the logarithm of a box's sides.
std::vector<ReductionPass> planReduction(const PaddedBlock& block, ReductionOptions options = {});

} // namespace cv::xfilter

#endif
