// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Erosion and dilation by an element with heights, as the least of sums: a dilation negates both.

#include <numeric>

#include "block/block_input.hpp"
#include "block/staging.hpp"
#include "core/key_codec.hpp"
#include "morphology/morphology.hpp"
#include "rank/network/wire.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

template <typename W> class LeastSums
{
public:
    //! From cell `first` on.
    LeastSums(const PaddedBlock& layout, const W* terms, size_t first) : block(layout)
    {
        const std::vector<ptrdiff_t> offsets = block.cellOffsets();
        const ptrdiff_t stride = block.strides[0], lastRow = block.call.axes[0].side - 1;
        // A ball is symmetric, so its cells come in groups of one height, whose sum is taken once. Rows that mirror
        // each other go together, and stay in the first cache meanwhile. A sum of integers may wrap, and shares
        // nothing.
        for (size_t i = first; i < offsets.size(); i++)
            cells.push_back(
                {stride > 1 ? std::min(offsets[i] / stride, lastRow - offsets[i] / stride) : 0, terms[i], offsets[i]});
        std::sort(cells.begin(), cells.end(),
                  [](const Cell& a, const Cell& b) { return std::tie(a.row, a.term) < std::tie(b.row, b.term); });
        for (size_t i = 0; i + 1 < cells.size(); i++)
            cells[i].endsGroup = std::is_integral_v<W> || cells[i + 1].term != cells[i].term;
    }

    void run(const W* samples, W* results) const
    {
        constexpr int group = 6, lanes = Vec<W>::lanes;
        size_t work = 0;
        block.forEachLine([&](ptrdiff_t first, ptrdiff_t length) {
            for (ptrdiff_t x = first; x < first + length; x += ptrdiff_t(group) * lanes)
            {
                if ((work += cells.size()) > 1 << 16)
                    work = 0, stopIfInterrupted();
                Vec<W> best[group], least[group];
                std::fill_n(best, group, broadcast(highestOf<W>));
                for (const Cell *cell = cells.data(), *end = cell + cells.size(); cell != end; cell++)
                {
                    for (int i = 0; i < group; i++)
                        least[i] = load(samples + x + cell->offset + i * lanes);
                    while (!cell->endsGroup)
                    {
                        const W* const from = samples + x + (++cell)->offset;
                        for (int i = 0; i < group; i++)
                            least[i] = min(least[i], load(from + i * lanes));
                    }
                    for (int i = 0; i < group; i++)
                        best[i] = min(best[i], least[i] + broadcast(cell->term));
                }
                for (int i = 0; i < group; i++)
                    store(results + x + i * lanes, best[i]);
            }
        });
    }

private:
    struct Cell
    {
        ptrdiff_t row;
        W term;
        ptrdiff_t offset;
        bool endsGroup = true;
    };

    const PaddedBlock& block;
    std::vector<Cell> cells;
};

//! SciPy adds the first cell's height in double, and the others' in the samples' type. `terms` are those heights, with
//! the sign that they are added with.
struct NonFlatStep
{
    template <typename W> Missing runOnFloats(const WindowCall& call) const
    {
        const PaddedBlock block(call);
        const W sign = dilates ? -1 : 1;
        const BlockInput<W> input(block, sign * highestOf<W>);
        computeEach(input.data(), dilates ? block.size : 0, [from = input.data()](ptrdiff_t i) { return -from[i]; });
        std::vector<W> own(terms.size());
        std::transform(terms.begin(), terms.end(), own.begin(), [=](double term) { return sign * W(term); });
        const Padded<W> results(block);
        LeastSums<W>(block, own.data(), 1).run(input, results);
        const W* firsts = input + block.cellOffsets()[0];
        const Padded<double> all(block);
        block.forEachLine([&, term = sign * terms[0]](ptrdiff_t first, ptrdiff_t length) {
            computeEach(all + first, length, [=, from = firsts + first, others = results + first](ptrdiff_t i) {
                const double least = std::min<double>(from[i] + term, others[i]);
                return sign > 0 ? least : 0 - least; // a sum of 0 is +0
            });
        });
        block.write(CV_64F, all, 0, isSciPy ? Rounding::asSciPy : Rounding::nearest);
        return input.report();
    }

    template <typename K> Missing runWrapping(const WindowCall& call) const
    {
        const PaddedBlock block(call);
        const SampleType type = call.src.type;
        const KeyCodec<K> codec(type, dilates);
        const Padded<K> keys(block), results(block), own(ptrdiff_t(terms.size()));
        const PerAxis<int> count{int(terms.size())}, extents = call.outputExtents();
        convertArray(Operand::dense(terms.data(), CV_64F, count), Operand::dense(own, type, count), count, 1,
                     Rounding::asSciPy);
        computeEach(own.data(), dilates ? count[0] : 0, [&](ptrdiff_t i) { return 0 - uint64(own[i]); });
        block.read(type, keys);
        const ScratchArray firsts(CV_64F, extents), others(CV_64F, extents);
        convertArray(block.operand(type, keys + block.cellOffsets()[0]), firsts, extents);
        codec.encodeAll(keys, block.size);
        LeastSums<K>(block, own, 1).run(keys, results);
        codec.decodeAll(results, block.span);
        convertArray(block.operand(type, results), others, extents);
        double* const sums = reinterpret_cast<double*>(firsts.data);
        computeEach(sums, firsts.count,
                    [=, rest = reinterpret_cast<const double*>(others.data), term = terms[0],
                     sign = terms.size() == 1 ? 0.
                            : dilates         ? -1.
                                              : 1.](ptrdiff_t i) {
                        const double sum = sums[i] + term, other = rest[i];
                        return sign * other < sign * sum ? other : sum;
                    });
        convertArray(firsts, call.outputs[0], extents, 1, Rounding::asSciPy);
        return Missing::settled;
    }

    Missing operator()(const WindowCall& call) const
    {
        const SampleType type = call.src.type;
        if (!isSciPy || !type.isInteger())
            return type.fitsFloat() && (isSciPy || call.outputs[0].type.fitsFloat()) ? runOnFloats<float>(call)
                                                                                     : runOnFloats<double>(call);
        visitKeyType(type, [&](auto key) { runWrapping<decltype(key)>(call); });
        return Missing::settled;
    }

    bool dilates, isSciPy;
    std::vector<double> terms;
};

} // namespace

WindowOp nonFlatStepOp(const WindowCall& call, bool dilates, const std::vector<double>& heights, bool isSciPy)
{
    NonFlatStep step{dilates, isSciPy, heights};
    for (double& term : step.terms)
        term = dilates ? term : -term;
    BlockPlan plan;
    plan.sampleBytes = call.src.type.fitsFloat() ? 4 : 8;
    plan.nanosecondsPerSample = 1 + 0.01 * plan.sampleBytes * double(heights.size());
    return {step, plan};
}

} // namespace cv::xfilter::XFILTER_ISA
