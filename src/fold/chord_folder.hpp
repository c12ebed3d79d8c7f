// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_FOLD_CHORD_FOLDER_HPP
#define OPENCV_XFILTER_FOLD_CHORD_FOLDER_HPP

#include "fold/chord_passes.hpp"
#include "fold/fold_taps.hpp"

namespace cv::xfilter::XFILTER_ISA {

template <Fold F, typename T> XFILTER_NOINLINE void foldRows(const T* const* taps, int count, int length, T* dst)
{
    foldTaps<F>(taps, count, length,
                [dst](int i, Vec<T> value, auto part) XFILTER_INLINE_LAMBDA { store(dst + i, value, part); });
}

//! Folds a set of chords over the rows of a plane, one output row after another.
template <Fold F, typename T> class ChordFolder
{
public:
    ChordFolder(const std::vector<Chord>& chords, View<const T> rows, int width, int inputWidth, int channels,
                T sumDivisor = 1)
        : partial(size_t(inputWidth) * channels), divisor(sumDivisor)
    {
        for (const ChordPass& pass : planChordPasses(chords, F != Fold::sum))
        {
            passes.push_back({int(pass.taps.size()), (width + pass.overhang) * channels});
            for (const Point tap : pass.taps)
            {
                const bool isPartial = tap.y == ChordPass::partial;
                taps.push_back((isPartial ? partial.data() : rows[tap.y]) + ptrdiff_t(tap.x) * channels);
                steps.push_back(isPartial ? 0 : rows[1] - rows[0]);
            }
        }
    }

    void foldNext(T* dst)
    {
        const T** next = taps.data();
        for (size_t i = 0; i + 1 < passes.size(); next += passes[i++].taps)
            foldRows<F>(next, passes[i].taps, passes[i].length, partial.data());
        const Pass last = passes.back();
        if constexpr (F == Fold::sum && std::is_floating_point_v<T>)
        {
            // A true division, so that sums which are exact give exact means.
            const Vec<T> by = broadcast(divisor);
            FiniteCheck<T> check = sums;
            foldTaps<F>(next, last.taps, last.length, [&](int i, Vec<T> sum, auto part) XFILTER_INLINE_LAMBDA {
                check.add(sum);
                store(dst + i, sum / by, part);
            });
            sums = check;
        }
        else
            foldRows<F>(next, last.taps, last.length, dst);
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
