// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_OUTLIERS_HPP
#define OPENCV_XFILTER_RANK_OUTLIERS_HPP

#include "simd/dispatch.hpp"
#include "window/tile.hpp"

namespace cv::xfilter {

//! Which samples give way to their window's median. Missing ones always do.
struct Outliers
{
    double above, below; //!< by how much a sample must differ; infinity spares that side
};

//! Gives every other sample of a tile that holds medians its own bits again.
XFILTER_DECLARE_DISPATCHED(void restoreInliers(const Tile& tile, const Outliers& outliers, WideInteger integers))

} // namespace cv::xfilter

#endif
