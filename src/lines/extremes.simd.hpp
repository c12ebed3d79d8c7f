// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Every depth becomes integer keys whose minimum is the wanted extreme, so four kernels serve them all.

#include <cstring>

#include "lines/footprint_minimum.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

//! Between the bits of a sample and its key, both as K.
template <typename K> struct KeyCodec
{
    static constexpr K signBit = K(uint64(1) << (8 * sizeof(K) - 1)), magnitudeBits = K(~signBit);

    explicit KeyCodec(const LineBlock& block)
    {
        const WideInteger wide = block.arrays.wideInteger;
        const int depth = block.arrays.type;
        const bool isFloat = wide == WideInteger::none && depth > CV_32S;
        const bool isUnsigned =
            wide == WideInteger::none ? depth == CV_8U || depth == CV_16U : wide != WideInteger::signed64;
        negativeFlip = isFloat ? magnitudeBits : 0;
        flip = K((isUnsigned == std::is_unsigned_v<K> ? 0 : signBit) ^
                 (block.job.kind == LineJob::Kind::maximum ? -1 : 0));
        infinity = !isFloat ? magnitudeBits
                            : K(depth == CV_16F   ? 0x7c00
                                : depth == CV_32F ? 0x7f800000
                                                  : 0x7ff0000000000000);
    }

    bool hasNan() const { return negativeFlip != 0; }
    bool isNan(K bits) const { return K(bits & magnitudeBits) > infinity; }
    K nan() const { return K(infinity | infinity >> 1); }
    //! Negative floats count down.
    K ordered(K bits) const { return K(bits ^ (bits & signBit ? negativeFlip : 0)); }
    K encode(K bits) const { return K(ordered(bits) ^ flip); }
    K decode(K key) const { return ordered(K(key ^ flip)); }

    K negativeFlip, flip, infinity;
};

template <typename K> class BlockExtremes
{
public:
    explicit BlockExtremes(const LineBlock& work) : block(work), codec(block), keys(block) {}

    void run()
    {
        readKeys(LineBlock::Part::input, keys.data);
        K constant = std::numeric_limits<K>::max();
        if (block.arrays.border == BORDER_CONSTANT)
        {
            std::memcpy(&constant, block.constant, sizeof constant);
            constant = codec.encode(constant);
        }
        // A box holds its anchor, so a shrinking border alone leaves none of its windows empty.
        const bool mayBeEmpty = block.arrays.mask || (block.job.footprint && block.arrays.border == shrinkingBorder);
        const bool isBorderNan = block.arrays.border == BORDER_CONSTANT && isNan(constant);
        if (mayBeEmpty || isBorderNan || holdsNan())
            takeMinimaAroundMissing(constant);
        else
            takeMinima(keys, constant);
        keys.template write<K>([own = codec](K key) { return own.decode(key); });
    }

private:
    //! The least state in a window says what its result is.
    enum State : K
    {
        spreadsNan,
        present,
        missing
    };

    bool isNan(K key) const { return codec.isNan(codec.decode(key)); }

    void readKeys(LineBlock::Part part, K* to) const
    {
        keys.template read<K>(part, to, [own = codec](K bits) { return own.encode(bits); });
    }

    //! The keys of NaN lie beyond those of both infinities.
    bool holdsNan() const
    {
        const K a = codec.encode(codec.infinity), b = codec.encode(K(codec.infinity | codec.signBit));
        const K low = std::min(a, b), high = std::max(a, b), *all = keys.data;
        K found = 0;
        for (size_t i = 0, count = codec.hasNan() ? keys.count : 0; i < count; i++)
            found |= K(-K(all[i] < low) | -K(all[i] > high));
        return found != 0;
    }

    static void takeMinima(BlockSamples<K>& samples, K constant)
    {
        if (samples.block.job.footprint)
            return FootprintMinimum<K>(samples, constant).run();
        samples.forEachPass([&](const BlockAxis&, ptrdiff_t, const auto& pass) {
            pass(BoxReduction<K, RunningMinimum<K>>(), constant);
        });
    }

    void takeMinimaAroundMissing(K constant)
    {
        constexpr K ignored = std::numeric_limits<K>::max();
        const auto stateOf = [own = codec, ofNan = block.job.propagatesNan ? spreadsNan : missing](K key,
                                                                                                   bool isThere) {
            return !isThere ? missing : own.isNan(own.decode(key)) ? ofNan : present;
        };
        const Buffer<uchar> mask(keys.count);
        block.readMask(LineBlock::Part::input, mask);
        BlockSamples<K> states(block);
        K *key = keys.data, *state = states.data;
        for (size_t i = 0, count = keys.count; i < count; i++)
        {
            state[i] = stateOf(key[i], mask[i] != 0);
            key[i] = state[i] == present ? key[i] : ignored;
        }
        const State outside = stateOf(constant, block.arrays.border == BORDER_CONSTANT);
        takeMinima(keys, outside == present ? constant : ignored);
        takeMinima(states, outside);

        const K *centres = keys.spare, *verdicts = states.data, nan = codec.encode(codec.nan());
        readKeys(LineBlock::Part::output, keys.spare);
        block.readMask(LineBlock::Part::output, mask);
        K* results = keys.data;
        const bool keepsMissing = block.job.keepsMissing, hasNan = codec.hasNan();
        for (size_t i = 0, count = keys.count; i < count; i++)
        {
            const bool stays = keepsMissing && stateOf(centres[i], mask[i] != 0) != present;
            results[i] = !stays && verdicts[i] == present ? results[i] : stays || !hasNan ? centres[i] : nan;
        }
    }

    const LineBlock& block;
    const KeyCodec<K> codec;
    BlockSamples<K> keys;
};

} // namespace

void takeBlockExtremes(const LineBlock& block)
{
    switch (CV_ELEM_SIZE1(block.arrays.type))
    {
    case 1: return BlockExtremes<uchar>(block).run();
    case 2: return BlockExtremes<short>(block).run();
    case 4: return BlockExtremes<int>(block).run();
    default: return BlockExtremes<int64>(block).run();
    }
}

} // namespace cv::xfilter::XFILTER_ISA
