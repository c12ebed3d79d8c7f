// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Erosion and dilation of bits. A step reduces the whole array in a few passes of shifts. Once few words still change,
// the steps follow those.

#include <numeric>

#include "block/reduction_plan.hpp"
#include "block/staging.hpp"
#include "morphology/bit_array.hpp"
#include "morphology/iterations.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

template <bool Dilates, typename Bits> XFILTER_INLINE Bits join(Bits a, Bits b) { return Dilates ? a | b : a & b; }

//! Repeats one erosion or dilation on an array, in place.
template <bool Dilates> class BinarySteps
{
public:
    //! `window` is a call with the element. Without `mayChange`, the padding changes too, and only one step may run.
    BinarySteps(const BitLayout& bitLayout, const WindowCall& window, uchar* array, const uchar* mayChange)
        : layout(bitLayout), call(withStridesOf(layout, window)), block(call),
          passes(planReduction(block, {true, false})), state(array), changeable(mayChange),
          changed(size_t(layout.bytes) / 8)
    {
        for (const ReductionPass& pass : passes)
            denseTaps += pass.taps.size() + 2;
    }

    void run(int iterations)
    {
        const std::vector<ptrdiff_t> offsets = (iterations > 0 && iterations <= fewSteps) || block.cells > maxFrontCells
                                                   ? std::vector<ptrdiff_t>()
                                                   : block.cellOffsets();
        for (const ptrdiff_t offset : offsets)
        {
            cells.emplace_back(state, offset - block.anchor);
            readers.insert(readers.end(), {-((offset - block.anchor) >> 6), -((offset - block.anchor + 63) >> 6)});
        }
        std::sort(readers.begin(), readers.end());
        readers.erase(std::unique(readers.begin(), readers.end()), readers.end());
        // With its anchor an element only ever adds pixels, or only removes them, so the end does not depend on the
        // order.
        const bool isMonotone = call.holdsAnchor();
        CycleWatch cycles;
        for (int64 done = 0; iterations < 0 || done < iterations; done++)
        {
            stopIfInterrupted();
            const bool lists = iterations < 0 || iterations - done > fewSteps;
            if (!front.empty() && !cells.empty() &&
                4 * front.size() * readers.size() * cells.size() < denseTaps * size_t(layout.bytes) / 8)
                stepAlongFront(iterations < 0 && isMonotone);
            else if (stepEverywhere(lists); !lists)
                continue;
            if (front.empty())
                return;
            if (iterations > 0 || isMonotone)
                continue;
            cycles.check(state, size_t(layout.bytes));
        }
    }

private:
    static constexpr int maxFrontCells = 4096;
    static constexpr int fewSteps = 10; //!< for so few more, listing the changes does not pay

    static WindowCall withStridesOf(const BitLayout& layout, WindowCall window)
    {
        for (size_t i = 0; i < window.axes.size(); i++)
            window.axes[i].outputs = {0, layout.block.extents[i] - window.axes[i].side + 1};
        return window;
    }

    //! Calls work(firstByte, endByte) in parallel.
    template <typename Work> void forEachChunk(ptrdiff_t first, ptrdiff_t end, size_t taps, Work work) const
    {
        constexpr double nanosecondsPerByteOfTap = 0.02;
        forEachPart(
            (end - first) / BitLayout::grain, nanosecondsPerByteOfTap * double(end - first) * double(taps),
            [&](int64 from, int64 to) { work(first + from * BitLayout::grain, first + to * BitLayout::grain); });
    }

    void stepEverywhere(bool listsChanges)
    {
        // The results of the real slices' windows start `anchor` earlier.
        const ptrdiff_t first = -roundUp<ptrdiff_t>(block.anchor / 8 + 1, BitLayout::grain);
        for (const ReductionPass& pass : passes)
        {
            stopIfInterrupted();
            if (!arrays[pass.target])
                arrays[pass.target].emplace(layout);
            std::vector<BitReader> taps;
            for (const ReductionPass::Tap& tap : pass.taps)
                taps.emplace_back(tap.array == 0 ? state : arrays[tap.array]->bits, tap.offset);
            const ptrdiff_t end = roundUp<ptrdiff_t>(
                layout.bytes + std::max<ptrdiff_t>(pass.length - block.span - block.anchor, 0) / 8 + 1,
                BitLayout::grain);
            forEachChunk(first, end, taps.size(), [&, to = arrays[pass.target]->bits](ptrdiff_t from, ptrdiff_t until) {
                joinTaps(taps, from, until, to);
            });
        }
        const BitReader results(arrays[passes.back().target]->bits, -block.anchor);
        forEachChunk(0, layout.bytes, 3,
                     [=, bits = state, mask = changeable, changes = changed.data()](ptrdiff_t from, ptrdiff_t until) {
                         for (ptrdiff_t i = from; i < until; i += vectorBytes)
                         {
                             const Vec<uchar> before = load(bits + i),
                                              flips = (before ^ results.vectorAt(i)) &
                                                      (mask ? load(mask + i) : broadcast(uchar(UCHAR_MAX)));
                             store(bits + i, before ^ flips);
                             if (listsChanges)
                                 store(reinterpret_cast<uchar*>(changes) + i, flips);
                         }
                     });
        front.resize(listsChanges ? size_t(layout.bytes) / 8 : 0);
        size_t count = 0;
        for (size_t word = 0; word < front.size(); word++)
        {
            front[count] = ptrdiff_t(word);
            count += size_t(changed[word] != 0);
        }
        front.resize(count);
        areMarksClear = false;
    }

    static XFILTER_NOINLINE void joinTaps(const std::vector<BitReader>& taps, ptrdiff_t first, ptrdiff_t end, uchar* to)
    {
        constexpr int group = BitLayout::grain / vectorBytes;
        for (ptrdiff_t x = first; x < end; x += BitLayout::grain)
        {
            Vec<uchar> joined[group];
            std::fill_n(joined, group, broadcast(uchar(Dilates ? 0 : UCHAR_MAX)));
            for (const BitReader& tap : taps)
                for (int i = 0; i < group; i++)
                    joined[i] = join<Dilates>(joined[i], tap.vectorAt(x + i * vectorBytes));
            for (int i = 0; i < group; i++)
                store(to + x + i * vectorBytes, joined[i]);
        }
    }

    //! A step that `hurries` lets each word see those before it, and repeats it until it stands still.
    void stepAlongFront(bool hurries)
    {
        const ptrdiff_t words = layout.bytes / 8;
        uint64* const marks = changed;
        if (!std::exchange(areMarksClear, true))
            std::fill_n(marks, words, 0);
        candidates.clear();
        for (const ptrdiff_t word : front)
            for (const ptrdiff_t step : readers)
                if (const ptrdiff_t other = word + step;
                    other >= 0 && other < words && std::exchange(marks[other], 1) == 0)
                    candidates.push_back(other);
        front.clear();
        const BitReader own(state, 0), mask(changeable, 0);
        const auto flip = [&](ptrdiff_t word, uint64 flips) {
            const uint64 after = own.wordAt(8 * word) ^ flips;
            std::memcpy(state + 8 * word, &after, sizeof after);
        };
        for (const ptrdiff_t word : candidates)
        {
            uint64 flips = 0, all = 0;
            do
            {
                uint64 joined = Dilates ? 0 : ~uint64(0);
                for (const BitReader& cell : cells)
                    joined = join<Dilates>(joined, cell.wordAt(8 * word));
                all |= flips = (joined ^ own.wordAt(8 * word)) & mask.wordAt(8 * word);
                if (hurries && flips != 0)
                    flip(word, flips);
            } while (hurries && flips != 0);
            marks[word] = flips;
            if (all != 0)
                front.push_back(word);
        }
        for (const ptrdiff_t word : front)
            flip(word, std::exchange(marks[word], 0));
    }

    const BitLayout& layout;
    const WindowCall call;
    const PaddedBlock block;
    const std::vector<ReductionPass> passes;
    uchar* const state;
    const uchar* const changeable;
    std::optional<BitArray> arrays[ReductionPass::arrays];
    size_t denseTaps = 0;
    const Buffer<uint64> changed; //!< the bits that a step flips; along the front, also marks
    bool areMarksClear = false;
    std::vector<ptrdiff_t> front, candidates; //!< the words that have changed, and those that may next
    std::vector<BitReader> cells;
    std::vector<ptrdiff_t> readers; //!< from a word to those whose windows reach it
};

