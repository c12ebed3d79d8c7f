// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "reference.hpp"

namespace opencv_test {
namespace {

Mat mean(const Call& c)
{
    return withAnyThreads([&](Mat& dst) {
        xf::meanFilter(c.src, dst, c.ksize, c.border, c.flags, c.mask, c.footprint, c.anchor, c.borderValue);
    });
}

TEST(XFilter_Mean, random_calls)
{
    RNG rng(30);
    for (int i = 0; i < 500; i++)
    {
        const Call call =
            randomCall(rng, i % 25 ? Variety{i % 5 ? 9 : 22}
                                   : Variety{i % 2 ? 4 : 10, true, true, -1, {i % 3 ? 700 : 5000, i % 3 ? 200 : 20}});
        ASSERT_TRUE(isMean(call, mean(call)));
    }
}

TEST(XFilter_Mean, classic_methods)
{
    RNG rng(31);
    for (int i = 0; i < 200; i++)
    {
        Call call = randomCall(rng, {12, true, false, -1, i % 20 ? Size(100, 30) : Size(600, 150)});
        call.flags |= i % 2 ? xf::METHOD_SUMMED_AREA : xf::METHOD_RUNNING_SUM;
        if (call.isInteger())
        {
            ASSERT_TRUE(isMean(call, mean(call)));
            continue;
        }
        double largest = 0;
        for (const double magnitude : Mat_<double>(referenceMagnitude(call).reshape(1)))
            largest = std::isfinite(magnitude) ? std::max(largest, magnitude) : largest;
        ASSERT_TRUE(matches(referenceMean(call, false), mean(call), largest * (1e-9 + toleranceFor(call.src.depth()))))
            << call;
    }
}

TEST(XFilter_Mean, blur_and_box_filter)
{
    RNG rng(32);
    for (int i = 0; i < 400; i++)
    {
        Call call = randomCall(rng, {i % 4 ? 8 : 18, false, false});
        call.flags = xf::NAN_PROPAGATE;
        call.anchor = i % 3 ? Point(-1, -1) : Point(0, call.ksize.height - 1);
        ASSERT_TRUE(isMean(
            call, withAnyThreads([&](Mat& dst) { xf::blur(call.src, dst, call.ksize, call.anchor, call.border); })));

        const bool normalizes = i % 2 == 0;
        const int ddepth = call.isInteger() ? allDepths[rng.uniform(0, 5)] : CV_64F;
        Mat actual, expected = referenceMean(call, call.isInteger(), normalizes);
        xf::boxFilter(call.src, actual, ddepth, call.ksize, call.anchor, normalizes, call.border);
        ASSERT_EQ(ddepth, actual.depth());
        if (call.isInteger())
            Mat(cv::max(cv::min(expected.reshape(1), double(INT_MAX)), double(INT_MIN)))
                .reshape(actual.channels())
                .convertTo(expected, ddepth);
        ASSERT_TRUE(matches(expected, actual, call.isInteger() ? 0 : 1e-14 * (normalizes ? 1 : call.cells()),
                            referenceMagnitude(call)))
            << call << " to " << ddepth;
    }
}

// From under a vector wide to several tiles wide.
TEST(XFilter_Mean, small_squares)
{
    RNG rng(36);
    const int depths[] = {CV_8U, CV_16U, CV_32F, CV_8U, CV_16S, CV_32F, CV_16S, CV_32S, CV_64F};
    for (int i = 0; i < 300; i++)
    {
        const Size most = i % 20 == 0 ? Size(9000, 6) : i % 5 == 0 ? Size(600, 90) : Size(150, 12);
        Call call = randomCall(rng, {3, i % 4 == 1, false, depths[i % 9], most});
        call.ksize = rng.uniform(0, 2) ? Size(3, 3) : Size(5, 5);
        ASSERT_TRUE(isMean(call, mean(call)));
    }
}

// A ramp of sums in every other column, beside the largest sums, which must not carry into it.
TEST(XFilter_Mean, small_squares_divide_exactly)
{
    for (const int side : {3, 5})
        for (const int depth : {CV_8U, CV_16U})
            for (const int channel : {0, 1})
            {
                const int area = side * side, top = depth == CV_8U ? UCHAR_MAX : USHRT_MAX, count = 255 * area + 1;
                Mat_<Vec2i> samples(side, side * count, Vec2i(top, top));
                for (int y = 0; y < samples.rows; y++)
                    for (int x = 0; x < samples.cols; x++)
                        samples(y, x)[channel] = top - (x / side + y * side + x % side) / area;
                Call call{Mat(), {side, side}};
                samples.convertTo(call.src, depth);
                ASSERT_TRUE(isMean(call, mean(call)));
            }
}

// Sums that just fit in 32 bits, and a lone sample in any column that makes them overflow.
TEST(XFilter_Mean, small_squares_at_the_limit_of_32_bits)
{
    RNG rng(38);
    for (const int side : {3, 5})
        for (const int sign : {1, -1})
            for (const int channels : {1, 3})
            {
                const int limit = INT_MAX / (side * side), width = 17;
                Mat_<int> samples(side + 4, (width + side - 1) * channels);
                const Rect roi(side / 2, side / 2, width, 5);
                const Call call{samples.reshape(channels)(roi), {side, side}};
                for (const int spread : {0, 1, 100, limit})
                    for (const int excess : {0, 1, 2})
                    {
                        for (int& sample : samples)
                            sample = sign * (limit + excess - rng.uniform(0, spread + 1));
                        ASSERT_TRUE(isMean(call, mean(call))) << spread << ' ' << excess;
                    }
                for (int x = 0; x < samples.cols; x++)
                {
                    samples = sign * limit;
                    samples(x % samples.rows, x) = sign * INT_MAX;
                    ASSERT_TRUE(isMean(call, mean(call))) << x;
                }
            }
}

// The sums are exact, so each mean must be the nearest double.
TEST(XFilter_Mean, small_squares_of_doubles_are_rounded_once)
{
    RNG rng(39);
    for (const int side : {3, 5})
        for (const double scale : {1., 0x1p-1060, 0x1p980})
        {
            Mat_<double> src(12, 90);
            for (double& sample : src)
                sample = scale * rng.uniform(-(1 << 29), 1 << 29);
            const Call call{src, {side, side}};
            const Mat expected = reference(call, [](std::vector<Sample>& window) {
                double sum = 0;
                for (const Sample& sample : window)
                    sum += sample.value;
                return sum / double(window.size());
            });
            ASSERT_TRUE(matches(expected, mean(call))) << side << ' ' << scale;
        }
}

// Every sum that a window of bytes can have, and so every tie and near tie of each way to divide.
TEST(XFilter_Mean, division_is_exact)
{
    for (const int height : {2, 3, 4, 6, 7, 9, 25, 49, 100, 121, 169, 255, 256, 257, 301})
    {
        Mat src(height, 255 * height + 1, CV_8U), dst;
        for (int y = 0; y < height; y++)
            for (int sum = 0; sum < src.cols; sum++)
                src.at<uchar>(y, sum) = uchar((sum + y) / height);
        xf::blur(src.row(height / 2), dst, {1, height});
        for (int sum = 0; sum < src.cols; sum++)
            ASSERT_EQ(std::nearbyint(double(sum) / height), dst.at<uchar>(sum)) << sum << " / " << height;
    }
}

// Black and white columns give the largest steps along a row, on both sides of each limit of 16-bit lanes.
TEST(XFilter_Mean, steps_between_columns_of_bytes)
{
    RNG rng(37);
    for (const int height : {3, 128, 129, 257, 258})
        for (const int width : {1, 11, 12, 17})
            for (int channels = 1; channels <= 4; channels++)
            {
                Mat src(1, rng.uniform(65, 140), CV_8UC(channels));
                for (uchar& sample : Mat_<uchar>(src.reshape(1)))
                    sample = rng.uniform(0, 2) ? UCHAR_MAX : 0;
                const Call call{src, {width, height}, BORDER_REPLICATE};
                ASSERT_TRUE(isMean(call, mean(call)));
            }
}

// Rows of several cache lines, so that the columns' change follows the pass along them. The heights lie on both sides
// of the limit of words, and the areas call for each kind of division.
TEST(XFilter_Mean, running_sums_of_long_rows)
{
    RNG rng(39);
    const Size windows[] = {{7, 7}, {8, 3}, {9, 9}, {4, 4}, {33, 3}, {70, 2}, {3, 128}, {3, 129}, {2, 130}};
    for (const int depth : {CV_8U, CV_8S, CV_16U, CV_16S, CV_32S, CV_32F, CV_64F})
        for (int channels = 1; channels <= 4; channels++)
            for (const Size ksize : windows)
            {
                const Size size(rng.uniform(200, 400) / channels, ksize.height > 9 ? 3 : 11);
                const Call call{randomImage(rng, size, CV_MAKETYPE(depth, channels), false), ksize, rng.uniform(0, 5)};
                ASSERT_TRUE(isMean(call, mean(call)));
            }
}

// The grid of a double's upper part follows a guess at the largest sample. These pictures outgrow the guess, or hold
// windows far below it.
TEST(XFilter_Mean, doubles_of_any_magnitudes)
{
    RNG rng(40);
    for (const Size ksize : {Size(5, 9), Size(31, 2), Size(6, 1), Size(9, 1), Size(40, 1)})
        for (const double factor : {0., 1e-320, 1e-30, 1e-9, 1e3, 1e12, 1e300, HUGE_VAL, double(NAN)})
            for (const bool growsEachRow : {false, true})
            {
                Mat src(24, 300, CV_64F);
                rng.fill(src, RNG::NORMAL, 0, 1);
                for (int y = 6; y < 18; y++)
                    src(Rect(101, y, growsEachRow ? 1 : 60, 1)) *= factor * (growsEachRow ? std::pow(0.01, 18 - y) : 1);
                const Call call{src, ksize, BORDER_REFLECT, xf::NAN_PROPAGATE};
                ASSERT_TRUE(isMean(call, mean(call))) << factor;
            }
}

// Such lines are filtered as images.
TEST(XFilter_Mean, long_signals)
{
    RNG rng(41);
    for (int i = 0; i < 24; i++)
    {
        const int type = std::array{CV_64FC1, CV_32FC1, CV_64FC1, CV_16UC3}[i % 4], side = rng.uniform(2, 24);
        Call call{randomImage(rng, {rng.uniform(17000, 20000), 1}, type, i % 8 == 0), {side, 1}, i % 5};
        call.anchor = {rng.uniform(0, side), 0};
        if (i % 6 == 5)
            call.mask = randomImage(rng, call.src.size(), CV_8U) > 20;
        ASSERT_TRUE(isMean(call, mean(call)));
    }
}

// Two values at the end of the range make many sums ties, or next to one.
TEST(XFilter_Mean, powers_of_two_divide_exactly)
{
    RNG rng(38);
    for (const Size ksize : {Size(16, 1), Size(16, 16), Size(32, 16), Size(32, 32)})
        for (const int depth : {CV_8U, CV_8S, CV_16U, CV_16S})
        {
            const double top = depth == CV_8U    ? UCHAR_MAX
                               : depth == CV_16U ? USHRT_MAX
                               : depth == CV_8S  ? -127
                                                 : -32767;
            Mat src(20, 150, depth);
            rng.fill(src, RNG::UNIFORM, top - 1, top + 1);
            const Call call{src, ksize};
            ASSERT_TRUE(isMean(call, mean(call)));
        }
}

TEST(XFilter_Mean, large_windows)
{
    RNG rng(33);
    for (const Size ksize :
         {Size(125, 127), Size(182, 180), Size(301, 301), Size(600, 2), Size(1, 70000), Size(70001, 1)})
        for (const int depth : allDepths)
        {
            const Call call{randomImage(rng, {9, 4}, depth, false), ksize, BORDER_WRAP};
            ASSERT_TRUE(isMean(call, mean(call)));
        }
}

// Windows that move through many blocks of rows, on both sides of the height from which those are shorter than it.
TEST(XFilter_Mean, tall_windows)
{
    RNG rng(34);
    for (const int height : {8, 48, 49, 67, 101, 301})
        for (const int depth : {CV_16U, CV_32S, CV_32F, CV_64F})
        {
            const Call call{randomImage(rng, {21, 140}, depth), {2, height}, BORDER_REFLECT};
            ASSERT_TRUE(isMean(call, mean(call)));
            Mat lowest;
            xf::minFilter(call.src, lowest, call.ksize, call.border);
            ASSERT_TRUE(matches(referenceRank(call, [](int) { return 0; }), lowest)) << call;
        }
}

TEST(XFilter_Mean, long_sums_of_one_value_do_not_drift)
{
    for (const Size ksize : {Size(511, 3000), Size(3, 200000), Size(4000, 500)})
        for (const int depth : {CV_32F, CV_64F})
        {
            const Mat src(3, 20, depth, Scalar(0.7));
            EXPECT_TRUE(matches(src, mean({src, ksize}))) << ksize;
        }
}

TEST(XFilter_Mean, sums_beyond_32_bits)
{
    RNG rng(35);
    for (const int type : {CV_16UC1, CV_16UC3, CV_16SC1, CV_16SC2, CV_16UC4})
        for (const Size ksize : {Size(181, 181), Size(182, 181), Size(301, 301), Size(40000, 2), Size(2, 32767)})
        {
            const Mat src = randomImage(rng, {70, 5}, type);
            ASSERT_TRUE(
                matches(mean({src, ksize, BORDER_REFLECT, xf::METHOD_SUMMED_AREA}), mean({src, ksize, BORDER_REFLECT})))
                << type << ksize;
        }
}

// Two neighbouring values put every mean as near to a tie as the window allows. 723x725 is the most for running sums.
TEST(XFilter_Mean, integers_of_32_bits_round_exactly)
{
    Mat_<int> steps(3, 40);
    for (int x = 0; x < steps.cols; x++)
        steps.col(x) = x % 2;
    for (const int low : {INT_MIN, INT_MIN + 1, -1, INT_MAX - 2, INT_MAX - 1})
        for (const Size ksize : {Size(2, 1), Size(3, 3), Size(6, 7), Size(14, 7), Size(723, 725), Size(725, 725)})
        {
            Mat_<int> image = repeat(steps, ksize.height / 3 + 1, ksize.width / 40 + 1).clone(), means;
            image.forEach([low](int& sample, const int*) { sample += low; });
            xf::blur(image, means, ksize, {0, 0}, BORDER_WRAP);
            for (int x = 0; x < image.cols; x++)
            {
                const bool roundsUp = ksize.width % 2 == 1 ? x % 2 == 1 : low % 2 != 0;
                ASSERT_EQ(low + roundsUp, means(1, x)) << ksize << " at " << x;
            }
        }
}

TEST(XFilter_Mean, sums_beyond_a_double)
{
    // The mean lies 1 / (2 * 2049^2) above a tie, which a double cannot resolve near 2^31.
    const int side = 2049;
    Mat src(side, side, CV_32S, Scalar(INT_MAX - 1));
    src.reshape(1, 1).colRange(0, side * side / 2 + 1) = INT_MAX;
    EXPECT_EQ(INT_MAX, mean({src(Rect(side / 2, side / 2, 1, 1)), {side, side}}).at<int>(0));
}

TEST(XFilter_Mean, huge_and_tiny_floats)
{
    for (const Mat& src : {Mat(20, 40, CV_32F, Scalar(FLT_MAX)), Mat(20, 40, CV_64F, Scalar(-DBL_MAX)),
                           Mat(20, 40, CV_32F, Scalar(1e-44)), Mat(20, 40, CV_64F, Scalar(0))})
        for (const int flags : {0, int(xf::METHOD_SUMMED_AREA), int(xf::METHOD_RUNNING_SUM)})
            EXPECT_TRUE(matches(src, mean({src, {9, 9}, BORDER_REFLECT, flags}), 0));
}

TEST(XFilter_Mean, divides_by_the_samples_that_are_there)
{
    const Mat row = Mat_<uchar>({1, 5}, {0, 0, 255, 255, 255});
    EXPECT_EQ(255, mean({row, {3, 1}, BORDER_REPLICATE, 0, row}).at<uchar>(2));

    const Mat src = Mat_<uchar>({5, 5}, {2, 7, 1, 4, 5, 3, 2, 8, 6, 2, 1, 0, 6, 9, 2, 8, 5, 3, 2, 4, 6, 4, 5, 3, 1});
    Mat sums;
    xf::boxFilter(src, sums, CV_32S, {3, 3}, {-1, -1}, false);
    EXPECT_EQ(41, sums.at<int>(2, 2));
    for (const int method : {xf::METHOD_AUTO, xf::METHOD_SUMMED_AREA, xf::METHOD_RUNNING_SUM})
        EXPECT_EQ(3.5f, mean({Mat_<float>(src), {3, 3}, xf::BORDER_SHRINK, method}).at<float>(0, 0));
}

TEST(XFilter_Mean, large_windows_at_a_shrinking_border)
{
    RNG rng(401);
    for (int i = 0; i < 42; i++)
    {
        const int depths[] = {CV_8U, CV_8S, CV_16U, CV_16S, CV_32F, CV_64F, CV_64F};
        const Size size(rng.uniform(20, 150), rng.uniform(20, 50));
        const Call call{randomImage(rng, size, CV_MAKETYPE(depths[i % 7], i % 3 == 0 ? 3 : 1), i % 4 == 0),
                        {rng.uniform(6, 40), rng.uniform(6, 24)},
                        xf::BORDER_SHRINK};
        Mat actual;
        xf::meanFilter(call.src, actual, call.ksize, call.border);
        ASSERT_TRUE(isMean(call, actual)) << call;
    }
    const Mat constant(90, 300, CV_64F, Scalar(0.1));
    Mat actual;
    xf::meanFilter(constant, actual, {33, 33}, xf::BORDER_SHRINK);
    EXPECT_TRUE(matches(constant, actual));
}

TEST(XFilter_Mean, one_bad_sample_spoils_only_its_windows)
{
    for (const float bad : {1e30f, NAN, INFINITY})
    {
        Mat src = Mat::ones(1, 16, CV_32F), dst;
        src.at<float>(0) = bad;
        xf::blur(src, dst, {7, 1});
        EXPECT_FALSE(dst.at<float>(3) < 1e29f);
        EXPECT_TRUE(matches(src.colRange(4, 16), dst.colRange(4, 16)));
    }
}

TEST(XFilter_Mean, sums_do_not_overflow)
{
    Mat dst;
    xf::boxFilter(Mat(200, 200, CV_16U, Scalar(65535)), dst, CV_64F, {183, 183}, {-1, -1}, false);
    EXPECT_TRUE(matches(Mat(200, 200, CV_64F, Scalar(2194701615.)), dst));
    const Mat billions(5, 5, CV_32S, Scalar(1e9));
    xf::blur(billions, dst, {3, 3});
    EXPECT_TRUE(matches(billions, dst));
}

} // namespace
} // namespace opencv_test
