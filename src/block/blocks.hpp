// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_BLOCK_BLOCKS_HPP
#define OPENCV_XFILTER_BLOCK_BLOCKS_HPP

#include <functional>

#include "core/call.hpp"

namespace cv::xfilter {

//! How a kernel wants a call cut into blocks of outputs.
struct BlockPlan
{
    //! Of the kernel's main array in scratch memory. Two such arrays will mostly stay in the second cache.
    double sampleBytes = 8;
    //! The cost of a sample, roughly. It decides whether threads pay.
    double nanosecondsPerSample = 1;
    //! Whether borders take up scratch memory, as in a PaddedBlock.
    bool isPadded = true;
    //! No axis that the window spans is cut. The kernel must read all of a block before it writes.
    bool keepsLinesWhole = false;
    //! A short last axis that the window does not span goes one position at a time.
    bool separatesChannels = false;
};

//! Visits the call, simplified, with its channels as one more axis; or each channel alone, if their borders differ.
void forEachSetOfChannels(const WindowCall& call, const Kernel& visit, bool separatesAll = false);

//! Calls `kernel` in parallel on simplified parts of those. The cut does
//! not follow the number of threads, since the roundings of floats follow it.
void forEachBlock(const WindowCall& call, const BlockPlan& plan, const Kernel& kernel);

} // namespace cv::xfilter

#endif
