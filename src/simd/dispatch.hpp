// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_SIMD_DISPATCH_HPP
#define OPENCV_XFILTER_SIMD_DISPATCH_HPP

// Each *.simd.hpp is compiled once per instruction set, with XFILTER_ISA naming its namespace.

#include <opencv2/core/utility.hpp>

#include "compiler.hpp"

// The build names the set that runs on any CPU, on one with AVX2, and on one with AVX-512. A set that it leaves out is
// served by the one below.
#ifndef XFILTER_ISA_ON_ANY
#define XFILTER_ISA_ON_ANY baseline
#endif
#ifndef XFILTER_ISA_ON_AVX2
#define XFILTER_ISA_ON_AVX2 XFILTER_ISA_ON_ANY
#endif
#ifndef XFILTER_ISA_ON_AVX512
#define XFILTER_ISA_ON_AVX512 XFILTER_ISA_ON_AVX2
#endif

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
    chooseForCpu(XFILTER_ISA_ON_ANY::name, XFILTER_ISA_ON_AVX2::name, XFILTER_ISA_ON_AVX512::name)

namespace cv::xfilter {

enum class Isa
{
    baseline,
    avx2,
    avx512
};

inline const char* nameOf(Isa isa)
{
    constexpr const char* names[] = {"baseline", "AVX2", "AVX512"};
    return names[int(isa)];
}

//! A build may lack the baseline. Turning OpenCV's optimisations off does not take its one set away.
inline bool cpuRunsThisBuild()
{
    if constexpr (Isa::XFILTER_ISA_ON_ANY == Isa::avx512)
        return XFILTER_CPU_HAS("avx512bw", CV_CPU_AVX512_SKX);
    else if constexpr (Isa::XFILTER_ISA_ON_ANY == Isa::avx2)
        return XFILTER_CPU_HAS("avx2", CV_CPU_AVX2);
    else
        return true;
}

//! Hardly any x86 CPU runs the baseline, so beside AVX2 it does without the kernels that take long to compile.
constexpr bool isFallback(Isa isa) { return isa == Isa::baseline && isa != Isa::XFILTER_ISA_ON_AVX2; }

//! Not cached, so that cv::setUseOptimized takes effect.
template <typename T> T chooseForCpu(T onAny, T onAvx2, T onAvx512)
{
    if (!checkHardwareSupport(CV_CPU_AVX2) || !checkHardwareSupport(CV_CPU_FMA3))
        return onAny;
    return checkHardwareSupport(CV_CPU_AVX512_SKX) ? onAvx512 : onAvx2;
}

inline Isa currentIsa()
{
    return chooseForCpu(Isa::XFILTER_ISA_ON_ANY, Isa::XFILTER_ISA_ON_AVX2, Isa::XFILTER_ISA_ON_AVX512);
}

} // namespace cv::xfilter

#endif
