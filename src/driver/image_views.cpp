// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "driver/image_views.hpp"

#include <deque>

#include "block/staging.hpp"
#include "core/bands.hpp"
#include "tile/volumes.hpp"

namespace cv::xfilter {

void viewSignalsAsImages(const WindowCall& call, const Kernel& filter)
{
    if (call.isImage())
        return filter(call);
    constexpr int rowBytes = 8 << 10, windowsInRow = 8, minRows = 8, maxLines = 32;
    const Axis* const along = std::find_if(call.axes.begin(), call.axes.end(), std::mem_fn(&Axis::isSpanned));
    if (along == call.axes.end() || std::any_of(along + 1, call.axes.end(), std::mem_fn(&Axis::isSpanned)))
        return filter(call);
    const size_t axis = along - call.axes.begin();
    double lines = 1, pixelBytes = call.channels * call.src.type.bytes();
    PerAxis<Range> region;
    for (size_t i = 0; i < call.axes.size(); i++)
    {
        region.push_back(call.axes[i].outputs);
        (i < axis ? lines : pixelBytes) *= i == axis ? 1 : region.back().size();
    }
    const int64 width = std::max(int64(rowBytes / pixelBytes), roundUp(int64(windowsInRow) * along->side, int64(64)));
    const Range inside = along->outputs & Range(along->anchor, along->extent - (along->side - 1 - along->anchor));
    // The rows start where a vector of the output does.
    const int first = roundUp(inside.start - along->outputs.start, maxVectorBytes) + along->outputs.start,
              rows = int((inside.end - first) / width);
    if (rows < minRows || lines > maxLines || pixelBytes > 4 * sizeof(double))
        return filter(call);
    const int end = first + int(rows * width);
    for (const Range rest : {Range(along->outputs.start, first), Range(end, along->outputs.end)})
        if (region[axis] = rest; !rest.empty())
            filter(call.part(region));

    region[axis] = {first, end};
    WindowCall image = call.part(region);
    image.axes[axis].extent = int(width) + along->side - 1;
    image.axes[axis].outputs = Range(0, int(width)) + along->anchor;
    image.axes.insert(axis, {rows, {0, rows}});
    for (Operand* operand : {&image.src, &image.mask, image.outputs.begin()})
        if (operand->data)
        {
            const ptrdiff_t step = operand->steps[axis];
            operand->data += operand == image.outputs.begin() ? 0 : (first - along->anchor) * step;
            operand->steps.insert(axis, width * step);
        }
    filter(image);
}

void splitShortLastAxis(const WindowCall& call, int mostKeptTogether, const Kernel& filter)
{
    constexpr int maxShortBytes = 128;
    const size_t last = call.axes.size() - 1;
    const Axis& positions = call.axes[last];
    const int bytes = call.src.type.bytes();
    if (last < 2 || positions.isSpanned() || call.channels > 1 || call.spannedAxes() < 2 ||
        !call.axes[last - 1].isSpanned() || positions.extent <= mostKeptTogether ||
        positions.extent * bytes >= maxShortBytes)
        return filter(call);

    // A band keeps all positions of its pixels in the cache.
    const double nanoseconds = bytes * std::sqrt(call.boxCells()) / 10;
    forEachBand(call, bytes / 4., 8. * call.axes[0].side, nanoseconds, [&](const WindowCall& band) {
        for (int position = positions.outputs.start; position < positions.outputs.end; position += mostKeptTogether)
        {
            const Range group(position, std::min(position + mostKeptTogether, positions.outputs.end));
            const WindowCall plane = band.part(last, group).simplified();
            StagedInput input(plane, plane.src.type);
            std::deque<ScratchArray> results;
            for (Operand& output : input.call.outputs)
                output = results.emplace_back(output.type, plane.outputExtents());
            filter(input.call);
            for (size_t i = 0; i < results.size(); i++)
                convertArray(results[i], plane.outputs[i], plane.outputExtents());
        }
    });
}

void splitIntoFewChannels(const WindowCall& call, const Kernel& filter)
{
    const bool masksEachChannel = call.mask.data && call.mask.steps.back() != 0;
    splitShortLastAxis(call, masksEachChannel ? 1 : maxFastChannels, filter);
}

void splitOffShrinkingBorders(const WindowCall& call, const Kernel& filter)
{
    constexpr double leastInnerShare = 0.6, leastOutputs = 1 << 14;
    PerAxis<Range> inner;
    for (const Axis& axis : call.axes)
        inner.push_back(axis.border == shrinkingBorder
                            ? axis.outputs & Range(axis.anchor, axis.extent - (axis.side - 1 - axis.anchor))
                            : axis.outputs);
    if (!call.hasBorder(shrinkingBorder) || call.mask.data || call.outputPixels() < leastOutputs ||
        call.part(inner).outputPixels() < leastInnerShare * call.outputPixels())
        return filter(call);
    WindowCall rest = call;
    for (size_t i = 0; i < inner.size(); i++)
    {
        for (const Range edge :
             {Range(rest.axes[i].outputs.start, inner[i].start), Range(inner[i].end, rest.axes[i].outputs.end)})
            if (!edge.empty())
                filter(rest.part(i, edge));
        rest = rest.part(i, inner[i]);
    }
    filter(rest);
}

void forEachDenseBlock(const WindowCall& call, const Kernel& filter)
{
    const size_t count = call.axes.size();
    const Axis& last = call.axes.back();
    if (count < 2 || call.channels > 1 || call.mask.data || last.isSpanned() || last.extent < 2 ||
        last.extent > maxFastChannels || !call.axes[count - 2].isSpanned() ||
        call.src.steps[count - 2] == last.extent * call.src.steps.back() || call.spannedAxes() > 2)
        return filter(call);
    BlockPlan plan;
    plan.sampleBytes = call.src.type.bytes();
    plan.isPadded = false;
    forEachBlock(call, plan, [&](const WindowCall& block) {
        const StagedInput input(block, block.src.type);
        const Operand& output = block.outputs[0];
        if (const PerAxis<ptrdiff_t>& steps = output.steps;
            steps.size() < 2 || steps[steps.size() - 2] == last.extent * steps.back())
            return filter(input.call);
        const ScratchArray results(output.type, block.outputExtents());
        filter(input.call.writingTo(results));
        convertArray(results, output, block.outputExtents());
    });
}

} // namespace cv::xfilter
