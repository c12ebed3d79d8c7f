// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_TILE_ROW_SWEEP_HPP
#define OPENCV_XFILTER_TILE_ROW_SWEEP_HPP

// The frame of the kernels for small windows, which read the caller's rows where they lie. A border row is a pointer.
// Only the first and last vector of a row are copied, with the border's pixels beside them.

#include <functional>

#include "simd/native.hpp"
#include "tile/tile.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! The largest side of such a window.
constexpr int maxSweptSide = 7;

//! Some rows of outputs, and the same columns of each.
struct RowTask
{
    const uchar* const* src; //!< for each input row, the first window's first sample
    uchar* const* dst;       //!< the start of each output row
    int rows;                //!< at least a block's
    ptrdiff_t first, length; //!< in samples of those rows; at least a block's lanes
    ptrdiff_t stride;        //!< between a window's columns
};

//! Returns false if it may have met NaN or infinity.
using RowKernel = std::function<bool(const RowTask&)>;

//! Runs a kernel whose blocks have that size, in samples, on all outputs of a tile. It takes no notice of missing
//! samples.
bool sweepRows(const Tile& tile, Size block, const RowKernel& kernel);

//! A few output rows and their input. A kernel unrolls the block whole, so that it stays in registers and moves along
//! the rows, as the CPU's prefetcher likes.
template <typename T, int WindowHeight, int Rows, typename Result = T, int Lanes = Vec<T>::lanes> struct RowBlock
{
    static constexpr int rows = Rows, inputRows = Rows + WindowHeight - 1, lanes = Lanes;

    static Size size() { return {lanes, rows}; }

    //! Calls filter(x) for each vector of each block.
    template <typename Filter> XFILTER_INLINE void sweep(const RowTask& given, Filter filter)
    {
        const RowTask task = given; // the stores could change the caller's
        for (int next = 0; next < task.rows; next += rows)
        {
            const int top = std::min(next, task.rows - rows);
            XFILTER_UNROLL(16)
            for (int y = 0; y < inputRows; y++)
                src[y] = reinterpret_cast<const T*>(task.src[top + y]);
            XFILTER_UNROLL(16)
            for (int y = 0; y < rows; y++)
                dst[y] = reinterpret_cast<Result*>(task.dst[top + y]) + task.first;
            for (ptrdiff_t x = 0; x < task.length; x += lanes)
                filter(std::min(x, task.length - lanes));
        }
    }

    //! Shows `check` the samples beyond the windows' first columns.
    template <typename Check>
    static XFILTER_INLINE void checkRowEnds(const RowTask& task, int windowWidth, Check& check)
    {
        if (sizeof(T) < 4) // no check looks at those
            return;
        for (ptrdiff_t end = task.length + (windowWidth - 1) * task.stride; end > task.length; end -= lanes)
            for (int y = 0; y < task.rows + WindowHeight - 1; y++)
                check.add(load(reinterpret_cast<const T*>(task.src[y]) + end - lanes));
    }

    const T* src[inputRows];
    Result* dst[rows];
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
