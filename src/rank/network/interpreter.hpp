// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_NETWORK_INTERPRETER_HPP
#define OPENCV_XFILTER_RANK_NETWORK_INTERPRETER_HPP

// Runs the networks that are built at run time.

#include "rank/network/instructions.hpp"
#include "rank/network/network.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! How many rows and planes of outputs share their work, given how many there are.
inline ProgramGoal goalFor(const Window& window, Size outputs, int lowestRank, int highestRank)
{
    const int height = window.sliceHeight();
    ProgramGoal goal{lowestRank, highestRank, 1, 1};
    if (!window.isFlat())
    {
        // Beyond its height, a box's outputs still share sorted rows.
        goal.rows = std::min(window.rowsIn(outputs.height), 2);
        goal.planes = std::min(window.planesIn(outputs.height), window.isBox() ? 16 : 2);
    }
    else if (height > 1 && outputs.height > 1)
        goal.rows = !window.isRectangle()    ? (height <= 5    ? 2
                                                : height <= 11 ? 4
                                                               : 8)
                    : window.size.width <= 2 ? std::min(1 << (bitWidth(height) - 1), 128)
                    : height <= 7            ? 32
                                             : 64;
    return goal;
}

template <typename T> class Interpreter
{
    static constexpr size_t frameBytes = 40 << 10;

public:
    Interpreter(const Window& window, const ProgramGoal& goal)
        : program(networkProgramFor(window, goal)),
          vectors(int(std::clamp<size_t>(frameBytes / (program->slots * sizeof(Wire<T>)), window.isFlat() ? 5 : 3, 15) -
                      1) |
                  1),
          storage(size_t(program->slots) * vectors * Vec<T>::lanes), offsets(program->cells.size())
    {}

    //! In samples.
    void setSteps(ptrdiff_t rowStep, ptrdiff_t columnStep) const
    {
        for (size_t i = 0; i < program->cells.size(); i++)
            offsets[i] = program->cells[i].y * rowStep + program->cells[i].x * columnStep;
    }

    //! Runs a block that is `count` vectors wide, and calls finish(stage, frame) for each of its first `rows` rows.
    template <typename Finish> XFILTER_INLINE void run(const T* src, int count, int rows, Finish finish) const
    {
        const Frame<T> frame{reinterpret_cast<Wire<T>*>(storage.data()), count, src, offsets};
        const NetworkProgram::Instruction *const first = program->instructions.data(), *step = first;
        for (const NetworkProgram::Stage& stage : program->stages)
        {
            if (stage.row >= rows)
                break;
            for (const auto* end = first + stage.end; step != end; step++)
                Instructions<T>::run(*step, frame);
            finish(stage, frame);
        }
    }

private:
    const std::shared_ptr<const NetworkProgram> program;

public:
    //! Enough to repay a call, and more while the frame stays near the first cache. An odd number spreads a list over
    //! the cache's sets.
    const int vectors;

private:
    const Buffer<T> storage;
    const Buffer<ptrdiff_t> offsets;
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
