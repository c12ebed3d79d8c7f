// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// METHOD_HEAP: a max-heap of the samples up to the rank, and a min-heap of the rest. Each sample knows its
// place, so the one that enters can take over the place of the one that leaves.

#include <numeric>

#include "rank/common/task.hpp"
#include "rank/common/zigzag.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

template <typename T> class DoubleHeap
{
public:
    //! Samples are named by their index in `input`.
    DoubleHeap(const T* input, size_t inputLength, int cells)
        : samples(input), places(inputLength), lower(cells, places), upper(cells, places)
    {}

    void add(int index) { upper.push({samples[index], index}); }

    void replace(int leaving, int entering)
    {
        const Place place = places[leaving];
        const Entry entry{samples[entering], entering};
        if (place.isLower)
            lower.settle(place.slot, entry);
        else
            upper.settle(place.slot, entry);
        if (lower.size > 0 && upper.size > 0 && upper.top().value < lower.top().value)
        {
            const Entry tooLarge = lower.top();
            lower.settle(0, upper.top());
            upper.settle(0, tooLarge);
        }
    }

    T nth(int rank)
    {
        while (lower.size <= rank)
            lower.push(upper.pop());
        while (lower.size > rank + 1)
            upper.push(lower.pop());
        return lower.top().value;
    }

private:
    struct Entry
    {
        T value;
        int index;
    };
    struct Place
    {
        int slot;
        bool isLower;
    };

    template <bool IsLower> struct Heap
    {
        Heap(int capacity, Place* allCoordinates) : entries(capacity), places(allCoordinates) {}

        static bool goesAbove(const Entry& a, const Entry& b)
        {
            return IsLower ? b.value < a.value : a.value < b.value;
        }
        Entry top() const { return entries[0]; }
        void push(Entry entry) { settle(size++, entry); }

        Entry pop()
        {
            const Entry first = top();
            if (--size > 0)
                settle(0, entries[size]);
            return first;
        }

        //! Puts the entry in the slot, and sifts it up or down.
        void settle(int slot, Entry entry)
        {
            for (; slot > 0 && goesAbove(entry, entries[(slot - 1) / 2]); slot = (slot - 1) / 2)
                put(slot, entries[(slot - 1) / 2]);
            for (int child = 2 * slot + 1; child < size; slot = child, child = 2 * slot + 1)
            {
                child += int(child + 1 < size && goesAbove(entries[child + 1], entries[child]));
                if (!goesAbove(entries[child], entry))
                    break;
                put(slot, entries[child]);
            }
            put(slot, entry);
        }

        void put(int slot, Entry entry)
        {
            entries[slot] = entry;
            places[entry.index] = {slot, IsLower};
        }

        const Buffer<Entry> entries;
        Place* const places;
        int size = 0;
    };

    const T* const samples;
    const Buffer<Place> places;
    Heap<true> lower;
    Heap<false> upper;
};

} // namespace

template <typename T> void rankByHeap(const RankTask<T>& task)
{
    const ptrdiff_t stride = task.src.step / ptrdiff_t(sizeof(T)), length = stride * task.inputSize().height;
    const Buffer<int> indices(length);
    std::iota(indices.data(), indices + length, 0);
    DoubleHeap<T> heaps(task.src.data, length, task.window.cells);
    Zigzag(task.window, stride).walk(indices.data(), task.size, heaps, [&](int x, int y) {
        task.dst[y][x] = heaps.nth(task.ranks[y][x]);
    });
}

XFILTER_INSTANTIATE_ALL(rankByHeap)

} // namespace cv::xfilter::XFILTER_ISA
