// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Takes a tile to the fastest way that keeps the promised accuracy.

#include "linear/convolve.hpp"
#include "linear/engines.hpp"
#include "mean/engines.hpp"
#include "simd/sample_range.hpp"
#include "tile/around_missing.hpp"
#include "tile/row_reader.hpp"
#include "tile/wide_channel.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

//! Longer sums in float could pass the promised error, unless the samples are bytes.
constexpr size_t maxFloatTaps = 255;
//! Even an approximation must keep a constant 16-bit image as it is.
constexpr size_t maxApproximateFloatTaps = 1023;

template <typename W, typename T> bool convolveTile(const Tile& tile, const GaussianJob& job, InputRange<W>* range)
{
    const RowReader reader(tile);
    const Buffer<T> spare(reader.length);
    const auto read = [&](int y, W* row) {
        if constexpr (std::is_floating_point_v<T>)
            if (const T* from = reader.row<T>(y, spare); range->addWhileCopying(
                    from, reader.length, row + reader.first, reader.peek(y + Fir<W>::blockVectors, from)))
                return reader.extend(row);
        readWidened<W, T>(reader, y, spare, row);
        if (range)
            range->add(y, row);
    };
    return convolveWindows<W>(read, tile.output<T>(), tile, tile.channels, job, range);
}

template <typename W> struct Spline
{
    Spline(const Decimation& decimation, int phase, double scale)
    {
        const std::array<double, 4> values = decimation.splineAt(phase);
        for (int i = 0; i < 4; i++)
            weights[i] = broadcast(W(values[i] * scale));
    }

    Vec<W> weights[4];
};

//! Filters only one row in every few. `read(y)` returns each row of an input that reaches Decimation::reach(). Which
//! rows those are follows from the outputs' place in the image, so that no result depends on the cut.
template <typename W, typename T, typename Read>
bool convolveDecimated(Read read, View<T> dst, const Tile& tile, int channels, const GaussianJob& job)
{
    const Decimation& decimation = *job.decimation;
    const Size size = tile.size;
    const int factor = decimation.factor, phase = (tile.input().y + tile.window.anchor.y) % factor;
    const int filteredRows = (size.height + phase - 1) / factor + 4;
    const int outputs = size.width * channels, length = outputs + (int(job.kernelX.size()) - 1) * channels;
    // The first and last three coarse rows only catch what the spline spills.
    const int intervals = filteredRows + 2 * decimation.coarseRadius() + 3;
    const Plane<W> coarse(roundUp(length, Vec<W>::lanes), intervals + 3), filtered(outputs, filteredRows);
    for (int y = 0; y < intervals * factor; y++)
    {
        const int first = y / factor;
        for (int i = y == 0 ? 0 : 3; i < 4 && y % factor == 0; i++)
            std::fill_n(coarse[first + i], roundUp(length, Vec<W>::lanes), W(0));
        const Spline<W> spline(decimation, y % factor, 1. / factor);
        const T* row = read(y + 2 * factor - phase);
        W* const rows[] = {coarse[first], coarse[first + 1], coarse[first + 2], coarse[first + 3]};
        forEachVector<W>(0, length, [&](int x, auto part) XFILTER_INLINE_LAMBDA {
            const Vec<W> samples = loadAs<W>(row + x, part);
            for (int i = 0; i < 4; i++)
                store(rows[i] + x, mulAdd(samples, spline.weights[i], load(rows[i] + x)));
        });
    }

    const bool isFinite = convolve<W, W>(rowsOf<W>(coarse.from(0, 3), length), filtered, {size.width, filteredRows},
                                         channels, job.kernelX, decimation.coarseKernel);

    for (int y = 0; y < size.height; y++)
    {
        const Spline<W> spline(decimation, (y + phase) % factor, 1);
        const View<W> rows = filtered.from(0, (y + phase) / factor);
        T* to = dst[y];
        forEachVector<W>(0, outputs, [&](int x, auto part) XFILTER_INLINE_LAMBDA {
            Vec<W> sum = load(rows[0] + x, part) * spline.weights[0];
            for (int i = 1; i < 4; i++)
                sum = mulAdd(load(rows[i] + x, part), spline.weights[i], sum);
            storeAs(to + x, sum, part);
        });
    }
    return isFinite;
}

//! Takes any tile, and is exact.
void filterByChannelInDouble(const Tile& tile, const GaussianJob& job)
{
    averageByChannel(tile, job.averaging, 1, [&](View<const double> samples, View<double> sums) {
        convolveWindows<double>(rowsOf(samples, tile.inputSize.width), sums, tile, 1, job);
    });
}

