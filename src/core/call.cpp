// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "core/call.hpp"

namespace cv::xfilter {
namespace {

//! Joined axes stay this short, so that a row's bytes can be counted in an int.
constexpr int64 maxJoinedSamples = 1 << 27;

template <typename Visit> void forEachOperand(WindowCall& call, Visit visit)
{
    visit(call.src);
    if (call.mask.data)
        visit(call.mask);
    for (Operand& output : call.outputs)
        visit(output);
}

} // namespace

Operand Operand::dense(const void* data, SampleType type, const PerAxis<int>& extents, int channels)
{
    Operand operand{static_cast<uchar*>(const_cast<void*>(data)), type, PerAxis<ptrdiff_t>(extents.size())};
    ptrdiff_t step = ptrdiff_t(type.bytes()) * channels;
    for (size_t i = extents.size(); i-- > 0; step *= extents[i])
        operand.steps[i] = step;
    return operand;
}

PerAxis<int> WindowCall::extents() const
{
    PerAxis<int> all(axes.size());
    std::transform(axes.begin(), axes.end(), all.begin(), std::mem_fn(&Axis::extent));
    return all;
}

PerAxis<int> WindowCall::outputExtents() const
{
    PerAxis<int> all(axes.size());
    std::transform(axes.begin(), axes.end(), all.begin(), [](const Axis& axis) { return axis.outputs.size(); });
    return all;
}

double WindowCall::outputPixels() const
{
    double product = 1;
    for (const Axis& axis : axes)
        product *= axis.outputs.size();
    return product;
}

int WindowCall::spannedAxes() const
{
    return int(std::count_if(axes.begin(), axes.end(), std::mem_fn(&Axis::isSpanned)));
}

double WindowCall::boxCells() const
{
    double product = 1;
    for (const Axis& axis : axes)
        product *= axis.side;
    return product;
}

int WindowCall::cells() const
{
    int64 box = 1;
    for (const Axis& axis : axes)
        box = std::min<int64>(box * axis.side, INT_MAX);
    return int(footprint ? box - std::count(footprint, footprint + box, 0) : box);
}

size_t WindowCall::anchorCell() const
{
    size_t cell = 0;
    for (const Axis& axis : axes)
        cell = cell * axis.side + axis.anchor;
    return cell;
}

bool WindowCall::hasBorder(int border) const
{
    bool isFound = false;
    for (const Axis& axis : axes)
        isFound |= axis.isSpanned() && axis.border == border;
    return isFound;
}

bool WindowCall::isImage() const
{
    return axes.size() == 2 && axes[0].isSpanned() && axes[1].isSpanned() && src.steps[1] == pixelBytes() &&
           outputs[0].steps[1] == ptrdiff_t(outputs[0].type.bytes()) * channels && (!mask.data || mask.steps[1] == 1);
}

WindowCall WindowCall::part(const PerAxis<Range>& region) const
{
    WindowCall call = *this;
    for (size_t i = 0; i < axes.size(); i++)
    {
        call.axes[i].outputs = region[i];
        for (Operand& output : call.outputs)
            output.data += (region[i].start - axes[i].outputs.start) * output.steps[i];
    }
    return call;
}

WindowCall WindowCall::part(size_t axis, Range positions) const
{
    WindowCall call = *this;
    call.axes[axis].outputs = positions;
    for (Operand& output : call.outputs)
        output.data += (positions.start - axes[axis].outputs.start) * output.steps[axis];
    return call;
}

WindowCall WindowCall::ofGuide() const
{
    WindowCall call = *this;
    call.src = guide;
    call.channels = guideChannels;
    call.mask = {};
    return call;
}

WindowCall WindowCall::writingTo(const Operand& output) const
{
    WindowCall call = *this;
    call.outputs = Outputs(output);
    return call;
}

void WindowCall::swapAxes(size_t a, size_t b)
{
    std::swap(axes[a], axes[b]);
    forEachOperand(*this, [=](Operand& one) { std::swap(one.steps[a], one.steps[b]); });
}

WindowCall WindowCall::simplified() const
{
    WindowCall call = *this;
    size_t kept = 0;
    for (size_t i = 0; i < axes.size(); i++)
    {
        Axis axis = axes[i];
        if (!axis.isSpanned())
        {
            call.src.data += axis.outputs.start * src.steps[i];
            call.mask.data += mask.data ? axis.outputs.start * mask.steps[i] : 0;
            axis = {axis.outputs.size(), {0, axis.outputs.size()}};
            if (axis.extent == 1 && (kept > 0 || i + 1 < axes.size()))
                continue;
        }
        if (!axis.reachesBorder())
            axis.border = BORDER_REPLICATE; // which costs no engine anything
        bool joins = kept > 0 && !axis.isSpanned() && !call.axes[kept - 1].isSpanned() &&
                     int64(call.axes[kept - 1].extent) * axis.extent * channels <= maxJoinedSamples;
        forEachOperand(call,
                       [&](const Operand& one) { joins = joins && one.steps[kept - 1] == one.steps[i] * axis.extent; });
        if (joins)
            axis.outputs.end = axis.extent *= call.axes[--kept].extent;
        forEachOperand(call, [&](Operand& one) { one.steps[kept] = one.steps[i]; });
        call.axes[kept++] = axis;
    }
    call.axes.resize(kept);
    forEachOperand(call, [&](Operand& one) { one.steps.resize(kept); });
    return call;
}

bool WindowCall::isSimplified() const
{
    return std::all_of(axes.begin(), axes.end(), std::mem_fn(&Axis::reachesBorder));
}

Operand atOutputs(const WindowCall& call, Operand whole)
{
    for (size_t i = 0; i < call.axes.size(); i++)
        whole.data += call.axes[i].outputs.start * whole.steps[i];
    return whole;
}

WindowCall imageCall(const Mat& src, Rect real, const Mat& dst, Size window, Point anchor, int border)
{
    const auto operandOf = [](const Mat& image, Point corner) {
        const ptrdiff_t step = ptrdiff_t(image.step[0]), pixel = ptrdiff_t(image.elemSize());
        return Operand{image.data + corner.y * step + corner.x * pixel, image.depth(), {step, pixel}};
    };
    WindowCall call;
    call.axes = {{real.height, Range(0, src.rows) - real.y, window.height, anchor.y, border, 0},
                 {real.width, Range(0, src.cols) - real.x, window.width, anchor.x, border, 1}};
    call.channels = src.channels();
    call.src = operandOf(src, real.tl());
    call.outputs = Outputs(operandOf(dst, {}));
    return call;
}

} // namespace cv::xfilter
