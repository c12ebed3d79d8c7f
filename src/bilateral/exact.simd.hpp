// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The bilateral formula with pixels as lanes. Both Gaussians are one power of two, from a short polynomial.
// It sums differences from the centre, so the error is relative to the window's range.

#include <cmath>

#include "bilateral/taps.hpp"
#include "core/interruption.hpp"
#include "simd/native.hpp"
#include "tile/wide_channel.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

using Floats = Vec<float>;

//! Beside the centre's weight of 1, less than 2 to this power is nothing.
constexpr float leastExponent = -60;
constexpr double leastWeight = 0x1p-60;
//! Taps are summed in groups, which keeps the rounding error of a large window small.
constexpr size_t tapsPerPartialSum = 512;
//! With more, the weights of pairs leave the cache. AVX-512 has instructions for the power, and keeps no weights.
constexpr size_t maxPairedTaps = vectorBytes < 64 ? 128 : 0;

//! A Gaussian is 2^-(x * scale)^2.
double scaleFor(double sigma) { return std::sqrt(0.5 / std::log(2.)) / sigma; }

//! One vector of outputs.
template <int Channels> struct Sums
{
    XFILTER_INLINE Sums()
    {
        for (Floats& difference : differences)
            difference = weight;
    }

    XFILTER_INLINE void add(const Sums& other)
    {
        weight = weight + other.weight;
        for (int c = 0; c < Channels; c++)
            differences[c] = differences[c] + other.differences[c];
    }

    Floats weight = broadcast(0.f), differences[Channels];
};

//! With Scales, differences are multiplied by `scale`; otherwise the samples already were, and results are.
template <int Channels, int Degree, bool Scales, bool IsBounded, bool InPairs = false>
XFILTER_NOINLINE void filterPlanes(const BilateralPlanes& planes, const std::vector<BilateralTap>& taps, float scale)
{
    if constexpr (IsBounded && !InPairs && maxPairedTaps > 0)
        if (taps.size() <= maxPairedTaps && PairWeights::suits(taps))
            return filterPlanes<Channels, Degree, Scales, true, true>(planes, taps, scale);
    std::optional<PairWeights> pairs;
    if constexpr (InPairs)
        pairs.emplace(planes, taps);

    constexpr int vectors = Channels == 1 ? 2 : 1;
    const ptrdiff_t channelStride = planes.stride() * planes.inputHeight;
    const Floats factor = broadcast(scale), floor = broadcast(leastExponent);
    const auto exponentOf = [&](const Floats* differences, const BilateralTap& tap) XFILTER_INLINE_LAMBDA {
        Floats distance = Channels == 1 ? differences[0] : abs(differences[0]);
        for (int c = 1; c < Channels; c++)
            distance = distance + abs(differences[c]);
        if (Scales)
            distance = distance * factor;
        return mulSubtract(distance, distance, broadcast(tap.exponent));
    };
    const auto weigh = [&](const float* from, const BilateralTap& tap) XFILTER_INLINE_LAMBDA {
        Floats differences[Channels];
        for (int c = 0; c < Channels; c++)
            differences[c] = load(from + c * channelStride + tap.offset) - load(from + c * channelStride);
        return exp2<Degree>(max(exponentOf(differences, tap), floor));
    };
    const auto addTap = [&](const float* from, const Floats* centre, const BilateralTap& tap, int x,
                            Sums<Channels>& sums) XFILTER_INLINE_LAMBDA {
        Floats differences[Channels];
        for (int c = 0; c < Channels; c++)
            differences[c] = load(from + tap.offset + c * channelStride) - centre[c];
        const Floats exponent = exponentOf(differences, tap), counts = exponent > floor; // false for NaN
        const Floats weight = InPairs     ? load(pairs->of(tap) + x)
                              : IsBounded ? exp2<Degree>(max(exponent, floor))
                                          : exp2<Degree>(exponent & counts) & counts;
        sums.weight = sums.weight + weight;
        for (int c = 0; c < Channels; c++)
            sums.differences[c] =
                mulAdd(weight, IsBounded ? differences[c] : differences[c] & counts, sums.differences[c]);
    };

    for (int y = 0; y < planes.size.height; y++)
    {
        stopIfInterrupted();
        if constexpr (InPairs)
            pairs->moveTo(y, weigh);
        for (int x = 0; x < planes.size.width; x += vectors * Floats::lanes)
        {
            const float* from = planes.centre(0, x, y);
            Floats centres[vectors][Channels];
            for (int i = 0; i < vectors * Channels; i++)
                centres[i / Channels][i % Channels] =
                    load(from + i % Channels * channelStride + i / Channels * Floats::lanes);
            Sums<Channels> totals[vectors];
            for (size_t first = 0; first < taps.size(); first += tapsPerPartialSum)
            {
                Sums<Channels> group[vectors];
                for (const BilateralTap *tap = &taps[first],
                                        *end = tap + std::min(tapsPerPartialSum, taps.size() - first);
                     tap != end; tap++)
                    for (int i = 0; i < vectors; i++)
                        addTap(from + i * Floats::lanes, centres[i], *tap, x + i * Floats::lanes, group[i]);
                for (int i = 0; i < vectors; i++)
                    totals[i].add(group[i]);
            }
            for (int i = 0; i < vectors; i++)
            {
                const Floats share = broadcast(1.f) / (totals[i].weight + broadcast(1.f));
                for (int c = 0; c < Channels; c++)
                {
                    const Floats result = mulAdd(totals[i].differences[c], share, centres[i][c]);
                    store(planes.result(c, y) + x + i * Floats::lanes, Scales ? result : result * factor);
                }
            }
        }
    }
}

//! The polynomial is just long enough for the depth's promise.
template <int Channels>
void filterChannels(const BilateralPlanes& planes, const BilateralJob& job, int depth, bool isBounded)
{
    const std::vector<BilateralTap> taps = tapsAroundCentre(job, planes.stride(), leastWeight);
    const float scale = float(std::max(scaleFor(job.sigmaColor), depth == CV_32F ? 0 : 1e-12));
    if (!isBounded)
        return filterPlanes<Channels, 4, true, false>(planes, taps, scale);
    if (depth == CV_32F)
        return filterPlanes<Channels, 3, true, true>(planes, taps, scale);
    if (depth != CV_8U)
        return filterPlanes<Channels, 4, true, true>(planes, taps, scale);
    changeEach(planes.input, {planes.size.width + 2 * planes.reach.x, planes.inputHeight * Channels},
               [=](float sample, int, int) { return sample * scale; });
    filterPlanes<Channels, 2, false, true>(planes, taps, 1 / scale);
}

} // namespace

void bilateralExactly(const BilateralPlanes& planes, const BilateralJob& job, int depth, bool isBounded)
{
    constexpr decltype(&filterChannels<1>) filters[] = {filterChannels<1>, filterChannels<2>, filterChannels<3>,
                                                        filterChannels<4>};
    filters[planes.channels - 1](planes, job, depth, isBounded);
}

} // namespace cv::xfilter::XFILTER_ISA
