// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// In an OpenCV that has the HAL, plain cv:: calls do what only xfilter's code can.

#include "reference.hpp"

#ifdef XFILTER_WITH_HAL

namespace opencv_test {
namespace {

TEST(XFilter_Hal, median_takes_every_depth_and_size_in_place)
{
    RNG rng(70);
    for (const int depth : allDepths)
    {
        Mat image = randomImage(rng, {40, 30}, CV_MAKETYPE(depth, 2));
        const Mat expected = referenceMedian({image, {9, 9}});
        cv::medianBlur(image, image, 9);
        EXPECT_TRUE(matches(expected, image));
    }
}

TEST(XFilter_Hal, blur_keeps_a_huge_sample_to_its_windows)
{
    Mat src = Mat::ones(3, 16, CV_32F), dst;
    src.col(0) = 1e30;
    cv::blur(src, dst, {7, 1});
    EXPECT_TRUE(matches(src.colRange(4, 16), dst.colRange(4, 16)));
}

TEST(XFilter_Hal, blur_reads_around_an_roi)
{
    RNG rng(71);
    const Mat roi = randomImage(rng, {90, 50}, CV_8UC3)(Rect(2, 7, 80, 41));
    for (const int border : {int(BORDER_REFLECT), int(BORDER_CONSTANT), BORDER_REPLICATE | BORDER_ISOLATED})
    {
        Mat expected, actual;
        xf::blur(roi, expected, {8, 6}, {5, 0}, border);
        cv::blur(roi, actual, {8, 6}, {5, 0}, border);
        EXPECT_TRUE(matches(expected, actual));
    }
}

TEST(XFilter_Hal, float_means_are_rounded_once)
{
    Mat src(40, 90, CV_32F), dst;
    RNG(72).fill(src, RNG::NORMAL, 1000, 0.5);
    for (const int side : {3, 5, 31})
    {
        Mat expected;
        cv::blur(toDouble(src), expected, {side, side}); // not a depth that the HAL takes
        expected.convertTo(expected, CV_32F);
        cv::blur(src, dst, {side, side});
        EXPECT_TRUE(matches(expected, dst));
    }
}

TEST(XFilter_Hal, float_gaussians_are_ours)
{
    RNG rng(74);
    const Mat roi = randomImage(rng, {90, 50}, CV_32FC3, false)(Rect(2, 7, 80, 41));
    for (const auto& [side, sigma] : {std::pair(3, 0.), {7, 0.}, {0, 2.}, {9, 1.5}})
    {
        Mat expected, actual;
        xf::GaussianBlur(roi, expected, {side, side}, sigma);
        cv::GaussianBlur(roi, actual, {side, side}, sigma);
        EXPECT_TRUE(matches(expected, actual)) << side;
    }
}

TEST(XFilter_Hal, morphology_has_opencvs_results)
{
    RNG rng(75);
    for (int i = 0; i < 60; i++)
    {
        const int depth = std::array{CV_8U, CV_16U, CV_16S, CV_32F}[i % 4];
        const Mat whole = randomImage(rng, {90, 70}, CV_MAKETYPE(depth, 1 + i % 3), false);
        const Rect roi = i % 5 < 2 ? Rect(3, 9, 80, 55) : Rect(0, 0, 90, 70);
        const int least = i % 3 == 0 ? 35 : 2;
        const Size size(rng.uniform(least, least + 6), rng.uniform(least, least + 6));
        Mat kernel = getStructuringElement(i % 7 < 3 ? MORPH_RECT : MORPH_ELLIPSE, size);
        const Point anchor(rng.uniform(0, size.width), rng.uniform(0, size.height));
        kernel.at<uchar>(anchor) = 1; // a window of only the default border gives another value in each depth
        const int op = rng.uniform(0, 7), iterations = rng.uniform(1, 3);
        const int border = rng.uniform(0, 2) ? BORDER_CONSTANT : BORDER_REFLECT;
        const Scalar value = i % 11 < 3 ? Scalar(7, 8, 9) : morphologyDefaultBorderValue();
        Mat actual, expected; // CV_64F stays with OpenCV
        morphologyEx(whole(roi), actual, op, kernel, anchor, iterations, border, value);
        morphologyEx(toDouble(whole)(roi), expected, op, kernel, anchor, iterations, border, value);
        expected.convertTo(expected, depth);
        EXPECT_TRUE(matches(expected, actual)) << i;
    }
}

// OpenCV's own Fourier transform would spread it over the image.
TEST(XFilter_Hal, filter2D_keeps_a_nan_to_its_windows)
{
    Mat whole(60, 70, CV_32F), kernel(15, 13, CV_32F), expected, actual;
    RNG(76).fill(whole, RNG::UNIFORM, 0, 1);
    RNG(77).fill(kernel, RNG::UNIFORM, -1, 1);
    whole.at<float>(1, 1) = NAN;
    for (const int border : {int(BORDER_REFLECT), BORDER_CONSTANT | BORDER_ISOLATED})
    {
        xf::filter2D(whole(Rect(2, 3, 60, 50)), expected, -1, kernel, {4, 9}, 2, border);
        cv::filter2D(whole(Rect(2, 3, 60, 50)), actual, -1, kernel, {4, 9}, 2, border);
        EXPECT_TRUE(matches(expected, actual));
    }
}

TEST(XFilter_Hal, thresholds_and_bilaterals_are_ours)
{
    Mat src(200, 300, CV_8U), expected, actual;
    RNG(78).fill(src, RNG::UNIFORM, 0, 256);
    xf::adaptiveThreshold(src, expected, 9, ADAPTIVE_THRESH_MEAN_C, THRESH_BINARY_INV, 15, 1.5);
    cv::adaptiveThreshold(src, actual, 9, ADAPTIVE_THRESH_MEAN_C, THRESH_BINARY_INV, 15, 1.5);
    EXPECT_TRUE(matches(expected, actual));
#if CV_VERSION_MAJOR * 100 + CV_VERSION_MINOR >= 501
    xf::bilateralFilter(src(Rect(1, 9, 200, 100)), expected, 7, 40, 2);
    cv::bilateralFilter(src(Rect(1, 9, 200, 100)), actual, 7, 40, 2);
    EXPECT_TRUE(matches(expected, actual));
#endif
}

// In OpenCV 5, a vector becomes a Mat of one dimension.
TEST(XFilter_Hal, takes_one_dimension)
{
    RNG rng(73);
    for (const int type : {CV_8UC1, CV_8UC3, CV_16UC1, CV_32FC1})
    {
        const Mat row = randomImage(rng, {77, 1}, type, false);
        const Mat line = CV_VERSION_MAJOR >= 5 ? row.reshape(0, std::vector<int>{row.cols}) : row;
        const auto asRow = [](const Mat& result) { return Mat(1, int(result.total()), result.type(), result.data); };
        Mat expected, actual, inPlace = line.clone();
        cv::medianBlur(line, actual, 5);
        EXPECT_TRUE(matches(referenceMedian({row, {5, 5}}), asRow(actual)));
        cv::medianBlur(inPlace, inPlace, 5);
        EXPECT_TRUE(matches(asRow(actual), asRow(inPlace)));
        for (const int border : {int(BORDER_REFLECT), BORDER_REFLECT | BORDER_ISOLATED})
        {
            Mat blurred;
            xf::blur(row, expected, {11, 1}, {-1, -1}, border);
            cv::blur(line, blurred, {11, 1}, {-1, -1}, border);
            EXPECT_TRUE(matches(expected, asRow(blurred))) << typeToString(type) << ' ' << border;
        }
    }
}

TEST(XFilter_Hal, leaves_empty_input_to_opencv)
{
    for (const Mat& empty : {Mat(), Mat(0, 5, CV_8U), Mat(5, 0, CV_32F), Mat(std::vector<float>())})
    {
        Mat dst;
        EXPECT_THROW(cv::medianBlur(empty, dst, 3), cv::Exception);
        EXPECT_THROW(cv::blur(empty, dst, {7, 7}), cv::Exception);
    }
}

TEST(XFilter_Hal, leaves_bad_arguments_to_opencv)
{
    Mat dst;
    EXPECT_THROW(cv::blur(Mat::ones(8, 8, CV_8U), dst, {3, 3}, {3, 0}), cv::Exception);
    EXPECT_THROW(cv::medianBlur(Mat::ones(8, 8, CV_32F), dst, 4097), cv::Exception);
}

} // namespace
} // namespace opencv_test

#endif
