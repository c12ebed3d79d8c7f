// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Weighted sums over a padded block.

#include <cfloat>
#include <numeric>

#include "block/block_input.hpp"
#include "linear/kernels/correlation.hpp"
#include "simd/fir.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

template <typename W>
std::vector<typename Fir<W>::Tap> tapsOf(const PaddedBlock& block, const std::vector<double>& weights)
{
    std::vector<typename Fir<W>::Tap> taps;
    for (const ptrdiff_t offset : block.cellOffsets())
        taps.push_back({offset, W(weights[taps.size()])});
    return taps;
}

//! Straight into the output, which must be an image of W. Otherwise it does nothing, and returns false.
template <typename W>
bool correlateImage(const PaddedBlock& block, const std::vector<double>& weights, const W* samples)
{
    constexpr int lanes = Vec<W>::lanes, length = Fir<W>::blockLanes;
    constexpr size_t maxTaps = 25; // with more, sharing loads between rows gains more than this saves
    if (!block.hasRows(sampleTypeOf<W>(), 2 * length) || weights.size() > maxTaps)
        return false;
    const Fir<W> fir(tapsOf<W>(block, weights));
    const ptrdiff_t width = block.call.axes.back().outputs.size(), sourceBytes = block.call.src.type.bytes();
    block.forEachRow([&](const PaddedBlock::Row& row) {
        for (ptrdiff_t next = 0; next < width; next += length)
        {
            const ptrdiff_t x = std::min(next, width - length);
            W* const to = reinterpret_cast<W*>(row.to) + x;
            for (int i = 0; i < length; i += maxVectorBytes / sizeof(W))
                prefetchFar(row.later + (x + i) * sourceBytes), prefetch(to + i + 2 * length);
            fir.applyToBlock(samples + row.first + x, lanes,
                             [=](int vector, Vec<W> sum) XFILTER_INLINE_LAMBDA { store(to + vector * lanes, sum); });
        }
    });
    return true;
}

template <typename W>
void correlateQuickly(const PaddedBlock& block, const std::vector<double>& weights, const W* samples, W* sums)
{
    const std::vector<typename Fir<W>::Tap> taps = tapsOf<W>(block, weights);
    constexpr int height = Fir<W>::blockVectors, lanes = Vec<W>::lanes;
    const Axis& first = block.call.axes[0];
    const ptrdiff_t stride = block.strides[0], width = (block.span - 1) % stride + 1;
    // Down the first axis, neighbouring outputs share their loads.
    if (first.isSpanned() && first.outputs.size() >= height && width >= 4 * lanes && 4 * width >= 3 * stride)
    {
        const Fir<W> fir(taps, stride);
        for (int y = 0; y < first.outputs.size(); y += height)
        {
            stopIfInterrupted();
            const ptrdiff_t top = std::min(y, first.outputs.size() - height) * stride;
            const View<W> rows{sums + top, stride * ptrdiff_t(sizeof(W))};
            fir.applyToColumns(samples + top, int(width) / lanes * lanes, rows);
            fir.applyToColumns(samples + top + width - lanes, width % lanes == 0 ? 0 : lanes,
                               rows.from(int(width) - lanes, 0));
        }
        return;
    }
    const Fir<W> fir(taps);
    block.forEachLine([&](ptrdiff_t start, ptrdiff_t length) {
        for (ptrdiff_t i = start; i < start + length; i += Fir<W>::blockLanes)
            fir.applyToBlock(samples + i, lanes, [=](int vector, Vec<W> sum) XFILTER_INLINE_LAMBDA {
                store(sums + i + vector * lanes, sum);
            });
    });
}

