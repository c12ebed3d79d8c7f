// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Levels from each window's mean and deviation. Bytes stream through exact sums; the rest take the general filters.

#include "block/staging.hpp"
#include "core/sample_types.hpp"
#include "mean/mean.hpp"
#include "simd/loops.hpp"
#include "statistics/statistics.hpp"
#include "threshold/threshold.hpp"
#include "tile/reduce/line_reducer.hpp"
#include "tile/row_reader.hpp"

namespace cv::xfilter::XFILTER_ISA {

namespace {

//! Gets a row of outputs. It may overwrite both arrays.
template <typename W> using MomentsVisitor = std::function<void(int y, W* means, W* deviations)>;

bool hasByteMoments(const Tile& tile)
{
    return tile.call.src.type == CV_8U && tile.window.size.width <= maxSideOfByteMoments;
}

void visitByteMoments(const Tile& tile, const MomentsVisitor<float>& visit)
{
    using Ints = Vec<int>;
    const RowReader reader(tile);
    const int side = tile.window.size.width, width = tile.size.width, length = reader.length;
    const int padded = roundUp(width, Ints::lanes);
    const Buffer<int> columnSums(length, 0), columnSquares(length, 0), sums(padded, 0), squares(padded, 0);
    const Buffer<float> means(padded), deviations(padded);
    const Buffer<uchar> spare(length), otherSpare(length), zeros(length, 0);
    LineReducer<Reduction::sum, int> sumAlong(side, width, 1, reader.first, columnSums, 1),
        squareAlong(side, width, 1, reader.first, columnSquares, 1);

    const Ints cells = broadcast(side * side);
    const Vec<float> share = broadcast(1.f / float(side * side));
    for (int y = 0; y < tile.inputSize.height; y++)
    {
        const uchar *entering = reader.row<uchar>(y, spare),
                    *leaving = y < side ? zeros.data() : reader.row<uchar>(y - side, otherSpare);
        int *const sumLine = sumAlong.line() + reader.first, *const squareLine = squareAlong.line() + reader.first;
        forEachVector<int>(
            0, length,
            [=, first = columnSums.data(), second = columnSquares.data()](int x, auto part) XFILTER_INLINE_LAMBDA {
                const Ints in = loadAs<int>(entering + x, part), out = loadAs<int>(leaving + x, part);
                const Ints sum = load(first + x, part) + (in - out),
                           square = load(second + x, part) + (in - out) * (in + out);
                store(first + x, sum, part);
                store(second + x, square, part);
                store(sumLine + x, sum, part);
                store(squareLine + x, square, part);
            });
        if (y < side - 1)
            continue;
        reader.extend(sumAlong.line());
        reader.extend(squareAlong.line());
        sumAlong.reduce(sums);
        squareAlong.reduce(squares);
        for (int x = 0; x < width; x += Ints::lanes)
        {
            // The sum of squares may have wrapped round, but that about a whole number near the mean has not.
            const Ints sum = load(sums + x), centre = roundToInt(toFloat(sum) * share), excess = sum - centre * cells;
            const Vec<float> spread = toFloat(load(squares + x) - centre * (sum + excess));
            const Vec<float> shift = toFloat(excess) * share;
            const Vec<float> variance = spread * share - shift * shift;
            store(means + x, toFloat(centre) + shift);
            store(deviations + x, Vec<float>{v_sqrt(max(variance, broadcast(0.f)).native)});
        }
        visit(y + 1 - side, means, deviations);
    }
}

void visitMoments(const Tile& tile, const MomentsVisitor<double>& visit)
{
    const WindowCall call = tile.asCall();
    const ScratchArray means(CV_64F, call.outputExtents()), deviations(CV_64F, call.outputExtents());
    runWindowOp(call.writingTo(means), inFinerType(meanOp(), call, CV_64F));
    runWindowOp(call.writingTo(deviations), varianceOp(call, 0, true));
    for (int y = 0; y < tile.size.height; y++)
        visit(y, reinterpret_cast<double*>(means.data + y * means.steps[0]),
              reinterpret_cast<double*>(deviations.data + y * deviations.steps[0]));
}

//! Turns the means into levels.
template <typename W> void findLevels(W* means, const W* deviations, int width, const DeviationThreshold& job)
{
    const W k = W(job.k), scale = W(1 / job.range), least = W(job.leastSample);
    switch (job.method)
    {
    case Binarization::niblack:
        return computeEach(means, width, [=](ptrdiff_t x) { return means[x] + k * deviations[x]; });
    case Binarization::sauvola:
        return computeEach(means, width, [=](ptrdiff_t x) { return means[x] * (1 + k * (deviations[x] * scale - 1)); });
    case Binarization::wolf:
        return computeEach(
            means, width, [=](ptrdiff_t x) { return means[x] - k * (means[x] - least) * (1 - deviations[x] * scale); });
    default:
        return computeEach(means, width, [=](ptrdiff_t x) {
            return means[x] + k * std::sqrt(2 * deviations[x] * deviations[x] + means[x] * means[x]);
        });
    }
}

//! A NaN fails both comparisons.
template <typename T>
void compareWithLevels(const T* samples, const T* levels, int width, const DeviationThreshold& job, uchar* to)
{
    const auto asByte = [](T value) {
        if constexpr (std::is_same_v<T, uchar>)
            return value;
        else
            return narrow<uchar>(value);
    };
    const uchar full = job.maxValue, none = 0;
    switch (job.comparison)
    {
    case Comparison::binary:
        return computeEach(to, width, [=](ptrdiff_t x) { return samples[x] > levels[x] ? full : none; });
    case Comparison::binaryInverted:
        return computeEach(to, width, [=](ptrdiff_t x) { return samples[x] <= levels[x] ? full : none; });
    case Comparison::truncate:
        return computeEach(to, width, [=](ptrdiff_t x) { return asByte(std::min(samples[x], levels[x])); });
    case Comparison::toZero:
        return computeEach(to, width, [=](ptrdiff_t x) { return samples[x] > levels[x] ? asByte(samples[x]) : none; });
    default:
        return computeEach(to, width, [=](ptrdiff_t x) { return samples[x] <= levels[x] ? asByte(samples[x]) : none; });
    }
}

} // namespace

void thresholdTile(const Tile& tile, const DeviationThreshold& job)
{
    const int width = tile.size.width;
    const SampleType type = tile.call.src.type;
    const ScratchArray rounded(type, {width});
    if (hasByteMoments(tile))
        return visitByteMoments(tile, [&](int y, float* levels, const float* deviations) {
            findLevels(levels, deviations, width, job);
            computeEach(rounded.data, width, [=](ptrdiff_t x) { return narrow<uchar>(levels[x]); });
            compareWithLevels(tile.centres<uchar>()[y], rounded.data, width, job, tile.output<uchar>()[y]);
        });

    const Buffer<double> samples(width);
    visitMoments(tile, [&](int y, double* levels, const double* deviations) {
        findLevels(levels, deviations, width, job);
        const Operand exact = Operand::dense(levels, CV_64F, {width});
        convertArray(exact, rounded, {width});
        convertArray(rounded, exact, {width});
        convertArray(Operand::dense(tile.centres<uchar>()[y], type, {width}), Operand::dense(samples, CV_64F, {width}),
                     {width});
        compareWithLevels<double>(samples, levels, width, job, tile.output<uchar>()[y]);
    });
}

double largestDeviation(const Tile& tile)
{
    const Buffer<double> largest(tile.size.width, 0);
    const auto include = [&](int, auto*, const auto* deviations) {
        computeEach(largest.data(), tile.size.width,
                    [=, before = largest.data()](ptrdiff_t x) { return std::max<double>(before[x], deviations[x]); });
    };
    if (hasByteMoments(tile))
        visitByteMoments(tile, include);
    else
        visitMoments(tile, include);
    return *std::max_element(largest.data(), largest + tile.size.width);
}

} // namespace cv::xfilter::XFILTER_ISA
