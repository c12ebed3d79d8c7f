// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_STATISTICS_CENTRED_INTEGERS_HPP
#define OPENCV_XFILTER_STATISTICS_CENTRED_INTEGERS_HPP

// A double holds 53 bits, so 64-bit integers, such as timestamps, are measured from a sample that lies near them.

#include "block/block_input.hpp"
#include "core/sample_types.hpp"

namespace cv::xfilter::XFILTER_ISA {

/** Most windows of a block are near its median. The few that are not are gathered one by one, and measured from a
sample of their own. Samples are kept as keys: unsigned numbers in the same order. */
class CentredIntegers
{
public:
    static bool isFar(double distance) { return std::abs(distance) >= 0x1p52; }

    static bool areNeeded(const PaddedBlock& block, const BlockInput<double>& input)
    {
        if (!block.call.src.type.isInteger() || block.call.src.type.bytes() != 8)
            return false;
        for (ptrdiff_t i = 0; i < block.size; i++)
            if (isFar(input[i]) && (!input.present || input.present[i]))
                return true;
        return false;
    }

    //! Turns the input's samples into their distances from `origin`.
    CentredIntegers(const PaddedBlock& block, const BlockInput<double>& input)
        : zero(block.call.src.type.wide == WideInteger::signed64 ? uint64(1) << 63 : 0), present(input.present),
          keys(block), cells(block.cellOffsets())
    {
        block.read(block.call.src.type, keys);
        for (ptrdiff_t i = 0; i < block.size; i++)
        {
            keys[i] ^= zero;
            if (isPresent(i))
                gathered.push_back(keys[i]);
        }
        std::nth_element(gathered.begin(), gathered.begin() + gathered.size() / 2, gathered.end());
        origin = evenBelow(gathered[gathered.size() / 2]);
        for (ptrdiff_t i = 0; i < block.size; i++)
            if (isPresent(i))
                input[i] = distanceAt(i, origin);
    }

    //! An origin is even, so that ties round to even.
    static uint64 evenBelow(uint64 key) { return key & ~uint64(1); }
    static double distance(uint64 key, uint64 from) { return key >= from ? double(key - from) : -double(from - key); }
    double distanceAt(ptrdiff_t index, uint64 from) const { return distance(keys[index], from); }

    //! The bits of the sample that is nearest to that place.
    uint64 sampleAt(uint64 from, double offset) const
    {
        const uint64 steps = narrow<uint64>(std::abs(offset));
        return (offset >= 0 ? from + std::min(steps, ~from) : from - std::min(steps, from)) ^ zero;
    }

    //! The keys of the window whose result has that index, in rising order. They last until the next call.
    const std::vector<uint64>& sortedWindow(ptrdiff_t index)
    {
        gathered.clear();
        for (const ptrdiff_t cell : cells)
            if (isPresent(index + cell))
                gathered.push_back(keys[index + cell]);
        std::sort(gathered.begin(), gathered.end());
        return gathered;
    }

    uint64 origin = 0;

private:
    bool isPresent(ptrdiff_t index) const { return !present || present[index]; }

    const uint64 zero; //!< the key of 0
    const uchar* const present;
    const Padded<uint64> keys;
    const std::vector<ptrdiff_t> cells;
    std::vector<uint64> gathered;
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
