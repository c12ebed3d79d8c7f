// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Chooses how to correlate. Blocks take any call. An image goes by tiles if one of their kernels is faster.

#include <cfloat>
#include <cmath>
#include <numeric>

#include "block/line_filter.hpp"
#include "linear/gaussian.hpp"
#include "linear/kernels/engines.hpp"
#include "linear/kernels/factors.hpp"
#include "tile/tiling.hpp"

namespace cv::xfilter {

namespace {

enum class KernelEngine
{
    blocks,
    smallSquares,
    twoPasses,
    gaussian, //!< in fixed point, for bytes
    fourier
};

struct KernelPlan
{
    KernelEngine engine = KernelEngine::blocks;
    Tiling tiling = {};
    FourierJob fourier = {};
};

double magnitudeOf(const Correlation& correlation)
{
    double magnitude = correlation.cells.empty() ? 1 : sumOfMagnitudes(correlation.cells);
    for (const std::vector<double>& factor : correlation.factors)
        magnitude *= sumOfMagnitudes(factor);
    return magnitude;
}

//! Of a result or a partial sum. It is infinite unless the samples are narrow integers.
double largestSum(const WindowCall& call, const Correlation& correlation)
{
    const double largestSample = call.depth() <= CV_16S ? double(1 << (8 * call.src.type.bytes())) : HUGE_VAL;
    return largestSample * magnitudeOf(correlation) + std::abs(correlation.offset);
}

//! For sums of so many terms in a row.
bool isFloatEnough(const WindowCall& call, const Correlation& correlation, int terms)
{
    const auto fitsFloat = [](const std::vector<double>& weights) {
        return std::all_of(weights.begin(), weights.end(), [](double weight) {
            return weight == 0 || (std::abs(weight) > 1e-30 && std::abs(weight) < 1e30);
        });
    };
    const SampleType output = call.outputs[0].type;
    if (correlation.arithmetic > Arithmetic::floatIfEnough || !call.src.type.fitsFloat() || !output.fitsFloat() ||
        !fitsFloat(correlation.cells) ||
        !std::all_of(correlation.factors.begin(), correlation.factors.end(), fitsFloat))
        return false;
    return correlation.arithmetic == Arithmetic::floatIfEnough || !output.isInteger() ||
           (terms + 2) * 0x1p-24 * largestSum(call, correlation) <= 0.5;
}

//! What a transform of that length costs for each sample, in passes. Longer ones leave the caches.
double passesOfTransform(int length, int sampleBytes)
{
    constexpr double bytesPerPass = 1024;
    return std::log2(length) + length * sampleBytes / bytesPerPass;
}

//! The length of the transforms along one axis that cost the least in all.
int fourierLength(int outputs, int side, int sampleBytes)
{
    constexpr int shortest = 32, longestOfSmallKernels = 512;
    int best = 0;
    double least = HUGE_VAL;
    for (int power = shortest; power <= std::max(longestOfSmallKernels, 2 * side); power *= 2)
        for (const int length : {power, power * 3 / 2})
        {
            if (length < side)
                continue;
            // The kernel's own transform is half a block's work.
            const int blocks = (outputs - 1) / (length - side + 1) + 1;
            const double cost = (blocks + 0.5) * length * passesOfTransform(length, sampleBytes);
            if (cost < least)
            {
                best = length;
                least = cost;
            }
        }
    return best;
}

KernelPlan planFourier(const WindowCall& call, const Correlation& correlation)
{
    constexpr int minCells = 100, maxSide = 1024;
    const int cells = call.cells();
    const Size box(call.x().side, call.y().side), size = call.size();
    if (cells < minCells || std::max(box.width, box.height) > maxSide || call.src.type.isWide() ||
        call.outputs[0].type.isWide())
        return {};
    const bool isInFloat = correlation.arithmetic == Arithmetic::withinOne && call.outputs[0].type.isInteger() &&
                           FourierJob::errorInFloat * largestSum(call, correlation) <= 0.25;
    const int bytes = isInFloat ? 4 : 8;
    const Size block(fourierLength(size.width, box.width, bytes),
                     fourierLength((size.height + 1) / 2, box.height, bytes));
    const bool givesFloats = call.src.type.fitsFloat() && call.outputs[0].type.fitsFloat();
    KernelPlan plan{KernelEngine::fourier};
    plan.fourier = {block, isInFloat, magnitudeOf(correlation), givesFloats ? cells * 0x1p-24 : 0x1p-36};
    plan.tiling.tile = {block.width - box.width + 1, 2 * (block.height - box.height + 1)};
    plan.tiling.maxInputPixels = int64(2) * block.area();

    // In nanoseconds for a vector: a pass of a transform, there and back, with its share of the copies; and a product.
    constexpr double perPass = 5, perProduct = 0.35;
    const int vectorBytes = 16 << int(currentIsa());
    const double tiles = std::ceil(double(size.width) / plan.tiling.tile.width) *
                         std::ceil(double(size.height) / plan.tiling.tile.height) * call.channels;
    const double passes = passesOfTransform(block.width, bytes) + passesOfTransform(block.height, bytes);
    plan.tiling.nanosecondsPerSample =
        perPass * passes * (tiles + 0.5) * block.area() * bytes / vectorBytes / (call.outputPixels() * call.channels);
    const int lanes = vectorBytes / (isFloatEnough(call, correlation, cells) ? 4 : 8);
    return plan.tiling.nanosecondsPerSample < perProduct * cells / lanes ? plan : KernelPlan();
}

//! It may give `kernel` its factors.
KernelPlan planKernel(const WindowCall& call, const Correlation& correlation, ImageKernel& kernel)
{
    if (!call.isImage() || call.dropsSamples() || call.missing.minCount > 1 ||
        correlation.arithmetic > Arithmetic::floatIfEnough)
        return {};
    const Size box(call.x().side, call.y().side);
    const SampleType source = call.src.type, output = call.outputs[0].type;
    const bool takesFloats = !source.isWide() && !output.isWide() && hasFloatKernels(source.depth, output.depth);
    if (takesFloats && (box == Size(3, 3) || box == Size(5, 5)) && isFloatEnough(call, correlation, box.area()))
        return {KernelEngine::smallSquares, tilingOfRows(call.size().width, call.pixelBytes(), 0.02 * box.area())};

    const bool sumsInFloat = takesFloats && isFloatEnough(call, correlation, box.width + box.height + 8);
    if (kernel.alongX.empty() && (sumsInFloat || (source == CV_64F && output == CV_64F)))
        findFactors(correlation.cells, box, sumsInFloat ? 4 * FLT_EPSILON : 4 * DBL_EPSILON, kernel.alongX,
                    kernel.alongY);
    if (kernel.alongX.empty())
        return planFourier(call, correlation);
    if (!sumsInFloat && (source != CV_64F || output != CV_64F))
        return {};

    KernelPlan plan{KernelEngine::twoPasses};
    plan.tiling.tile = {std::max(1024 / call.channels, 3 * box.width), std::max(64, 3 * box.height)};
    plan.tiling.nanosecondsPerSample = 0.3 + 0.02 * (box.width + box.height);
    const bool isCentred = call.x().anchor == box.width / 2 && call.y().anchor == box.height / 2;
    if (correlation.arithmetic == Arithmetic::withinOne && source == CV_8U && output == CV_8U && call.channels <= 4 &&
        isCentred && kernel.offset == 0 && suitsFixedPoint(kernel.alongX) && suitsFixedPoint(kernel.alongY))
        plan.engine = KernelEngine::gaussian;
    return plan;
}

WindowOp lineCorrelationOp(const WindowCall& call, const Correlation& correlation)
{
    // The line engine skips the axes that the window does not span.
    std::vector<std::vector<double>> kernels = correlation.factors;
    const auto longest = std::max_element(kernels.begin(), kernels.end(),
                                          [](const auto& a, const auto& b) { return a.size() < b.size(); });
    int terms = 0;
    for (std::vector<double>& kernel : kernels)
    {
        terms += int(kernel.size());
        if (kernel.size() > 1)
            continue;
        for (double& weight : *longest)
            weight *= kernel[0];
        kernel[0] = 1;
    }
    const LineJob job{LineJob::Kind::weightedSum, std::move(kernels), !isFloatEnough(call, correlation, terms),
                      correlation.offset};
    return WindowOp::uncut([job](const WindowCall& part) { runLineFilter(part, job); });
}

WindowOp generalCorrelationOp(const WindowCall& call, const Correlation& correlation)
{
    if (correlation.cells.empty())
        return lineCorrelationOp(call, correlation);
    return XFILTER_DISPATCH(blockCorrelationOp)(call, correlation, isFloatEnough(call, correlation, call.cells()));
}

} // namespace

void runCorrelation(const WindowCall& call, const Correlation& correlation)
{
    ImageKernel kernel{correlation.cells, {}, {}, correlation.offset};
    if (correlation.factors.size() == 2)
    {
        kernel.alongY = correlation.factors[0];
        kernel.alongX = correlation.factors[1];
    }
    const KernelPlan plan = planKernel(call, correlation, kernel);
    if (plan.engine == KernelEngine::blocks)
        return runWindowOp(call, generalCorrelationOp(call, correlation));
    if (plan.engine == KernelEngine::gaussian)
        return runWindowOp(call, gaussianOp(call, {{kernel.alongY, kernel.alongX}, {1, 1}, false, Frame::tiles}));

    const Window box({call.x().side, call.y().side}, {call.x().anchor, call.y().anchor});
    const auto correlate = plan.engine == KernelEngine::smallSquares ? XFILTER_DISPATCH(correlateSmallSquare)
                                                                     : XFILTER_DISPATCH(correlateInTwoPasses);
    const TileCorrelation filterTile = plan.engine == KernelEngine::fourier
                                           ? XFILTER_DISPATCH(correlationByFourier)(kernel, box.size, plan.fourier)
                                           : [&](const Tile& tile) { return correlate(tile, kernel); };
    runWindowOp(call, WindowOp::uncut([&](const WindowCall& band) {
                    forEachTile(band, box, plan.tiling, [&](const Tile& tile) {
                        if (!filterTile(tile))
                            runWindowOp(tile.asCall(), generalCorrelationOp(call, correlation));
                    });
                }));
}

} // namespace cv::xfilter
