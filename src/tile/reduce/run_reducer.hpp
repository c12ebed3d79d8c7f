// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_TILE_REDUCE_RUN_REDUCER_HPP
#define OPENCV_XFILTER_TILE_REDUCE_RUN_REDUCER_HPP

#include "tile/reduce/reduce_taps.hpp"
#include "tile/reduce/run_passes.hpp"

namespace cv::xfilter::XFILTER_ISA {

template <Reduction F, typename T> XFILTER_NOINLINE void reduceRows(const T* const* taps, int count, int length, T* dst)
{
    reduceTaps<F>(taps, count, length,
                  [dst](int i, Vec<T> value, auto part) XFILTER_INLINE_LAMBDA { store(dst + i, value, part); });
}

//! Reduces a set of runs over the rows of a plane, one output row after another.
template <Reduction F, typename T> class RunReducer
{
public:
    XFILTER_NOINLINE RunReducer(const std::vector<Run>& rowRuns, View<const T> rows, int width, int inputWidth,
                                int channels, T sumDivisor = 1)
        : partial(size_t(inputWidth) * channels + Vec<T>::lanes, T(0)), divisor(sumDivisor)
    {
        for (const RunPass& pass : planRunPasses(rowRuns, F != Reduction::sum))
        {
            passes.push_back({int(pass.taps.size()), (width + pass.overhang) * channels});
            for (const Point tap : pass.taps)
            {
                const bool isPartial = tap.y == RunPass::partial;
                taps.push_back((isPartial ? partial.data() : rows[tap.y]) + ptrdiff_t(tap.x) * channels);
                steps.push_back(isPartial ? 0 : rows[1] - rows[0]);
            }
        }
        // A lone line and the partial results have room for whole vectors, and part of one is slow.
        for (size_t i = 0; rows.step == 0 && i + 1 < passes.size(); i++)
            passes[i].length = roundUp(passes[i].length, Vec<T>::lanes);
    }

    void reduceNext(T* dst)
    {
        const T** next = taps.data();
        for (size_t i = 0; i + 1 < passes.size(); next += passes[i++].taps)
            reduceRows<F>(next, passes[i].taps, passes[i].length, partial.data());
        const Pass last = passes.back();
        if constexpr (F == Reduction::sum && std::is_floating_point_v<T>)
        {
            // A true division, so that sums which are exact give exact means.
            const Vec<T> by = broadcast(divisor);
            FiniteCheck<T> check = sums;
            reduceTaps<F>(next, last.taps, last.length,
                          [&, divides = divisor != 1](int i, Vec<T> sum, auto part) XFILTER_INLINE_LAMBDA {
                              check.add(sum);
                              store(dst + i, divides ? sum / by : sum, part);
                          });
            sums = check;
        }
        else
            reduceRows<F>(next, last.taps, last.length, dst);
        std::transform(taps.begin(), taps.end(), steps.begin(), taps.begin(), std::plus<>());
    }

    FiniteCheck<T> sums;

private:
    struct Pass
    {
        int taps, length;
    };

    const Buffer<T> partial;
    const T divisor;
    std::vector<Pass> passes;
    std::vector<const T*> taps;
    std::vector<ptrdiff_t> steps; //!< from one output row's taps to the next's
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
