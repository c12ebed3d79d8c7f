// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Splits the block of outputs in halves, again and again. Each group merges the cells that all its windows share into
// its parent's candidates, and any set of cells is sorted only once. For four outputs under a window of the rows
// y to y + 4:
//
//     outputs 0..3 share the rows 3, 4        sort them
//     outputs 0..1 share 1, 2 as well         merge these in, and drop what can no longer have a wanted rank
//     output 0 adds row 0, output 1 row 5     select the rank from the two sorted lists
//     outputs 2..3 share 5, 6 as well         and so on; row 5 is sorted already

#include "rank/network/program.hpp"

#include <deque>
#include <map>
#include <tuple>

#include "core/buffer.hpp"
#include "core/pool.hpp"
#include "rank/network/batcher.hpp"
#include "rank/network/long_merge.hpp"

namespace cv::xfilter {
namespace {

//! Beyond this many ranks, merging the last two lists is cheaper than seeking each rank in them.
constexpr int maxSelectedRanks = 3;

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

//! Some rows of some planes.
struct Group
{
    Range rows, planes;
};

class Builder
{
public:
    Builder(const Window& shape, const ProgramGoal& wanted)
        : window(shape), width(window.size.width), pitch(window.isFlat() ? INT_MAX : window.pitch), goal(wanted)
    {
        for (const Run& run : window.allRowRuns())
            for (int x = run.x; x < run.x + run.length; x++)
                cells.push_back(run.y * width + x);
        solve({{0, goal.rows}, {0, goal.planes}}, {}, {});
    }

    NetworkProgram finish();

private:
    struct Instruction
    {
        int code;
        Place a, b, to;
        int stride = 1, columns = 1;
        Place lone[2] = {};
    };

    struct Stage
    {
        int end, row;
        Place band;
    };
    //! Times are instructions' numbers.
    struct Array
    {
        int size, firstUse, lastUse, slot;
    };

    //! The cells that the windows of those outputs have in common.
    Cells sharedBy(const Group& group) const
    {
        Cells shared = cells;
        // A box's first and last window say it all.
        for (int z = window.isBox() ? group.planes.size() - 1 : 0; z < group.planes.size(); z++)
            for (int y = window.isBox() ? group.rows.size() - 1 : 0; y < group.rows.size(); y++)
            {
                const auto isOutside = [&](int cell) {
                    return !std::binary_search(cells.begin(), cells.end(), cell - (z * pitch + y) * width);
                };
                shared.erase(std::remove_if(shared.begin(), shared.end(), isOutside), shared.end());
            }
        for (int& cell : shared)
            cell += (group.planes.start * pitch + group.rows.start) * width;
        return shared;
    }

    void solve(const Group& group, const Cells& known, SortedRun parent)
    {
        const Cells shared = sharedBy(group);
        Cells added;
        std::set_difference(shared.begin(), shared.end(), known.begin(), known.end(), std::back_inserter(added));
        if (group.rows.size() * group.planes.size() > 1)
        {
            const SortedRun run = merge(parent, sorted(added));
            // Along the axis on which the windows have the least in common.
            const bool splitsRows =
                (group.rows.size() - 1) * window.planes > (group.planes.size() - 1) * window.sliceHeight();
            Group first = group, second = group;
            Range Group::*const axis = splitsRows ? &Group::rows : &Group::planes;
            (first.*axis).end = (second.*axis).start =
                (group.*axis).start + (1 << (bitWidth((group.*axis).size() - 1) - 1));
            solve(first, shared, run);
            return solve(second, shared, run);
        }

        // One rank of two lists costs far less than their merge.
        if (parent.size == 0 && added.size() > maxMergedList)
        {
            const auto middle = added.begin() + ptrdiff_t(added.size() / 2);
            parent = sorted({middle, added.end()});
            added.erase(middle, added.end());
        }
        const SortedRun own = sorted(added);
        const bool merges = goal.highestRank - goal.lowestRank >= maxSelectedRanks || parent.size == 0 || own.size == 0;
        const Place band = merges ? merge(parent, own).first : selectBand(parent, own);
        use(band, -1);
        stages.push_back({int(instructions.size()), group.planes.start * pitch + group.rows.start, band});
    }

