// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "xfilter_hal.hpp"

#include <cfloat>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "bilateral/bilateral.hpp"
#include "compat.hpp"
#include "linear/gaussian.hpp"
#include "linear/kernels/engines.hpp"
#include "morphology/morphology.hpp"
#include "rank/rank.hpp"
#include "threshold/threshold.hpp"

namespace {

using namespace cv;
using namespace cv::xfilter;

template <typename Filter> int withoutExceptions(Filter filter) noexcept
{
    try
    {
        const ieee::KeptDenormals denormals;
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
        return (!setting || std::strcmp(setting, "0") != 0) && cpuRunsThisBuild();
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

bool isPlainCall(Rect real, Size size, size_t srcStep, int type, int borderType)
{
    // What OpenCV would refuse is left for it to refuse.
    const bool isAllowedBorder =
        borderType >= BORDER_CONSTANT && borderType <= BORDER_REFLECT_101 && borderType != BORDER_WRAP;
    // OpenCV takes what lies beside a part of a 1-D Mat for more rows, which overlap.
    const bool rowsOverlap = real.height > size.height && srcStep < size_t(real.width) * CV_ELEM_SIZE(type);
    return isEnabled() && isAllowedBorder && !rowsOverlap && !size.empty();
}

//! The cases that run on the SIMD engines, less those where scripts/test-hal shows OpenCV's own code ahead.
bool isFasterBox(int srcDepth, int dstDepth, int channels, const Window& window, bool normalize, int borderType)
{
    const int mostCellsLost = borderType == BORDER_CONSTANT ? 25 : CV_ELEM_SIZE1(srcDepth) == 2 ? 9 : 0;
    const bool hasOwnKernel = normalize && window.isSmallSquare() && window.size.width <= 5;
    if (srcDepth != CV_32F && window.cells <= mostCellsLost && !hasOwnKernel)
        return false;
    if (hasIntegerMeanEngine(srcDepth, channels, window, normalize ? dstDepth : -1))
        return normalize ? dstDepth == srcDepth : dstDepth == CV_32S;
    return dstDepth == srcDepth && hasFloatMeanEngine(srcDepth, channels, window) && srcDepth == CV_32F;
}

struct MorphContext
{
    bool dilates;
    int type, border, iterations;
    Mat kernel;
    Point anchor;
    Scalar borderValue;
};

//! OpenCV makes, uses and frees a context within one call.
thread_local MorphContext* currentMorph = nullptr;

//! Floats must first be searched for NaN, which only a large element repays.
bool isFasterMorph(int depth, const Mat& kernel, int cells)
{
    constexpr int minSumOfSides = 70, minCells = 120;
    if (depth == CV_32F)
        return size_t(cells) == kernel.total() ? kernel.rows + kernel.cols >= minSumOfSides : cells >= minCells;
    return cells > 0 && (depth == CV_8U || depth == CV_16U || depth == CV_16S);
}

struct FilterContext
{
    int srcType, dstType, border;
    Size size;
    Point anchor;
    Mat footprint;
    Correlation correlation;
};

thread_local FilterContext* currentFilter = nullptr;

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
        const Window window(Size(ksize, ksize));
        const RankJob median;
        runWindowOp(imageCall(input, {0, 0, width, height}, output, window.size, window.anchor, BORDER_REPLICATE),
                    rankOp(median));
    });
}

int xfilter_hal_boxFilter(const unsigned char* src, size_t srcStep, unsigned char* dst, size_t dstStep, int width,
                          int height, int srcDepth, int dstDepth, int cn, int marginLeft, int marginTop,
                          int marginRight, int marginBottom, size_t kernelWidth, size_t kernelHeight, int anchorX,
                          int anchorY, bool normalize, int borderType)
{
    const Rect real(-marginLeft, -marginTop, marginLeft + width + marginRight, marginTop + height + marginBottom);
    if (!isPlainCall(real, {width, height}, srcStep, CV_MAKETYPE(srcDepth, cn), borderType) ||
        !isAllowedWindow(kernelWidth, kernelHeight))
        return CV_HAL_ERROR_NOT_IMPLEMENTED;
    const Size ksize{int(kernelWidth), int(kernelHeight)};
    const Window window(ksize, {anchorX < 0 ? ksize.width / 2 : anchorX, anchorY < 0 ? ksize.height / 2 : anchorY});
    if (!Rect(Point(), ksize).contains(window.anchor) ||
        !isFasterBox(srcDepth, dstDepth, cn, window, normalize, borderType))
        return CV_HAL_ERROR_NOT_IMPLEMENTED;
    return withoutExceptions([&] {
        const Mat input = wrap(src, srcStep, width, height, CV_MAKETYPE(srcDepth, cn));
        Mat output = wrap(dst, dstStep, width, height, CV_MAKETYPE(dstDepth, cn));
        WindowCall call = imageCall(input, real, output, ksize, window.anchor, borderType);
        call.missing.propagatesNan = true;
        runWindowOp(call, meanOp({normalize}));
    });
}

