// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The general path of the mean and the Gaussian: the sum of the samples that are there, over the sum of their weights.

#include <cmath>

#include "mean/engines.hpp"
#include "simd/sample_range.hpp"
#include "tile/wide_channel.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

constexpr double nan = std::numeric_limits<double>::quiet_NaN();

//! A sum of samples above `hugeSample` may overflow, and is then taken again at this scale.
constexpr double hugeSample = 0x1p960, smallScale = 0x1p-64;

class Averager
{
public:
    Averager(const Tile& target, const Averaging& rules, double weightOfFullWindow, const WindowSums& summation)
        : tile(target), averaging(rules), fullWeight(weightOfFullWindow), sumWindows(summation),
          complete(tile.isComplete()), presence(tile.inputSize), raw(tile.inputSize), results(tile.size)
    {
        tile.readPresence(presence);
    }

    void filter(int channel) const
    {
        readWide<double>(tile, channel, raw);
        if (tile.depth <= CV_32S && complete)
            average(raw, {}, results);
        else
            filterWithCare();
        for (int y = 0; y < tile.size.height; y++)
            writeWideRow<double>(tile, channel, y, results[y]);
    }

private:
    void average(View<const double> samples, View<const double> weights, View<double> dst) const
    {
        sumWindows(samples, dst);
        const double divisor = averaging.normalizes ? fullWeight : 1;
        if (averaging.normalizes && weights.data)
            changeEach(dst, tile.size, [=](double sum, int x, int y) { return sum / weights[y][x]; });
        else
            changeEach(dst, tile.size, [=](double sum, int, int) { return sum / divisor; });
    }

    //! Rounding must not change a constant. Narrower depths lose the error in their own rounding.
    void keepWithin(const SampleRange<double>& range) const
    {
        if (tile.depth == CV_64F && averaging.normalizes)
            changeEach<double>(results, tile.size, [low = range.low, high = range.high](double result, int, int) {
                return ieee::isfinite(result) ? std::min(std::max(result, low), high) : result;
            });
    }

    void filterWithCare() const
    {
        const SampleRange<double> range(raw, tile.inputSize);
        const bool isHuge = !range.isEmpty && std::max(-range.low, range.high) > hugeSample;
        if (complete && !isHuge && (range.holdsAll || averaging.propagatesNan))
        {
            average(raw, {}, results);
            return keepWithin(range);
        }

        const View<const uchar> present = presence;
        const View<const double> source = raw;
        const auto counts = [=, keepsNan = int(averaging.propagatesNan)](int x, int y) {
            return int(present[y][x] != 0) & (keepsNan | int(!ieee::isnan(source[y][x])));
        };
        const Plane<double> samples(tile.inputSize), weightsPlane(tile.size);
        const View<double> weights = weightsPlane;
        changeEach<double>(samples, tile.inputSize, [=](double, int x, int y) { return counts(x, y); });
        sumWindows(samples, weights);
        changeEach<double>(samples, tile.inputSize, [=](double, int x, int y) {
            const double sample = source[y][x];
            return counts(x, y) ? sample : 0;
        });
        average(samples, weights, results);
        if (isHuge)
        {
            const Plane<double> rescued(tile.size);
            changeEach<double>(samples, tile.inputSize, [](double sample, int, int) { return sample * smallScale; });
            average(samples, weights, rescued);
            changeEach<double>(results, tile.size, [&](double result, int x, int y) {
                // Rounding must not carry a mean beyond the largest double.
                const double small = rescued[y][x],
                             limit = averaging.normalizes && ieee::isfinite(small) ? DBL_MAX : HUGE_VAL;
                return ieee::isfinite(result) ? result : std::clamp(small / smallScale, -limit, limit);
            });
        }
        if (tile.depth == CV_64F && !complete)
        {
            changeEach<double>(samples, tile.inputSize,
                               [=](double, int x, int y) { return present[y][x] ? source[y][x] : nan; });
            keepWithin({samples, tile.inputSize});
        }
        else
            keepWithin(range);

        const Point anchor = tile.window.anchor;
        const View<const double> centres = source.from(anchor.x, anchor.y);
        changeEach<double>(results, tile.size, [=, isInteger = tile.depth <= CV_32S](double result, int x, int y) {
            const double centre = centres[y][x];
            return weights[y][x] > 0 ? result : isInteger ? centre : nan;
        });
    }

    const Tile& tile;
    const Averaging averaging;
    const double fullWeight;
    const WindowSums& sumWindows;
    const bool complete;
    const Plane<uchar> presence;
    const Plane<double> raw, results;
};

} // namespace

void averageByChannel(const Tile& tile, const Averaging& averaging, double fullWeight, const WindowSums& sumWindows)
{
    const Averager averager(tile, averaging, fullWeight, sumWindows);
    for (int channel = 0; channel < tile.channels; channel++)
        averager.filter(channel);
}

} // namespace cv::xfilter::XFILTER_ISA
