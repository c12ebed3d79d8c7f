// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The minimum and the maximum are reductions; see src/reduce.

#include "rank/common/estimate.hpp"

namespace cv::xfilter {

CostEstimate estimateExtremum(const RankRequest& request)
{
    const Window& window = request.window;
    const Size box(window.size.width, window.sliceHeight());
    const int bytes = request.sampleBytes(), pixelBytes = bytes * std::min(request.channels, 4);
    const int rowBytes = !window.isRectangle() ? 2048 : box.height <= 7 ? 16384 : 8192;
    Tiling tiling;
    tiling.tile = {std::max(rowBytes / pixelBytes, 4 * box.width), std::max(128, 8 * box.height)};
    tiling.nanosecondsPerSample = 0.1 * bytes + 0.01 * bytes * double(window.isBox() ? 0 : window.rowRuns.size());
    if (!window.isFlat() && window.isBox())
    {
        tiling.planes = std::max(32, 4 * window.planes);
        tiling.maxInputPixels = std::max<int64>((1536 << 10) / pixelBytes, int64(window.cells) * 16);
        tiling.nanosecondsPerSample *= 4;
    }
    // These stream through a few rows, so only a tile's start costs anything. Floats keep a fixed cut, since the sign
    // of a zero may follow it.
    else if (window.isRectangle() && request.channels <= 4 && request.depth != CV_8S && request.depth != CV_16F)
    {
        tiling.tile.height *= 2;
        tiling.anyCut = request.depth <= CV_32S;
        tiling.maxInputPixels *= tiling.anyCut ? 8 : 2;
    }
    return tiling;
}

} // namespace cv::xfilter
