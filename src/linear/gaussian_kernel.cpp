// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
#include "linear/gaussian_kernel.hpp"

#include <numeric>

#include "core/oversize.hpp"

namespace cv::xfilter {

std::vector<double> gaussianKernel(int size, double sigma)
{
    // OpenCV's tables of default kernels.
    if (size == 1)
        return {1};
    if (sigma <= 0 && size == 3)
        return {1. / 4, 2. / 4, 1. / 4};
    if (sigma <= 0 && size == 5)
        return {1. / 16, 4. / 16, 6. / 16, 4. / 16, 1. / 16};
    if (sigma <= 0 && size == 7)
        return {2. / 64, 7. / 64, 14. / 64, 18. / 64, 14. / 64, 7. / 64, 2. / 64};
    if (sigma <= 0 && size == 9)
        return {4. / 256, 13. / 256, 30. / 256, 51. / 256, 60. / 256, 51. / 256, 30. / 256, 13. / 256, 4. / 256};
    if (sigma <= 0)
        sigma = sigmaOfSide(size);
    std::vector<double> kernel(size);
    for (int i = 0, radius = size / 2; i <= radius; i++)
        kernel[i] = kernel[size - 1 - i] = std::exp(-0.5 * ((i - radius) / sigma) * ((i - radius) / sigma));
    const double total = std::accumulate(kernel.begin(), kernel.end(), 0.);
    for (double& weight : kernel)
        weight /= total;
    return kernel;
}

std::vector<double> gaussianDerivativeKernel(int size, double sigma, int order)
{
    std::vector<double> kernel = gaussianKernel(size, sigma);
    for (int i = 0, radius = size / 2; i < size; i++)
    {
        // Hermite's recurrence.
        const double x = (i - radius) / sigma;
        double before = 0, polynomial = 1;
        for (int n = 0; n < order; n++)
            before = std::exchange(polynomial, x * polynomial - n * before);
        kernel[i] *= polynomial / std::pow(sigma, order);
    }
    return kernel;
}

std::vector<double> outerProduct(const std::vector<double>& outer, const std::vector<double>& inner)
{
    std::vector<double> product;
    product.reserve(outer.size() * inner.size());
    for (const double factor : outer)
        for (const double weight : inner)
            product.push_back(factor * weight);
    return product;
}

std::vector<double> wrappedToImage(std::vector<double> kernel, int extent, int border)
{
    const AxisWrapping wrapping(extent, border);
    const int64 radius = int64(kernel.size() / 2), reach = wrapping.reach, period = wrapping.period;
    if (radius <= reach)
        return kernel;
    std::vector<double> wrapped(2 * reach + 1);
    for (int64 offset = -radius; offset <= radius; offset++)
        wrapped[wrapping(offset) + reach] += kernel[offset + radius];
    // With an even period both ends show one sample, and a weight of 0 would turn its infinity into NaN.
    if (period > 0 && period % 2 == 0)
        wrapped.front() = wrapped.back() = wrapped.front() / 2;
    return wrapped;
}

} // namespace cv::xfilter
