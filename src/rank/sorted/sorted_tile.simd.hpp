// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Sorts a tile by a vector network where vectors are wide enough for that to pay, and otherwise in two radix passes.

#include "rank/sorted/key_network.hpp"
#include "rank/sorted/prefix.hpp"
#include "simd/bits.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

constexpr int maxDigitBits = 11;
//! A float counts exactly up to this many.
constexpr int maxPrefixBits = 23;

//! Splits the keys by each of some bits of their prefixes, the highest first, and sorts each part. `keys` has room
//! for whole blocks of the network. The result goes to `sorted`, which may be `keys`.
[[maybe_unused]] void sortByTopBitsThenKeys(unsigned* keys, int* prefixes, int count, Range bits, unsigned* sorted)
{
    if (count == 0)
        return;
    if (bits.empty())
    {
        KeyNetwork::sort(keys, count);
        if (sorted != keys)
            std::copy_n(keys, count, sorted);
        return;
    }
    constexpr int lanes = Vec<int>::lanes;
    const Range rest(bits.start, bits.end - 1);
    const Buffer<unsigned> highKeys(roundUp(count, KeyNetwork::blockKeys));
    const Buffer<int> highPrefixes(count);
    int *const lowStart = reinterpret_cast<int*>(keys), *const highStart = reinterpret_cast<int*>(highKeys.data());
    ptrdiff_t lows = 0, highs = 0;
    int* const highPrefixStart = highPrefixes;
    const Vec<int> bit = broadcast(1 << rest.end);
    const auto split = [&](int i, unsigned present) XFILTER_INLINE_LAMBDA {
        const Vec<int> key = load(lowStart + i), prefix = load(prefixes + i);
        const unsigned isHigh = bitsShared(prefix, bit) & present, isLow = isHigh ^ present;
        if (!rest.empty())
        {
            appendSelected(prefixes + lows, prefix, isLow);
            appendSelected(highPrefixStart + highs, prefix, isHigh);
        }
        lows = appendSelected(lowStart + lows, key, isLow) - lowStart;
        highs = appendSelected(highStart + highs, key, isHigh) - highStart;
    };
    int i = 0;
    for (; i + lanes <= count; i += lanes)
        split(i, (1U << lanes) - 1);
    split(i, (1U << (count - i)) - 1);
    sortByTopBitsThenKeys(keys, prefixes, int(lows), rest, sorted);
    sortByTopBitsThenKeys(highKeys, highPrefixes, int(highs), rest, sorted + lows);
}

} // namespace

template <typename T>
SortedTile::SortedTile(View<const T> samples, Size extent, const SampleRange<T>& range)
    : size(extent), count(size.area()), chunks(roundUp(count, chunk) / chunk), xBits(xBitsFor(size)),
      positionBits(xBits + bitWidth(size.height - 1)), positions(roundUp(count, std::max(chunk, KeyNetwork::blockKeys)))
{
    // Radix passes cost the same for each sample of any tile, and bytes need only one.
    constexpr int maxNetworkCount = vectorBytes < 64 || sizeof(T) == 1 ? 0 : 1 << 20;
    const SampleRange<T> bulk = withoutOutliers(range, samples, size);
    if constexpr (maxNetworkCount > 0)
        if (count <= maxNetworkCount)
            sortByNetwork(samples, bulk);
    if (count > maxNetworkCount)
        sortByRadix(samples, bulk);
    std::fill(positions + count, positions + ptrdiff_t(chunks) * chunk, 0U);
}

// A key is a prefix and a position. The prefix's top bits may not fit, and are then kept apart.
template <typename T> void SortedTile::sortByNetwork(View<const T> samples, const SampleRange<T>& range)
{
    const int keyBits = 32 - positionBits, shiftX = xBits, shiftPosition = positionBits, width = size.width;
    // Enough for most samples to have a prefix of their own, but not so many that the network gets only scraps.
    const int countBits = bitWidth(count - 1), wanted = std::min(countBits + 4, keyBits + countBits - 9);
    const Prefix<T> prefix(range, std::min(std::max(wanted, keyBits), maxPrefixBits));
    const int topBits = std::max(prefix.bits - keyBits, 0);
    const Buffer<int> prefixes(topBits > 0 ? count : 0);
    for (int y = 0; y < size.height; y++)
    {
        const T* __restrict row = samples[y];
        unsigned* __restrict keys = positions + ptrdiff_t(y) * width;
        int* __restrict rowPrefixes = prefixes + (topBits > 0 ? ptrdiff_t(y) * width : 0);
        for (int x = 0; x < width; x++)
        {
            const unsigned value = prefix(row[x]);
            keys[x] = (value << shiftPosition) | (unsigned(y) << shiftX) | unsigned(x);
            if (topBits > 0)
                rowPrefixes[x] = int(value);
        }
    }
    sortByTopBitsThenKeys(positions, prefixes, count, Range(keyBits, keyBits + topBits), positions);
    sortTies(samples, *this, positions, prefix);
}

