// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "xfilter_hal.hpp"

#include <cstdlib>
#include <cstring>

#include "compat.hpp"
#include "mean/mean.hpp"
#include "rank/rank.hpp"

namespace {

using namespace cv;
using namespace cv::xfilter;

template <typename Filter> int withoutExceptions(Filter filter) noexcept
{
    try
    {
        filter();
        return CV_HAL_ERROR_OK;
    }
    catch (...)
    {
        // Not "not implemented": part of the output may be written by now.
        return CV_HAL_ERROR_UNKNOWN;
    }
}

bool isEnabled()
{
    static const bool enabled = [] {
        const char* setting = std::getenv("OPENCV_XFILTER_HAL");
        return !setting || std::strcmp(setting, "0") != 0;
    }();
    return enabled;
}

//! OpenCV 5 hands over a 1-D Mat as one row whose step is that of a pixel.
Mat wrap(const uchar* data, size_t step, int width, int height, int type)
{
    return {height, width, type, const_cast<uchar*>(data), std::max(step, size_t(width) * CV_ELEM_SIZE(type))};
}

bool isAllowedWindow(size_t width, size_t height)
{
    return width >= 1 && height >= 1 && width <= maxWindowCells / height;
}

//! The cases that run on the SIMD engines, less those where scripts/test-hal shows OpenCV's own code ahead.
bool isFasterBox(int srcDepth, int dstDepth, int channels, const Window& window, bool normalize, int borderType)
{
    const int mostCellsLost = borderType == BORDER_CONSTANT ? 25 : CV_ELEM_SIZE1(srcDepth) == 2 ? 9 : 0;
    if (srcDepth != CV_32F && window.cells <= mostCellsLost)
        return false;
    if (hasIntegerMeanEngine(srcDepth, channels, window, normalize ? dstDepth : -1))
        return normalize ? dstDepth == srcDepth : dstDepth == CV_32S;
    return dstDepth == srcDepth && hasFloatMeanEngine(srcDepth, channels, window) && srcDepth == CV_32F;
}

} // namespace

int xfilter_hal_medianBlur(const unsigned char* src, size_t srcStep, unsigned char* dst, size_t dstStep, int width,
                           int height, int depth, int cn, int ksize)
{
    if (!isEnabled() || !isSupportedDepth(depth) || ksize % 2 != 1 || !isAllowedWindow(ksize, ksize) || width < 1 ||
        height < 1)
        return CV_HAL_ERROR_NOT_IMPLEMENTED;
    return withoutExceptions([&] {
        const Mat input = wrap(src, srcStep, width, height, CV_MAKETYPE(depth, cn));
        Mat output = wrap(dst, dstStep, width, height, input.type());
        runRankFilter(Source(input, BORDER_REPLICATE), output, Window(Size(ksize, ksize)), {});
    });
}

int xfilter_hal_boxFilter(const unsigned char* src, size_t srcStep, unsigned char* dst, size_t dstStep, int width,
                          int height, int srcDepth, int dstDepth, int cn, int marginLeft, int marginTop,
                          int marginRight, int marginBottom, size_t kernelWidth, size_t kernelHeight, int anchorX,
                          int anchorY, bool normalize, int borderType)
{
    // What OpenCV would refuse is left for it to refuse.
    const bool isAllowedBorder =
        borderType >= BORDER_CONSTANT && borderType <= BORDER_REFLECT_101 && borderType != BORDER_WRAP;
    // OpenCV takes what lies beside a part of a 1-D Mat for more rows, which overlap.
    const bool rowsOverlap = (marginTop > 0 || marginBottom > 0) &&
                             srcStep < size_t(marginLeft + width + marginRight) * CV_ELEM_SIZE1(srcDepth) * cn;
    if (!isEnabled() || rowsOverlap || !isAllowedWindow(kernelWidth, kernelHeight) || !isAllowedBorder || width < 1 ||
        height < 1)
        return CV_HAL_ERROR_NOT_IMPLEMENTED;
    const Size ksize{int(kernelWidth), int(kernelHeight)};
    const Window window(ksize, {anchorX < 0 ? ksize.width / 2 : anchorX, anchorY < 0 ? ksize.height / 2 : anchorY});
    if (!Rect(Point(), ksize).contains(window.anchor) ||
        !isFasterBox(srcDepth, dstDepth, cn, window, normalize, borderType))
        return CV_HAL_ERROR_NOT_IMPLEMENTED;
    return withoutExceptions([&] {
        const Mat input = wrap(src, srcStep, width, height, CV_MAKETYPE(srcDepth, cn));
        Mat output = wrap(dst, dstStep, width, height, CV_MAKETYPE(dstDepth, cn));
        const Rect real(-marginLeft, -marginTop, marginLeft + width + marginRight, marginTop + height + marginBottom);
        runMeanFilter(Source(input, real, borderType), output, window, {{normalize, true}});
    });
}
