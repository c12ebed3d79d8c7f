// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Unsigned 32-bit and 64-bit integers. Each image is a rising function of one of 16 bits, which the reference can take.

#include <cstring>

#include "reference.hpp"

namespace opencv_test {
namespace {

//! Sample i stands for first + i * step, wrapping as two's complement does.
struct Scale
{
    int flags;
    uint64 first, step;

    int depth() const { return flags & xf::SAMPLES_INT64 ? CV_64F : CV_32S; }

    //! Takes halves too, and rounds them down. An ROI keeps its parent.
    Mat widen(const Mat& levels) const
    {
        Size whole;
        Point origin;
        Mat parent = levels;
        parent.locateROI(whole, origin);
        const Mat_<double> values =
            toDouble(parent.adjustROI(origin.y, whole.height, origin.x, whole.width)).reshape(1);
        Mat wide(values.size(), depth());
        for (int y = 0; y < values.rows; y++)
            for (int x = 0; x < values.cols; x++)
            {
                const uint64 halves = uint64(2 * values(y, x)),
                             sample = first + halves / 2 * step + halves % 2 * (step / 2);
                const unsigned narrow = unsigned(sample);
                std::memcpy(wide.ptr(y, x), depth() == CV_32S ? static_cast<const void*>(&narrow) : &sample,
                            wide.elemSize());
            }
        return wide.reshape(levels.channels())(Rect(origin, levels.size()));
    }
};

constexpr int unsigned64 = xf::SAMPLES_INT64 | xf::SAMPLES_UNSIGNED;
constexpr uint64 topBit = uint64(1) << 63;
// The first three have steps of 1, where no double could tell neighbours apart. The next span their whole range,
// and the last two 40 bits.
constexpr Scale scales[] = {{xf::SAMPLES_UNSIGNED, 0x7fff8000, 1},
                            {xf::SAMPLES_INT64, topBit, 1},
                            {unsigned64, ~uint64(0xffff), 1},
                            {xf::SAMPLES_UNSIGNED, 0, 0x10001},
                            {xf::SAMPLES_INT64, topBit, 0x1000100010001},
                            {unsigned64, 0, 0x1000100010001},
                            {xf::SAMPLES_INT64, ~uint64(0) << 39, 0x1000001},
                            {unsigned64, 0, 0x1000001}};

bool haveSameBits(const Mat& a, const Mat& b)
{
    return a.type() == b.type() && a.size() == b.size() &&
           std::memcmp(a.clone().data, b.clone().data, a.total() * a.elemSize()) == 0;
}

Call wideCall(RNG& rng, int index)
{
    Call call = randomCall(rng, {9, true, true, CV_16U, index % 25 == 0 ? Size(600, 150) : Size(60, 20)});
    // No double names every wide border value.
    call.border = call.border % BORDER_ISOLATED == BORDER_CONSTANT ? BORDER_WRAP : call.border;
    return call;
}

TEST(XFilter_WideIntegers, ranks_are_exact)
{
    RNG rng(120);
    for (int i = 0; i < 240; i++)
    {
        const Scale scale = scales[i % std::size(scales)];
        const Call c = wideCall(rng, i);
        const bool averages = i % 5 < 2;
        const int percentile = rng.uniform(0, 5) * 25, flags = c.flags | scale.flags;
        const Mat src = scale.widen(c.src),
                  actual = withAnyThreads([&](Mat&dst) {
                      if (averages)
                          xf::medianFilter(src, dst, c.ksize, c.border, flags | xf::MEDIAN_MEAN, c.mask, c.footprint,
                                           c.anchor);
                      else
                          xf::percentileFilter(src, dst, c.ksize, percentile, c.border, flags, c.mask, c.footprint,
                                               c.anchor);
                  });
        const Mat expected = averages ? Mat((referenceRank(c, [](int n) { return n / 2; }) +
                                             referenceRank(c, [](int n) { return (n - 1) / 2; })) /
                                            2)
                                      : referenceRank(c, [&](int n) { return std::min(n * percentile / 100, n - 1); });
        ASSERT_TRUE(haveSameBits(scale.widen(expected), actual)) << c << " case " << i;
    }
}

// These have networks of their own, for tiles that are a vector wide and lack no sample.
TEST(XFilter_WideIntegers, medians_of_small_squares)
{
    RNG rng(123);
    for (int i = 0; i < 120; i++)
    {
        const Scale scale = scales[i % std::size(scales)];
        Call c = wideCall(rng, i);
        c.ksize = Size(1, 1) * (3 + i % 3 * 2), c.anchor = {-1, -1}, c.footprint.release();
        Mat actual;
        xf::medianFilter(scale.widen(c.src), actual, c.ksize, c.border, c.flags | scale.flags, c.mask);
        ASSERT_TRUE(haveSameBits(scale.widen(referenceMedian(c)), actual)) << c << " case " << i;
    }
}

TEST(XFilter_WideIntegers, averages_of_close_samples_are_rounded_once)
{
    RNG rng(121);
    for (int i = 0; i < 120; i++)
    {
        const Scale scale = scales[i % 3];
        const Call c = wideCall(rng, i);
        Mat actual, expected, precise;
        xf::meanFilter(scale.widen(c.src), actual, c.ksize, c.border, c.flags | scale.flags, c.mask, c.footprint,
                       c.anchor);
        ASSERT_TRUE(haveSameBits(scale.widen(referenceMean(c, true)), actual)) << c << " case " << i;

        const int isolated = c.border | BORDER_ISOLATED;
        c.src.convertTo(precise, CV_32S);
        xf::gaussianFilter(precise, expected, 1.1, 0, isolated, c.flags, c.mask);
        xf::gaussianFilter(scale.widen(c.src), actual, 1.1, 0, isolated, c.flags | scale.flags, c.mask);
        ASSERT_TRUE(haveSameBits(scale.widen(expected), actual)) << c << " case " << i;
    }
}

TEST(XFilter_WideIntegers, the_ends_of_the_range_survive)
{
    for (const Scale& scale : {scales[3], scales[4], scales[5]})
    {
        Mat levels(9, 20, CV_16U, Scalar(0)), mean, highest;
        levels.colRange(10, 20) = USHRT_MAX;
        const Mat src = scale.widen(levels);
        xf::meanFilter(src, mean, {3, 3}, BORDER_REPLICATE, scale.flags);
        EXPECT_TRUE(haveSameBits(src.colRange(0, 9), mean.colRange(0, 9)));
        EXPECT_TRUE(haveSameBits(src.colRange(11, 20), mean.colRange(11, 20)));
        xf::maxFilter(src, highest, {1, 1 << 20}, BORDER_CONSTANT, scale.flags, noArray(), noArray(), {-1, -1}, 1e30);
        EXPECT_TRUE(haveSameBits(src.colRange(10, 20), highest.colRange(0, 10)));
    }
}

#if CV_VERSION_MAJOR >= 5
TEST(XFilter_WideIntegers, the_depths_of_opencv_5_need_no_flags)
{
    RNG rng(122);
    const Mat levels = randomImage(rng, {40, 30}, CV_16UC2);
    const int depths[] = {CV_32U, CV_64S, CV_64U};
    for (int i = 0; i < 3; i++)
    {
        const Mat bits = scales[3 + i].widen(levels), wanted = scales[3 + i].widen(referenceMedian({levels, {5, 5}}));
        Mat actual;
        xf::medianBlur(Mat(bits.size(), CV_MAKETYPE(depths[i], 2), bits.data), actual, 5);
        EXPECT_TRUE(haveSameBits(Mat(bits.size(), CV_MAKETYPE(depths[i], 2), wanted.data), actual));
    }
}
#endif

} // namespace
} // namespace opencv_test
