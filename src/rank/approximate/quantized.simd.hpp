// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Cho's algorithm 2: the median of rounded codes. What has no code (infinities, missing samples, and a constant
// border outside the range) is told apart by a second median, of the samples' kinds.

#include <cmath>

#include "rank/approximate/approximate.hpp"
#include "simd/sample_range.hpp"
#include "tile/reduce/reduce.hpp"
#include "tile/wide_channel.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

//! In the order of the values that they stand for.
enum SampleKind : uchar
{
    minusInfinity,
    zeroBelow,
    coded,
    zeroAbove,
    plusInfinity,
    notANumber
};

template <typename Code> class QuantizedMedian
{
public:
    QuantizedMedian(const Tile& target, const Quantization& mapping, const RankJob& work)
        : tile(target), job(work), quantization(mapping), complete(tile.isComplete()),
          shrink(ieee::isfinite(mapping.high - mapping.low) ? 1 : 0.5), row(tile.inputSize.width),
          codes(tile.inputSize), kinds(tile.inputSize), presence(tile.inputSize)
    {}

    void filter(int channel)
    {
        encode(channel);
        const Plane<int> nans(job.propagatesNan ? tile.size : Size(1, 1));
        const bool propagates = job.propagatesNan && !allCoded;
        if (propagates)
            countInWindows(nans, tile.size, tile.window, [&](int x, int y) { return kinds[y][x] == notANumber; });

        const Medians upper(*this, job.rule);
        std::optional<Medians> lower;
        if (job.averagesMiddles)
            lower.emplace(*this, RankRule{RankRule::Kind::lowerMedian});
        const Buffer<double> other(tile.size.width);
        for (int y = 0; y < tile.size.height; y++)
        {
            decode(upper, y, row);
            if (lower)
            {
                decode(*lower, y, other);
                std::transform(row.data(), row + tile.size.width, other.data(), row.data(),
                               [](double a, double b) { return a / 2 + b / 2; });
            }
            for (int x = 0; propagates && x < tile.size.width; x++)
                row[x] = nans[y][x] > 0 ? NAN : row[x];
            writeWideRow<double>(tile, channel, y, row);
        }
    }

private:
    struct Medians
    {
        Medians(const QuantizedMedian& filter, RankRule rule) : codes(filter.tile.size), kinds(filter.tile.size)
        {
            RankJob median;
            median.rule = rule;

            if (!filter.allCoded)
                filter.runMedian<uchar>(filter.kinds, kinds, median);
            median.engine = filter.job.engine;
            filter.runMedian<Code>(filter.codes, codes, median);
        }

        const Plane<Code> codes;
        const Plane<uchar> kinds;
    };

    template <typename T> void runMedian(View<T> src, View<T> dst, const RankJob& median) const
    {
        constexpr int type = traits::Type<T>::value;
        const ScratchImage image(tile.window, tile.size, src.template as<const uchar>(), type,
                                 complete && allCoded ? View<const uchar>() : View<const uchar>(presence),
                                 dst.template as<uchar>(), type);
        runRankFilter(image.volume(), tile.window, median);
    }

    void encode(int channel)
    {
        const double low = quantization.low, high = quantization.high, top = quantization.top, half = shrink;
        const double span = high * half - low * half, scale = span > 0 ? top / span : 0;
        const double* samples = row;
        const Size line(tile.inputSize.width, 1);
        tile.readPresence(presence);
        allCoded = true;
        for (int y = 0; y < tile.inputSize.height; y++)
        {
            readWideRow<double>(tile, channel, y, row);
            const auto code = [=](double place) {
                return Code(int(place > 0 ? (place < top ? place : top) + 0.5 : 0));
            };
            if (ieee::isfinite(scale))
                changeEach(codes.from(0, y), line,
                           [=](Code, int x, int) { return code((samples[x] * half - low * half) * scale); });
            else
                changeEach(codes.from(0, y), line,
                           [=](Code, int x, int) { return code((samples[x] - low) / span * top); });

            std::fill_n(kinds[y], line.width, uchar(coded));
            const SampleRange<double> range({samples, 0}, line);
            if (range.holdsAll && range.low >= low && range.high <= high)
                continue;
            allCoded = false;
            for (int x = 0; x < line.width; x++)
            {
                kinds[y][x] = kindOf(samples[x]);
                presence[y][x] = ieee::isnan(samples[x]) ? 0 : presence[y][x];
            }
        }
    }

    SampleKind kindOf(double sample) const
    {
        if (sample < quantization.low)
            return ieee::isinf(sample) ? minusInfinity : zeroBelow;
        if (sample > quantization.high)
            return ieee::isinf(sample) ? plusInfinity : zeroAbove;
        return ieee::isnan(sample) ? notANumber : coded;
    }

    void decode(const Medians& medians, int y, double* to) const
    {
        const double low = quantization.low * shrink, step = quantization.step() * shrink, high = quantization.high,
                     grow = 1 / shrink;
        const Code* from = medians.codes[y];
        changeEach<double>({to, 0}, {tile.size.width, 1},
                           [=](double, int x, int) { return std::min((low + from[x] * step) * grow, high); });
        // An empty window gives its own pixel's kind, which is NaN.
        const double values[] = {-HUGE_VAL, 0, 0, 0, HUGE_VAL, NAN};
        for (int x = 0; !allCoded && x < tile.size.width; x++)
            to[x] = medians.kinds[y][x] == coded ? to[x] : values[medians.kinds[y][x]];
    }

    const Tile& tile;
    const RankJob& job;
    const Quantization quantization;
    const bool complete;
    const double shrink; //!< keeps the span from overflowing
    const Buffer<double> row;
    const Plane<Code> codes;
    const Plane<uchar> kinds, presence;
    bool allCoded = true;
};

template <typename Code> void filterChannels(const Tile& tile, const Quantization& quantization, const RankJob& job)
{
    QuantizedMedian<Code> median(tile, quantization, job);
    for (int channel = 0; channel < tile.channels; channel++)
        median.filter(channel);
}

} // namespace

void includeFiniteSamples(const Tile& tile, Quantization& quantization)
{
    const bool complete = tile.isComplete();
    const Plane<uchar> presence(complete ? Size(1, 1) : tile.inputSize);
    if (!complete)
        tile.readPresence(presence);
    const Size line(tile.inputSize.width, 1);
    const Buffer<double> row(line.width);
    for (int y = 0; y < tile.inputSize.height; y++)
        for (int channel = 0; channel < tile.channels; channel++)
        {
            readWideRow<double>(tile, channel, y, row);
            if (!complete)
                changeEach<double>({row, 0}, line,
                                   [&](double sample, int x, int) { return presence[y][x] ? sample : NAN; });
            if (const SampleRange<double> range({row, 0}, line); !range.isEmpty)
            {
                quantization.low = std::min(quantization.low, range.low);
                quantization.high = std::max(quantization.high, range.high);
            }
        }
}

void filterQuantizedTile(const Tile& tile, const Quantization& quantization, const RankJob& job)
{
    (quantization.top <= UCHAR_MAX ? filterChannels<uchar> : filterChannels<ushort>)(tile, quantization, job);
}

} // namespace cv::xfilter::XFILTER_ISA
