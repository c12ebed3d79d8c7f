// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Weighted sums over a padded block. This file is compiled without fused multiply-adds, unless it asks for one.

#include <cfloat>
#include <numeric>

#include "driver/block_input.hpp"
#include "kernels/kernels.hpp"
#include "simd/fir.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

template <typename W>
void correlateQuickly(const PaddedBlock& block, const std::vector<double>& weights, const W* samples, W* sums)
{
    std::vector<typename Fir<W>::Tap> taps;
    for (const ptrdiff_t offset : block.cellOffsets())
        taps.push_back({offset, W(weights[taps.size()])});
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
            (this->*(pairing == 0  ? &OrderedSums::sumLine<0>
                     : pairing > 0 ? &OrderedSums::sumLine<1>
                                   : &OrderedSums::sumLine<-1>))(samples + first, length, sums + first);
        });
    }

private:
    struct Tap
    {
        ptrdiff_t offset, partner;
        double weight;
    };

    template <int Pairing> void sumLine(const double* samples, ptrdiff_t length, double* to) const
    {
        constexpr int group = 8, lanes = Vec<double>::lanes;
        const Tap *const first = taps.data(), *const end = first + taps.size();
        for (ptrdiff_t x = 0; x < length; x += ptrdiff_t(group) * lanes)
        {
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
                store(to + x + i * lanes, sums[i]);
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
        const Padded<W> sums(block);
        sum<W>(block, input, sums);
        if constexpr (std::is_same_v<W, double>)
            if (input.present)
                scaleUp(block, input.present, sums);
        block.write(sampleTypeOf<W>(), sums, 0,
                    arithmetic >= Arithmetic::sciPy ? Rounding::asSciPy : Rounding::nearest);
        return input.report();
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
    bool spreadsNan;
};

} // namespace

WindowOp correlationOp(const WindowCall& call, const std::vector<double>& weights, Arithmetic arithmetic,
                       bool spreadsNan)
{
    const Operand& output = call.outputs[0];
    const auto fitsFloat = [](double weight) {
        return weight == 0 || (std::abs(weight) > 1e-30 && std::abs(weight) < 1e30);
    };
    const bool triesFloat = arithmetic == Arithmetic::floatIfEnough && call.src.type.fitsFloat() &&
                            output.type.fitsFloat() && std::all_of(weights.begin(), weights.end(), fitsFloat);
    BlockPlan plan;
    plan.sampleBytes = triesFloat ? 4 : 8;
    plan.nanosecondsPerSample = 0.5 + 0.01 * plan.sampleBytes * double(weights.size());
    // SciPy's filters of several axes work in place from the second on.
    constexpr int maxWholeLine = 1 << 14;
    plan.keepsLinesWhole = arithmetic == Arithmetic::sciPyAlongLine && output.data == call.src.data &&
                           std::all_of(call.axes.begin(), call.axes.end(), [](const Axis& axis) {
                               return !axis.isSpanned() || axis.extent <= maxWholeLine;
                           });
    const auto kernel = [=, correlator = Correlator{weights, arithmetic, spreadsNan}](const WindowCall& part) {
        const PaddedBlock block(part);
        const std::optional<Missing> report = triesFloat ? correlator.run<float>(block) : std::nullopt;
        return report ? *report : correlator.run<double>(block).value_or(Missing::none);
    };
    return {kernel, plan};
}

} // namespace cv::xfilter::XFILTER_ISA