int xfilter_hal_gaussianBlur(const unsigned char* src, size_t srcStep, unsigned char* dst, size_t dstStep, int width,
                             int height, int depth, int cn, size_t marginLeft, size_t marginTop, size_t marginRight,
                             size_t marginBottom, size_t kernelWidth, size_t kernelHeight, double sigmaX, double sigmaY,
                             int borderType)
{
    const Rect real(-int(marginLeft), -int(marginTop), int(marginLeft + width + marginRight),
                    int(marginTop + height + marginBottom));
    const int type = CV_MAKETYPE(depth, cn);
    sigmaY = sigmaY > 0 ? sigmaY : sigmaX;
    // OpenCV leaves a side that follows from sigma at 0.
    const auto kernelFor = [depth](int side, double sigma) {
        if (side <= 0 && sigma > 0 && sigma < 31)
            side = cvRound(sigma * (depth == CV_8U ? 6 : 8) + 1) | 1;
        return side % 2 == 1 && side <= 255 && (sigma > 0 || side <= 7) ? gaussianKernel(side, sigma)
                                                                        : std::vector<double>();
    };
    if (!isPlainCall(real, {width, height}, srcStep, type, borderType) || cn > 4)
        return CV_HAL_ERROR_NOT_IMPLEMENTED;
    bool isTaken = false;
    const int status = withoutExceptions([&] {
        const ArrayGaussian job{
            {kernelFor(int(kernelHeight), sigmaY), kernelFor(int(kernelWidth), sigmaX)}, {1, 1}, false, Frame::tiles};
        const Window window(Size(int(job.kernels[1].size()), int(job.kernels[0].size())));
        // OpenCV promises the bits of its 8U and 16U results, and only the two smallest default kernels give those.
        const bool isBinomial = sigmaY <= 0 && kernelWidth == kernelHeight && (kernelWidth == 3 || kernelWidth == 5);
        isTaken = window.cells > 0 && (depth == CV_32F || (isBinomial && (depth == CV_8U || depth == CV_16U)));
        if (!isTaken)
            return;
        WindowCall call = imageCall(wrap(src, srcStep, width, height, type), real,
                                    wrap(dst, dstStep, width, height, type), window.size, window.anchor, borderType);
        call.missing.propagatesNan = true;
        runWindowOp(call, gaussianOp(call, job));
    });
    return isTaken ? status : CV_HAL_ERROR_NOT_IMPLEMENTED;
}

int xfilter_hal_morphInit(cvhalFilter2D** context, int operation, int srcType, int dstType, int, int, int kernelType,
                          unsigned char* kernel, size_t kernelStep, int kernelWidth, int kernelHeight, int anchorX,
                          int anchorY, int borderType, const double borderValue[4], int iterations, bool, bool)
{
    constexpr int erode = 0, dilate = 1; // as in cv::MorphTypes
    const int depth = CV_MAT_DEPTH(srcType);
    if (!isPlainCall({}, {1, 1}, 0, srcType, borderType) || (operation != erode && operation != dilate) ||
        srcType != dstType || CV_MAT_CN(srcType) > 4 || kernelType != CV_8U || iterations < 1 ||
        !isAllowedWindow(kernelWidth, kernelHeight) ||
        !Rect(0, 0, kernelWidth, kernelHeight).contains(Point(anchorX, anchorY)))
        return CV_HAL_ERROR_NOT_IMPLEMENTED;
    withoutExceptions([&] {
        const Mat cells = wrap(kernel, kernelStep, kernelWidth, kernelHeight, CV_8U);
        if (!isFasterMorph(depth, cells, countNonZero(cells)))
            return;
        Scalar outside(borderValue[0], borderValue[1], borderValue[2], borderValue[3]);
        if (outside == Scalar::all(DBL_MAX)) // OpenCV's default, which never wins
            outside = Scalar::all((depth == CV_32F ? FLT_MAX : USHRT_MAX) * (operation == dilate ? -1. : 1.));
        currentMorph = new MorphContext{operation == dilate, srcType, borderType, iterations, cells.clone(),
                                        {anchorX, anchorY},  outside};
        *context = reinterpret_cast<cvhalFilter2D*>(currentMorph);
    });
    return currentMorph ? CV_HAL_ERROR_OK : CV_HAL_ERROR_NOT_IMPLEMENTED;
}

