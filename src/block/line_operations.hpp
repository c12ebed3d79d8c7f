// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_BLOCK_LINE_OPERATIONS_HPP
#define OPENCV_XFILTER_BLOCK_LINE_OPERATIONS_HPP

// What a pass does to a group of lines.

#include "simd/fir.hpp"
#include "simd/reduction.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! Enough independent work to hide the latency of a sum.
constexpr int groupVectors = 4;

//! Lines side by side: position p of them is the vectors at starts[i] + p * step.
template <typename W> struct LineGroup
{
    //! The next group mostly follows this one, but the CPU does not see so many streams.
    XFILTER_INLINE void prefetchNext(ptrdiff_t position) const
    {
        for (int i = 0; i < groupVectors; i += maxVectorBytes / vectorBytes)
            prefetch(starts[i] + position * step + groupVectors * Vec<W>::lanes);
    }

    W* starts[groupVectors];
    ptrdiff_t step;
};

//! A pass's windows: output p takes the inputs at sources[p] to sources[p + side - 1].
template <typename W> struct LineWindows
{
    //! Calls use(i, vector) for the group's vectors at one of those sources.
    template <bool Prefetches = true, typename Use>
    XFILTER_INLINE void read(const LineGroup<const W>& lines, int index, Use use) const
    {
        const ptrdiff_t source = sources[index];
        if (source < 0)
            for (int i = 0; i < groupVectors; i++)
                use(i, broadcast(constant));
        else
        {
            if (Prefetches)
                lines.prefetchNext(source);
            for (int i = 0; i < groupVectors; i++)
                use(i, load(lines.starts[i] + source * lines.step));
        }
    }

    const int* sources; //!< negative for the constant
    int outputs, side;
    W constant;
};

template <typename W> class LineOperation
{
public:
    //! `scratch` has room for a group of outputs + side + Fir<W>::blockVectors positions.
    virtual void run(LineGroup<const W> from, LineGroup<W> to, LineWindows<W> windows, W* scratch) const = 0;
    //! For one line whose border is written out, and whose samples lie `spacing` apart. It may change the line, which
    //! must have room for Fir<W>::blockLanes more samples, and may write up to a group's width beyond the outputs.
    virtual void runAlong(W* line, ptrdiff_t outputs, int side, ptrdiff_t spacing, W* to) const = 0;

protected:
    ~LineOperation() = default;
};

template <Reduction F, typename W> class BoxReduction final : public LineOperation<W>
{
public:
    void run(LineGroup<const W> from, LineGroup<W> to, LineWindows<W> windows, W* suffixes) const override
    {
        const auto read = [&](int p, auto use) XFILTER_INLINE_LAMBDA { windows.read(from, p, use); };
        const auto write = [&](int p, auto result) XFILTER_INLINE_LAMBDA {
            for (int i = 0; i < groupVectors; i++)
                store(to.starts[i] + p * to.step, result(i));
            to.prefetchNext(p);
        };
        constexpr int maxDirectSide = 5;
        if (windows.side > maxDirectSide)
            return reduceByPieces<F, groupVectors>(windows.outputs, windows.side, suffixes, read, write);
        for (int p = 0; p < windows.outputs; p++)
        {
            Vec<W> joined[groupVectors];
            read(p + windows.side - 1, [&](int i, Vec<W> sample) XFILTER_INLINE_LAMBDA { joined[i] = sample; });
            for (int tap = 0; tap < windows.side - 1; tap++)
                windows.template read<false>(from, p + tap, [&](int i, Vec<W> sample) XFILTER_INLINE_LAMBDA {
                    joined[i] = combine<F>(joined[i], sample);
                });
            write(p, [&](int i) XFILTER_INLINE_LAMBDA { return joined[i]; });
        }
    }

    //! Joins runs of 1, 4, 16, ... samples, as many of each as the side has in base 4.
    void runAlong(W* line, ptrdiff_t outputs, int side, ptrdiff_t spacing, W* to) const override
    {
        constexpr int base = 4, maxJoinedAtOnce = 8;
        bool hasBegun = false;
        for (int runs = side; runs > 0; runs /= base, spacing *= base)
        {
            const int taken = runs <= maxJoinedAtOnce ? runs : runs % base;
            if (taken > 0)
                join(std::exchange(hasBegun, true) ? to : nullptr, line, taken, spacing, outputs, to);
            line += taken * spacing;
            if ((runs -= taken) > 0)
                join(nullptr, line, base, spacing, outputs + (runs - base) * spacing, line);
        }
    }

private:
    //! to[x] joins earlier[x], if there is any, and `count` samples from from[x] on.
    static XFILTER_NOINLINE void join(const W* earlier, const W* from, int count, ptrdiff_t spacing, ptrdiff_t length,
                                      W* to)
    {
        constexpr int lanes = Vec<W>::lanes;
        const W* const first = earlier ? earlier : from;
        for (ptrdiff_t x = 0; x < length; x += ptrdiff_t(groupVectors) * lanes)
        {
            Vec<W> joined[groupVectors];
            for (int i = 0; i < groupVectors; i++)
                joined[i] = load(first + x + i * lanes);
            for (int tap = earlier ? 0 : 1; tap < count; tap++)
                for (int i = 0; i < groupVectors; i++)
                    joined[i] = combine<F>(joined[i], load(from + x + tap * spacing + i * lanes));
            for (int i = 0; i < groupVectors; i++)
                store(to + x + i * lanes, joined[i]);
        }
    }
};

template <typename W> class LineCorrelation final : public LineOperation<W>
{
public:
    //! `spacing` is that of runAlong.
    LineCorrelation(const std::vector<double>& kernel, ptrdiff_t spacing)
        : fir(Fir<W>::evenlySpaced(kernel, Vec<W>::lanes)), alongLine(Fir<W>::evenlySpaced(kernel, spacing))
    {}

    void run(LineGroup<const W> from, LineGroup<W> to, LineWindows<W> windows, W* scratch) const override
    {
        // Each vector's lines get their borders written out, and then fill the first cache alone.
        constexpr int lanes = Vec<W>::lanes, block = Fir<W>::blockVectors;
        const int inputs = windows.outputs + windows.side - 1;
        const ptrdiff_t pitch = ptrdiff_t((inputs + block) | 1) * lanes;
        for (int p = 0; p < inputs; p++)
            windows.read(from, p, [&](int i, Vec<W> sample) XFILTER_INLINE_LAMBDA {
                store(scratch + i * pitch + ptrdiff_t(p) * lanes, sample);
            });
        for (int i = 0; i < groupVectors; i++)
        {
            W* const line = scratch + i * pitch;
            std::fill_n(line + ptrdiff_t(inputs) * lanes, block * lanes, W(0)); // stray denormals are slow
            for (int first = 0; first < windows.outputs; first += block)
                fir.applyToBlock(line + ptrdiff_t(first) * lanes, lanes,
                                 [&, left = windows.outputs - first](int p, Vec<W> sum) XFILTER_INLINE_LAMBDA {
                                     if (p < left)
                                         store(to.starts[i] + (first + p) * to.step, sum);
                                 });
        }
    }

    void runAlong(W* line, ptrdiff_t outputs, int, ptrdiff_t, W* to) const override
    {
        alongLine.applyToRow(line, int(outputs), to);
    }

private:
    const Fir<W> fir, alongLine;
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
