// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The bilateral formula with pixels as lanes. Both Gaussians are one power of two, from a short polynomial.
// It sums differences from the centre, so the error is relative to the window's range.

#include <cmath>

#include "bilateral/engines.hpp"
#include "simd/native.hpp"
#include "window/wide_channel.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

using Floats = Vec<float>;

//! Beside the centre's weight of 1, less than 2 to this power is nothing.
constexpr float leastExponent = -60;
constexpr double leastWeight = 0x1p-60;
//! Taps are summed in groups, which keeps the rounding error of a large window small.
constexpr size_t tapsPerPartialSum = 512;

struct Tap
{
    int offset;
    float exponent;
};

//! A Gaussian is 2^-(x * scale)^2.
double scaleFor(double sigma) { return std::sqrt(0.5 / std::log(2.)) / sigma; }

std::vector<Tap> tapsAroundCentre(const BilateralJob& job, ptrdiff_t stride)
{
    std::vector<Tap> taps;
    for (int y = 0; y < job.weights.rows; y++)
        for (int x = 0; x < job.weights.cols; x++)
        {
            const Point offset = Point(x, y) - job.centre();
            // The centre itself has a weight of 1, and needs no tap.
            if (const double weight = job.weights(y, x) - (offset == Point() ? 1 : 0); weight > leastWeight)
                taps.push_back({int(offset.y * stride + offset.x), std::log2(float(weight))});
        }
    return taps;
}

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
template <int Channels, int Degree, bool Scales, bool IsTame>
XFILTER_NOINLINE void filterPlanes(const BilateralPlanes& planes, const std::vector<Tap>& taps, float scale)
{
    constexpr int vectors = Channels == 1 ? 2 : 1;
    const ptrdiff_t channelStride = planes.stride() * planes.inputHeight;
    const Floats factor = broadcast(scale), floor = broadcast(leastExponent);
    const auto addTap = [&](const float* from, const Floats* centre, Floats spatial,
                            Sums<Channels>& sums) XFILTER_INLINE_LAMBDA {
        Floats differences[Channels];
        for (int c = 0; c < Channels; c++)
            differences[c] = load(from + c * channelStride) - centre[c];
        Floats distance = Channels == 1 ? differences[0] : abs(differences[0]);
        for (int c = 1; c < Channels; c++)
            distance = distance + abs(differences[c]);
        if (Scales)
            distance = distance * factor;
        const Floats exponent = mulSubtract(distance, distance, spatial), counts = exponent > floor; // false for NaN
        const Floats weight = IsTame ? exp2<Degree>(max(exponent, floor)) : exp2<Degree>(exponent & counts) & counts;
        sums.weight = sums.weight + weight;
        for (int c = 0; c < Channels; c++)
            sums.differences[c] =
                mulAdd(weight, IsTame ? differences[c] : differences[c] & counts, sums.differences[c]);
    };

    for (int y = 0; y < planes.size.height; y++)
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
                for (const Tap *tap = &taps[first], *end = tap + std::min(tapsPerPartialSum, taps.size() - first);
                     tap != end; tap++)
                    for (int i = 0; i < vectors; i++)
                        addTap(from + tap->offset + i * Floats::lanes, centres[i], broadcast(tap->exponent), group[i]);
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

//! The polynomial is just long enough for the depth's promise.
template <int Channels>
void filterChannels(const BilateralPlanes& planes, const BilateralJob& job, int depth, bool isTame)
{
    const std::vector<Tap> taps = tapsAroundCentre(job, planes.stride());
    const float scale = float(std::max(scaleFor(job.sigmaColor), depth == CV_32F ? 0 : 1e-12));
    if (!isTame)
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

void bilateralExactly(const BilateralPlanes& planes, const BilateralJob& job, int depth, bool isTame)
{
    constexpr decltype(&filterChannels<1>) filters[] = {filterChannels<1>, filterChannels<2>, filterChannels<3>,
                                                        filterChannels<4>};
    filters[planes.channels - 1](planes, job, depth, isTame);
}

} // namespace cv::xfilter::XFILTER_ISA
