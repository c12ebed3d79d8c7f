// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include <numeric>

#include "rank/common/estimate.hpp"

namespace cv::xfilter {
namespace {

//! Keeps a tile of the pivot engine within its 16-bit indices.
constexpr int maxPivotSide = 512;
//! Up to this side, a tile of the pivot engine has a byte for a coordinate.
constexpr int maxByteCoordinateSide = 161;
//! The same for a volume, whose input must also stay within the 16-bit indices.
constexpr int maxPivotVolumeSide = 96;

//! A footprint's runs are looked up in tables of 16 rows, each with at most one run of a row.
int runTablesFor(const Window& window)
{
    std::vector<int> runsOfRow(window.size.height), tablesOfRows(window.size.height / 16 + 1);
    for (const Run& run : window.rowRuns)
        tablesOfRows[run.y / 16] = std::max(tablesOfRows[run.y / 16], ++runsOfRow[run.y]);
    return std::accumulate(tablesOfRows.begin(), tablesOfRows.end(), 0);
}

double sortedPerOutput(const RankRequest& request, const Tiling& tiling)
{
    const Size outputs(std::min(tiling.tile.width, request.image.width),
                       std::min(tiling.tile.height, request.image.height));
    const Size input = request.window.slice().inputFor(outputs);
    return double(input.width) / outputs.width * input.height / outputs.height * request.window.planes;
}

bool suitsPivots(const RankRequest& request)
{
    const Window& window = request.window;
    if (!window.isFlat()) // a ball's squares are looked up in a table of 16 bytes
        return window.isBox() ? request.longerSide() <= maxPivotVolumeSide
                              : window.ballRadiusSquared > 0 && window.ballRadiusSquared < UCHAR_MAX;
    if (window.isRectangle())
        return request.longerSide() <= maxPivotSide && request.sampleBytes() > 1;
    return request.longerSide() <= (window.discRadiusSquared > 0 ? maxPivotSide : maxByteCoordinateSide);
}

} // namespace

Point3i pivotTile(const Window& window)
{
    if (!window.isFlat())
    {
        // A window fills little of its tile's input, and so of each chunk; that weighs more than the sort.
        const auto extent = [](int side, int least) { return std::clamp(side + 1, least, 48); };
        return {roundUp(extent(window.size.width, 16), 8), extent(window.sliceHeight(), 12), extent(window.planes, 12)};
    }
    // A lower tile pays if that lets a byte hold the number of a chunk.
    if (std::min(window.size.width, window.size.height) > 48 && std::max(window.size.width, window.size.height) <= 57)
        return {64, 80, 1};
    // Small tiles keep the searches short and in the cache, which is worth sorting each sample up to four times.
    const auto extent = [](int side) {
        // Up to 256 inputs have a byte for a coordinate.
        return side <= 48                      ? 64
               : side <= 64                    ? 96
               : side <= maxByteCoordinateSide ? std::min(128, 257 - side)
                                               : roundUp(side * 3 / 4, 64);
    };
    return {extent(window.size.width),
            std::max(extent(window.size.height), window.size.height > 25 && window.size.height <= 48 ? 96 : 0), 1};
}

CostEstimate estimatePivotRanks(const RankRequest& request)
{
    if (!suitsPivots(request))
        return std::nullopt;
    const Window& window = request.window;
    const Size box = window.size;
    const Point3i tile = pivotTile(window);
    Tiling tiling;
    tiling.tile = {tile.x, tile.y};
    tiling.planes = tile.z;
    tiling.maxInputPixels = 1 << 22;
    double& cost = tiling.nanosecondsPerSample;
    const RankCosts& costs = request.costs;
    const double edges = costs.pivotEdgeCell * box.width;
    if (!window.isFlat())
        cost = (costs.pivotVolume + costs.pivotFaceCell * box.width * window.planes) *
               (window.isBox() ? 1 : costs.ballFactor);
    else if (window.isRectangle())
        // In a flat window each row replaces so many samples that the searches from a pivot get long.
        cost = costs.pivotRectangle + edges + costs.pivotFlatness * box.width / box.height +
               costs.pivotThinness / std::min(box.width, box.height);
    else if (window.discRadiusSquared > 0)
        cost = costs.pivotDisc + edges + costs.pivotDiscThinness / box.width;
    else
        // A sparse footprint finds few of its samples in each chunk, and the baseline has no look-up in vectors.
        cost = costs.pivotFootprint + edges +
               (request.isa == Isa::baseline ? costs.scalarRunTable : costs.runTable) * runTablesFor(window) *
                   box.area() / window.cells;
    cost += window.isFlat() ? costs.pivotSortedSample * sortedPerOutput(request, tiling) : 0;
    cost *= request.isa == Isa::baseline ? costs.baselineFactor : 1;
    return tiling;
}

CostEstimate estimateTileRanks(const RankRequest& request)
{
    const Size box = request.window.size;
    const int longerSide = request.longerSide();
    if (!request.window.isRectangle() || longerSide > 16384 || request.sampleBytes() == 1)
        return std::nullopt;
    // Outputs for a square input, which is a power of two where that gives the ranks' coordinates a narrow type.
    const int side = longerSide <= 40 ? 128 : longerSide <= 64 ? 180 : 256;
    Tiling tiling;
    tiling.tile = longerSide > 160 ? Size(std::max(box.width * 5 / 4, 128), std::max(box.height * 5 / 4, 128))
                                   : Size(side + 1, side + 1) - box;
    const RankCosts& costs = request.costs;
    const int shorterSide = std::min(box.width, box.height);
    tiling.nanosecondsPerSample = (costs.tileOutput + costs.tileSortedSample * sortedPerOutput(request, tiling) +
                                   costs.tileEdgeCell * shorterSide + costs.tileThinness / shorterSide) *
                                  (request.isa == Isa::baseline ? costs.baselineFactor : 1);
    return tiling;
}

CostEstimate estimateSlidingRanks(const RankRequest& request)
{
    const Window& window = request.window;
    const Size box(window.size.width, window.sliceHeight());
    // A signal's rows or columns have nothing to share, so its tiles are long.
    const auto extent = [](int own, int other) { return other == 1 ? std::max(2048, 3 * own) : std::max(96, own); };
    Tiling tiling;
    tiling.tile = window.isFlat() ? Size(extent(box.width, box.height), extent(box.height, box.width))
                                  : Size(std::max(32, box.width), std::max(32, box.height));
    if (window.isFlat() && (box.height == 1 || box.width == 1))
        (box.height == 1 ? tiling.tile.height : tiling.tile.width) = 16;
    const size_t edge = window.isRectangle() ? std::min(box.width, box.height) : window.rowRuns.size();
    const RankCosts& costs = request.costs;
    tiling.nanosecondsPerSample = costs.slidingSortedSample * sortedPerOutput(request, tiling) + costs.slidingOutput +
                                  costs.slidingEdgeCell * double(edge);
    return tiling;
}

CostEstimate estimateWeightedRanks(const RankRequest& request)
{
    const Size box = request.window.size;
    Tiling tiling;
    // The lines of a one-line window share nothing.
    tiling.tile = {box.width == 1 && box.height > 1 ? 1 : std::max(box.width, 64),
                   box.height == 1 ? 1 : std::clamp(box.height, 64, std::max(64, request.image.height / 2))};
    tiling.nanosecondsPerSample = 100. + 2 * std::min(box.width, box.height);
    return tiling;
}

} // namespace cv::xfilter
