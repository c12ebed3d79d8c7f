// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "guided/guided.hpp"
#include "tile/tiling.hpp"

namespace cv::xfilter {

WindowOp guidedOp(GuidedFit fit)
{
    return WindowOp::uncut([fit](const WindowCall& call) {
        // A tile streams, so its height costs no memory. Its sums stay in the cache, unless its margins need it wider.
        Tiling tiling;
        tiling.tile = {std::clamp(32 * fit.radius, 640, 2048), std::max(256, 32 * fit.radius)};
        tiling.maxInputPixels = INT_MAX;
        tiling.nanosecondsPerSample = 2. * call.guideChannels;
        const WindowCall guide = call.ofGuide();
        forEachTile(call, Window::of(call), tiling, [&](const Tile& tile) {
            XFILTER_DISPATCH(filterGuidedTile)(tile, tile.in(guide), fit);
        });
    });
}

WindowOp weightedMedianOp(double sigma)
{
    return WindowOp::uncut([sigma](const WindowCall& call) {
        const Window window = Window::of(call);
        Tiling tiling;
        tiling.tile = {256, 64};
        tiling.maxInputPixels = INT_MAX;
        tiling.nanosecondsPerSample = 0.4 * window.cells;
        const WindowCall guide = call.ofGuide();
        forEachTile(call, window, tiling, [&](const Tile& tile) {
            XFILTER_DISPATCH(takeWeightedMedians)(tile, tile.in(guide), sigma);
        });
    });
}

} // namespace cv::xfilter
