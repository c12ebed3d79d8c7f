// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_MORPHOLOGY_BIT_ARRAY_HPP
#define OPENCV_XFILTER_MORPHOLOGY_BIT_ARRAY_HPP

// A padded array at a bit a pixel. Bit i of byte j is position 8 j + i.

#include <cstring>
#include <numeric>

#include "block/reduction.hpp"
#include "block/staging.hpp"
#include "core/interruption.hpp"
#include "core/parallel.hpp"
#include "simd/bits.hpp"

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

//! Sets bits in rising order, in an array that is 0 from there on. It writes up to 8 bytes beyond the last.
class BitWriter
{
public:
    BitWriter(uchar* array, size_t position) : bits(array), last(position / 8), word(bits[last]) {}

    static constexpr int maxBits = 56; //!< at a time

    XFILTER_INLINE void put(size_t position, uint64 some)
    {
        const size_t byte = position / 8, moved = byte - last;
        word = (moved < 8 ? word >> 8 * moved : 0) | some << position % 8;
        std::memcpy(bits + (last = byte), &word, sizeof word);
    }

    //! So many, from that bit of the last byte on. It then moves on by as many.
    template <int Count> XFILTER_INLINE void append(size_t bit, uint64 some)
    {
        word |= some << bit;
        std::memcpy(bits + last, &word, Count / 8);
        word >>= Count, last += Count / 8;
    }

private:
    uchar* bits;
    size_t last;
    uint64 word; //!< from that byte on; reading it back would wait for the store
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
        std::memset(bits - guard, outside ? UCHAR_MAX : 0, guard);
        const ptrdiff_t used = (call.axes[0].extent * block.strides[0] + 7) / 8;
        std::memset(bits + used, outside ? UCHAR_MAX : 0, bytes + guard - used);
        forEachSlab(from, [&](const PerAxis<int>& extents, Operand samples, ptrdiff_t firstByte) {
            std::optional<ScratchArray> copy;
            if (samples.steps.back() != 1 || samples.type.bytes() != 1 || hasShortRows(extents, samples))
            {
                convertArray(samples, copy.emplace(CV_8U, extents), extents);
                samples = *copy;
            }
            const uchar* end = samples.data + 1;
            for (size_t i = 0; i < extents.size(); i++)
                end += (extents[i] - 1) * samples.steps[i];
            const ptrdiff_t count = (extents[0] * block.strides[0] + 7) / 8;
            const Buffer<uchar> differing(count + 8, 0); // from the padding
            forEachPlane(extents, samples, [&, flip = outside ? 0 : ~uint64(0)](const Rows& plane) {
                packPlane(plane, end, flip, differing);
            });
            computeEach(bits + firstByte, count, [all = differing.data(), flip = outside ? UCHAR_MAX : 0](ptrdiff_t i) {
                return all[i] ^ flip;
            });
        });
    }

    //! Into the call's output.
    void unpack(const uchar* bits, uchar trueValue) const
    {
        forEachSlab(call.outputs[0], [&](const PerAxis<int>& extents, const Operand& output, ptrdiff_t firstByte) {
            const bool isDirect = output.steps.back() == 1 && output.type.bytes() == 1 && extents.back() >= lanes;
            const ScratchArray copy(CV_8U, isDirect ? PerAxis<int>{1} : extents);
            forEachPlane(extents, isDirect ? output : copy,
                         [&](const Rows& plane) { unpackPlane(plane, bits + firstByte, trueValue); });
            if (!isDirect)
                convertArray(copy, output, extents);
        });
    }

    //! Passes go through this many bytes at a time.
    static constexpr ptrdiff_t grain = 4 * vectorBytes;

    const WindowCall call;
    const PaddedBlock block;
    ptrdiff_t bytes, guard; //!< of the real slices, and of the room on each side of them

