// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_NETWORK_BATCHER_HPP
#define OPENCV_XFILTER_RANK_NETWORK_BATCHER_HPP

// Batcher's odd-even merge and sort for any lengths.
// `sink.exchange(low, high)` records one comparator.

#include <algorithm>

namespace cv::xfilter {

//! A sorted list of wires: every `stride`-th of an array.
struct Wires
{
    const int* first;
    int count;
    int stride = 1;

    constexpr int operator[](int i) const { return first[std::ptrdiff_t(i) * stride]; }
    constexpr Wires part(int begin, int end) const
    {
        return {begin < count ? first + std::ptrdiff_t(begin) * stride : first, std::min(end, count) - begin, stride};
    }
    constexpr Wires evens() const { return {first, (count + 1) / 2, 2 * stride}; }
    constexpr Wires odds() const { return {count > 1 ? first + stride : first, count / 2, 2 * stride}; }
};

//! The working space that merging or sorting so many wires needs.
constexpr int batcherSpace(int wires) { return 4 * wires + 64; }

//! Yields ranks `first` to `last` in those places of `merged`. It goes depth first, so that each small merge is
//! finished while its wires are in registers.
template <typename Sink>
constexpr void mergeWires(Sink& sink, Wires a, Wires b, int first, int last, int* merged, int* space)
{
    if (first > last)
        return;
    const int lowOfA = std::max(first - b.count, 0), lowOfB = std::max(first - a.count, 0), low = lowOfA + lowOfB;
    a = a.part(lowOfA, last + 1);
    b = b.part(lowOfB, last + 1);
    first -= low;
    last -= low;
    merged += low;

    const int count = a.count + b.count;
    if (a.count == 0 || b.count == 0 || count == 2)
    {
        for (int i = 0; i < count; i++)
            merged[i] = i < a.count ? a[i] : b[i - a.count];
        if (a.count == 1 && b.count == 1)
            sink.exchange(merged[0], merged[1]);
        return;
    }

    // Two half merges are interleaved, and neighbours exchanged: from rank 1 on if evens went with evens, and from rank
    // 0 on if they went with odds. A pair that the wanted ranks cut in two costs one more rank of both halves.
    const auto pairsCut = [&](int start) {
        return int(first > 0 && first % 2 != start) + int(last < count - 1 && last % 2 == start);
    };
    const int start = pairsCut(0) < pairsCut(1) ? 0 : 1;
    const Wires withEvens = start == 1 ? b.evens() : b.odds(), withOdds = start == 1 ? b.odds() : b.evens();
    const int evenCount = a.evens().count + withEvens.count, oddCount = count - evenCount;
    const int firstPair = (first + start) / 2, lastPair = (last + start) / 2;
    int *evens = space, *odds = space + evenCount;
    mergeWires(sink, a.evens(), withEvens, firstPair, std::min(lastPair, evenCount - 1), evens, space + count);
    mergeWires(sink, a.odds(), withOdds, std::max(firstPair - start, 0), std::min(lastPair - start, oddCount - 1), odds,
               space + count);
    for (int pair = firstPair; pair <= lastPair; pair++)
    {
        const bool hasOdd = pair >= start && pair - start < oddCount, hasEven = pair < evenCount;
        int next = std::max(2 * pair - start, 0);
        if (hasOdd && hasEven)
            sink.exchange(odds[pair - start], evens[pair]);
        if (hasOdd)
            merged[next++] = odds[pair - start];
        if (hasEven)
            merged[next] = evens[pair];
    }
}

template <typename Sink> constexpr void sortWires(Sink& sink, int* wires, int count, int* space)
{
    if (count < 2)
        return;
    const int half = count / 2;
    sortWires(sink, wires, half, space);
    sortWires(sink, wires + half, count - half, space);
    mergeWires(sink, {wires, half}, {wires + half, count - half}, 0, count - 1, space, space + count);
    for (int i = 0; i < count; i++)
        wires[i] = space[i];
}

//! Of `count` sorted samples from a window of `cells`, those that can still have a rank in lowest..highest.
struct Candidates
{
    int first, last;

    constexpr Candidates(int count, int cells, int lowest, int highest)
        : first(std::max(lowest - (cells - count), 0)), last(std::min(highest, count - 1))
    {}
    constexpr int size() const { return last - first + 1; }
};

} // namespace cv::xfilter

#endif
