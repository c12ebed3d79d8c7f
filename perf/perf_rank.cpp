// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "perf_precomp.hpp"

namespace opencv_test {
namespace {

const std::vector<std::string> both{"xfilter", "opencv"};
const std::vector<int> greyTypes{CV_8UC1, CV_16UC1, CV_32FC1};

bool opencvTakes(int type, int window, const std::string& code)
{
    return code != "opencv" || window <= 5 || CV_MAT_DEPTH(type) == CV_8U;
}

XFILTER_PERF_TEST(Median, medianBlur,
                  cases({benchmarkSize}, greyTypes, {"photo"}, {3, 5, 7, 9, 11, 15, 21, 31, 51, 101, 201}, both,
                        opencvTakes) +
                      cases({benchmarkSize}, {CV_8UC3}, {"photo"}, {3, 5, 7}, both) +
                      cases({benchmarkSize}, {CV_16SC1}, {"photo"}, {3, 5}, both) +
                      cases({perf::szVGA}, {CV_8UC(5)}, {"noise"}, {3, 5}, {"xfilter"}) +
                      cases({benchmarkSize}, {CV_32FC1}, {"holes"}, {5, 31}, {"xfilter"}) +
                      cases({perf::szVGA}, greyTypes, {"noise", "constant", "two-valued", "ramp"}, {3, 5, 15, 51}, both,
                            opencvTakes) +
                      cases({perf::szVGA}, {CV_16UC1}, {"12-bit"}, {3, 5}, both) +
                      cases({{64, 64}, {333, 251}}, greyTypes, {"photo"}, {3, 5, 15, 51}, both, opencvTakes))
{
    measure([&] { code == "opencv" ? cv::medianBlur(src, dst, side) : xf::medianBlur(src, dst, side); });
}

// Their yardstick is cv::medianBlur, above.
XFILTER_PERF_TEST(Rank, percentileFilter,
                  cases({benchmarkSize}, {CV_8UC1, CV_32FC1}, {"photo"}, {7, 31, 101}, {"quartile", "disc", "row"}))
{
    const Mat footprint = code == "disc" ? xf::getDisc(side / 2.) : Mat::ones(code == "row" ? 1 : side, side, CV_8U);
    measure([&] {
        xf::percentileFilter(src, dst, {}, code == "quartile" ? 25 : 50, BORDER_REPLICATE, 0, noArray(), footprint);
    });
}

// One step off the clean odd square; the same yardstick.
XFILTER_PERF_TEST(Shapes, medianFilter,
                  cases({benchmarkSize}, greyTypes, {"photo"}, {3, 5, 11, 31},
                        {"mask", "shrink", "even", "middles", "disc", "ellipse", "ring", "row", "column", "signal"}) +
                      cases({benchmarkSize}, {CV_32FC1}, {"photo"}, {501, 10001}, {"signal"}))
{
    Mat footprint = Mat::ones(code == "row" || code == "signal" ? 1 : side, code == "column" ? 1 : side, CV_8U), mask;
    if (code == "even" || code == "middles")
        footprint = Mat::ones(side - 1, side - 1, CV_8U);
    if (code == "ellipse")
        footprint = cv::getStructuringElement(MORPH_ELLIPSE, ksize);
    if (code == "disc" || code == "ring")
        footprint = xf::getDisc(side >> 1);
    if (code == "ring")
        cv::circle(footprint, {side / 2, side / 2}, side / 4, 0, FILLED);
    if (code == "mask")
        mask = makePicture("noise", src.size(), CV_32F) > 0.07;
    if (code == "signal")
        src = src.reshape(0, 1), dst = dst.reshape(0, 1);
    measure([&] {
        xf::medianFilter(src, dst, {}, code == "shrink" ? int(xf::BORDER_SHRINK) : BORDER_REPLICATE,
                         code == "middles" ? xf::MEDIAN_MEAN : 0, mask, footprint);
    });
}

XFILTER_PERF_TEST(Minimum, minFilter,
                  cases({benchmarkSize}, {CV_8UC1, CV_32FC1}, {"photo"}, {3, 31, 101, 301}, both) +
                      cases({benchmarkSize}, {CV_8UC1}, {"photo"}, {31, 101}, {"xfilter-disc", "opencv-disc"}))
{
    const Mat shape = code.find("disc") != std::string::npos ? xf::getDisc(side / 2.) : Mat::ones(ksize, CV_8U);
    if (code.find("opencv") == 0)
        measure([&] { cv::erode(src, dst, shape, {-1, -1}, 1, BORDER_REPLICATE); });
    else
        measure(
            [&] { xf::minFilter(src, dst, ksize, BORDER_REPLICATE, 0, noArray(), code == "xfilter" ? Mat() : shape); });
}

XFILTER_PERF_TEST(Outliers, removeOutliers, cases({benchmarkSize}, greyTypes, {"photo"}, {3, 7}, {"xfilter"}))
{
    measure([&] { xf::removeOutliers(src, dst, ksize, src.depth() == CV_32F ? 0.1 : 25); });
}

} // namespace
} // namespace opencv_test