template <typename W, typename T> bool filterInterleaved(const Tile& tile, const GaussianJob& job)
{
    std::optional<InputRange<W>> range; // integers lose the error in their own rounding
    if (std::is_floating_point_v<T>)
        range.emplace(tile);
    const Buffer<T> spare(size_t(tile.inputSize.width) * tile.channels);
    const auto read = [&](int y) {
        const T* row = tile.row<T>(y, spare);
        if constexpr (std::is_floating_point_v<T>)
            range->add(y, row);
        return row;
    };
    const bool isFinite = job.decimation ? convolveDecimated<W>(read, tile.output<T>(), tile, tile.channels, job)
                                         : convolveTile<W, T>(tile, job, range ? &*range : nullptr);
    if (job.decimation && range)
        range->clamp(0, tile.size.height, isFinite);
    return isFinite;
}

//! In double, for any depth and number of channels. Returns false on meeting NaN or infinity.
bool decimateByChannel(const Tile& tile, const GaussianJob& job)
{
    const Buffer<double> row(tile.inputSize.width);
    const Plane<double> results(tile.size);
    for (int channel = 0; channel < tile.channels; channel++)
    {
        double low = HUGE_VAL, high = -HUGE_VAL;
        const auto read = [&](int y) {
            readWideRow<double>(tile, channel, y, row);
            const SampleRange<double> range({row, 0}, {tile.inputSize.width, 1});
            low = std::min(low, range.low);
            high = std::max(high, range.high);
            return row.data();
        };
        if (!convolveDecimated<double, double>(read, results, tile, 1, job))
            return false;
        changeEach<double>(results, tile.size, [=](double result, int, int) { return std::clamp(result, low, high); });
        for (int y = 0; y < tile.size.height; y++)
            writeWideRow<double>(tile, channel, y, results[y]);
    }
    return true;
}

//! As if the mask and the border took no sample. Returns false if a result is not finite.
bool filterComplete(const Tile& tile, const GaussianJob& job)
{
    if (job.engine == GaussianEngine::binomial || job.engine == GaussianEngine::fixedPoint)
    {
        job.engine == GaussianEngine::binomial ? gaussianOfBinomial(tile) : gaussianInFixedPoint(tile, job);
        return true;
    }
    if (job.engine == GaussianEngine::smallSquares)
        return gaussianOfSmallSquare(tile, job);
    if (job.engine == GaussianEngine::shortFloats)
        return gaussianOfShortFloatKernels(tile, job);
    switch (tile.depth)
    {
    case CV_8U: return filterInterleaved<float, uchar>(tile, job);
    case CV_8S: return filterInterleaved<float, schar>(tile, job);
    case CV_16U: return filterInterleaved<float, ushort>(tile, job);
    case CV_16S: return filterInterleaved<float, short>(tile, job);
    case CV_32F: return filterInterleaved<float, float>(tile, job);
    default: return filterInterleaved<double, double>(tile, job);
    }
}

} // namespace

void filterGaussianTile(const Tile& tile, const GaussianJob& job)
{
    if (job.engine != GaussianEngine::general && tile.isSurelyComplete())
        return void(filterComplete(tile, job));
    const size_t taps = std::max({job.kernelX.size(), job.kernelY.size(), job.kernelZ.size()});
    const std::optional<Window> exactWindow = job.decimation ? std::optional(job.window()) : std::nullopt;
    EnginePair engines;
    engines.complete = [&](const Tile& whole) { return filterComplete(whole, job); };
    engines.aroundMissing = [&](const Tile& part) {
        const Tile patch = exactWindow ? part.withWindow(*exactWindow) : part;
        if (taps > maxFloatTaps || !gaussianAroundMissing(patch, job))
            filterByChannelInDouble(patch, job);
    };
    engines.blockWidth = std::max(16, tile.window.size.width);
    engines.maxPatch = {std::max(1024 / tile.channels, 3 * tile.window.size.width),
                        std::max(64, 3 * tile.window.size.height)};
    engines.isSum = true;
    engines.skipsNan = !job.averaging.propagatesNan;

    const bool needsDouble = job.decimation ? job.kernelX.size() > maxApproximateFloatTaps : taps > maxFloatTaps;
    const bool isPrecise = !needsDouble || tile.depth <= CV_8S || tile.depth == CV_64F;
    if ((tile.channels <= 4 || job.engine != GaussianEngine::general) && isPrecise && tile.depth != CV_32S &&
        tile.depth != CV_16F)
        filterAroundMissing(tile, engines);
    else if (!job.decimation || !tile.isComplete() || !decimateByChannel(tile, job))
        engines.aroundMissing(tile);
}

} // namespace cv::xfilter::XFILTER_ISA
