// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_WINDOW_ROW_BLOCK_HPP
#define OPENCV_XFILTER_WINDOW_ROW_BLOCK_HPP

#include "memory/buffer.hpp"
#include "simd/native.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! Whether a column of the input and of the output lies in one set of the first cache. That is common: it takes rows of
//! whole pages, and large images all start at one place in a page.
template <typename T> bool shareCacheSets(View<const T> input, View<T> output)
{
    constexpr size_t page = 4096, line = 64;
    return (size_t(input.step) | size_t(output.step)) % page == 0 &&
           (reinterpret_cast<uintptr_t>(output.data) - reinterpret_cast<uintptr_t>(input.data)) % page <= line;
}

//! A few output rows and their input, for filters whose speed is near that of memory. They unroll the block whole, so
//! that it stays in registers and moves along the rows, as the prefetcher likes.
template <typename T, int WindowHeight, int Rows> struct RowBlock
{
    static constexpr int rows = Rows, inputRows = Rows + WindowHeight - 1;

    //! Calls filter(x) for each vector of each block. `size` is in samples, and at least one vector wide.
    template <typename Filter> XFILTER_INLINE void sweep(View<const T> input, View<T> output, Size size, Filter filter)
    {
        const ptrdiff_t width = size.width, lead = std::min<ptrdiff_t>(prefetchLead / sizeof(T), width);
        // Narrow vectors come back to a line, which so many rows would have pushed out of its set. Then it is faster to
        // write to spare rows, and copy those; for bytes and words the copy costs as much as it saves.
        const bool isStaged = vectorBytes < maxVectorBytes && sizeof(T) >= 4 && inputRows + rows > cacheWays &&
                              shareCacheSets(input, output);
        const Plane<T> spare(size.width, isStaged ? rows : 1);
        for (int top = 0; top < size.height; top += rows)
        {
            for (int y = 0; y < inputRows; y++)
                src[y] = input[std::min(top + y, size.height + WindowHeight - 2)];
            for (int y = 0; y < rows; y++)
                dst[y] = isStaged ? spare[y] : top + y < size.height ? output[top + y] : spare[0];
            ptrdiff_t inputAhead = lead, outputAhead = lead;
            for (ptrdiff_t x = 0; x < width; x += Vec<T>::lanes)
            {
                if (x + lead >= width)
                {
                    inputAhead = input[rows] - input[0] + lead - width;
                    outputAhead = (isStaged ? 0 : output[rows] - output[0]) + lead - width;
                }
                for (int y = 0; y < rows; y++)
                {
                    prefetch(src[y + WindowHeight - 1] + x + inputAhead);
                    prefetch(dst[y] + x + outputAhead);
                }
                filter(std::min(x, width - Vec<T>::lanes));
            }
            for (int y = 0; isStaged && y < std::min(rows, size.height - top); y++)
                std::copy_n(spare[y], width, output[top + y]);
        }
    }

    const T* src[inputRows];
    T* dst[rows];

private:
    static constexpr int prefetchLead = 1024 / Rows; //!< in bytes
    static constexpr int cacheWays = 8;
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
