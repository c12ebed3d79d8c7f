// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_NETWORK_NETWORK_HPP
#define OPENCV_XFILTER_RANK_NETWORK_NETWORK_HPP

#include <functional>

#include "rank/common/job.hpp"
#include "tile/tile.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! 32-bit integers and doubles are rare.
template <typename T>
constexpr bool hasCompiledBoxes = (sizeof(T) <= 2 || std::is_same_v<T, float>)&&Isa::XFILTER_ISA != Isa::baseline;

//! Lanes are neighbouring samples, so interleaved channels need no separating.
template <typename T> struct NetworkTask
{
    View<const T> src;
    View<T> dst;
    Size size;    //!< in samples; at least one vector wide, unless it is a volume's, or isTransposedForNetwork()
    int channels; //!< the distance between a window's columns
};

//! Gets the sorted windows of the outputs in row y, from x on: first the lowest sample of each, then the next, ...
using SortedWindowsVisitor = std::function<void(const void* sorted, ptrdiff_t outputs, int x, int y)>;

//! A result is the mean of the samples of two ranks, which may be the same. Integers round down.
struct NetworkRanks
{
    int lowest, highest;
    //! If set, each output's own two ranks, which lie between those above. `lower` may be unset, for the same.
    View<const uchar> upper = {}, lower = {};
    //! If there are any, the first result is of rank `lowest` and the last of rank `highest`.
    FurtherRanks further = {};
    //! If set, this gets the ranks' samples, and nothing is stored.
    const SortedWindowsVisitor* visit = nullptr;
};

//! Returns false if the input may hold NaN, which spoils the windows that hold it and no others.
template <typename T> bool runNetwork(const NetworkTask<T>& task, const Window& window, const NetworkRanks& ranks);

//! The same on the caller's rows, if hasRowNetwork().
template <typename T> bool sweepNetwork(const Tile& tile, bool averagesMiddles);

//! The same for the windows and ranks that have no compiled network. It does not look for NaN.
template <typename T> void runProgram(const NetworkTask<T>& task, const Window& window, const NetworkRanks& ranks);

//! The median of a patch where samples are missing, if canBalanceMissing(). `signBit` is that of signed bytes and
//! words.
template <typename T> void runBalancedMedian(const Tile& tile, const RankJob& job, T signBit);

} // namespace cv::xfilter::XFILTER_ISA

#endif
