// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Takes a tile to the fastest engine that is exact for it.

#include <cmath>

#include "mean/engines.hpp"
#include "mean/signal_mean.hpp"
#include "simd/sample_range.hpp"
#include "tile/around_missing.hpp"
#include "tile/input_range.hpp"
#include "tile/reduce/reduce.hpp"
#include "tile/wide_channel.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

//! Up to this many 32-bit integers, a double holds their sum and decides its quotient's rounding exactly.
constexpr int maxCellsInDouble = 1 << 21;

template <typename T> auto summationFor(MeanMethod method)
{
    return method == MeanMethod::summedArea   ? sumBySummedArea<T>
           : method == MeanMethod::runningSum ? sumByRunningSum<T>
                                              : reducePlane<Reduction::sum, T>;
}

void sumAsIntegers(const Tile& tile, MeanMethod method, View<const double> samples, View<int64> sums)
{
    const Plane<int64> integers(tile.inputSize);
    changeEach<int64>(integers, tile.inputSize, [=](int64, int x, int y) { return int(samples[y][x]); });
    sumLayers<int64>(integers, sums, tile.size, tile.window, summationFor<int64>(method));
}

//! The classic methods subtract, so they sum the finite samples only, and count the others.
void sumFloatsBySubtracting(const Tile& tile, MeanMethod method, View<const double> samples, View<double> sums)
{
    const auto sum = [&](View<const double> src, View<double> dst) {
        sumLayers<double>(src, dst, tile.size, tile.window, summationFor<double>(method));
    };
    if (SampleRange<double>(samples, tile.inputSize).holdsAll)
        return sum(samples, sums);
    const Plane<double> part(tile.inputSize), counts(tile.size);
    changeEach<double>(part, tile.inputSize,
                       [=](double, int x, int y) { return ieee::isfinite(samples[y][x]) ? samples[y][x] : 0; });
    sum(part, sums);
    // NaN counts as both infinities, whose sum it is.
    for (const double infinity : {HUGE_VAL, -HUGE_VAL})
    {
        changeEach<double>(part, tile.inputSize, [=](double, int x, int y) {
            return samples[y][x] == infinity || ieee::isnan(samples[y][x]);
        });
        sum(part, counts);
        changeEach(sums, tile.size,
                   [&](double finite, int x, int y) { return counts[y][x] > 0 ? finite + infinity : finite; });
    }
}

int64 divideToNearestEven(int64 sum, int64 count)
{
    const int64 remainder = (sum % count + count) % count, quotient = (sum - remainder) / count;
    return quotient + int(2 * remainder + (quotient & 1) > count);
}

void meanByChannel(const Tile& tile, const MeanJob& job)
{
    const bool isInteger = tile.depth <= CV_32S, isHuge = tile.depth == CV_32S && tile.window.cells > maxCellsInDouble;
    averageByChannel(tile, job.averaging, tile.window.cells, [&](View<const double> samples, View<double> sums) {
        if (job.method == MeanMethod::automatic && !isHuge)
            sumLayers<double>(samples, sums, tile.size, tile.window, reducePlane<Reduction::sum, double>);
        else if (!isInteger)
            sumFloatsBySubtracting(tile, job.method, samples, sums);
        else
        {
            const Plane<int64> exact(tile.size);
            sumAsIntegers(tile, job.method, samples, exact);
            changeEach(sums, tile.size, [&](double, int x, int y) { return double(exact[y][x]); });
        }
    });
}

