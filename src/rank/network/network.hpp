// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_NETWORK_NETWORK_HPP
#define OPENCV_XFILTER_RANK_NETWORK_NETWORK_HPP

#include "memory/buffer.hpp"
#include "window/window.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! Lanes are neighbouring samples, so interleaved channels need no separating.
template <typename T> struct NetworkTask
{
    View<const T> src;
    View<T> dst;
    Size size;    //!< in samples; at least one vector wide, unless the window isTransposedForNetwork()
    int channels; //!< the distance between a window's columns
};

//! A result is the mean of the samples of two ranks, which may be the same. Integers round down.
struct NetworkRanks
{
    int lowest, highest;
    //! If set, each output's own two ranks, which lie between those above. `lower` may be unset, for the same.
    View<const uchar> upper = {}, lower = {};
};

//! Returns false if the input may hold NaN, which spoils the windows that hold it and no others.
template <typename T> bool runNetwork(const NetworkTask<T>& task, const Window& window, const NetworkRanks& ranks);

//! Only for the 3x3 and 5x5 median, which are so fast that recoding the samples would show.
template <> bool runNetwork(const NetworkTask<short>& task, const Window& window, const NetworkRanks& ranks);

//! The same for the windows and ranks that have no compiled network. It does not look for NaN.
template <typename T> void runProgram(const NetworkTask<T>& task, const Window& window, const NetworkRanks& ranks);

} // namespace cv::xfilter::XFILTER_ISA

#endif
