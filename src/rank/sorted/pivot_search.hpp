// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_SORTED_PIVOT_SEARCH_HPP
#define OPENCV_XFILTER_RANK_SORTED_PIVOT_SEARCH_HPP

#include "rank/sorted/coordinates.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! Seeks a row's answers from their pivots on, a chunk at a time. No branch could guess how long each search is,
//! so they take their steps in turn, and those that are done drop out of a list.
class PivotSearch
{
public:
    static constexpr int maxOutputs = 512;

    PivotSearch() { std::memset(static_cast<void*>(this), 0, sizeof *this); }

    //! Finds the answers of some outputs, and leaves each pivot just beyond its answer, where the next tends to lie.
    //! `below` counts a window's samples below its pivot. Returns the number of chunks that were tested.
    template <typename Row, typename Index>
    XFILTER_NOINLINE int run(const Row row, Range outputs, const int* ranks, Index* pivots, int* below)
    {
        constexpr int lanes = Vec<int>::lanes;
        const Vec<int> zero = broadcast(0), one = broadcast(1), length = broadcast(chunk);
        for (int x = outputs.start; x < outputs.end; x += lanes)
        {
            const Vec<int> ahead = load(ranks + x) - load(below + x), goesDown = zero > ahead;
            store(firsts + x, (loadAs<int>(pivots + x) + goesDown) * length);
            store(steps + x, (goesDown + goesDown + one) * length);
            store(toPass + x, ahead ^ goesDown);
            store(marks + x, row.marksOf(laneIndices() + broadcast(x)));
        }
        XFILTER_UNROLL(4)
        for (size_t x = outputs.start; x < size_t(outputs.end); x++)
            test(row, x, firsts[x]);
        int* end = lists[0];
        for (int x = outputs.start; x < outputs.end; x += lanes)
        {
            const Vec<int> rest = load(toPass + x) - load(counts + x);
            store(toPass + x, rest);
            const unsigned isOutput = (1U << std::min(outputs.end - x, lanes)) - 1;
            end = appendSelected(end, laneIndices() + broadcast(x), isOutput & ~v_signmask(rest.native));
        }

        const int tests = outputs.size() + walk(row, end - lists[0]);

        for (int x = outputs.start; x < outputs.end; x += lanes)
        {
            const Vec<int> wentUp = load(steps + x) > zero, rest = load(toPass + x), beyond = zero - one - rest;
            store(counts + x, select(wentUp, load(counts + x) + rest, beyond));
            store(below + x, load(ranks + x) + select(wentUp, zero - rest, zero - beyond));
            storeAs(pivots + x, Vec<int>{v_shr<bitWidth(chunk - 1)>(load(firsts + x).native)} - wentUp);
        }
        return tests;
    }

    //! The ranks in the tile of a whole row's answers. Call it once after run().
    const int* answers(int width)
    {
        addSelectedBits(inside, counts, firsts, width);
        return firsts;
    }

private:
    template <typename Row> XFILTER_INLINE int test(const Row& row, size_t x, unsigned first)
    {
        return counts[x] = countBits(inside[x] = row.bitsInside(first, marks[x]));
    }

    template <typename Row> XFILTER_INLINE int walk(const Row& row, size_t count)
    {
        size_t tests = 0;
        for (int *active = lists[0], *next = lists[1]; count > 0; std::swap(active, next))
        {
            tests += count;
            const int* end = active + count;
            count = 0;
            for (const int* output = active; output != end; output++)
            {
                const size_t x = unsigned(*output);
                const unsigned passed = test(row, x, firsts[x] += steps[x]), rest = toPass[x];
                next[count] = int(x);
                toPass[x] = int(rest - passed);
                count += rest >= passed;
            }
        }
        return int(tests);
    }

    // Fixed arrays share one base register. The padding also spreads them over the cache's sets.
    static constexpr int slots = maxOutputs + 48;
    alignas(maxVectorBytes) uint64 inside[slots]; //!< which samples of the chunk in hand lie in the window
    int counts[slots];                            //!< their number; at the end, the answer's rank among them
    int firsts[slots];                            //!< that chunk's first rank in the tile
    int steps[slots];
    int toPass[slots]; //!< the window's samples between that chunk and the answer; negative once it is passed
    int marks[slots];
    int lists[2][slots];
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
