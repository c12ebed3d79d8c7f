// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_SIMD_DISPATCH_HPP
#define OPENCV_XFILTER_SIMD_DISPATCH_HPP

// Each *.simd.hpp is compiled once per instruction set, with XFILTER_ISA naming its namespace.

#include <opencv2/core/utility.hpp>

// The set that runs where there is no other: the baseline, unless a quick build has chosen one.
#ifndef XFILTER_ONLY_ISA
#define XFILTER_ONLY_ISA baseline
#endif

#ifdef XFILTER_X86_DISPATCH
#define XFILTER_DECLARE_DISPATCHED(...)                                                                                \
    namespace baseline {                                                                                               \
    __VA_ARGS__;                                                                                                       \
    }                                                                                                                  \
    namespace avx2 {                                                                                                   \
    __VA_ARGS__;                                                                                                       \
    }                                                                                                                  \
    namespace avx512 {                                                                                                 \
    __VA_ARGS__;                                                                                                       \
    }
#define XFILTER_DISPATCH(name)                                                                                         \
    (currentIsa() == Isa::avx512 ? avx512::name : currentIsa() == Isa::avx2 ? avx2::name : baseline::name)
#else
#define XFILTER_DECLARE_DISPATCHED(...)                                                                                \
    namespace XFILTER_ONLY_ISA {                                                                                       \
    __VA_ARGS__;                                                                                                       \
    }
#define XFILTER_DISPATCH(name) (XFILTER_ONLY_ISA::name)
#endif

namespace cv::xfilter {

enum class Isa
{
    baseline,
    avx2,
    avx512
};

//! Not cached, so that cv::setUseOptimized takes effect.
inline Isa currentIsa()
{
#ifdef XFILTER_X86_DISPATCH
    if (checkHardwareSupport(CV_CPU_AVX2) && checkHardwareSupport(CV_CPU_FMA3))
        return checkHardwareSupport(CV_CPU_AVX512_SKX) ? Isa::avx512 : Isa::avx2;
#endif
    return Isa::XFILTER_ONLY_ISA;
}

} // namespace cv::xfilter

#endif
