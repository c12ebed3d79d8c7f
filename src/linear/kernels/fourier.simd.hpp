// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// A large kernel as a product of transforms. Their error is that of the tile's largest sample, wherever it lies, so
// results that are small beside it are checked.

#include <memory>

#include "linear/kernels/block_transform.hpp"
#include "linear/kernels/engines.hpp"
#include "simd/loops.hpp"
#include "simd/sample_range.hpp"
#include "tile/reduce/reduce.hpp"
#include "tile/wide_channel.hpp"

namespace cv::xfilter::XFILTER_ISA {

namespace {

//! Sums those windows anew whose result is below `trusted`. Returns false if there are many.
bool redoSmallResults(const Tile& tile, const ImageKernel& kernel, View<const double> samples, double trusted,
                      View<double> results)
{
    std::optional<Plane<int>> nonZeros;
    const Size box = tile.window.size;
    int allowed = tile.size.area() / 16;
    for (int y = 0; y < tile.size.height; y++)
        for (int x = 0; x < tile.size.width; x++)
        {
            if (std::abs(results[y][x]) >= trusted)
                continue;
            if (!nonZeros)
                countInWindows(nonZeros.emplace(tile.size), tile.size, tile.window,
                               [=](int i, int j) { return samples[j][i] != 0; });
            results[y][x] = 0;
            if ((*nonZeros)[y][x] == 0)
                continue;
            if (--allowed < 0)
                return false;
            Vec<double> sums = broadcast(0.);
            for (int row = 0; row < box.height; row++)
                forEachVector<double>(0, box.width, [&](int i, auto part) XFILTER_INLINE_LAMBDA {
                    sums = mulAdd(load(samples[y + row] + x + i, part),
                                  load(kernel.cells.data() + ptrdiff_t(row) * box.width + i, part), sums);
                });
            results[y][x] = sumOfLanes(sums);
        }
    return true;
}

template <typename W>
bool correlateBlocks(const Tile& tile, const ImageKernel& kernel, const FourierJob& job,
                     const BlockCorrelation<W>& blocks)
{
    const Size input = tile.inputSize;
    const int inputWidth = roundUp(input.width, Vec<W>::lanes), width = roundUp(tile.size.width, Vec<W>::lanes);
    const int overlap = tile.window.size.height - 1, upper = (tile.size.height + 1) / 2;
    const Plane<W> samples(inputWidth, input.height), results(width, tile.size.height);
    for (int y = 0; y < input.height; y++)
        std::fill(samples[y] + input.width, samples[y] + inputWidth, W(0));

    for (int channel = 0; channel < tile.channels; channel++)
    {
        readWide<W>(tile, channel, samples);
        // The plan takes floats only where any samples leave integers within 1.
        double error = 0, least = HUGE_VAL;
        if constexpr (std::is_same_v<W, double>)
        {
            const SampleRange<double> range(samples, input);
            error = FourierJob::errorInDouble * job.magnitude * std::max(-range.low, range.high);
            least = std::max({range.low, -range.high, 0.});
            const bool givesIntegers = tile.outputDepth() <= CV_32S;
            if (!range.holdsAll || error > (givesIntegers ? 0x1p-20 : 1e200) ||
                (error < 1e-200 && range.low < range.high))
                return false;
        }

        blocks.run({{samples, upper + overlap}, {samples.from(0, upper), input.height - upper}, inputWidth},
                   {{results, upper}, {results.from(0, upper), tile.size.height - upper}, width});

        if constexpr (std::is_same_v<W, double>)
            if (const double trusted = error / job.tolerance;
                tile.outputDepth() > CV_32S && least * job.magnitude < trusted &&
                !redoSmallResults(tile, kernel, samples, trusted, results))
                return false;
        for (int y = 0; y < tile.size.height; y++)
        {
            computeEach(results[y], tile.size.width,
                        [row = results[y], offset = W(kernel.offset)](ptrdiff_t x) { return row[x] + offset; });
            writeWideRow<W>(tile, channel, y, results[y]);
        }
    }
    return true;
}

template <typename W> TileCorrelation correlationIn(const ImageKernel& kernel, Size box, const FourierJob& job)
{
    return [&kernel, job, blocks = std::make_shared<const BlockCorrelation<W>>(job.block, kernel.cells, box)](
               const Tile& tile) { return correlateBlocks(tile, kernel, job, *blocks); };
}

} // namespace

TileCorrelation correlationByFourier(const ImageKernel& kernel, Size box, const FourierJob& job)
{
    return job.isInFloat ? correlationIn<float>(kernel, box, job) : correlationIn<double>(kernel, box, job);
}

} // namespace cv::xfilter::XFILTER_ISA
