// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "block/staging.hpp"

#include "simd/loops.hpp"
#include "simd/native.hpp"
#include "threshold/threshold.hpp"

namespace cv::xfilter::XFILTER_ISA {

namespace {

//! `isAbove` tells whether a sample exceeds its level.
template <typename T, typename IsAbove>
void compareRows(const WindowCall& band, const Operand& source, const Operand& means, const MeanThreshold& job,
                 IsAbove isAbove)
{
    const Operand& output = band.outputs[0];
    const uchar above = job.isInverted ? 0 : job.maxValue, other = job.isInverted ? job.maxValue : 0;
    for (int y = 0; y < band.size().height; y++)
    {
        const auto* const samples = reinterpret_cast<const T*>(source.data + y * source.steps[0]);
        const auto* const levels = reinterpret_cast<const T*>(means.data + y * means.steps[0]);
        computeEach(output.data + y * output.steps[0], band.size().width, [=](ptrdiff_t x) {
            if constexpr (std::is_floating_point_v<T>)
                if (ieee::isnan(samples[x]))
                    return uchar(0);
            return isAbove(samples[x], levels[x]) ? above : other;
        });
    }
}

//! Of bytes, whether sample - level > bound. Only one of the two differences need not saturate.
void compareBytes(const WindowCall& band, const Operand& source, const Operand& means, const MeanThreshold& job,
                  int bound)
{
    const bool swaps = bound < 0;
    const Operand &minuends = swaps ? means : source, &subtrahends = swaps ? source : means, &output = band.outputs[0];
    const Vec<uchar> limit = broadcast(saturate_cast<uchar>(swaps ? -bound - 1 : bound));
    const Vec<uchar> set = broadcast(job.maxValue), clear = broadcast(uchar(0));
    const Vec<uchar> ifGreater = swaps == job.isInverted ? set : clear, otherwise = ifGreater ^ set;
    for (int y = 0; y < band.size().height; y++)
    {
        const uchar *const minuend = minuends.data + y * minuends.steps[0], *const subtrahend =
                                                                                subtrahends.data +
                                                                                y * subtrahends.steps[0];
        uchar* const to = output.data + y * output.steps[0];
        forEachVector<uchar>(0, band.size().width, [=](int x, auto part) XFILTER_INLINE_LAMBDA {
            const Vec<uchar> difference = subtractSaturated(load(minuend + x, part), load(subtrahend + x, part));
            store(to + x, select(difference > limit, ifGreater, otherwise), part);
        });
    }
}

template <typename T>
void compareIntegers(const WindowCall& band, const Operand& source, const Operand& means, const MeanThreshold& job)
{
    const double limit = -(job.isInverted ? std::floor(job.constant) : std::ceil(job.constant));
    if constexpr (std::is_same_v<T, uchar>)
        compareBytes(band, source, means, job, int(std::clamp(limit, -256., 256.)));
    else if constexpr (sizeof(T) <= 2)
    {
        using Wider = std::conditional_t<sizeof(T) == 1, short, int>;
        constexpr double range = 1 << (8 * sizeof(T));
        compareRows<T>(band, source, means, job, [bound = Wider(std::clamp(limit, -range, range))](T sample, T level) {
            return Wider(sample - level) > bound;
        });
    }
    else
        compareRows<T>(band, source, means, job, [=](T sample, T level) {
            // The distance is exact, however large the samples are.
            return (sample >= level ? double(uint64(sample) - uint64(level))
                                    : -double(uint64(level) - uint64(sample))) > limit;
        });
}

} // namespace

void compareWithMeans(const WindowCall& band, const Operand& means, const MeanThreshold& job)
{
    const Operand source = atOutputs(band, band.src);
    const auto isAbove = [constant = job.constant](double sample, double level) { return sample - level > -constant; };
    switch (source.type.wide)
    {
    case WideInteger::unsigned32: return compareIntegers<unsigned>(band, source, means, job);
    case WideInteger::signed64: return compareIntegers<int64>(band, source, means, job);
    case WideInteger::unsigned64: return compareIntegers<uint64>(band, source, means, job);
    default: break;
    }
    switch (source.type.depth)
    {
    case CV_8U: return compareIntegers<uchar>(band, source, means, job);
    case CV_8S: return compareIntegers<schar>(band, source, means, job);
    case CV_16U: return compareIntegers<ushort>(band, source, means, job);
    case CV_16S: return compareIntegers<short>(band, source, means, job);
    case CV_32S: return compareIntegers<int>(band, source, means, job);
    case CV_32F: return compareRows<float>(band, source, means, job, isAbove);
    case CV_64F: return compareRows<double>(band, source, means, job, isAbove);
    default: break;
    }
    const ScratchArray samples(CV_32F, band.outputExtents()), levels(CV_32F, band.outputExtents());
    convertArray(source, samples, band.outputExtents());
    convertArray(means, levels, band.outputExtents());
    compareRows<float>(band, samples, levels, job, isAbove);
}

} // namespace cv::xfilter::XFILTER_ISA
