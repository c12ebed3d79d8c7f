// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
// The default 3x3 and 5x5 kernels on unsigned integers: one pass, in whole numbers. Ties round up, as in OpenCV.

#include "gaussian/engines.hpp"
#include "simd/paired_sums.hpp"
#include "window/row_block.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

template <typename T, int Side, bool IsDense> XFILTER_NOINLINE void convolveBinomial(const Tile& tile)
{
    using Sums = PairedSums<T, IsDense>;
    using Lanes = Vec<typename Sums::Lane>;
    using Block = RowBlock<T, Side, Side == 3 ? 4 : 8>;
    constexpr int shift = 2 * (Side - 1);
    std::optional<Plane<uchar>> spare;
    const View<const T> input = tile.block(spare).template as<const T>();
    const ptrdiff_t stride = tile.channels;
    Block block;
    const auto filter = [&](ptrdiff_t x) XFILTER_INLINE_LAMBDA {
        // Down the columns, the kernel is the sum of two neighbours, taken again and again.
        Sums last[Side - 1] = {};
        XFILTER_UNROLL(16)
        for (int y = 0; y < Block::inputRows; y++)
        {
            Sums sum;
            if constexpr (Side == 3)
                sum = Sums::template alongRow<1, 2, 1>(block.src[y] + x, stride);
            else
                sum = Sums::template alongRow<1, 4, 6, 4, 1>(block.src[y] + x, stride);
            XFILTER_UNROLL(4)
            for (Sums& above : last)
                sum = sum + std::exchange(above, sum);
            if (y >= Side - 1)
                store(block.dst[y + 1 - Side] + x, sum.divided([](Lanes total) XFILTER_INLINE_LAMBDA {
                    return Lanes{v_shr<shift>((total + broadcast(typename Sums::Lane(1 << (shift - 1)))).native)};
                }));
        }
    };
    block.sweep(input, tile.output<T>(), {tile.size.width * tile.channels, tile.size.height}, filter);
}

template <typename T, bool IsDense = false> void convolveBinomial(const Tile& tile)
{
    const int lanes = Vec<T>::lanes, width = (lanes - 1) / tile.channels + 1;
    const auto convolve =
        tile.window.size.width == 3 ? convolveBinomial<T, 3, IsDense> : convolveBinomial<T, 5, IsDense>;
    if (tile.size.width >= width)
        return convolve(tile);

    // Ties must round alike in a tile that is narrower than a vector.
    const Size size(width, tile.size.height);
    const Plane<T> input(tile.window.inputFor(size).width * tile.channels, tile.inputSize.height),
        output(width * tile.channels, size.height);
    const Buffer<T> spare(size_t(tile.inputSize.width) * tile.channels);
    for (int y = 0; y < tile.inputSize.height; y++)
        std::copy_n(tile.row<T>(y, spare), tile.inputSize.width * tile.channels, input[y]);
    const int type = CV_MAKETYPE(tile.depth, tile.channels);
    convolve(
        ScratchImage(tile.window, size, input.template as<const uchar>(), type, {}, output.template as<uchar>(), type)
            .tile());
    for (int y = 0; y < size.height; y++)
        std::copy_n(output[y], tile.size.width * tile.channels, tile.output<T>()[y]);
}

} // namespace

void gaussianOfBinomial(const Tile& tile)
{
    if (tile.depth == CV_16U)
        convolveBinomial<ushort>(tile);
    else if (tile.channels == 1)
        convolveBinomial<uchar, weighsPairs<uchar>>(tile);
    else
        convolveBinomial<uchar>(tile);
}

} // namespace cv::xfilter::XFILTER_ISA
