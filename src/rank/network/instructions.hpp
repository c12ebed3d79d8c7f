// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_NETWORK_INSTRUCTIONS_HPP
#define OPENCV_XFILTER_RANK_NETWORK_INSTRUCTIONS_HPP

// The instructions of a NetworkProgram. Each slot holds several vectors, which spreads the cost of a call.

#include <array>
#include <limits>

#include "rank/network/program.hpp"
#include "rank/network/unroll.hpp"
#include "simd/native.hpp"

namespace cv::xfilter::XFILTER_ISA {

template <typename T> struct Frame
{
    Wire<T>* slot(ptrdiff_t index) const { return first + index * vectors; }

    Wire<T>* first;
    ptrdiff_t vectors;
    const T* src;             //!< the top left cell of the first output
    const ptrdiff_t* offsets; //!< of the program's cells
};

template <typename T> class Instructions
{
    using Instruction = NetworkProgram::Instruction;
    using Function = void (*)(const Instruction&, const Frame<T>&);

public:
    static XFILTER_INLINE void run(const Instruction& step, const Frame<T>& frame)
    {
        static constexpr auto table =
            tabulate(std::make_integer_sequence<int, NetworkProgram::mergeCode(maxMergedList, maxMergedList) + 1>());
        table[step.code](step, frame);
    }

private:
    //! Walks a list with one register, where the compiler would spill an offset for each sample.
    static XFILTER_INLINE Wire<T>& next(Wire<T>*& at, ptrdiff_t stride)
    {
        return *std::exchange(at, unseen(at + stride));
    }

    template <int Count, int... I>
    static XFILTER_INLINE void sortCells(const Instruction& step, const Frame<T>& frame,
                                         std::integer_sequence<int, I...>)
    {
        const ptrdiff_t* offsets = frame.offsets + step.a;
        const ptrdiff_t stride = frame.vectors, ahead = offsets[Count - 1] + stride * Vec<T>::lanes;
        const T* src = frame.src;
        for (Wire<T>*list = frame.slot(step.to), *end = list + stride; list < end; list++, src += Vec<T>::lanes)
        {
            prefetch(src + ahead);
            const Wire<T> cells[] = {loadWire<T>(src + offsets[I])...};
            Wire<T> sorted[Count], *to = list;
            sortWiresAtOnce<T, Count, 0, Count>(cells, sorted);
            ((next(to, stride) = sorted[I]), ...);
        }
    }

    template <int Count> static void sort(const Instruction& step, const Frame<T>& frame)
    {
        sortCells<Count>(step, frame, std::make_integer_sequence<int, Count>());
    }

    template <int Longer, int Shorter, int... I>
    static XFILTER_INLINE void mergeLists(const Instruction& step, const Frame<T>& frame,
                                          std::integer_sequence<int, I...>)
    {
        const ptrdiff_t stride = step.stride * frame.vectors;
        Wire<T>*longer = frame.slot(step.a), *shorter = frame.slot(step.b), *list = frame.slot(step.to);
        for (const Wire<T>* end = list + step.columns * frame.vectors; list < end; list++, longer++, shorter++)
        {
            Wire<T>*a = longer, *b = shorter, *to = list;
            const Wire<T> wires[] = {next(I < Longer ? a : b, stride)...};
            if constexpr (Shorter == 0)
                ((next(to, stride) = wires[I]), ...);
            else
            {
                Wire<T> merged[Longer + Shorter];
                runStaticNetwork<T, Longer + Shorter, Longer, 0, Longer + Shorter>(wires, 1, wires + Longer, merged);
                ((next(to, stride) = merged[I]), ...);
            }
        }
    }

    template <int Longer, int Shorter> static void merge(const Instruction& step, const Frame<T>& frame)
    {
        mergeLists<Longer, Shorter>(step, frame, std::make_integer_sequence<int, Longer + Shorter>());
    }

    //! See LongMerge::Join. Each level's last few wires wait for the next block.
    template <int Radix> static void join(const Instruction& step, const Frame<T>& frame)
    {
        constexpr int carried = Radix / 2 - 1;
        const ptrdiff_t stride = step.stride * frame.vectors;
        const int blocks = step.a;
        for (Wire<T>*list = frame.slot(step.to), *end = list + stride; list < end; list++)
        {
            Wire<T> wires[carried + Radix], *from = list, *to = list;
            XFILTER_UNROLL(4)
            for (int i = 0; i < carried; i++)
                wires[i] = next(from, stride);
            for (int block = 0; block < blocks; block++)
            {
                XFILTER_UNROLL(8)
                for (int i = 0; i < Radix; i++)
                    wires[carried + i] = next(from, stride);
                XFILTER_UNROLL(4)
                for (int distance = Radix / 2; distance > 0; distance /= 2)
                {
                    XFILTER_UNROLL(4)
                    for (int i = 0; i < Radix / 2; i++)
                    {
                        const int low = distance - 1 + i / distance * 2 * distance + i % distance;
                        const Wire<T> smaller = lower<T>(wires[low], wires[low + distance]);
                        wires[low + distance] = theOther<T>(wires[low], wires[low + distance], smaller);
                        wires[low] = smaller;
                    }
                }
                XFILTER_UNROLL(8)
                for (int i = 0; i < Radix; i++)
                    next(to, stride) = wires[i];
                XFILTER_UNROLL(4)
                for (int i = 0; i < carried; i++)
                    wires[i] = wires[Radix + i];
            }
            XFILTER_UNROLL(4)
            for (int i = 0; i < carried; i++)
                next(to, stride) = wires[i];
        }
    }

    template <int Pairs> static void select(const Instruction& step, const Frame<T>& frame)
    {
        const ptrdiff_t stride = frame.vectors;
        const Wire<T>*first = frame.slot(step.lone[0]), *second = frame.slot(step.lone[1]);
        Wire<T>*a = frame.slot(step.a), *b = frame.slot(step.b), *to = frame.slot(step.to);
        for (ptrdiff_t v = 0; v < stride; v++)
        {
            Wire<T> least[] = {first[v], second[v]}, *rising = a + v, *falling = b + v;
            XFILTER_UNROLL(16)
            for (int i = 0; i < Pairs; i++)
                least[i % 2] = lower<T>(least[i % 2], higher<T>(next(rising, stride), next(falling, -stride)));
            to[v] = lower<T>(least[0], least[1]);
        }
    }

    template <bool IsHigh> static void fill(const Instruction& step, const Frame<T>& frame)
    {
        const Wire<T> value = toWire(broadcast(IsHigh ? highestOf<T> : lowestOf<T>));
        for (Wire<T>*to = frame.slot(step.to), *end = frame.slot(step.to + step.columns); to < end;)
            next(to, 1) = value;
    }

    template <int Code, int Longer = maxMergedList> static constexpr Function functionFor()
    {
        using Program = NetworkProgram;
#ifdef __clang_analyzer__
        constexpr bool exists = Code <= Program::sortCode(3) || Code == Program::selectCode(2) ||
                                Code == Program::mergeCode(2, 1); // the others add no code for the linter to see
#else
        constexpr bool exists = true;
#endif
        if constexpr (!exists)
            return nullptr;
        else if constexpr (Code <= Program::fillCode(true))
            return fill<Code == Program::fillCode(true)>;
        else if constexpr (Code <= Program::joinCode(8))
            return join<2 << (Code - Program::joinCode(2))>;
        else if constexpr (Code <= Program::sortCode(maxSortedCells))
            return sort<Code - Program::sortCode(0)>;
        else if constexpr (Code <= Program::selectCode(maxSelectedPairs))
            return select<Code - Program::selectCode(0)>;
        else if constexpr (Code >= Program::mergeCode(Longer, 0))
            return merge<Longer, Code - Program::mergeCode(Longer, 0)>;
        else
            return functionFor<Code, Longer - 1>();
    }

    template <int... I> static constexpr std::array<Function, sizeof...(I)> tabulate(std::integer_sequence<int, I...>)
    {
        return {functionFor<I>()...};
    }
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