    //! A rank among two lists is the least of the maxima of all ways to take that many samples and one more.
    Place selectBand(const SortedRun& a, const SortedRun& b)
    {
        const Place band = newArray(goal.highestRank - goal.lowestRank + 1);
        for (int i = 0; i <= goal.highestRank - goal.lowestRank; i++)
        {
            const int rank = goal.lowestRank + i - a.skipped - b.skipped, most = std::min(a.size, rank);
            // All that many may come from one list.
            Place ofA = rank < a.size ? a.first + rank : highest(), ofB = rank < b.size ? b.first + rank : highest();
            int taken = std::max(rank + 1 - b.size, 1);
            do
            {
                const int pairs = std::clamp(most - taken + 1, 0, maxSelectedPairs);
                emit({NetworkProgram::selectCode(pairs),
                      a.first + (taken - 1),
                      b.first + std::max(rank - taken, 0),
                      band + i,
                      1,
                      1,
                      {ofA, ofB}});
                ofA = ofB = band + i;
                taken += pairs;
            } while (taken <= most);
        }
        return band;
    }

    Place highest()
    {
        if (ceiling.array == 0)
            emit({NetworkProgram::fillCode(true), {}, {}, ceiling = newArray(1)});
        return ceiling;
    }

    //! The first of the second part: the roundest, so that other windows meet the same parts.
    static int roundestAfter(int first, int last)
    {
        int place = last + 1;
        while ((place & (place - 1)) > first + 1)
            place &= place - 1;
        return place - 1;
    }

    SortedRun sorted(const Cells& set)
    {
        if (set.empty())
            return {};
        if (const auto found = memo.find(set); found != memo.end())
            return found->second;
        const int count = int(set.size()), top = set.front() / width, bottom = set.back() / width;
        const bool sharesRows = window.isBox() && top < bottom && goal.rows * goal.planes > 1;
        if (count <= maxSortedCells && !(sharesRows && width > 2))
            return memo[set] = sortAtOnce(set);

        Cells first = set;
        auto second = first.begin() + roundUp(count / 2, maxMergedList / 2);
        const int moreRows = bottom % pitch - top % pitch, morePlanes = bottom / pitch - top / pitch;
        if (sharesRows && moreRows > morePlanes && goal.rows > 1)
            second = std::stable_partition(
                first.begin(), first.end(),
                [&, row = roundestAfter(top % pitch, bottom % pitch)](int cell) { return cell / width % pitch < row; });
        else if (sharesRows && morePlanes > 0)
            second = std::lower_bound(first.begin(), first.end(),
                                      roundestAfter(top / pitch, bottom / pitch) * pitch * width);
        else if (count <= maxSortedCells)
            return memo[set] = sortAtOnce(set);
        const SortedRun upper = sorted({first.begin(), second});
        return memo[set] = merge(upper, sorted({second, first.end()}));
    }

    SortedRun sortAtOnce(const Cells& set)
    {
        const int count = int(set.size());
        const Place list = newArray(count);
        emit({NetworkProgram::sortCode(count), {0, int(loaded.size())}, {}, list});
        for (const int cell : set)
            loaded.emplace_back(cell % width, cell / width);
        const Candidates range(count, window.cells, goal.lowestRank, goal.highestRank);
        return {list + range.first, range.size(), count, range.first};
    }

