// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_REDUCE_RUNNING_REDUCTION_HPP
#define OPENCV_XFILTER_REDUCE_RUNNING_REDUCTION_HPP

// Reductions of rows that come one after another. add() takes in a row and stores the reduction so far, combined with
// `other` if that is given. Meanwhile it asks for the memory of rows that come later.

#include "reduce/reduce_taps.hpp"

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

//! A float sum is kept in two parts, so that its error does not grow with the count.
template <typename T> class RunningReduction<Reduction::sum, T>
{
    static constexpr bool compensated = std::is_floating_point_v<T>;
    static constexpr int rowsPerCarry = 8;

public:
    explicit RunningReduction(int rowLength) : length(rowLength), recent(length), carried(compensated ? length : 0) {}

    void restart() { count = 0; }

    void add(const T* row, const T* other, T* dst, const T* laterInput, const T* laterOutput)
    {
        if (count == 0)
            start();
        else if (compensated && count % rowsPerCarry == 0)
            carry();
        count++;
        if (other)
            update<true>(row, other, dst, laterInput, laterOutput);
        else
            update<false>(row, other, dst, laterInput, laterOutput);
    }

    FiniteCheck<T> samples; //!< stays empty, since the sums show the same

private:
    void start()
    {
        std::fill_n(recent.data(), roundUp(length, Vec<T>::lanes), T(0));
        if (compensated)
            std::fill_n(carried.data(), roundUp(length, Vec<T>::lanes), T(0));
    }

    template <bool HasOther>
    XFILTER_NOINLINE void update(const T* row, const T* other, T* dst, const T* laterInput, const T* laterOutput)
    {
        T *low = recent, *high = carried;
        forEachVector<T>(0, length, [&](int i, auto part) XFILTER_INLINE_LAMBDA {
            prefetchFar(laterInput + i);
            if constexpr (HasOther)
                prefetchFar(laterOutput + i);
            Vec<T> total = load(low + i) + load(row + i, part);
            store(low + i, total);
            if constexpr (compensated)
                total = total + load(high + i);

            if constexpr (HasOther)
                total = total + load(other + i, part);
            store(dst + i, total, part);
        });
    }

    //! Knuth's two-sum: moves `recent` into `carried` and leaves the rounding error behind.
    void carry()
    {
        if constexpr (compensated)
        {
            T *low = recent, *high = carried;
            for (int i = 0, end = length; i < end; i += Vec<T>::lanes)
            {
                const Vec<T> a = load(high + i), b = load(low + i), sum = a + b, bPart = sum - a;
                const Vec<T> error = (a - (sum - bPart)) + (b - bPart);
                store(high + i, sum);
                store(low + i, error & (error == error)); // an infinite sum has no error
            }
        }
    }

    const int length;
    const Buffer<T> recent, carried;
    int count = 0;
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
