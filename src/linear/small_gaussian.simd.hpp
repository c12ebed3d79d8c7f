// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The 3x3 and 5x5 Gaussian of floats in one pass. It sums differences from the centre, which are 0 in a constant. Each
// step rounds monotonically and the centre keeps a share of the weight, so no result leaves its window's range.

#include "linear/engines.hpp"
#include "tile/row_sweep.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

template <int Side> class SymmetricKernel
{
    static constexpr int radius = Side / 2;

public:
    explicit SymmetricKernel(const std::vector<double>& kernel)
    {
        for (int i = 0; i < radius; i++)
            weights[i] = broadcast(float(kernel[i]));
    }

    template <typename Taps> XFILTER_INLINE Vec<float> apply(Taps taps) const
    {
        const Vec<float> centre = inRegister(taps[radius]), minusTwo = broadcast(-2.f);
        const auto difference = [&](int i) XFILTER_INLINE_LAMBDA {
            return mulAdd(centre, minusTwo, taps[i] + taps[Side - 1 - i]);
        };
        if constexpr (Side == 3)
            return mulAdd(difference(0), weights[0], centre);
        else
            return mulAdd(difference(1), weights[1], difference(0) * weights[0]) + centre;
    }

private:
    Vec<float> weights[radius];
};

//! Lower blocks would repeat too much of the pass along the rows.
template <int Side> using GaussianBlock = RowBlock<float, Side, Side, 2 * (Side - 1), true>;

template <int Side> bool convolveSquares(const RowTask& task, const GaussianJob& job)
{
    using Block = GaussianBlock<Side>;
    const SymmetricKernel<Side> across(job.kernelX), down(job.kernelY);
    FiniteCheck<float> check;
    const auto filter = [&](const auto& place) XFILTER_INLINE_LAMBDA {
        Vec<float> rows[Block::inputRows];
        XFILTER_UNROLL(12)
        for (int y = 0; y < Block::inputRows; y++)
            rows[y] = across.apply(place.taps(y));
        XFILTER_UNROLL(8)
        for (int y = 0; y < Block::rows; y++)
        {
            const Vec<float> result = down.apply(rows + y);
            check.add(result);
            store(place.output(y), result);
        }
    };
    Block::sweep(task, filter);
    return check.passed();
}

} // namespace

bool gaussianOfSmallSquare(const Tile& tile, const GaussianJob& job)
{
    if (job.kernelX.size() == 3)
        return sweepRows(tile, GaussianBlock<3>::shape,
                         [&](const RowTask& task) { return convolveSquares<3>(task, job); });
    return sweepRows(tile, GaussianBlock<5>::shape, [&](const RowTask& task) { return convolveSquares<5>(task, job); });
}

} // namespace cv::xfilter::XFILTER_ISA
