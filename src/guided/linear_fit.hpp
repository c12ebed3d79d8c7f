// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_GUIDED_LINEAR_FIT_HPP
#define OPENCV_XFILTER_GUIDED_LINEAR_FIT_HPP

// The fit of a source to a guide in one window, for a vector of windows.

#include "simd/native.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! How many different products a guide's channels have with each other.
constexpr int productsOf(int channels) { return channels * (channels + 1) / 2; }

//! The guide's covariances with eps on their diagonal, factored as L D L'.
template <typename W, int Channels> class LinearFit
{
    using V = Vec<W>;

public:
    //! `covariances` holds the upper triangle, row by row.
    XFILTER_INLINE LinearFit(const V* covariances, V eps)
    {
        // No pivot is below eps, but for its rounding.
        const auto inverseOf = [&](V pivot) XFILTER_INLINE_LAMBDA {
            return broadcast(W(1)) / (max(pivot, broadcast(W(0))) + eps);
        };
        inverses[0] = inverseOf(covariances[0]);
        if constexpr (Channels == 3)
        {
            factors[0] = covariances[1] * inverses[0];
            factors[1] = covariances[2] * inverses[0];
            inverses[1] = inverseOf(mulSubtract(factors[0], covariances[1], covariances[3]));
            const V rest = mulSubtract(factors[0], covariances[2], covariances[4]);
            factors[2] = rest * inverses[1];
            inverses[2] =
                inverseOf(mulSubtract(factors[2], rest, mulSubtract(factors[1], covariances[2], covariances[5])));
        }
    }

    //! Turns the covariances of the guide's channels with the source into the slopes.
    XFILTER_INLINE void solve(V (&values)[Channels]) const
    {
        if constexpr (Channels == 3)
        {
            values[1] = mulSubtract(factors[0], values[0], values[1]);
            values[2] = mulSubtract(factors[2], values[1], mulSubtract(factors[1], values[0], values[2])) * inverses[2];
            values[1] = mulSubtract(factors[2], values[2], values[1] * inverses[1]);
            values[0] = mulSubtract(factors[1], values[2], mulSubtract(factors[0], values[1], values[0] * inverses[0]));
        }
        else
            values[0] = values[0] * inverses[0];
    }

private:
    V inverses[Channels], factors[Channels];
};

/** A window's sums lie in this order: the guide's channels, their products, and then for each channel of the source
itself and its products with the guide's.

Calls use(c, slopes, intercept) for each channel c of the source. meanAt(i) yields the mean that sum i gives. */
template <typename W, int Channels, typename MeanAt, typename Use>
XFILTER_INLINE void fitWindows(MeanAt meanAt, int sourceChannels, Vec<W> eps, Use use)
{
    Vec<W> means[Channels], covariances[productsOf(Channels)];
    int next = 0;
    XFILTER_UNROLL(4)
    for (Vec<W>& mean : means)
        mean = meanAt(next++);
    XFILTER_UNROLL(4)
    for (int i = 0; i < Channels; i++)
    {
        XFILTER_UNROLL(4)
        for (int j = i; j < Channels; j++, next++)
            covariances[next - Channels] = mulSubtract(means[i], means[j], meanAt(next));
    }
    const LinearFit<W, Channels> fit(covariances, eps);
    for (int c = 0; c < sourceChannels; c++, next += Channels + 1)
    {
        Vec<W> intercept = meanAt(next), slopes[Channels];
        XFILTER_UNROLL(4)
        for (int i = 0; i < Channels; i++)
            slopes[i] = mulSubtract(means[i], intercept, meanAt(next + 1 + i));
        fit.solve(slopes);
        XFILTER_UNROLL(4)
        for (int i = 0; i < Channels; i++)
            intercept = mulSubtract(slopes[i], means[i], intercept);
        use(c, slopes, intercept);
    }
}

constexpr int sumsOfFit(int guideChannels, int sourceChannels)
{
    return guideChannels + productsOf(guideChannels) + sourceChannels * (guideChannels + 1);
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
