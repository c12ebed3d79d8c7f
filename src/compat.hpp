// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_COMPAT_HPP
#define OPENCV_XFILTER_COMPAT_HPP

// Everything that differs between OpenCV's versions.

#include <opencv2/core.hpp>
#include <opencv2/core/check.hpp>

#include "ieee.hpp"

#define XFILTER_OPENCV_VERSION (CV_VERSION_MAJOR * 100 + CV_VERSION_MINOR)

// Universal intrinsics traded their operators for named functions.
#if XFILTER_OPENCV_VERSION >= 409
#define XFILTER_INTRINSIC(function, op, a, b) function(a, b)
#else
#define XFILTER_INTRINSIC(function, op, a, b) ((a)op(b))
#endif

namespace cv::xfilter {

#if XFILTER_OPENCV_VERSION >= 410
using Half = hfloat;
#else
using Half = float16_t;
#endif

//! Whether cv::bilateralFilter returns its input for a negative sigma. It used to take 1 instead.
constexpr bool negativeSigmaCopies = XFILTER_OPENCV_VERSION >= 412;

//! cv::AlgorithmHint's ALGO_HINT_ACCURATE and ALGO_HINT_APPROX, which OpenCV before 4.11 lacks.
inline bool isAlgorithmHint(int flags) { return flags == 1 || flags == 2; }

//! OpenCV 5 numbers its additional depths after CV_16F.
inline bool isSupportedDepth(int depth) { return depth >= 0 && depth <= CV_16F; }

//! The integers for which only OpenCV 5 has depths.
enum class WideInteger
{
    none,
    unsigned32,
    signed64,
    unsigned64
};

inline WideInteger wideIntegerOf([[maybe_unused]] int depth)
{
#if CV_VERSION_MAJOR >= 5
    if (depth == CV_32U || depth == CV_64S || depth == CV_64U)
        return depth == CV_32U   ? WideInteger::unsigned32
               : depth == CV_64S ? WideInteger::signed64
                                 : WideInteger::unsigned64;
#endif
    return WideInteger::none;
}

inline String depthName(int depth)
{
    const String type = typeToString(depth);
    return type.substr(0, type.rfind("C1"));
}

inline bool isBoolean([[maybe_unused]] int depth)
{
#if CV_VERSION_MAJOR >= 5
    return depth == CV_Bool;
#else
    return false;
#endif
}

//! OpenCV 5 has arrays of fewer than two dimensions; they are filtered as one row.
inline int axesOfArray(const Mat& array) { return std::max(array.dims, 2); }
inline Mat asImage(const Mat& array)
{
    return array.dims >= 2 ? array : array.empty() ? Mat() : array.reshape(0, std::vector<int>{1, int(array.total())});
}

} // namespace cv::xfilter

#endif
