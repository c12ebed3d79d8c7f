// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "bilateral/bilateral.hpp"

#include "core/oversize.hpp"
#include "tile/tiling.hpp"

namespace cv::xfilter {
namespace {

//! With smaller cells the exact filter is the faster.
constexpr int minCellSide = 3;
//! The grid spends on each pixel that it reads about what the exact filter does on so many taps.
constexpr double tapsPerGridPixel = 50;

void setSpatialWeights(BilateralJob& job, const WindowCall& image)
{
    const int radius = job.radius;
    const auto placesAlong = [&](int extent, int border, int& side) {
        const AxisWrapping wrapping(extent, border);
        const int reach = std::min(radius, wrapping.reach);
        std::vector<int> places;
        for (int offset = -radius; offset <= radius; offset++)
            places.push_back(reach + (reach < radius ? wrapping(offset) : offset));
        side = 2 * reach + 1;
        return places;
    };
    Size size;
    const std::vector<int> xs = placesAlong(image.x().extent, image.x().border, size.width),
                           ys = placesAlong(image.y().extent, image.y().border, size.height);
    std::vector<double> falloff;
    for (int i = 0; i <= radius; i++)
        falloff.push_back(std::exp(-0.5 * (i / job.sigmaSpace) * (i / job.sigmaSpace)));
    job.weights = Mat_<double>(size, 0.);
    job.counts = Mat_<int>(size, 0);
    for (int dy = -radius; dy <= radius; dy++)
        for (int dx = -radius; dx <= radius; dx++)
            if (dx * dx + dy * dy <= radius * radius)
            {
                job.weights(ys[dy + radius], xs[dx + radius]) += falloff[std::abs(dx)] * falloff[std::abs(dy)];
                job.counts(ys[dy + radius], xs[dx + radius])++;
            }
}

} // namespace

void runBilateralFilter(const WindowCall& image, BilateralJob job, bool mayApproximate)
{
    // Far smaller sigmas give the same weights, 0 and 1, but overflow on the way.
    job.sigmaSpace = std::max(job.sigmaSpace, 0.05);
    job.sigmaColor =
        std::max(job.sigmaColor, (image.guide.data ? image.guide : image.src).type == CV_32F ? 1e-38 : 0.01);

    setSpatialWeights(job, image);
    Window window(job.weights.size());
    const double taps = double(job.weights.total());
    Tiling tiling;
    tiling.tile = {std::max(256, window.anchor.x), std::max(64, window.anchor.y)};
    tiling.maxInputPixels = INT_MAX;
    tiling.nanosecondsPerSample = 0.1 * taps + 2;
    const int cellSide = int(std::min(job.gridRadius() / 3.8, job.sigmaSpace / 1.5));
    if (mayApproximate && image.channels == 1 && cellSide >= minCellSide)
    {
        job.cellSide = cellSide;
        const int reach = std::max(job.radius, (job.gridReach() + 1) * cellSide);
        const int side = std::clamp(8 * reach, 256, std::max(1024, 2 * reach));
        // The grid cannot join cells, so around a tiny image it would read mostly border.
        const double pixelsRead = (1 + 2. * reach / image.size().width) * (1 + 2. * reach / image.size().height);
        if (window.size == Size(2 * job.radius + 1, 2 * job.radius + 1) || pixelsRead * tapsPerGridPixel < taps)
        {
            window = Window(Size(2 * reach + 1, 2 * reach + 1));
            tiling.tile = {side, side};
            tiling.nanosecondsPerSample = 10;
        }
        else
            job.cellSide = 0;
    }
    const auto filterTile = XFILTER_DISPATCH(filterBilateralTile);
    forEachTile(image, window, tiling, [&](const Tile& tile) { filterTile(tile, job); });
}

} // namespace cv::xfilter
