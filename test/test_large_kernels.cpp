// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Kernels that take two passes or the Fourier transform.

#include "reference.hpp"

namespace opencv_test {
namespace {

//! Checks random outputs, the corners and those at `places` against the promise of correlate.
testing::AssertionResult isCorrelation(RNG& rng, const Mat& src, const Mat_<double>& kernel, double delta,
                                       const Mat& dst, std::vector<Point> places = {}, double toleranceOfIntegers = 1)
{
    Mat padded;
    cv::copyMakeBorder(toDouble(src), padded, kernel.rows / 2, kernel.rows / 2, kernel.cols / 2, kernel.cols / 2,
                       BORDER_REFLECT_101);
    const Mat results = toDouble(dst);
    places.insert(places.end(), {Point(), Point(src.cols - 1, src.rows - 1)});
    for (int i = 0; i < 60; i++)
        places.push_back({rng.uniform(0, src.cols), rng.uniform(0, src.rows)});
    for (const Point place : places)
    {
        const int channel = rng.uniform(0, src.channels());
        double sum = delta, magnitude = std::abs(delta);
        for (int y = 0; y < kernel.rows; y++)
            for (int x = 0; x < kernel.cols; x++)
            {
                const double product = kernel(y, x) * padded.ptr<double>(place.y + y, place.x + x)[channel];
                sum += product;
                magnitude += std::abs(product);
            }
        const double actual = results.ptr<double>(place.y, place.x)[channel];
        double tolerance = magnitude * (dst.depth() == CV_64F ? 0x1p-36 : double(kernel.total() + 2) * 0x1p-24);
        if (dst.depth() <= CV_32S)
        {
            sum = std::clamp(sum, dst.depth() == CV_16S ? -32768. : 0.,
                             dst.depth() == CV_8U    ? 255.
                             : dst.depth() == CV_16S ? 32767.
                                                     : 65535.);
            tolerance = toleranceOfIntegers;
        }
        if (std::isnan(sum) ? !std::isnan(actual) : !(std::abs(actual - sum) <= tolerance))
            return testing::AssertionFailure() << actual << " at " << place << " is not " << sum;
    }
    return testing::AssertionSuccess();
}

Mat_<double> randomKernel(RNG& rng, Size size, bool isOfRankOne)
{
    Mat_<double> kernel(size);
    rng.fill(kernel, RNG::UNIFORM, -0.5, 1);
    if (isOfRankOne)
        kernel = kernel.col(0) * kernel.row(0);
    return kernel / sum(abs(kernel))[0];
}

TEST(XFilter_LargeKernels, every_depth)
{
    RNG rng(392);
    for (int i = 0; i < 40; i++)
    {
        const int depths[] = {CV_8U, CV_16U, CV_16S, CV_32F, CV_64F};
        Mat src(rng.uniform(60, 200), rng.uniform(60, i % 8 == 0 ? 900 : 200), CV_MAKETYPE(depths[i % 5], 1 + i % 3));
        rng.fill(src, RNG::UNIFORM, 0, src.depth() == CV_8U ? 256 : 30000);
        const Mat_<double> kernel = randomKernel(rng, {rng.uniform(50, 90), rng.uniform(50, 90)}, i % 4 == 1);
        const int ddepth = i % 7 == 0 ? CV_32F : -1;
        const double delta = i % 3 * 10.5;
        const Mat dst = withAnyThreads([&](Mat& result) {
            xf::filter2D(src, result, ddepth, kernel, {-1, -1}, delta);
        });
        ASSERT_TRUE(isCorrelation(rng, src, kernel, delta, dst)) << Call{src, kernel.size()};
    }
}

// The weights are as large as transforms in float may take, so their error must stay below a quarter.
TEST(XFilter_LargeKernels, transforms_of_every_length_keep_their_bound)
{
    RNG rng(396);
    for (const int length : {32, 48, 64, 96, 128, 192, 256, 384, 512, 768})
        for (const bool isWide : {false, true})
        {
            const int side = std::max(length / 8, 15) | 1, outputs = length - side + 1;
            Mat src(isWide ? Size(outputs, 72) : Size(36, 2 * outputs), CV_8U), dst;
            rng.fill(src, RNG::UNIFORM, 200, 256);
            Mat_<double> kernel = randomKernel(rng, isWide ? Size(side, 61) : Size(61, side), false) * 100;
            kernel(3, 3) += 190;
            const double delta = -228 * sum(kernel)[0];
            xf::filter2D(src, dst, CV_16S, kernel, {-1, -1}, delta);
            EXPECT_TRUE(isCorrelation(rng, src, kernel, delta, dst, {}, 0.75)) << length;
            xf::filter2D(src, dst, CV_64F, kernel);
            EXPECT_TRUE(isCorrelation(rng, src, kernel, 0, dst)) << length;
        }
}

TEST(XFilter_LargeKernels, unusual_samples_reach_only_their_own_windows)
{
    RNG rng(393);
    for (const bool isOfRankOne : {false, true})
        for (const float unusual : {float(NAN), 1e30f, 1e9f, 0.f})
        {
            Mat_<float> src(200, 300);
            rng.fill(src, RNG::UNIFORM, 0, 1);
            src(Rect(0, 100, 100, 100)) = 0;
            src(190, 5) = 1e-20f;
            src(40, 200) = unusual;
            const Mat_<double> kernel = randomKernel(rng, {61, 61}, isOfRankOne);
            Mat dst;
            xf::filter2D(src, dst, -1, kernel);
            EXPECT_TRUE(isCorrelation(rng, src, kernel, 0, dst, {{200, 70}, {200, 71}, {169, 40}, {5, 190}, {50, 140}}))
                << unusual;
        }
}

TEST(XFilter_LargeKernels, integers_stay_within_one_where_large_weights_cancel)
{
    RNG rng(394);
    for (const int side : {3, 5, 9, 61})
        for (const bool isOfRankOne : {false, true})
        {
            Mat src(80, 90, CV_16U), dst;
            rng.fill(src, RNG::UNIFORM, 60000, 60003);
            Mat_<double> kernel = randomKernel(rng, {side, side}, false) * 3000;
            kernel.row(0) -= mean(kernel.row(0))[0];
            kernel = isOfRankOne ? Mat(kernel.col(0) * kernel.row(0) / 100) : Mat(kernel - mean(kernel)[0]);
            xf::filter2D(src, dst, -1, kernel, {-1, -1}, 30000);
            EXPECT_TRUE(isCorrelation(rng, src, kernel, 30000, dst)) << side;
        }
}

TEST(XFilter_LargeKernels, a_gaussian_of_bytes)
{
    RNG rng(395);
    for (const int side : {7, 15, 31, 33})
    {
        const Mat src = randomImage(rng, {150, 70}, CV_8UC3), kernel = getGaussianKernel(side, side / 4.);
        Mat dst;
        xf::sepFilter2D(src, dst, -1, kernel, kernel);
        EXPECT_TRUE(isCorrelation(rng, src, Mat(kernel * kernel.t()), 0, dst)) << side;
    }
}

} // namespace
} // namespace opencv_test
