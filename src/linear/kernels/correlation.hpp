// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_LINEAR_KERNELS_CORRELATION_HPP
#define OPENCV_XFILTER_LINEAR_KERNELS_CORRELATION_HPP

#include "driver/driver.hpp"
#include "simd/dispatch.hpp"

namespace cv::xfilter {

enum class Arithmetic
{
    withinOne,     //!< the fastest that leaves integers within 1; floats as below
    floatIfEnough, //!< in float if that holds the samples and the results
    inDouble,
    sciPy,          //!< of its `correlate`: raster order
    sciPyAlongLine, //!< of its `correlate1d`: pairs of equal weights, from the outside in
};

struct Correlation
{
    //! The weights of the window's box, in raster order. The call's footprint leaves out those that take no part.
    std::vector<double> cells;
    //! Or else a kernel for each axis, by Axis::number.
    std::vector<std::vector<double>> factors;
    Arithmetic arithmetic;
    double offset = 0;       //!< is added to each result
    bool spreadsNan = false; //!< NaN is no missing sample
};

//! The call must have its output, and the kernel's sides.
void runCorrelation(const WindowCall& call, const Correlation& correlation);

XFILTER_DECLARE_DISPATCHED(
    //! For any call with `cells`.
    WindowOp blockCorrelationOp(const WindowCall& call, const Correlation& correlation, bool triesFloat);
    //! The mean along one axis with the roundings of SciPy's `uniform_filter1d`. No sample may be missing.
    WindowOp sciPyMeanOp())

} // namespace cv::xfilter

#endif
