// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "reference.hpp"

namespace opencv_test {
namespace {

Size automaticSize(int depth, Point2d sigma)
{
    const int sigmas = depth == CV_8U ? 6 : 8;
    return {cvRound(sigma.x * sigmas + 1) | 1, cvRound(sigma.y * sigmas + 1) | 1};
}

testing::AssertionResult isGaussian(const Call& call, Point2d sigma, const Mat& actual)
{
    const Mat_<double> across = getGaussianKernel(call.ksize.width, sigma.x),
                       down = getGaussianKernel(call.ksize.height, sigma.y);
    const Mat expected = reference(call, [&](std::vector<Sample>& window) {
        double sum = 0, total = 0;
        for (const Sample& sample : window)
        {
            const double weight = across(sample.offset.x + across.rows / 2) * down(sample.offset.y + down.rows / 2);
            sum += weight * sample.value;
            total += weight;
        }
        return call.isInteger() ? std::round(sum / total) : sum / total;
    });
    const int depth = call.src.depth();
    return (call.isInteger() ? matches(expected, actual, 1)
                             : matches(expected, actual,
                                       depth == CV_16F   ? 5e-4
                                       : depth == CV_32F ? 1e-5
                                                         : 1e-12,
                                       referenceMagnitude(call)))
           << ' ' << call << " sigma " << sigma;
}

//! The float64 result, for images too large for brute force.
Mat inDouble(const Mat& src, Size ksize, Point2d sigma)
{
    Mat result;
    sepFilter2D(toDouble(src), result, CV_64F, getGaussianKernel(ksize.width, sigma.x),
                getGaussianKernel(ksize.height, sigma.y));
    return result;
}

TEST(XFilter_Gaussian, blur_on_random_calls)
{
    RNG rng(40);
    for (int i = 0; i < 300; i++)
    {
        Call call = randomCall(rng, {i % 6 ? 9 : 37, false, false, -1, i % 30 == 1 ? Size(2500, 150) : Size(150, 25)});
        call.ksize = Size(call.ksize.width | 1, call.ksize.height | 1);
        if (call.src.depth() == CV_32F && i % 3 > 0)
            call.ksize = i % 3 == 1 ? Size(3, 3) : Size(5, 5);
        call.flags = xf::NAN_PROPAGATE;
        const Point2d sigma = i % 4 ? Point2d{rng.uniform(0.7, 6.), rng.uniform(0.7, 6.)} : Point2d();
        ASSERT_TRUE(isGaussian(call, sigma, withAnyThreads([&](Mat& dst) {
                                   xf::GaussianBlur(call.src, dst, call.ksize, sigma.x, sigma.y, call.border);
                               })));
    }
}

TEST(XFilter_Gaussian, short_kernels_on_floats)
{
    RNG rng(46);
    for (int i = 0; i < 150; i++)
    {
        Call call = randomCall(rng, {33, false, false, CV_32F, i % 25 == 1 ? Size(2500, 12) : Size(70, 45)});
        if (i % 25 == 2) // several tiles, one below the other
            call.src = randomImage(rng, {20, 300}, call.src.type());
        call.ksize = Size(call.ksize.width | 1, call.ksize.height | 1);
        call.flags = xf::NAN_PROPAGATE;
        const Point2d sigma{rng.uniform(1.5, 20.), rng.uniform(1.5, 20.)};
        ASSERT_TRUE(isGaussian(call, sigma, withAnyThreads([&](Mat& dst) {
                                   xf::GaussianBlur(call.src, dst, call.ksize, sigma.x, sigma.y, call.border);
                               })));
    }
}

TEST(XFilter_Gaussian, filter_leaves_out_missing_samples)
{
    RNG rng(41);
    for (int i = 0; i < 200; i++)
    {
        Call call = randomCall(rng, {9, true, false, -1, {100, 25}});
        const Point2d sigma{rng.uniform(0.3, 1.5), rng.uniform(0.3, i % 5 ? 1.5 : 7.)};
        call.ksize = automaticSize(call.src.depth(), sigma);
        call.anchor = Point(-1, -1);
        call.borderValue = Scalar();
        ASSERT_TRUE(isGaussian(call, sigma, withAnyThreads([&](Mat& dst) {
                                   xf::gaussianFilter(call.src, dst, sigma.x, sigma.y, call.border, call.flags,
                                                      call.mask);
                               })));
    }
}

TEST(XFilter_Gaussian, large_kernels_on_constants_and_edges)
{
    for (const int type : {CV_8UC1, CV_8UC3, CV_16UC1})
        for (const Size ksize : {Size(151, 151), Size(255, 301), Size(1001, 3)})
        {
            const double level = type == CV_16UC1 ? 65535 : 200;
            Mat src(300, 90, type, Scalar::all(level)), dst;
            xf::GaussianBlur(src, dst, ksize, 30);
            EXPECT_TRUE(matches(src, dst));
            src(Rect(0, 0, 40, 140)) = Scalar();
            xf::GaussianBlur(src, dst, ksize, 30);
            EXPECT_TRUE(matches(inDouble(src, ksize, {30, 30}), dst, 1));
        }
}

TEST(XFilter_Gaussian, the_largest_kernel_on_a_small_image)
{
    Mat src(20, 30, CV_32F), dst;
    RNG(42).fill(src, RNG::UNIFORM, 0, 1);
    xf::GaussianBlur(src, dst, {65535, 65535}, 5000, 0, BORDER_WRAP);
    EXPECT_TRUE(matches(Mat(src.size(), CV_64F, cv::mean(src)), dst, 1e-5));
}

TEST(XFilter_Gaussian, approximation_stays_within_a_thousandth_of_the_range)
{

    for (const int type : {CV_8UC1, CV_16UC1, CV_16SC(5), CV_32SC1, CV_32FC1, CV_32FC3, CV_64FC1})
        for (const double sigma : {2., 4.5, 11., 37.})
        {
            // Stripes of every width, so that some match the worst pattern of the weights' errors.
            const double range = CV_MAT_DEPTH(type) == CV_8U ? 255 : 30000;
            Mat_<double> stripes(700, 24 * CV_MAT_CN(type));
            for (int y = 0; y < stripes.rows; y++)
                stripes.row(y) = std::sin(y * y / (sigma * 300)) > 0 ? range : 0;
            Mat src;
            stripes.reshape(CV_MAT_CN(type)).convertTo(src, type);
            const Mat actual = withAnyThreads(
                [&](Mat& dst) { xf::GaussianBlur(src, dst, {}, sigma, 0, BORDER_DEFAULT, xf::METHOD_APPROXIMATE); });
            EXPECT_TRUE(matches(inDouble(src, automaticSize(src.depth(), {sigma, sigma}), {sigma, sigma}), actual,
                                std::max(range / 1000, 1.)))
                << type << ' ' << sigma;
        }
}

TEST(XFilter_Gaussian, approximation_keeps_white_white)
{
    const Mat src(60, 3000, CV_16U, Scalar(65535));
    for (const double sigmaX : {20., 127., 700.})
    {
        Mat dst;
        xf::GaussianBlur(src, dst, {}, sigmaX, 8, BORDER_REPLICATE, xf::METHOD_APPROXIMATE);
        EXPECT_TRUE(matches(src, dst)) << sigmaX;
    }
}

TEST(XFilter_Gaussian, approximation_keeps_nan_to_its_windows)
{
    Mat src = Mat::ones(300, 20, CV_32F), dst;
    src.at<float>(150, 3) = NAN;
    xf::GaussianBlur(src, dst, {}, 10, 0, BORDER_DEFAULT, xf::METHOD_APPROXIMATE);
    EXPECT_TRUE(isGaussian({src, {81, 81}, BORDER_DEFAULT, xf::NAN_PROPAGATE}, {10, 10}, dst));
}

TEST(XFilter_Gaussian, the_smallest_default_kernels_give_the_bits_of_opencv)
{
    RNG rng(170);
    for (int i = 0; i < 200; i++)
    {
        const Mat src = randomImage(rng, {rng.uniform(3, i % 5 ? 80 : 500), rng.uniform(3, 40)},
                                    CV_MAKETYPE(i % 2 ? CV_8U : CV_16U, rng.uniform(1, 5)));
        const Size ksize = i % 4 < 2 ? Size(3, 3) : Size(5, 5);
        const int border = i % 3 ? BORDER_REFLECT_101 : BORDER_CONSTANT;
        // In double the sums are exact, and OpenCV rounds their ties up.
        Mat expected, actual;
        cv::GaussianBlur(toDouble(src), expected, ksize, 0, 0, border);
        for (double& sum : Mat_<double>(expected.reshape(1)))
            sum = std::floor(sum + 0.5);
        xf::GaussianBlur(src, actual, ksize, 0, 0, border);
        ASSERT_TRUE(matches(expected, actual)) << src.size() << typeToString(src.type());
    }
}

// Both sides of the crossover from 16-bit lanes to floats.
TEST(XFilter_Gaussian, bytes_stay_near_the_unrounded_result)
{
    RNG rng(171);
    for (int i = 0; i < 200; i++)
    {
        const Mat src = randomImage(rng, {rng.uniform(2, 200), rng.uniform(2, 30)}, CV_8UC(rng.uniform(1, 5)));
        const Size ksize(rng.uniform(0, 18) * 2 + 1, rng.uniform(0, 16) * 2 + 1);
        const double sigma = rng.uniform(0.2, 6.);
        Mat expected, actual;
        cv::GaussianBlur(toDouble(src), expected, ksize, sigma, sigma, BORDER_REFLECT);
        xf::GaussianBlur(src, actual, ksize, sigma, sigma, BORDER_REFLECT);
        ASSERT_TRUE(matches(expected, actual, ksize.width <= 31 ? 0.75 : 1)) << src.size() << ksize << sigma;
    }
}

} // namespace
} // namespace opencv_test
