// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Splits the rows of outputs in halves, again and again. Each group merges the cells that all its windows share into
// its parent's candidates, and any set of cells is sorted only once.

#include "rank/network/program.hpp"

#include <deque>
#include <map>

#include "memory/buffer.hpp"
#include "memory/lease.hpp"
#include "rank/network/batcher.hpp"
#include "rank/network/block_merge.hpp"

namespace cv::xfilter {
namespace {

//! Each is y * width + x, in rising order.
using Cells = std::vector<int>;

//! A slot, before the arrays have their places in the frame.
struct Place
{
    int array = 0, index = 0;

    Place operator+(int more) const { return {array, index + more}; }
};

//! The sorted candidates among `count` cells; `skipped` smaller ones were dropped.
struct SortedRun
{
    Place first;
    int size = 0, count = 0, skipped = 0;
};

class Builder
{
public:
    Builder(const Window& shape, int lowestRank, int highestRank, bool mergesLast)
        : window(shape), width(window.size.width), lowest(lowestRank), highest(highestRank), isMerged(mergesLast)
    {
        for (const Chord& chord : window.allChords())
            for (int x = chord.x; x < chord.x + chord.length; x++)
                cells.push_back(chord.y * width + x);
        solve(0, networkProgramRows(window), {}, {});
    }

    NetworkProgram finish();

private:
    struct Instruction
    {
        int longer, shorter;
        Place a, b, low, high;
    };
    struct Stage
    {
        int end;
        SortedRun a, b;
    };
    //! Times are instructions' numbers.
    struct Array
    {
        int size, firstUse, lastUse, slot;
    };

    //! The cells that the windows of those rows of outputs have in common.
    Cells sharedBy(int top, int outputs) const
    {
        Cells shared = cells;
        // A rectangle's first and last window say it all.
        for (int y = window.isRectangle() ? outputs - 1 : 1; y < outputs; y++)
        {
            const auto isOutside = [&](int cell) {
                return !std::binary_search(cells.begin(), cells.end(), cell - y * width);
            };
            shared.erase(std::remove_if(shared.begin(), shared.end(), isOutside), shared.end());
        }
        for (int& cell : shared)
            cell += top * width;
        return shared;
    }

    void solve(int top, int outputs, const Cells& known, SortedRun parent)
    {
        const Cells shared = sharedBy(top, outputs);
        Cells added;
        std::set_difference(shared.begin(), shared.end(), known.begin(), known.end(), std::back_inserter(added));
        if (outputs > 1)
        {
            const SortedRun run = merge(parent, sorted(added));
            solve(top, outputs / 2, shared, run);
            return solve(top + outputs / 2, outputs / 2, shared, run);
        }
        // One rank of two lists costs far less than their merge.
        if (parent.size == 0 && added.size() > maxMergedBlock)
        {
            const auto middle = added.begin() + ptrdiff_t(added.size() / 2);
            parent = sorted({middle, added.end()});
            added.erase(middle, added.end());
        }
        SortedRun own = sorted(added);
        if (isMerged || parent.size == 0)
            parent = merge(parent, std::exchange(own, {}));
        use(parent.first, -1);
        use(own.first, -1);
        stages.push_back({int(instructions.size()), parent, own});
    }

    SortedRun sorted(const Cells& set)
    {
        if (set.empty())
            return {};
        if (const auto found = memo.find(set); found != memo.end())
            return found->second;
        const int count = int(set.size()), firstRow = set.front() / width, lastRow = set.back() / width;
        auto split = set.begin() + roundUp(count / 2, maxMergedBlock / 2);
        if (window.isRectangle() && firstRow < lastRow && (width > 2 || count > maxSortedCells))
        {
            // At the roundest row, so that other windows meet the same halves.
            int row = lastRow + 1;
            while ((row & (row - 1)) > firstRow + 1)
                row &= row - 1;
            split = std::lower_bound(set.begin(), set.end(), (row - 1) * width);
        }
        else if (count <= maxSortedCells)
            return memo[set] = sortAtOnce(set);
        const SortedRun upper = sorted({set.begin(), split});
        return memo[set] = merge(upper, sorted({split, set.end()}));
    }

    SortedRun sortAtOnce(const Cells& set)
    {
        const int count = int(set.size());
        const Place list = newArray(count);
        emit({0, count, {0, int(loaded.size())}, {}, list, {}});
        for (const int cell : set)
            loaded.emplace_back(cell % width, cell / width);
        const Candidates range(count, window.cells, lowest, highest);
        return {list + range.first, range.size(), count, range.first};
    }

