// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "block/line_samples.hpp"
#include "core/key_codec.hpp"
#include "driver/driver.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

template <typename K> void ignoreMissing(const KeyCodec<K>& codec, const uchar* present, K* keys, ptrdiff_t count)
{
    computeEach(keys, count, [=](ptrdiff_t i) {
        const K key = keys[i];
        return (int(present[i] == 0) | int(codec.isNan(codec.decode(key)))) != 0 ? codec.ignored : key;
    });
}

//! Each returns whether a sample may be missing.
template <typename K> bool takeExtremesOfBoxes(const LineBlock& block, const KeyCodec<K>& codec)
{
    const WindowCall& call = block.call;
    BlockSamples<K> keys(block);
    block.read(call.src, LineBlock::Part::input, call.src.type, keys.data);
    K constant = 0;
    readConstant(call, call.src.type, &constant);
    const bool lacksSamples = codec.encodeAll(keys.data, keys.count) || call.mask.data;
    if (lacksSamples)
    {
        const Buffer<uchar> present(keys.count);
        block.readMask(LineBlock::Part::input, present);
        ignoreMissing(codec, present, keys.data, keys.count);
    }
    keys.forEachPass([&](const BlockAxis& axis, ptrdiff_t, const auto& pass) {
        pass(BoxReduction<Reduction::minimum, K>(),
             axis.border == BORDER_CONSTANT && !codec.isNan(constant) ? codec.encode(constant) : codec.ignored);
    });
    codec.decodeAll(keys.data, keys.count);
    block.write(call.src.type, keys.data);
    // A box holds its anchor, so a shrinking border alone leaves none of its windows empty.
    return lacksSamples || codec.isNan(constant);
}

template <typename K> bool takeExtremesOfFootprints(const WindowCall& call, const KeyCodec<K>& codec)
{
    const PaddedBlock block(call);
    const Padded<K> keys(block);
    block.read(call.src.type, keys);
    const bool lacksSamples = codec.encodeAll(keys, block.size) || block.needsPresence();
    if (lacksSamples)
    {
        const Padded<uchar> present(block);
        block.readPresence(present);
        ignoreMissing<K>(codec, present, keys, block.size);
    }
    WindowReducer<K, Reduction::minimum> reducer(block);
    K* const extremes = reducer.run(keys);
    codec.decodeAll(extremes, block.span);
    block.write(call.src.type, extremes);
    return lacksSamples;
}

} // namespace

void takeBlockExtremes(const LineBlock& block, const LineJob& job)
{
    visitKeyType(block.call.src.type, [&](auto key) {
        const KeyCodec<decltype(key)> codec(block.call.src.type, job.kind == LineJob::Kind::maximum);
        if (block.call.footprint ? takeExtremesOfFootprints(block.call, codec) : takeExtremesOfBoxes(block, codec))
            applyMissingRules(block.call, false);
    });
}

} // namespace cv::xfilter::XFILTER_ISA
