// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
// The default 3x3 and 5x5 kernels on unsigned integers: one pass, in whole numbers. Ties round up, as in OpenCV.

#include "linear/engines.hpp"
#include "simd/paired_sums.hpp"
#include "tile/row_sweep.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

template <typename T, int Side> using BinomialBlock = RowBlock<T, Side, Side, Side == 3 ? 4 : 8, true>;

template <typename T, int Side, bool IsDense> bool convolveBinomialRows(const RowTask& task)
{
    using Sums = PairedSums<T, IsDense>;
    using Lanes = Vec<typename Sums::Lane>;
    using Block = BinomialBlock<T, Side>;
    constexpr int shift = 2 * (Side - 1);
    const auto filter = [&](const auto& place) XFILTER_INLINE_LAMBDA {
        // Down the columns, the kernel is the sum of two neighbours, taken again and again.
        Sums last[Side - 1] = {};
        XFILTER_UNROLL(16)
        for (int y = 0; y < Block::inputRows; y++)
        {
            Sums sum;
            if constexpr (Side == 3)
                sum = Sums::template alongRow<1, 2, 1>(place.taps(y));
            else
                sum = Sums::template alongRow<1, 4, 6, 4, 1>(place.taps(y));
            XFILTER_UNROLL(4)
            for (Sums& above : last)
                sum = sum + std::exchange(above, sum);
            if (y >= Side - 1)
                store(place.output(y + 1 - Side), sum.divided([](Lanes total) XFILTER_INLINE_LAMBDA {
                    return Lanes{v_shr<shift>((total + broadcast(typename Sums::Lane(1 << (shift - 1)))).native)};
                }));
        }
    };
    Block::template sweep<IsDense>(task, filter);
    return true;
}

template <typename T, bool IsDense = false> void convolveBinomial(const Tile& tile)
{
    if (tile.window.size.width == 3)
        sweepRows(tile, BinomialBlock<T, 3>::shape, convolveBinomialRows<T, 3, IsDense>);
    else
        sweepRows(tile, BinomialBlock<T, 5>::shape, convolveBinomialRows<T, 5, IsDense>);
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