//! Each output is a lane, so each keeps SciPy's order of operations.
class OrderedSums
{
public:
    OrderedSums(const PaddedBlock& layout, const std::vector<double>& weights, bool isAlongLine) : block(layout)
    {
        const std::vector<ptrdiff_t> offsets = block.cellOffsets();
        const size_t count = weights.size(), half = count / 2;
        const auto mirrors = [&](double sign) {
            return isAlongLine && count % 2 == 1 &&
                   std::equal(weights.begin(), weights.begin() + ptrdiff_t(half), weights.rbegin(),
                              [=](double a, double b) { return !(std::abs(b - sign * a) > DBL_EPSILON); });
        };
        pairing = mirrors(1) ? 1 : mirrors(-1) ? -1 : 0;
        const size_t first = pairing != 0 ? half : isAlongLine ? count - 1 : 0;
        start = isAlongLine ? -0. : 0.; // which adds nothing, or turns -0 into 0
        taps.push_back({offsets[first], 0, weights[first]});
        for (size_t i = 0; i < (pairing != 0 ? half : count); i++)
            if (i != first)
                taps.push_back({offsets[i], offsets[count - 1 - i], weights[i]});
    }

    void run(const double* samples, double* sums) const
    {
        block.forEachLine([&](ptrdiff_t first, ptrdiff_t length) {
            sumLine(samples + first, roundUp(length, groupLanes), sums + first, nullptr);
        });
    }

    //! Straight into the output. Returns false, and does nothing, unless that pays.
    template <typename T> bool runOnRows(const double* samples) const
    {
        // A row's last group overlaps the one before.
        if (!block.hasRows(sampleTypeOf<T>(), int(groupLanes + taps.size() * groupLanes / 8)))
            return false;
        block.forEachRow([&](const PaddedBlock::Row& row) {
            sumLine(samples + row.first, block.call.axes.back().outputs.size(), reinterpret_cast<T*>(row.to),
                    row.later);
        });
        return true;
    }

private:
    struct Tap
    {
        ptrdiff_t offset, partner;
        double weight;
    };

    static constexpr int group = 8, lanes = Vec<double>::lanes;
    static constexpr ptrdiff_t groupLanes = group * lanes;

    template <typename T> void sumLine(const double* samples, ptrdiff_t length, T* to, const uchar* later) const
    {
        (this->*(pairing == 0  ? &OrderedSums::sumPaired<0, T>
                 : pairing > 0 ? &OrderedSums::sumPaired<1, T>
                               : &OrderedSums::sumPaired<-1, T>))(samples, length, to, later);
    }

    template <int Pairing, typename T>
    void sumPaired(const double* samples, ptrdiff_t length, T* to, const uchar* later) const
    {
        const Tap *const first = taps.data(), *const end = first + taps.size();
        const ptrdiff_t sourceBytes = block.call.src.type.bytes();
        for (ptrdiff_t next = 0; next < length; next += groupLanes)
        {
            const ptrdiff_t x = std::min(next, length - groupLanes);
            for (int i = 0; later && i < groupLanes; i += maxVectorBytes / sizeof(T))
                prefetchFar(later + (x + i) * sourceBytes), prefetch(to + x + i + 2 * groupLanes);
            Vec<double> sums[group];
            for (int i = 0; i < group; i++)
                sums[i] = broadcast(start) + load(samples + x + first->offset + i * lanes) * broadcast(first->weight);
            for (const Tap* tap = first + 1; tap != end; tap++)
                for (int i = 0; i < group; i++)
                {
                    Vec<double> term = load(samples + x + tap->offset + i * lanes);
                    if constexpr (Pairing != 0)
                    {
                        const Vec<double> partner = load(samples + x + tap->partner + i * lanes);
                        term = Pairing > 0 ? term + partner : term - partner;
                    }
                    sums[i] = sums[i] + term * broadcast(tap->weight);
                }
            for (int i = 0; i < group; i++)
                storeAs(to + x + i * lanes, sums[i]);
        }
    }

    const PaddedBlock& block;
    std::vector<Tap> taps;
    int pairing;
    double start;
};

