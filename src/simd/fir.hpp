// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_SIMD_FIR_HPP
#define OPENCV_XFILTER_SIMD_FIR_HPP

#include <vector>

#include "core/buffer.hpp"
#include "simd/vec.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! A weighted sum of samples at fixed offsets, for a block of vectors that lie `step` samples apart. Two taps that
//! are one step apart share their loads, which matters: on most CPUs an unaligned load costs more than its product.
template <typename W> class Fir
{
public:
    static constexpr int blockVectors = 8, blockLanes = blockVectors * Vec<W>::lanes;

    struct Tap
    {
        ptrdiff_t offset;
        W weight;
    };

    //! The taps come in rising order of their offsets.
    explicit Fir(const std::vector<Tap>& taps, ptrdiff_t blockStep = Vec<W>::lanes) : step(blockStep)
    {
        std::vector<bool> isTaken(taps.size());
        for (size_t i = 0, partner = 0; i < taps.size(); i++)
        {
            while (partner < taps.size() && taps[partner].offset < taps[i].offset + step)
                partner++;
            if (isTaken[i])
                continue;
            if (partner < taps.size() && taps[partner].offset == taps[i].offset + step)
            {
                pairs.push_back({taps[i].offset, taps[i].weight, taps[partner].weight});
                isTaken[partner] = true;
            }
            else
                singles.push_back(taps[i]);
        }
    }

    static std::vector<Tap> evenlySpaced(const std::vector<double>& weights, ptrdiff_t spacing)
    {
        std::vector<Tap> taps;
        for (size_t i = 0; i < weights.size(); i++)
            taps.push_back({ptrdiff_t(i) * spacing, W(weights[i])});
        return taps;
    }

    //! Calls emit(i, sum) for each vector of the block.
    template <int Vectors = blockVectors, typename Emit>
    XFILTER_INLINE void applyToBlock(const W* src, ptrdiff_t stride, Emit emit) const
    {
        Vec<W> sums[Vectors];
        XFILTER_UNROLL(8)
        for (Vec<W>& sum : sums)
            sum = broadcast(W(0));
        for (const Pair& pair : pairs)
        {
            const Vec<W> first = broadcast(pair.first), second = broadcast(pair.second);
            const W* from = src + pair.offset;
            Vec<W> samples = load(from);
            XFILTER_UNROLL(8)
            for (Vec<W>& sum : sums)
            {
                sum = mulAdd(samples, first, sum);
                samples = inRegister(load(from += stride));
                sum = mulAdd(samples, second, sum);
            }
        }
        for (const Tap& tap : singles)
        {
            const Vec<W> weight = broadcast(tap.weight);
            XFILTER_UNROLL(8)
            for (int i = 0; i < Vectors; i++)
                sums[i] = mulAdd(load(src + tap.offset + i * stride), weight, sums[i]);
        }
        emitEach(sums, emit, std::make_integer_sequence<int, Vectors>());
    }

    //! Along a row; the input must go on to a whole number of blocks. Returns false if a result is not finite.
    //! That is judged before the results are `bounded`.
    template <typename T, typename Bound = Unbounded>
    XFILTER_NOINLINE bool applyToRow(const W* src, int length, T* dst, Bound bounded = {}) const
    {
        FiniteCheck<W> check;
        const auto put = [&](T* to, Vec<W> sum, auto part) XFILTER_INLINE_LAMBDA {
            if (std::is_floating_point_v<T>)
                check.add(sum);
            storeAs(to, bounded(sum), part);
        };
        int x = 0;
        for (; x + blockLanes <= length; x += blockLanes)
            applyToBlock(src + x, Vec<W>::lanes, [&](int i, Vec<W> sum) XFILTER_INLINE_LAMBDA {
                put(dst + x + i * Vec<W>::lanes, sum, Whole());
            });
        if (x < length)
        {
            W tail[blockLanes];
            applyToTail(src + x, length - x, tail);
            forEachVector<W>(0, length - x, [&](int i, auto part) XFILTER_INLINE_LAMBDA {
                put(dst + x + i, load(tail + i, part), part);
            });
        }
        return check.passed();
    }

    //! Down the columns, for one block of rows.
    XFILTER_NOINLINE void applyToColumns(const W* src, int length, View<W> dst) const
    {
        for (int x = 0; x < length; x += Vec<W>::lanes)
            applyToBlock(src + x, step, [&](int i, Vec<W> sum) XFILTER_INLINE_LAMBDA { store(dst[i] + x, sum); });
    }

private:
    struct Pair
    {
        ptrdiff_t offset;
        W first, second;
    };

    //! A patch's row may be a fraction of a block.
    XFILTER_NOINLINE void applyToTail(const W* src, int length, W* to) const
    {
        constexpr int lanes = Vec<W>::lanes;
        const auto put = [to](int i, Vec<W> sum) XFILTER_INLINE_LAMBDA { store(to + i * lanes, sum); };
        if (length <= 2 * lanes)
            applyToBlock<2>(src, lanes, put);
        else if (length <= 4 * lanes)
            applyToBlock<4>(src, lanes, put);
        else if (length <= 6 * lanes)
            applyToBlock<6>(src, lanes, put);
        else
            applyToBlock(src, lanes, put);
    }

    template <typename Emit, int... I>
    static XFILTER_INLINE void emitEach(const Vec<W>* sums, Emit emit, std::integer_sequence<int, I...>)
    {
        (emit(I, sums[I]), ...);
    }

    ptrdiff_t step;
    std::vector<Pair> pairs;
    std::vector<Tap> singles;
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
