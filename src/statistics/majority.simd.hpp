// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The commonest sample of each window. Each of the four ways is the cheapest for some windows and numbers of labels.

#include "rank/common/zigzag.hpp"
#include "statistics/labels.hpp"
#include "statistics/sliding_histogram.hpp"
#include "statistics/sorted_windows.hpp"
#include "statistics/statistics.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

//! Takes the longest run of each sorted window. Samples above `last` are missing.
template <typename T> void majorityBySorting(const PaddedBlock& block, const T* samples, T last, T* results)
{
    forEachSortedWindows(block, samples, [&, cells = block.cells](const T* sorted, ptrdiff_t outputs, ptrdiff_t index) {
        const Vec<T> one = broadcast(T(1)), limit = broadcast(last);
        for (ptrdiff_t x = 0; x < outputs; x += Vec<T>::lanes)
        {
            Vec<T> previous = load(sorted + x), best = previous, repeats = one - one, most = repeats;
            for (int rank = 1; rank < cells; rank++)
            {
                const Vec<T> sample = load(sorted + rank * outputs + x);
                repeats = (repeats + one) & (min(sample, limit) == previous) & (sample == previous);
                const Vec<T> higher = max(most, repeats);
                best = select(higher == most, best, sample);
                most = higher, previous = sample;
            }
            store(results + index + x, best);
        }
    });
}

//! Counts each label's cells in all windows at once.
template <typename Count> void majorityByCounting(const Labels& labels, uchar* results)
{
    const PaddedBlock& block = labels.block;
    const Padded<Count> flags(block), most(block), best(block);
    std::fill_n(most.data(), block.size, Count(0));
    std::fill_n(best.data(), block.size, Count(0));
    WindowReducer<Count> counter(block);
    for (int label = 0; label < labels.count(); label++)
    {
        computeEach(flags.data(), block.size,
                    [bytes = labels.bytes.data(), wanted = uchar(label)](ptrdiff_t i) { return bytes[i] == wanted; });
        const Count* counts = counter.run(flags);
        Count *highest = most, *winners = best;
        for (ptrdiff_t i = 0, end = block.span; i < end; i += Vec<Count>::lanes)
        {
            const Vec<Count> before = load(highest + i), after = max(before, load(counts + i));
            store(highest + i, after);
            store(winners + i, select(after == before, load(winners + i), broadcast(Count(label))));
        }
    }
    std::copy_n(best.data(), block.span, results);
}

//! Finds the first of the highest counts. Where a word has room, it holds a count above its label's complement, so
//! that one maximum yields both.
class ModeFinder
{
public:
    ModeFinder(int labels, int cells)
        : levels(labels), labelBits(cells <= UCHAR_MAX ? 8 : bitWidth(labels - 1)),
          fits(cells <= USHRT_MAX >> labelBits)
    {
        for (int label = 0; label <= UCHAR_MAX; label++)
            complements[label] = ushort(~label & ((1 << labelBits) - 1));
    }

    XFILTER_INLINE int operator()(const uchar* counts) const
    {
        // The even labels, and the odd ones, keep their places in the words.
        Vec<ushort> even = broadcast(ushort(0)), odd = even,
                    labels = load(complements) + load(complements) - broadcast(ushort(UCHAR_MAX));
        for (int level = 0; level < levels; level += 2 * lanes, labels = labels - broadcast(ushort(2 * lanes)))
        {
            const Vec<ushort> pairs = asLanes<ushort>(load(counts + level));
            even = max(even, Vec<ushort>{v_shl<8>(pairs.native)} | labels);
            odd = max(odd, (pairs & broadcast(ushort(0xff00))) | labels);
        }
        return labelOf(max(even, odd - broadcast(ushort(1))));
    }

