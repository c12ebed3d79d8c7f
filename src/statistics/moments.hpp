// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_STATISTICS_MOMENTS_HPP
#define OPENCV_XFILTER_STATISTICS_MOMENTS_HPP

// The variance with no subtraction of sums, so that its error belongs to its own window. After Chan, Golub and LeVeque
// (1979), sets of samples are merged in pairs. A set is measured from one of its own samples, not from its mean, which
// spares the divisions, and gives a constant set sums of exactly 0.

#include "block/reduction.hpp"

namespace cv::xfilter::XFILTER_ISA {

struct Moments
{
    static constexpr int fields = 4;

    //! NaN is no sample.
    static XFILTER_INLINE Moments of(Vec<double> sample)
    {
        const Vec<double> zero = broadcast(0.);
        return {(sample == sample) & broadcast(1.), sample, zero, zero}; // NOLINT(misc-redundant-expression)
    }

    XFILTER_INLINE void merge(const Moments& other)
    {
        const Vec<double> zero = broadcast(0.);
        origin = select(count > zero, origin, other.origin);
        const Vec<double> shift = (other.count > zero) & (other.origin - origin),
                          moved = mulAdd(other.count, shift, other.sum);
        count = count + other.count;
        sum = sum + moved;
        squares = squares + mulAdd(shift, other.sum + moved, other.squares);
    }

    Vec<double> count, origin, sum, squares; //!< the sums are of the distances from the origin
};

//! Turns sums into a variance or a deviation.
struct Spread
{
    //! `scatter` is the count times the sum of the squared distances from the mean.
    XFILTER_INLINE Vec<double> operator()(Vec<double> scatter, Vec<double> count) const
    {
        const Vec<double> freedom = count - broadcast(double(ddof));
        return finish(select(freedom > broadcast(0.), scatter / (count * freedom), broadcast(double(NAN))));
    }

    XFILTER_INLINE Vec<double> operator()(const Moments& set) const
    {
        const Vec<double> scatter = set.count * set.squares - set.sum * set.sum;
        // The last term is NaN for a lone infinity.
        return (*this)(select(broadcast(0.) > scatter, broadcast(0.), scatter) + (set.origin - set.origin), set.count);
    }

    XFILTER_INLINE Vec<double> finish(Vec<double> variance) const
    {
        return takesRoot ? Vec<double>{v_sqrt(variance.native)} : variance;
    }

    int ddof;
    bool takesRoot;
};

//! Calls emit(index, moments) for each vector of results. The samples are multiplied by `scale`.
template <typename W, typename Emit>
void mergeMoments(const PaddedBlock& block, const W* samples, double scale, Emit emit)
{
    const ptrdiff_t pitch = block.size + Padded<double>::margin;
    std::optional<Buffer<double>> arrays[ReductionPass::arrays];
    const std::vector<ReductionPass> passes = planReduction(block);
    for (const ReductionPass& pass : passes)
    {
        stopIfInterrupted();
        if (!arrays[pass.target])
            arrays[pass.target].emplace(Moments::fields * pitch, 0.);
        const auto read = [&](const ReductionPass::Tap& tap, ptrdiff_t i) XFILTER_INLINE_LAMBDA {
            if (tap.array == 0)
                return Moments::of(loadAs<double>(samples + tap.offset + i) * broadcast(scale));
            const double* at = *arrays[tap.array] + tap.offset + i;
            return Moments{load(at), load(at + pitch), load(at + 2 * pitch), load(at + 3 * pitch)};
        };
        double* const to = *arrays[pass.target];
        for (ptrdiff_t i = 0; i < pass.length; i += Vec<double>::lanes)
        {
            Moments set = read(pass.taps[0], i);
            for (size_t tap = 1; tap < pass.taps.size(); tap++)
                set.merge(read(pass.taps[tap], i));
            if (&pass == &passes.back())
                emit(i, set);
            else
                store(to + i, set.count), store(to + i + pitch, set.origin), store(to + i + 2 * pitch, set.sum),
                    store(to + i + 3 * pitch, set.squares);
        }
    }
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
