// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// What the float means and Gaussians promise beyond a bound on their error.

#include "reference.hpp"

#if defined(__SSE2__)
#include <xmmintrin.h>
#endif

namespace opencv_test {
namespace {

//! One value in each channel. What is missing holds something else.
Call constantCall(RNG& rng, int depth, Mat& expected)
{
    Call call = randomCall(rng, {rng.uniform(0, 4) ? 9 : 40, true, true, depth, {200, 60}});
    call.border = call.border % BORDER_ISOLATED == BORDER_CONSTANT ? int(xf::BORDER_SHRINK) : call.border;
    call.flags = 0;
    call.footprint = call.mask.empty() && call.border % BORDER_ISOLATED != xf::BORDER_SHRINK ? call.footprint : Mat();
    Mat pixel(1, 1, CV_64FC(call.src.channels()));
    rng.fill(pixel.reshape(1), RNG::UNIFORM, 0.001, depth <= CV_8S ? 127 : 30000);
    pixel.convertTo(pixel, depth);
    call.src = repeat(pixel, call.src.rows, call.src.cols);
    expected = call.src.clone();
    if (!call.mask.empty())
    {
        call.flags = xf::KEEP_MISSING;
        const Mat other = randomImage(rng, call.src.size(), call.src.type());
        other.copyTo(call.src, call.mask == 0);
        other.copyTo(expected, call.mask == 0);
    }
    return call;
}

TEST(XFilter_Accuracy, every_mean_keeps_a_constant)
{
    RNG rng(90);
    for (int i = 0; i < 480; i++)
    {
        Mat expected, actual;
        const Call c = constantCall(rng, i % 3 ? CV_32F + i % 2 : allDepths[i % 8], expected);
        const int methods[] = {0, 0, 0, xf::METHOD_SUMMED_AREA, xf::METHOD_RUNNING_SUM};
        xf::meanFilter(c.src, actual, c.ksize, c.border, c.flags | (c.footprint.empty() ? methods[i % 5] : 0), c.mask,
                       c.footprint, c.anchor);
        ASSERT_TRUE(matches(expected, actual)) << c << " method " << methods[i % 5];
    }
}

TEST(XFilter_Accuracy, every_gaussian_keeps_a_constant)
{
    RNG rng(91);
    for (int i = 0; i < 360; i++)
    {
        Mat expected, actual;
        const Call c = constantCall(rng, i % 3 ? CV_32F + i % 2 : allDepths[i % 8], expected);
        const double sigma = std::pow(10., rng.uniform(-0.7, 1.6));
        xf::gaussianFilter(c.src, actual, sigma, 0, c.border, c.flags | (i % 5 < 2 ? xf::METHOD_APPROXIMATE : 0),
                           c.mask);
        ASSERT_TRUE(matches(expected, actual)) << c << " sigma " << sigma << " case " << i;
    }
}

TEST(XFilter_Accuracy, a_constant_with_holes_is_filled_with_itself)
{
    RNG rng(92);
    for (int i = 0; i < 40; i++)
    {
        const Mat expected(90, 300, i % 2 ? CV_32F : CV_64F, Scalar(rng.uniform(0., 1.)));
        Mat src = expected.clone(), actual;
        src.row(rng.uniform(0, 90)).col(rng.uniform(0, 300)) = NAN;
        xf::meanFilter(src, actual, {7, 9}, xf::BORDER_SHRINK);
        ASSERT_TRUE(matches(expected, actual));
        xf::gaussianFilter(src, actual, 1 + i / 4., 0, xf::BORDER_SHRINK, i % 4 < 2 ? xf::METHOD_APPROXIMATE : 0);
        ASSERT_TRUE(matches(expected, actual));
    }
}

TEST(XFilter_Accuracy, a_float_gaussian_stays_within_the_range)
{
    RNG rng(93);
    for (int i = 0; i < 120; i++)
    {
        const int channels = 1 + i % 5;
        const double high = i % 3 ? 1 : rng.uniform(0.5f, 1.f), low = i % 3 ? 0 : high / 2;
        Mat src(100, 130, CV_MAKETYPE(i % 2 ? CV_32F : CV_64F, channels)), dst;
        src.reshape(1) = high;
        src(Rect(0, 0, 30, 40)).reshape(1) = low;
        const int side = i % 4 == 1 ? 3 + i / 4 % 2 * 2 : 0;
        xf::GaussianBlur(src, dst, {side, side}, rng.uniform(0.4, 9.), 0, BORDER_DEFAULT,
                         i % 7 < 2 ? xf::METHOD_APPROXIMATE : 0);
        double least, most;
        minMaxLoc(dst.reshape(1), &least, &most);
        ASSERT_GE(least, low) << i;
        ASSERT_LE(most, high) << i;
    }
}

TEST(XFilter_Accuracy, a_short_gaussian_of_floats_stays_between_neighbouring_values)
{
    RNG rng(94);
    for (int side = 3; side <= 33; side += 2)
        for (const double sigma : {0., 1e3})
        {
            const float low = rng.uniform(0.5f, 2.f), high = std::nextafter(low, 4.f);
            Mat_<float> src(60, 70), dst;
            std::generate(src.begin(), src.end(), [&] { return rng.uniform(0, 50) ? high : low; });
            xf::GaussianBlur(src, dst, {side, side}, sigma);
            ASSERT_EQ(countNonZero((dst != low) & (dst != high)), 0) << side << ' ' << sigma;
        }
}

TEST(XFilter_Accuracy, a_gaussian_of_the_smallest_floats_stays_within_the_range)
{
    const float step = std::numeric_limits<float>::denorm_min();
    for (int side = 3; side <= 33; side += 2)
        for (const double sigma : {0., 1e3})
            for (const float low : {0.f, 4 * FLT_MIN})
                for (int steps = 4; steps <= 40; steps += 4)
                {
                    const float high = low + float(steps) * step;
                    Mat_<float> src(40, 80, low), dst;
                    src.colRange(40, 80) = high;
                    src(20, 20) = high;
                    src(20, 60) = low;
                    xf::GaussianBlur(src, dst, {side, side}, sigma);
                    ASSERT_TRUE(std::all_of(dst.begin(), dst.end(), [&](float v) { return low <= v && v <= high; }))
                        << side << ' ' << sigma << ' ' << low << ' ' << steps;
                }
}

TEST(XFilter_Accuracy, a_float_mean_is_that_in_double_rounded_once)
{
    RNG rng(94);
    for (const int side : {3, 4, 5, 7, 31, 101})
        for (int channels = 1; channels <= 4; channels++)
        {
            Mat src(150, 170, CV_32FC(channels)), expected, actual;
            rng.fill(src, RNG::NORMAL, Scalar::all(1000), Scalar::all(0.5));
            cv::blur(toDouble(src), expected, {side, side}); // whose sums are exact here
            xf::blur(src, actual, {side, side});
            ASSERT_TRUE(matches(expected, actual, 0x1p-15 + 1e-12)) << side; // half a step at 1000
        }
}

TEST(XFilter_Accuracy, a_variance_from_two_means_is_no_worse_than_opencvs)
{
    Mat x(300, 400, CV_32F), mean, meanSquare;
    RNG(95).fill(x, RNG::NORMAL, 1000, 0.5);
    const auto negatives = [&](decltype(&xf::blur) filter) {
        filter(x, mean, {5, 5}, {-1, -1}, BORDER_DEFAULT);
        filter(x.mul(x), meanSquare, {5, 5}, {-1, -1}, BORDER_DEFAULT);
        return countNonZero(meanSquare - mean.mul(mean) < 0);
    };
    EXPECT_LE(negatives(xf::blur), negatives(cv::blur));
}

// Running sums subtract. On both sides of where they stop being exact, a large sample must not show in other windows.
TEST(XFilter_Accuracy, a_large_sample_leaves_no_trace)
{
    RNG rng(96);
    for (int exponent = 4; exponent < 100; exponent += exponent < 40 ? 3 : 25)
        for (const double centre : {0., 1.})
        {
            Mat src(60, 90, CV_32F), actual;
            rng.fill(src, RNG::NORMAL, centre, 0.1);
            src(Rect(50, 35, 30, 20)) = 0;
            src.at<float>(rng.uniform(0, 30), rng.uniform(0, 40)) = std::ldexp(1.37f, exponent);
            const Call call{src, {7, 9}, BORDER_DEFAULT};
            xf::blur(src, actual, call.ksize);
            ASSERT_TRUE(isMean(call, actual)) << ' ' << exponent;
        }
}

#if defined(__SSE2__)
// As in a program that is linked with -ffast-math.
TEST(XFilter_Accuracy, denormals_survive_a_process_that_flushes_them)
{
    const Mat bits(300, 400, CV_32S, Scalar(5)), src(bits.size(), CV_32F, bits.data);
    Mat median, mean;
    const unsigned mode = _mm_getcsr(), flushing = 0x8040;
    _mm_setcsr(mode | flushing);
    xf::medianBlur(src, median, 5);
    xf::blur(src, mean, {7, 7});
    const unsigned after = _mm_getcsr();
    _mm_setcsr(mode);
    EXPECT_EQ(flushing, after & flushing);
    EXPECT_TRUE(matches(src, median));
    EXPECT_TRUE(matches(src, mean));
}
#endif

} // namespace
} // namespace opencv_test
