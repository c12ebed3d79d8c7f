// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "perf_precomp.hpp"

namespace opencv_test {
namespace {

double sigmaColorFor(const Mat& image) { return image.depth() == CV_8U ? 25 : 0.1; }

using Bilateral = FilterTest<Library>;
PERF_TEST_P_(Bilateral, bilateralFilter)
{
    compare(
        "cv::bilateralFilter", [&] { cv::bilateralFilter(src, dst, side, sigmaColorFor(src), side / 3.); },
        [&] { xf::bilateralFilter(src, dst, side, sigmaColorFor(src), side / 3.); });
}
INSTANTIATE_TEST_CASE_P(Main, Bilateral,
                        Combine(Values(perf::sz720p), Values(CV_8UC1), Values(PHOTO), Values(5, 9, 15, 31),
                                Library::all()));
INSTANTIATE_TEST_CASE_P(Types, Bilateral,
                        Combine(Values(perf::sz720p), Values(CV_8UC3, CV_32FC1), Values(PHOTO), Values(9),
                                Library::all()));

using BilateralApproximate = FilterTest<>;
PERF_TEST_P_(BilateralApproximate, bilateralFilter)
{
    const auto filter = [&](Mat& result, int flags) {
        xf::bilateralFilter(src, result, side, sigmaColorFor(src), side / 3., BORDER_DEFAULT, flags);
    };
    measure([&] { filter(dst, xf::METHOD_APPROXIMATE); });
    Mat exact;
    filter(exact, xf::METHOD_AUTO);
    recordError(dst, exact);
}
INSTANTIATE_TEST_CASE_P(Pictures, BilateralApproximate,
                        Combine(Values(perf::sz720p), Values(CV_8UC1), Values(PHOTO, NOISE, EDGES), Values(31, 61)));

} // namespace
} // namespace opencv_test
