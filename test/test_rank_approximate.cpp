// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "reference.hpp"

namespace opencv_test {
namespace {

TEST(XFilter_SeparableMedian, is_rows_then_columns)
{
    RNG rng(20);
    for (int i = 0; i < 150; i++)
    {
        const Call call = randomCall(rng, {15, false, false});
        // Around an ROI, it is the same part of the parent's result.
        Mat parent = call.src;
        Size whole;
        Point origin;
        if ((call.border & BORDER_ISOLATED) == 0)
        {
            parent.locateROI(whole, origin);
            parent.adjustROI(origin.y, whole.height, origin.x, whole.width);
        }
        const Mat rows = referenceMedian({parent, {call.ksize.width, 1}, call.border});
        const Mat expected =
            referenceMedian({rows, {1, call.ksize.height}, call.border})(Rect(origin, call.src.size()));
        ASSERT_TRUE(matches(expected, withAnyThreads([&](Mat& dst) {
                                xf::separableMedianFilter(call.src, dst, call.ksize, call.border);
                            })))
            << call;
    }
}

TEST(XFilter_QuantizedMedian, errs_by_at_most_half_a_step)
{
    RNG rng(21);
    const int flags[] = {0,
                         xf::MEDIAN_LOWER,
                         xf::NAN_PROPAGATE,
                         xf::KEEP_MISSING,
                         xf::METHOD_HUANG,
                         xf::METHOD_CONSTANT_TIME,
                         xf::METHOD_HEAP,
                         xf::MEDIAN_MEAN};
    for (int i = 0; i < 200; i++)
    {
        Call call = randomCall(rng, {9, false, false, -1, i % 40 ? Size(100, 30) : Size(1500, 300)});
        call.flags = flags[i % 8];
        const int bits = rng.uniform(8, 17), depth = call.src.depth();
        double bound = -1;
        const Mat actual = withAnyThreads([&](Mat& dst) {
            bound = xf::quantizedMedianFilter(call.src, dst, call.ksize, bits, call.border, call.flags);
        });

        double low = HUGE_VAL, high = -HUGE_VAL;
        for (const double sample : Mat_<double>(toDouble(call.src).reshape(1)))
            if (std::isfinite(sample))
            {
                low = std::min(low, sample);
                high = std::max(high, sample);
            }
        if (!call.src.isSubmatrix())
        {
            ASSERT_DOUBLE_EQ(low > high ? 0 : (high - low) / ((1 << bits) - 1) / 2, bound) << call;
        }
        const Mat expected = toDouble(referenceMedian(call));
        const double epsilon = depth == CV_16F   ? 1e-3
                               : depth == CV_32F ? 1.2e-7
                                                 : 1e-15,
                     slack = !call.isInteger()               ? 0
                             : call.flags == xf::MEDIAN_MEAN ? 1
                                                             : 0.5;
        const Mat allowed = referenceMagnitude(call) * epsilon;
        allowed.reshape(1) += bound * (1 + 1e-9 + epsilon) + slack;
        ASSERT_TRUE(matches(expected, actual, 1, allowed)) << call << " bits " << bits;
    }
}

TEST(XFilter_QuantizedMedian, rounds_to_its_own_levels)
{
    const Mat src = Mat_<float>({1, 4}, {0, 10.4f, 10.6f, 255});
    Mat dst;
    EXPECT_EQ(0.5, xf::quantizedMedianFilter(src, dst, {1, 1}, 8));
    EXPECT_TRUE(matches(Mat_<float>({1, 4}, {0, 10, 11, 255}), dst));
}

TEST(XFilter_QuantizedMedian, keeps_images_without_a_range)
{
    for (const double value : {0.5001, double(NAN), HUGE_VAL, -DBL_MAX})
    {
        const Mat src(9, 11, CV_64F, Scalar(value));
        Mat dst;
        EXPECT_EQ(0, xf::quantizedMedianFilter(src, dst, {5, 5}, 12));
        EXPECT_TRUE(matches(src, dst));
    }
}

TEST(XFilter_QuantizedMedian, spans_all_doubles)
{
    const Mat src = Mat_<double>({1, 3}, {-DBL_MAX, 1e307, DBL_MAX});
    Mat dst;
    const double bound = xf::quantizedMedianFilter(src, dst, {3, 1}, 16);
    EXPECT_DOUBLE_EQ(DBL_MAX / 65535, bound);
    EXPECT_TRUE(matches(src, dst, bound));
}

} // namespace
} // namespace opencv_test
