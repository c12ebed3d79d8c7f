// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Large ranks of pictures whose results span few levels, and of those that stop doing so within a tile.

#include "planned.hpp"
#include "reference.hpp"

namespace opencv_test {
namespace {

//! A slope with noise. Each kind adds something that makes the range of levels move, widen or fail.
Mat background(RNG& rng, Size size, int depth, int kind)
{
    const bool isByte = depth <= CV_8S;
    const double lowest = depth == CV_8S ? -128 : depth == CV_16S ? -32768 : 0, range = isByte ? 255 : 65535;
    const double starts[] = {0.5 * range, 2, range - 10, 0.3 * range};
    const double start = lowest + starts[rng.uniform(0, 4)], across = rng.uniform(-0.1, 0.1),
                 down = rng.uniform(-0.4, 0.4) * (kind == 1 ? 6 : 1);
    Mat_<float> values(size);
    rng.fill(values, RNG::NORMAL, 0, isByte ? 4 : 30);
    for (int y = 0; y < size.height; y++)
        for (int x = 0; x < size.width; x++)
            values(y, x) += float(start + across * (kind == 2 ? y / 8. : 1) * x + down * y);
    const Rect part(rng.uniform(0, size.width / 2), rng.uniform(0, size.height / 2), size.width / 3, size.height / 2);
    if (kind == 3)
        values(part) += 0.4 * range;
    if (kind == 4)
        rng.fill(values(part), RNG::UNIFORM, lowest, lowest + range);
    if (kind == 5)
        values.rowRange(part.y, part.br().y) -= 100;
    Mat image;
    values.convertTo(image, depth);
    return image;
}

TEST(XFilter_Levels, give_the_ranks_of_the_other_engines_and_of_brute_force)
{
    RNG rng(400);
    for (int i = 0; i < 96; i++)
    {
        const int depths[] = {CV_8U, CV_16U, CV_8U, CV_16S, CV_16U, CV_8S, CV_16U}, sides[] = {19, 21, 31, 44, 131};
        const int side = sides[i % 5],
                  borders[] = {BORDER_REFLECT, BORDER_REPLICATE, xf::BORDER_SHRINK, BORDER_CONSTANT};
        Call call{background(rng, {rng.uniform(60, 600), rng.uniform(40, 300)}, depths[i % 7], i % 6),
                  {i % 8 == 1 ? 25 : side, side},
                  borders[rng.uniform(0, 4)]};
        if (i % 11 == 3)
            call.mask = randomImage(rng, call.src.size(), CV_8U) > 20;
        const double percentile = i % 2 == 0 ? 50 : rng.uniform(2, 99);
        const auto filter = [&](Mat& dst) {
            planned::percentileFilter(call.src, dst, call.ksize, percentile, call.border, 0, call.mask, noArray());
        };
        Mat expected;
        {
            const planned::Wish other(call.src.depth() <= CV_8S ? RankEngine::histogram : RankEngine::pivotRanks);
            filter(expected);
            ASSERT_FALSE(planned::last.triesLevels);
        }
        const planned::Wish unasked(RankEngine::automatic);
        const Mat actual = withAnyThreads(filter);
        ASSERT_EQ(xf::getInstructionSet() != "baseline", planned::last.triesLevels) << call;
        ASSERT_TRUE(matches(expected, actual)) << call << " percentile " << percentile << " kind " << i % 6;

        if (call.mask.empty() && side < 40)
        {
            const int x = rng.uniform(0, call.src.cols);
            call.src = call.src.col(x);
            ASSERT_TRUE(matches(referenceRank(call, [&](int n) { return int(n * percentile / 100); }), actual.col(x)))
                << call;
        }
    }
}

TEST(XFilter_Levels, both_middles_of_colours)
{
    RNG rng(401);
    Call call{{}, {20, 20}, BORDER_WRAP, xf::MEDIAN_MEAN};
    merge(std::vector{background(rng, {70, 30}, CV_16U, 0), background(rng, {70, 30}, CV_16U, 3)}, call.src);
    Mat actual;
    xf::medianFilter(call.src, actual, call.ksize, call.border, call.flags);
    EXPECT_TRUE(matches(referenceMedian(call), actual));
}

} // namespace
} // namespace opencv_test
