// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Ranks in a window whose cells count several times. The tile is sorted once and cut into blocks of ranks. A step of
// the window changes the blocks' total weights only where the cells' weights change; one block is then searched.

#include <cmath>

#include "core/interruption.hpp"
#include "rank/common/task.hpp"
#include "rank/sorted/sorted_tile.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

//! The weight of each cell, with a frame of zeros one cell wide.
Mat_<int> framedWeights(const Window& window)
{
    Mat_<int> weights(window.size + Size(2, 2), 0);
    for (const WindowLayer& layer : window.layers)
        for (const Run& run : layer.cells.allRowRuns())
            for (int x = run.x; x < run.x + run.length; x++)
                weights(1 + layer.corner.y + run.y, 1 + layer.corner.x + x) += layer.weight;
    return weights;
}

class WeightedSet
{
public:
    template <typename T>
    WeightedSet(View<const T> samples, Size input, const Window& window)
        : box(window.size), stride(input.width), weights(framedWeights(window)), rightwards(changesFor({1, 0})),
          downwards(changesFor({0, 1})), sorted(samples, input), blockBits(balancedBlockBits()), blockOf(sorted.count),
          totals((sorted.count >> blockBits) + 1, 0)
    {
        const SortedTile::Order order = sorted.order();
        for (int rank = 0; rank < sorted.count; rank++)
            blockOf[order.y(rank) * stride + order.x(rank)] = rank >> blockBits;
        for (int y = 0; y < box.height; y++)
            for (int x = 0; x < box.width; x++)
                totals[blockOf[y * stride + x]] += weights(y + 1, x + 1);
    }

    //! A step down reads along rows, so it is worth more changes.
    bool prefersColumns() const { return downwards.size() <= 2 * rightwards.size(); }

    //! To a neighbouring output.
    void moveTo(Point output)
    {
        const int sign = (output.x - corner.x) + (output.y - corner.y);
        const Point from = sign > 0 ? corner : output;
        const int* blocks = blockOf + from.y * stride + from.x;
        int* const sums = totals;
        int below = before;
        const int limit = cursor;
        for (const Change change : output.x != corner.x ? rightwards : downwards)
        {
            const int block = blocks[change.offset], weight = sign * change.weight;
            sums[block] += weight;
            below += weight & -int(block < limit);
        }
        before = below;
        corner = output;
    }

    //! The place of the window's sample of that rank.
    Point nth(int n)
    {
        while (n < before)
            before -= totals[--cursor];
        while (n >= before + totals[cursor])
            before += totals[cursor++];
        const SortedTile::Order order = sorted.order();
        for (int rank = cursor << blockBits, left = n - before;; rank++)
        {
            // Whatever lies outside the window comes to the frame.
            const unsigned x = std::min(order.x(rank) - corner.x + 1, box.width + 1U),
                           y = std::min(order.y(rank) - corner.y + 1, box.height + 1U);
            if ((left -= weights(int(y), int(x))) < 0)
                return {int(order.x(rank)), int(order.y(rank))};
        }
    }

private:
    //! The offset is from the window's corner before a step forwards.
    struct Change
    {
        int offset, weight;
    };

    std::vector<Change> changesFor(Point step) const
    {
        std::vector<Change> changes;
        for (int y = 0; y < box.height + step.y; y++)
            for (int x = 0; x < box.width + step.x; x++)
                if (const int gain = weights(y + 1 - step.y, x + 1 - step.x) - weights(y + 1, x + 1); gain != 0)
                    changes.push_back({int(y * stride + x), gain});
        return changes;
    }

    //! Searching a block should cost less than a step, and crossing the blocks not much more.
    int balancedBlockBits() const
    {
        const size_t step = std::min(rightwards.size(), downwards.size());
        return std::max({4, bitWidth(step) - 5, bitWidth(sorted.count) / 2 - 4});
    }

    const Size box;
    const ptrdiff_t stride;
    const Mat_<int> weights;
    const std::vector<Change> rightwards, downwards;
    const SortedTile sorted;
    const int blockBits;
    const Buffer<int> blockOf, totals;
    Point corner;
    int cursor = 0, before = 0; //!< a block, and the weight of those before it
};

} // namespace

template <typename T> void rankByWeights(const RankTask<T>& task)
{
    WeightedSet set(task.src, task.inputSize(), task.window);
    const bool alongColumns = set.prefersColumns();
    const int length = alongColumns ? task.size.height : task.size.width;
    for (int line = 0; line < task.size.area() / length; line++)
        for (int i = 0; i < length; i++)
        {
            if (i % 256 == 0)
                stopIfInterrupted();
            const int place = line % 2 == 0 ? i : length - 1 - i;
            const Point output = alongColumns ? Point(line, place) : Point(place, line);
            if (line + i > 0)
                set.moveTo(output);
            const Point found = set.nth(task.ranks[output.y][output.x]);
            task.dst[output.y][output.x] = task.src[found.y][found.x];
        }
}

XFILTER_INSTANTIATE_ALL(rankByWeights)

} // namespace cv::xfilter::XFILTER_ISA
