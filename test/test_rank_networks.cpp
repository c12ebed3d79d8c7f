// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The networks for other windows than odd squares, for floats as integers, and around missing samples.

#include "planned.hpp"
#include "reference.hpp"

namespace opencv_test {
namespace {

testing::AssertionResult isMedian(const Call& c)
{
    const Mat actual = withAnyThreads([&](Mat& dst) {
        planned::medianFilter(c.src, dst, c.ksize, c.border, c.flags, c.mask, c.footprint, c.anchor, c.borderValue);
    });
    return matches(referenceMedian(c), actual) << ' ' << c;
}

testing::AssertionResult isPercentile(const Call& c, int percentile)
{
    Mat actual;
    planned::percentileFilter(c.src, actual, c.ksize, percentile, c.border, c.flags, c.mask, c.footprint, c.anchor,
                              c.borderValue);
    return matches(referenceRank(c, [&](int n) { return n * percentile / 100; }), actual)
           << ' ' << c << " percentile " << percentile;
}

constexpr int evenRules[] = {xf::MEDIAN_UPPER, xf::MEDIAN_LOWER, xf::MEDIAN_MEAN};

// The compiled shapes and their neighbours.
TEST(XFilter_RankNetworks, small_shapes)
{
    const planned::Wish unasked(RankEngine::automatic);
    RNG rng(130);
    std::vector<Mat> shapes{xf::getDisc(1),
                            xf::getDisc(2),
                            xf::getDisc(2.5),
                            xf::getDisc(3),
                            getStructuringElement(MORPH_ELLIPSE, {5, 5}),
                            getStructuringElement(MORPH_CROSS, {5, 5}),
                            Mat::ones(1, 7, CV_8U),
                            Mat::ones(7, 1, CV_8U)};
    for (int i = 1; i < 25; i++)
        shapes.push_back(Mat::ones(1 + i / 5, 1 + i % 5, CV_8U));
    for (const Mat& shape : shapes)
        for (const int depth : allDepths)
            for (const int rule : evenRules)
            {
                Call call{randomImage(rng, {rng.uniform(66, 80), 7}, CV_MAKETYPE(depth, rng.uniform(1, 3))),
                          shape.size()};
                call.footprint = shape;
                call.flags = rule;
                ASSERT_TRUE(isMedian(call));
                ASSERT_TRUE(hasRun(RankEngine::network)) << call;
            }
}

// Every length of sort and merge.
TEST(XFilter_RankNetworks, rectangles_up_to_19)
{
    RNG rng(131);
    for (int i = 0; i < 19 * 19; i++)
    {
        Call call{randomImage(rng, {66, i % 7 ? 5 : 35}, allDepths[rng.uniform(0, 8)], false),
                  {1 + i % 19, 1 + i / 19},
                  BORDER_REFLECT};
        call.flags = i % 2 ? evenRules[i % 3] : 0;
        ASSERT_TRUE(i % 2 ? isMedian(call) : isPercentile(call, rng.uniform(1, 100)));
    }
}

// A merge that stops short at the top of its lists errs only where one list holds all the largest samples.
TEST(XFilter_RankNetworks, long_merges_of_slopes)
{
    RNG rng(135);
    const planned::Wish wish(RankEngine::network);
    for (int i = 0; i < 300; i++)
    {
        Mat_<uchar> src(6, 64);
        const double slope = rng.uniform(-20., 20.);
        for (int y = 0; y < src.rows; y++)
            for (int x = 0; x < src.cols; x++)
                src(y, x) = saturate_cast<uchar>(128 + slope * (y - 3) + rng.uniform(-60, 60));
        // A percentile nearer to the ends may be an extreme, which has another engine.
        EXPECT_TRUE(isPercentile({src, {rng.uniform(5, 24), rng.uniform(3, 16)}, BORDER_WRAP}, rng.uniform(7, 93)));
        EXPECT_TRUE(hasRun(RankEngine::network));
    }
}

TEST(XFilter_RankNetworks, rows_and_columns)
{
    RNG rng(132);
    for (const int length : {8, 16, 17, 30, 64, 129, 255, 256, 1024, 1025})
        for (int i = 0; i < 6; i++)
        {
            const Size lines[] = {{700, 1}, {30, 67}, {3, 2}};
            const Size size = lines[i % 3];
            const bool isRow = i < 3;
            Call call{randomImage(rng, isRow ? size : Size(size.height, size.width),
                                  CV_MAKETYPE(allDepths[rng.uniform(0, 8)], 1 + length % 3)),
                      isRow ? Size(length, 1) : Size(1, length), BORDER_REFLECT};
            call.flags = evenRules[rng.uniform(0, 3)];
            ASSERT_TRUE(isMedian(call));
        }
}

// Floats go through the networks of integers piece by piece, until a sample turns up whose bits are out of order.
TEST(XFilter_RankNetworks, floats_that_stop_being_plain)
{
    RNG rng(136);
    for (int i = 0; i < 64; i++)
    {
        const int side = 3 + i % 4 * 2, channels = i % 3 ? 1 : 3;
        const Size size = side <= 5 ? Size(40, 70) : Size(800 / channels, 3);
        Mat parent(size + Size(side - 1, side - 1), CV_32FC(channels));
        rng.fill(parent, RNG::UNIFORM, 0, i % 5 ? 1 : 1e-40);
        // Only the last columns, or all from some corner on.
        const Point corner(i % 7 < 2 ? parent.cols - side + 1 : rng.uniform(0, parent.cols),
                           rng.uniform(0, parent.rows));
        Mat odd = parent(Rect(corner, Point(parent.size())));
        const float specials[] = {INFINITY, NAN, -NAN};
        if (i / 4 % 4 == 0)
            rng.fill(odd, RNG::UNIFORM, -1, 0);
        else
            odd(Rect(odd.cols - 1, 0, 1, odd.rows)) = Scalar::all(specials[i / 4 % 4 - 1]);
        const Call call{parent(Rect({side / 2, side / 2}, size)), {side, side}};
        ASSERT_TRUE(isMedian(call)) << corner;
    }
}

// From one hole to large blobs and nearly nothing left, so that the first pass is repaired, or skipped.
TEST(XFilter_RankNetworks, holes_of_every_density)
{
    RNG rng(133);
    for (int i = 0; i < 150; i++)
    {
        const int depth = allDepths[i % 8], side = i % 10 == 0 ? rng.uniform(9, 17) : rng.uniform(2, 8);
        Call call{randomImage(rng, {side > 8 ? 90 : 260, 24}, CV_MAKETYPE(depth, i % 7 ? 1 : 3), false),
                  {side, side + i % 2},
                  i % 3 ? BORDER_REFLECT : int(xf::BORDER_SHRINK)};
        Mat dice(call.src.size(), CV_32F);
        rng.fill(dice, RNG::UNIFORM, 0, 1);
        Mat present = dice > std::pow(10., rng.uniform(-4., 0.));
        if (i % 5 == 0)
            present(Rect(rng.uniform(0, 60), rng.uniform(0, 8), 30, 16)) = 0;
        if ((depth == CV_32F || depth == CV_64F) && i % 3 != 1)
            call.src.setTo(Scalar::all(NAN), present == 0);
        else
            call.mask = present;
        call.footprint = i % 4 == 0 ? getStructuringElement(MORPH_ELLIPSE, call.ksize) : Mat();
        call.flags = i % 11 < 3 ? xf::KEEP_MISSING : 0;
        ASSERT_TRUE(isPercentile(call, rng.uniform(1, 100)));
        call.flags |= evenRules[rng.uniform(0, 3)];
        ASSERT_TRUE(isMedian(call));

        Mat mean;
        call.flags &= xf::KEEP_MISSING;
        xf::meanFilter(call.src, mean, call.ksize, call.border, call.flags, call.mask, call.footprint);
        ASSERT_TRUE(isMean(call, mean));
    }
}

// Images narrower than a vector, under windows whose ranks outgrow a byte.
TEST(XFilter_RankNetworks, holes_in_narrow_images)
{
    RNG rng(137);
    const planned::Wish wish(RankEngine::network);
    for (int i = 0; i < 60; i++)
    {
        const int depths[] = {CV_32F, CV_64F, CV_16U}, heights[] = {85, 86, 170, 171, 230};
        Call call{randomImage(rng, {1 + i % 4, 40}, depths[i % 3], false), {3, heights[i % 5]}, BORDER_REFLECT};
        Mat dice(call.src.size(), CV_32F);
        rng.fill(dice, RNG::UNIFORM, 0, 1);
        if (call.isInteger())
            call.mask = dice > 0.05;
        else
            call.src.setTo(NAN, dice < 0.05);
        call.flags = evenRules[i / 3 % 3];
        ASSERT_TRUE(isMedian(call));
        ASSERT_TRUE(hasRun(RankEngine::network));
    }
}

// The pivots find both in one sort, unless they hand a tile of few values on.
TEST(XFilter_RankNetworks, both_middles_beyond_the_networks)
{
    RNG rng(134);
    for (int i = 0; i < 24; i++)
    {
        const int depth = allDepths[i % 8];
        const RankEngine engine = depth <= CV_8S ? RankEngine::histogram : RankEngine::pivotRanks;
        const planned::Wish wish(engine);
        ASSERT_TRUE(
            isMedian({randomImage(rng, {70, 12}, depth, false), {20, 18 + i % 3}, BORDER_WRAP, xf::MEDIAN_MEAN}));
        ASSERT_TRUE(hasRun(engine));
    }
}

} // namespace
} // namespace opencv_test