//! Integer means of windows whose sums are too long for a double.
void meanOfHugeWindows(const Tile& tile, const MeanJob& job)
{
    const Plane<uchar> presence(tile.inputSize);
    const Plane<int> counts(tile.size);
    const Plane<double> samples(tile.inputSize);
    const Plane<int64> sums(tile.size);
    const Buffer<double> means(tile.size.width);
    tile.readPresence(presence);
    countInWindows(counts, tile.size, tile.window, [&](int x, int y) { return presence[y][x] != 0; });
    for (int channel = 0; channel < tile.channels; channel++)
    {
        readWide<double>(tile, channel, samples);
        changeEach<double>(samples, tile.inputSize,
                           [&](double sample, int x, int y) { return presence[y][x] ? sample : 0; });
        sumAsIntegers(tile, job.method, samples, sums);
        for (int y = 0; y < tile.size.height; y++)
        {
            for (int x = 0; x < tile.size.width; x++)
                means[x] = counts[y][x] == 0 ? tile.centres<int>()[y][x * tile.channels + channel]
                                             : double(divideToNearestEven(sums[y][x], counts[y][x]));
            writeWideRow<double>(tile, channel, y, means);
        }
    }
}

//! The sum of equal doubles is rounded, so their mean may differ from them. Any other tile is left after a row.
void restoreUniformChannels(const Tile& tile)
{
    InputRange<double> range(tile);
    const Buffer<double> spare(size_t(tile.inputSize.width) * tile.channels);
    for (int y = 0; y < tile.inputSize.height; y++)
    {
        range.add(y, tile.row<double>(y, spare));
        if (range.variesInEveryChannel())
            return;
    }
    range.clamp(0, tile.size.height, false);
}

//! As if the mask and the border took no sample. Returns false if a sum was not finite.
bool meanOfFloats(const Tile& tile, const MeanJob& job)
{
    const double divisor = job.averaging.normalizes ? tile.window.cells : 1;
    // For doubles, a low and narrow window is summed anew as fast.
    const Size box = tile.window.size;
    const bool slides =
        tile.depth != CV_64F || !tile.window.isFlat() || box.height > 7 || box.width > 24 || SignalMean::suits(tile);
    const int done = slides ? meanByRunningSums(tile, divisor) : 0;
    if (done == tile.size.height)
        return true;
    if (!tile.window.isFlat())
        return false;
    const Tile rest = tile.part({0, done, tile.size.width, tile.size.height - done});
    return reduceTile<Reduction::sum, double>(rest, divisor);
}

//! As meanOfFloats().
bool meanByFastEngine(const Tile& tile, const MeanJob& job)
{
    if (job.engine == MeanEngine::smallSquares)
        return meanOfSmallSquare(tile) || (tile.depth == CV_32S && meanOfFloats(tile, job));
    if (tile.depth >= CV_32S)
        return meanOfFloats(tile, job);
    meanOfIntegers(tile, job.averaging.normalizes);
    return true;
}

} // namespace

void filterMeanTile(const Tile& tile, const MeanJob& job)
{
    if (job.engine == MeanEngine::general)
    {
        const bool isHuge =
            tile.depth == CV_32S && tile.outputDepth() <= CV_32S && tile.window.cells > maxCellsInDouble;
        return isHuge && job.averaging.normalizes ? meanOfHugeWindows(tile, job) : meanByChannel(tile, job);
    }
    if (tile.depth <= CV_16S && tile.isSurelyComplete())
        return void(meanByFastEngine(tile, job));
    const Size box = tile.window.size;
    EnginePair engines;
    engines.complete = [&](const Tile& whole) {
        const bool isFinite = meanByFastEngine(whole, job);
        if (tile.depth == CV_64F && job.averaging.normalizes)
            restoreUniformChannels(whole);
        return isFinite;
    };
    engines.aroundMissing = [&](const Tile& patch) {
        if (patch.channels > 4 || !meanAroundMissing(patch, job.averaging))
            meanByChannel(patch, job);
    };
    engines.blockWidth = std::max(16, box.width / 2);
    // Its planes should stay in the cache.
    engines.maxPatch = {std::max((tile.depth == CV_8U ? 1024 : 512) / tile.channels, 6 * box.width),
                        std::max(64, 6 * box.height)};
    engines.isSum = true;
    engines.skipsNan = !job.averaging.propagatesNan;
    filterAroundMissing(tile, engines);
}

} // namespace cv::xfilter::XFILTER_ISA
