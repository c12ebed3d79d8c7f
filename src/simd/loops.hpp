// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_SIMD_LOOPS_HPP
#define OPENCV_XFILTER_SIMD_LOOPS_HPP

#include <cstddef>

#include "compiler.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! to[i] = compute(i), in a loop that the compiler can vectorise. Only element i of `to` may be read for it.
template <typename T, typename Compute> XFILTER_INLINE void computeEach(T* to, std::ptrdiff_t count, Compute compute)
{
    XFILTER_INDEPENDENT_STEPS
    for (std::ptrdiff_t i = 0; i < count; i++)
        to[i] = T(compute(i));
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
