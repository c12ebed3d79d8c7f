// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "perf_precomp.hpp"

namespace opencv_test {
namespace {

//! OpenCV's rule for a kernel's sigma.
double sigmaFor(int side) { return 0.15 * side + 0.35; }

using Gaussian = FilterTest<Library>;
PERF_TEST_P_(Gaussian, GaussianBlur)
{
    compare(
        "cv::GaussianBlur", [&] { cv::GaussianBlur(src, dst, ksize, sigmaFor(side)); },
        [&] { xf::GaussianBlur(src, dst, ksize, sigmaFor(side)); });
}
INSTANTIATE_TEST_CASE_P(Main, Gaussian,
                        Combine(Values(benchmarkSize), Values(CV_8UC1, CV_8UC4, CV_32FC1), Values(PHOTO),
                                Values(3, 7, 15, 31, 101), Library::all()));

using GaussianApproximate = FilterTest<>;
PERF_TEST_P_(GaussianApproximate, GaussianBlur)
{
    const double sigma = (side - 1) / 8.;
    measure([&] { xf::GaussianBlur(src, dst, ksize, sigma, 0, BORDER_DEFAULT, xf::METHOD_APPROXIMATE); });
    Mat exact;
    xf::GaussianBlur(src, exact, ksize, sigma);
    recordError(dst, exact);
}
INSTANTIATE_TEST_CASE_P(Pictures, GaussianApproximate,
                        Combine(Values(benchmarkSize), Values(CV_32FC1), Values(PHOTO, NOISE, EDGES),
                                Values(41, 81, 241)));

} // namespace
} // namespace opencv_test