private:
    static constexpr int lanes = Vec<uchar>::lanes;

    //! Rows of bytes, and the position of their bits in a slab.
    struct Rows
    {
        //! How many rows lie within `room` bytes, and their bits within a BitWriter's word.
        int rowsPerWord(int room) const
        {
            return samples.step != length || length > room
                       ? int(length <= room)
                       : int(std::min(room / length, (BitWriter::maxBits - length) / stride + 1));
        }

        View<uchar> samples;
        ptrdiff_t length, rows, position, stride;
    };

    //! Whether a dense copy would join them.
    bool hasShortRows(const PerAxis<int>& extents, const Operand& samples) const
    {
        const size_t count = extents.size();
        return count > 1 && extents.back() < lanes && block.strides[count - 2] == extents.back() &&
               samples.steps[count - 2] != extents.back();
    }

    //! Nothing is read from `end` on. `flip` is applied to the bits of the samples that are 0.
    static XFILTER_NOINLINE void packPlane(const Rows plane, const uchar* end, uint64 flip, uchar* bits)
    {
        constexpr int group = std::min(lanes, 32);
        constexpr uint64 allBits = (uint64(1) << group) - 1;
        BitWriter writer(bits, plane.position);
        const auto take = [&](const uchar* from, int count) XFILTER_INLINE_LAMBDA {
            const Vec<uchar> some = end - from >= lanes ? load(from) : load(from, Part{count});
            return (bitsLessEqual(some, broadcast(uchar(0))) ^ flip) & ((uint64(1) << count) - 1);
        };
        ptrdiff_t y = 0, position = plane.position;
        const uint64 rowBits = (uint64(1) << std::min<ptrdiff_t>(plane.length, group)) - 1;
        for (const int count = plane.rowsPerWord(group);
             count > 0 && y + count <= plane.rows && end - plane.samples[y] >= lanes; y += count)
        {
            uint64 dense = bitsLessEqual(load(plane.samples[y]), broadcast(uchar(0))) ^ flip, spaced = dense & rowBits;
            for (int i = 1; i < count; i++)
                spaced |= ((dense >>= plane.length) & rowBits) << i * plane.stride;
            writer.put(position, spaced);
            position += count * plane.stride;
        }
        const ptrdiff_t whole = (plane.length - 1) / group * group;
        for (; y < plane.rows; y++, position += plane.stride)
        {
            const uchar* const row = plane.samples[y];
            writer.put(position, 0);
            XFILTER_UNROLL(2)
            for (ptrdiff_t x = 0; x < whole; x += group)
                writer.append<group>(
                    position % 8, lanes > group ? take(row + x, group)
                                                : (bitsLessEqual(load(row + x), broadcast(uchar(0))) ^ flip) & allBits);
            writer.put(position + whole, take(row + whole, int(plane.length - whole)));
        }
    }

    //! At least BitWriter::maxBits of them, and a vector's worth.
    static XFILTER_INLINE uint64 bitsAt(const uchar* bits, size_t position)
    {
        if constexpr (lanes > BitWriter::maxBits)
            return BitReader(bits, ptrdiff_t(position)).wordAt(0);
        uint64 word;
        std::memcpy(&word, bits + position / 8, sizeof word);
        return word >> position % 8;
    }

    //! Rows shorter than a vector are written whole, from the top down.
    static XFILTER_NOINLINE void unpackPlane(const Rows plane, const uchar* bits, uchar trueValue)
    {
        const Vec<uchar> ones = broadcast(trueValue);
        const ptrdiff_t last = std::max<ptrdiff_t>(plane.length - lanes, 0);
        ptrdiff_t y = 0, position = plane.position;
        const uint64 rowBits = (uint64(1) << std::min<ptrdiff_t>(plane.length, 32)) - 1;
        for (const int count = plane.rowsPerWord(std::min(lanes, 32)); count > 1 && y + count <= plane.rows; y += count)
        {
            uint64 spaced = bitsAt(bits, position), dense = spaced & rowBits;
            for (int i = 1; i < count; i++)
                dense |= ((spaced >>= plane.stride) & rowBits) << i * plane.length;
            store(plane.samples[y], bytesOfBits(dense, ones));
            position += count * plane.stride;
        }
        for (; y < plane.rows; y++, position += plane.stride)
        {
            uchar* const row = plane.samples[y];
            const auto put = [&](ptrdiff_t x) XFILTER_INLINE_LAMBDA {
                store(row + x, bytesOfBits(bitsAt(bits, position + x), ones));
            };
            put(0);
            // From here on the stores are aligned.
            for (ptrdiff_t x = lanes - ptrdiff_t(reinterpret_cast<uintptr_t>(row) % lanes); x < last; x += lanes)
                put(x);
            if (last > 0)
                put(last);
        }
    }

    //! In rising order. Rows that have no gaps between them, on either side, are joined.
    void forEachPlane(PerAxis<int> extents, const Operand& samples, const std::function<void(const Rows&)>& visit) const
    {
        Rows plane{{}, 1, 1, 0, 0};
        size_t count = extents.size();
        for (; count > 0 && block.strides[count - 1] == plane.length && samples.steps[count - 1] == plane.length;
             count--)
            plane.length *= extents[count - 1];
        if (count > 0)
            plane.rows = extents[--count], plane.stride = block.strides[count],
            plane.samples.step = samples.steps[count];
        extents.resize(count);
        ptrdiff_t corner = 0;
        for (size_t i = 1; i < call.axes.size(); i++)
            corner += call.axes[i].anchor * block.strides[i];
        forEachChoice(extents, [&](const PerAxis<int>& choice) {
            plane.samples.data =
                samples.data + std::inner_product(choice.begin(), choice.end(), samples.steps.begin(), ptrdiff_t(0));
            plane.position = std::inner_product(choice.begin(), choice.end(), block.strides.begin(), corner);
            visit(plane);
        });
    }

    //! Calls visit(extents, that part of the array, firstByte) in parallel. Each slab of slices starts on a byte.
    void forEachSlab(const Operand& array,
                     const std::function<void(const PerAxis<int>&, const Operand&, ptrdiff_t)>& visit) const
    {
        constexpr ptrdiff_t cachedSamples = 64 << 10;
        constexpr double nanosecondsPerSample = 0.15;
        const ptrdiff_t stride = block.strides[0], aligning = 8 / std::gcd<ptrdiff_t>(stride, 8);
        const int slices = int(roundUp(std::max<ptrdiff_t>(cachedSamples / stride, 1), aligning)),
                  extent = call.axes[0].extent;
        forEachPart((extent - 1) / slices + 1, nanosecondsPerSample * double(block.size), [&](int64 first, int64 end) {
            PerAxis<int> extents = call.extents();
            Operand slab = array;
            for (int64 start = first * slices; start < end * slices; start += slices)
            {
                stopIfInterrupted();
                extents[0] = int(std::min<int64>(slices, extent - start));
                slab.data = array.data + start * array.steps[0];
                visit(extents, slab, start * stride / 8);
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