    SortedRun merge(const SortedRun& a, const SortedRun& b)
    {
        if (a.size == 0 || b.size == 0)
            return a.size == 0 ? b : a;
        const Candidates range(a.count + b.count, window.cells, lowest, highest);
        const int first = range.first - a.skipped - b.skipped;
        const BlockMerge plan = BlockMerge::plan(a.size, b.size, first, first + range.size() - 1);
        const int size = plan.blockSize, inputs = plan.blocksOfA + plan.blocksOfB;

        std::vector<Place> places(plan.blocks.size());
        for (int i = 0; i < inputs; i++)
            places[i] = i < plan.blocksOfA ? a.first + i * size : b.first + (i - plan.blocksOfA) * size;
        const Place result = newArray(int(plan.results.size() + 1) * size);
        for (size_t i = 0; i < plan.results.size(); i++)
            if (plan.results[i] >= inputs)
                places[plan.results[i]] = result + int(i) * size;
        const auto copy = [&](int block, Place to) { emit({plan.blocks[block].size, 0, places[block], {}, to, {}}); };

        for (BlockMerge::Step step : plan.steps)
        {
            if (plan.blocks[step.a].size < plan.blocks[step.b].size)
                std::swap(step.a, step.b);
            const int longer = plan.blocks[step.a].size, shorter = plan.blocks[step.b].size;
            if (longer == size)
            {
                for (const int block : {step.low, step.high})
                    if (plan.blocks[block].isNeeded && places[block].array == 0)
                        places[block] = newArray(plan.blocks[block].size);
                emit({longer, shorter, places[step.a], places[step.b], places[step.low], places[step.high]});
                continue;
            }
            // Two short blocks, which the instruction would split too early.
            const Place both = newArray(longer + shorter);
            emit({longer, shorter, places[step.a], places[step.b], both, both + longer});
            for (const auto& [block, place] : {std::pair(step.low, both), std::pair(step.high, both + size)})
                if (const Place wanted = std::exchange(places[block], place); wanted.array != 0)
                    copy(block, wanted);
        }
        for (size_t i = 0; i < plan.results.size(); i++)
            if (plan.results[i] < inputs)
                copy(plan.results[i], result + int(i) * size);
        return {result + first % size, range.size(), a.count + b.count, range.first};
    }

    Place newArray(int size)
    {
        arrays.push_back({size, INT_MAX, -1, 0});
        return {int(arrays.size()) - 1, 0};
    }

    //! By the next instruction, or with -1 by the last.
    void use(Place place, int ahead = 0)
    {
        Array& array = arrays[place.array];
        array.lastUse = int(instructions.size()) + ahead;
        array.firstUse = std::min(array.firstUse, array.lastUse);
    }

    void emit(const Instruction& instruction)
    {
        for (const Place place : {instruction.a, instruction.b, instruction.low, instruction.high})
            use(place);
        instructions.push_back(instruction);
    }

    int placeArrays();

    const Window& window;
    const int width, lowest, highest;
    const bool isMerged;
    Cells cells;
    std::vector<Point> loaded;
    std::vector<Instruction> instructions;
    std::vector<Stage> stages;
    std::vector<Array> arrays{{maxMergedBlock, 0, 0, 0}}; //!< the first takes the results that nothing reads
    std::map<Cells, SortedRun> memo;
};

//! Each takes the first gap among those that are still in use. Returns the frame's size.
int Builder::placeArrays()
{
    std::vector<Array*> order, live;
    for (size_t i = 1; i < arrays.size(); i++)
        order.push_back(&arrays[i]);
    std::stable_sort(order.begin(), order.end(),
                     [](const Array* a, const Array* b) { return a->firstUse < b->firstUse; });
    int slots = arrays[0].size;
    for (Array* array : order)
    {
        live.erase(std::remove_if(live.begin(), live.end(),
                                  [&](const Array* other) { return other->lastUse < array->firstUse; }),
                   live.end());
        array->slot = arrays[0].size;
        auto next = live.begin();
        for (; next != live.end() && (*next)->slot < array->slot + array->size; ++next)
            array->slot = (*next)->slot + (*next)->size;
        live.insert(next, array);
        slots = std::max(slots, array->slot + array->size);
    }
    return slots;
}

NetworkProgram Builder::finish()
{
    NetworkProgram program;
    program.slots = placeArrays();
    program.cells = std::move(loaded);
    const auto slotOf = [&](Place place) { return arrays[place.array].slot + place.index; };
    for (const Instruction& step : instructions)
        program.instructions.push_back(
            {step.longer, step.shorter, slotOf(step.a), slotOf(step.b), slotOf(step.low), slotOf(step.high)});
    for (const Stage& stage : stages)
        program.stages.push_back({stage.end,
                                  {slotOf(stage.a.first), stage.a.size},
                                  {slotOf(stage.b.first), stage.b.size},
                                  stage.a.skipped + stage.b.skipped});
    return program;
}

} // namespace

int networkProgramRows(const Window& window)
{
    const int height = window.size.height;
    if (height == 1)
        return 1;
    // Beyond its height, a rectangle's outputs still share sorted rows.
    if (window.isRectangle())
        return window.size.width <= 2 ? std::min(1 << (bitWidth(height) - 1), 128)
               : height <= 3          ? 8
               : height <= 7          ? 16
                                      : 32;
    return height <= 5 ? 2 : height <= 11 ? 4 : 8;
}

std::shared_ptr<const NetworkProgram> networkProgramFor(const Window& window, int lowestRank, int highestRank,
                                                        bool isMerged)
{
    struct Entry
    {
        Window window;
        int lowest, highest;
        bool isMerged;
        std::shared_ptr<const NetworkProgram> program;
    };
    // Around missing samples the band differs from patch to patch.
    constexpr size_t kept = 24;
    const Lease<std::deque<Entry>> cache;
    std::deque<Entry>& recent = *cache;
    for (const Entry& entry : recent)
        if (entry.lowest == lowestRank && entry.highest == highestRank && entry.isMerged == isMerged &&
            entry.window.size == window.size && entry.window.chords == window.chords)
            return entry.program;
    if (recent.size() == kept)
        recent.pop_front();
    recent.push_back({window, lowestRank, highestRank, isMerged,
                      std::make_shared<NetworkProgram>(Builder(window, lowestRank, highestRank, isMerged).finish())});
    return recent.back().program;
}

} // namespace cv::xfilter
