// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
// The ND functions, medianOfFrames and removeOutliers.

#include <cstring>

#include "planned.hpp"
#include "reference_nd.hpp"

namespace opencv_test {
namespace {

TEST(XFilter_ND, ranks_on_every_engine)
{
    RNG rng(150);
    const planned::Wish tiles(Frame::tiles);
    const auto check = [&](int i) {
        ArrayCall c = randomArrayCall(rng, 6);
        EXPECT_TRUE(isPercentileND(c, i % 4 == 0 ? i % 8 * 25 : rng.uniform(0, 101)));
        c.flags |= i % 3;
        EXPECT_TRUE(isMedianND(c));
    };
    for (int i = 0; i < 120; i++)
        check(i);
    repeatOnEngine(RankEngine::network, 100, check);
    repeatOnEngine(RankEngine::histogram, 25, check);
    repeatOnEngine(RankEngine::pivotRanks, 70, check);
    repeatOnEngine(RankEngine::slidingRanks, 100, check);
}

TEST(XFilter_ND, means_and_gaussians)
{
    RNG rng(151);
    const planned::Wish tiles(Frame::tiles);
    for (int i = 0; i < 300; i++)
    {
        const ArrayCall c = randomArrayCall(rng, 6);
        EXPECT_TRUE(isMeanND(c));
        EXPECT_TRUE(isGaussianND(c, 5));
    }
}

TEST(XFilter_ND, volumes_of_several_tiles)
{
    RNG rng(152);
    const planned::Wish tiles(Frame::tiles);
    const Shape shapes[] = {{37, 36, 35}, {3, 40, 560}, {70, 70, 5}, {150, 2, 140}};
    const Shape windows[] = {{3, 3, 3}, {2, 3, 4}, {5, 1, 1}, {3, 5, 1}, {4, 1, 3}};
    for (int i = 0; i < 20; i++)
    {
        ArrayCall c;
        c.src = randomArray(rng, shapes[i % 4], i % 3 == 0 ? CV_8U : i % 3 == 1 ? CV_16U : CV_32F);
        c.ksize = windows[i % 5];
        c.border = i % 7 < 2 ? int(xf::BORDER_SHRINK) : BORDER_REFLECT;
        const planned::Wish wish(i % 6 == 1 ? RankEngine::pivotRanks : RankEngine::automatic);
        EXPECT_TRUE(isMedianND(c));
        EXPECT_TRUE(i % 6 != 1 || hasRun(RankEngine::pivotRanks));
        EXPECT_TRUE(i % 3 == 0 ? isPercentileND(c, 0) : i % 2 == 0 ? isMeanND(c) : isGaussianND(c, 4));
    }
}

TEST(XFilter_ND, windows_longer_than_the_axes)
{
    RNG rng(153);
    for (int i = 0; i < 24; i++)
    {
        ArrayCall c;
        c.src = randomArray(rng, {4, 3, 9}, allDepths[i % 8], i % 2 == 0);
        c.ksize = {rng.uniform(7, 18), rng.uniform(7, 18), rng.uniform(7, 18)};
        c.border = i % 5;
        EXPECT_TRUE(isMedianND(c));
        EXPECT_TRUE(isMeanND(c));
        EXPECT_TRUE(isGaussianND(c, 8));
    }
}

TEST(XFilter_ND, a_huge_gaussian_equals_its_passes)
{
    RNG rng(154);
    const Mat src = randomArray(rng, {40, 41, 42}, CV_32F, false);
    Mat actual, expected;
    xf::gaussianFilterND(src, actual, {9, 10, 11}, BORDER_REFLECT);
    src.convertTo(expected, CV_64F);
    for (const std::vector<double>& sigma : {std::vector<double>{9, 0, 0}, {0, 10, 0}, {0, 0, 11}})
        xf::gaussianFilterND(expected, expected, sigma, BORDER_REFLECT);
    EXPECT_TRUE(matches(flattened(expected), flattened(actual), 1e-3));
}

TEST(XFilter_ND, a_gaussian_of_over_65535_taps)
{
    Mat signal(1, 2000, CV_64F), dst;
    RNG(157).fill(signal, RNG::UNIFORM, 0, 1);
    // So wide a kernel weighs one period evenly, but for what its ends cut off.
    xf::gaussianFilterND(signal, dst, {9000}, BORDER_WRAP);
    EXPECT_TRUE(matches(Mat(signal.size(), CV_64F, mean(signal)), dst, 1e-5));
}

TEST(XFilter_ND, channels_as_the_last_axis_and_in_place)
{
    RNG rng(155);
    for (const Shape& ksize : {Shape{3, 3, 3}, {4, 5, 1}, {1, 1, 2}})
    {
        const Mat volume = randomArray(rng, {9, 20, 3}, CV_16S), mask = randomFlags(rng, {9, 20, 3}, 0.2);
        Mat cells = randomFlags(rng, ksize, 0.3), expected, actual = volume.clone();
        cells.data[0] = 1;
        const auto asChannels = [](const Mat& array) {
            return Mat(array.size[0], array.size[1], CV_MAKETYPE(array.depth(), array.size[2]), array.data);
        };
        xf::rankFilterND(volume, expected, {}, -1, BORDER_CONSTANT, 0, mask, cells, {}, 5);
        xf::maxFilterND(asChannels(actual), asChannels(actual), {}, BORDER_CONSTANT, 0, asChannels(mask),
                        asChannels(cells), {}, 5);
        EXPECT_TRUE(matches(flattened(expected), flattened(actual)));
    }
    const std::vector<float> signal{5, 1, 4, 2, 3};
    std::vector<float> least;
    xf::minFilterND(signal, least, {3});
    EXPECT_EQ((std::vector<float>{1, 1, 1, 2, 2}), least);
}

TEST(XFilter_ND, wide_integers)
{
    RNG rng(156);
    const Mat small = randomArray(rng, {6, 7, 20}, CV_16U);
    const auto widened = [](const Mat& array) {
        Mat wide(array.dims, array.size.p, CV_64F);
        std::transform(array.ptr<ushort>(), array.ptr<ushort>() + array.total(), wide.ptr<int64>(),
                       [](ushort sample) { return (int64(1) << 60) + sample; });
        return wide;
    };
    for (const auto filter : {xf::medianFilterND, xf::meanFilterND, xf::minFilterND})
    {
        Mat expected, actual;
        filter(small, expected, {3, 2, 3}, xf::BORDER_SHRINK, 0, noArray(), noArray(), {}, {});
        filter(widened(small), actual, {3, 2, 3}, xf::BORDER_SHRINK, xf::SAMPLES_INT64, noArray(), noArray(), {}, {});
        EXPECT_EQ(0, std::memcmp(widened(expected).data, actual.data, actual.total() * 8));
    }
}

TEST(XFilter_ND, median_of_frames)
{
    RNG rng(157);
    for (int i = 0; i < 96; i++)
    {
        const int counts[] = {1, 2, 3, 4, 5, 8, 17, 25, 50, 101, 300}, count = counts[i % 11], margin = i % 3 / 2;
        const Size size(rng.uniform(1, count > 50 ? 20 : 90), rng.uniform(1, 6));
        const Mat stack = randomImage(rng, {size.width + margin, size.height * count},
                                      CV_MAKETYPE(allDepths[i % 8], i % 5 == 0 ? 3 : 1))
                              .colRange(0, size.width);
        std::vector<Mat> frames(count);
        for (int z = 0; z < count; z++)
            frames[z] = stack.rowRange(z * size.height, (z + 1) * size.height);
        Call column{stack.clone().reshape(0, count), {1, count}};
        column.flags = rng.uniform(0, 3) | (i % 7 == 0 ? xf::NAN_PROPAGATE : 0);
        const Mat expected = referenceMedian(column).row(count / 2).reshape(0, size.height);
        xf::medianOfFrames(frames, frames[0], column.flags);
        ASSERT_TRUE(matches(expected, frames[0])) << column;
    }
}

//! From the source and its medians.
Mat withoutOutliers(const Mat& src, const Mat& medians, const Mat& mask, double threshold, int kinds)
{
    Mat result = toDouble(flattened(src));
    const Mat all = toDouble(flattened(medians)), present = mask.empty() ? mask : flattened(mask);
    for (int i = 0; i < result.cols * result.channels(); i++)
    {
        double& sample = result.ptr<double>()[i];
        const long double median = all.ptr<double>()[i];
        if (std::isnan(sample) || (present.data && !present.data[i / result.channels()]) ||
            (kinds & xf::OUTLIERS_BRIGHT && sample - median > threshold) ||
            (kinds & xf::OUTLIERS_DARK && median - sample > threshold))
            sample = double(median);
    }
    return result;
}

TEST(XFilter_ND, outliers)
{
    RNG rng(158);
    const double thresholds[] = {0, 1, 20.5, 400, 1e9, HUGE_VAL};
    for (int i = 0; i < 200; i++)
    {
        const double threshold = thresholds[i % 6];
        const int kinds = rng.uniform(1, 4);
        Mat medians, actual;
        const Call c = randomCall(rng, {});
        xf::medianFilter(c.src, medians, c.ksize, c.border, c.flags, c.mask, c.footprint);
        xf::removeOutliers(c.src, actual, c.ksize, threshold, kinds, c.border, c.flags, c.mask, c.footprint);
        ASSERT_TRUE(matches(withoutOutliers(c.src, medians, c.mask, threshold, kinds), flattened(actual))) << c;

        const ArrayCall a = randomArrayCall(rng, 4);
        xf::medianFilterND(a.src, medians, a.ksize, a.border, a.flags, a.mask, a.footprint);
        actual = a.src.clone();
        xf::removeOutliersND(actual, actual, a.ksize, threshold, kinds, a.border, a.flags, a.mask, a.footprint);
        ASSERT_TRUE(matches(withoutOutliers(a.src, medians, a.mask, threshold, kinds), flattened(actual))) << a;
    }
}

TEST(XFilter_ND, bad_input_is_named_and_leaves_dst_alone)
{
    const Mat src(Shape{4, 5, 6}, CV_8U, Scalar(1)), flat(5, 6, CV_8U, Scalar(1));
    const Shape cube{3, 3, 3};
    Mat dst(1, 1, CV_8U, Scalar(7));
    const auto refuses = [&](const char* words, const std::function<void()>& call) {
        try
        {
            call();
            ADD_FAILURE() << words;
        }
        catch (const Exception& error)
        {
            EXPECT_NE(String::npos, error.err.find(words)) << error.err;
        }
        EXPECT_TRUE(dst.total() == 1 && dst.data[0] == 7) << words;
    };
    refuses("ksize has 2", [&] { xf::medianFilterND(src, dst, {3, 3}); });
    refuses("ksize has 0", [&] { xf::meanFilterND(src, dst, {}); });
    refuses("ksize is {3, 0, 3}", [&] { xf::minFilterND(src, dst, {3, 0, 3}); });
    refuses("ksize is {300", [&] { xf::minFilterND(src, dst, {300, 300, 300}); });
    refuses("sigma has 5", [&] { xf::gaussianFilterND(src, dst, {1, 1, 1, 1, 1}); });
    refuses("sigma is -1", [&] { xf::gaussianFilterND(src, dst, {1, -1, 1}); });
    refuses("sigma is nan", [&] { xf::gaussianFilterND(src, dst, {1, NAN, 1}); });
    refuses("anchor has 1", [&] { xf::medianFilterND(src, dst, cube, 1, 0, noArray(), noArray(), {1}); });
    refuses("anchor is", [&] { xf::medianFilterND(src, dst, cube, 1, 0, noArray(), noArray(), {0, 3, 0}); });
    refuses("mask has", [&] { xf::medianFilterND(src, dst, cube, 1, 0, flat); });
    refuses("ksize is", [&] { xf::medianFilterND(src, dst, cube, 1, 0, noArray(), src); });
    refuses("footprint is all", [&] { xf::medianFilterND(src, dst, {}, 1, 0, noArray(), Mat(cube, CV_8U, Scalar())); });
    refuses("rank is 27", [&] { xf::rankFilterND(src, dst, cube, 27); });
    refuses("2-D only", [&] { xf::medianFilterND(src, dst, cube, 1, xf::METHOD_HEAP); });
    refuses("2-D only", [&] { xf::meanFilterND(src, dst, cube, 1, xf::METHOD_RUNNING_SUM); });
    refuses("threshold", [&] { xf::removeOutliers(flat, dst, {3, 3}, -1); });
    refuses("kinds", [&] { xf::removeOutliersND(src, dst, cube, 1, 0); });
    refuses("frames is empty", [&] { xf::medianOfFrames(std::vector<Mat>(), dst); });
    refuses("frames[1]", [&] { xf::medianOfFrames(std::vector<Mat>{flat, flat.t()}, dst); });
    refuses("frames[1]", [&] { xf::medianOfFrames(std::vector<Mat>{flat, Mat(5, 6, CV_8S)}, dst); });
}

// It needs 4.5 GB; run it with --gtest_also_run_disabled_tests.
TEST(XFilter_ND, DISABLED_more_than_2_to_the_31_samples)
{
    Mat src(Shape{1300, 1300, 1300}, CV_8U), dst;
    RNG rng(159);
    for (int z = 0; z < 1300; z++)
        rng.fill(Mat(1300, 1300, CV_8U, src.ptr(z)), RNG::UNIFORM, 0, 256);
    for (const Shape& ksize : {Shape{3, 3, 3}, {3, 1, 1}, {1, 1, 3}})
    {
        xf::medianFilterND(src, dst, ksize);
        ArrayCall corner;
        corner.src = src(std::vector<Range>(3, Range(1290, 1300)));
        corner.ksize = ksize;
        const std::vector<Range> inner(3, Range(1, 10));
        EXPECT_TRUE(matches(flattened(medianND(corner).reshape(0, Shape(3, 10))(inner)),
                            flattened(dst(std::vector<Range>(3, Range(1291, 1300))))));
    }
}

TEST(XFilter_ND, masked_frames_have_no_vote)
{
    RNG rng(402);
    for (int i = 0; i < 96; i++)
    {
        const int count = i % 12 == 0 ? 260 : rng.uniform(1, 12), minCount = rng.uniform(1, 5), flags = i % 3;
        const int type = CV_MAKETYPE(allDepths[i % 8], 1 + i / 8 % 3), width = rng.uniform(1, count > 12 ? 9 : 200);
        // The frames are the rows of an image, whose window holds them all.
        Call call{randomImage(rng, {width, count}, type),
                  {1, count},
                  xf::BORDER_SHRINK,
                  flags,
                  Mat(count, width, CV_8U),
                  {},
                  {0, 0}};
        rng.fill(call.mask, RNG::UNIFORM, 0, 3);
        call.mask.row(count / 2) = 1;
        std::vector<Mat> frames, masks;
        for (int t = 0; t < count; t++)
        {
            frames.push_back(call.src.row(t));
            masks.push_back(t == count / 2 ? Mat() : call.mask.row(t));
        }
        const Mat samples = toDouble(call.src);
        Mat expected = toDouble(referenceMedian(call).row(0));
        const int channels = call.src.channels();
        for (int x = 0; x < width * channels; x++)
        {
            int votes = 0;
            double hole = call.isInteger() ? 0 : NAN;
            for (int t = count - 1; t >= 0; t--)
                if (call.mask.at<uchar>(t, x / channels) != 0)
                    votes += int(!std::isnan(samples.ptr<double>(t)[x]));
                else if (call.isInteger())
                    hole = samples.ptr<double>(t)[x];

            expected.ptr<double>()[x] = votes < minCount ? hole : expected.ptr<double>()[x];
        }
        ASSERT_TRUE(matches(expected,
                            withAnyThreads([&](Mat& dst) { xf::medianOfFrames(frames, dst, flags, masks, minCount); })))
            << call << " minCount " << minCount;
    }
    const std::vector<Mat> frames(2, Mat::ones(3, 3, CV_16U));
    Mat dst;
    EXPECT_THROW(xf::medianOfFrames(frames, dst, 0, std::vector<Mat>{Mat::ones(3, 3, CV_8U)}), Exception);
    EXPECT_THROW(xf::medianOfFrames(frames, dst, 0, frames), Exception);
    EXPECT_THROW(xf::medianOfFrames(frames, dst, 0, noArray(), 0), Exception);
    EXPECT_TRUE(dst.empty());
}

} // namespace
} // namespace opencv_test
