// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_NETWORK_PROGRAM_HPP
#define OPENCV_XFILTER_RANK_NETWORK_PROGRAM_HPP

#include <memory>
#include <vector>

#include "window/window.hpp"

namespace cv::xfilter {

//! A network for any window and range of ranks, built at run time, that computes several rows of outputs.
//! It works in place on numbered slots.
struct NetworkProgram
{
    struct Load
    {
        int slot;
        Point cell;
    };
    //! Slot `low` takes the smaller of slots a and b, and slot `high` the larger.
    struct Exchange
    {
        ushort a, b, low, high;
    };
    //! The work for one row of outputs, on top of that for the rows above.
    struct Stage
    {
        std::vector<Load> loads;
        std::vector<Exchange> exchanges;
        std::vector<int> results; //!< the slot of each rank
    };

    std::vector<Stage> stages;
    int slots = 0;
};

//! The last few programs are kept.
std::shared_ptr<const NetworkProgram> networkProgramFor(const Window& window, int lowestRank, int highestRank);

} // namespace cv::xfilter

#endif
