// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_MEAN_SIGNAL_MEAN_HPP
#define OPENCV_XFILTER_MEAN_SIGNAL_MEAN_HPP

// The mean of doubles under a window of one row. Each lane has a running sum of its own, over runs as long as a vector,
// so nothing is shuffled. For 4 lanes and a window of 9:
//
//     samples      a b c d e f g h i j k l m
//     lane 0       (a+b+c+d) + (e+f+g+h) + i        and then        (e+f+g+h) + (i+j+k+l) + m
//
// A run is rounded, but it leaves the sum with the bits that it came with.

#include "mean/accuracy.hpp"

namespace cv::xfilter::XFILTER_ISA {

struct SignalMean
{
    static bool suits(const Tile& tile)
    {
        return tile.window.size.height == 1 && tile.channels == 1 && tile.size.width >= 256;
    }

    //! Returns how many rows it did.
    int run()
    {
        const Tile& tile = check.tile;
        // A short window is summed anew.
        const int side = tile.window.size.width, runs = side < 2 * lanes ? 0 : side / lanes;
        const Buffer<double> spare(tile.inputSize.width), ring(size_t(2) * runs * lanes);
        for (int y = 0; y < tile.size.height; y++)
            if (!slide(tile.row<double>(y, spare), runs, ring, y) || !check.isAccurate(y, seen))
                return y;
        return tile.size.height;
    }

    const Magnitudes<double>& magnitudes() const { return seen; }

    //! `ring` keeps both parts of the window's runs. Returns whether the results are finite.
    XFILTER_NOINLINE bool slide(const double* from, int runs, double* ring, int y)
    {
        using V = Vec<double>;
        const ptrdiff_t side = check.tile.window.size.width, inRuns = ptrdiff_t(runs) * lanes;
        const V rounder = broadcast(check.rounder()), divisor = broadcast(check.divisor);
        const Tile& tile = check.tile;
        // A long row is fetched a little ahead, and a short one a row ahead.
        constexpr int longRow = 2048, lead = 128;
        const bool isLong = tile.size.width > longRow;
        double* const to = tile.output<double>()[y];
        const double *later = isLong ? from + side + lead : tile.centres<double>()[y + 1],
                     *laterOutput = isLong ? to + lead : tile.output<double>()[y + 1];
        Magnitudes<double> watcher = seen;
        FiniteCheck<double> results;
        V upper = broadcast(0.), lower = upper;
        double *slot = ring, *const end = ring + 2 * inRuns;
        std::fill(ring, end, 0.);
        const auto takeRun = [&](const double* first, auto part) XFILTER_INLINE_LAMBDA {
            V run = load(first, part);
            XFILTER_UNROLL(8)
            for (int i = 1; i < lanes; i++)
                run = plus(load(first + i, part), run);
            watcher.add(run);
            const V rounded = run + rounder - rounder, rest = run - rounded;
            upper = upper + minus(rounded, load(slot)), lower = lower + minus(rest, load(slot + lanes));
            store(slot, rounded), store(slot + lanes, rest);
            slot = slot + 2 * lanes == end ? ring : slot + 2 * lanes;
        };
        for (ptrdiff_t x = 0; x + lanes < inRuns; x += lanes)
            takeRun(from + x, Whole());
        forEachVector<double>(0, tile.size.width, [&](ptrdiff_t x, auto part) XFILTER_INLINE_LAMBDA {
            prefetchFar(later + x), prefetchFar(laterOutput + x);
            if (runs > 0)
                takeRun(from + x + inRuns - lanes, part);
            V sum = upper + lower;
            if (inRuns < side)
            {
                V rest = load(from + x + inRuns, part);
                for (ptrdiff_t i = inRuns + 1; i < side; i++)
                    rest = rest + load(from + x + i, part);
                results.add(sum = sum + rest);
            }
            store(to + x, sum / divisor, part);
        });
        seen = watcher;
        return results.passed();
    }

    static constexpr int lanes = Vec<double>::lanes;

    const AccuracyCheck<double>& check;
    Magnitudes<double> seen = {};
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
