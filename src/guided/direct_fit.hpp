// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_GUIDED_DIRECT_FIT_HPP
#define OPENCV_XFILTER_GUIDED_DIRECT_FIT_HPP

// The guided filter with no shared sums, each window about its own centre. So a huge sample costs no other window its
// accuracy.

#include "core/interruption.hpp"
#include "guided/guided.hpp"
#include "guided/linear_fit.hpp"
#include "tile/float_pixels.hpp"

namespace cv::xfilter::XFILTER_ISA {

template <int Channels> class DirectFit
{
    using V = Vec<double>;
    static constexpr int maxSums = sumsOfFit(Channels, 4);

public:
    DirectFit(const Tile& target, const Tile& guide, GuidedFit wanted)
        : tile(target), sources(tile), fit(wanted), side(2 * fit.radius + 1),
          fitSize(tile.size + Size(side - 1, side - 1)),
          samples(tile.inputSize.width + 2 * Vec<float>::lanes, (Channels + tile.channels) * tile.inputSize.height),
          fits(fitSize.width + 2 * V::lanes, tile.channels * (Channels + 1) * fitSize.height)
    {
        FloatPixels(guide).readAll(samples);
        sources.readAll(samples.from(0, Channels * tile.inputSize.height));
        for (int y = 0; y < (Channels + tile.channels) * tile.inputSize.height; y++)
            std::fill_n(samples[y] + tile.inputSize.width, 2 * Vec<float>::lanes, 0.f);
    }

    void run() const
    {
        for (int y = 0; y < fitSize.height; y++)
        {
            stopIfInterrupted();
            for (int x = 0; x < fitSize.width + V::lanes; x += V::lanes)
                fitAt(x, y);
        }
        const Plane<float> results(tile.size.width + Vec<float>::lanes, tile.channels);
        for (int y = 0; y < tile.size.height; y++)
        {
            stopIfInterrupted();
            for (int c = 0; c < tile.channels; c++)
                for (int x = 0; x < tile.size.width; x += V::lanes)
                    storeAs(results[c] + x, meanOfFits(c, x, y));
            sources.writeRow(y, results);
        }
    }

private:
    V sampleAt(int plane, int x, int y) const { return loadAs<double>(samples[plane * tile.inputSize.height + y] + x); }
    double* coefficient(int channel, int index, int x, int y) const
    {
        return fits[(channel * (Channels + 1) + index) * fitSize.height + y] + x;
    }

    void fitAt(int left, int top) const
    {
        V sums[maxSums], centres[Channels + 4];
        std::fill_n(sums, maxSums, broadcast(0.));
        for (int plane = 0; plane < Channels + tile.channels; plane++)
            centres[plane] = sampleAt(plane, left + fit.radius, top + fit.radius);
        for (int y = top; y < top + side; y++)
            for (int x = left; x < left + side; x++)
            {
                V guide[Channels];
                int next = 0;
                for (int i = 0; i < Channels; i++, next++)
                {
                    guide[i] = sampleAt(i, x, y) - centres[i];
                    sums[next] = sums[next] + guide[i];
                }
                for (int i = 0; i < Channels; i++)
                    for (int j = i; j < Channels; j++, next++)
                        sums[next] = mulAdd(guide[i], guide[j], sums[next]);
                for (int plane = Channels; plane < Channels + tile.channels; plane++, next += Channels + 1)
                {
                    const V source = sampleAt(plane, x, y) - centres[plane];
                    sums[next] = sums[next] + source;
                    for (int i = 0; i < Channels; i++)
                        sums[next + 1 + i] = mulAdd(guide[i], source, sums[next + 1 + i]);
                }
            }
        // Beside the window's own variance, a smaller eps would be lost in the roundings, and leave no unique fit.
        const V share = broadcast(1. / (side * side));
        V spread = sums[Channels];
        if constexpr (Channels == 3)
            spread = spread + sums[Channels + 3] + sums[Channels + 5];
        const V eps = max(spread * share * broadcast(0x1p-40), broadcast(fit.eps));
        fitWindows<double, Channels>([&](int i) { return sums[i] * share; }, tile.channels, eps,
                                     [&](int c, const V* slopes, V intercept) {
                                         for (int i = 0; i < Channels; i++)
                                             store(coefficient(c, i, left, top), slopes[i]);
                                         store(coefficient(c, Channels, left, top), intercept + centres[Channels + c]);
                                     });
    }

    V meanOfFits(int channel, int left, int top) const
    {
        V total = broadcast(0.);
        for (int y = top; y < top + side; y++)
            for (int x = left; x < left + side; x++)
            {
                V value = load(coefficient(channel, Channels, x, y));
                for (int i = 0; i < Channels; i++)
                    value = mulAdd(load(coefficient(channel, i, x, y)),
                                   sampleAt(i, left + side - 1, top + side - 1) -
                                       sampleAt(i, x + fit.radius, y + fit.radius),
                                   value);
                total = total + value;
            }
        return total * broadcast(1. / (side * side));
    }

    const Tile& tile;
    const FloatPixels sources;
    const GuidedFit fit;
    const int side;
    const Size fitSize;
    const Plane<float> samples;
    const Plane<double> fits;
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
