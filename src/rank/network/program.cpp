// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Splits the rows of outputs in halves, again and again. Each group merges the chords that all its windows
// share into its parent's candidates, and any set of chords is sorted only once.

#include "rank/network/program.hpp"

#include <deque>
#include <map>
#include <tuple>

#include "rank/network/batcher.hpp"
#include "window/buffer.hpp"
#include "window/lease.hpp"

namespace cv::xfilter {
namespace {

//! Row, column and length; sorts by row.
using Span = std::tuple<int, int, int>;
using Spans = std::vector<Span>;

//! The sorted candidates among `count` cells; `skipped` smaller ones were dropped.
struct SortedRun
{
    std::vector<int> values;
    int count = 0, skipped = 0;
};

//! Numbers every value once; slots are assigned when all uses are known.
class Builder
{
public:
    Builder(const Window& window, int lowestRank, int highestRank)
        : chords(window.allChords()), cells(window.cells), lowest(lowestRank), highest(highestRank), stages(1)
    {
        const int height = window.size.height;
        solve(0, height == 1 ? 1 : window.isRectangle() ? std::min(2 << bitWidth(height), 32) : 8, {}, {});
        stages.pop_back();
    }

    void exchange(int& low, int& high)
    {
        stages.back().steps.push_back({low, high, values, values + 1});
        low = values++;
        high = values++;
    }

    NetworkProgram finish() const;

private:
    struct Step
    {
        int a, b, low, high;
    };
    struct Stage
    {
        std::vector<NetworkProgram::Load> loads;
        std::vector<Step> steps;
        std::vector<int> results;
    };

    Spans spansAt(int y) const
    {
        Spans spans;
        for (const Chord& chord : chords)
            spans.emplace_back(y + chord.y, chord.x, chord.length);
        return spans;
    }

    void solve(int top, int outputs, const Spans& known, const SortedRun& parent)
    {
        Spans shared = spansAt(top), added;
        for (int y = top + 1; y < top + outputs; y++)
        {
            const Spans other = spansAt(y);
            Spans both;
            std::set_intersection(shared.begin(), shared.end(), other.begin(), other.end(), std::back_inserter(both));
            shared = std::move(both);
        }
        std::set_difference(shared.begin(), shared.end(), known.begin(), known.end(), std::back_inserter(added));
        const SortedRun run = added.empty() ? parent : merge(parent, sorted(added));
        if (outputs == 1)
        {
            stages.back().results = run.values;
            stages.emplace_back();
            return;
        }
        solve(top, outputs / 2, shared, run);
        solve(top + outputs / 2, outputs / 2, shared, run);
    }

    const SortedRun& sorted(const Spans& spans)
    {
        if (const auto found = memo.find(spans); found != memo.end())
            return found->second;
        if (spans.size() == 1)
            return memo[spans] = sortSpan(spans[0]);
        // Split at the roundest row, so that other windows meet the same halves.
        const auto roundness = [](const Span& span) { return (std::get<0>(span) + 1) & -(std::get<0>(span) + 1); };
        auto split = spans.begin() + ptrdiff_t(spans.size() / 2);
        for (auto span = spans.begin() + 1; span != spans.end(); ++span)
            if (roundness(*span) > roundness(*split))
                split = span;
        const SortedRun &upper = sorted({spans.begin(), split}), &lower = sorted({split, spans.end()});
        return memo[spans] = merge(upper, lower);
    }

    SortedRun sortSpan(const Span& span)
    {
        const auto [y, left, length] = span;
        SortedRun run{{}, length, 0};
        for (int x = left; x < left + length; x++)
        {
            stages.back().loads.push_back({values, {x, y}});
            run.values.push_back(values++);
        }
        std::vector<int> space(batcherSpace(length));
        sortWires(*this, run.values.data(), length, space.data());
        return keepCandidates(run);
    }

    SortedRun merge(const SortedRun& a, const SortedRun& b)
    {
        const int sizeA = int(a.values.size()), sizeB = int(b.values.size());
        SortedRun run{std::vector<int>(sizeA + sizeB), a.count + b.count, a.skipped + b.skipped};
        std::vector<int> space(batcherSpace(sizeA + sizeB));
        mergeWires(*this, {a.values.data(), sizeA}, {b.values.data(), sizeB}, run.values.data(), space.data());
        return keepCandidates(run);
    }

    SortedRun keepCandidates(const SortedRun& run) const
    {
        const Candidates range(run.count, cells, lowest, highest);
        const auto first = run.values.begin() + (range.first - run.skipped);
        return {{first, first + range.size()}, run.count, range.first};
    }

    const std::vector<Chord> chords;
    const int cells, lowest, highest;
    std::vector<Stage> stages;
    std::map<Spans, SortedRun> memo;
    int values = 0;
};

//! Goes backwards, so that a value's slot is taken at its last use and freed where it is made.
//! A step whose results have no slot by then is not needed.
NetworkProgram Builder::finish() const
{
    constexpr int unused = 0; // slot 0 takes the results that nothing reads
    NetworkProgram program{std::vector<NetworkProgram::Stage>(stages.size()), 1};
    std::vector<int> slotOf(values, unused), freeSlots;
    const auto use = [&](int value) {
        if (slotOf[value] == unused && freeSlots.empty())
            slotOf[value] = program.slots++;
        else if (slotOf[value] == unused)
        {
            slotOf[value] = freeSlots.back();
            freeSlots.pop_back();
        }
        return ushort(slotOf[value]);
    };
    const auto define = [&](int value) {
        if (slotOf[value] != unused)
            freeSlots.push_back(slotOf[value]);
        return ushort(slotOf[value]);
    };
    for (size_t i = stages.size(); i-- > 0;)
    {
        NetworkProgram::Stage& stage = program.stages[i];
        for (const int value : stages[i].results)
            stage.results.push_back(use(value));
        for (auto step = stages[i].steps.rbegin(); step != stages[i].steps.rend(); ++step)
            if (const ushort low = define(step->low), high = define(step->high); low != unused || high != unused)
                stage.exchanges.push_back({use(step->a), use(step->b), low, high});
        std::reverse(stage.exchanges.begin(), stage.exchanges.end());
        for (const NetworkProgram::Load& load : stages[i].loads)
            stage.loads.push_back({define(load.slot), load.cell});
    }
    CV_Assert(program.slots <= USHRT_MAX);
    return program;
}

} // namespace

std::shared_ptr<const NetworkProgram> networkProgramFor(const Window& window, int lowestRank, int highestRank)
{
    struct Entry
    {
        Window window;
        int lowest, highest;
        std::shared_ptr<const NetworkProgram> program;
    };
    // MEDIAN_MEAN with missing samples alternates between four.
    constexpr size_t kept = 4;
    const Lease<std::deque<Entry>> cache;
    std::deque<Entry>& recent = *cache;
    for (const Entry& entry : recent)
        if (entry.window.size == window.size && entry.window.chords == window.chords && entry.lowest == lowestRank &&
            entry.highest == highestRank)
            return entry.program;
    if (recent.size() == kept)
        recent.pop_front();
    recent.push_back({window, lowestRank, highestRank,
                      std::make_shared<NetworkProgram>(Builder(window, lowestRank, highestRank).finish())});
    return recent.back().program;
}

} // namespace cv::xfilter
