// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_STATISTICS_DEVIATIONS_HPP
#define OPENCV_XFILTER_STATISTICS_DEVIATIONS_HPP

// The median of each window, and the median of the distances from it. The k nearest samples are neighbours in the
// sorted window, so the k-th distance is the least, over all runs of k, of the distance to the run's farther end:
//
//     sorted   3  4  6  7  100     the median is 6, and k is 3
//     runs     3..6 reaches 3,   4..7 reaches 2,   6..100 reaches 94     so the MAD is 2

#include "block/block_input.hpp"
#include "rank/network/wire.hpp"
#include "rank/sorted/rank_set.hpp"
#include "statistics/centred_integers.hpp"
#include "statistics/sliding_histogram.hpp"
#include "statistics/sorted_windows.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! For one window.
struct Deviation
{
    /** sampleOf(rank, cursor) reads its sorted samples, with a cursor for each of the middle and the runs' two ends.
    `start` is where the best run is sought first, and is left there for the next window. */
    template <typename SampleOf> XFILTER_INLINE Deviation(int count, int& start, SampleOf sampleOf)
    {
        if (count == 0)
            return;
        lower = sampleOf((count - 1) / 2, 0);
        upper = count % 2 == 1 ? lower : sampleOf(count / 2, 0);
        if (!ieee::isfinite(lower) || !ieee::isfinite(upper))
            return;
        mad = 0;
        for (int k = (count + 1) / 2; k <= count / 2 + 1; k++)
        {
            double best = HUGE_VAL;
            // The steps double until the answer is enclosed, and then halve.
            for (int64 first = 0, last = count - k, i = std::min<int64>(start, last), step = 1; first <= last;
                 step *= 2)
            {
                const double down = -distanceOf(sampleOf(int(i), 1)), up = distanceOf(sampleOf(int(i) + k - 1, 2));
                if (std::max(down, up) <= best)
                    best = std::max(down, up), start = int(i);
                first = down >= up ? i + 1 : first;
                last = down <= up ? i - 1 : last;
                i += down > up ? step : -step;
                i = i < first || i > last ? (first + last) / 2 : i;
            }
            mad += count % 2 == 1 ? best : best / 2;
        }
    }

    //! From the median, which need not be a double.
    double distanceOf(double sample) const
    {
        return lower == upper ? sample - lower : (sample - lower) / 2 + (sample - upper) / 2;
    }

    double lower = NAN, upper = NAN, mad = NAN; //!< the two middles
};

