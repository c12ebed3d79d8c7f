// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_NETWORK_BLOCK_MERGE_HPP
#define OPENCV_XFILTER_RANK_NETWORK_BLOCK_MERGE_HPP

// A long merge as a few short ones. Batcher's network also merges blocks of samples, if each comparator merges two
// blocks and splits the result in two again.

#include <vector>

namespace cv::xfilter {

struct BlockMerge
{
    //! A sorted block: of the first list, of the second, or made by a step.
    struct Block
    {
        int size;
        bool isNeeded;
    };
    struct Step
    {
        int a, b, low, high; //!< blocks
    };

    //! The cheapest plan that yields ranks `first` to `last` of two lists.
    static BlockMerge plan(int sizeA, int sizeB, int first, int last);

    int blockSize = 0, blocksOfA = 0, blocksOfB = 0;
    std::vector<Block> blocks;
    std::vector<Step> steps;
    std::vector<int> results; //!< the blocks from the one that holds `first` to the one that holds `last`
};

} // namespace cv::xfilter

#endif
