// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "rank/choice.hpp"

#include <cmath>
#include <numeric>

#include "rank/network/program.hpp"

namespace cv::xfilter {
namespace {

thread_local RankEngine preferred = RankEngine::automatic;

//! A window with so few chords is cheaper to slide than to look up in a table of the tile.
constexpr int maxSlidingRows = 2;

//! Keeps a tile of the pivot engine within its 16-bit indices.
constexpr int maxPivotSide = 512;
//! Beyond this, counting along the window's top and bottom costs more than buckets do.
constexpr int maxPivotWidth = 320;

//! Up to this side, a tile of the pivot engine has a byte for a coordinate.
constexpr int maxByteCoordinateSide = 161;

//! Whether testing a footprint's chords from tables of 16 rows costs less than sliding along its edge.
bool chordTablesWin(const Window& window)
{
    std::vector<int> chordsOfRow(window.size.height), tablesOfRows(window.size.height / 16 + 1);
    for (const Chord& chord : window.chords)
        tablesOfRows[chord.y / 16] = std::max(tablesOfRows[chord.y / 16], ++chordsOfRow[chord.y]);
    // A sparse footprint finds few of its samples in each chunk, and the baseline has no look-up in vectors.
    const double tables = std::accumulate(tablesOfRows.begin(), tablesOfRows.end(), 0.),
                 sparseness = double(window.size.area()) / window.cells;
    return currentIsa() != Isa::baseline && tables * sparseness < double(window.chords.size());
}

bool canRun(RankEngine engine, int depth, const Window& window)
{
    const int longerSide = std::max(window.size.width, window.size.height);
    switch (engine)
    {
    case RankEngine::network: return window.cells <= 1024 && longerSide <= 1024;
    case RankEngine::histogram: return window.isRectangle() && longerSide <= 16384 && CV_ELEM_SIZE1(depth) == 1;
    case RankEngine::tileRanks: return window.isRectangle() && longerSide <= 16384 && CV_ELEM_SIZE1(depth) > 1;
    case RankEngine::pivotRanks:
        return window.isRectangle()
                   ? longerSide <= maxPivotSide && CV_ELEM_SIZE1(depth) > 1
                   : longerSide <= (window.discRadiusSquared > 0 ? maxPivotSide : maxByteCoordinateSide);
    default: return engine == RankEngine::slidingRanks;
    }
}

bool networkWins(int depth, const Window& window, int rank)
{
    const int bytes = CV_ELEM_SIZE1(depth);
    if (isMedianOfOddSquare(window, rank) && window.size.width <= maxCompiledSide(currentIsa(), bytes, depth == CV_32F))
        return true;
    // A column shares nearly all its work, and a row becomes a column, unless its ranks vary.
    const Size box = window.size;
    if (window.isRectangle() && (box.width == 1 || (box.height == 1 && rank >= 0)))
        return true;
    const Crossover crossover = crossoverFor(currentIsa(), bytes);
    const int cells = window.isRectangle() && box.height > maxSlidingRows ? crossover.cells : crossover.footprintCells;
    // A band of ranks leaves less to prune.
    return window.cells <= (rank < 0 ? cells * 7 / 8 : cells);
}

//! Outputs for a square input, which is a power of two where that gives the ranks' coordinates a narrow type.
Size bucketTile(const Window& window)
{
    const int longerSide = std::max(window.size.width, window.size.height);
    if (longerSide > 160)
        return {std::max(window.size.width * 5 / 4, 128), std::max(window.size.height * 5 / 4, 128)};
    const int side = longerSide <= 40 ? 128 : longerSide <= 64 ? 180 : 256;
    return {side + 1 - window.size.width, side + 1 - window.size.height};
}

} // namespace

void setPreferredRankEngine(RankEngine engine) { preferred = engine; }

RankEngine chooseRankEngine(int depth, const Window& window, int rank)
{
    const bool suitsNetwork = canRun(RankEngine::network, depth, window) && (rank >= 0 || countsFitBytes(window));
    if (preferred == RankEngine::network ? suitsNetwork : canRun(preferred, depth, window))
        return preferred;
    if (suitsNetwork && networkWins(depth, window, rank))
        return RankEngine::network;
    if (canRun(RankEngine::histogram, depth, window))
        return RankEngine::histogram;
    const Size box = window.size;
    if (window.isRectangle() && std::min(box.width, box.height) <= maxSlidingRows)
        return RankEngine::slidingRanks;
    // In a flat window each row replaces so many samples that the searches from a pivot get long.
    const bool bucketsWin = window.isRectangle() && box.width > std::min(maxPivotWidth, 12 * box.height);
    const bool hasFastTest = window.isRectangle() || window.discRadiusSquared > 0;
    if (canRun(RankEngine::pivotRanks, depth, window) && !bucketsWin && (hasFastTest || chordTablesWin(window)))
        return RankEngine::pivotRanks;
    return canRun(RankEngine::tileRanks, depth, window) ? RankEngine::tileRanks : RankEngine::slidingRanks;
}

Size pivotTile(const Window& window)
{
    // Small tiles keep the searches short and in the cache, which is worth sorting each sample up to four times.
    const auto extent = [](int side) {
        // Up to 256 inputs have a byte for a coordinate.
        return side <= 64 ? 64 : side <= maxByteCoordinateSide ? std::min(128, 257 - side) : roundUp(side * 3 / 4, 64);
    };
    return {extent(window.size.width), std::max(extent(window.size.height), window.size.height <= 33 ? 96 : 0)};
}

Tiling tilingFor(RankEngine engine, const Source& source, const Window& window)
{
    const Size box = window.size;
    const int bytes = CV_ELEM_SIZE1(source.depth),
              pixelBytes = bytes * (engine == RankEngine::network ? source.channels : std::min(source.channels, 4));
    Tiling tiling;
    int maxInputPixels = 1 << 20;
    switch (engine)
    {
    case RankEngine::extremum:
    {
        const int rowBytes = !window.isRectangle() ? 2048 : box.height <= 7 ? 16384 : 8192;
        tiling = {{std::max(rowBytes / pixelBytes, 4 * box.width), std::max(128, 8 * box.height)},
                  0.1 * bytes + 0.01 * bytes * double(window.chords.size())};
        // These stream through a few rows, so only a tile's start costs anything. Floats keep a fixed cut, since the
        // sign of a zero may follow it.
        if (window.isRectangle() && isRankedInPlace(source.depth, source.channels))
        {
            tiling.tile.height *= 2;
            tiling.anyCut = source.depth <= CV_32S;
            maxInputPixels *= tiling.anyCut ? 8 : 2;
        }
        break;
    }
    case RankEngine::network:
        // The larger networks walk down narrow strips: short ones suit the cache, long ones repay the start.
        tiling = {{std::max(8192 / pixelBytes, 8), box.height <= 9 ? 64 : roundUp(box.height, 128)},
                  0.01 * bytes * std::min(window.cells, 200),
                  true};
        if (isTransposedForNetwork(window))
            tiling = {{std::max(source.size.height >= 64 ? 512 : 1 << 16, 8 * box.width), 256 / std::min(bytes, 4)},
                      1. + bytes};
        // An edge tile is copied with all its channels.
        maxInputPixels = std::min(maxInputPixels, (16 << 20) / pixelBytes);
        break;
    case RankEngine::histogram:
        tiling = {{std::max(512, 4 * box.width), std::max(256, 4 * box.height)}, 5, false, true};
        break;
    case RankEngine::tileRanks: tiling = {bucketTile(window), 20}; break;
    case RankEngine::pivotRanks: tiling = {pivotTile(window), 15}; break;
    case RankEngine::slidingRanks:
    {
        // A signal's rows or columns have nothing to share, so its tiles are long.
        const auto extent = [](int own, int other) { return other == 1 ? std::max(2048, 3 * own) : std::max(96, own); };
        tiling = {{extent(box.width, box.height), extent(box.height, box.width)}, 30};
        if (box.height == 1 || box.width == 1)
            (box.height == 1 ? tiling.tile.height : tiling.tile.width) = 16;
        break;
    }
    case RankEngine::weighted:
        // The lines of a one-line window share nothing.
        tiling = {{box.width == 1 && box.height > 1 ? 1 : std::max(box.width, 64),
                   box.height == 1 ? 1 : std::clamp(box.height, 64, std::max(64, source.size.height / 2))},
                  100. + 2 * std::min(box.width, box.height)};
        break;
    case RankEngine::constantTime: tiling = {{std::max(128, box.width), std::max(512, 2 * box.height)}, 50}; break;
    default: tiling = {{std::max(256, box.width), std::max(256, box.height)}, 100}; break;
    }
    tiling.tile = fitInput(tiling.tile, source.size, window, maxInputPixels);
    return tiling;
}

} // namespace cv::xfilter
