// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_MORPHOLOGY_BIT_ARRAY_HPP
#define OPENCV_XFILTER_MORPHOLOGY_BIT_ARRAY_HPP

// A padded array at a bit a pixel. Bit i of byte j is position 8 j + i.

#include <cstring>
#include <numeric>

#include "driver/padded_block.hpp"
#include "simd/bits.hpp"
#include "window/interruption.hpp"
#include "window/parallel.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! The bits from any position on, as many as fill a vector.
struct BitReader
{
    BitReader(const uchar* bits, ptrdiff_t position) : from(bits + (position >> 3)), shift(int(position & 7)) {}

    //! So many bytes further on.
    XFILTER_INLINE Vec<uchar> vectorAt(ptrdiff_t byte) const
    {
        const v_uint64 low = v_reinterpret_as_u64(load(from + byte).native),
                       high = v_reinterpret_as_u64(load(from + byte + 1).native);
        return Vec<uchar>{v_reinterpret_as_u8(XFILTER_INTRINSIC(v_shr, >>, low, shift))} |
               Vec<uchar>{v_reinterpret_as_u8(XFILTER_INTRINSIC(v_shl, <<, high, 8 - shift))};
    }

    XFILTER_INLINE uint64 wordAt(ptrdiff_t byte) const
    {
        uint64 low, high;
        std::memcpy(&low, from + byte, sizeof low);
        std::memcpy(&high, from + byte + 1, sizeof high);
        return low >> shift | high << (8 - shift);
    }

    const uchar* from;
    int shift;
};

//! Where the pixels of a call lie, when they are padded as for its window. The first real slice starts at bit 0, and
//! the padding before it lies at negative positions.
class BitLayout
{
public:
    explicit BitLayout(const WindowCall& padded) : call(padded), block(call)
    {
        bytes = roundUp<ptrdiff_t>((call.axes[0].extent * block.strides[0] + 7) / 8, grain);
        guard = roundUp<ptrdiff_t>((call.axes[0].side + 1) * block.strides[0] / 8 + 1, grain) + 2 * grain;
    }

    //! The samples that are not 0, and `outside` in the padding.
    void pack(const Operand& from, bool outside, uchar* bits) const
    {
        std::memset(bits - guard, outside ? UCHAR_MAX : 0, bytes + 2 * guard);
        forEachSlab([&](WindowCall& slab, ptrdiff_t firstByte) {
            slab.src = from;
            slab.borderValue = outside;
            const PaddedBlock padded(slab);
            const Padded<uchar> samples(padded);
            padded.read(samples.data());
            std::fill_n(samples + padded.size, 8, uchar(outside));
            constexpr int lanes = Vec<uchar>::lanes;
            const ptrdiff_t whole = padded.size / lanes * lanes;
            const auto bitsAt = [all = samples.data()](ptrdiff_t i)
                                    XFILTER_INLINE_LAMBDA { return bitsLessEqual(broadcast(uchar(1)), load(all + i)); };
            uchar* const to = bits + firstByte;
            for (ptrdiff_t i = 0; i < whole; i += lanes)
            {
                const uint64 some = bitsAt(i);
                std::memcpy(to + i / 8, &some, lanes / 8);
            }
            const uint64 last = bitsAt(whole);
            std::memcpy(to + whole / 8, &last, (padded.size - whole + 7) / 8);
        });
    }

    //! Into the call's output.
    void unpack(const uchar* bits, uchar trueValue) const
    {
        uint64 bytesOf[UCHAR_MAX + 1] = {};
        for (int pattern = 1; pattern <= UCHAR_MAX; pattern++)
            bytesOf[pattern] = bytesOf[pattern >> 1] << 8 | (pattern & 1 ? trueValue : 0);
        forEachSlab([&](WindowCall& slab, ptrdiff_t firstByte) {
            const PaddedBlock padded(slab);
            const Padded<uint64> samples(padded.size / 8 + 1);
            uint64* const to = samples;
            const uchar* const from = bits + firstByte;
            XFILTER_UNROLL(8)
            for (ptrdiff_t i = 0, end = (padded.size + 7) / 8; i < end; i++)
                to[i] = bytesOf[from[i]];
            padded.write(reinterpret_cast<const uchar*>(to) + padded.anchor);
        });
    }

    //! Passes go through this many bytes at a time.
    static constexpr ptrdiff_t grain = 4 * vectorBytes;

    const WindowCall call;
    const PaddedBlock block;
    ptrdiff_t bytes, guard; //!< of the real slices, and of the room on each side of them

private:
    //! Each starts on a byte, and is padded on all axes but the first.
    void forEachSlab(const std::function<void(WindowCall&, ptrdiff_t)>& visit) const
    {
        constexpr ptrdiff_t cachedSamples = 64 << 10;
        constexpr double nanosecondsPerSample = 0.15;
        const ptrdiff_t stride = block.strides[0], aligning = 8 / std::gcd<ptrdiff_t>(stride, 8);
        const int slices = int(roundUp(std::max<ptrdiff_t>(cachedSamples / stride, 1), aligning)),
                  extent = call.axes[0].extent;
        forEachPart((extent - 1) / slices + 1, nanosecondsPerSample * double(block.size), [&](int64 first, int64 end) {
            WindowCall slab = call;
            slab.axes[0].side = 1, slab.axes[0].anchor = 0;
            for (int64 start = first * slices; start < end * slices; start += slices)
            {
                stopIfInterrupted();
                slab.axes[0].outputs = {int(start), int(std::min<int64>(start + slices, extent))};
                slab.outputs[0].data = call.outputs[0].data + start * call.outputs[0].steps[0];
                visit(slab, start * stride / 8);
            }
        });
    }
};

class BitArray
{
public:
    explicit BitArray(const BitLayout& layout) : storage(layout.bytes + 2 * layout.guard), bits(storage + layout.guard)
    {}

private:
    const Buffer<uchar> storage;

public:
    uchar* const bits;
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
