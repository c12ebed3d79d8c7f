// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The approximate bilateral filter: a bilateral grid (Paris and Durand 2006). Samples are gathered into coarse cells
// and levels, the grid is blurred, and each output is read back at its own place and level. Gathering and reading
// blur too, so the kernels are narrowed by as much.

#include <cmath>

#include "bilateral/engines.hpp"
#include "simd/fir.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

constexpr double levelsPerSigma = 1.5;
//! The range kernel's radius, in levels.
constexpr int levelReach = 7;
constexpr double maxGridBytes = 32 << 20;

using Taps = std::vector<Fir<float>::Tap>;

//! The disc's Gaussian, averaged over each cell. `cell` and `row` are the grid's strides.
Taps spatialTaps(const BilateralJob& job, ptrdiff_t cell, ptrdiff_t row)
{
    constexpr int probes = 4;
    const int reach = job.gridReach();
    const double radius = std::min<double>(job.radius, job.gridRadius()) / job.cellSide,
                 sigma = job.sigmaSpace / job.cellSide;
    const auto sampled = [&](double segment, double& variance) {
        Taps taps;
        double total = 0, moment = 0;
        for (int y = -reach; y <= reach; y++)
            for (int x = -reach; x <= reach; x++)
            {
                double weight = 0;
                for (int i = 0; i < probes * probes; i++)
                {
                    const int column = i % probes, line = i / probes;
                    const double distance =
                        segment * std::hypot(x - 0.5 + (column + 0.5) / probes, y - 0.5 + (line + 0.5) / probes);
                    weight += distance <= radius ? std::exp(-0.5 * distance * distance / (sigma * sigma)) : 0;
                }
                if (weight > 0)
                    taps.push_back({(y + reach) * row + (x + reach) * cell, float(weight)});
                total += weight;
                moment += weight * x * x;
            }
        variance = moment / total;
        return taps;
    };
    // A cell's own width adds 1/12 twice, and reading between cells adds 1/6.
    double variance = 0;
    sampled(1, variance);
    return sampled(std::sqrt((variance - 1. / 12) / (variance - 5. / 12)), variance);
}

Taps rangeTaps()
{
    std::vector<double> weights;
    for (int level = -levelReach; level <= levelReach; level++)
        weights.push_back(std::exp(-0.5 * level * level / (levelsPerSigma * levelsPerSigma - 1. / 3)));
    return Fir<float>::evenlySpaced(weights, 2);
}

//! Each cell holds, for each level, a weight and a weighted sum of samples. Samples count in levels above `low`.
class Grid
{
public:
    Grid(const BilateralPlanes& tile, const BilateralJob& work, float lowest, float levelsPerUnit, int levels)
        : planes(tile), job(work), low(lowest), scale(levelsPerUnit), side(job.cellSide), reach(job.gridReach()),
          margin((reach + 1) * side), cell(2 * levels), paddedCell(cell + 2 * levelReach),
          size(cellsFor(planes.size.width), cellsFor(planes.size.height)), rowLength(size.width * cell),
          cells(size_t(rowLength) * size.height + Fir<float>::blockLanes, 0.f), indices(size_t(size.width) * side),
          fractions(size_t(size.width) * side), quads(size_t(4) * size.width * side)
    {}

    void gather() const
    {
        const int width = planes.size.width + 2 * margin;
        for (int y = 0; y < planes.size.height + 2 * margin; y++)
        {
            const float* __restrict samples = planes.centre(0, -margin, y - margin);
            locate(samples, width);
            float* __restrict shares = quads;
            for (ptrdiff_t x = 0; x < width; x++)
            {
                const float weight = ieee::isfinite(samples[x]) ? 1 : 0, upper = fractions[x], lower = weight - upper;
                const float place = float(indices[x]) / 2 + upper;
                shares[4 * x] = lower;
                shares[4 * x + 1] = lower * place;
                shares[4 * x + 2] = upper;
                shares[4 * x + 3] = upper * place;
            }
            // One column of each cell at a time, so that an update never waits for the one before.
            const int* index = indices;
            for (int phase = 0; phase < side; phase++)
            {
                float* target = cells + ptrdiff_t(y / side) * rowLength;
                for (ptrdiff_t x = phase, step = side, stride = cell; x < width; x += step, target += stride)
                    v_store(target + index[x], (load4(target + index[x]) + load4(shares + 4 * x)).native);
            }
        }
    }

