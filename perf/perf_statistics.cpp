// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "perf_precomp.hpp"

namespace opencv_test {
namespace {

using Deviation = FilterTest<Library>;
PERF_TEST_P_(Deviation, meanStdDevFilter)
{
    Mat mean, squares;
    dst.create(src.size(), CV_32F);
    compare(
        "cv::sqrBoxFilter",
        [&] {
            cv::boxFilter(src, mean, CV_32F, ksize); // which is cv::blur, into floats
            cv::sqrBoxFilter(src, squares, CV_32F, ksize);
            cv::sqrt(cv::max(squares - mean.mul(mean), 0), dst);
        },
        [&] { xf::meanStdDevFilter(src, mean, dst, xf::FilterWindow::rect(ksize)); });
}
INSTANTIATE_TEST_CASE_P(Windows, Deviation,
                        Combine(Values(benchmarkSize), Values(CV_8UC1, CV_16UC1, CV_32FC1), Values(PHOTO),
                                Values(3, 15, 51), Library::all()));

CV_ENUM(Statistic, xf::STAT_SUM, xf::STAT_RANGE, xf::STAT_MAD, xf::STAT_MAJORITY)

using Statistics = FilterTest<Statistic>;
PERF_TEST_P_(Statistics, statisticFilter)
{
    measure([&] { xf::statisticFilter(src, dst, lastParameter(), xf::FilterWindow::rect(ksize), src.depth()); });
}
INSTANTIATE_TEST_CASE_P(Windows, Statistics,
                        Combine(Values(perf::szVGA), Values(CV_8UC1, CV_32FC1), Values(PHOTO), Values(3, 15),
                                Statistic::all()));

using Robust = FilterTest<>;
PERF_TEST_P_(Robust, quantileFilter)
{
    std::vector<Mat> quartiles;
    measure([&] { xf::quantileFilter(src, quartiles, {0.25, 0.5, 0.75}, xf::FilterWindow::rect(ksize)); });
}
PERF_TEST_P_(Robust, hampelFilter)
{
    measure([&] { xf::hampelFilter(src, dst, xf::FilterWindow::rect(ksize)); });
}
INSTANTIATE_TEST_CASE_P(Windows, Robust,
                        Combine(Values(perf::szVGA), Values(CV_8UC1, CV_32FC1), Values(PHOTO), Values(5, 15)));

} // namespace
} // namespace opencv_test
