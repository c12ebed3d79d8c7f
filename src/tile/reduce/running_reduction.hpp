// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_TILE_REDUCE_RUNNING_REDUCTION_HPP
#define OPENCV_XFILTER_TILE_REDUCE_RUNNING_REDUCTION_HPP

// Reductions of rows that come one after another. add() takes in a row and stores the reduction so far, combined with
// `other` if that is given. Meanwhile it asks for the memory of rows that come later.

#include "tile/reduce/reduce_taps.hpp"

namespace cv::xfilter::XFILTER_ISA {

template <Reduction F, typename T> class RunningReduction
{
public:
    explicit RunningReduction(int rowLength) : length(rowLength), recent(length) {}

    void restart() { soFar = nullptr; }

    //! Without `other`, `dst` must stay as it is until the next call.
    XFILTER_NOINLINE void add(const T* row, const T* other, T* dst, const T* laterInput, const T* laterOutput)
    {
        const T* before = soFar ? soFar : row;
        T* totals = other ? recent.data() : dst;
        FiniteCheck<T> check = samples;
        const auto update = [&](auto hasOther) XFILTER_INLINE_LAMBDA {
            forEachVector<T>(0, length, [&](int i, auto part) XFILTER_INLINE_LAMBDA {
                prefetchFar(laterInput + i);
                const Vec<T> sample = load(row + i, part), total = combine<F>(load(before + i, part), sample);
                check.add(sample);
                if (hasOther)
                {
                    prefetchFar(laterOutput + i);
                    store(dst + i, combine<F>(total, load(other + i, part)), part);
                }
                store(totals + i, total, part);
            });
        };
        other ? update(std::true_type()) : update(std::false_type());
        samples = check;
        soFar = totals;
    }

    FiniteCheck<T> samples;

private:
    const int length;
    const Buffer<T> recent;
    const T* soFar = nullptr;
};

//! A long float sum is kept in two parts, so that its error does not grow with the count.
template <typename T> class RunningReduction<Reduction::sum, T>
{
    static constexpr bool compensated = std::is_floating_point_v<T>;
    static constexpr int rowsPerCarry = 48;

public:
    explicit RunningReduction(int rowLength)
        : length(rowLength), zeros(roundUp(length, Vec<T>::lanes), T(0)), recent(length), carried(length)
    {}

    void restart() { count = 0, soFar = zeros; }

    //! Without `other`, `dst` must stay as it is until the next call.
    void add(const T* row, const T* other, T* dst, const T* laterInput, const T* laterOutput)
    {
        const bool hasCarried = compensated && count >= rowsPerCarry;
        if (hasCarried && count % rowsPerCarry == 0)
            carry();
        count++;
        T* const totals = other || hasCarried ? recent.data() : dst;
        if (other)
            update<true>(row, totals, other, dst, laterInput, laterOutput);
        else
            update<false>(row, totals, other, dst, laterInput, laterOutput);
        soFar = totals;
        for (int i = 0; hasCarried && i < length; i++)
            dst[i] = (other ? dst[i] : totals[i]) + carried[i];
    }

    FiniteCheck<T> samples; //!< stays empty, since the sums show the same

private:
    template <bool HasOther>
    XFILTER_NOINLINE void update(const T* row, T* totals, const T* other, T* dst, const T* laterInput,
                                 const T* laterOutput) const
    {
        forEachVector<T>(0, length, [=, before = soFar](int i, auto part) XFILTER_INLINE_LAMBDA {
            prefetchFar(laterInput + i);
            const Vec<T> total = load(before + i, part) + load(row + i, part);
            store(totals + i, total, part);
            if constexpr (HasOther)
            {
                prefetchFar(laterOutput + i);
                store(dst + i, total + load(other + i, part), part);
            }
        });
    }

    //! Knuth's two-sum: moves the sum so far into `carried`, and leaves the rounding error in its place.
    void carry()
    {
        for (int i = 0; i < length; i++)
        {
            const T a = count == rowsPerCarry ? 0 : carried[i], b = soFar[i], sum = a + b, bPart = sum - a;
            const T error = (a - (sum - bPart)) + (b - bPart);
            carried[i] = sum;
            recent[i] = ieee::isnan(error) ? 0 : error; // an infinite sum has no error
        }
        soFar = recent;
    }

    const int length;
    const Buffer<T> zeros, recent, carried;
    const T* soFar = nullptr;
    int count = 0;
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
