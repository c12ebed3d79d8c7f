// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include <map>

#include "planned.hpp"
#include "window_calls.hpp"

namespace opencv_test {
namespace {

using Samples = std::vector<Weighted>;

long double middleOf(std::vector<long double> values)
{
    if (std::any_of(values.begin(), values.end(), [](long double value) { return std::isnan(value); }))
        return NAN;
    std::sort(values.begin(), values.end());
    return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

//! The median and the MAD.
std::pair<long double, long double> deviationOf(const Samples& window)
{
    std::vector<long double> values;
    for (const Weighted& sample : window)
        values.push_back(sample.value);
    const long double median = middleOf(values);
    std::sort(values.begin(), values.end());
    const long double lower = values[(values.size() - 1) / 2], upper = values[values.size() / 2];
    for (long double& value : values)
        value = std::abs((value - lower) + (value - upper)) / 2;
    return {median, middleOf(values)};
}

double spreadOf(const Samples& window, int ddof, bool takesRoot)
{
    long double mean = 0, squares = 0;
    const long double first = window[0].value, count = window.size();
    for (const Weighted& sample : window)
        mean += sample.value - first;
    for (const Weighted& sample : window)
        squares += (sample.value - first - mean / count) * (sample.value - first - mean / count);
    return count <= ddof ? NAN : double(takesRoot ? std::sqrt(squares / (count - ddof)) : squares / (count - ddof));
}

double majorityOf(Samples& window)
{
    std::map<double, int> counts;
    for (const Weighted& sample : window)
        counts[sample.value]++;
    return std::max_element(counts.begin(), counts.end(), [](auto a, auto b) { return a.second < b.second; })->first;
}

ArrayCall inDepth(ArrayCall c, int usual, bool isZeroIfEmpty = false)
{
    c.ddepth = c.ddepth < 0 ? usual : c.ddepth;
    c.isZeroIfEmpty = isZeroIfEmpty;
    return c;
}

testing::AssertionResult isStatistic(const ArrayCall& c, int statistic, const Reduce& reduce, double tolerance = 0,
                                     const Mat& scale = Mat())
{
    const Mat actual = withAnyThreads(
        [&](Mat& dst) { xf::statisticFilter(c.src, dst, statistic, c.window(), c.ddepth, c.flags, c.mask); });
    return isRounded(referenceND(c, reduce), actual, tolerance, scale) << ' ' << c;
}

testing::AssertionResult isSpread(const ArrayCall& given, int ddof, bool takesRoot)
{
    const ArrayCall c = inDepth(given, floatDepthFor(given.src.depth()), true);
    const Mat actual = withAnyThreads([&](Mat& dst) {
        if (takesRoot)
            xf::meanStdDevFilter(c.src, noArray(), dst, c.window(), ddof, given.ddepth, c.flags, c.mask);
        else
            xf::varianceFilter(c.src, dst, c.window(), ddof, given.ddepth, c.flags, c.mask);
    });
    return isRounded(referenceND(c, [=](Samples& window) { return spreadOf(window, ddof, takesRoot); }), actual, 9e-7)
           << ' ' << c;
}

void checkQuantiles(const ArrayCall& given, const std::vector<double>& levels, int interpolation)
{
    const ArrayCall c = inDepth(given, floatDepthFor(given.src.depth()));
    std::vector<Mat> actual;
    planned::quantileFilter(c.src, actual, levels, c.window(), interpolation, given.ddepth, c.flags, c.mask);
    ASSERT_EQ(levels.size(), actual.size());
    for (size_t i = 0; i < levels.size(); i++)
    {
        const Mat expected = referenceND(c, [&](Samples& window) {
            const double exact = levels[i] * double(window.size() - 1);
            const double places[] = {exact, std::floor(exact), std::ceil(exact),
                                     (std::floor(exact) + std::ceil(exact)) / 2, std::nearbyint(exact)};
            const double place = places[interpolation], low = nth(window, size_t(place)),
                         high = nth(window, size_t(std::ceil(place)));
            const long double share = place - std::floor(place);
            return low == high ? low : double(low * (1 - share) + high * share);
        });
        EXPECT_TRUE(isRounded(expected, actual[i], 1e-15, magnitudeND(c)))
            << c << " quantile " << levels[i] << " by " << interpolation;
    }
}

void checkDeviations(ArrayCall c, double nSigmas)
{
    const auto mad = [](Samples& window) { return double(deviationOf(window).second); };
    const ArrayCall own = inDepth(c, floatDepthFor(c.src.depth()), true);
    EXPECT_TRUE(isStatistic(own, xf::STAT_MAD, mad, own.ddepth == CV_32F ? 3e-7 : 1e-15));

    Mat cleaned, spikes;
    xf::hampelFilter(c.src, cleaned, c.window(), nSigmas, c.flags, c.mask, spikes);
    const bool keepsMissing = (c.flags & xf::KEEP_MISSING) != 0;
    c.ddepth = CV_64F, c.flags &= ~xf::KEEP_MISSING;
    const Mat medians = referenceND(c, [](Samples&window) { return double(deviationOf(window).first); }),
              mads = referenceND(c, mad);
    const Mat mask = c.mask.empty() ? Mat() : flattened(c.mask);
    Mat expected = toDouble(flattened(c.src)), flags = Mat::zeros(expected.size(), expected.type());
    for (size_t i = 0; i < expected.total() * expected.channels(); i++)
    {
        double& sample = expected.ptr<double>()[i];
        const double median = medians.ptr<double>()[i];
        const bool isMissing = std::isnan(sample) || (mask.data && !mask.data[i / expected.channels()]);
        const bool isSpike =
            !isMissing && std::abs(sample - median) > nSigmas * 1.482602218505602 * mads.ptr<double>()[i];
        flags.ptr<double>()[i] = isSpike ? 255 : 0;
        sample = isSpike || (isMissing && !keepsMissing && (c.src.depth() > CV_32S || !std::isnan(median))) ? median
                                                                                                            : sample;
    }
    EXPECT_TRUE(isRounded(expected, cleaned)) << c;
    EXPECT_TRUE(isRounded(flags, spikes)) << c;
}

TEST(XFilter_Statistics, sum_count_and_range)
{
    RNG rng(270);
    for (int i = 0; i < 200 && !HasFailure(); i++)
    {
        const ArrayCall c = randomWindowCall(rng, i), sums = inDepth(c, CV_64F, true);
        const auto sum = [](Samples& window) {
            return double(std::accumulate(window.begin(), window.end(), 0.L,
                                          [](long double total, Weighted one) { return total + one.value; }));
        };
        // The largest doubles overflow on the way.
        if (c.src.depth() != CV_64F || checkRange(toDouble(flattened(c.src)), true, nullptr, -1e300, 1e300))
        {
            EXPECT_TRUE(isStatistic(sums, xf::STAT_SUM, sum, c.src.depth() <= CV_32S ? 0 : 1e-14 * product(c.ksize),
                                    magnitudeND(sums)));
        }
        EXPECT_TRUE(
            isStatistic(inDepth(c, CV_32S, true), xf::STAT_COUNT, [](Samples& window) { return window.size(); }));
        EXPECT_TRUE(isStatistic(sums, xf::STAT_RANGE,
                                [](Samples& window) { return nth(window, window.size() - 1) - nth(window, 0); }));
    }
}

TEST(XFilter_Statistics, default_depths)
{
    const xf::FilterWindow window = xf::FilterWindow::rect({2, 1});
    const Mat ends = Mat_<schar>({1, 2}, {-128, 127});
    for (const auto& [statistic, depth, last] : {std::tuple(xf::STAT_SUM, CV_64F, -1.),
                                                 {xf::STAT_COUNT, CV_32S, 2},
                                                 {xf::STAT_RANGE, CV_8U, 255},
                                                 {xf::STAT_MAD, CV_32F, 127.5},
                                                 {xf::STAT_MAJORITY, CV_8S, -128}})
    {
        Mat dst;
        xf::statisticFilter(ends, dst, statistic, window);
        EXPECT_EQ(depth, dst.depth());
        EXPECT_EQ(last, toDouble(dst).at<double>(1));
    }
}

TEST(XFilter_Statistics, variance_of_any_call)
{
    RNG rng(271);
    for (int i = 0; i < 300 && !HasFailure(); i++)
        EXPECT_TRUE(isSpread(i % 10 == 9 ? callWithLargeWindow(rng, allDepths[i / 10 % 8]) : randomWindowCall(rng, i),
                             i % 3, i / 2 % 2 == 0));
}

TEST(XFilter_Statistics, variance_belongs_to_its_own_window)
{
    RNG rng(272);
    for (const double level : {1e8, 3000., 1e200, 1e-200})
        for (const int side : {3, 15})
            for (const bool hasSpike : {false, true})
            {
                ArrayCall c;
                c.src = Mat(70, 90, CV_64F);
                rng.fill(c.src, RNG::NORMAL, 1, 3e-8);
                c.src(Rect(40, 30, 25, 25)) = 1;
                c.src *= level;
                c.src.at<double>(9, 9) *= hasSpike ? 1e22 : 1;
                c.ksize = {side, side};
                EXPECT_TRUE(isSpread(c, 0, true)) << level;
            }

    Mat dst;
    xf::varianceFilter(Mat(Matx<double, 1, 5>(0, 1, 2, 3, 4)) + 1e8, dst, xf::FilterWindow::rect({3, 1}));
    EXPECT_NEAR(2. / 3, dst.at<double>(2), 1e-12);
    Mat bytes(200, 200, CV_8U, Scalar(255));
    bytes.at<uchar>(0, 0) = 0;
    xf::varianceFilter(bytes, dst, xf::FilterWindow::rect({183, 183}));
    EXPECT_EQ(0, dst.at<float>(199, 199));
    EXPECT_FLOAT_EQ(float(255. * 255 * (183 * 183 - 1) / std::pow(183., 4)), dst.at<float>(91, 91));
}

// Short windows are summed anew and others slide; flat stretches put the sliding sums in doubt.
TEST(XFilter_Statistics, variance_of_long_rows)
{
    RNG rng(278);
    for (const int depth : {CV_16U, CV_32F, CV_64F})
        for (const Shape& ksize : {Shape{1, 2}, {1, 8}, {1, 9}, {1, 40}, {3, 4}, {3, 5}})
        {
            ArrayCall c;
            c.src = Mat(5, rng.uniform(1500, 1600), depth);
            rng.fill(c.src, RNG::UNIFORM, 1000, 60000);
            for (const int x : {0, 700, c.src.cols - 44})
                c.src.colRange(x, x + 44) = 1234.5678;
            c.ksize = ksize;
            EXPECT_TRUE(isSpread(c, rng.uniform(0, 2), rng.uniform(0, 2) == 1));
        }
}

TEST(XFilter_Statistics, quantiles_of_any_call)
{
    RNG rng(273);
    for (int i = 0; i < 120 && !HasFailure(); i++)
    {
        std::vector<double> levels(i % 7 == 0 ? 6 : 1);
        std::generate(levels.begin(), levels.end(), [&] { return rng.uniform(0, 21) / 20.; });
        checkQuantiles(randomWindowCall(rng, i), levels, i % 5);
    }
    Mat ramp(1, 100, CV_32S);
    std::iota(ramp.begin<int>(), ramp.end<int>(), 0);
    std::vector<Mat> tenths;
    xf::quantileFilter(ramp, tenths, {0.1}, xf::FilterWindow::rect({100, 1}));
    EXPECT_DOUBLE_EQ(9.9, tenths[0].at<double>(50));
}

TEST(XFilter_Statistics, several_quantiles_on_every_engine)
{
    RNG rng(274);
    for (const RankEngine engine : generalEngines)
        repeatOnEngine(engine, 4, [&](int i) {
            ArrayCall c = callWithLargeWindow(rng, engine == RankEngine::histogram ? CV_8U : allDepths[i % 8], false);
            if (i % 4 == 3)
                c.src = randomArray(rng, {5, 7, 19}, c.src.depth(), false), c.ksize = {4, 3, 5},
                c.mask = c.footprint = Mat(), c.borders.clear();
            checkQuantiles(c, {0.13, 0.5, 0.77}, xf::QUANTILE_LINEAR);
        });
}

TEST(XFilter_Statistics, mad_and_hampel)
{
    RNG rng(275);
    for (int i = 0; i < 160 && !HasFailure(); i++)
        checkDeviations(i % 5 == 4 ? callWithLargeWindow(rng, i % 10 == 9 ? CV_8U : allDepths[i / 10 % 8])
                                   : randomWindowCall(rng, i),
                        i % 3);
    Mat dst;
    xf::madFilter(Matx<float, 1, 5>(3, 4, 100, 6, 7), dst, xf::FilterWindow::rect({5, 1}), 10);
    EXPECT_EQ(20, dst.at<float>(2));
}

// The histograms' columns and counts are bytes or words, and a word may have room for a label beside its count.
TEST(XFilter_Statistics, histograms_of_every_width)
{
    RNG rng(279);
    for (const Shape& ksize : {Shape{15, 17}, {16, 16}, {63, 65}, {64, 64}, {127, 5}, {128, 5}})
        for (const int labels : {16, 17, 256})
        {
            ArrayCall c;
            c.src = Mat(12, 20, CV_8U);
            rng.fill(c.src, RNG::UNIFORM, 0, labels);
            c.ksize = ksize;
            EXPECT_TRUE(isStatistic(c, xf::STAT_MAJORITY, majorityOf));
            if (labels == 256)
                checkDeviations(c, 3);
        }
}

TEST(XFilter_Statistics, majority_of_few_and_many_labels)
{
    RNG rng(276);
    for (int i = 0; i < 200 && !HasFailure(); i++)
    {
        ArrayCall c = i % 4 == 3 ? callWithLargeWindow(rng, allDepths[i / 4 % 8]) : randomWindowCall(rng, i / 2);
        if (const int labels = std::array{0, 3, 12, 100, 600}[i % 5]; labels > 0)
        {
            Mat numbers(c.src.dims, c.src.size.p, CV_32SC(c.src.channels())),
                flat(1, int(numbers.total()) * numbers.channels(), CV_32S, numbers.data);
            rng.fill(flat, RNG::UNIFORM, -1, labels);
            numbers.convertTo(c.src, c.src.depth());
        }
        EXPECT_TRUE(isStatistic(c, xf::STAT_MAJORITY, majorityOf));
    }
    Mat dst;
    xf::statisticFilter(Matx<uchar, 1, 9>(1, 1, 1, 1, 5, 9, 9, 9, 6), dst, xf::STAT_MAJORITY,
                        xf::FilterWindow::rect({9, 1}));
    EXPECT_EQ(1, dst.at<uchar>(4));
}

TEST(XFilter_Statistics, wide_integers_stay_exact)
{
    constexpr int64 big = (int64(1) << 61) + 1;
    std::vector<int64> values{big + 3, big + 4, big + 100, big + 6, big + 6};
    const Mat src(1, 5, CV_64F, values.data());
    const xf::FilterWindow window = xf::FilterWindow::rect({3, 1});
    const auto middleOfResult = [&](int statistic) {
        Mat dst;
        xf::statisticFilter(src, dst, statistic, window, -1, xf::SAMPLES_INT64 | xf::OUTPUT_INT64);
        return dst.ptr<int64>()[2];
    };
    EXPECT_EQ(3 * big + 110, middleOfResult(xf::STAT_SUM));
    EXPECT_EQ(96, middleOfResult(xf::STAT_RANGE));
    EXPECT_EQ(2, middleOfResult(xf::STAT_MAD));
    EXPECT_EQ(big + 4, middleOfResult(xf::STAT_MAJORITY));
    Mat cleaned;
    xf::hampelFilter(src, cleaned, window, 3, xf::SAMPLES_INT64);
    values[2] = big + 6;
    EXPECT_TRUE(std::equal(values.begin(), values.end(), cleaned.ptr<int64>()));
}

TEST(XFilter_Statistics, hampel_spares_what_lies_within_the_least_threshold)
{
    const Mat_<float> signal({1, 11}, {5, 5, 6, 5, 5, 7, 5, 5, 8, 5, 5});
    Mat dst, spikes;
    xf::hampelFilter(signal, dst, xf::FilterWindow::rect({3, 1}), 3, 0, noArray(), spikes, 2);
    EXPECT_TRUE(matches(Mat_<float>({1, 11}, {5, 5, 6, 5, 5, 7, 5, 5, 5, 5, 5}), dst));
    EXPECT_EQ(1, countNonZero(spikes));
    xf::hampelFilter(signal, dst, xf::FilterWindow::rect({3, 1}));
    EXPECT_EQ(0, countNonZero(dst != 5));
    EXPECT_THROW(xf::hampelFilter(signal, dst, xf::FilterWindow::rect({3, 1}), 3, 0, noArray(), noArray(), -1),
                 Exception);
}

TEST(XFilter_Statistics, majority_of_thousands_of_labels)
{
    RNG rng(403);
    Call call{Mat(60, 90, CV_16U), {21, 19}, BORDER_REFLECT};
    rng.fill(call.src, RNG::UNIFORM, 0, 3000);
    call.src(Rect(30, 20, 9, 9)) = 2500;
    const Mat expected = reference(call, [](std::vector<Sample>& window) {
        std::map<double, int> counts;
        for (const Sample& one : window)
            counts[one.value]++;
        return std::max_element(counts.begin(), counts.end(), [](auto a, auto b) { return a.second < b.second; })
            ->first;
    });
    xf::FilterWindow window = xf::FilterWindow::rect(call.ksize);
    window.borderTypes = {call.border};
    Mat actual;
    xf::statisticFilter(call.src, actual, xf::STAT_MAJORITY, window);
    EXPECT_TRUE(matches(expected, actual));
}

} // namespace
} // namespace opencv_test
