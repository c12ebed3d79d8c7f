// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "perf_precomp.hpp"

namespace opencv_test {
namespace {

//! With no symmetry and no zero.
Mat randomKernel(Size size)
{
    Mat kernel(size, CV_32F);
    RNG(1).fill(kernel, RNG::UNIFORM, 0.1, 1);
    return kernel / sum(kernel)[0];
}

xf::FilterWindow openCvsBorder()
{
    xf::FilterWindow window;
    window.borderTypes = {BORDER_DEFAULT};
    return window;
}

using Kernel = FilterTest<Library>;
PERF_TEST_P_(Kernel, filter2D)
{
    const Mat kernel = randomKernel(ksize);
    compare(
        "cv::filter2D", [&] { cv::filter2D(src, dst, -1, kernel); }, [&] { xf::filter2D(src, dst, -1, kernel); });
}
PERF_TEST_P_(Kernel, sepFilter2D)
{
    const Mat kernel = randomKernel({side, 1});
    compare(
        "cv::sepFilter2D", [&] { cv::sepFilter2D(src, dst, -1, kernel, kernel); },
        [&] { xf::sepFilter2D(src, dst, -1, kernel, kernel); });
}
INSTANTIATE_TEST_CASE_P(Main, Kernel,
                        Combine(Values(benchmarkSize), Values(CV_8UC1, CV_32FC1), Values(PHOTO),
                                Values(3, 5, 15, 31, 45, 101, 201), Library::all()));

using Correlation = FilterTest<Library>;
PERF_TEST_P_(Correlation, correlate)
{
    const Mat kernel = randomKernel(ksize);
    compare(
        "cv::filter2D", [&] { cv::filter2D(src, dst, -1, kernel); },
        [&] { xf::correlate(src, dst, kernel, openCvsBorder()); });
}
INSTANTIATE_TEST_CASE_P(Windows, Correlation,
                        Combine(Values(benchmarkSize), Values(CV_8UC1, CV_32FC1), Values(PHOTO), Values(3, 5, 9),
                                Library::all()));

using Separable = FilterTest<Library>;
PERF_TEST_P_(Separable, correlateSeparable)
{
    const Mat kernel = randomKernel({side, 1});
    compare(
        "cv::sepFilter2D", [&] { cv::sepFilter2D(src, dst, -1, kernel, kernel); },
        [&] {
            xf::correlateSeparable(src, dst, std::vector<Mat>{kernel, kernel}, openCvsBorder());
        });
}
PERF_TEST_P_(Separable, gaussianDerivative)
{
    const double sigma = side / 8.;
    const Mat smooth = getGaussianKernel(side, sigma, CV_32F);
    Mat_<float> slope = smooth.clone();
    for (int i = 0; i < side; i++)
        slope(i) *= float((i - (side - 1) / 2.) / (sigma * sigma));
    xf::FilterWindow window = openCvsBorder();
    window.size = {side, side};
    dst.create(src.size(), CV_32F);
    compare(
        "cv::sepFilter2D", [&] { cv::sepFilter2D(src, dst, CV_32F, slope, smooth); },
        [&] {
            xf::gaussianDerivative(src, dst, {sigma, sigma}, {0, 1}, window, CV_32F);
        });
}
INSTANTIATE_TEST_CASE_P(Windows, Separable,
                        Combine(Values(benchmarkSize), Values(CV_8UC1, CV_32FC1), Values(PHOTO), Values(3, 15, 65),
                                Library::all()));

} // namespace
} // namespace opencv_test