//! A short last axis would be mostly padding, and slow to pack, so the longest takes its place.
void moveLongestAxisLast(WindowCall& call, std::vector<uchar>& footprint)
{
    constexpr int shortRow = 8;
    const size_t last = call.axes.size() - 1;
    const auto longest = size_t(std::max_element(call.axes.begin(), call.axes.end(),
                                                 [](const Axis& a, const Axis& b) { return a.extent < b.extent; }) -
                                call.axes.begin());
    if (!call.axes[last].isSpanned() || call.axes[last].extent >= shortRow || call.axes[longest].extent < 2 * shortRow)
        return;
    PerAxis<int> sides;
    for (const Axis& axis : call.axes)
        sides.push_back(axis.side);
    Operand cells = Operand::dense(call.footprint, CV_8U, sides);
    std::swap(sides[longest], sides[last]);
    std::swap(cells.steps[longest], cells.steps[last]);
    call.swapAxes(longest, last);
    footprint.resize(call.footprint ? size_t(call.boxCells()) : 0);
    if (call.footprint)
        convertArray(cells, Operand::dense(call.footprint = footprint.data(), CV_8U, sides), sides);
}

//! Iterations of a box are one larger box, if its padding is not too large. Returns those that are left.
int joinIterations(WindowCall& call, int iterations)
{
    constexpr double maxPadding = 2;
    double padding = 1;
    for (const Axis& axis : call.axes)
        padding *= 1 + 2. * iterations * std::max(axis.anchor, axis.side - 1 - axis.anchor) / axis.extent;
    if (iterations < 2 || call.footprint || call.mask.data || padding > maxPadding)
        return iterations;
    for (Axis& axis : call.axes)
        axis.side = (axis.side - 1) * iterations + 1, axis.anchor *= iterations;
    return 1;
}

