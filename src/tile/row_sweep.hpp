// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_TILE_ROW_SWEEP_HPP
#define OPENCV_XFILTER_TILE_ROW_SWEEP_HPP

// The frame of the kernels for small windows, which read the caller's rows where they lie. A border row is a pointer,
// and a border column a shuffle. Where no shuffle serves, a row's first and last vector are copied, with the border.

#include <functional>

#include "tile/row_taps.hpp"
#include "tile/tile.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! The largest side of such a window.
constexpr int maxSweptSide = 7;

//! Some rows of outputs, and the same columns of each.
struct RowTask
{
    const uchar* const* src; //!< for each input row, the sample under the first window's middle column
    View<uchar> dst;
    int rows;         //!< at least a block's
    ptrdiff_t length; //!< in samples; at least a block's lanes
    ptrdiff_t stride; //!< between a window's columns
    Borders borders;  //!< those that the kernel makes up
    //! For those: the indices 0 to 15, and on each side of them the indices of the bytes that the border shows.
    const uchar* order;
};

//! Returns false if it may have met NaN or infinity.
using RowKernel = std::function<bool(const RowTask&)>;

//! What a kernel does in one step.
struct BlockShape
{
    int lanes, rows;
    bool shufflesBorders;
};

//! Runs a kernel on all outputs of a tile. It takes no notice of missing samples.
bool sweepRows(const Tile& tile, BlockShape block, const RowKernel& kernel);

//! Whether a kernel that has blocks of two heights should take the lower: for a low tile, and for rows that lie a
//! multiple of half a page apart, since many of those would evict each other from the first cache.
inline bool needsLowBlocks(const Tile& tile)
{
    constexpr size_t halfPage = 2048;
    constexpr int tallBlock = 8;
    return size_t(tile.pixels().step) % halfPage == 0 || tile.size.height < tallBlock;
}

//! A few output rows and their input. A kernel unrolls the block whole, so that it stays in registers and moves along
//! the rows, as the CPU's prefetcher likes. With Shuffles it is compiled anew for each of Borders, which a long kernel
//! does not repay.
template <typename T, int Width, int Height, int Rows, bool Shuffles, typename Result = T, int Lanes = Vec<T>::lanes>
class RowBlock
{
    static constexpr bool shufflesBorders = Shuffles && canShuffleBorders && Width > 1 && Width % 2 == 1;
    static constexpr ptrdiff_t sampleBytes = sizeof(T);

public:
    static constexpr int rows = Rows, inputRows = Rows + Height - 1, lanes = Lanes;
    static constexpr BlockShape shape{lanes, rows, shufflesBorders};

    //! The block at one vector of the rows.
    template <Borders Reached> struct Place
    {
        XFILTER_INLINE Place(const RowBlock& whole, ptrdiff_t first)
            : block(whole), x(first), outputs{unseen(block.dst.data + x), block.dst.step}
        {}

        XFILTER_INLINE RowTaps<T, Width, Reached> taps(int y) const
        {
            return {reinterpret_cast<const T*>(block.src[y]) + x, block.stride, block.orders};
        }
        XFILTER_INLINE Result* output(int y) const { return outputs[y]; }

        const RowBlock& block;
        const ptrdiff_t x;
        const View<Result> outputs;
    };

    //! Calls filter(place) for each vector of each block. A grey image's stride is a constant, which leaves the
    //! registers to the rows.
    template <bool IsGrey = false, typename Filter>
    static XFILTER_INLINE void sweep(const RowTask& given, Filter filter)
    {
        const RowTask task = given; // the stores could change the caller's
        const ptrdiff_t stride = IsGrey ? 1 : task.stride, lastVector = task.length - lanes;
        const bool reachesLeft = shufflesBorders && (task.borders & leftBorder) != 0,
                   reachesRight = shufflesBorders && (task.borders & rightBorder) != 0;
        const ptrdiff_t begin = reachesLeft ? lanes : 0, end = reachesRight ? lastVector : task.length,
                        lastInner = reachesRight ? lastVector - Width / 2 * stride : lastVector;
        RowBlock block;
        block.stride = stride;
        if constexpr (shufflesBorders)
        {
            XFILTER_UNROLL(8)
            for (int column = 0; column < Width; column++)
                block.orders[column] = task.order ? loadOrder(task.order + (column - Width / 2) * stride * sampleBytes)
                                                  : broadcast(zeroByte);
        }
        for (int next = 0; next < task.rows; next += rows)
        {
            const int top = std::min(next, task.rows - rows);
            block.src = task.src + top;
            block.dst = task.dst.from(0, top).as<Result>();
            if constexpr (shufflesBorders)
            {
                if (reachesLeft && lastVector == 0)
                {
                    filter(Place<bothBorders>(block, 0));
                    continue;
                }
                if (reachesLeft)
                    filter(Place<leftBorder>(block, 0));
            }
            for (ptrdiff_t x = begin; x < end; x += lanes)
                filter(Place<noBorder>(block, std::min(x, lastInner)));
            if constexpr (shufflesBorders)
                if (reachesRight)
                    filter(Place<rightBorder>(block, lastVector));
        }
    }

    //! Shows `check` the samples that are under no window's middle column.
    template <typename Check> static XFILTER_INLINE void checkRowEnds(const RowTask& task, Check& check)
    {
        if (sizeof(T) < 4) // no check looks at those
            return;
        const ptrdiff_t before = (task.borders & leftBorder) != 0 ? 0 : Width / 2 * task.stride,
                        after = (task.borders & rightBorder) != 0 ? 0 : (Width - 1) / 2 * task.stride;
        const auto checkVectors = [&](ptrdiff_t x) XFILTER_INLINE_LAMBDA {
            for (int y = 0; y < task.rows + Height - 1; y++)
                check.add(load(reinterpret_cast<const T*>(task.src[y]) + x));
        };
        for (ptrdiff_t x = -before; x < 0; x += lanes)
            checkVectors(x);
        for (ptrdiff_t end = task.length + after; end > task.length; end -= lanes)
            checkVectors(end - lanes);
    }

private:
    const uchar* const* src;
    View<Result> dst;
    ptrdiff_t stride;
    Vec<uchar> orders[Width];
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