struct Correlator
{
    //! In float it does nothing, and returns nothing, if a sample is missing.
    template <typename W> std::optional<Missing> run(const PaddedBlock& block) const
    {
        const BlockInput<W> input(block, 0, !spreadsNan);
        if (input.present && std::is_same_v<W, float>)
            return std::nullopt;
        if (!input.present && offset == 0 && writesRows<W>(block, input))
            return Missing::settled;
        const Padded<W> sums(block);
        sum<W>(block, input, sums);
        if constexpr (std::is_same_v<W, double>)
            if (input.present)
                scaleUp(block, input.present, sums);
        if (offset != 0)
            block.forEachLine([&](ptrdiff_t first, ptrdiff_t length) {
                computeEach(sums + first, length,
                            [from = sums + first, more = W(offset)](ptrdiff_t i) { return from[i] + more; });
            });
        block.write(sampleTypeOf<W>(), sums, 0,
                    arithmetic >= Arithmetic::sciPy ? Rounding::asSciPy : Rounding::nearest);
        return input.report();
    }

    template <typename W> bool writesRows(const PaddedBlock& block, const W* samples) const
    {
        if constexpr (std::is_same_v<W, double>)
            if (arithmetic >= Arithmetic::sciPy)
            {
                const OrderedSums ordered(block, weights, arithmetic == Arithmetic::sciPyAlongLine);
                return ordered.runOnRows<float>(samples) || ordered.runOnRows<double>(samples);
            }
        return correlateImage(block, weights, samples);
    }

    template <typename W> void sum(const PaddedBlock& block, const W* samples, W* sums) const
    {
        if constexpr (std::is_same_v<W, double>)
            if (arithmetic >= Arithmetic::sciPy)
                return OrderedSums(block, weights, arithmetic == Arithmetic::sciPyAlongLine).run(samples, sums);
        correlateQuickly(block, weights, samples, sums);
    }

    void scaleUp(const PaddedBlock& block, const uchar* present, double* sums) const
    {
        const Padded<double> ones(block), shares(block);
        std::copy_n(present, block.size, ones.data());
        sum<double>(block, ones, shares);
        const double total = std::accumulate(weights.begin(), weights.end(), 0.);
        block.forEachLine([&](ptrdiff_t first, ptrdiff_t length) {
            computeEach(sums + first, length, [=, from = sums + first, share = shares + first](ptrdiff_t i) {
                // A full window keeps its bits.
                const double factor = std::abs(share[i] - total) <= 1e-14 * std::abs(total) ? 1 : total / share[i];
                return share[i] == 0 ? double(NAN) : from[i] * factor;
            });
        });
    }

    std::vector<double> weights;
    Arithmetic arithmetic;
    double offset;
    bool spreadsNan;
};

} // namespace

WindowOp blockCorrelationOp(const WindowCall& call, const Correlation& correlation, bool triesFloat)
{
    const Operand& output = call.outputs[0];
    const Arithmetic arithmetic = correlation.arithmetic;
    std::vector<double> weights;
    weights.reserve(correlation.cells.size());
    for (size_t cell = 0; cell < correlation.cells.size(); cell++)
        if (!call.footprint || call.footprint[cell])
            weights.push_back(correlation.cells[cell]);

    BlockPlan plan;
    plan.sampleBytes = triesFloat ? 4 : 8;
    plan.nanosecondsPerSample = 0.5 + 0.01 * plan.sampleBytes * double(weights.size());
    // SciPy's filters of several axes work in place from the second on.
    constexpr int maxWholeLine = 1 << 14;
    plan.keepsLinesWhole = arithmetic == Arithmetic::sciPyAlongLine && output.data == call.src.data &&
                           std::all_of(call.axes.begin(), call.axes.end(), [](const Axis& axis) {
                               return !axis.isSpanned() || axis.extent <= maxWholeLine;
                           });
    const auto kernel = [triesFloat, correlator = Correlator{std::move(weights), arithmetic, correlation.offset,
                                                             correlation.spreadsNan}](const WindowCall& part) {
        const PaddedBlock block(part);
        const std::optional<Missing> report = triesFloat ? correlator.run<float>(block) : std::nullopt;
        return report ? *report : correlator.run<double>(block).value_or(Missing::settled);
    };
    return {kernel, plan};
}

} // namespace cv::xfilter::XFILTER_ISA
