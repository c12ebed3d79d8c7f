// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Windows far larger than the image, which are folded onto it.

#include "reference.hpp"

namespace opencv_test {
namespace {

//! On both sides of each threshold: a side of 129, and 6 or 16 times the image's.
Call oversizeCall(RNG& rng, bool hasOptions = true)
{
    Call call = randomCall(rng, {4, hasOptions, false, -1, {12, 10}});
    const int kind = rng.uniform(0, 8);
    const auto longSide = [&] { return rng.uniform(120, kind == 0 ? 140 : 260); };
    call.ksize = Size{kind % 2 == 0 ? longSide() : rng.uniform(1, 5), kind % 2 == 1 || kind == 0 ? longSide() : 3};
    if (call.anchor.x >= 0)
        call.anchor = Point{rng.uniform(0, 2) * rng.uniform(0, call.ksize.width), rng.uniform(0, call.ksize.height)};
    if (hasOptions && rng.uniform(0, 3) == 0)
    {
        call.footprint = Mat(call.ksize, CV_8U);
        rng.fill(call.footprint, RNG::UNIFORM, 0, 2);
        call.footprint.colRange(0, call.ksize.width * rng.uniform(0, 2) * 2 / 3) = 0;
        call.footprint.at<uchar>(0, 0) = 1;
    }
    return call;
}

TEST(XFilter_Oversize, ranks)
{
    RNG rng(110);
    for (int i = 0; i < 300; i++)
    {
        Call c = oversizeCall(rng);
        const int64 last = c.cells() - 1, rank = i % 4 == 1 ? last * (i / 4 % 2) : rng.uniform(0, c.cells());
        c.flags |= i % 8 == 0 ? xf::MEDIAN_MEAN : i % 8 == 2 ? xf::METHOD_HEAP : 0;
        const Mat actual = withAnyThreads([&](Mat& dst) {
            if (i % 4 == 0)
                xf::medianFilter(c.src, dst, c.ksize, c.border, c.flags, c.mask, c.footprint, c.anchor, c.borderValue);
            else
                xf::rankFilter(c.src, dst, c.ksize, int(rank), c.border, c.flags, c.mask, c.footprint, c.anchor,
                               c.borderValue);
        });
        const auto rankOf = [&](int n) { return int((2 * rank * (n - 1) + last) / std::max<int64>(2 * last, 1)); };
        ASSERT_TRUE(matches(i % 4 == 0 ? referenceMedian(c) : referenceRank(c, rankOf), actual)) << c << ' ' << rank;
    }
}

TEST(XFilter_Oversize, means)
{
    RNG rng(111);
    for (int i = 0; i < 200; i++)
    {
        Call c = oversizeCall(rng);
        c.flags |= c.isInteger() && c.footprint.empty() && i % 3 == 0 ? xf::METHOD_SUMMED_AREA : 0;
        Mat actual;
        xf::meanFilter(c.src, actual, c.ksize, c.border, c.flags, c.mask, c.footprint, c.anchor, c.borderValue);
        ASSERT_TRUE(isMean(c, actual));
    }
}

TEST(XFilter_Oversize, a_quantized_median_of_bytes_is_exact)
{
    RNG rng(112);
    for (int i = 0; i < 30; i++)
    {
        Call c = oversizeCall(rng, false);
        c.src = randomImage(rng, {7, 6}, CV_8U);
        c.src.data[0] = 0, c.src.data[1] = 255;
        Mat actual;
        xf::quantizedMedianFilter(c.src, actual, c.ksize, 8, c.border);
        ASSERT_TRUE(matches(referenceMedian(c), actual)) << c;
    }
}

//! Unfolded, these calls take hours and gigabytes.
TEST(XFilter_Oversize, the_largest_windows)
{
    RNG rng(113);
    for (const Size ksize : {Size(1 << 24, 1), Size(1, 1 << 24), Size(4096, 4096)})
        for (const int depth : {CV_8U, CV_32S, CV_32F})
        {
            Mat src(64, 64, depth), median, separable, mean, lowest;
            rng.fill(src, RNG::UNIFORM, 0, 200);
            // Both hold each sample of a line, or of the image, equally often.
            const Call once{src, {std::min(ksize.width, 64), std::min(ksize.height, 64)}, BORDER_WRAP};
            const Rect probe(5, 60, 3, 2);
            Call part = once;
            part.src = src(probe);
            for (const int border : {int(BORDER_WRAP), int(BORDER_REFLECT), int(xf::BORDER_SHRINK)})
            {
                xf::medianFilter(src, median, ksize, border);
                xf::meanFilter(src, mean, ksize, border);
                EXPECT_TRUE(matches(referenceMedian(part), median(probe))) << once;
                EXPECT_TRUE(isMean(part, mean(probe)));
            }
            xf::minFilter(src, lowest, ksize, BORDER_REFLECT_101);
            EXPECT_TRUE(matches(referenceRank(part, [](int) { return 0; }), lowest(probe))) << once;
            xf::separableMedianFilter(src, separable, ksize, BORDER_WRAP);
            EXPECT_TRUE(ksize.width == ksize.height || matches(median, separable)) << once;
            xf::medianFilter(src, median, ksize, BORDER_CONSTANT, 0, noArray(), noArray(), {-1, -1}, 77);
            EXPECT_EQ(0, countNonZero(median != 77));
        }
}

} // namespace
} // namespace opencv_test
