// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_TILE_ROW_TAPS_HPP
#define OPENCV_XFILTER_TILE_ROW_TAPS_HPP

// The samples of one row under each column of a vector of windows. At a row's end, the border is a shuffle of the 16
// bytes next to it.

#include "simd/native.hpp"

namespace cv::xfilter::XFILTER_ISA {

constexpr int shuffledBytes = 16;
//! In an order, it stands for a byte of 0.
constexpr uchar zeroByte = 128;
constexpr bool canShuffleBorders = vectorBytes > shuffledBytes;

//! Which borders a vector of windows reaches.
enum Borders
{
    noBorder = 0,
    leftBorder = 1,
    rightBorder = 2,
    bothBorders = leftBorder | rightBorder
};

//! Repeats 16 indices to fill a vector.
XFILTER_INLINE Vec<uchar> loadOrder(const uchar* indices)
{
#if defined(XFILTER_AVX512)
    return {v_uint8(_mm512_broadcast_i32x4(v_load(indices).val))};
#elif defined(XFILTER_AVX2)
    return {v_uint8(_mm256_broadcastsi128_si256(v_load(indices).val))};
#else
    return load(indices);
#endif
}

//! The vector at `from`, but for its first or last 16 bytes, which are not read: those are the same bytes of `centres`,
//! in that order.
template <Borders End, typename T> Vec<T> loadWithBorder(const T* from, Vec<T> centres, Vec<uchar> order);

#if defined(XFILTER_AVX2) || defined(XFILTER_AVX512)
template <Borders End, typename T> XFILTER_INLINE Vec<T> loadWithBorder(const T* from, Vec<T> centres, Vec<uchar> order)
{
    const auto own = asLanes<uchar>(centres).native.val;
#ifdef XFILTER_AVX512
    const __m512i shuffled = _mm512_shuffle_epi8(own, order.native.val);
    const __m512i bytes = _mm512_mask_loadu_epi32(shuffled, End == leftBorder ? 0xfff0 : 0x0fff, from);
#else
    constexpr int half = End == leftBorder ? 1 : 0;
    const __m256i shuffled = _mm256_shuffle_epi8(own, order.native.val);
    const __m256i bytes =
        _mm256_inserti128_si256(shuffled, _mm_loadu_si128(reinterpret_cast<const __m128i*>(from) + half), half);
#endif
    Vec<T> value;
    std::memcpy(&value.native.val, &bytes, sizeof bytes);
    return value;
}
#endif

template <typename T, int Width, Borders Reached> struct RowTaps
{
    static constexpr int radius = Width / 2;

    XFILTER_INLINE RowTaps(const T* middle, ptrdiff_t columnStride, const Vec<uchar>* columnOrders)
        : centre(middle), stride(columnStride), orders(columnOrders),
          centres(Reached == noBorder ? Vec<T>() : inRegister(load(middle)))
    {}

    XFILTER_INLINE Vec<T> operator[](int column) const
    {
        if constexpr ((Reached & leftBorder) != 0)
            if (column < radius)
                return loadWithBorder<leftBorder>(address(column), centres, orders[column]);
        if constexpr ((Reached & rightBorder) != 0)
            if (column > radius)
                return loadWithBorder<rightBorder>(address(column), centres, orders[column]);
        return Reached != noBorder && column == radius ? centres : load(address(column));
    }

    //! For samples that are used more than once.
    XFILTER_INLINE Vec<T> inOwnRegister(int column) const
    {
        return Reached != noBorder && column == radius ? centres : inRegister((*this)[column]);
    }

    //! As many of them as a Vec<Wide> holds, from lane `first` on.
    template <typename Wide> XFILTER_INLINE Vec<Wide> widened(int column, int first = 0) const
    {
        const bool isInBorder =
            ((Reached & leftBorder) != 0 && column < radius && first == 0) ||
            ((Reached & rightBorder) != 0 && column > radius && first + Vec<Wide>::lanes == Vec<T>::lanes);
        if (!isInBorder)
            return loadAs<Wide>(address(column) + first);
        T samples[Vec<T>::lanes];
        store(samples, (*this)[column]);
        return loadAs<Wide>(samples + first);
    }

    //! Keeps the compiler from holding an address for each tap of each row, for which it lacks the registers.
    XFILTER_INLINE RowTaps fromOneAddress() const { return {unseen(centre), stride, orders}; }

    XFILTER_INLINE const T* address(int column) const { return centre + (column - radius) * stride; }

    const T* centre;
    ptrdiff_t stride;
    const Vec<uchar>* orders; //!< for each column
    Vec<T> centres;           //!< only beside a border
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
