// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_NETWORK_PROGRAM_HPP
#define OPENCV_XFILTER_RANK_NETWORK_PROGRAM_HPP

#include <memory>
#include <vector>

#include "window/window.hpp"

namespace cv::xfilter {

//! The longest list that one instruction sorts, and the longest two that one merges.
constexpr int maxSortedCells = 16, maxMergedBlock = 8;

//! A network for any window and band of ranks, built at run time, that computes several rows of outputs. Each of its
//! instructions is a whole sort or merge, which is compiled once and stays in registers. Sorted lists lie in
//! consecutive slots of a frame. It knows a window only as a list of cells.
struct NetworkProgram
{
    //! With `longer` of 0, sorts `shorter` cells, from number `a` on, to slot `low`. Otherwise merges the lists at
    //! slots `a` and `b`; the least `longer` samples go to slot `low`, and the rest to `high`.
    struct Instruction
    {
        int longer, shorter, a, b, low, high;
    };

    struct List
    {
        int slot, size;
    };

    //! The work for one row of outputs, on top of that for the rows above.
    struct Stage
    {
        int end;     //!< of its instructions
        List a, b;   //!< between them they hold the band; `b` may be empty
        int skipped; //!< the samples below them
    };

    std::vector<Instruction> instructions;
    std::vector<Point> cells; //!< from the first output's top left cell
    std::vector<Stage> stages;
    int slots = 0;
};

//! With `isMerged`, each stage's `b` is empty. The last few programs are kept.
std::shared_ptr<const NetworkProgram> networkProgramFor(const Window& window, int lowestRank, int highestRank,
                                                        bool isMerged);

//! How many rows of outputs a program for that window computes.
int networkProgramRows(const Window& window);

//! Whether the window is a row so long that it pays to filter it as a column.
inline bool isTransposedForNetwork(const Window& window)
{
    return window.isRectangle() && window.size.height == 1 && window.size.width > maxSortedCells;
}

} // namespace cv::xfilter

#endif
