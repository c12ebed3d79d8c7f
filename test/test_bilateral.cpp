// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "reference.hpp"

#include "../samples/scene.hpp"

namespace opencv_test {
namespace {

//! The window's cells, each with the image as it is seen from there. The border comes from the reference.
std::vector<std::pair<Point, Mat>> shiftedImages(const Call& call, int radius)
{
    const int side = 2 * radius + 1;
    Mat parent = call.src;
    Size whole;
    Point origin;
    parent.locateROI(whole, origin);
    parent = toDouble(parent.adjustROI(origin.y, whole.height, origin.x, whole.width));
    std::vector<std::pair<Point, Mat>> images;
    for (int cell = 0; cell < side * side; cell++)
    {
        const Point offset(cell % side - radius, cell / side - radius);
        if (offset.dot(offset) > radius * radius)
            continue;
        Call shifted{parent(Rect(origin, call.src.size())), {side, side}, call.border};
        shifted.footprint = Mat::zeros(side, side, CV_8U);
        shifted.footprint.data[cell] = 1;
        images.emplace_back(offset, reference(shifted, [](std::vector<Sample>& window) { return window[0].value; }));
    }
    return images;
}

//! Compares with the formula in double.
testing::AssertionResult isBilateral(const Call& call, int radius, double sigmaColor, double sigmaSpace,
                                     const Mat& actual)
{
    const int channels = call.src.channels();
    const Mat centres = toDouble(call.src);
    const std::vector<std::pair<Point, Mat>> images = shiftedImages(call, radius);
    Mat_<double> sums(int(centres.total()), channels, 0.), lows(sums.size(), HUGE_VAL), highs(sums.size(), -HUGE_VAL),
        totals(sums.size(), 0.);
    const auto hasNan = [=](const double* pixel) {
        return std::any_of(pixel, pixel + channels, [](double sample) { return std::isnan(sample); });
    };
    for (int i = 0; i < sums.rows; i++)
    {
        const auto pixelOf = [&](const Mat& image) { return image.ptr<double>() + ptrdiff_t(i) * channels; };
        const double* own = pixelOf(centres);
        std::vector<double> centre(own, own + channels), exponents;
        for (int c = 0; c < channels; c++)
        {
            std::vector<double> window;
            for (size_t cell = 0; std::isnan(own[c]) && cell < images.size(); cell++)
                if (!hasNan(pixelOf(images[cell].second)))
                    window.push_back(pixelOf(images[cell].second)[c]);
            std::sort(window.begin(), window.end());
            centre[c] = window.empty() ? own[c] : window[window.size() / 2];
        }
        for (const auto& [offset, image] : images)
        {
            double distance = 0;
            for (int c = 0; c < channels; c++)
                distance += pixelOf(image)[c] == centre[c] ? 0 : std::abs(pixelOf(image)[c] - centre[c]);
            exponents.push_back(hasNan(pixelOf(image)) ? HUGE_VAL : 0.5 * std::pow(distance / sigmaColor, 2));
        }
        for (int c = 0; c < channels; c++)
        {
            // A sample that is filled has no weight of its own to set the scale.
            const double least = std::isnan(own[c]) ? *std::min_element(exponents.begin(), exponents.end()) : 0;
            for (size_t cell = 0; cell < images.size(); cell++)
            {
                const Point offset = images[cell].first;
                const double *pixel = pixelOf(images[cell].second), sample = pixel[c];
                if (offset == Point() ? std::isnan(sample)
                                      : hasNan(pixel) || (std::isinf(exponents[cell]) && least < HUGE_VAL))
                    continue;
                const double colour = offset == Point() || exponents[cell] == least ? 0 : exponents[cell] - least,
                             weight = std::exp(-colour - 0.5 * offset.dot(offset) / (sigmaSpace * sigmaSpace));
                sums(i, c) += weight > 0 ? weight * sample : 0;
                totals(i, c) += weight;
                lows(i, c) = std::min(lows(i, c), sample);
                highs(i, c) = std::max(highs(i, c), sample);
            }
        }
    }
    Mat_<double> allowed(sums.size());
    for (int i = 0; i < int(sums.total()); i++)
    {
        const int row = i / channels, c = i % channels;
        sums(row, c) /= totals(row, c);
        allowed(row, c) =
            call.isInteger() ? 1 : 1e-4 * (highs(row, c) - lows(row, c)) + 1.2e-7 * std::abs(sums(row, c));
    }
    return matches(sums.reshape(channels, centres.rows), actual, 1, allowed.reshape(channels, centres.rows))
           << ' ' << call;
}

TEST(XFilter_Bilateral, random_calls)
{
    RNG rng(50);
    const int depths[] = {CV_8U, CV_16U, CV_16S, CV_32F, CV_32F};
    for (int i = 0; i < 200; i++)
    {
        const Call call =
            randomCall(rng, {i % 10 == 1 ? 13 : 7, false, false, depths[i % 5], i % 23 ? Size(70, 14) : Size(600, 90)});
        if (call.src.channels() > 4)
            continue;
        const int d = call.ksize.width;
        const double sigmaColor = (i % 5 == 0  ? 255
                                   : i % 5 < 3 ? 65535
                                               : 2000) *
                                  std::pow(10., rng.uniform(-3., 0.5)),
                     sigmaSpace = rng.uniform(0.3, 6.);
        const Mat actual = withAnyThreads(
            [&](Mat& dst) { xf::bilateralFilter(call.src, dst, d, sigmaColor, sigmaSpace, call.border); });
        ASSERT_TRUE(isBilateral(call, std::max(d / 2, 1), sigmaColor, sigmaSpace, actual))
            << " sigmas " << sigmaColor << ' ' << sigmaSpace;
    }
}

// Up to a diameter of 13, pairs of pixels share their weights, also across the edges of tiles.
TEST(XFilter_Bilateral, diameters_with_and_without_shared_weights)
{
    RNG rng(54);
    const int depths[] = {CV_8U, CV_16U, CV_32F};
    for (int i = 0; i < 14; i++)
    {
        const int radius = 1 + i % 7, depth = depths[i % 3];
        const Size size = i == 0 ? Size(260, 66) : Size(rng.uniform(17, 40), 9);
        Mat src(size, CV_MAKETYPE(depth, 1 + i % 4)), actual;
        const double range = depth == CV_8U ? 255 : 60000;
        rng.fill(src, RNG::UNIFORM, 0, range);
        xf::bilateralFilter(src, actual, 2 * radius + 1, range / 3, 4);
        ASSERT_TRUE(isBilateral({src, {}, BORDER_DEFAULT}, radius, range / 3, 4, actual)) << " radius " << radius;
    }
}

TEST(XFilter_Bilateral, a_masked_pixel_is_missing_as_nan_is)
{
    RNG rng(53);
    const int depths[] = {CV_8U, CV_16U, CV_16S, CV_32F};
    for (int i = 0; i < 80; i++)
    {
        const int channels = 1 + i % 3, border = i % 5 ? BORDER_DEFAULT : int(xf::BORDER_SHRINK);
        const Mat src = randomImage(rng, {45, 20}, CV_MAKETYPE(depths[i % 4], channels), false);
        Mat dice(src.size(), CV_8U), holes, expected, actual;
        rng.fill(dice, RNG::UNIFORM, 0, 100);
        const Mat mask = dice >= (i % 7 ? 10 : 90);
        const double sigmaColor = src.depth() == CV_8U ? 40 : 5000;
        src.convertTo(holes, CV_32F);
        holes.setTo(Scalar::all(NAN), mask == 0);
        xf::bilateralFilter(holes, expected, 5, sigmaColor, 2, border);
        ASSERT_TRUE(isBilateral({holes, {}, border}, 2, sigmaColor, 2, expected));

        const bool keeps = i % 8 >= 4;
        xf::bilateralFilter(src, actual, 5, sigmaColor, 2, border, keeps ? xf::KEEP_MISSING : 0, mask);
        Mat_<double> wanted = toDouble(expected).reshape(1);
        const Mat_<double> own = toDouble(src).reshape(1);
        for (int y = 0; y < own.rows; y++)
            for (int x = 0; x < own.cols; x++)
                if (keeps ? !mask.at<uchar>(y, x / channels) : std::isnan(wanted(y, x)) && src.depth() != CV_32F)
                    wanted(y, x) = own(y, x);
        ASSERT_TRUE(matches(wanted.reshape(channels), actual, src.depth() == CV_32F ? 0 : 1.5)) << i;
    }
}

TEST(XFilter_Bilateral, windows_larger_than_the_image)
{
    RNG rng(52);
    for (int i = 0; i < 24; i++)
    {
        const Call call = randomCall(rng, {2, false, false, i % 2 ? CV_32F : CV_16U, {7, 5}});
        if (call.src.channels() > 4)
            continue;
        const double sigmaColor = i % 2 ? 500 : 20000;
        Mat actual;
        xf::bilateralFilter(call.src, actual, 19, sigmaColor, 7, call.border);
        ASSERT_TRUE(isBilateral(call, 9, sigmaColor, 7, actual));
    }
}

TEST(XFilter_Bilateral, is_within_one_of_opencv)
{
    const Mat src = xfilter_samples::drawScene({200, 150});
    for (const int d : {-1, 4, 9, 31})
    {
        Mat expected, actual;
        cv::bilateralFilter(src, expected, d, 30, 4);
        xf::bilateralFilter(src, actual, d, 30, 4);
        EXPECT_TRUE(matches(expected, actual, 1)) << d;
    }
}

TEST(XFilter_Bilateral, a_far_outlier_does_not_blur_an_edge)
{
    Mat src = Mat::zeros(40, 60, CV_32F), dst;
    src.colRange(30, 60) = 1;
    src.at<float>(0, 0) = 1e9f;
    xf::bilateralFilter(src, dst, 9, 0.1, 3);
    EXPECT_TRUE(matches(src, dst, 1e-6));
}

TEST(XFilter_Bilateral, a_vanishing_sigma_returns_the_input)
{
    Mat src(20, 30, CV_32F), dst;
    RNG(51).fill(src, RNG::UNIFORM, 0, 1);
    for (const double sigmaColor : {0., 1e-300})
    {
        xf::bilateralFilter(src, dst, 5, sigmaColor, 3);
        EXPECT_TRUE(matches(src, dst));
    }
}

TEST(XFilter_Bilateral, nan_is_filled_in_place)
{
    for (const int flags : {0, int(xf::METHOD_APPROXIMATE)})
        for (const int d : {3, 31})
        {
            Mat image = Mat::ones(3, 3, CV_32F);
            image.at<float>(1, 1) = NAN;
            xf::bilateralFilter(image, image, d, 0.1, d, BORDER_DEFAULT, flags);
            EXPECT_TRUE(matches(Mat::ones(3, 3, CV_32F), image, 1e-6));
        }
}

TEST(XFilter_Bilateral, approximation_reaches_45_decibels)
{
    Mat grey, src, exact;
    cvtColor(xfilter_samples::drawScene({330, 290}), grey, COLOR_BGR2GRAY);
    if (std::getenv("XFILTER_EMULATED")) // where floats are hundreds of times slower
        grey = grey(Rect(120, 120, 80, 60)).clone();
    for (const int depth : {CV_8U, CV_16U, CV_32F})
        for (const int d : {25, 31, 61})
            for (const double sigmaColor : {10., 25., 80.})
            {
                const double scale = depth == CV_8U    ? 1
                                     : depth == CV_16U ? 257
                                                       : 1. / 255,
                             sigmaSpace = sigmaColor == 10 ? d / 5. : d / 3.;
                const int border = d == 25 ? int(xf::BORDER_SHRINK) : BORDER_DEFAULT;
                grey.convertTo(src, depth, scale);
                xf::bilateralFilter(src, exact, d, sigmaColor * scale, sigmaSpace, border);
                const Mat approximate = withAnyThreads([&](Mat& dst) {
                    xf::bilateralFilter(src, dst, d, sigmaColor * scale, sigmaSpace, border, xf::METHOD_APPROXIMATE);
                });
                EXPECT_GE(PSNR(exact, approximate, 255 * scale), 45) << depth << ' ' << d << ' ' << sigmaColor;
            }
}

TEST(XFilter_Bilateral, approximation_is_exact_for_colour)
{
    const Mat src = xfilter_samples::drawScene({64, 48});
    Mat exact, approximate;
    xf::bilateralFilter(src, exact, 31, 25, 10);
    xf::bilateralFilter(src, approximate, 31, 25, 10, BORDER_DEFAULT, xf::METHOD_APPROXIMATE);
    EXPECT_TRUE(matches(exact, approximate));
}

TEST(XFilter_Bilateral, a_hole_at_an_edge_is_filled_from_one_side)
{
    Mat depths(9, 21, CV_16U, Scalar(1000)), mask(depths.size(), CV_8U, Scalar(1)), filled;
    depths.colRange(10, 21) = 3000;
    mask.col(10) = 0;
    xf::bilateralFilter(depths, filled, 7, 30, 3, BORDER_DEFAULT, 0, mask);
    EXPECT_TRUE(matches(depths, filled));
}

} // namespace
} // namespace opencv_test
