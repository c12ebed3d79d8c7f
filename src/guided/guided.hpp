// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_GUIDED_GUIDED_HPP
#define OPENCV_XFILTER_GUIDED_GUIDED_HPP

#include "driver/driver.hpp"
#include "tile/tile.hpp"

namespace cv::xfilter {

struct GuidedFit
{
    int radius;
    double eps;
};

//! The call has a guide, and a window of twice the radius.
WindowOp guidedOp(GuidedFit fit);

//! The call has a guide. An infinite sigma gives equal weights.
WindowOp weightedMedianOp(double sigma);

XFILTER_DECLARE_DISPATCHED(void filterGuidedTile(const Tile& tile, const Tile& guide, GuidedFit fit);
                           void takeWeightedMedians(const Tile& tile, const Tile& guide, double sigma))

} // namespace cv::xfilter

#endif
