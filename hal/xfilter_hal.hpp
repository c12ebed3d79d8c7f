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

struct cvhalFilter2D;

int xfilter_hal_morphInit(cvhalFilter2D** context, int operation, int srcType, int dstType, int maxWidth, int maxHeight,
                          int kernelType, unsigned char* kernel, size_t kernelStep, int kernelWidth, int kernelHeight,
                          int anchorX, int anchorY, int borderType, const double borderValue[4], int iterations,
                          bool allowSubmatrix, bool allowInplace);
//! Whether xfilter made the context, and not an earlier HAL.
bool xfilter_hal_ownsMorph(const cvhalFilter2D* context);
int xfilter_hal_morph(cvhalFilter2D* context, unsigned char* src, size_t srcStep, unsigned char* dst, size_t dstStep,
                      int width, int height, int srcFullWidth, int srcFullHeight, int srcX, int srcY, int dstFullWidth,
                      int dstFullHeight, int dstX, int dstY);
int xfilter_hal_morphFree(cvhalFilter2D* context);

int xfilter_hal_filterInit(cvhalFilter2D** context, unsigned char* kernel, size_t kernelStep, int kernelType,
                           int kernelWidth, int kernelHeight, int srcType, int dstType, int borderType, double delta,
                           int anchorX, int anchorY);
bool xfilter_hal_ownsFilter(const cvhalFilter2D* context);
int xfilter_hal_filter(cvhalFilter2D* context, unsigned char* src, size_t srcStep, unsigned char* dst, size_t dstStep,
                       int width, int height, int fullWidth, int fullHeight, int srcX, int srcY);
int xfilter_hal_filterFree(cvhalFilter2D* context);

int xfilter_hal_adaptiveThreshold(const unsigned char* src, size_t srcStep, unsigned char* dst, size_t dstStep,
                                  int width, int height, double maxValue, int method, int type, int blockSize,
                                  double constant);

int xfilter_hal_bilateralFilter(const unsigned char* src, size_t srcStep, unsigned char* dst, size_t dstStep, int width,
                                int height, int depth, int cn, int marginLeft, int marginTop, int marginRight,
                                int marginBottom, int d, double sigmaColor, double sigmaSpace, int borderType);

// What xfilter declines goes on to the hook that was in place before: an earlier HAL's, or OpenCV's own. That may be a
// macro, so each argument is passed by its name.
#ifdef cv_hal_medianBlur
inline int xfilter_hal_chainMedianBlur(const unsigned char* src, size_t srcStep, unsigned char* dst, size_t dstStep,
                                       int width, int height, int depth, int cn, int ksize)
{
    const int status = xfilter_hal_medianBlur(src, srcStep, dst, dstStep, width, height, depth, cn, ksize);
    if (status != CV_HAL_ERROR_NOT_IMPLEMENTED)
        return status;
    return cv_hal_medianBlur(src, srcStep, dst, dstStep, width, height, depth, cn, ksize);
}
#undef cv_hal_medianBlur
#define cv_hal_medianBlur xfilter_hal_chainMedianBlur
#endif

#ifdef cv_hal_boxFilter
inline int xfilter_hal_chainBoxFilter(const unsigned char* src, size_t srcStep, unsigned char* dst, size_t dstStep,
                                      int width, int height, int srcDepth, int dstDepth, int cn, int left, int top,
                                      int right, int bottom, size_t kernelWidth, size_t kernelHeight, int anchorX,
                                      int anchorY, bool normalize, int borderType)
{
    const int status =
        xfilter_hal_boxFilter(src, srcStep, dst, dstStep, width, height, srcDepth, dstDepth, cn, left, top, right,
                              bottom, kernelWidth, kernelHeight, anchorX, anchorY, normalize, borderType);
    if (status != CV_HAL_ERROR_NOT_IMPLEMENTED)
        return status;
    return cv_hal_boxFilter(src, srcStep, dst, dstStep, width, height, srcDepth, dstDepth, cn, left, top, right, bottom,
                            kernelWidth, kernelHeight, anchorX, anchorY, normalize, borderType);
}
#undef cv_hal_boxFilter
#define cv_hal_boxFilter xfilter_hal_chainBoxFilter
#endif

