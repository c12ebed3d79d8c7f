// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include <cmath>

#include "rank/common/estimate.hpp"
#include "rank/network/limits.hpp"

namespace cv::xfilter {
namespace {

//! Keeps a program's frame within the second cache.
constexpr int maxNetworkCells = 4096;

//! About how many exchanges an output needs.
double exchangesFor(const RankRequest& request)
{
    const Window& window = request.window;
    const double cells = window.cells, doublings = std::log2(cells), alone = cells * doublings * doublings / 5;
    if (window.isRectangle() && (window.size.width == 1 || (isTransposedForNetwork(window) && !request.ranksVary())))
    {
        const int length = window.size.width == 1 ? request.image.height : request.image.width;
        return 0.7 * (doublings * doublings + alone / std::min(length, 64));
    }
    // The rest are fitted to measurements. A volume's frame outgrows the caches.
    if (!window.isBox())
        return std::min(
            alone, cells * doublings *
                       (window.isFlat() ? 0.4 + 0.08 * double(window.columnRuns().size()) / window.size.width : 0.6));
    if (!window.isFlat())
        return cells * std::max(0.17 * std::sqrt(cells), 2.);
    const Size box = window.size;
    return box.height == 1 ? alone : 1.8 * cells * (box.width == box.height ? 1 : std::pow(box.aspectRatio(), 0.3));
}

} // namespace

CostEstimate estimateNetwork(const RankRequest& request)
{
    const Window& window = request.window;
    const bool isBalanced = request.isMedian && canBalanceMissing(window, request.depth);
    if (window.cells > maxNetworkCells || (window.isFlat() && window.size.height > maxNetworkCells) ||
        (request.ranksVary() && !isBalanced && !countsFitBytes(window)))
        return std::nullopt;

    const int bytes = request.sampleBytes(), pixelBytes = bytes * request.channels, height = window.sliceHeight();
    Tiling tiling;
    // The larger networks walk down narrow strips: short ones suit the cache, long ones repay the start.
    tiling.tile = {std::max(8192 / pixelBytes, 8), height <= 9 ? 64 : roundUp(height, 128)};
    tiling.splitsEdges = true;
    // An edge tile is copied with all its channels.
    tiling.maxInputPixels = std::min(1 << 20, (16 << 20) / pixelBytes);
    if (isTransposedForNetwork(window))
    {
        tiling.tile = {std::max(request.image.height >= 64 ? 512 : 1 << 16, 8 * window.size.width),
                       256 / std::min(bytes, 4)};
        tiling.splitsEdges = false;
    }
    if (!window.isFlat())
    {
        tiling.tile = {std::max(1024 / pixelBytes, 8), 32};
        tiling.planes = window.isBox() ? 32 : 16;
        tiling.maxInputPixels = std::max<int64>((768 << 10) / pixelBytes,
                                                std::min<int64>(window.cells * int64(256), tiling.maxInputPixels));
    }

    const bool isCompiled = isMedianOfOddSquare(window, request.rank) &&
                            window.size.width <= maxCompiledSide(request.isa, bytes, request.depth == CV_32F);
    const RankCosts& costs = request.costs;
    tiling.nanosecondsPerSample = costs.exchangedByte[int(request.isa)][bitWidth(bytes) - 1] * bytes *
                                  exchangesFor(request) * (isCompiled ? costs.compiledFactor : 1);
    return tiling;
}

} // namespace cv::xfilter