    void blurAndRead() const
    {
        const int columns = size.width - 2 * reach, length = columns * paddedCell,
                  slack = Fir<float>::blockLanes + 4 * levelReach;
        const Fir<float> inSpace(spatialTaps(job, cell, rowLength)), inRange(rangeTaps());
        const Buffer<float> spread(size_t(columns) * cell), padded(length + slack, 0.f), blended(length);
        const Plane<float> blurred(length, 2);
        int blurredRows = 0;
        for (int y = 0; y < planes.size.height; y++)
        {
            const Between rows = between(y);
            for (; blurredRows < rows.first + 2; blurredRows++)
            {
                inSpace.applyToRow(cells + ptrdiff_t(blurredRows) * rowLength, columns * cell, spread.data());
                for (ptrdiff_t x = 0; x < columns; x++)
                    std::copy_n(spread + x * cell, cell, padded + x * paddedCell + ptrdiff_t(2) * levelReach);
                inRange.applyToRow(padded.data(), length, blurred[blurredRows % 2]);
            }
            const float *above = blurred[rows.first % 2], *below = blurred[1 - rows.first % 2];
            std::transform(above, above + length, below, blended.data(),
                           [share = rows.share](float a, float b) { return a + (b - a) * share; });
            readRow(blended, y);
        }
    }

private:
    struct Between
    {
        int first;
        float share;
    };

    //! A 128-bit vector: the two levels around a sample.
    struct Quad
    {
        Quad operator+(Quad other) const { return {XFILTER_INTRINSIC(v_add, +, native, other.native)}; }
        Quad operator*(Quad other) const { return {XFILTER_INTRINSIC(v_mul, *, native, other.native)}; }

        v_float32x4 native;
    };
    static Quad load4(const float* from) { return {v_load(from)}; }

    int cellsFor(int outputs) const { return (outputs + 2 * margin + side - 1) / side; }

    //! The two blurred cells around an output.
    Between between(int position) const
    {
        const int halves = 2 * position + side + 1;
        return {halves / (2 * side), float(halves % (2 * side)) / float(2 * side)};
    }

    //! Each sample's offset in a cell, and how far it is on the way to the next level.
    void locate(const float* __restrict samples, int count) const
    {
        int* __restrict index = indices;
        float* __restrict fraction = fractions;
        const float origin = low, factor = scale;
        for (int x = 0; x < count; x++)
        {
            const float level = (samples[x] - origin) * factor, place = ieee::isfinite(level) ? level : 0;
            index[x] = 2 * int(place);
            fraction[x] = place - float(int(place));
        }
    }

    void readRow(const float* row, int y) const
    {
        const ptrdiff_t width = planes.size.width, step = side, stride = paddedCell;
        locate(planes.centre(0, 0, y), int(width));
        const int* index = indices;
        float* __restrict found = quads;
        for (int phase = 0; phase < side; phase++)
        {
            const Between columns = between(phase);
            const Quad right{v_setall_f32(columns.share)}, left{v_setall_f32(1 - columns.share)};
            const float* from = row + columns.first * stride;
            for (ptrdiff_t x = phase; x < width; x += step, from += stride)
                v_store(found + 4 * x,
                        (load4(from + index[x]) * left + load4(from + stride + index[x]) * right).native);
        }
        float* __restrict results = planes.result(0, y);
        const float* fraction = fractions;
        const float origin = low, unit = 1 / scale;
        for (ptrdiff_t x = 0; x < width; x++)
        {
            const float upper = fraction[x], lower = 1 - upper, *quad = found + 4 * x;
            results[x] = origin + unit * (quad[1] * lower + quad[3] * upper) / (quad[0] * lower + quad[2] * upper);
        }
    }

    const BilateralPlanes& planes;
    const BilateralJob& job;
    const float low, scale;
    const int side, reach, margin, cell, paddedCell;
    const Size size;
    const int rowLength;
    const Buffer<float> cells;
    const Buffer<int> indices;
    const Buffer<float> fractions, quads;
};

} // namespace

bool bilateralByGrid(const BilateralPlanes& planes, const BilateralJob& job, float low, float high)
{
    const float scale = float(levelsPerSigma / job.sigmaColor);
    const double levels = std::floor((high - low) * scale) + 2, cellArea = job.cellSide * job.cellSide;
    const double bytes =
        2 * sizeof(float) * levels * (planes.size.width + 2. * planes.reach.x) * planes.inputHeight / cellArea;
    // Both kernels are discs, and a level of a cell costs about a fifth of an exact tap.
    if (!(levels < 4 * cellArea * cellArea && bytes < maxGridBytes && std::isnormal(scale)))
        return false;
    const Grid grid(planes, job, low, scale, int(levels));
    grid.gather();
    grid.blurAndRead();
    return true;
}

} // namespace cv::xfilter::XFILTER_ISA