#ifdef cv_hal_morphInit
inline int xfilter_hal_chainMorphInit(cvhalFilter2D** context, int operation, int srcType, int dstType, int maxWidth,
                                      int maxHeight, int kernelType, unsigned char* kernel, size_t kernelStep,
                                      int kernelWidth, int kernelHeight, int anchorX, int anchorY, int borderType,
                                      const double borderValue[4], int iterations, bool allowSubmatrix,
                                      bool allowInplace)
{
    const int status = xfilter_hal_morphInit(context, operation, srcType, dstType, maxWidth, maxHeight, kernelType,
                                             kernel, kernelStep, kernelWidth, kernelHeight, anchorX, anchorY,
                                             borderType, borderValue, iterations, allowSubmatrix, allowInplace);
    if (status != CV_HAL_ERROR_NOT_IMPLEMENTED)
        return status;
    return cv_hal_morphInit(context, operation, srcType, dstType, maxWidth, maxHeight, kernelType, kernel, kernelStep,
                            kernelWidth, kernelHeight, anchorX, anchorY, borderType, borderValue, iterations,
                            allowSubmatrix, allowInplace);
}
inline int xfilter_hal_chainMorph(cvhalFilter2D* context, unsigned char* src, size_t srcStep, unsigned char* dst,
                                  size_t dstStep, int width, int height, int srcFullWidth, int srcFullHeight, int srcX,
                                  int srcY, int dstFullWidth, int dstFullHeight, int dstX, int dstY)
{
    if (xfilter_hal_ownsMorph(context))
        return xfilter_hal_morph(context, src, srcStep, dst, dstStep, width, height, srcFullWidth, srcFullHeight, srcX,
                                 srcY, dstFullWidth, dstFullHeight, dstX, dstY);
    return cv_hal_morph(context, src, srcStep, dst, dstStep, width, height, srcFullWidth, srcFullHeight, srcX, srcY,
                        dstFullWidth, dstFullHeight, dstX, dstY);
}
inline int xfilter_hal_chainMorphFree(cvhalFilter2D* context)
{
    return xfilter_hal_ownsMorph(context) ? xfilter_hal_morphFree(context) : cv_hal_morphFree(context);
}
#undef cv_hal_morphInit
#undef cv_hal_morph
#undef cv_hal_morphFree
#define cv_hal_morphInit xfilter_hal_chainMorphInit
#define cv_hal_morph xfilter_hal_chainMorph
#define cv_hal_morphFree xfilter_hal_chainMorphFree
#endif

#ifdef cv_hal_filterInit
inline int xfilter_hal_chainFilterInit(cvhalFilter2D** context, unsigned char* kernel, size_t kernelStep,
                                       int kernelType, int kernelWidth, int kernelHeight, int maxWidth, int maxHeight,
                                       int srcType, int dstType, int borderType, double delta, int anchorX, int anchorY,
                                       bool allowSubmatrix, bool allowInplace)
{
    const int status = xfilter_hal_filterInit(context, kernel, kernelStep, kernelType, kernelWidth, kernelHeight,
                                              srcType, dstType, borderType, delta, anchorX, anchorY);
    if (status != CV_HAL_ERROR_NOT_IMPLEMENTED)
        return status;
    return cv_hal_filterInit(context, kernel, kernelStep, kernelType, kernelWidth, kernelHeight, maxWidth, maxHeight,
                             srcType, dstType, borderType, delta, anchorX, anchorY, allowSubmatrix, allowInplace);
}
inline int xfilter_hal_chainFilter(cvhalFilter2D* context, unsigned char* src, size_t srcStep, unsigned char* dst,
                                   size_t dstStep, int width, int height, int fullWidth, int fullHeight, int srcX,
                                   int srcY)
{
    if (xfilter_hal_ownsFilter(context))
        return xfilter_hal_filter(context, src, srcStep, dst, dstStep, width, height, fullWidth, fullHeight, srcX,
                                  srcY);
    return cv_hal_filter(context, src, srcStep, dst, dstStep, width, height, fullWidth, fullHeight, srcX, srcY);
}
inline int xfilter_hal_chainFilterFree(cvhalFilter2D* context)
{
    return xfilter_hal_ownsFilter(context) ? xfilter_hal_filterFree(context) : cv_hal_filterFree(context);
}
#undef cv_hal_filterInit
#undef cv_hal_filter
#undef cv_hal_filterFree
#define cv_hal_filterInit xfilter_hal_chainFilterInit
#define cv_hal_filter xfilter_hal_chainFilter
#define cv_hal_filterFree xfilter_hal_chainFilterFree
#endif

