// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_SORTED_KEY_NETWORK_HPP
#define OPENCV_XFILTER_RANK_SORTED_KEY_NETWORK_HPP

// Batcher's bitonic sort of 32-bit keys, with neighbouring keys as lanes. Lanes are compared through Stone's perfect
// shuffle, so that all it needs is min, max, zip and reverse.

#include "core/buffer.hpp"
#include "rank/network/unroll.hpp"
#include "simd/native.hpp"

namespace cv::xfilter::XFILTER_ISA {

class KeyNetwork
{
    using V = Vec<unsigned>;
    static constexpr int lanes = V::lanes;
    //! A block is sorted in registers.
    static constexpr int blockVectors = std::max(lanes, 8);
    using Block = V[blockVectors];

public:
    static constexpr int blockKeys = blockVectors * lanes;

    //! There must be room for whole blocks.
    static void sort(unsigned* keys, int count)
    {
        std::fill(keys + count, keys + roundUp(count, blockKeys), UINT_MAX);
        sortBlocks(keys, roundUp(count, blockKeys) / blockKeys);
    }

private:
    static XFILTER_INLINE void exchange(V& low, V& high)
    {
        const Wire<unsigned> a = toWire(low), b = toWire(high), smaller = lower<unsigned>(a, b);
        high = fromWire<unsigned>(theOther<unsigned>(a, b, smaller));
        low = fromWire<unsigned>(smaller);
    }

    static XFILTER_INLINE void zip(V& first, V& second)
    {
        const V a = first, b = second;
        v_zip(a.native, b.native, first.native, second.native);
    }

    //! The first step in merging two sorted runs, which leaves both bitonic. The high vector's lanes stay reversed,
    //! which the later steps do not mind.
    static XFILTER_INLINE void exchangeMirrored(V& low, V& high)
    {
        high = reversed(high);
        exchange(low, high);
    }

    //! Calls step(block[i], block[i ^ Partner]) for each pair.
    template <int Partner, typename Step, int... I>
    static XFILTER_INLINE void forPairs(Block& block, Step step, std::integer_sequence<int, I...>)
    {
        ((I < (I ^ Partner) ? step(block[I], block[I ^ Partner]) : void()), ...);
    }
    template <int Partner, void (*Step)(V&, V&)> static XFILTER_INLINE void forPairs(Block& block)
    {
        forPairs<Partner>(
            block, [](V& a, V& b) XFILTER_INLINE_LAMBDA { Step(a, b); },
            std::make_integer_sequence<int, blockVectors>());
    }

    template <int Distance = lanes / 2> static XFILTER_INLINE void finishLanes(Block& block)
    {
        forPairs<1, zip>(block);
        if constexpr (Distance > 0)
        {
            forPairs<1, exchange>(block);
            finishLanes<Distance / 2>(block);
        }
    }

    //! Sorts the bitonic runs of Length vectors.
    template <int Length> static XFILTER_INLINE void finishRuns(Block& block)
    {
        if constexpr (Length > 1)
        {
            forPairs<Length / 2, exchange>(block);
            finishRuns<Length / 2>(block);
        }
        else
            finishLanes(block);
    }

    //! Merges sorted runs of Length vectors until one is left.
    template <int Length> static XFILTER_INLINE void mergeRuns(Block& block)
    {
        if constexpr (Length < blockVectors)
        {
            forPairs<2 * Length - 1, exchangeMirrored>(block);
            finishRuns<Length>(block);
            mergeRuns<2 * Length>(block);
        }
    }

    //! Turns each column into a run of vectors.
    template <int Round = 1> static XFILTER_INLINE void transpose(Block& block)
    {
        if constexpr (Round < blockVectors)
        {
            Block zipped;
            for (int i = 0; i < blockVectors / 2; i++)
                v_zip(block[i].native, block[i + blockVectors / 2].native, zipped[2 * i].native,
                      zipped[2 * i + 1].native);
            for (int i = 0; i < blockVectors; i++)
                block[i] = zipped[i];
            transpose<2 * Round>(block);
        }
    }

    static XFILTER_INLINE void storeBlock(unsigned* keys, const Block& block)
    {
        for (ptrdiff_t i = 0; i < blockVectors; i++)
            store(keys + i * lanes, block[i]);
    }

    static XFILTER_NOINLINE void sortBlock(unsigned* keys)
    {
        Wire<unsigned> columns[blockVectors];
        runStaticNetwork<unsigned, blockVectors, 0, 0, blockVectors>(keys, lanes, nullptr, columns);
        Block block;
        for (int i = 0; i < blockVectors; i++)
            block[i] = fromWire<unsigned>(columns[i]);
        transpose(block);
        mergeRuns<blockVectors / lanes>(block);
        storeBlock(keys, block);
    }

    static XFILTER_NOINLINE void finishBlock(unsigned* keys)
    {
        Block block;
        for (ptrdiff_t i = 0; i < blockVectors; i++)
            block[i] = load(keys + i * lanes);
        finishRuns<blockVectors>(block);
        storeBlock(keys, block);
    }

    //! The largest power of two below `blocks`. Beyond the last block stand, in effect, keys higher than any.
    static int firstHalf(int blocks) { return 1 << (bitWidth(blocks - 1) - 1); }

    //! Direction 1 pairs each key of the second part with the one at its place in the first; -1, with its mirror image.
    template <int Direction> static void exchangeParts(unsigned* keys, int half, int blocks)
    {
        unsigned* high = keys + ptrdiff_t(half) * blockKeys;
        unsigned* low = Direction > 0 ? keys : high - lanes;
        const unsigned* end = keys + ptrdiff_t(blocks) * blockKeys;
        XFILTER_UNROLL(4)
        for (; high != end; high += lanes, low += ptrdiff_t(Direction) * lanes)
        {
            V a = load(low), b = load(high);
            Direction > 0 ? exchange(a, b) : exchangeMirrored(a, b);
            store(low, a);
            store(high, b);
        }
    }

    static void finishBlocks(unsigned* keys, int blocks)
    {
        if (blocks == 1)
            return finishBlock(keys);
        const int half = firstHalf(blocks);
        exchangeParts<1>(keys, half, blocks);
        finishBlocks(keys, half);
        finishBlocks(keys + ptrdiff_t(half) * blockKeys, blocks - half);
    }

    static void sortBlocks(unsigned* keys, int blocks)
    {
        if (blocks == 1)
            return sortBlock(keys);
        const int half = firstHalf(blocks);
        unsigned* second = keys + ptrdiff_t(half) * blockKeys;
        sortBlocks(keys, half);
        sortBlocks(second, blocks - half);
        exchangeParts<-1>(keys, half, blocks);
        finishBlocks(keys, half);
        finishBlocks(second, blocks - half);
    }
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
