// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The Gaussian where samples are missing, in float. They become 0, and the sum is divided by that of a plane of ones.

#include "linear/convolve.hpp"
#include "linear/engines.hpp"
#include "tile/present_samples.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

template <typename T> class GaussianAroundMissing
{
    using V = Vec<float>;

public:
    GaussianAroundMissing(const Tile& target, const GaussianJob& work)
        : tile(target), job(work), length(tile.inputSize.width * tile.channels), width(tile.size.width * tile.channels),
          ones(length + V::lanes, tile.inputSize.height), sums(width + V::lanes, tile.size.height),
          weights(width + V::lanes, tile.size.height), lows(length + V::lanes, FLT_MAX),
          highs(length + V::lanes, -FLT_MAX)
    {}

    //! Samples and ones are multiplied by `scale`.
    bool run(float scale)
    {
        const PresentSamples<T> source(tile);
        const auto read = [&](int y, float* row) {
            fillRow(source.row(y), source.row(std::min(y + 8, tile.inputSize.height - 1)), source.presence(y), scale,
                    row, ones[y]);
        };
        if (!convolveWindows<float, float>(read, sums, tile, tile.channels, job))
            return false;
        convolveWindows<float, float>(rowsOf<float>(ones, length), weights, tile, tile.channels, job);
        // Each sample gets the range of its whole channel.
        for (const int sign : {1, -1})
            for (int i = tile.channels; i < length; i++)
            {
                const int to = sign > 0 ? i : length - 1 - i, from = to - sign * tile.channels;
                lows[to] = std::min(lows[to], lows[from]);
                highs[to] = std::max(highs[to], highs[from]);
            }
        for (int y = 0; y < tile.size.height; y++)
            if (tile.window.isOutputRow(y, tile.size.height))
                divideRow(y);
        return true;
    }

private:
    XFILTER_INLINE void fillRow(const T* raw, const T* later, const uchar* present, float scale, float* filled,
                                float* isSample) const
    {
        const V zero = broadcast(0.f), factor = broadcast(scale);
        const bool skipsNan = std::is_same_v<T, float> && !job.averaging.propagatesNan;
        forEachVector<float>(
            0, length, [=, low = lows.data(), high = highs.data()](int x, auto part) XFILTER_INLINE_LAMBDA {
                prefetchFar(later + x);
                const V sample = loadAs<float>(raw + x, part), isShown = loadAs<float>(present + x, part) > zero;
                const V isThere =
                    skipsNan ? isShown & (sample == sample) : isShown; // NOLINT(misc-redundant-expression)
                store(filled + x, (sample & isThere) * factor, part);
                store(isSample + x, factor & isThere);
                if constexpr (std::is_same_v<T, float>)
                {
                    store(low + x, min(load(low + x), select(isThere, sample, broadcast(FLT_MAX))));
                    store(high + x, max(load(high + x), select(isThere, sample, broadcast(-FLT_MAX))));
                }
            });
    }

    XFILTER_NOINLINE void divideRow(int y) const
    {
        const float *sum = sums[y], *weight = weights[y];
        forEachVector<float>(0, width,
                             [=, centres = tile.centres<T>()[y], dst = tile.output<T>()[y], low = lows.data(),
                              high = highs.data()](int x, auto part) XFILTER_INLINE_LAMBDA {
                                 V mean = load(sum + x, part) / load(weight + x, part);
                                 // Integers lose the error in their own rounding.
                                 if constexpr (std::is_same_v<T, float>)
                                     mean = min(max(mean, load(low + x)), load(high + x));
                                 storeAs(
                                     dst + x,
                                     select(load(weight + x, part) > broadcast(0.f), mean,
                                            std::is_integral_v<T> ? loadAs<float>(centres + x, part) : broadcast(NAN)),
                                     part);
                             });
    }

    const Tile& tile;
    const GaussianJob& job;
    const int length, width; //!< of the input and the outputs, in samples
    const Plane<float> ones, sums, weights;
    const Buffer<float> lows, highs;
};

} // namespace

bool gaussianAroundMissing(const Tile& tile, const GaussianJob& job)
{
    double least = 1;
    for (const std::vector<double>* kernel : {&job.kernelX, &job.kernelY, &job.kernelZ})
        least *= *std::min_element(kernel->begin(), kernel->end());
    if (least < 0x1p-50 || tile.channels > 4)
        return false;
    // A lone sample in the window's corner must not underflow. What overflows instead is noticed.
    const float scale = std::ldexp(1.f, -std::ilogb(least));
    switch (tile.depth)
    {
    case CV_8U: return GaussianAroundMissing<uchar>(tile, job).run(scale);
    case CV_16U: return GaussianAroundMissing<ushort>(tile, job).run(scale);
    case CV_16S: return GaussianAroundMissing<short>(tile, job).run(scale);
    case CV_32F: return GaussianAroundMissing<float>(tile, job).run(scale);
    default: return false;
    }
}

} // namespace cv::xfilter::XFILTER_ISA
