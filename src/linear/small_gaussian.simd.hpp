// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The 3x3, 5x5 and 7x7 Gaussian of floats in one pass. It sums differences from the centre, which are 0 in a constant.
// Each step rounds monotonically and the centre keeps a share of the weight, so no result leaves its window's range.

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
        Vec<float> change = difference(0) * weights[0];
        XFILTER_UNROLL(2)
        for (int i = 1; i < radius; i++)
            change = mulAdd(difference(i), weights[i], change);
        return change + centre;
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
        XFILTER_UNROLL(18)
        for (int y = 0; y < Block::inputRows; y++)
            rows[y] = across.apply(Side < 7 ? place.taps(y) : place.taps(y).fromOneAddress());
        XFILTER_UNROLL(12)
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

template <int Side> bool sweepSquares(const Tile& tile, const GaussianJob& job)
{
    return sweepRows(tile, GaussianBlock<Side>::shape,
                     [&](const RowTask& task) { return convolveSquares<Side>(task, job); });
}

} // namespace

bool gaussianOfSmallSquare(const Tile& tile, const GaussianJob& job)
{
    switch (job.kernelX.size())
    {
    case 3: return sweepSquares<3>(tile, job);
    case 5: return sweepSquares<5>(tile, job);
    default: return sweepSquares<7>(tile, job);
    }
}

} // namespace cv::xfilter::XFILTER_ISA
