// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "rank/approximate/approximate.hpp"

#include <mutex>

#include "block/staging.hpp"
#include "rank/plan.hpp"
#include "tile/tiling.hpp"

namespace cv::xfilter {
namespace {

constexpr RankJob plainMedian{};

void runSeparableMedian(const WindowCall& image)
{
    // Around an ROI the second pass needs the medians of the parent's rows too: all of them, if it meets the border.
    const Axis &x = image.x(), &y = image.y();
    const Range rows = y.reachesBorder() ? Range(0, y.extent) : y.inputs();
    const ScratchArray alongRows(image.src.type, {rows.size(), x.outputs.size()}, image.channels);

    WindowCall first = image.writingTo(alongRows);
    first.axes[0] = {y.extent, rows};
    runWindowOp(first, rankOp(plainMedian));

    WindowCall second = image;
    second.src = alongRows;
    second.axes[0].extent = rows.size();
    second.axes[0].outputs = y.outputs - rows.start;
    second.axes[1] = {x.outputs.size(), {0, x.outputs.size()}};
    runWindowOp(second, rankOp(plainMedian));
}

double runQuantizedMedian(const WindowCall& image, int bits, const RankJob& job)
{
    const Window given = Window::of(image), window = wrapOversizeRankWindow(given, image).value_or(given);
    Tiling tiling;
    tiling.tile = {std::max(1024, 4 * window.size.width), std::max(256, 4 * window.size.height)};
    tiling.nanosecondsPerSample = 0.5;

    // The range is that of the samples that any window shows. A constant border is none.
    WindowCall samples = image;
    for (Axis& axis : samples.axes)
        axis.border = axis.border == BORDER_CONSTANT ? shrinkingBorder : axis.border;
    const Window reach = image.extents() == image.outputExtents() ? Window(Size(1, 1)) : window;
    const Quantization nothing{HUGE_VAL, -HUGE_VAL, (1 << bits) - 1};
    Quantization quantization = nothing;
    std::mutex guard;
    forEachTile(samples, reach, tiling, [&](const Tile& part) {
        Quantization found = nothing;
        XFILTER_DISPATCH(includeFiniteSamples)(part, found);
        const std::lock_guard<std::mutex> lock(guard);
        quantization.low = std::min(quantization.low, found.low);
        quantization.high = std::max(quantization.high, found.high);
    });
    if (quantization.low > quantization.high)
        quantization.low = quantization.high = 0;

    tiling.nanosecondsPerSample = 5;
    tiling.anyCut = true;
    forEachTile(image, window, tiling, [&](const Tile& part) {
        XFILTER_DISPATCH(filterQuantizedTile)(part, quantization, job);
    });
    return quantization.step() / 2;
}

} // namespace

WindowOp separableMedianOp() { return WindowOp::ofSteps(runSeparableMedian, 0); }

WindowOp quantizedMedianOp(int bits, const RankJob& given, double& errorBound)
{
    const auto kernel = [=, &errorBound](const WindowCall& image) {
        RankJob job = given;
        job.propagatesNan = image.missing.propagatesNan;
        errorBound = runQuantizedMedian(image, bits, job);
    };
    return WindowOp::uncut(kernel, 0);
}

} // namespace cv::xfilter
