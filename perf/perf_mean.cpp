// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "perf_precomp.hpp"

namespace opencv_test {
namespace {

using Mean = FilterTest<Library>;
PERF_TEST_P_(Mean, blur)
{
    compare(
        "cv::blur", [&] { cv::blur(src, dst, ksize); }, [&] { xf::blur(src, dst, ksize); });
}
INSTANTIATE_TEST_CASE_P(Main, Mean,
                        Combine(Values(benchmarkSize), Values(CV_8UC1, CV_8UC3, CV_8UC4, CV_16UC1, CV_32FC1),
                                Values(PHOTO), Values(3, 5, 7, 31, 101), Library::all()));
INSTANTIATE_TEST_CASE_P(Windows, Mean,
                        Combine(Values(benchmarkSize), Values(CV_8UC1, CV_16UC1, CV_32FC1), Values(PHOTO),
                                Values(15, 301), Library::all()));
INSTANTIATE_TEST_CASE_P(Sizes, Mean,
                        Combine(Values(Size(64, 64), perf::szVGA, perf::sz720p), Values(CV_8UC1, CV_32FC1),
                                Values(PHOTO), Values(3, 31), Library::all()));

CV_ENUM(MeanMethod, xf::METHOD_SUMMED_AREA, xf::METHOD_RUNNING_SUM)

using MeanMethods = FilterTest<MeanMethod>;
PERF_TEST_P_(MeanMethods, meanFilter)
{
    measure([&] { xf::meanFilter(src, dst, ksize, BORDER_DEFAULT, lastParameter()); });
}
INSTANTIATE_TEST_CASE_P(Windows, MeanMethods,
                        Combine(Values(benchmarkSize), Values(CV_8UC1, CV_16UC1, CV_32FC1), Values(PHOTO),
                                Values(3, 31, 301), MeanMethod::all()));

enum
{
    MASK,
    SHRINK
};
CV_ENUM(Missing, MASK, SHRINK)

using MeanAroundHoles = FilterTest<Missing>;
PERF_TEST_P_(MeanAroundHoles, meanFilter)
{
    const Mat mask = lastParameter() == MASK ? makeMask(src.size()) : Mat();
    const int border = lastParameter() == SHRINK ? int(xf::BORDER_SHRINK) : BORDER_REPLICATE;
    measure([&] { xf::meanFilter(src, dst, ksize, border, 0, mask); });
}
INSTANTIATE_TEST_CASE_P(Windows, MeanAroundHoles,
                        Combine(Values(benchmarkSize), Values(CV_8UC1, CV_32FC1), Values(PHOTO), Values(5, 31),
                                Missing::all()));

} // namespace
} // namespace opencv_test
