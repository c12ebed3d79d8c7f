// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_STATISTICS_LABELS_HPP
#define OPENCV_XFILTER_STATISTICS_LABELS_HPP

#include <numeric>

#include "block/block_input.hpp"
#include "core/key_codec.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! Numbers the distinct samples of a block in rising order. Missing ones get the number after the last.
class Labels
{
public:
    explicit Labels(const PaddedBlock& layout) : block(layout), source(block.call.src.type), bytes(block)
    {
        source == CV_8U ? numberBytes() : numberByHashing();
    }

    int count() const { return int(values.size()) - 1; }
    //! Whether `bytes` has the numbers. Otherwise `numbers` does.
    bool fitBytes() const { return count() + int(hasMissing) <= UCHAR_MAX + 1; }

    //! Writes the samples that these numbers stand for.
    template <typename Number> void write(const Number* results) const
    {
        if (sizeof(Number) == 1 && keepsBytes)
            return block.write(results);
        visitKeyType(source, [&](auto bits) {
            using Bits = decltype(bits);
            const Padded<Bits> samples(block), table(ptrdiff_t(values.size()));
            const PerAxis<int> extents{int(values.size())};
            convertArray(Operand::dense(values.data(), wideType(), extents), Operand::dense(table, source, extents),
                         extents);
            block.forEachLine([&](ptrdiff_t first, ptrdiff_t length) {
                computeEach(samples + first, length,
                            [from = results + first, all = table.data(), last = unsigned(count())](ptrdiff_t i) {
                                return all[std::min(unsigned(from[i]), last)];
                            });
            });
            block.write(source, samples);
        });
    }

    const PaddedBlock& block;
    const SampleType source;
    const Padded<uchar> bytes;
    std::optional<Padded<int>> numbers;
    bool hasMissing = false;

private:
    SampleType wideType() const
    {
        return !source.isInteger() ? CV_64F : source.bytes() == 8 ? source : sampleTypeOf<int64>();
    }

    void numberBytes()
    {
        const BlockInput<uchar> input(block, 0);
        const uchar *samples = input, *present = input.present;
        uchar numberOf[UCHAR_MAX + 1] = {};
        XFILTER_UNROLL(4)
        for (ptrdiff_t i = 0, end = block.size; i < end; i++)
            numberOf[samples[i]] = 1;
        for (int value = 0; value <= UCHAR_MAX; value++)
            if (std::exchange(numberOf[value], uchar(values.size())))
                values.push_back(value);
        values.push_back(0);
        hasMissing = present != nullptr;
        // Where few values are unused, counting those too costs less than the tables.
        if (const int64 highest = values[count() - 1]; !hasMissing && highest <= count() + count() / 8)
        {
            values.resize(highest + 2);
            std::iota(values.begin(), values.end(), 0);
            keepsBytes = true;
            return void(std::copy_n(samples, block.size, bytes.data()));
        }
        uchar* const to = bytes;
        XFILTER_UNROLL(4)
        for (ptrdiff_t i = 0, end = block.size; i < end; i++)
            to[i] = numberOf[samples[i]];
        if (!fitBytes())
            computeEach(numbers.emplace(block).data(), block.size,
                        [&](ptrdiff_t i) { return present[i] ? to[i] : count(); });
        computeEach(to, hasMissing ? block.size : 0,
                    [=, last = uchar(count())](ptrdiff_t i) { return present[i] ? to[i] : last; });
    }

    void numberByHashing()
    {
        const BlockInput<int64> input(block, 0, false, wideType());
        const KeyCodec<int64> codec(wideType());
        int* const found = numbers.emplace(block);
        std::vector<int> slots(64, -1); // an open hash table of indices into `values`
        int shift = 64 - 6;
        const auto slotFor = [&](int64 key) XFILTER_INLINE_LAMBDA -> int& {
            size_t slot = uint64(key) * 0x9e3779b97f4a7c15 >> shift;
            while (slots[slot] >= 0 && values[slots[slot]] != key)
                slot = (slot + 1) & (slots.size() - 1);
            return slots[slot];
        };
        const bool isFloat = codec.hasNan();
        for (ptrdiff_t i = 0; i < block.size; i++)
        {
            const int64 bits = isFloat && input[i] == codec.signBit ? 0 : input[i]; // -0 is 0
            const bool isMissing = (input.present && !input.present[i]) || (isFloat && codec.isNan(bits));
            hasMissing |= isMissing;
            if ((found[i] = isMissing ? -1 : slotFor(bits)) >= 0 || isMissing)
                continue;
            found[i] = slotFor(bits) = int(values.size());
            values.push_back(bits);
            // A sparse table spares the few labels of a map their collisions.
            if (values.size() * (values.size() < 256 ? 32 : 2) <= slots.size())
                continue;
            slots.assign(4 * slots.size(), -1), shift -= 2;
            for (size_t index = 0; index < values.size(); index++)
                slotFor(values[index]) = int(index);
        }
        std::vector<std::pair<int64, int>> order;
        for (const int64 bits : values)
            order.emplace_back(codec.encode(bits), int(order.size()));
        std::sort(order.begin(), order.end());
        std::vector<int> numberOf(order.size() + 1, int(order.size())); // of each index + 1
        for (size_t rank = 0; rank < order.size(); rank++)
        {
            numberOf[order[rank].second + 1] = int(rank);
            values[rank] = codec.decode(order[rank].first);
        }
        values.push_back(0);
        computeEach(found, block.size, [=, table = numberOf.data() + 1](ptrdiff_t i) { return table[found[i]]; });
        computeEach(bytes.data(), fitBytes() ? block.size : 0, [=](ptrdiff_t i) { return found[i]; });
    }

    bool keepsBytes = false;   //!< each is its own number
    std::vector<int64> values; //!< as wideType(), and one more for the missing
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
