// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "rank/frames.hpp"

#include "core/conversion.hpp"
#include "core/sample_types.hpp"
#include "simd/loops.hpp"

namespace cv::xfilter::XFILTER_ISA {

namespace {

//! Gives NaN to the samples that fewer frames than the least count have.
template <typename T>
void dropScarceFloats(const FrameRun& run, View<const uchar> samples, const FrameMedian& median, T* results)
{
    const int channels = median.channels, length = run.pixels * channels;
    const Buffer<int> counts(length, 0);
    const Buffer<uchar> flags(length, 1);
    for (size_t i = 0; i < run.frames.size(); i++)
    {
        const uchar* mask = run.masks.empty() ? nullptr : run.masks[i];
        for (int x = 0; mask && channels > 1 && x < run.pixels; x++)
            std::fill_n(flags + x * channels, channels, mask[x]);
        if (!mask)
            std::fill_n(flags.data(), length, uchar(1));
        const uchar* const present = mask && channels == 1 ? mask : flags.data();
        computeEach(counts.data(), length, [=, count = counts.data(), row = samples.as<const T>()[i]](ptrdiff_t x) {
            return count[x] + (int(present[x] != 0) &
                               int(!ieee::isnan(widen<std::conditional_t<sizeof(T) == 8, double, float>>(row[x]))));
        });
    }
    for (int x = 0; x < length; x++)
        results[x] = counts[x] < median.missing.minCount ? narrow<T>(double(NAN)) : results[x];
}

//! A pixel that fewer frames than the least count have stays a hole: it is that of the first frame that lacks it.
void keepScarceHoles(const FrameRun& run, View<const uchar> samples, View<const uchar> presence,
                     const FrameMedian& median, uchar* results)
{
    const int frames = int(run.frames.size()), bytes = median.type.bytes() * median.channels;
    const Buffer<int> counts(run.pixels, presence.data ? 0 : frames);
    const Buffer<uchar> some(run.pixels);
    for (int first = 0; presence.data && first < frames; first += UCHAR_MAX)
    {
        std::fill_n(some.data(), run.pixels, uchar(0));
        for (int i = first; i < std::min(first + UCHAR_MAX, frames); i++)
            computeEach(some.data(), run.pixels,
                        [sum = some.data(), row = presence[i]](ptrdiff_t x) { return sum[x] + int(row[x] != 0); });
        computeEach(counts.data(), run.pixels,
                    [sum = counts.data(), more = some.data()](ptrdiff_t x) { return sum[x] + more[x]; });
    }
    uchar* const isScarce = some;
    computeEach(isScarce, run.pixels,
                [count = counts.data(), least = median.missing.minCount](ptrdiff_t x) { return count[x] < least; });
    for (int x = 0; const void* const found = std::memchr(isScarce + x, 1, run.pixels - x); x++)
    {
        x = int(static_cast<const uchar*>(found) - isScarce);
        uchar* const to = results + ptrdiff_t(x) * bytes;
        std::fill_n(to, bytes, uchar(0));
        if (counts[x] == frames)
            continue;
        int lacking = 0;
        while (presence[lacking][x] != 0)
            lacking++;
        std::copy_n(samples[lacking] + ptrdiff_t(x) * bytes, bytes, to);
    }
}

} // namespace

void takeMediansOfFrames(const FrameRun& run, const FrameMedian& median)
{
    const int frames = int(run.frames.size()), bytes = run.pixels * median.type.bytes() * median.channels;
    const Plane<uchar> samples(bytes, frames), presence(run.masks.empty() ? 0 : run.pixels, frames);
    for (int i = 0; i < frames; i++)
        std::memcpy(samples[i], run.frames[i], bytes);
    for (size_t i = 0; i < run.masks.size(); i++)
        if (run.masks[i])
            std::memcpy(presence[i], run.masks[i], run.pixels);
        else
            std::fill_n(presence[i], run.pixels, uchar(1));

    const Window window(Size(1, frames));
    const int type = CV_MAKETYPE(median.type.depth, median.channels);
    const View<const uchar> flags = run.masks.empty() ? View<const uchar>() : View<const uchar>(presence);
    WindowCall call =
        ScratchImage(window, {run.pixels, 1}, samples, type, flags, {run.output, bytes}, type, median.type.wide)
            .volume();
    call.missing.propagatesNan = median.missing.propagatesNan;
    runRankFilter(call, window, median.job);

    if (median.type.isInteger() && (flags.data || median.missing.minCount > frames))
        keepScarceHoles(run, samples, flags, median, run.output);
    else if (!median.type.isInteger() && median.missing.minCount > 1)
        visitDepth(median.type.depth, [&](auto zero) {
            if constexpr (!std::is_integral_v<decltype(zero)>)
                dropScarceFloats(run, samples, median, reinterpret_cast<decltype(zero)*>(run.output));
        });
}

} // namespace cv::xfilter::XFILTER_ISA
