// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_BLOCK_REDUCTION_HPP
#define OPENCV_XFILTER_BLOCK_REDUCTION_HPP

// For the kernels: sums, minima and their like over the windows of a padded block.

#include <optional>

#include "block/reduction_plan.hpp"
#include "core/interruption.hpp"
#include "simd/loops.hpp"
#include "simd/reduction.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! to[i] = finish(join of taps[...][i]). It goes on to a whole number of groups of vectors.
template <Reduction F, typename T, typename Finish = Unbounded>
XFILTER_NOINLINE void joinTaps(const T* const* taps, size_t count, ptrdiff_t length, T* to, Finish finish = {})
{
    constexpr int group = 4, lanes = Vec<T>::lanes;
    for (ptrdiff_t x = 0; x < length; x += ptrdiff_t(group) * lanes)
    {
        Vec<T> joined[group];
        for (int i = 0; i < group; i++)
            joined[i] = load(taps[0] + x + i * lanes);
        for (size_t tap = 1; tap < count; tap++)
            for (int i = 0; i < group; i++)
                joined[i] = combine<F>(joined[i], load(taps[tap] + x + i * lanes));
        for (int i = 0; i < group; i++)
            store(to + x + i * lanes, finish(joined[i]));
    }
}

template <typename T, Reduction F = Reduction::sum> class WindowReducer
{
public:
    explicit WindowReducer(const PaddedBlock& block)
        : passes(planReduction(block, {F != Reduction::sum})), size(block.size)
    {}

    //! Returns finish(result) for each window, in an array that lasts until the next call.
    template <typename Finish = Unbounded> T* run(const T* samples, Finish finish = {})
    {
        for (const ReductionPass& pass : passes)
        {
            stopIfInterrupted();
            if (!arrays[pass.target])
                arrays[pass.target].emplace(size);
            taps.clear();
            for (const ReductionPass::Tap& tap : pass.taps)
                taps.push_back((tap.array == 0 ? samples : arrays[tap.array]->data()) + tap.offset);
            T* const to = *arrays[pass.target];
            if (&pass == &passes.back())
                joinTaps<F>(taps.data(), taps.size(), pass.length, to, finish);
            else
                joinTaps<F>(taps.data(), taps.size(), pass.length, to);
            std::fill_n(to + pass.length, Padded<T>::margin, T(0)); // stray denormals are slow
        }
        return *arrays[passes.back().target];
    }

private:
    const std::vector<ReductionPass> passes;
    const ptrdiff_t size;
    std::optional<Padded<T>> arrays[ReductionPass::arrays];
    std::vector<const T*> taps;
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