void filterChannelOfBits(WindowCall call, const BinaryMorphology& job)
{
    const bool shrinks = call.hasBorder(shrinkingBorder);
    std::vector<uchar> reordered, mirrored;
    moveLongestAxisLast(call, reordered);
    const int iterations = joinIterations(call, job.iterations);
    WindowCall padded = call;
    padded.footprint = nullptr;
    for (Axis& axis : padded.axes)
    {
        axis.anchor = std::max(axis.anchor, axis.side - 1 - axis.anchor);
        axis.side = 2 * axis.anchor + 1;
        axis.border = BORDER_CONSTANT;
    }
    const BitLayout layout(padded);
    const BitArray state(layout);
    bool dilates = job.operation == Morphology::dilation || job.operation == Morphology::closing;
    layout.pack(call.src, shrinks ? !dilates : call.borderValue[0] != 0, state.bits);

    const bool returns = job.operation >= Morphology::opening;
    uchar one = 1;
    const Operand everywhere{&one, CV_8U, PerAxis<ptrdiff_t>(call.axes.size())};
    std::optional<BitArray> mayChange;
    if (call.mask.data || returns || iterations != 1)
        layout.pack(call.mask.data ? call.mask : everywhere, false, mayChange.emplace(layout).bits);
    const auto runSteps = [&](const WindowCall& window) {
        const uchar* const mask = mayChange ? mayChange->bits : nullptr;
        dilates ? BinarySteps<true>(layout, window, state.bits, mask).run(iterations)
                : BinarySteps<false>(layout, window, state.bits, mask).run(iterations);
    };
    runSteps(call);
    if (returns && shrinks) // the padding must again be what the step takes no notice of
    {
        const BitArray padding(layout);
        one = 0;
        layout.pack(everywhere, true, padding.bits);
        for (ptrdiff_t i = -layout.guard; i < layout.bytes + layout.guard; i++)
            state.bits[i] ^= padding.bits[i];
    }
    dilates = !dilates;
    if (returns)
        runSteps(withMirroredWindow(call, mirrored));
    layout.unpack(state.bits, job.trueValue);
}

} // namespace

void filterBits(const WindowCall& call, const BinaryMorphology& job)
{
    forEachSetOfChannels(call, [&](const WindowCall& samples) { filterChannelOfBits(samples, job); });
}

} // namespace cv::xfilter::XFILTER_ISA
