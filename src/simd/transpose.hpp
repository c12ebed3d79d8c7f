// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_SIMD_TRANSPOSE_HPP
#define OPENCV_XFILTER_SIMD_TRANSPOSE_HPP

// Between rows that lie anywhere and the columns of a plane.

#include "core/buffer.hpp"
#include "simd/vec.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! Of as many registers as each has lanes. Each round moves one bit of a sample's row to its column.
template <typename Register, int Side> XFILTER_INLINE void transposeRegisters(Register (&rows)[Side])
{
    XFILTER_UNROLL(4)
    for (int round = 1; round < Side; round *= 2)
    {
        Register zipped[Side];
        XFILTER_UNROLL(8)
        for (int i = 0; i < Side / 2; i++)
            v_zip(rows[i], rows[i + Side / 2], zipped[2 * i], zipped[2 * i + 1]);
        XFILTER_UNROLL(16)
        for (int i = 0; i < Side; i++)
            rows[i] = zipped[i];
    }
}

//! A square as wide as a vector, whose rows lie `step` samples apart.
template <typename T> XFILTER_INLINE void transposeVectors(const T* from, T* to, ptrdiff_t step)
{
    typename Vec<T>::Native rows[Vec<T>::lanes];
    XFILTER_UNROLL(16)
    for (int i = 0; i < Vec<T>::lanes; i++)
        rows[i] = load(from + i * step).native;
    transposeRegisters(rows);
    XFILTER_UNROLL(16)
    for (int i = 0; i < Vec<T>::lanes; i++)
        v_store(to + i * step, rows[i]);
}

//! A square of samples, as wide as 16 bytes.
template <typename T> struct Square
{
    static constexpr int side = 16 / int(sizeof(T));

    //! from(i) and to(i) yield the start of row i.
    template <typename From, typename To> static XFILTER_INLINE void transpose(From from, To to)
    {
        if constexpr (side == 2)
            for (int i = 0; i < 4; i++)
                to(i / 2)[i % 2] = from(i % 2)[i / 2];
        else
        {
            using Row = decltype(v_load(from(0)));
            Row rows[side];
            for (int i = 0; i < side; i++)
                rows[i] = v_load(from(i));
            transposeRegisters(rows);
            for (int i = 0; i < side; i++)
                v_store(to(i), rows[i]);
        }
    }
};

//! Row i, whose samples lie `stride` apart, becomes column i. The plane's width is a whole number of vectors.
template <typename T> void transposeToColumns(const T* const* rows, ptrdiff_t stride, View<T> plane, Size size)
{
    constexpr int side = Square<T>::side;
    const int whole = stride == 1 ? size.height / side * side : 0;
    for (int x = 0; x < size.width; x += side)
    {
        for (int y = 0; y < whole; y += side)
            Square<T>::transpose([=](int i) { return rows[x + i] + y; }, [=](int i) { return plane[y + i] + x; });
        for (int y = whole; y < size.height; y++)
            for (int i = x; i < x + side; i++)
                plane[y][i] = rows[i][y * stride];
    }
}

template <typename T> void transposeFromColumns(View<const T> plane, Size size, T* const* rows, ptrdiff_t stride)
{
    constexpr int side = Square<T>::side;
    const int whole = stride == 1 ? size.height / side * side : 0;
    for (int x = 0; x < size.width; x += side)
    {
        for (int y = 0; y < whole; y += side)
            Square<T>::transpose([=](int i) { return plane[y + i] + x; }, [=](int i) { return rows[x + i] + y; });
        for (int y = whole; y < size.height; y++)
            for (int i = x; i < x + side; i++)
                rows[i][y * stride] = plane[y][i];
    }
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
