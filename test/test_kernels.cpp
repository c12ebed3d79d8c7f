// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "window_calls.hpp"

namespace opencv_test {
namespace {

//! Of moderate samples and NaN: infinities and overflow spoil a sum in ways that follow its order.
ArrayCall callForKernel(RNG& rng, int index)
{
    ArrayCall c = randomWindowCall(rng, index);
    c.footprint.release();
    c.flags &= c.outputDepth() <= CV_32S ? ~xf::NAN_PROPAGATE : -1;
    Mat numbers(1, int(c.src.total()) * c.src.channels(), CV_64F);
    rng.fill(numbers, RNG::UNIFORM, -100, 200);
    if (c.src.depth() > CV_32S && index % 3 == 0)
        numbers.setTo(NAN, randomFlags(rng, {1, numbers.cols}, 0.98));
    numbers.reshape(c.src.channels(), c.src.dims, c.src.size.p).convertTo(c.src, c.src.depth());
    return c;
}

testing::AssertionResult isCorrelation(const ArrayCall& c, const Mat& weights, const Mat& actual, double tolerance)
{
    const double total = sum(weights)[0];
    const Mat expected = referenceND(c, [&](std::vector<Weighted>& window) {
        long double weighted = 0, share = 0;
        for (const Weighted& sample : window)
            weighted += sample.value * static_cast<long double>(weights.ptr<double>()[sample.cell]),
                share += weights.ptr<double>()[sample.cell];
        return double(weighted * total / share);
    });
    return isRounded(expected, actual, tolerance,
                     Mat(1, int(expected.total()) * expected.channels(), CV_64F, Scalar(200 * total)))
           << ' ' << c;
}

TEST(XFilter_Kernels, correlation_of_any_call)
{
    RNG rng(280);
    for (int i = 0; i < 200 && !HasFailure(); i++)
    {
        ArrayCall c = callForKernel(rng, i);
        Mat kernel(c.ksize, CV_64F);
        rng.fill(kernel, RNG::UNIFORM, 0.01, 2. / product(c.ksize) + 0.01);
        const xf::FilterWindow window = c.window();
        c.footprint = randomFlags(rng, c.ksize, 0.2);
        c.footprint.data[0] = 1;
        kernel.setTo(0, c.footprint == 0);
        const int flags = c.flags | (i % 4 == 0 ? xf::SUM_IN_DOUBLE : 0);
        const Mat actual =
            withAnyThreads([&](Mat& dst) { xf::correlate(c.src, dst, kernel, window, c.ddepth, flags, c.mask); });
        EXPECT_TRUE(isCorrelation(c, kernel, actual, i % 4 == 0 ? 1e-13 : (product(c.ksize) + 2) * 0x1p-24));
    }
}

TEST(XFilter_Kernels, separable_correlation_of_any_call)
{
    RNG rng(281);
    for (int i = 0; i < 200 && !HasFailure(); i++)
    {
        const ArrayCall c = callForKernel(rng, i);
        std::vector<Mat> kernels;
        Mat weights(1, 1, CV_64F, Scalar(1));
        for (const int side : c.ksize)
        {
            rng.fill(kernels.emplace_back(1, side, CV_64F), RNG::UNIFORM, 0.1, 2. / side + 0.1);
            weights = Mat(weights * kernels.back()).reshape(0, int(weights.total()) * side);
        }
        const int flags = c.flags | (i % 4 == 0 ? xf::SUM_IN_DOUBLE : 0);
        const Mat actual = withAnyThreads(
            [&](Mat& dst) { xf::correlateSeparable(c.src, dst, kernels, c.window(), c.ddepth, flags, c.mask); });
        EXPECT_TRUE(isCorrelation(c, weights, actual, i % 4 == 0 ? 1e-13 : (product(c.ksize) + 8) * 0x1p-24));
    }
}

TEST(XFilter_Kernels, equal_those_of_opencv)
{
    RNG rng(282);
    xf::FilterWindow window;
    window.borderTypes = {BORDER_REFLECT_101};
    for (const int type : {CV_8UC1, CV_8UC3, CV_16SC1, CV_32FC1})
        for (const int side : {3, 4, 7, 9})
        {
            Mat src(150, 333, type), row(1, side, CV_32F), column(side + 2, 1, CV_32F), expected, actual;
            rng.fill(src, RNG::UNIFORM, 0, 256);
            rng.fill(row, RNG::UNIFORM, -0.5, 1);
            rng.fill(column, RNG::UNIFORM, -0.5, 1);
            cv::sepFilter2D(src, expected, CV_32F, row, column);
            expected.convertTo(expected, type);
            const double tolerance = src.depth() == CV_32F ? 2e-3 : 1;
            xf::correlateSeparable(src, actual, std::vector<Mat>{column, row}, window);
            EXPECT_TRUE(matches(expected, actual, tolerance)) << type << ' ' << side;
            xf::correlate(src, actual, Mat(column * row), window);
            EXPECT_TRUE(matches(expected, actual, tolerance)) << type << ' ' << side;
        }
}

// The Python package's tests compare with SciPy itself; this one runs on every instruction set.
TEST(XFilter_Kernels, scipys_order_of_operations)
{
    RNG rng(283);
    Mat src(3, 500, CV_64F), kernel(1, 5, CV_64F), actual;
    rng.fill(src, RNG::NORMAL, 0, 1);
    rng.fill(kernel, RNG::NORMAL, 0, 1);
    const double* w = kernel.ptr<double>();
    const auto check = [&](const std::function<double(const double*)>& expected) {
        for (int x = 2; x < src.cols - 2; x++)
            ASSERT_EQ(expected(src.ptr<double>(1) + x - 2), actual.at<double>(1, x)) << x;
    };
    const auto rounded = [](double product) {
        const volatile double stored = product;
        return stored;
    };
    constexpr int flags = xf::SCIPY_ARITHMETIC | xf::NAN_PROPAGATE;
    const std::vector<Mat> kernels{Mat::ones(1, 1, CV_64F), kernel};
    xf::correlate(src, actual, kernel, {}, -1, flags);
    check([&](const double* x) {
        return rounded(x[0] * w[0]) + rounded(x[1] * w[1]) + rounded(x[2] * w[2]) + rounded(x[3] * w[3]) +
               rounded(x[4] * w[4]);
    });
    xf::correlateSeparable(src, actual, kernels, {}, -1, flags);
    check([&](const double* x) {
        return rounded(x[4] * w[4]) + rounded(x[0] * w[0]) + rounded(x[1] * w[1]) + rounded(x[2] * w[2]) +
               rounded(x[3] * w[3]);
    });
    kernel.at<double>(3) = -w[1], kernel.at<double>(4) = -w[0];
    xf::correlateSeparable(src, actual, kernels, {}, -1, flags);
    check([&](const double* x) {
        return rounded(x[2] * w[2]) + rounded((x[0] - x[4]) * w[0]) + rounded((x[1] - x[3]) * w[1]);
    });

    xf::statisticFilter(src, actual, xf::STAT_MEAN, xf::FilterWindow::rect({2, 1}), -1, flags);
    const double* row = src.ptr<double>(1);
    double total = 2 * row[0];
    for (int x = 1; x < src.cols; x++)
        ASSERT_EQ((total += row[x] - row[std::max(x - 2, 0)]) / 2, actual.at<double>(1, x)) << x;
}

TEST(XFilter_Kernels, gaussian_derivatives_of_a_polynomial)
{
    Mat volume(Shape{3, 60, 70}, CV_64F), dst;
    for (int i = 0; i < int(volume.total()); i++)
    {
        const int y = i / 70 % 60, x = i % 70;
        volume.ptr<double>()[i] = 2 * y * y + 3 * y * x + 5 * x;
    }
    const xf::FilterWindow wide = xf::FilterWindow::box({1, 41, 41});
    for (const auto& [order, expected] :
         {std::pair(Shape{0, 0, 1}, 95.), {{0, 1, 0}, 225.}, {{0, 1, 1}, 3.}, {{0, 2, 0}, 4.}, {{0, 0, 3}, 0.}})
    {
        xf::gaussianDerivative(volume, dst, {0, 2, 2.5}, order, wide);
        EXPECT_NEAR(expected, dst.at<double>(1, 30, 35), 1e-8);
    }
    Mat smoothed, bytes(40, 50, CV_8U);
    randu(bytes, 0, 256);
    xf::gaussianDerivative(bytes, dst, {1, 2}, {}, xf::FilterWindow::box({9, 17}), CV_64F);
    xf::gaussianFilterND(toDouble(bytes), smoothed, {1, 2});
    EXPECT_TRUE(matches(smoothed, dst, 1e-10));
}

} // namespace
} // namespace opencv_test
