// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_NETWORK_STATIC_NETWORK_HPP
#define OPENCV_XFILTER_RANK_NETWORK_STATIC_NETWORK_HPP

// Networks generated, pruned and unrolled by the compiler.

#include <utility>

#include "rank/network/batcher.hpp"

namespace cv::xfilter {

enum class Operation : unsigned char
{
    load,
    store,
    exchange,
    minimum,
    maximum
};

//! `load`: wire a takes input a. `store`: output b takes wire a. The rest order wires a and b;
//! `minimum` computes only the low one, and `maximum` only the high one.
struct Instruction
{
    Operation operation = Operation::load;
    int a = 0, b = 0;
};

template <int Inputs> struct StaticNetwork
{
    static constexpr int capacity = Inputs * 8 + 8;

    //! Merges two sorted lists, the first of length `split`, or sorts if that is 0. Yields `count` ranks from `first`.
    constexpr StaticNetwork(int split, int first, int count)
    {
        Comparators all;
        int inputs[Inputs] = {}, ranked[Inputs] = {}, space[batcherSpace(Inputs)] = {};
        for (int i = 0; i < Inputs; i++)
            inputs[i] = ranked[i] = i;
        if (split == 0)
            sortWires(all, ranked, Inputs, space);
        else
            mergeWires(all, {inputs, split}, {inputs + split, Inputs - split}, first, first + count - 1, ranked, space);

        // Backwards: drop what no output needs, and note where each wire is last written.
        bool needed[Inputs] = {}, kept[capacity] = {};
        int outputOf[Inputs] = {}, lastWrite[Inputs] = {};
        for (int i = 0; i < Inputs; i++)
            outputOf[i] = lastWrite[i] = -1;
        for (int i = 0; i < count; i++)
        {
            needed[ranked[first + i]] = true;
            outputOf[ranked[first + i]] = i;
        }
        for (int i = all.count - 1; i >= 0; i--)
        {
            Instruction& step = all.steps[i];
            kept[i] = needed[step.a] || needed[step.b];
            if (!kept[i])
                continue;
            step.operation = !needed[step.b]   ? Operation::minimum
                             : !needed[step.a] ? Operation::maximum
                                               : Operation::exchange;
            for (const int wire : {step.a, step.b})
            {
                lastWrite[wire] = std::max(lastWrite[wire], i);
                needed[wire] = true;
            }
        }

        // Forwards: load late and store early, to spare registers.
        bool loaded[Inputs] = {};
        for (int i = 0; i < all.count; i++)
        {
            const Instruction step = all.steps[i];
            if (!kept[i])
                continue;
            for (const int wire : {step.a, step.b})
            {
                if (!loaded[wire])
                    program[length++] = {Operation::load, wire, 0};
                loaded[wire] = true;
            }
            program[length++] = step;
            for (const int wire : {step.a, step.b})
                if (lastWrite[wire] == i && outputOf[wire] >= 0)
                    program[length++] = {Operation::store, wire, outputOf[wire]};
        }
    }

    Instruction program[capacity] = {};
    int length = 0;

private:
    struct Comparators
    {
        constexpr void exchange(int low, int high) { steps[count++] = {Operation::exchange, low, high}; }

        Instruction steps[capacity] = {};
        int count = 0;
    };
};

template <int Inputs, int Split, int First, int Count>
inline constexpr StaticNetwork<Inputs> staticNetwork{Split, First, Count};

} // namespace cv::xfilter

#endif