    SortedRun merge(SortedRun a, SortedRun b)
    {
        if (a.size == 0 || b.size == 0)
            return a.size == 0 ? b : a;
        const Candidates range(a.count + b.count, window.cells, goal.lowestRank, goal.highestRank);
        const int first = range.first - a.skipped - b.skipped;
        const LongMerge plan = LongMerge::plan(a.size, b.size, first, first + range.size() - 1);
        if (plan.isSwapped)
            std::swap(a, b);

        const Place places = newArray(plan.endRead - plan.firstRead) + -plan.firstRead;
        for (const LongMerge::Columns& columns : plan.columns)
        {
            Place longer = a.first + columns.firstOfA, shorter = b.first + columns.firstOfB;
            if (columns.sizeOfA < columns.sizeOfB)
                std::swap(longer, shorter);
            emit({NetworkProgram::mergeCode(std::max(columns.sizeOfA, columns.sizeOfB),
                                            std::min(columns.sizeOfA, columns.sizeOfB)),
                  longer, shorter, places + columns.firstPlace, plan.stride, columns.count});
        }
        if (plan.firstRead < plan.start)
            emit({NetworkProgram::fillCode(false), {}, {}, places + plan.firstRead, 1, plan.start - plan.firstRead});
        if (const int end = plan.start + a.size + b.size; end < plan.endRead)
            emit({NetworkProgram::fillCode(true), {}, {}, places + end, 1, plan.endRead - end});
        for (const LongMerge::Join& join : plan.joins)
            emit({NetworkProgram::joinCode(join.radix),
                  {0, join.blocks},
                  {},
                  places + join.first,
                  join.unit,
                  join.unit});
        return {places + (plan.start + first), range.size(), a.count + b.count, range.first};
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
        for (const Place place :
             {instruction.a, instruction.b, instruction.to, instruction.lone[0], instruction.lone[1]})
            use(place);
        instructions.push_back(instruction);
    }

    int placeArrays();

    const Window& window;
    const int width, pitch;
    const ProgramGoal goal;
    Cells cells;
    std::vector<Point> loaded;
    std::vector<Instruction> instructions;
    std::vector<Stage> stages;
    std::vector<Array> arrays{{0, 0, 0, 0}}; //!< the first is for numbers that are no slots
    std::map<Cells, SortedRun> memo;
    Place ceiling;
};

//! Each takes the first gap among those that are still in use. Returns the frame's size.
int Builder::placeArrays()
{
    std::vector<Array*> order, live;
    for (size_t i = 1; i < arrays.size(); i++)
        order.push_back(&arrays[i]);
    std::stable_sort(order.begin(), order.end(),
                     [](const Array* a, const Array* b) { return a->firstUse < b->firstUse; });
    int slots = 0;
    for (Array* array : order)
    {
        live.erase(std::remove_if(live.begin(), live.end(),
                                  [&](const Array* other) { return other->lastUse < array->firstUse; }),
                   live.end());
        array->slot = 0;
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
        program.instructions.push_back({step.code,
                                        slotOf(step.a),
                                        slotOf(step.b),
                                        slotOf(step.to),
                                        step.stride,
                                        step.columns,
                                        {slotOf(step.lone[0]), slotOf(step.lone[1])}});
    for (const Stage& stage : stages)
        program.stages.push_back({stage.end, stage.row, slotOf(stage.band)});
    return program;
}

} // namespace

std::shared_ptr<const NetworkProgram> networkProgramFor(const Window& window, const ProgramGoal& goal)
{
    struct Entry
    {
        Window window;
        ProgramGoal goal;
        std::shared_ptr<const NetworkProgram> program;
    };
    const auto keyOf = [](const Window& cells, const ProgramGoal& of) {
        return std::tie(of.lowestRank, of.highestRank, of.rows, of.planes, cells.size, cells.pitch, cells.rowRuns);
    };
    // Around missing samples the band differs from patch to patch.
    constexpr size_t kept = 24;
    const Pooled<std::deque<Entry>> cache;
    std::deque<Entry>& recent = *cache;
    for (const Entry& entry : recent)
        if (keyOf(entry.window, entry.goal) == keyOf(window, goal))
            return entry.program;
    if (recent.size() == kept)
        recent.pop_front();
    recent.push_back({window, goal, std::make_shared<NetworkProgram>(Builder(window, goal).finish())});
    return recent.back().program;
}

} // namespace cv::xfilter