    XFILTER_INLINE int operator()(const ushort* counts) const
    {
        if (!fits)
            return searchTwice(counts);
        Vec<ushort> most = broadcast(ushort(0));
        for (int level = 0; level < levels; level += lanes)
            most = max(most, load(counts + level) * broadcast(ushort(1 << labelBits)) | load(complements + level));
        return labelOf(most);
    }

private:
    static constexpr int lanes = Vec<ushort>::lanes;

    XFILTER_INLINE int labelOf(Vec<ushort> keys) const
    {
        return leastLane(keys ^ broadcast(ushort(USHRT_MAX))) & ((1 << labelBits) - 1);
    }

    XFILTER_INLINE int searchTwice(const ushort* counts) const
    {
        // Each lane keeps its highest count, and the first label that has it.
        Vec<ushort> most = load(counts), first = broadcast(ushort(0));
        for (int level = lanes; level < levels; level += lanes)
        {
            const Vec<ushort> higher = max(most, load(counts + level));
            first = select(higher == most, first, broadcast(ushort(level)));
            most = higher;
        }
        const Vec<ushort> none = broadcast(ushort(USHRT_MAX));
        const Vec<ushort> places = load(complements) ^ broadcast(ushort((1 << labelBits) - 1));
        const Vec<ushort> wins = (most ^ none) == broadcast(leastLane(most ^ none));
        return leastLane((first + places) | (wins ^ none));
    }

    const int levels, labelBits;
    const bool fits;
    ushort complements[UCHAR_MAX + 1];
};

void majorityByHistogram(const Labels& labels, uchar* results)
{
    const PaddedBlock& block = labels.block;
    const int count = labels.count();
    const Padded<uchar> present(block);
    computeEach(present.data(), labels.hasMissing ? block.size : 0,
                [=, bytes = labels.bytes.data()](ptrdiff_t i) { return bytes[i] < count; });
    const ModeFinder modeOf(count, block.cells);
    slideHistogram<false>(block, labels.bytes, labels.hasMissing ? present.data() : nullptr, count,
                          [=](ptrdiff_t index, const auto* counts)
                              XFILTER_INLINE_LAMBDA { results[index] = uchar(modeOf(counts)); });
}

//! Keeps the leader of a sliding window, and looks for it anew only when another label may have caught up. Each group
//! of labels has a bound on its counts, so that only the groups with the highest bound are looked into.
class Tally
{
public:
    //! The label after the last is that of the missing samples.
    explicit Tally(int labels)
        : groups(labels / groupSize + 1), counts(size_t(groups) * groupSize, 0), bounds(groups, 0)
    {
        counts[labels] = INT_MIN / 2;
    }

    XFILTER_INLINE void add(int label)
    {
        const int count = ++counts[label];
        int& bound = bounds[unsigned(label) / groupSize];
        bound = std::max(bound, count);
        rival = label == leader ? rival : std::max(rival, count);
    }
    XFILTER_INLINE void replace(int leaving, int entering)
    {
        counts[leaving]--;
        add(entering);
    }

    XFILTER_INLINE int winner() { return counts[leader] > rival ? leader : findLeader(); }

private:
    static constexpr int groupSize = 64;

    static XFILTER_INLINE int highestOf(const int* values, int count)
    {
        int highest = 0;
        for (int i = 0; i < count; i++)
            highest = std::max(highest, values[i]);
        return highest;
    }

    //! The value must be there.
    static XFILTER_INLINE int indexOf(const int* values, int value)
    {
        int first = 0;
        while (!v_check_any((load(values + first) == broadcast(value)).native))
            first += Vec<int>::lanes;
        return first + v_scan_forward((load(values + first) == broadcast(value)).native);
    }

    int findLeader()
    {
        for (;;)
        {
            const int bound = highestOf(bounds, groups), group = indexOf(bounds, bound);
            int* const members = counts + ptrdiff_t(group) * groupSize;
            bounds[group] = highestOf(members, groupSize);
            if (bounds[group] < bound)
                continue;
            leader = group * groupSize + indexOf(members, bound);
            counts[leader] = bounds[group] = 0;
            rival = std::max(highestOf(bounds, groups), highestOf(members, groupSize));
            counts[leader] = bounds[group] = bound;
            return leader;
        }
    }

