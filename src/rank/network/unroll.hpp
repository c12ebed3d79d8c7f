// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_NETWORK_UNROLL_HPP
#define OPENCV_XFILTER_RANK_NETWORK_UNROLL_HPP

// Turns a StaticNetwork into code.

#include "rank/network/static_network.hpp"
#include "rank/network/wire.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! std::integer_sequence takes no enumeration.
template <Operation...> struct Operations
{};

//! Input i is first[i * stride] below Split, and second[i - Split] from there on.
//! This is one flat expression on purpose: with a function for each step, the build takes several times as long.
template <typename T, int Count, int Split, typename Input, Operation... Op, int... A, int... B>
inline void unroll(const Input* first, ptrdiff_t stride, const Wire<T>* second, Wire<T>* outputs, Operations<Op...>,
                   std::integer_sequence<int, A...>, std::integer_sequence<int, B...>)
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
    unroll<T, Count, Split>(first, stride, second, outputs, Operations<Network.program[Step].operation...>(),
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

//! Sorts Count wires, and keeps Outputs of them from rank First on.
template <typename T, int Count, int First, int Outputs>
inline void sortWiresAtOnce(const Wire<T>* wires, Wire<T>* sorted)
{
    if constexpr (Count == 1)
        sorted[0] = wires[0];
    else
        runStaticNetwork<T, Count, 0, First, Outputs>(wires, 1, nullptr, sorted);
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
