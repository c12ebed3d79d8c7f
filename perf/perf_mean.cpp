// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "perf_precomp.hpp"

namespace opencv_test {
namespace {

XFILTER_PERF_TEST(Mean, blur,
                  cases({benchmarkSize}, {CV_8UC1, CV_16UC1, CV_32FC1}, {"photo"}, {3, 7, 15, 31, 101, 301},
                        {"xfilter", "opencv", "summed-area", "running-sum"}) +
                      cases({benchmarkSize}, {CV_8UC3}, {"photo"}, {3, 31}, {"xfilter", "opencv"}) +
                      cases({{64, 64}, perf::szVGA, perf::sz720p}, {CV_8UC1, CV_32FC1}, {"photo"}, {3, 31},
                            {"xfilter", "opencv"}))
{
    const int method = code == "summed-area" ? xf::METHOD_SUMMED_AREA : xf::METHOD_RUNNING_SUM;
    if (code == "opencv")
        measure([&] { cv::blur(src, dst, ksize); });
    else if (code == "xfilter")
        measure([&] { xf::blur(src, dst, ksize); });
    else
        measure([&] { xf::meanFilter(src, dst, ksize, BORDER_DEFAULT, method); });
}

XFILTER_PERF_TEST(MeanAroundHoles, meanFilter,
                  cases({benchmarkSize}, {CV_8UC1, CV_32FC1}, {"photo"}, {5, 31}, {"mask", "shrink"}))
{
    const Mat mask = code == "mask" ? Mat(makePicture("noise", src.size(), CV_32F) > 0.07) : Mat();
    measure([&] {
        xf::meanFilter(src, dst, ksize, code == "shrink" ? int(xf::BORDER_SHRINK) : BORDER_REPLICATE, 0, mask);
    });
}

} // namespace
} // namespace opencv_test
