// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "block/padded_block.hpp"

#include <numeric>

#include "block/staging.hpp"

namespace cv::xfilter {
namespace {

//! Splits the runs of an axis into those that are read from the source, and those that repeat them or a constant.
struct AxisRuns
{
    explicit AxisRuns(const Axis& axis)
    {
        const Range inputs = axis.inputs(), inside = inputs & Range(0, axis.extent);
        for (BorderRun run : axis.map().runs(inputs))
        {
            const bool repeats = inputs.start + run.start != inside.start && (run.shown() & inside) == run.shown();
            run.first -= repeats ? inputs.start : 0;
            (repeats || !run.isReal ? copied : read).push_back(run);
        }
    }

    std::vector<BorderRun> read, copied;
};

} // namespace

PaddedBlock::PaddedBlock(const WindowCall& block)
    : call(block), cells(block.cells()), extents(block.axes.size()), strides(block.axes.size())
{
    for (size_t i = extents.size(); i-- > 0; size *= extents[i])
    {
        const Axis& axis = call.axes[i];
        extents[i] = axis.outputs.size() + axis.side - 1;
        strides[i] = size;
        span += (axis.outputs.size() - 1) * size;
        anchor += axis.anchor * size;
    }
}

void PaddedBlock::gather(const Operand& from, const Operand& to, const uchar* constant) const
{
    const std::vector<AxisRuns> runs(call.axes.begin(), call.axes.end());
    PerAxis<int> counts, box = extents;
    for (const AxisRuns& axis : runs)
        counts.push_back(int(axis.read.size()));
    Operand source = from, target = to;
    forEachChoice(counts, [&](const PerAxis<int>& choice) {
        source.data = from.data, target.data = to.data;
        for (size_t i = 0; i < runs.size(); i++)
        {
            const BorderRun& run = runs[i].read[choice[i]];
            source.data += run.first * from.steps[i];
            source.steps[i] = run.direction * from.steps[i];
            target.data += run.start * to.steps[i];
            box[i] = run.length;
        }
        convertArray(source, target, box);
    });

    // Each border is copied as a whole slab, so the later ones put the corners right. A shrinking one has the last say.
    static constexpr uchar zeros[sizeof(double)] = {};
    for (const bool shrinks : {false, true})
        for (size_t i = runs.size(); i-- > 0;)
            for (const BorderRun& run : runs[i].copied)
                if (shrinks == (call.axes[i].border == shrinkingBorder))
                {
                    source = to;
                    source.data += run.first * to.steps[i];
                    source.steps[i] *= run.direction;
                    if (!run.isReal)
                    {
                        source.data = const_cast<uchar*>(shrinks ? zeros : constant);
                        std::fill(source.steps.begin(), source.steps.end(), 0);
                    }
                    target.data = to.data + run.start * to.steps[i];
                    box = extents;
                    box[i] = run.length;
                    convertArray(source, target, box);
                }
}

void PaddedBlock::read(SampleType type, void* to) const
{
    double constant = 0; // room for any sample
    readConstant(call, type, &constant);
    gather(call.src, operand(type, to), reinterpret_cast<const uchar*>(&constant));
}

bool PaddedBlock::needsPresence() const
{
    return call.mask.data || std::any_of(call.axes.begin(), call.axes.end(), [](const Axis& axis) {
               return axis.border == shrinkingBorder && axis.reachesBorder();
           });
}

void PaddedBlock::readPresence(uchar* to) const
{
    uchar present = 1;
    gather(call.mask.data ? call.mask : Operand{&present, CV_8U, PerAxis<ptrdiff_t>(extents.size())},
           operand(CV_8U, to), &present);
}

void PaddedBlock::write(SampleType type, const void* results, size_t output, Rounding rounding) const
{
    convertArray(operand(type, results), call.outputs[output], call.outputExtents(), 1, rounding);
}

std::vector<ptrdiff_t> PaddedBlock::cellOffsets() const
{
    std::vector<ptrdiff_t> offsets{0};
    for (size_t i = 0; i < extents.size(); i++)
        for (const ptrdiff_t outer : std::exchange(offsets, {}))
            for (int cell = 0; cell < call.axes[i].side; cell++)
                offsets.push_back(outer + cell * strides[i]);
    size_t kept = 0;
    for (size_t cell = 0; cell < offsets.size(); cell++)
        if (!call.footprint || call.footprint[cell])
            offsets[kept++] = offsets[cell];
    offsets.resize(kept);
    return offsets;
}

void PaddedBlock::forEachLine(const std::function<void(ptrdiff_t, ptrdiff_t)>& visit) const
{
    // A gap is crossed unless skipping it repays the start of another line.
    constexpr ptrdiff_t maxCrossedGap = 32;
    PerAxis<int> counts = call.outputExtents();
    ptrdiff_t length = 1;
    for (; !counts.empty() && strides[counts.size() - 1] - length <= maxCrossedGap; counts.pop_back())
        length += (counts.back() - 1) * strides[counts.size() - 1];
    forEachChoice(counts, [&](const PerAxis<int>& choice) {
        visit(std::inner_product(choice.begin(), choice.end(), strides.begin(), ptrdiff_t(0)), length);
    });
}

void PaddedBlock::forEachResult(const std::function<void(ptrdiff_t)>& visit) const
{
    forEachRow([&](const Row& row) {
        for (int x = 0; x < call.axes.back().outputs.size(); x++)
            visit(row.first + x);
    });
}

PaddedBlock::Row PaddedBlock::rowAt(ptrdiff_t first) const
{
    Row row{first, call.outputs[0].data, call.src.data + call.nextBlock};
    for (size_t i = 0; i < extents.size(); first %= strides[i++])
    {
        row.to += first / strides[i] * call.outputs[0].steps[i];
        row.later += (first / strides[i] + call.axes[i].outputs.start) * call.src.steps[i];
    }
    return row;
}

bool PaddedBlock::hasRows(SampleType type, int length) const
{
    const Operand& output = call.outputs[0];
    return output.type == type && output.steps.back() == type.bytes() && call.axes.back().outputs.size() >= length;
}

void PaddedBlock::forEachRow(const std::function<void(const Row&)>& visit) const
{
    PerAxis<int> counts = call.outputExtents();
    counts.pop_back();
    forEachChoice(counts, [&](const PerAxis<int>& choice) {
        visit(rowAt(std::inner_product(choice.begin(), choice.end(), strides.begin(), ptrdiff_t(0))));
    });
}

PaddedBlock::Image PaddedBlock::asImage(bool wantsLongRows) const
{
    const PerAxis<Axis>& axes = call.axes;
    const Axis none, &x = axes.back(), &y = axes.size() > 1 ? axes[axes.size() - 2] : none,
                     &z = axes.size() > 2 ? axes[0] : none;
    if (!wantsLongRows && (axes.size() <= 2 || (axes.size() == 3 && z.isSpanned() && x.isSpanned())))
    {
        const int pitch = y.outputs.size() + y.side - 1;
        const Mat footprint =
            call.footprint ? Mat(z.side * y.side, x.side, CV_8U, const_cast<uchar*>(call.footprint)) : Mat();
        const Window window = Window::ofVolume({x.side, y.side, z.side}, {x.anchor, y.anchor, z.anchor}, footprint);
        return {window.isFlat() ? window : window.withPitch(pitch),
                {x.outputs.size(), (z.outputs.size() - 1) * pitch + y.outputs.size()},
                extents.back()};
    }
    constexpr ptrdiff_t longRow = 256;
    const bool hasRows = strides[0] >= longRow || !wantsLongRows;
    const Axis& rows = hasRows ? axes[0] : none;
    const ptrdiff_t length = hasRows ? strides[0] : size;
    const int width = int((span - 1) % length) + 1;
    Mat_<uchar> footprint(rows.side, int(length) - width + 1, uchar(0));
    for (const ptrdiff_t offset : cellOffsets())
        footprint(int(offset / length), int(offset % length)) = 1;
    return {Window(footprint, {int(anchor % length), rows.anchor}), {width, rows.outputs.size()}, length};
}

} // namespace cv::xfilter