bool xfilter_hal_ownsMorph(const cvhalFilter2D* context)
{
    return currentMorph && static_cast<const void*>(context) == currentMorph;
}

int xfilter_hal_morph(cvhalFilter2D* context, unsigned char* src, size_t srcStep, unsigned char* dst, size_t dstStep,
                      int width, int height, int srcFullWidth, int srcFullHeight, int srcX, int srcY, int dstFullWidth,
                      int dstFullHeight, int dstX, int dstY)
{
    const MorphContext& job = *reinterpret_cast<const MorphContext*>(context);
    Rect real(-srcX, -srcY, srcFullWidth, srcFullHeight);
    const Size size(width, height);
    if (!isPlainCall(real, size, srcStep, job.type, job.border) ||
        (job.iterations > 1 && Size(dstFullWidth, dstFullHeight) != size))
        return CV_HAL_ERROR_NOT_IMPLEMENTED;
    bool isTaken = false;
    const int status = withoutExceptions([&] {
        Mat input = wrap(src, srcStep, width, height, job.type);
        const Mat output = wrap(dst, dstStep, width, height, job.type);
        // What OpenCV makes of NaN follows the order of its comparisons.
        const Rect read = real & (Rect(-job.anchor, size + job.kernel.size()));
        isTaken = input.depth() != CV_32F ||
                  (!ieee::isnan(job.borderValue.ddot(Scalar::all(1))) &&
                   checkRange(wrap(src + read.y * ptrdiff_t(srcStep) + read.x * ptrdiff_t(input.elemSize()), srcStep,
                                   read.width, read.height, job.type)));
        for (int i = 0; isTaken && i < job.iterations; i++, input = output, real = {-dstX, -dstY, width, height})
        {
            WindowCall call = imageCall(input, real, output, job.kernel.size(), job.anchor, job.border);
            call.footprint = size_t(countNonZero(job.kernel)) < job.kernel.total() ? job.kernel.data : nullptr;
            call.borderValue = job.borderValue;
            runWindowOp(call, extremeOp(job.dilates));
        }
    });
    return isTaken ? status : CV_HAL_ERROR_NOT_IMPLEMENTED;
}

int xfilter_hal_morphFree(cvhalFilter2D*)
{
    delete std::exchange(currentMorph, nullptr);
    return CV_HAL_ERROR_OK;
}

int xfilter_hal_filterInit(cvhalFilter2D** context, unsigned char* kernel, size_t kernelStep, int kernelType,
                           int kernelWidth, int kernelHeight, int srcType, int dstType, int borderType, double delta,
                           int anchorX, int anchorY)
{
    const int border = borderType & ~BORDER_ISOLATED;
    if (!isPlainCall({}, {1, 1}, 0, srcType, border) ||
        !hasFloatKernels(CV_MAT_DEPTH(srcType), CV_MAT_DEPTH(dstType)) || CV_MAT_CN(kernelType) != 1 ||
        std::min(kernelWidth, kernelHeight) < 2 || !isAllowedWindow(kernelWidth, kernelHeight) ||
        !Rect(0, 0, kernelWidth, kernelHeight).contains(Point(anchorX, anchorY)) || !ieee::isfinite(delta))
        return CV_HAL_ERROR_NOT_IMPLEMENTED;
    withoutExceptions([&] {
        Mat_<double> weights;
        wrap(kernel, kernelStep, kernelWidth, kernelHeight, kernelType).convertTo(weights, CV_64F);
        if (!checkRange(weights) || countNonZero(weights) == 0)
            return;
        const Correlation correlation{{weights.begin(), weights.end()}, {}, Arithmetic::withinOne, delta, true};
        currentFilter =
            new FilterContext{srcType, dstType, border, weights.size(), {anchorX, anchorY}, weights != 0, correlation};
        *context = reinterpret_cast<cvhalFilter2D*>(currentFilter);
    });
    return currentFilter ? CV_HAL_ERROR_OK : CV_HAL_ERROR_NOT_IMPLEMENTED;
}

