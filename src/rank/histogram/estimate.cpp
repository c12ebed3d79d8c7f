// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "rank/common/estimate.hpp"

namespace cv::xfilter {

CostEstimate estimateHistogram(const RankRequest& request)
{
    const Window& window = request.window;
    const int height = window.sliceHeight();
    if (!window.isBox() || request.sampleBytes() > 1 || request.longerSide() > 16384 ||
        height * window.planes > USHRT_MAX)
        return std::nullopt;
    Tiling tiling;
    // Few columns stay in the first cache, but those beside the tile must be repaid.
    const int width = window.size.width;
    tiling.tile = {std::max(std::clamp(10 * width, 256, 1024), 4 * width), std::max(256, 4 * height)};
    tiling.planes = 8;
    const RankCosts& costs = request.costs;
    tiling.nanosecondsPerSample =
        (request.isa == Isa::baseline ? costs.baselineHistogramOutput : costs.histogramOutput) +
        costs.histogramPlane * window.planes;
    tiling.anyCut = true;
    return tiling;
}

} // namespace cv::xfilter
