// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "reference.hpp"

namespace opencv_test {
namespace {

double roundedInto(int depth, double value)
{
    Mat sample(1, 1, CV_64F, Scalar(depth <= CV_32S ? std::clamp<double>(value, INT_MIN, INT_MAX) : value));
    sample.convertTo(sample, depth);
    return toDouble(sample).at<double>(0);
}

Mat unevenPage(RNG& rng, int depth)
{
    Mat levels(rng.uniform(1, 50), rng.uniform(1, 150), CV_32F), page;
    rng.fill(levels, RNG::NORMAL, 70, 25);
    levels.convertTo(page, depth, depth == CV_16U ? 200 : 1);
    return page;
}

TEST(XFilter_Thresholds, adaptive_compares_with_the_rounded_mean_in_any_depth)
{
    RNG rng(390);
    for (int i = 0; i < 160; i++)
    {
        const int side = 3 + 2 * rng.uniform(0, 8), type = rng.uniform(0, 2);
        const Call call{unevenPage(rng, allDepths[i % 8]), {side, side}};
        const double constant = rng.uniform(-8, 9) / 2.;
        double limit = constant;
        if (call.isInteger())
            limit = type == THRESH_BINARY ? std::ceil(constant) : std::floor(constant);
        const Mat distances = toDouble(call.src) - referenceMean(call, call.isInteger()) + limit;
        Mat expected = ((distances > 0) ^ (type == THRESH_BINARY ? 0 : 255)) & 200;
        Mat actual = withAnyThreads(
            [&](Mat& dst) { xf::adaptiveThreshold(call.src, dst, 200, ADAPTIVE_THRESH_MEAN_C, type, side, constant); });
        ASSERT_EQ(CV_8UC1, actual.type());
        if (!call.isInteger())
            actual.copyTo(expected, abs(distances) < (call.src.depth() == CV_16F ? 0.1 : 1e-4));
        ASSERT_TRUE(matches(expected, actual)) << call;
    }
}

//! Each pixel's level, before it is rounded.
Mat referenceLevels(const Call& call, int method, double k, double r)
{
    const Mat means = referenceMean(call, false);
    const Mat deviations = reference(call, [](std::vector<Sample>& window) {
        double mean = 0, squares = 0;
        for (const Sample& one : window)
            mean += one.value / double(window.size());
        for (const Sample& one : window)
            squares += (one.value - mean) * (one.value - mean);
        return std::sqrt(squares / double(window.size()));
    });
    double least = 0, largestDeviation = 0;
    cv::minMaxIdx(toDouble(call.src), &least);
    cv::minMaxIdx(deviations, nullptr, &largestDeviation);
    Mat root;
    cv::sqrt(2 * deviations.mul(deviations) + means.mul(means), root);
    const Mat levels[] = {means + k * deviations, means.mul(1 + k * (deviations / r - 1)),
                          means -
                              k * (means - least - deviations.mul(means - least) / std::max(largestDeviation, 1e-6)),
                          means + k * root};
    return levels[method];
}

uchar thresholded(int type, double sample, double level)
{
    const bool isAbove = sample > level;
    const double results[] = {isAbove ? 200. : 0, isAbove ? 0 : 200., std::min(sample, level), isAbove ? sample : 0,
                              isAbove ? 0 : sample};
    return saturate_cast<uchar>(results[type]);
}

TEST(XFilter_Thresholds, every_method_of_niblack_in_any_depth)
{
    RNG rng(391);
    for (int i = 0; i < 120; i++)
    {
        const int side = 3 + 2 * rng.uniform(0, 7), type = rng.uniform(0, 5), method = rng.uniform(0, 4);
        const int depth = i % 2 == 0 ? CV_8U : allDepths[i / 2 % 8];
        Call call{unevenPage(rng, depth), {side, side}};
        if (i % 3 == 0 && call.src.cols > 8)
            call.src = call.src.colRange(2, call.src.cols - 5);
        const double k = rng.uniform(-0.5, 0.5), r = rng.uniform(50, 200);
        const Mat_<double> levels = referenceLevels(call, method, k, r), samples = toDouble(call.src);
        const Mat_<uchar> actual =
            withAnyThreads([&](Mat& dst) { xf::niBlackThreshold(call.src, dst, 200, type, side, k, method, r); });
        for (int y = 0; y < actual.rows; y++)
            for (int x = 0; x < actual.cols; x++)
            {
                const auto with = [&](double error) {
                    return thresholded(type, samples(y, x), roundedInto(depth, levels(y, x) + error));
                };
                ASSERT_TRUE(actual(y, x) == with(-1e-3) || actual(y, x) == with(1e-3))
                    << call << " method " << method << " type " << type << " at " << Point(x, y);
            }
    }
}

// From 183x183 on, the sum of a white window's squares passes 2^31.
TEST(XFilter_Thresholds, sauvola_on_a_white_page)
{
    Mat page(400, 420, CV_8U, Scalar(255)), dst;
    page(Rect(200, 200, 4, 4)) = 180;
    for (const int side : {183, 259, 361, 363})
    {
        xf::niBlackThreshold(page, dst, 255, THRESH_BINARY, side, 0.2, xf::BINARIZATION_SAUVOLA);
        EXPECT_TRUE(matches(page == 255, dst)) << side;
    }
    // The largest deviation that bytes can have.
    for (int y = 0; y < page.rows; y++)
        page.row(y) = y % 2 * 255;
    xf::niBlackThreshold(page, dst, 255, THRESH_TRUNC, 361, -0.5);
    EXPECT_EQ(64, dst.at<uchar>(201, 210)); // 255 * 181 / 361, less half of 127.5
}

TEST(XFilter_Thresholds, a_nan_gives_0_and_spoils_no_neighbour)
{
    Mat_<float> page(9, 9, 10.f);
    page(4, 4) = NAN;
    Mat expected(9, 9, CV_8U, Scalar(255)), dst;
    expected.at<uchar>(4, 4) = 0;
    xf::adaptiveThreshold(page, dst, 255, ADAPTIVE_THRESH_GAUSSIAN_C, THRESH_BINARY_INV, 5, -1);
    EXPECT_TRUE(matches(expected, dst));
    xf::niBlackThreshold(page, dst, 255, THRESH_BINARY, 5, 0.2, xf::BINARIZATION_SAUVOLA);
    EXPECT_TRUE(matches(expected, dst));
}

} // namespace
} // namespace opencv_test