bool xfilter_hal_ownsFilter(const cvhalFilter2D* context)
{
    return currentFilter && static_cast<const void*>(context) == currentFilter;
}

int xfilter_hal_filter(cvhalFilter2D* context, unsigned char* src, size_t srcStep, unsigned char* dst, size_t dstStep,
                       int width, int height, int fullWidth, int fullHeight, int srcX, int srcY)
{
    const FilterContext& job = *reinterpret_cast<const FilterContext*>(context);
    const Rect real(-srcX, -srcY, fullWidth, fullHeight);
    if (!isPlainCall(real, {width, height}, srcStep, job.srcType, job.border))
        return CV_HAL_ERROR_NOT_IMPLEMENTED;
    return withoutExceptions([&] {
        WindowCall call = imageCall(wrap(src, srcStep, width, height, job.srcType), real,
                                    wrap(dst, dstStep, width, height, job.dstType), job.size, job.anchor, job.border);
        call.footprint = countNonZero(job.footprint) < job.size.area() ? job.footprint.data : nullptr;
        call.missing.propagatesNan = true;
        runCorrelation(call, job.correlation);
    });
}

int xfilter_hal_filterFree(cvhalFilter2D*)
{
    delete std::exchange(currentFilter, nullptr);
    return CV_HAL_ERROR_OK;
}

int xfilter_hal_adaptiveThreshold(const unsigned char* src, size_t srcStep, unsigned char* dst, size_t dstStep,
                                  int width, int height, double maxValue, int method, int type, int blockSize,
                                  double constant)
{
    // For the Gaussian, OpenCV blurs floats, which the hook above takes.
    constexpr int byMean = 0;
    if (!isPlainCall({}, {width, height}, srcStep, CV_8U, BORDER_REPLICATE) || method != byMean || type < 0 ||
        type > int(Comparison::binaryInverted) || blockSize < 3 || !isAllowedWindow(blockSize, blockSize) ||
        !ieee::isfinite(constant))
        return CV_HAL_ERROR_NOT_IMPLEMENTED;
    return withoutExceptions([&] {
        const Window window(Size(blockSize, blockSize));
        const WindowCall call =
            imageCall(wrap(src, srcStep, width, height, CV_8U), {0, 0, width, height},
                      wrap(dst, dstStep, width, height, CV_8U), window.size, window.anchor, BORDER_REPLICATE);
        runMeanThreshold(call, meanOp(),
                         {Comparison(type) == Comparison::binaryInverted, constant, saturate_cast<uchar>(maxValue)});
    });
}

int xfilter_hal_bilateralFilter(const unsigned char* src, size_t srcStep, unsigned char* dst, size_t dstStep, int width,
                                int height, int depth, int cn, int marginLeft, int marginTop, int marginRight,
                                int marginBottom, int d, double sigmaColor, double sigmaSpace, int borderType)
{
    constexpr double maxSigma = 1e6, minSigma = 1e-6, maxRadius = 511;
    const Rect real(-marginLeft, -marginTop, marginLeft + width + marginRight, marginTop + height + marginBottom);
    const int type = CV_MAKETYPE(depth, cn);
    const auto isUsual = [=](double sigma) { return sigma > minSigma && sigma < maxSigma; };
    if (!isPlainCall(real, {width, height}, srcStep, type, borderType) || (depth != CV_8U && depth != CV_32F) ||
        (cn != 1 && cn != 3) || !isUsual(sigmaColor) || !isUsual(sigmaSpace) ||
        (d > 0 ? 0.5 * d : 1.5 * sigmaSpace) > maxRadius)
        return CV_HAL_ERROR_NOT_IMPLEMENTED;
    return withoutExceptions([&] {
        const BilateralJob job{std::max(d > 0 ? d / 2 : cvRound(sigmaSpace * 1.5), 1), sigmaColor, sigmaSpace};
        const Window window(Size(2 * job.radius + 1, 2 * job.radius + 1));
        runWindowOp(imageCall(wrap(src, srcStep, width, height, type), real, wrap(dst, dstStep, width, height, type),
                              window.size, window.anchor, borderType),
                    WindowOp::uncut([&](const WindowCall& call) { runBilateralFilter(call, job, false); }));
    });
}
