// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_WINDOW_ROW_BLOCK_HPP
#define OPENCV_XFILTER_WINDOW_ROW_BLOCK_HPP

#include "memory/buffer.hpp"
#include "simd/native.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! A few output rows and their input, for filters whose speed is near that of memory. They unroll the block whole, so
//! that it stays in registers and moves along the rows, as the prefetcher likes.
template <typename T, int WindowHeight, int Rows> struct RowBlock
{
    static constexpr int rows = Rows, inputRows = Rows + WindowHeight - 1;

    //! Calls filter(x) for each vector of each block. `size` is in samples, and at least one vector wide.
    template <typename Filter> XFILTER_INLINE void sweep(View<const T> input, View<T> output, Size size, Filter filter)
    {
        const ptrdiff_t width = size.width, lead = std::min<ptrdiff_t>(prefetchLead / sizeof(T), width);
        const Buffer<T> beyondLastRow(width);
        for (int top = 0; top < size.height; top += rows)
        {
            for (int y = 0; y < inputRows; y++)
                src[y] = input[std::min(top + y, size.height + WindowHeight - 2)];
            for (int y = 0; y < rows; y++)
                dst[y] = top + y < size.height ? output[top + y] : beyondLastRow.data();
            ptrdiff_t inputAhead = lead, outputAhead = lead;
            for (ptrdiff_t x = 0; x < width; x += Vec<T>::lanes)
            {
                if (x + lead >= width)
                {
                    inputAhead = input[rows] - input[0] + lead - width;
                    outputAhead = output[rows] - output[0] + lead - width;
                }
                for (int y = 0; y < rows; y++)
                {
                    prefetch(src[y + WindowHeight - 1] + x + inputAhead);
                    prefetch(dst[y] + x + outputAhead);
                }
                filter(std::min(x, width - Vec<T>::lanes));
            }
        }
    }

    const T* src[inputRows];
    T* dst[rows];

private:
    static constexpr int prefetchLead = 1024 / Rows; //!< in bytes
};

//! Shows `check` what lies beyond the first columns of the windows of `width` samples.
template <typename T, typename Check>
XFILTER_INLINE void checkRowEnds(Check& check, View<const T> input, Size inputSize, int width)
{
    for (int end = inputSize.width; sizeof(T) >= 4 && end > width; end -= Vec<T>::lanes)
        for (int y = 0; y < inputSize.height; y++)
            check.add(load(input[y] + end - Vec<T>::lanes));
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
