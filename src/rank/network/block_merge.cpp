// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "rank/network/block_merge.hpp"

#include <numeric>

#include "memory/buffer.hpp"
#include "rank/network/batcher.hpp"
#include "rank/network/program.hpp"

namespace cv::xfilter {
namespace {

//! A short block stands for a whole one that is filled up with infinities.
struct BlockComparators
{
    void exchange(int& low, int& high) const
    {
        const int a = merge.blocks[low].size, b = merge.blocks[high].size, next = int(merge.blocks.size());
        if (a == 0)
            std::swap(low, high);
        if (a == 0 || b == 0)
            return;
        merge.blocks.push_back({std::min(a + b, merge.blockSize), false});
        merge.blocks.push_back({std::max(a + b - merge.blockSize, 0), false});
        merge.steps.push_back({low, high, next, next + 1});
        low = next;
        high = next + 1;
    }

    BlockMerge& merge;
};

BlockMerge mergeInBlocksOf(int size, int sizeA, int sizeB, int first, int last)
{
    BlockMerge merge;
    merge.blockSize = size;
    merge.blocksOfA = (sizeA - 1) / size + 1;
    merge.blocksOfB = (sizeB - 1) / size + 1;
    for (const int length : {sizeA, sizeB})
        for (int start = 0; start < length; start += size)
            merge.blocks.push_back({std::min(size, length - start), false});
    const int count = int(merge.blocks.size());
    std::vector<int> inputs(count), merged(count), space(batcherSpace(count));
    std::iota(inputs.begin(), inputs.end(), 0);
    BlockComparators comparators{merge};
    mergeWires(comparators, {inputs.data(), merge.blocksOfA}, {inputs.data() + merge.blocksOfA, merge.blocksOfB},
               merged.data(), space.data());

    merge.results.assign(merged.begin() + first / size, merged.begin() + last / size + 1);
    for (const int block : merge.results)
        merge.blocks[block].isNeeded = true;
    std::vector<BlockMerge::Step> needed;
    for (auto step = merge.steps.rbegin(); step != merge.steps.rend(); ++step)
        if (merge.blocks[step->low].isNeeded || merge.blocks[step->high].isNeeded)
        {
            merge.blocks[step->a].isNeeded = merge.blocks[step->b].isNeeded = true;
            needed.push_back(*step);
        }
    merge.steps.assign(needed.rbegin(), needed.rend());
    return merge;
}

//! In vector operations, with a store counted as two.
int costOf(const BlockMerge& merge)
{
    constexpr int overhead = 8;
    int cost = 0;
    for (const BlockMerge::Step& step : merge.steps)
    {
        const int a = merge.blocks[step.a].size, b = merge.blocks[step.b].size;
        cost += overhead + (a + b) * (2 + bitWidth(std::min(a, b)));
    }
    return cost;
}

} // namespace

BlockMerge BlockMerge::plan(int sizeA, int sizeB, int first, int last)
{
    const int largest = std::min(std::max(sizeA, sizeB), maxMergedBlock);
    BlockMerge best = mergeInBlocksOf(largest, sizeA, sizeB, first, last);
    for (int size = largest - 1; size >= maxMergedBlock / 2 && best.steps.size() > 1; size--)
        if (BlockMerge other = mergeInBlocksOf(size, sizeA, sizeB, first, last); costOf(other) < costOf(best))
            best = std::move(other);
    return best;
}

} // namespace cv::xfilter
