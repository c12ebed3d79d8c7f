// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_SORTED_PREFIX_HPP
#define OPENCV_XFILTER_RANK_SORTED_PREFIX_HPP

// Tiles are sorted by a short prefix of each sample: its place in the tile's range. Wide samples that share a prefix
// and are out of order, usually few, are then put right.

#include <cmath>
#include <functional>
#include <limits>
#include <utility>

#include "rank/sorted/sorted_tile.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! Maps samples to at most `maxBits` bits, never reversing their order.
template <typename T> struct Prefix
{
    Prefix(const SampleRange<T>& range, int maxBits) : low(range.low)
    {
        if constexpr (std::is_integral_v<T>)
        {
            // One more value, for whatever the range passed over.
            const uint64 span = uint64(int64(range.high) - range.low) + (range.holdsAll ? 0 : 1);
            shift = std::max(bitWidth(span) - maxBits, 0);
            bits = std::max(bitWidth(span) - shift, 1);
            top = unsigned(span >> shift);
        }
        else
        {
            bits = maxBits;
            top = (1U << bits) - 1;
            // Halved, so that the difference cannot overflow.
            scale = std::min(T(top - 1) / (range.high / 2 - range.low / 2), std::numeric_limits<T>::max());
        }
    }

    unsigned operator()(T sample) const
    {
        if constexpr (std::is_integral_v<T>)
            return std::min((unsigned(sample) - unsigned(low)) >> shift, top);
        else
        {
            const T place = (sample / 2 - low / 2) * scale, positive = place > 0 ? place : 0, limit = T(top);
            return unsigned(int(positive < limit ? positive : limit));
        }
    }

    bool isExact() const { return std::is_integral_v<T> && shift == 0; }

    T low, scale = 1;
    int shift = 0, bits = 0;
    unsigned top = 0;
};

//! A few hot pixels would leave all other floats a handful of prefixes. What lies beyond the result shares the first
//! or the last.
template <typename T>
SampleRange<T> withoutOutliers(SampleRange<T> range, [[maybe_unused]] View<const T> samples, [[maybe_unused]] Size size)
{
    if constexpr (std::is_floating_point_v<T>)
    {
        constexpr int probes = 32, trimmed = 2, minSamples = 32 * probes;
        if (size.area() < minSamples)
            return range;
        T some[probes];
        for (int i = 0; i < probes; i++)
        {
            const T sample = samples[i * size.height / probes][i * 13 % probes * size.width / probes];
            some[i] = sample >= range.low ? std::min(sample, range.high) : range.low;
        }
        std::partial_sort(some, some + trimmed + 1, some + probes);
        std::partial_sort(some + trimmed + 1, some + 2 * trimmed + 2, some + probes, std::greater<>());
        const T low = some[trimmed], high = some[2 * trimmed + 1], margin = 2 * (high - low);
        if (margin > 0 && margin < (range.high / 2 - range.low / 2) / 16)
        {
            range.low = std::max(range.low, low - margin);
            range.high = std::min(range.high, high + margin);
        }
    }
    return range;
}

template <typename T> using Key = std::conditional_t<sizeof(T) == 8, uint64, unsigned>;

//! An unsigned number that orders as the sample does.
template <typename T> Key<T> keyOf(T sample)
{
    constexpr Key<T> sign = Key<T>(1) << (8 * sizeof(Key<T>) - 1);
    if constexpr (std::is_integral_v<T>)
        return Key<T>(sample) ^ sign;
    else
    {
        Key<T> bits = 0;
        std::memcpy(&bits, &sample, sizeof bits);
        return bits & sign ? ~bits : bits | sign;
    }
}

//! Turns counts into the index at which each digit starts.
inline void startIndices(unsigned* counts, int digits)
{
    unsigned total = 0;
    for (int digit = 0; digit < digits; digit++)
        total += std::exchange(counts[digit], total);
}

//! Sorts positions by their whole samples. Long runs come from outliers that stretch the range.
template <typename T, typename Lookup> void sortRun(unsigned* positions, int count, Lookup sampleAt)
{
    constexpr int maxComparedRun = 128;
    if (count <= maxComparedRun)
        return std::sort(positions, positions + count,
                         [&](unsigned a, unsigned b) { return sampleAt(a) < sampleAt(b); });

    struct Item
    {
        Key<T> key;
        unsigned position;
    };
    const Buffer<Item> first(count), second(count);
    Item *from = first, *to = second;
    Key<T> differing = 0;
    for (int i = 0; i < count; i++)
    {
        from[i] = {keyOf<T>(sampleAt(positions[i])), positions[i]};
        differing |= from[i].key ^ from[0].key;
    }
    for (int shift = 0; shift < bitWidth(differing); shift += 8)
    {
        if (uchar(differing >> shift) == 0)
            continue;
        unsigned next[256] = {};
        for (int i = 0; i < count; i++)
            next[uchar(from[i].key >> shift)]++;
        startIndices(next, 256);
        for (int i = 0; i < count; i++)
            to[next[uchar(from[i].key >> shift)]++] = from[i];
        std::swap(from, to);
    }
    for (int i = 0; i < count; i++)
        positions[i] = from[i].position;
}

//! Sorts each run of equal prefixes that is out of order.
template <typename T>
void sortTies(View<const T> samples, const SortedTile& tile, unsigned* positions, const Prefix<T>& prefix)
{
    if (prefix.isExact())
        return;
    const auto sampleAt = [samples, order = tile.order()](unsigned position) {
        return samples[(position & order.mask) >> order.xBits][position & order.xMask];
    };
    const int count = tile.count;
    // Gathered first, so that the search for disorder runs a vector at a time.
    const Buffer<T> sorted(count);
    T* __restrict values = sorted;
    const auto gather = [&](auto lookup) {
        XFILTER_UNROLL(4)
        for (ptrdiff_t i = 0; i < count; i++)
            values[i] = lookup(positions[i]);
    };
    if (samples.step == ptrdiff_t(sizeof(T)) << tile.order().xBits)
        gather([data = samples.data, mask = tile.order().mask](unsigned position) { return data[position & mask]; });
    else
        gather(sampleAt);
    for (int i = 1; i < count; i++)
    {
        while (i + Vec<T>::lanes < count && !v_check_any((load(values + i - 1) > load(values + i)).native))
            i += Vec<T>::lanes;
        while (i + 1 < count && values[i - 1] <= values[i])
            i++;
        if (values[i - 1] <= values[i])
            break;
        const unsigned shared = prefix(values[i]);
        int begin = i - 1, end = i + 1;
        while (begin > 0 && prefix(values[begin - 1]) == shared)
            begin--;
        while (end < count && prefix(values[end]) == shared)
            end++;
        if (end - begin == 2)
            std::swap(positions[begin], positions[i]);
        else
            sortRun<T>(positions + begin, end - begin, sampleAt);
        i = end - 1;
    }
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
