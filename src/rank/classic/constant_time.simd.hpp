// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// METHOD_CONSTANT_TIME: Perreault and Hebert 2007. Each column keeps a coarse and a fine histogram. The window's
// coarse one slides with every step; a segment of its fine one is brought up to date only when the rank falls in it.

#include "rank/common/task.hpp"
#include "simd/sample_range.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

//! Where the columns' fine histograms would exceed this, the tile is swept once for each share of the segments.
constexpr size_t maxFineBytes = 32 << 20;

//! Samples have Bins * Bins levels. The loops over Bins have a fixed length, and the compiler vectorises them.
template <typename T, typename Sum, int Bins> class ConstantTime
{
public:
    ConstantTime(const RankTask<T>& work, int lowestSample)
        : task(work), offset(lowestSample), columns(task.inputSize().width), windowWidth(task.window.size.width),
          segmentsPerSweep(int(std::clamp<size_t>(maxFineBytes / (sizeof(ushort) * Bins * columns), 1, Bins))),
          coarse(size_t(columns) * Bins), fine(size_t(columns) * Bins * segmentsPerSweep),
          windowFine(size_t(Bins) * Bins)
    {}

    void run()
    {
        const int height = task.window.size.height;
        for (firstSegment = 0; firstSegment < Bins; firstSegment += segmentsPerSweep)
        {
            std::fill_n(coarse.data(), size_t(columns) * Bins, ushort(0));
            std::fill_n(fine.data(), size_t(columns) * Bins * segmentsPerSweep, ushort(0));
            for (int y = 0; y < height - 1; y++)
                countRow(y, 1);
            for (int y = 0; y < task.size.height; y++)
            {
                countRow(y + height - 1, 1);
                filterRow(y);
                countRow(y, -1);
            }
        }
    }

private:
    bool isSwept(int segment) const { return segment >= firstSegment && segment < firstSegment + segmentsPerSweep; }
    ushort* fineColumns(int segment) const { return fine + size_t(segment - firstSegment) * columns * Bins; }

    void countRow(int y, int change)
    {
        const T* row = task.src[y];
        for (int x = 0; x < columns; x++)
        {
            const unsigned level = row[x] - offset;
            const int segment = int(level / Bins);
            coarse[x * Bins + segment] += change;
            if (isSwept(segment))
                fineColumns(segment)[x * Bins + level % Bins] += change;
        }
    }

    //! Moves a window's histogram from one column to a later one, or sums it anew if that is less work.
    void advance(Sum* __restrict window, const ushort* __restrict histograms, int from, int to) const
    {
        if (2 * (to - from) >= windowWidth)
        {
            std::fill_n(window, Bins, Sum(0));
            for (int x = to; x < to + windowWidth; x++)
                for (int bin = 0; bin < Bins; bin++)
                    window[bin] += histograms[x * Bins + bin];
        }
        else
            for (int x = from; x < to; x++)
                for (int bin = 0; bin < Bins; bin++)
                    window[bin] += histograms[(x + windowWidth) * Bins + bin] - histograms[x * Bins + bin];
    }

    //! The bin that holds the rank, which is left as the rank inside that bin.
    static int findBin(const Sum* histogram, int& rank)
    {
        int bin = 0;
        for (; rank >= int(histogram[bin]); bin++)
            rank -= int(histogram[bin]);
        return bin;
    }

    void filterRow(int y)
    {
        Sum windowCoarse[Bins];
        int updatedAt[Bins];
        std::fill_n(updatedAt, Bins, -windowWidth);
        for (int x = 0; x < task.size.width; x++)
        {
            advance(windowCoarse, coarse, x == 0 ? -windowWidth : x - 1, x);
            int rank = task.ranks[y][x];
            const int segment = findBin(windowCoarse, rank);
            if (!isSwept(segment))
                continue;
            Sum* window = windowFine + segment * Bins;
            advance(window, fineColumns(segment), updatedAt[segment], x);
            updatedAt[segment] = x;
            task.dst[y][x] = T(offset + segment * Bins + findBin(window, rank));
        }
    }

    const RankTask<T>& task;
    const int offset, columns, windowWidth, segmentsPerSweep;
    const Buffer<ushort> coarse, fine;
    const Buffer<Sum> windowFine;
    int firstSegment = 0;
};

//! Picks the smallest histograms that hold the tile's significant bits.
template <typename T, typename Sum, int Bins = 16> void runWithFewestBins(const RankTask<T>& task, int low, int high)
{
    if constexpr (Bins * Bins < (1 << (8 * sizeof(T))))
        if (high - low >= Bins * Bins)
            return runWithFewestBins<T, Sum, 2 * Bins>(task, low, high);
    ConstantTime<T, Sum, Bins>(task, low).run();
}

} // namespace

template <typename T> void rankByConstantTime(const RankTask<T>& task)
{
    const SampleRange<T> range(task.src, task.inputSize());
    const int high = range.holdsAll ? range.high : std::numeric_limits<T>::max();
    if (task.window.cells <= USHRT_MAX)
        runWithFewestBins<T, ushort>(task, range.low, high);
    else
        runWithFewestBins<T, unsigned>(task, range.low, high);
}

XFILTER_INSTANTIATE_NARROW(rankByConstantTime)

} // namespace cv::xfilter::XFILTER_ISA