#ifdef cv_hal_adaptiveThreshold
inline int xfilter_hal_chainAdaptiveThreshold(const unsigned char* src, size_t srcStep, unsigned char* dst,
                                              size_t dstStep, int width, int height, double maxValue, int method,
                                              int type, int blockSize, double constant)
{
    const int status = xfilter_hal_adaptiveThreshold(src, srcStep, dst, dstStep, width, height, maxValue, method, type,
                                                     blockSize, constant);
    if (status != CV_HAL_ERROR_NOT_IMPLEMENTED)
        return status;
    return cv_hal_adaptiveThreshold(src, srcStep, dst, dstStep, width, height, maxValue, method, type, blockSize,
                                    constant);
}
#undef cv_hal_adaptiveThreshold
#define cv_hal_adaptiveThreshold xfilter_hal_chainAdaptiveThreshold
#endif

// The older hook, cv_hal_bilateralFilter, is not told whether the image is an ROI.
#ifdef cv_hal_bilateralFilter_offset
inline int xfilter_hal_chainBilateralFilter(const unsigned char* src, size_t srcStep, unsigned char* dst,
                                            size_t dstStep, int width, int height, int depth, int cn, int left, int top,
                                            int right, int bottom, int d, double sigmaColor, double sigmaSpace,
                                            int borderType)
{
    const int status = xfilter_hal_bilateralFilter(src, srcStep, dst, dstStep, width, height, depth, cn, left, top,
                                                   right, bottom, d, sigmaColor, sigmaSpace, borderType);
    if (status != CV_HAL_ERROR_NOT_IMPLEMENTED)
        return status;
    return cv_hal_bilateralFilter_offset(src, srcStep, dst, dstStep, width, height, depth, cn, left, top, right, bottom,
                                         d, sigmaColor, sigmaSpace, borderType);
}
#undef cv_hal_bilateralFilter_offset
#define cv_hal_bilateralFilter_offset xfilter_hal_chainBilateralFilter
#endif

#ifdef cv_hal_gaussianBlur
inline int xfilter_hal_chainGaussianBlur(const unsigned char* src, size_t srcStep, unsigned char* dst, size_t dstStep,
                                         int width, int height, int depth, int cn, size_t left, size_t top,
                                         size_t right, size_t bottom, size_t kernelWidth, size_t kernelHeight,
                                         double sigmaX, double sigmaY, int borderType)
{
    const int status = xfilter_hal_gaussianBlur(src, srcStep, dst, dstStep, width, height, depth, cn, left, top, right,
                                                bottom, kernelWidth, kernelHeight, sigmaX, sigmaY, borderType);
    if (status != CV_HAL_ERROR_NOT_IMPLEMENTED)
        return status;
    return cv_hal_gaussianBlur(src, srcStep, dst, dstStep, width, height, depth, cn, left, top, right, bottom,
                               kernelWidth, kernelHeight, sigmaX, sigmaY, borderType);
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
