// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "rank/approximate/approximate.hpp"

#include <mutex>

#include "driver/volumes.hpp"
#include "window/tiling.hpp"

namespace cv::xfilter {
namespace {

void runSeparableMedian(const Source& source, const Output& dst, Size size)
{
    // Around an ROI the second pass needs the medians of the parent's rows too: all of them, if it meets the border.
    const Window columns(Size(1, size.height));
    const Rect real = source.samples.real;
    Rect rows(0, -columns.anchor.y, source.size.width, columns.inputFor(source.size).height);
    if (!source.samples.contains(rows))
        rows = Rect(0, real.y, source.size.width, real.height);

    const int type = CV_MAKETYPE(source.depth, source.channels);
    const Borders border = source.samples.borders;
    const ImageView band(source.samples.pixels.from(0, rows.y), rows.size(), type);
    Mat alongRows(rows.size(), type);
    runRankFilter(Source(band, real - rows.tl(), border, {}, {}, source.wideInteger), {alongRows},
                  Window(Size(size.width, 1)), {});
    runRankFilter(
        Source(alongRows.rowRange(-rows.y, source.size.height - rows.y), rows, border, {}, {}, source.wideInteger), dst,
        columns, {});
}

double runQuantizedMedian(const Source& source, const Output& dst, const Window& given, int bits, const RankJob& job)
{
    const std::optional<Window> wrapped = wrapOversizeRankWindow(given, source);
    const Window& window = wrapped ? *wrapped : given;
    Tiling tiling;
    tiling.tile = {std::max(1024, 4 * window.size.width), std::max(256, 4 * window.size.height)};
    tiling.nanosecondsPerSample = 0.5;

    // A constant border is no sample of the image.
    const Borders borders = source.samples.borders;
    const Source samples(source.image(), source.samples.real, borders.has(BORDER_CONSTANT) ? shrinkingBorder : borders);
    const Quantization nothing{HUGE_VAL, -HUGE_VAL, (1 << bits) - 1};
    Quantization quantization = nothing;
    std::mutex guard;
    const bool readsParent = source.samples.real.size() != source.size;
    forEachInputTile(samples, readsParent ? window : Window(Size(1, 1)), tiling, [&](const Tile& part) {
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
    forEachTile(source, dst, window, tiling, [&](const Tile& part) {
        XFILTER_DISPATCH(filterQuantizedTile)(part, quantization, job);
    });
    return quantization.step() / 2;
}

} // namespace

WindowOp separableMedianOp()
{
    const auto kernel = [](const WindowCall& call) {
        const Volumes volumes(call);
        volumes.forEach(
            [&](const Source& source, const Output& dst) { runSeparableMedian(source, dst, volumes.window().size); });
    };
    return WindowOp::uncut(kernel);
}

WindowOp quantizedMedianOp(int bits, const RankJob& given, double& errorBound)
{
    const auto kernel = [=, &errorBound](const WindowCall& call) {
        RankJob job = given;
        job.propagatesNan = call.missing.propagatesNan;
        job.keepsMissing = call.missing.keepsMissing;
        const Volumes volumes(call); // an image is one volume
        volumes.forEach([&](const Source& source, const Output& dst) {
            errorBound = runQuantizedMedian(source, dst, volumes.window(), bits, job);
        });
    };
    return WindowOp::uncut(kernel);
}

} // namespace cv::xfilter
