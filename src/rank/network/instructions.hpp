// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_NETWORK_INSTRUCTIONS_HPP
#define OPENCV_XFILTER_RANK_NETWORK_INSTRUCTIONS_HPP

// The instructions of a NetworkProgram. Each runs on several vectors, one frame for each, which spreads its call.

#include <array>

#include "rank/network/program.hpp"
#include "rank/network/unroll.hpp"
#include "simd/native.hpp"

namespace cv::xfilter::XFILTER_ISA {

template <typename T> struct Frames
{
    Wire<T>*first, *end;
    ptrdiff_t slots;
    const T* src;             //!< the top left cell of the first frame's first output
    const ptrdiff_t* offsets; //!< of the program's cells
    ptrdiff_t ahead;          //!< the samples from here to the next run of the program
};

template <typename T> class Instructions
{
    using Instruction = NetworkProgram::Instruction;
    using Function = void (*)(const Instruction&, const Frames<T>&);

public:
    static XFILTER_INLINE void run(const Instruction& step, const Frames<T>& frames)
    {
        static constexpr auto table = tabulate(std::make_integer_sequence<int, (maxMergedBlock + 1) * row>());
        table[step.longer * row + step.shorter](step, frames);
    }

private:
    static constexpr int row = maxSortedCells + 1;

    template <int Count, int... I>
    static XFILTER_INLINE void sortCells(const Instruction& step, const Frames<T>& frames,
                                         std::integer_sequence<int, I...>)
    {
        const ptrdiff_t offsets[] = {frames.offsets[step.a + I]...}, slots = frames.slots,
                        ahead = offsets[Count - 1] + frames.ahead;
        const T* src = frames.src;
        for (Wire<T>*to = frames.first + step.low, *end = frames.end; to < end; to += slots, src += Vec<T>::lanes)
        {
            prefetch(src + ahead);
            const Wire<T> cells[] = {loadWire<T>(src + offsets[I])...};
            sortWiresAtOnce<T, Count, 0, Count>(cells, to);
        }
    }

    template <int Count> static void sort(const Instruction& step, const Frames<T>& frames)
    {
        sortCells<Count>(step, frames, std::make_integer_sequence<int, Count>());
    }

    template <int Longer, int Shorter, int... I>
    static XFILTER_INLINE void mergeLists(const Instruction& step, const Frames<T>& frames,
                                          std::integer_sequence<int, I...>)
    {
        const ptrdiff_t a = step.a, b = step.b, low = step.low, high = step.high - Longer, slots = frames.slots;
        for (Wire<T>*frame = frames.first, *end = frames.end; frame < end; frame += slots)
        {
            Wire<T> merged[Longer + Shorter];
            if constexpr (Shorter == 0)
                ((merged[I] = frame[a + I]), ...);
            else
                runStaticNetwork<T, Longer + Shorter, Longer, 0, Longer + Shorter>(frame + a, 1, frame + b, merged);
            ((frame[(I < Longer ? low : high) + I] = merged[I]), ...);
        }
    }

    template <int Longer, int Shorter> static void merge(const Instruction& step, const Frames<T>& frames)
    {
        mergeLists<Longer, Shorter>(step, frames, std::make_integer_sequence<int, Longer + Shorter>());
    }

    template <int Longer, int Shorter> static constexpr Function functionFor()
    {
#ifdef __clang_analyzer__
        constexpr bool exists = Longer + Shorter <= 3; // the others add no code for the linter to see
#else
        constexpr bool exists = true;
#endif
        if constexpr (exists && Longer == 0 && Shorter > 0)
            return sort<Shorter>;
        else if constexpr (exists && Longer > 0 && Shorter <= Longer)
            return merge<Longer, Shorter>;
        else
            return nullptr;
    }

    template <int... I> static constexpr std::array<Function, sizeof...(I)> tabulate(std::integer_sequence<int, I...>)
    {
        return {functionFor<I / row, I % row>()...};
    }
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
