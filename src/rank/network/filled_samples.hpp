// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_NETWORK_FILLED_SAMPLES_HPP
#define OPENCV_XFILTER_RANK_NETWORK_FILLED_SAMPLES_HPP

// What the medians around missing samples share: a patch with its missing samples marked, and the way to fill and to
// store.

#include "rank/network/wire.hpp"
#include "simd/native.hpp"
#include "tile/present_samples.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! `a` where the mask is set.
template <typename T> XFILTER_INLINE Vec<T> blend(Vec<T> mask, Vec<T> a, Vec<T> b) { return b ^ ((a ^ b) & mask); }

template <typename T> class MarkedPatch
{
    using Bits = std::conditional_t<
        sizeof(T) == 1, uchar,
        std::conditional_t<sizeof(T) == 2, ushort, std::conditional_t<sizeof(T) == 4, unsigned, uint64>>>;

public:
    //! With a `ring`, only the last so many rows are kept. It is a power of two.
    MarkedPatch(const Tile& target, T sign, int ring = 0)
        : tile(target), width(tile.size.width * tile.channels), length(tile.inputSize.width * tile.channels),
          rowMask(ring - 1), signBit(sign), source(tile),
          keyRows(length + Vec<T>::lanes, ring > 0 ? ring : tile.inputSize.height),
          missingRows(length + Vec<T>::lanes, ring > 0 ? ring : tile.inputSize.height)
    {}

    //! Makes the input rows above `end` ready.
    XFILTER_NOINLINE void markUpTo(int end)
    {
        for (; marked < std::min(end, tile.inputSize.height); marked++)
        {
            const T *raw = source.row(marked), *later = source.row(std::min(marked + 4, tile.inputSize.height - 1));
            const uchar* present = source.presence(marked);
            T* keyRow = keyRows[marked & rowMask];
            Bits* missingRow = missingRows[marked & rowMask];
            if (length < vectorBytes)
                markRow(raw, present, length, keyRow, missingRow);
            for (int i = 0; length >= vectorBytes && i < length; i += vectorBytes)
            {
                const int x = std::min(i, length - vectorBytes);
                for (int line = 0; line < vectorBytes; line += maxVectorBytes / int(sizeof(T)))
                    prefetchFar(later + x + line);
                markRow(raw + x, present + x, vectorBytes, keyRow + x, missingRow + x);
            }
        }
    }

    //! The samples in unsigned order, and the lowest value in the missing samples.
    const T* keys(int y) const { return keyRows[y & rowMask]; }
    //! All bits are set in the missing samples.
    const T* missing(int y) const { return reinterpret_cast<const T*>(missingRows[y & rowMask]); }

    //! Makes each lane's missing sample the highest value if `parity` is set, and passes the parity on.
    static XFILTER_INLINE Vec<T> fill(Vec<T> key, Vec<T> missing, Vec<T>& parity)
    {
        const Vec<T> raises = missing & std::exchange(parity, parity ^ missing);
        return key ^ (std::is_unsigned_v<T> ? raises : raises & (broadcast(lowestOf<T>) ^ broadcast(highestOf<T>)));
    }

    //! Whether the keys of windows with samples can be stored as they are.
    bool isPlain() const { return signBit == 0 && width >= Vec<T>::lanes; }

    XFILTER_NOINLINE void storeResult(int x, int y, Vec<T> key, Vec<T> isEmpty) const
    {
        const auto storePart = [&](auto part) XFILTER_INLINE_LAMBDA {
            const Vec<T> centre = load(tile.centres<T>()[y] + x, part);
            const Vec<T> result =
                blend(isEmpty, std::is_integral_v<T> ? centre : broadcast(std::numeric_limits<T>::quiet_NaN()),
                      key ^ broadcast(signBit));
            store(tile.output<T>()[y] + x, result, part);
        };
        width >= Vec<T>::lanes ? storePart(Whole()) : storePart(Part{width});
    }

    const Tile& tile;
    const int width, length; //!< of the outputs and the input, in samples

private:
    XFILTER_INLINE void markRow(const T* __restrict raw, const uchar* __restrict present, int count,
                                T* __restrict keyRow, Bits* __restrict missingRow) const
    {
        const T sign = signBit;
        if constexpr (std::is_unsigned_v<T>)
            return forEachVector<T>(0, count, [=](int x, auto part) XFILTER_INLINE_LAMBDA {
                const Vec<T> missing = loadAs<T>(present + x, part) == broadcast(T(0));
                store(keyRow + x, subtractSaturated(load(raw + x, part) ^ broadcast(sign), missing));
                store(missingRow + x, missing);
            });
        if constexpr (std::is_same_v<T, float>)
            return forEachVector<T>(0, count, [=](int x, auto part) XFILTER_INLINE_LAMBDA {
                const Vec<T> sample = load(raw + x, part), lowest = broadcast(lowestOf<T>);
                const Vec<T> isThere = (loadAs<T>(present + x, part) > broadcast(0.f)) &
                                       (sample == sample); // NOLINT(misc-redundant-expression)
                store(keyRow + x, blend(isThere, sample, lowest));
                store(missingRow + x, asLanes<unsigned>(isThere) ^ broadcast(~0U));
            });
        for (int x = 0; x < count; x++)
        {
            const T key = raw[x];
            const bool isMissing = (int(present[x] == 0) | int(ieee::isnan(key))) != 0;

            keyRow[x] = isMissing ? lowestOf<T> : key;
            missingRow[x] = isMissing ? Bits(-1) : Bits(0);
        }
    }

    const int rowMask;
    const T signBit;
    const PresentSamples<T> source;
    const Plane<T> keyRows;
    const Plane<Bits> missingRows;
    int marked = 0;
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
