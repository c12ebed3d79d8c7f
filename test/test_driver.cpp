// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// What the driver does for every family: borders for each axis, other depths, least counts, regions and aliasing.

#include "window_calls.hpp"

namespace opencv_test {
namespace {

Mat statisticOf(const ArrayCall& c, int statistic)
{
    return withAnyThreads(
        [&](Mat& dst) { xf::statisticFilter(c.src, dst, statistic, c.window(), c.ddepth, c.flags, c.mask); });
}

TEST(XFilter_Driver, ranks_and_means_of_any_call)
{
    RNG rng(250);
    for (int i = 0; i < 260 && !HasFailure(); i++)
    {
        const ArrayCall c = randomWindowCall(rng, i);
        const auto sampleAt = [&](double share) {
            return referenceND(c, [=](std::vector<Weighted>& window) {
                return nth(window, std::min(size_t(share * double(window.size())), window.size() - 1));
            });
        };
        EXPECT_TRUE(isRounded(sampleAt(0.5), statisticOf(c, xf::STAT_MEDIAN))) << c;
        EXPECT_TRUE(isRounded(sampleAt(i / 2 % 2), statisticOf(c, i / 2 % 2 ? xf::STAT_MAX : xf::STAT_MIN))) << c;
        Mat quarters;
        xf::orderFilter(c.src, quarters, 25, c.window(), xf::ORDER_PERCENTILE, c.ddepth, c.flags, c.mask);
        EXPECT_TRUE(isRounded(sampleAt(0.25), quarters)) << c;
        const double tolerance = c.src.depth() <= CV_32S && c.outputDepth() <= CV_32S ? 0
                                 : c.outputDepth() == CV_64F                          ? 1e-14
                                                                                      : 1e-7;
        EXPECT_TRUE(isRounded(referenceND(c, weightedMean), statisticOf(c, xf::STAT_MEAN), tolerance, magnitudeND(c)))
            << c;
    }
}

TEST(XFilter_Driver, the_last_axis_may_share_one_mask)
{
    using Filter = std::function<void(const Mat& src, Mat& dst, const xf::FilterWindow&, const Mat& mask)>;
    std::vector<Filter> filters{
        [](auto& src, auto& dst, auto& window, auto& mask) { xf::varianceFilter(src, dst, window, 0, -1, 0, mask); },
        [](auto& src, auto& dst, auto& window, auto& mask) { xf::hampelFilter(src, dst, window, 1, 0, mask); },
        [](auto& src, auto& dst, auto& window, auto& mask) {
            xf::morphologyFilter(src, dst, MORPH_OPEN, window, 2, -1, 0, mask);
        },
        [](auto& src, auto& dst, auto& window, auto& mask) {
            xf::correlate(src, dst, Mat(window.size, CV_32F, Scalar(0.25)), window, CV_32F, 0, mask);
        },
        [](auto& src, auto& dst, auto& window, auto& mask) {
            xf::gaussianFilterND(src, dst, {window.size[0] / 4., window.size[1] / 4., 0}, window.borderTypes[0], 0,
                                 mask);
        }};
    const size_t gaussian = filters.size() - 1;
    for (const int statistic :
         {xf::STAT_MEDIAN, xf::STAT_MIN, xf::STAT_MEAN, xf::STAT_SUM, xf::STAT_RANGE, xf::STAT_MAJORITY})
        filters.emplace_back([=](auto& src, auto& dst, auto& window, auto& mask) {
            xf::statisticFilter(src, dst, statistic, window, -1, xf::KEEP_MISSING, mask);
        });
    RNG rng(400);
    for (size_t i = 0; i < 330; i++)
    {
        const int rows = rng.uniform(1, 40), columns = rng.uniform(1, 90), channels = rng.uniform(2, 15);
        const int depths[] = {CV_8U, CV_16U, CV_32F, CV_64F}, depth = depths[rng.uniform(0, 4)];
        const std::vector<int> shape{rows, columns, channels};
        const Mat src = randomImage(rng, {columns * channels, rows}, depth, false).clone().reshape(0, shape),
                  shared = randomFlags(rng, {rows, columns, 1}, 0.2).clone();
        Mat repeated, expected, actual;
        repeat(shared.reshape(0, {rows * columns, 1}), 1, channels, repeated);
        xf::FilterWindow window = xf::FilterWindow::box({rng.uniform(1, 8), rng.uniform(1, 8), 1});
        window.borderTypes = {i % 3 == 0 ? int(xf::BORDER_SHRINK) : rng.uniform(0, 5)};
        filters[i % filters.size()](src, expected, window, repeated.reshape(0, shape));
        filters[i % filters.size()](src, actual, window, shared);
        const double roundings = i % filters.size() == gaussian ? 1 : 0,
                     tolerance = expected.depth() >= CV_32F ? 1e-5 * std::max(cv::norm(src, NORM_INF), 1e3) : roundings;
        ASSERT_TRUE(matches(flattened(expected), flattened(actual), tolerance)) << "call " << i;
    }
    const Mat cube(std::vector<int>{4, 4, 4}, CV_8U, Scalar(1)), thin(std::vector<int>{4, 4, 1}, CV_8U, Scalar(1));
    Mat dst;
    EXPECT_THROW(xf::medianFilterND(cube, dst, {3, 3, 3}, BORDER_REPLICATE, 0, thin), Exception);
    EXPECT_TRUE(dst.empty());
}

TEST(XFilter_Driver, parts_that_read_their_parent_equal_the_whole)
{
    using Filter = std::function<void(const ArrayCall&, Mat&)>;
    const auto statistic = [](int which) -> Filter {
        return [=](const ArrayCall& c, Mat& dst) {
            xf::statisticFilter(c.src, dst, which, c.window(), -1, c.flags, c.mask);
        };
    };
    const Filter filters[] = {
        statistic(xf::STAT_MEDIAN),
        statistic(xf::STAT_MAX),
        statistic(xf::STAT_COUNT),
        statistic(xf::STAT_MAJORITY),
        [](const ArrayCall& c, Mat& dst) {
            xf::removeOutliersND(c.src, dst, c.ksize, 3, xf::OUTLIERS_BOTH, c.border, c.flags, c.mask, c.footprint);
        },
        [](const ArrayCall& c, Mat& dst) {
            xf::FilterWindow window = c.window();
            window.minCount = 1;
            xf::morphologyFilter(c.src, dst, MORPH_TOPHAT, window, 1, -1, c.flags & ~xf::KEEP_MISSING, c.mask);
        }};
    RNG rng(251);
    for (int i = 0; i < 400; i++)
    {
        ArrayCall c = randomWindowCall(rng, i);
        c.src = c.src.clone(), c.mask = c.mask.clone();
        std::vector<Range> ranges;
        for (int axis = 0; axis < c.src.dims; axis++)
        {
            const int start = rng.uniform(0, c.src.size[axis]);
            ranges.emplace_back(start, rng.uniform(start, c.src.size[axis]) + 1);
        }
        Mat whole, part;
        filters[i / 2 % std::size(filters)](c, whole);
        c.src = c.src(ranges), c.mask = c.mask.empty() ? c.mask : c.mask(ranges), c.flags |= xf::ROI_READS_PARENT;
        filters[i / 2 % std::size(filters)](c, part);
        ASSERT_TRUE(matches(flattened(whole(ranges)), flattened(part))) << i << ' ' << c;
    }
}

TEST(XFilter_Driver, an_output_may_be_an_input)
{
    RNG rng(252);
    const xf::FilterWindow window = xf::FilterWindow::rect({5, 3});
    Mat image = randomImage(rng, {300, 200}, CV_32FC2, false), means, deviations, other;
    xf::meanStdDevFilter(image, means, deviations, window);
    xf::meanStdDevFilter(image, image, other, window);
    EXPECT_TRUE(matches(means, image));
    EXPECT_TRUE(matches(deviations, other));
    xf::meanStdDevFilter(deviations, means, image, window);
    xf::meanStdDevFilter(deviations, other, noArray(), window);
    EXPECT_TRUE(matches(means, other));

    const Mat bytes = randomImage(rng, {300, 200}, CV_8U);
    Mat mask = randomFlags(rng, {200, 300}, 0.3), expected;
    xf::statisticFilter(bytes, expected, xf::STAT_RANGE, window, -1, 0, mask);
    xf::statisticFilter(bytes, mask, xf::STAT_RANGE, window, -1, 0, mask);
    EXPECT_TRUE(matches(expected, mask));
}

TEST(XFilter_Driver, bad_windows_leave_the_output_alone)
{
    const Mat src(6, 8, CV_8U, Scalar(1)), parent(7, 9, CV_8U, Scalar(1));
    Mat dst(2, 2, CV_32F, Scalar(5));
    const auto refuses = [&](const char* words, const std::function<void(xf::FilterWindow&)>& call) {
        xf::FilterWindow window = xf::FilterWindow::rect({3, 3});
        try
        {
            call(window);
            xf::statisticFilter(src, dst, xf::STAT_SUM, window);
            ADD_FAILURE() << "accepted: " << words;
        }
        catch (const Exception& error)
        {
            EXPECT_NE(String::npos, error.err.find(words)) << error.err;
        }
        EXPECT_TRUE(matches(Mat(2, 2, CV_32F, Scalar(5)), dst)) << words;
    };
    using Window = xf::FilterWindow;
    std::vector<Mat> several;
    refuses("the window has 0", [](Window& w) { w = Window(); });
    refuses("borderTypes has 3", [](Window& w) { w.borderTypes = {1, 1, 1}; });
    refuses("borderTypes has 0", [](Window& w) { w.borderTypes.clear(); });
    refuses("borderType is 5", [](Window& w) { w.borderTypes = {1, 5}; });
    refuses("minCount is 0", [](Window& w) { w.minCount = 0; });
    refuses("cells is empty", [](Window& w) { w = Window::fromFootprint(Mat()); });
    refuses("statistic is 9", [&](Window& w) { xf::statisticFilter(src, dst, 9, w); });
    refuses("MEDIAN_MEAN", [&](Window& w) { xf::statisticFilter(src, dst, xf::STAT_MAD, w, -1, xf::MEDIAN_MEAN); });
    refuses("OUTPUT_INT64",
            [&](Window& w) { xf::statisticFilter(src, dst, xf::STAT_SUM, w, CV_32F, xf::OUTPUT_INT64); });
    refuses("the same part", [&](Window& w) {
        xf::statisticFilter(parent({1, 1, 8, 6}), dst, 0, w, -1, xf::ROI_READS_PARENT, src);
    });
    refuses("ddof is -1", [&](Window& w) { xf::varianceFilter(src, dst, w, -1); });
    refuses("the same array", [&](Window& w) { xf::meanStdDevFilter(src, dst, dst, w); });
    refuses("quantiles holds 1.5", [&](Window& w) { xf::quantileFilter(src, several, {0.5, 1.5}, w); });
    refuses("quantiles is empty", [&](Window& w) { xf::quantileFilter(src, several, {}, w); });
    refuses("interpolation is 5", [&](Window& w) { xf::quantileFilter(src, several, {0.5}, w, 5); });
    refuses("vector of arrays", [&](Window& w) { xf::quantileFilter(src, dst, {0.5}, w); });
    refuses("nSigmas is nan", [&](Window& w) { xf::hampelFilter(src, dst, w, NAN); });
    refuses("rank is 1.5", [&](Window& w) { xf::orderFilter(src, dst, 1.5, w, xf::ORDER_RANK); });
    refuses("kernel has 0 cells", [&](Window&) { xf::correlate(src, dst, Mat(), Window()); });
    refuses("kernel holds inf",
            [&](Window&) { xf::correlate(src, dst, Mat(1, 2, CV_64F, Scalar(HUGE_VAL)), Window()); });
    refuses("the kernel is {1, 2}", [&](Window& w) { xf::correlate(src, dst, Mat::ones(1, 2, CV_32F), w); });
    refuses("sum is 0", [&](Window&) { xf::correlate(src, dst, Matx12f(1, -1), Window(), -1, 0, src); });
    refuses("kernels has 0", [&](Window&) { xf::correlateSeparable(src, dst, several, Window()); });
    refuses("kernels[1] must be one row", [&](Window&) {
        xf::correlateSeparable(src, dst, std::vector<Mat>{src.row(0), src}, Window());
    });
    refuses("order is 1 on axis 0", [&](Window&) { xf::gaussianDerivative(src, dst, {0, 1}, {1, 0}, Window()); });
    refuses("op is 7", [&](Window& w) { xf::morphologyFilter(src, dst, MORPH_HITMISS, w); });
    refuses("iterations is 2000000", [&](Window& w) { xf::morphologyFilter(src, dst, MORPH_OPEN, w, 2000000); });
    refuses("heights has the size {6, 8}",
            [&](Window& w) { xf::morphologyFilter(src, dst, 0, w, 1, -1, 0, noArray(), src); });
    refuses("noArray()", [&](Window& w) { xf::meanStdDevFilter(src, noArray(), noArray(), w); });
    refuses("frames is one array", [&](Window&) { xf::medianOfFrames(src, dst); });
}

// Two channels out of four, as NumPy may hand them on. The mean filters dense copies of their blocks.
TEST(XFilter_Driver, cropped_channels)
{
    RNG rng(259);
    Mat parent(Shape{6, 3000, 4}, CV_64F), target(Shape{6, 3000, 4}, CV_64F);
    rng.fill(parent, RNG::NORMAL, 0, 1);
    const Range part[] = {Range::all(), Range::all(), {1, 3}};
    for (const int border : {BORDER_CONSTANT, BORDER_WRAP, BORDER_REFLECT})
        for (Mat dst : {Mat(), target(part)})
        {
            ArrayCall c;
            c.src = parent(part).clone(), c.ksize = {border == BORDER_WRAP ? 3 : 1, 27, 1};
            c.border = border, c.value = 2;
            Mat expected;
            xf::statisticFilter(c.src, expected, xf::STAT_MEAN, c.window());
            xf::statisticFilter(parent(part), dst, xf::STAT_MEAN, c.window());
            EXPECT_TRUE(matches(flattened(expected), flattened(dst.clone()), 1e-13)) << c;
        }
}

} // namespace
} // namespace opencv_test
