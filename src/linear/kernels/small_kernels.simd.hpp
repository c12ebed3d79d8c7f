// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Any 3x3 or 5x5 kernel in one pass, in float. Each sample is converted once for all the outputs of a block.

#include "linear/kernels/engines.hpp"
#include "tile/row_sweep.hpp"

namespace cv::xfilter::XFILTER_ISA {

namespace {

template <typename T, typename Result, int Side, bool IsSeparable> class SmallCorrelation
{
    using Floats = Vec<float>;
    using Block =
        RowBlock<T, Side, Side, IsSeparable ? 8 : 4, std::is_same_v<T, float> && Side == 3, Result, Floats::lanes>;

public:
    static bool run(const Tile& tile, const ImageKernel& kernel)
    {
        const SmallCorrelation correlation(kernel);
        return sweepRows(tile, Block::shape, [&](const RowTask& task) { return correlation.filter(task); });
    }

private:
    explicit SmallCorrelation(const ImageKernel& kernel) : offset(broadcast(float(kernel.offset)))
    {
        for (int i = 0; i < count; i++)
            weights[i] =
                broadcast(float(IsSeparable ? (i < Side ? kernel.alongX : kernel.alongY)[i % Side] : kernel.cells[i]));
    }

    //! Adds input row y to the outputs whose windows hold it.
    template <typename Taps> XFILTER_INLINE void addRow(Taps taps, int y, Floats (&sums)[Block::rows]) const
    {
        Floats samples[Side];
        XFILTER_UNROLL(8)
        for (int x = 0; x < Side; x++)
            samples[x] = inRegister(taps.template widened<float>(x));
        Floats alongRow = samples[0] * weights[0];
        XFILTER_UNROLL(8)
        for (int x = 1; x < Side; x++)
            alongRow = mulAdd(samples[x], weights[x], alongRow);

        XFILTER_UNROLL(8)
        for (int output = 0; output < Block::rows; output++)
        {
            const int row = y - output;
            if (row < 0 || row >= Side)
                continue;
            if constexpr (IsSeparable)
                sums[output] = mulAdd(alongRow, weights[Side + row], sums[output]);
            else
            {
                XFILTER_UNROLL(8)
                for (int x = 0; x < Side; x++)
                    sums[output] = mulAdd(samples[x], weights[row * Side + x], sums[output]);
            }
        }
    }

    bool filter(const RowTask& task) const
    {
        const SmallCorrelation own = *this; // the stores could change the caller's
        FiniteCheck<float> check;
        Block::sweep(task, [&](const auto& place) XFILTER_INLINE_LAMBDA {
            Floats sums[Block::rows];
            XFILTER_UNROLL(8)
            for (Floats& sum : sums)
                sum = own.offset;
            XFILTER_UNROLL(12)
            for (int y = 0; y < Block::inputRows; y++)
            {
                own.addRow(place.taps(y).fromOneAddress(), y, sums);
                if (const int done = y + 1 - Side; done >= 0)
                {
                    if constexpr (std::is_floating_point_v<T>)
                        check.add(sums[done]);
                    storeAs(place.output(done), Saturation<Result, float>::limit(sums[done]));
                }
            }
        });
        return check.passed();
    }

    static constexpr int count = IsSeparable ? 2 * Side : Side * Side;
    Floats weights[count], offset;
};

} // namespace

bool correlateSmallSquare(const Tile& tile, const ImageKernel& kernel)
{
    return visitKernelTypes(tile, [&](auto sample, auto result) {
        using T = decltype(sample);
        using Result = decltype(result);
        const bool isSeparable = !kernel.alongX.empty();
        if (tile.window.size.width == 3)
            return (isSeparable ? SmallCorrelation<T, Result, 3, true>::run
                                : SmallCorrelation<T, Result, 3, false>::run)(tile, kernel);
        return (isSeparable ? SmallCorrelation<T, Result, 5, true>::run
                            : SmallCorrelation<T, Result, 5, false>::run)(tile, kernel);
    });
}

} // namespace cv::xfilter::XFILTER_ISA
