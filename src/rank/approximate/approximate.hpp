// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_APPROXIMATE_APPROXIMATE_HPP
#define OPENCV_XFILTER_RANK_APPROXIMATE_APPROXIMATE_HPP

#include "rank/rank.hpp"

namespace cv::xfilter {

//! A median along rows, then one along columns.
WindowOp separableMedianOp();

//! Maps low..high to the codes 0..top.
struct Quantization
{
    double low, high;
    int top;

    double step() const { return ieee::isfinite(high - low) ? (high - low) / top : high / top - low / top; }
};

//! It sets `errorBound`. `job` is the integer median to run.
WindowOp quantizedMedianOp(int bits, const RankJob& job, double& errorBound);

XFILTER_DECLARE_DISPATCHED(
    //! Widens low..high to the finite samples that are there in the tile's input.
    void includeFiniteSamples(const Tile& tile, Quantization& quantization);
    void filterQuantizedTile(const Tile& tile, const Quantization& quantization, const RankJob& job))

} // namespace cv::xfilter

#endif
