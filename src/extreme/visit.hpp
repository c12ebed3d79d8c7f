// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_EXTREME_VISIT_HPP
#define OPENCV_XFILTER_EXTREME_VISIT_HPP

#include "simd/reduction.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! Returns visit(a constant Reduction, T()), for the depths that have vectors.
template <typename Visit> bool visitExtreme(int depth, bool isMaximum, Visit visit)
{
    const auto with = [&](auto sample) {
        return isMaximum ? visit(std::integral_constant<Reduction, Reduction::maximum>(), sample)
                         : visit(std::integral_constant<Reduction, Reduction::minimum>(), sample);
    };
    switch (depth)
    {
    case CV_8U: return with(uchar());
    case CV_16U: return with(ushort());
    case CV_16S: return with(short());
    case CV_32S: return with(int());
    case CV_32F: return with(float());
    default: return with(double());
    }
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