    const int groups;
    const Buffer<int> counts, bounds;
    int leader = 0, rival = 0; //!< no other label has a higher count than this
};

void majorityBySliding(const PaddedBlock& block, const int* numbers, int labels, int* results)
{
    const PaddedBlock::Image image = block.asImage();
    const Zigzag path(image.window, image.rowLength);

    for (int z = 0; z < image.window.planesIn(image.outputs.height); z++)
    {
        const ptrdiff_t first = ptrdiff_t(z) * image.window.pitch * image.rowLength;
        Tally tally(labels);
        path.walk(numbers + first, {image.outputs.width, image.window.rowsIn(image.outputs.height)}, tally,
                  [&](int x, int y) XFILTER_INLINE_LAMBDA {
                      const ptrdiff_t index = first + y * image.rowLength + x;
                      results[index] = tally.winner();
                  });
    }
}

Missing takeMajorities(const WindowCall& call)
{
    const PaddedBlock block(call);
    const Padded<uchar> results(block);
    const double costOfSortingBytes = block.cells <= UCHAR_MAX ? costOfSortingWindows(block, 1) : HUGE_VAL;
    constexpr double costOfNumberingBytes = 2;
    if (call.src.type == CV_8U && !block.needsPresence() && costOfSortingBytes < 2 * costOfNumberingBytes)
    {
        majorityBySorting<uchar>(block, BlockInput<uchar>(block, 0), UCHAR_MAX, results);
        block.write(results.data());
        return Missing::settled;
    }
    Labels labels(block);
    const Missing report = labels.hasMissing ? Missing::leftOut : Missing::settled;
    if (labels.count() == 0)
        return report;
    double taps = 6;
    for (const ReductionPass& pass : planReduction(block))
        taps += double(pass.taps.size() + 1);
    constexpr double nanosecondsPerByteOfTap = 0.012, nanosecondsPerLevel = 0.04, nanosecondsPerHistogram = 5;
    const double costOfCounting = block.cells <= USHRT_MAX ? nanosecondsPerByteOfTap * taps * labels.count() *
                                                                 (block.cells > UCHAR_MAX ? 2 : 1)
                                                           : HUGE_VAL,
                 costOfHistogram = suitsSlidingHistogram(block)
                                       ? nanosecondsPerHistogram + nanosecondsPerLevel * labels.count()
                                       : HUGE_VAL,
                 costOfTally = costOfSliding(block, 30);
    if (const double least = std::min({costOfSortingBytes, costOfCounting, costOfHistogram});
        labels.fitBytes() && least < costOfTally)
    {
        if (least == costOfSortingBytes)
            majorityBySorting<uchar>(block, labels.bytes, uchar(labels.count() - 1), results);
        else if (least == costOfCounting)
            (block.cells > UCHAR_MAX ? majorityByCounting<ushort> : majorityByCounting<uchar>)(labels, results);
        else
            majorityByHistogram(labels, results);
        return labels.write(results.data()), report;
    }
    if (!labels.numbers)
        std::copy_n(labels.bytes.data(), block.size, labels.numbers.emplace(block).data());
    const Padded<int> winners(block);
    if (costOfSortingWindows(block, sizeof(int)) < costOfTally)
        majorityBySorting<int>(block, *labels.numbers, labels.count() - 1, winners);
    else
        majorityBySliding(block, *labels.numbers, labels.count(), winners);
    return labels.write(winners.data()), report;
}

} // namespace

WindowOp majorityOp(const WindowCall& call)
{
    BlockPlan plan;
    plan.sampleBytes = 4;
    plan.nanosecondsPerSample = std::min(0.1 * call.cells(), 10.);
    plan.separatesChannels = call.cells() > 25;
    return {takeMajorities, plan};
}

} // namespace cv::xfilter::XFILTER_ISA
