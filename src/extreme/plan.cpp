// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The minimum and the maximum are reductions; small windows have kernels of their own.

#include <cfloat>

#include "extreme/extreme.hpp"
#include "rank/common/estimate.hpp"

namespace cv::xfilter {

namespace {

//! Whether each cell's neighbours towards the anchor are cells too, as in a cross or an ellipse.
bool growsTowardsAnchor(const Window& window)
{
    const std::vector<Run>& runs = window.rowRuns;
    if (!window.isFlat() || int(runs.size()) != window.size.height)
        return false;
    for (int y = 0; y < window.size.height; y++)
    {
        const Run &own = runs[y], &inner = runs[std::clamp(window.anchor.y, y - 1, y + 1)];
        if (own.y != y || own.x > window.anchor.x || own.x + own.length <= window.anchor.x || own.x < inner.x ||
            own.x + own.length > inner.x + inner.length)
            return false;
    }
    return true;
}

//! For such a window: whether of any two runs above and below the anchor, one holds the other.
bool nestsAcrossAnchor(const Window& window)
{
    const std::vector<Run>& runs = window.rowRuns;
    const auto holds = [](const Run& outer, const Run& inner) {
        return outer.x <= inner.x && outer.x + outer.length >= inner.x + inner.length;
    };
    for (size_t upper = 0, lower = runs.size() - 1; upper < lower;)
        if (holds(runs[lower], runs[upper]))
            upper++;
        else if (holds(runs[upper], runs[lower]))
            lower--;
        else
            return false;
    return true;
}

} // namespace

WindowCall withIdleBorder(const WindowCall& volume, const Window& window, bool isMaximum)
{
    WindowCall call = volume;
    int border = shrinkingBorder;
    if (window.isBox() || growsTowardsAnchor(window))
        border = BORDER_REPLICATE; // which shows only samples that the window holds anyway
    else if (call.src.type.isInteger() && !call.mask.data && !call.hasBorder(BORDER_CONSTANT) && window.holdsAnchor())
    {
        border = BORDER_CONSTANT;
        call.borderValue = Scalar::all(isMaximum ? -DBL_MAX : DBL_MAX);
    }
    for (Axis& axis : call.axes)
        axis.border = axis.border == shrinkingBorder ? border : axis.border;
    return call;
}

bool hasNestedRuns(const Window& window)
{
    // A thin or flat element is better taken by doubling its runs.
    return !window.isRectangle() && !window.isWeighted() && window.size.width <= 2 * window.size.height &&
           window.cells >= window.size.area() / 3 && growsTowardsAnchor(window) && nestsAcrossAnchor(window);
}

bool isLargeCross(const Window& window)
{
    const Size box = window.size;
    return !window.isRectangle() && !window.isWeighted() && box.height >= crossBlockRows &&
           window.cells == box.width + box.height - 1 && growsTowardsAnchor(window) &&
           window.rowRuns[window.anchor.y].length == box.width;
}

bool hasEngineForElement(const WindowCall& image, const Window& window)
{
    constexpr int minWidth = 16;
    if (!image.footprint || image.y().side < crossBlockRows || image.size().width < minWidth ||
        image.src.type.isWide() || image.depth() == CV_8S || image.depth() == CV_16F)
        return false;
    return isLargeCross(window) || hasNestedRuns(window);
}

bool hasRowExtremes(const Window& window, int depth, int64 rowBytes, Isa isa)
{
    // On longer rows two passes win at 7x7, with fewer loads and fewer rows in the cache at once.
    constexpr int maxRowBytesAt7 = 1024;
    if (isFallback(isa) || depth == CV_8S || depth == CV_16F || window.isWeighted())
        return false;
    if (window.isSmallSquare())
        return window.size.width < 7 || rowBytes < maxRowBytesAt7;
    return depth != CV_32S && depth != CV_64F && indexOf(Shape::of(window), sweptElements) >= 0;
}

CostEstimate estimateExtremum(const RankRequest& request)
{
    const Window& window = request.window;
    if (const int64 length = int64(request.image.width) * request.channels;
        hasRowExtremes(window, request.depth, length * request.sampleBytes(), request.isa))
        return tilingOfRows(request.image.width, request.channels * request.sampleBytes(),
                            0.008 * request.sampleBytes() * window.size.width);
    const Size box(window.size.width, window.sliceHeight());
    const int bytes = request.sampleBytes(), pixelBytes = bytes * std::min(request.channels, maxChannelsOfExtremes);
    const int rowBytes = !window.isRectangle() ? 2048 : box.height <= 7 ? 16384 : 8192;
    Tiling tiling;
    tiling.tile = {std::max(rowBytes / pixelBytes, 4 * box.width), std::max(128, 8 * box.height)};
    tiling.nanosecondsPerSample = 0.1 * bytes + 0.01 * bytes * double(window.isBox() ? 0 : window.rowRuns.size());
    if (isLargeCross(window))
    {
        // A block's input rows stay in the second cache.
        constexpr int cachedBytes = 256 << 10;
        tiling.tile.width = std::max(std::min(cachedBytes / box.height, 8192) / pixelBytes, 4 * box.width);
        tiling.nanosecondsPerSample = 0.1 * bytes;
    }
    else if (hasNestedRuns(window))
    {
        // The outputs under way, which are a window's height of rows, stay in the first cache.
        constexpr int cachedBytes = 24 << 10;
        tiling.tile.width = std::max(std::clamp(cachedBytes / box.height, 512, 4096) / pixelBytes, 2 * box.width);
        tiling.tile.height = std::max(256, 16 * box.height);
    }
    else if (!window.isFlat() && window.isBox())
    {
        tiling.planes = std::max(32, 4 * window.planes);
        tiling.maxInputPixels = std::max<int64>((1536 << 10) / pixelBytes, int64(window.cells) * 16);
        tiling.nanosecondsPerSample *= 4;
    }
    // These stream through a few rows, so only a tile's start costs anything. Floats keep a fixed cut, since the sign
    // of a zero may follow it.
    else if (window.isRectangle() && request.channels <= maxChannelsOfExtremes && request.depth != CV_8S &&
             request.depth != CV_16F)
    {
        tiling.tile.height *= 2;
        tiling.anyCut = request.depth <= CV_32S;
        tiling.maxInputPixels *= tiling.anyCut ? 8 : 2;
    }
    return tiling;
}

} // namespace cv::xfilter