template <typename T> void SortedTile::sortByRadix(View<const T> samples, const SampleRange<T>& range)
{
    // The high digit travels in the bits that the position leaves free.
    const int freeBits = std::min(32 - positionBits, maxDigitBits);
    CV_Assert(freeBits > 0);
    const Prefix<T> prefix(range, std::min(maxDigitBits + freeBits, std::max(bitWidth(count) + 5, 16)));
    const int highBits = prefix.bits <= maxDigitBits ? 0 : std::min(prefix.bits / 2, freeBits),
              lowBits = prefix.bits - highBits;
    const unsigned lowMask = (1U << lowBits) - 1;
    const int shiftX = xBits, shiftPosition = positionBits, width = size.width;

    const Buffer<ushort> lowDigits(count);
    const Buffer<unsigned> items(count);
    for (int y = 0; y < size.height; y++)
    {
        const T* __restrict row = samples[y];
        ushort* __restrict digits = lowDigits + ptrdiff_t(y) * width;
        unsigned* __restrict to = (highBits > 0 ? positions : items) + ptrdiff_t(y) * width;
        for (int x = 0; x < width; x++)
        {
            const unsigned value = prefix(row[x]);
            digits[x] = ushort(value & lowMask);
            to[x] = (value >> lowBits << shiftPosition) | (unsigned(y) << shiftX) | unsigned(x);
        }
    }

    // Neighbours often share a digit, and would wait for its counter. So the halves of the tile go side by side.
    constexpr size_t parts = 2;
    const size_t end = count, partLength = end / parts;
    const ushort* digits = lowDigits;
    unsigned *first = highBits > 0 ? positions : items, *second = highBits > 0 ? items : positions;
    unsigned nextLow[parts << maxDigitBits], nextHigh[1 << maxDigitBits];
    const auto forEachItem = [&](auto visit) XFILTER_INLINE_LAMBDA {
        XFILTER_UNROLL(2)
        for (size_t i = 0; i < partLength; i++)
            for (size_t part = 0; part < parts; part++)
                visit(i + part * partLength, part);
        for (size_t i = parts * partLength; i < end; i++)
            visit(i, parts - 1);
    };
    std::fill_n(nextLow, parts << lowBits, 0U);
    std::fill_n(nextHigh, 1 << highBits, 0U);
    forEachItem([&](size_t i, size_t part) XFILTER_INLINE_LAMBDA {
        nextLow[digits[i] * parts + part]++;
        if (highBits > 0)
            nextHigh[first[i] >> shiftPosition]++;
    });
    startIndices(nextLow, parts << lowBits);
    startIndices(nextHigh, 1 << highBits);
    forEachItem([&](size_t i, size_t part)
                    XFILTER_INLINE_LAMBDA { second[nextLow[digits[i] * parts + part]++] = first[i]; });
    if (highBits > 0)
    {
        XFILTER_UNROLL(4)
        for (size_t i = 0; i < end; i++)
            first[nextHigh[second[i] >> shiftPosition]++] = second[i];
    }

    sortTies(samples, *this, positions, prefix);
}

#define XFILTER_INSTANTIATE_SORT(T) template SortedTile::SortedTile(View<const T>, Size, const SampleRange<T>&);
XFILTER_INSTANTIATE_SORT(uchar)
XFILTER_INSTANTIATE_SORT(ushort)
XFILTER_INSTANTIATE_SORT(int)
XFILTER_INSTANTIATE_SORT(float)
XFILTER_INSTANTIATE_SORT(double)

} // namespace cv::xfilter::XFILTER_ISA
