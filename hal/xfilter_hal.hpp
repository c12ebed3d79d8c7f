// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_HAL_HPP
#define OPENCV_XFILTER_HAL_HPP

// OpenCV includes this file from custom_hal.hpp. The hooks return CV_HAL_ERROR_* codes and never throw.

#include <cstddef>

#include "opencv2/core/hal/interface.h"

int xfilter_hal_medianBlur(const unsigned char* src, size_t srcStep, unsigned char* dst, size_t dstStep, int width,
                           int height, int depth, int cn, int ksize);

int xfilter_hal_boxFilter(const unsigned char* src, size_t srcStep, unsigned char* dst, size_t dstStep, int width,
                          int height, int srcDepth, int dstDepth, int cn, int marginLeft, int marginTop,
                          int marginRight, int marginBottom, size_t kernelWidth, size_t kernelHeight, int anchorX,
                          int anchorY, bool normalize, int borderType);

int xfilter_hal_gaussianBlur(const unsigned char* src, size_t srcStep, unsigned char* dst, size_t dstStep, int width,
                             int height, int depth, int cn, size_t marginLeft, size_t marginTop, size_t marginRight,
                             size_t marginBottom, size_t kernelWidth, size_t kernelHeight, double sigmaX, double sigmaY,
                             int borderType);

// What xfilter declines goes on to the hook that was in place before: an earlier HAL's, or OpenCV's own.
#ifdef cv_hal_medianBlur
template <typename... Arguments> inline int xfilter_hal_chainMedianBlur(Arguments... arguments)
{
    const int status = xfilter_hal_medianBlur(arguments...);
    return status == CV_HAL_ERROR_NOT_IMPLEMENTED ? cv_hal_medianBlur(arguments...) : status;
}
#undef cv_hal_medianBlur
#define cv_hal_medianBlur xfilter_hal_chainMedianBlur
#endif

#ifdef cv_hal_boxFilter
template <typename... Arguments> inline int xfilter_hal_chainBoxFilter(Arguments... arguments)
{
    const int status = xfilter_hal_boxFilter(arguments...);
    return status == CV_HAL_ERROR_NOT_IMPLEMENTED ? cv_hal_boxFilter(arguments...) : status;
}
#undef cv_hal_boxFilter
#define cv_hal_boxFilter xfilter_hal_chainBoxFilter
#endif

#ifdef cv_hal_gaussianBlur
template <typename... Arguments> inline int xfilter_hal_chainGaussianBlur(Arguments... arguments)
{
    const int status = xfilter_hal_gaussianBlur(arguments...);
    return status == CV_HAL_ERROR_NOT_IMPLEMENTED ? cv_hal_gaussianBlur(arguments...) : status;
}
#undef cv_hal_gaussianBlur
#define cv_hal_gaussianBlur xfilter_hal_chainGaussianBlur
#endif

#ifdef cv_hal_gaussianBlurBinomial
inline int xfilter_hal_chainBinomial(const unsigned char* src, size_t srcStep, unsigned char* dst, size_t dstStep,
                                     int width, int height, int depth, int cn, size_t left, size_t top, size_t right,
                                     size_t bottom, size_t ksize, int borderType)
{
    const int status = xfilter_hal_gaussianBlur(src, srcStep, dst, dstStep, width, height, depth, cn, left, top, right,
                                                bottom, ksize, ksize, 0, 0, borderType);
    return status == CV_HAL_ERROR_NOT_IMPLEMENTED
               ? cv_hal_gaussianBlurBinomial(src, srcStep, dst, dstStep, width, height, depth, cn, left, top, right,
                                             bottom, ksize, borderType)
               : status;
}
#undef cv_hal_gaussianBlurBinomial
#define cv_hal_gaussianBlurBinomial xfilter_hal_chainBinomial
#endif

#endif