//! T is float or double; or ushort, for windows of an odd count in which no sample is missing.
template <typename T> class BlockDeviations
{
public:
    explicit BlockDeviations(const WindowCall& call)
        : block(call), input(block, highestOf<T>), lowers(block), uppers(block), mads(block)
    {
        if constexpr (std::is_same_v<T, double>)
            if (CentredIntegers::areNeeded(block, input))
                integers.emplace(block, input);
        const double costOfNetwork = costOfSortingWindows(block, sizeof(T));
        constexpr double costOfHistogram = 35, costOfSearch = 60;
        if constexpr (std::is_floating_point_v<T>)
        {
            if (call.src.type == CV_8U && suitsSlidingHistogram(block) && costOfHistogram < costOfNetwork)
                takeFromHistograms();
            else if (costOfSliding(block, costOfSearch) < costOfNetwork)
                takeBySliding();
            else
                takeBySorting();
        }
        else
            takeBySorting();
        if (integers)
            retakeFarWindows();
    }

    const PaddedBlock block;
    BlockInput<T> input;
    const Padded<T> lowers, uppers, mads;
    //! With these, the middles and each window's own sample are distances from its entry of `origins`.
    std::optional<CentredIntegers> integers;
    std::vector<uint64> origins;

private:
    void retakeFarWindows()
    {
        origins.assign(block.span, integers->origin);
        const int* counts = input.counts();
        block.forEachResult([&](ptrdiff_t index) {
            if ((counts && counts[index] == 0) || !CentredIntegers::isFar(std::max(-lowers[index], +uppers[index])))
                return;
            const std::vector<uint64>& keys = integers->sortedWindow(index);
            const uint64 origin = origins[index] = CentredIntegers::evenBelow(keys[keys.size() / 2]);
            int start = 0;
            put(index, Deviation(int(keys.size()), start,
                                 [&](int rank, int) { return CentredIntegers::distance(keys[rank], origin); }));
            input[index + block.anchor] = T(integers->distanceAt(index + block.anchor, origin));
        });
    }

    XFILTER_INLINE void put(ptrdiff_t index, const Deviation& found) const
    {
        lowers[index] = T(found.lower), uppers[index] = T(found.upper), mads[index] = T(found.mad);
    }

    void takeBySorting()
    {
        const int cells = block.cells;
        const int* counts = input.counts();
        int start = 0;
        forEachSortedWindows<T>(block, input, [&](const T* sorted, ptrdiff_t outputs, ptrdiff_t index) {
            for (ptrdiff_t x = 0; x < outputs; x += Vec<T>::lanes)
                cells % 2 == 1 ? takeOfVector<true>(sorted + x, outputs, index + x)
                               : takeOfVector<false>(sorted + x, outputs, index + x);
            for (ptrdiff_t x = 0; std::is_floating_point_v<T> && counts && x < outputs; x++)
                if (counts[index + x] < cells)
                    put(index + x,
                        Deviation(counts[index + x], start, [&](int rank, int) { return sorted[rank * outputs + x]; }));
        });
    }

    template <bool IsOdd> XFILTER_INLINE void takeOfVector(const T* sorted, ptrdiff_t stride, ptrdiff_t index) const
    {
        const int cells = block.cells;
        const auto sampleOf = [=](int rank) XFILTER_INLINE_LAMBDA { return load(sorted + rank * stride); };
        const Vec<T> lower = sampleOf((cells - 1) / 2), upper = sampleOf(cells / 2), half = broadcast(T(0.5));
        const auto distanceOfRank = [&](int k) XFILTER_INLINE_LAMBDA {
            Vec<T> best = broadcast(highestOf<T>);
            for (int i = 0; i + k <= cells; i++)
            {
                const Vec<T> first = sampleOf(i), last = sampleOf(i + k - 1);
                best = min(best, IsOdd ? max(lower - first, last - lower)
                                       : max((lower - first) * half + (upper - first) * half,
                                             (last - lower) * half + (last - upper) * half));
            }
            return best;
        };
        Vec<T> mad = IsOdd ? distanceOfRank(cells / 2 + 1)
                           : distanceOfRank(cells / 2) * half + distanceOfRank(cells / 2 + 1) * half;
        if constexpr (std::is_floating_point_v<T>)
            mad = mad + ((lower - lower) + (upper - upper)); // NaN for an infinite median
        store(lowers + index, lower), store(uppers + index, upper), store(mads + index, mad);
    }

    void takeBySliding()
    {
        const PaddedBlock::Image image = block.asImage();
        const int* counts = input.counts();
        int start = 0;
        slideOverRanks<3>(image.view<const T>(input), image.outputs, image.window,
                          [&](int x, int y, auto sampleOf) XFILTER_INLINE_LAMBDA {
                              const ptrdiff_t index = y * image.rowLength + x;
                              put(index, Deviation(counts ? counts[index] : block.cells, start, sampleOf));
                          });
    }

    //! The median and the distance each walk on from the last window's.
    void takeFromHistograms() const
    {
        const Padded<uchar> bytes(block);
        block.read(bytes.data());
        const auto [least, most] = std::minmax_element(bytes.data(), bytes + block.size);
        const int low = *least, top = *most - low;
        computeEach(bytes.data(), block.size, [&](ptrdiff_t i) { return bytes[i] - low; });
        int level = 0, reach = 0;
        slideHistogram<true>(
            block, bytes, input.present, top + 1, [&](ptrdiff_t index, const ushort* upTo) XFILTER_INLINE_LAMBDA {
                const int count = upTo[top];
                const auto walk = [](int& place, int rank, auto countAt) XFILTER_INLINE_LAMBDA {
                    while (place > 0 && countAt(place - 1) > rank)
                        place--;
                    while (countAt(place) <= rank)
                        place++;
                    return place;
                };
                if (count == 0)
                    return void(lowers[index] = uppers[index] = mads[index] = std::numeric_limits<T>::quiet_NaN());
                const auto atMost = [=](int value) { return int(upTo[value]); };
                const int lower = walk(level, (count - 1) / 2, atMost),
                          upper = count % 2 == 1 ? lower : walk(level, count / 2, atMost);
                const auto within = [=, below = (lower + upper) / 2 - 1, above = (lower + upper + 1) / 2](int steps) {
                    return upTo[std::min(above + steps, top)] - (below >= steps ? upTo[below - steps] : 0);
                };
                const int near = walk(reach, (count - 1) / 2, within),
                          far = count % 2 == 1 ? near : walk(reach, count / 2, within);
                lowers[index] = T(low + lower), uppers[index] = T(low + upper);
                mads[index] = T(near + far + (lower + upper) % 2) / 2;
            });
    }
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
