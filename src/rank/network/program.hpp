// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_NETWORK_PROGRAM_HPP
#define OPENCV_XFILTER_RANK_NETWORK_PROGRAM_HPP

#include <memory>
#include <vector>

#include "core/window.hpp"

namespace cv::xfilter {

//! The longest list that one instruction sorts, the longest two that one merges, and the most that one selects from.
constexpr int maxSortedCells = 16, maxMergedList = 8, maxSelectedPairs = 12;

//! A network for any window and band of ranks, built at run time, that computes a block of outputs: some rows of some
//! planes. Each of its instructions is a whole sort or merge, which is compiled once and stays in registers. Sorted
//! lists lie in consecutive slots of a frame.
struct NetworkProgram
{
    //! Instructions are numbered by kind, and within it by the lengths of their lists.
    static constexpr int fillCode(bool isHigh) { return int(isHigh); }
    static constexpr int joinCode(int radix) { return radix == 8 ? 4 : 1 + radix / 2; }
    static constexpr int sortCode(int cells) { return 4 + cells; }
    static constexpr int selectCode(int pairs) { return sortCode(maxSortedCells) + 1 + pairs; }
    static constexpr int mergeCode(int longer, int shorter)
    {
        return selectCode(maxSelectedPairs) + longer * (longer + 1) / 2 + shorter;
    }

    //! It runs on `columns` neighbouring slots from `to` on, and a list's slots are `stride` apart. A sort takes cells
    //! from number `a` on, a merge the lists at `a` and `b`, and a join `a` blocks. A selection yields
    //! the least of two `lone` slots and of the maxima of pairs, rising from `a` and falling from `b`.
    struct Instruction
    {
        int code, a, b, to, stride, columns, lone[2];
    };

    //! The work for one row of outputs, on top of that for those before.
    struct Stage
    {
        int end;  //!< of its instructions
        int row;  //!< from the block's first
        int slot; //!< of the band's lowest rank
    };

    std::vector<Instruction> instructions;
    std::vector<Point> cells;  //!< from the first output's top left cell
    std::vector<Stage> stages; //!< top down in a flat window
    int slots = 0;
};

//! What a program computes of its window.
struct ProgramGoal
{
    int lowestRank, highestRank;

    int rows, planes;
};

//! The last few programs are kept.
std::shared_ptr<const NetworkProgram> networkProgramFor(const Window& window, const ProgramGoal& goal);

} // namespace cv::xfilter

#endif
