// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_NETWORK_SORTED_ROWS_HPP
#define OPENCV_XFILTER_RANK_NETWORK_SORTED_ROWS_HPP

// The unrolled steps that the compiled medians are made of.

#include "rank/network/network.hpp"
#include "rank/network/static_network.hpp"
#include "rank/network/wire.hpp"
#include "simd/native.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! Input i is first[i * stride] below Split, and second[i - Split] from there on.
//! This is one flat expression on purpose: with a function for each step, the build takes several times as long.
template <typename T, int Count, int Split, typename Input, Operation... Op, int... A, int... B>
inline void unroll(const Input* first, ptrdiff_t stride, const Wire<T>* second, Wire<T>* outputs,
                   std::integer_sequence<Operation, Op...>, std::integer_sequence<int, A...>,
                   std::integer_sequence<int, B...>)
{
    Wire<T> wires[Count], smaller;
    ((Op == Operation::load
          ? void(wires[A] = A < Split ? loadWire<T>(first + A * stride) : second[A < Split ? 0 : A - Split])
      : Op == Operation::store   ? void(outputs[B] = wires[A])
      : Op == Operation::minimum ? void(wires[A] = lower<T>(wires[A], wires[B]))
      : Op == Operation::maximum ? void(wires[B] = higher<T>(wires[A], wires[B]))
                                 : void((smaller = lower<T>(wires[A], wires[B]),
                                         wires[B] = theOther<T>(wires[A], wires[B], smaller), wires[A] = smaller))),
     ...);
}

template <typename T, int Count, int Split, const StaticNetwork<Count>& Network, typename Input, int... Step>
inline void unrollSteps(const Input* first, ptrdiff_t stride, const Wire<T>* second, Wire<T>* outputs,
                        std::integer_sequence<int, Step...>)
{
    unroll<T, Count, Split>(first, stride, second, outputs,
                            std::integer_sequence<Operation, Network.program[Step].operation...>(),
                            std::integer_sequence<int, Network.program[Step].a...>(),
                            std::integer_sequence<int, Network.program[Step].b...>());
}

//! Merges two sorted lists, or with a Split of 0 sorts one.
template <typename T, int Count, int Split, int First, int Outputs, typename Input>
inline void runStaticNetwork(const Input* first, ptrdiff_t stride, const Wire<T>* second, Wire<T>* outputs)
{
    unrollSteps<T, Count, Split == 0 ? Count : Split, staticNetwork<Count, Split, First, Outputs>>(
        first, stride, second, outputs,
        std::make_integer_sequence<int, staticNetwork<Count, Split, First, Outputs>.length>());
}

//! Every merge keeps only the samples that can still be the median of a square (Adams 2021).
template <typename T, int Side> struct SortedRows
{
    //! The candidates among some whole rows of the window, sorted.
    template <int Rows> struct Run
    {
        static constexpr Candidates range{Rows * Side, Side* Side, Side* Side / 2, Side* Side / 2};
        Wire<T> samples[range.size()];
    };

    static XFILTER_INLINE void sort(const T* row, ptrdiff_t stride, Run<1>& sorted,
                                    [[maybe_unused]] FiniteCheck<T>& check)
    {
        if constexpr (std::is_floating_point_v<T>)
            check.add(load(row));
        runStaticNetwork<T, Side, 0, 0, Side>(row, stride, nullptr, sorted.samples);
    }

    template <int A, int B> static XFILTER_INLINE void merge(const Run<A>& a, const Run<B>& b, Run<A + B>& merged)
    {
        constexpr Candidates left = Run<A>::range, right = Run<B>::range, wanted = Run<A + B>::range;
        runStaticNetwork<T, left.size() + right.size(), left.size(), wanted.first - left.first - right.first,
                         wanted.size()>(a.samples, 1, b.samples, merged.samples);
    }

    static XFILTER_INLINE Vec<T> median(const Run<Side - 1>& shared, const Run<1>& own)
    {
        Run<Side> whole;
        merge(shared, own, whole);
        return fromWire<T>(whole.samples[0]);
    }

    //! sort() checks the windows' first columns, which leaves the end of each input row.
    static XFILTER_INLINE bool sawNoNan(FiniteCheck<T> check, const NetworkTask<T>& task)
    {
        if constexpr (std::is_floating_point_v<T>)
            for (int end = task.size.width + (Side - 1) * task.channels; end > task.size.width; end -= Vec<T>::lanes)
                for (int y = 0; y < task.size.height + Side - 1; y++)
                    check.add(load(task.src[y] + end - Vec<T>::lanes));
        return check.passed();
    }
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
