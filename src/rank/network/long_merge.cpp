// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "rank/network/long_merge.hpp"

#include "core/buffer.hpp"
#include "rank/network/program.hpp"

namespace cv::xfilter {
namespace {

//! From the last join to the first, each over the places that the later ones need.
void planJoins(LongMerge& merge, int first, int last, int end)
{
    merge.firstRead = merge.start;
    merge.endRead = end;
    for (int unit = 1; unit < merge.stride; unit *= 8)
    {
        const int radix = std::min(merge.stride / unit, 8), units = (end - 1) / unit + 1;
        // A pass that starts within the list gets its first few places wrong.
        const int firstBlock = std::max(first / unit - (radix - 1), 0) / radix;
        const int blocks =
            std::min(roundUp(last / unit, radix), roundUp(std::max(units - 2, 1), radix)) / radix - firstBlock;
        const LongMerge::Join join{radix, unit, (firstBlock * radix + 1) * unit, std::max(blocks, 1)};
        merge.joins.insert(merge.joins.begin(), join);
        const int endRead = join.first + (join.blocks * radix + radix / 2 - 1) * unit;
        merge.firstRead = std::min(merge.firstRead, join.first);
        merge.endRead = std::max(merge.endRead, endRead);
        first = std::min(first, join.first);
        last = std::max(last, std::min(endRead, end) - 1);
    }
}

LongMerge mergeInRowsOf(int stride, int sizeA, int sizeB, int first, int last)
{
    LongMerge merge;
    merge.stride = stride;
    // The first list ends with a row, and the second starts the next.
    merge.start = roundUp(sizeA, stride) - sizeA;
    const auto countFrom = [stride](int index, int size) { return (size - index + stride - 1) / stride; };
    for (int column = 0; column < stride;)
    {
        int end = stride;
        for (const int change : {merge.start, sizeB % stride})
            end = change > column ? std::min(end, change) : end;
        const int firstOfA = (column - merge.start + stride) % stride;
        const LongMerge::Columns columns{
            end - column,          firstOfA, countFrom(firstOfA, sizeA), column, countFrom(column, sizeB),
            merge.start + firstOfA};
        if (columns.sizeOfA + columns.sizeOfB > 0)
            merge.columns.push_back(columns);
        column = end;
    }
    planJoins(merge, merge.start + first, merge.start + last, merge.start + sizeA + sizeB);
    return merge;
}

//! In vector operations, with a load and a store counted as one more.
int costOf(const LongMerge& merge, int samples)
{
    constexpr int overhead = 8;
    int cost = merge.endRead - merge.firstRead - samples;
    for (const LongMerge::Columns& columns : merge.columns)
        cost += overhead + columns.count * (columns.sizeOfA + columns.sizeOfB) *
                               (1 + bitWidth(std::min(columns.sizeOfA, columns.sizeOfB)));
    for (const LongMerge::Join& join : merge.joins)
        cost += overhead + join.unit * join.radix * (join.blocks * bitWidth(join.radix) + 1);
    return cost;
}

} // namespace

LongMerge LongMerge::plan(int sizeA, int sizeB, int first, int last)
{
    const int least = 1 << bitWidth((std::max(sizeA, sizeB) - 1) / maxMergedList);
    LongMerge best = mergeInRowsOf(least, sizeA, sizeB, first, last);
    for (int variant = 1; least > 1 && variant < 4; variant++)
    {
        const bool swaps = variant % 2 == 1;
        LongMerge other =
            mergeInRowsOf(least << (variant / 2), swaps ? sizeB : sizeA, swaps ? sizeA : sizeB, first, last);
        other.isSwapped = swaps;
        if (costOf(other, sizeA + sizeB) < costOf(best, sizeA + sizeB))
            best = std::move(other);
    }
    return best;
}

} // namespace cv::xfilter
