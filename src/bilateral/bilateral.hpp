// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_BILATERAL_BILATERAL_HPP
#define OPENCV_XFILTER_BILATERAL_BILATERAL_HPP

#include "simd/dispatch.hpp"
#include "tile/tile.hpp"

namespace cv::xfilter {

struct BilateralJob
{
    int radius;
    double sigmaColor, sigmaSpace;

    //! The side of the bilateral grid's cells, or 0 for the exact filter. runBilateralFilter sets it.
    int cellSide = 0;
    //! The spatial weights, about the centre; runBilateralFilter sets them. Cells that show one sample are joined.
    Mat_<double> weights = Mat_<double>();
    Mat_<int> counts = Mat_<int>(); //!< how many cells of the disc each of those stands for

    Point centre() const { return {weights.cols / 2, weights.rows / 2}; }

    //! The radius beyond which the approximation neglects the spatial weights.
    double gridRadius() const { return std::min(radius + 0.5, 4 * sigmaSpace); }
    //! How many cells the grid's spatial kernel reaches.
    int gridReach() const { return cvFloor(gridRadius() / cellSide + 0.5); }
};

void runBilateralFilter(const WindowCall& image, BilateralJob job, bool mayApproximate);

XFILTER_DECLARE_DISPATCHED(void filterBilateralTile(const Tile& tile, const BilateralJob& job))

} // namespace cv::xfilter

#endif
