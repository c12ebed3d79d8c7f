// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_BLOCK_LINE_PASSES_HPP
#define OPENCV_XFILTER_BLOCK_LINE_PASSES_HPP

/* Runs an operation along one axis of a dense block, which it sees as outer x length x inner. Which lines share a
vector depends on that shape:

    inner fills a vector     neighbours along inner, where they lie
    it does not              neighbours along outer, transposed
    lines are long or few    none: a vector holds neighbours along one line
*/

#include "block/line_block.hpp"
#include "block/line_operations.hpp"
#include "core/interruption.hpp"
#include "core/parallel.hpp"
#include "simd/transpose.hpp"

namespace cv::xfilter::XFILTER_ISA {

template <typename W> class LinePass
{
public:
    LinePass(const LineOperation<W>& work, const BlockAxis& along, size_t innerSamples, W borderValue)
        : operation(work), axis(along), inner(ptrdiff_t(innerSamples)), constant(borderValue)
    {}

    void run(const W* from, W* to, size_t outer) const
    {
        const int outputs = axis.outputs.size();
        const bool isLong = outputs >= 4 * axis.side && outputs * inner >= 4 * width && outputs * inner <= INT_MAX;
        if (isLong && (inner < lanes || outer * inner < width))
            return runAlongLines(from, to, outer);
        const Buffer<int> sources(outputs + axis.side - 1);
        int* source = sources;
        for (const BorderRun& run : axis.runs)
            for (int i = 0; i < run.length; i++)
                *source++ = run.isReal ? run.first + i * run.direction : -1;
        runOnSlices({from, to, int64(outer), axis.inputLength * inner, axis.inputLength},
                    {sources, outputs, axis.side, constant});
    }

private:
    static constexpr int lanes = Vec<W>::lanes, width = groupVectors * lanes;

    //! Each slice is length x inner. Those of the output follow each other.
    struct Slices
    {
        const W* from;
        W* to;
        int64 count;
        ptrdiff_t step;
        int length;
    };

    void runAlongLines(const W* from, W* to, size_t outer) const
    {
        const ptrdiff_t outputs = axis.outputs.size() * inner, inputs = outputs + (axis.side - 1) * inner;
        constexpr int margin = Fir<W>::blockLanes;
        const Buffer<W> line(inputs + margin);
        for (size_t slice = 0; slice < outer; slice++, from += axis.inputLength * inner, to += outputs)
        {
            if (slice % 64 == 0)
                stopIfInterrupted();
            W* end = line;
            for (const BorderRun& run : axis.runs)
                if (!run.isReal)
                    end = std::fill_n(end, run.length * inner, constant);
                else if (run.direction == 1)
                    end = std::copy_n(from + run.first * inner, run.length * inner, end);
                else
                    for (int i = 0; i < run.length; i++)
                        for (ptrdiff_t lane = 0; lane < inner; lane++)
                            *end++ = from[(run.first + i * run.direction) * inner + lane];
            std::fill_n(end, margin, W(0));
            operation.runAlong(line, outputs, axis.side, inner, to);
        }
    }

    void runOnSlices(const Slices& slices, const LineWindows<W>& windows) const
    {
        constexpr double nanosecondsPerByte = 0.1;
        const int64 vectors = slices.count * ((inner - 1) / lanes + 1);
        const int64 groups = inner < lanes ? (slices.count - 1) / width + 1 : (vectors - 1) / groupVectors + 1;
        forEachPart(groups, nanosecondsPerByte * sizeof(W) * double(slices.count * inner) * slices.length,
                    [&](int64 first, int64 end) {
                        const Buffer<W> scratch(size_t(windows.outputs + windows.side + Fir<W>::blockVectors) * width);
                        if (inner < lanes)
                            runTransposed(slices, windows, first * width, std::min(end * width, slices.count), scratch);
                        else
                            runInPlace(slices, windows, first * groupVectors, std::min(end * groupVectors, vectors),
                                       scratch);
                    });
    }

    //! On those vectors, counted through all slices.
    void runInPlace(const Slices& slices, const LineWindows<W>& windows, int64 first, int64 end, W* scratch) const
    {
        // A slice's last vector overlaps the one before it, so the same thread takes both.
        const int64 perSlice = (inner - 1) / lanes + 1;
        for (int64* bound : {&first, &end})
            *bound += int(perSlice > 1 && *bound % perSlice == perSlice - 1);
        int64 slice = first / perSlice, place = first % perSlice;
        for (int64 vector = first; vector < end;)
        {
            if ((vector - first) % 1024 == 0)
                stopIfInterrupted();
            LineGroup<const W> from{{}, inner};
            LineGroup<W> to{{}, inner};
            for (int i = 0; i < groupVectors; i++)
            {
                const ptrdiff_t lane = std::min<ptrdiff_t>(place * lanes, inner - lanes);
                from.starts[i] = slices.from + slice * slices.step + lane;
                to.starts[i] = slices.to + slice * windows.outputs * inner + lane;
                if (++vector < end && ++place == perSlice)
                    place = 0, slice++;
            }
            operation.run(from, to, windows, scratch);
        }
    }

    //! On those slices. The squares reach beyond a slice's end, into the next or into the buffers' padding.
    void runTransposed(const Slices& slices, const LineWindows<W>& windows, int64 first, int64 end, W* scratch) const
    {
        constexpr int side = Square<W>::side;
        const ptrdiff_t inputs = slices.length * inner, outputs = windows.outputs * inner;
        const Buffer<W> columnBuffer(roundUp<size_t>(inputs, side) * width),
            resultBuffer(roundUp<size_t>(outputs, side) * width), rowBuffer(outputs * width);
        W *const columns = columnBuffer, *const results = resultBuffer, *const rows = rowBuffer;
        for (int64 slice = first; slice < end; slice += width)
        {
            if ((slice - first) % (256 * width) == 0)
                stopIfInterrupted();
            const int count = int(std::min<int64>(width, end - slice));
            for (int x = 0; x < width; x += side)
            {
                const W* starts[side];
                for (int i = 0; i < side; i++)
                    starts[i] = slices.from + (slice + std::min(x + i, count - 1)) * slices.step;
                for (ptrdiff_t y = 0; y < inputs; y += side)
                    Square<W>::transpose([&](int i) { return starts[i] + y; },
                                         [&](int i) { return columns + (y + i) * width + x; });
            }
            for (ptrdiff_t line = 0; line < inner; line++)
            {
                LineGroup<const W> from{{}, inner * width};
                LineGroup<W> to{{}, inner * width};
                for (int i = 0; i < groupVectors; i++)
                    from.starts[i] = columns + line * width + i * lanes,
                    to.starts[i] = results + line * width + i * lanes;
                operation.run(from, to, windows, scratch);
            }
            // From the end back, so that what a square writes beyond its slices is overwritten. The last slices must
            // not reach into another thread's.
            W* const target = slices.to + slice * outputs;
            W* const written = end - slice >= width + side ? target : rows;
            for (int x = 0; x < count; x += side)
                for (ptrdiff_t y = (outputs - 1) / side * side; y >= 0; y -= side)
                    Square<W>::transpose([&](int i) { return results + (y + i) * width + x; },
                                         [&](int i) { return written + (x + i) * outputs + y; });
            if (written != target)
                std::copy_n(rows, count * outputs, target);
        }
    }

    const LineOperation<W>& operation;
    const BlockAxis& axis;
    const ptrdiff_t inner;
    const W constant;
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
