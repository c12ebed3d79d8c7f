// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The line engine.

#include <cstring>

#include "planned.hpp"
#include "reference_nd.hpp"

namespace opencv_test {
namespace {

void checkEveryKind(const ArrayCall& c, int index)
{
    const int before = planned::callsOnLines;
    EXPECT_TRUE(isPercentileND(c, index % 2 * 100));
    ArrayCall box = c;
    box.footprint.release();
    EXPECT_TRUE(isMeanND(box));
    EXPECT_TRUE(isGaussianND(box, 5));
    // The averages run with two numbers of threads.
    EXPECT_EQ(5, planned::callsOnLines - before) << c;
}

TEST(XFilter_Lines, small_arrays_with_every_option)
{
    RNG rng(170);
    const planned::Wish lines(Frame::lines);
    for (int i = 0; i < 250 && !HasFailure(); i++)
        checkEveryKind(randomArrayCall(rng, 6), i);
}

TEST(XFilter_Lines, any_shape)
{
    RNG rng(171);
    const planned::Wish lines(Frame::lines);
    for (int i = 0; i < 120 && !HasFailure(); i++)
        checkEveryKind(callOfAnyShape(rng, 1500, 40), i);
}

TEST(XFilter_Lines, several_blocks)
{
    RNG rng(172);
    const planned::Wish lines(Frame::lines);
    for (int i = 0; i < 16 && !HasFailure(); i++)
        checkEveryKind(callOfAnyShape(rng, 70000, 6), i);
}

// Too large for brute force. The other engines, which are held to it elsewhere, give the same integers.
TEST(XFilter_Lines, large_arrays_equal_the_engines_for_planes)
{
    RNG rng(173);
    for (int i = 0; i < 40; i++)
    {
        ArrayCall c = callOfAnyShape(rng, 200000, i % 2 ? 200 : 30);
        if (c.src.dims > 3 || (c.src.depth() > CV_32S && i % 2 == 1))
            continue;
        const auto resultOf = [&](Frame frame) {
            const planned::Wish wish(frame);
            return flattened(withAnyThreads([&](Mat& dst) {
                if (i % 2 == 1)
                    planned::meanFilterND(c.src, dst, c.ksize, c.border, 0, c.mask, noArray(), c.anchor, c.value);
                else
                    planned::percentileFilterND(c.src, dst, c.ksize, 100, c.border, 0, c.mask, c.footprint, c.anchor,
                                                c.value);
            }));
        };
        ASSERT_TRUE(matches(resultOf(Frame::tiles), resultOf(Frame::lines))) << c;
    }
}

// Every count of digits along a line, and both sides of a group of sums.
TEST(XFilter_Lines, long_windows)
{
    RNG rng(174);
    const planned::Wish lines(Frame::lines);
    for (const int side : {8, 9, 15, 16, 31, 32, 33, 36, 65, 147})
        for (const Shape& shape : {Shape{1, 4 * side + 520}, Shape{side + 9, 17}})
        {
            ArrayCall c;
            c.src = randomArray(rng, shape, allDepths[rng.uniform(0, 8)], false);
            c.ksize = shape[0] == 1 ? Shape{1, side} : Shape{side, 1};
            c.border = rng.uniform(0, 5);
            checkEveryKind(c, side);
        }
}

TEST(XFilter_Lines, constants_and_extreme_magnitudes)
{
    const planned::Wish lines(Frame::lines);
    const Shape shape{5, 6, 7, 40}, sides{3, 5, 7, 37};
    for (const double level : {0.1, -1e-310, double(FLT_MAX), DBL_MAX})
        for (const int depth : {CV_32F, CV_64F})
        {
            const Mat src(shape, depth, Scalar(level));
            Mat dst;
            planned::meanFilterND(src, dst, sides);
            EXPECT_TRUE(matches(flattened(src), flattened(dst))) << level;
            planned::GaussianBlurND(src, dst, {}, {1, 2, 3, 4}, xf::BORDER_SHRINK);
            EXPECT_TRUE(matches(flattened(src), flattened(dst))) << level;
        }
}

TEST(XFilter_Lines, extremes_of_wide_integers)
{
    RNG rng(175);
    const planned::Wish lines(Frame::lines);
    for (const int flags :
         {int(xf::SAMPLES_UNSIGNED), int(xf::SAMPLES_INT64), xf::SAMPLES_INT64 | xf::SAMPLES_UNSIGNED})
        for (const double percentile : {0, 100})
        {
            // Each 16-bit sample, repeated to fill the wide one.
            const auto widened = [&](const Mat& array) {
                Mat wide(array.dims, array.size.p, flags & xf::SAMPLES_INT64 ? CV_64F : CV_32S);
                for (size_t i = 0; i < wide.total() * wide.elemSize() / 2; i++)
                    wide.ptr<ushort>()[i] = array.ptr<ushort>()[i * 2 / wide.elemSize()];
                return wide;
            };
            Mat narrow(Shape{6, 7, 20}, flags & xf::SAMPLES_UNSIGNED ? CV_16U : CV_16S), expected, actual;
            rng.fill(narrow, RNG::UNIFORM, narrow.depth() == CV_16U ? 0 : -32768,
                     narrow.depth() == CV_16U ? 65536 : 32768);
            const Mat mask = randomFlags(rng, {6, 7, 20}, 0.7);
            planned::percentileFilterND(narrow, expected, {2, 1, 3}, percentile, BORDER_WRAP, 0, mask);
            planned::percentileFilterND(widened(narrow), actual, {2, 1, 3}, percentile, BORDER_WRAP, flags, mask);
            EXPECT_EQ(0, std::memcmp(widened(expected).data, actual.data, actual.total() * actual.elemSize()));
        }
}

TEST(XFilter_Lines, take_windows_of_four_axes_unasked)
{
    const planned::Wish wish(Frame::any);
    const int before = planned::callsOnLines;
    Mat dst;
    planned::GaussianBlurND(Mat(Shape{9, 9, 9, 20}, CV_32F, Scalar(1)), dst, {}, {1, 1, 1, 0});
    EXPECT_EQ(1, planned::callsOnLines - before);
}

} // namespace
} // namespace opencv_test
