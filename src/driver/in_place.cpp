// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "driver/in_place.hpp"

#include <deque>

#include "block/staging.hpp"
#include "core/bands.hpp"
#include "core/interruption.hpp"
#include "core/parallel.hpp"

namespace cv::xfilter {
namespace {

//! Slices across one axis of an output.
class Slices
{
public:
    Slices(const WindowCall& whole, size_t outputIndex)
        : call(whole), output(outputIndex), extents(call.outputExtents())
    {
        while (axis + 1 < extents.size() && extents[axis] == 1)
            axis++;
    }

    Range all() const { return call.axes[axis].outputs; }

    PerAxis<int> extentsOf(int count) const
    {
        PerAxis<int> part = extents;
        part[axis] = count;
        return part;
    }

    Operand from(Operand array, int index) const
    {
        array.data += index * array.steps[axis];
        return array;
    }

    Operand outputAt(int position) const { return from(call.outputs[output], position - all().start); }

    void copy(const Operand& source, const Operand& target, int count) const
    {
        if (count > 0)
            convertArray(source, target, extentsOf(count), call.channels);
    }

    const WindowCall& call;
    const size_t output;
    const PerAxis<int> extents;
    size_t axis = 0;
};

//! Results that cannot be written yet.
class HeldSlices
{
public:
    HeldSlices(const Slices& target, int capacity)
        : slices(target),
          samples(slices.call.outputs[slices.output].type, slices.extentsOf(capacity), slices.call.channels)
    {}

    void hold(const Operand& results, Range positions)
    {
        held = positions;
        slices.copy(results, samples, held.size());
    }

    void write() const { slices.copy(samples, slices.outputAt(held.start), held.size()); }

private:
    const Slices& slices;
    const ScratchArray samples;
    Range held{0, 0};
};

} // namespace

bool replacesInput(const WindowCall& call, const Operand& output, const Operand& input)
{
    const uchar* first = input.data;
    for (size_t i = 0; i < call.axes.size(); i++)
        first += call.axes[i].outputs.start * input.steps[i];
    return output.data == first && output.steps == input.steps;
}

void filterInPlace(const WindowCall& call, size_t output, int windowsReached, const Kernel& filter)
{
    const Slices slices(call, output);
    const Axis& axis = call.axes[slices.axis];
    const Range all = slices.all();
    const SampleType type = call.outputs[output].type;
    const double bytes = call.outputPixels() * type.bytes() * call.channels,
                 farthest = double(axis.reach()) * windowsReached;
    // A band must repay the start of the kernel, and of each step of it.
    const Bands bands(all, bytes, std::max(16. * axis.reach(), 6 * farthest));
    const auto filterInto = [&](Range band, const Operand& results) {
        WindowCall part = call.part(slices.axis, band);
        part.outputs[output] = results;
        filter(part);
    };
    if (bands.count == 1)
    {
        const ScratchArray results(type, slices.extents, call.channels);
        filterInto(all, results);
        return slices.copy(results, call.outputs[output], all.size());
    }

    // Each thread takes a stripe of bands. Its neighbours, or a wrapped border, read both of its ends.
    const int reach = int(farthest), threads = threadsFor(0.03 * bytes * (call.axes.back().side + axis.side));
    const int stripes = bands.count >= threads ? std::max(threads, 1) : 1;
    std::deque<HeldSlices> ends;
    for (int i = 0; i < 2 * stripes; i++)
        ends.emplace_back(slices, reach);
    const auto filterStripe = [&](int64 stripe) {
        const ScratchArray results(type, slices.extentsOf(bands.greatestHeight()), call.channels);
        HeldSlices &head = ends[2 * stripe], &tail = ends[2 * stripe + 1];
        const int64 first = bands.count * stripe / stripes;
        for (int64 index = first; index < bands.count * (stripe + 1) / stripes; index++)
        {
            stopIfInterrupted();
            const Range band = bands[index];
            filterInto(band, results);
            if (index == first)
                head.hold(results, {band.start, band.start + reach});
            else
                tail.write();
            const int skipped = index == first ? reach : 0;
            slices.copy(slices.from(results, skipped), slices.outputAt(band.start + skipped),
                        band.size() - skipped - reach);
            tail.hold(slices.from(results, band.size() - reach), {band.end - reach, band.end});
        }
    };
    forEachPart(stripes, HUGE_VAL, [&](int64 first, int64 end) {
        for (int64 stripe = first; stripe < end; stripe++)
            filterStripe(stripe);
    });
    for (const HeldSlices& end : ends)
        end.write();
}

} // namespace cv::xfilter
