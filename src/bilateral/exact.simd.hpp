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
//! A missing centre has no weight of its own. With a smaller total, those that were left out might count.
constexpr float leastTotal = 0x1p-24f;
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

//! Guides is 0 if the input is its own. With Scales, differences are multiplied by `scale`; otherwise the samples
//! already were, and results are.
template <int Guides, int Channels, int Degree, bool Scales, bool IsBounded, bool InPairs = false>
XFILTER_NOINLINE void filterPlanes(const BilateralPlanes& planes, const std::vector<BilateralTap>& taps, float scale)
{
    if constexpr (IsBounded && !InPairs && maxPairedTaps > 0)
        if (taps.size() <= maxPairedTaps && PairWeights::suits(taps))
            return filterPlanes<Guides, Channels, Degree, Scales, true, true>(planes, taps, scale);
    std::optional<PairWeights> pairs;
    if constexpr (InPairs)
        pairs.emplace(planes, taps);

    // The guide's planes follow the input's.
    constexpr int vectors = Channels == 1 ? 2 : 1, all = Channels + Guides, firstGuide = Guides > 0 ? Channels : 0;
    const ptrdiff_t channelStride = planes.stride() * planes.inputHeight;
    const Floats factor = broadcast(scale), floor = broadcast(leastExponent);
    const auto exponentOf = [&](const Floats* differences, const BilateralTap& tap) XFILTER_INLINE_LAMBDA {
        Floats distance = all - firstGuide == 1 ? differences[firstGuide] : abs(differences[firstGuide]);
        for (int c = firstGuide + 1; c < all; c++)
            distance = distance + abs(differences[c]);
        if (Scales)
            distance = distance * factor;
        return mulSubtract(distance, distance, broadcast(tap.exponent));
    };
    const auto weigh = [&](const float* from, const BilateralTap& tap) XFILTER_INLINE_LAMBDA {
        Floats differences[all];
        for (int c = 0; c < all; c++)
            differences[c] = load(from + c * channelStride + tap.offset) - load(from + c * channelStride);
        return exp2<Degree>(max(exponentOf(differences, tap), floor));
    };
    const auto addTap = [&](const float* from, const Floats* centre, const BilateralTap& tap, int x,
                            Sums<Channels>& sums) XFILTER_INLINE_LAMBDA {
        Floats differences[all];
        for (int c = 0; c < all; c++)
            differences[c] = load(from + tap.offset + c * channelStride) - centre[c];
        const Floats exponent = exponentOf(differences, tap);
        if constexpr (IsBounded)
        {
            const Floats weight = InPairs ? load(pairs->of(tap) + x) : exp2<Degree>(max(exponent, floor));
            sums.weight = sums.weight + weight;
            for (int c = 0; c < Channels; c++)
                sums.differences[c] = mulAdd(weight, differences[c], sums.differences[c]);
        }
        else
        {
            const GreaterLanes counts(exponent, floor); // not those with NaN
            const Floats weight = exp2<Degree>(maxSkippingNan(exponent, floor));
            sums.weight = counts.add(sums.weight, weight);
            for (int c = 0; c < Channels; c++)
                sums.differences[c] = counts.addProduct(sums.differences[c], weight, differences[c]);
        }
    };

    for (int y = 0; y < planes.size.height; y++)
    {
        stopIfInterrupted();
        if constexpr (InPairs)
            pairs->moveTo(y, weigh);
        for (int x = 0; x < planes.size.width; x += vectors * Floats::lanes)
        {
            const float* from = planes.centre(0, x, y);
            Floats centres[vectors][all];
            for (int i = 0; i < vectors; i++)
                for (int c = 0; c < all; c++)
                    centres[i][c] =
                        load((IsBounded ? from + c * channelStride : planes.origin(c, y) + x) + i * Floats::lanes);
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
                const int left = x + i * Floats::lanes;
                const Floats total =
                    totals[i].weight + (IsBounded ? broadcast(1.f) : load(planes.origin(all, y) + left));
                Floats share = broadcast(1.f) / total;
                if (!IsBounded)
                    share = select(total > broadcast(leastTotal), share, broadcast(float(NAN)));
                for (int c = 0; c < Channels; c++)
                {
                    const Floats result = mulAdd(totals[i].differences[c], share, centres[i][c]);
                    store(planes.result(c, y) + left, Scales ? result : result * factor);
                }
            }
        }
    }
}

//! The polynomial is just long enough for the depth's promise.
template <int Channels>
void filterChannels(const BilateralPlanes& planes, const BilateralJob& job, int depth, int guideDepth)
{
    const std::vector<BilateralTap> taps = tapsAroundCentre(job, planes.stride(), leastWeight);
    const float scale = float(std::max(scaleFor(job.sigmaColor), guideDepth == CV_32F ? 0 : 1e-12));
    const bool isBounded = planes.origins.data == nullptr;
    if (planes.isJoint() && planes.guideChannels == 1)
        return (isBounded ? filterPlanes<1, Channels, 4, true, true>
                          : filterPlanes<1, Channels, 4, true, false>)(planes, taps, scale);
    if (planes.isJoint())
        return (isBounded ? filterPlanes<3, Channels, 4, true, true>
                          : filterPlanes<3, Channels, 4, true, false>)(planes, taps, scale);
    if (depth == CV_32F)
        return (isBounded ? filterPlanes<0, Channels, 3, true, true>
                          : filterPlanes<0, Channels, 3, true, false>)(planes, taps, scale);
    if (depth != CV_8U)
        return (isBounded ? filterPlanes<0, Channels, 4, true, true>
                          : filterPlanes<0, Channels, 4, true, false>)(planes, taps, scale);
    if (!isBounded)
        return filterPlanes<0, Channels, 2, true, false>(planes, taps, scale);
    changeEach(planes.input, {planes.size.width + 2 * planes.reach.x, planes.inputHeight * Channels},
               [=](float sample, int, int) { return sample * scale; });
    filterPlanes<0, Channels, 2, false, true>(planes, taps, 1 / scale);
}

} // namespace

void bilateralExactly(const BilateralPlanes& planes, const BilateralJob& job, int depth, int guideDepth)
{
    constexpr decltype(&filterChannels<1>) filters[] = {filterChannels<1>, filterChannels<2>, filterChannels<3>,
                                                        filterChannels<4>};
    filters[planes.channels - 1](planes, job, depth, guideDepth);
}

} // namespace cv::xfilter::XFILTER_ISA
