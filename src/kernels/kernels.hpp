// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_KERNELS_KERNELS_HPP
#define OPENCV_XFILTER_KERNELS_KERNELS_HPP

#include "driver/driver.hpp"

namespace cv::xfilter {

enum class Arithmetic
{
    floatIfEnough,
    inDouble,
    sciPy,          //!< of its `correlate`: raster order
    sciPyAlongLine, //!< of its `correlate1d`: pairs of equal weights, from the outside in
};

//! By Axis::number. The call's sides are the kernels'.
WindowOp separableCorrelationOp(std::vector<std::vector<double>> kernels, Arithmetic arithmetic);

XFILTER_DECLARE_DISPATCHED(
    //! `weights` are those of the footprint's cells, in raster order. With `spreadsNan`, NaN is no missing sample.
    WindowOp correlationOp(const WindowCall& call, const std::vector<double>& weights, Arithmetic arithmetic,
                           bool spreadsNan);
    //! The mean along one axis with the roundings of SciPy's `uniform_filter1d`. No sample may be missing.
    WindowOp sciPyMeanOp())

} // namespace cv::xfilter

#endif
