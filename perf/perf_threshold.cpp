// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "perf_precomp.hpp"

namespace opencv_test {
namespace {

CV_ENUM(Method, ADAPTIVE_THRESH_MEAN_C, ADAPTIVE_THRESH_GAUSSIAN_C)

using Threshold = FilterTest<Method, Library>;
PERF_TEST_P_(Threshold, adaptiveThreshold)
{
    const int method = get<4>(GetParam());
    compare(
        "cv::adaptiveThreshold", [&] { cv::adaptiveThreshold(src, dst, 255, method, THRESH_BINARY, side, 5); },
        [&] { xf::adaptiveThreshold(src, dst, 255, method, THRESH_BINARY, side, 5); });
}
INSTANTIATE_TEST_CASE_P(Main, Threshold,
                        Combine(Values(benchmarkSize), Values(CV_8UC1), Values(PAGE), Values(11, 31, 101),
                                Method::all(), Library::all()));

// The module does not depend on ximgproc, so this is beside the same formula from imgproc's filters.
using Sauvola = FilterTest<Library>;
PERF_TEST_P_(Sauvola, niBlackThreshold)
{
    Mat means, squares, deviations, levels;
    const auto fromParts = [&] {
        cv::boxFilter(src, means, CV_32F, ksize, {-1, -1}, true, BORDER_REPLICATE);
        cv::sqrBoxFilter(src, squares, CV_32F, ksize, {-1, -1}, true, BORDER_REPLICATE);
        cv::sqrt(squares - means.mul(means), deviations);
        Mat(means.mul(1 + 0.2 * (deviations / 128 - 1))).convertTo(levels, src.depth());
        cv::compare(src, levels, dst, CMP_GT);
    };
    compare("Sauvola by cv::sqrBoxFilter", fromParts,
            [&] { xf::niBlackThreshold(src, dst, 255, THRESH_BINARY, side, 0.2, xf::BINARIZATION_SAUVOLA); });
}
INSTANTIATE_TEST_CASE_P(Main, Sauvola,
                        Combine(Values(benchmarkSize), Values(CV_8UC1), Values(PAGE), Values(11, 31, 101),
                                Library::all()));

} // namespace
} // namespace opencv_test
