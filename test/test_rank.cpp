// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "planned.hpp"
#include "reference.hpp"

namespace opencv_test {
namespace {

Mat median(const Call& c)
{
    return withAnyThreads([&](Mat& dst) {
        planned::medianFilter(c.src, dst, c.ksize, c.border, c.flags, c.mask, c.footprint, c.anchor, c.borderValue);
    });
}

//! Checks one of the five rank functions, chosen at random.
void checkRandomFunction(RNG& rng, Call c)
{
    const int cells = c.cells(), rank = rng.uniform(-cells, cells), function = rng.uniform(0, 7);
    const double percentile = rng.uniform(0, 41) * 2.5;
    c.flags |= function == 5 ? xf::MEDIAN_LOWER : function == 6 ? xf::MEDIAN_MEAN : 0;
    SCOPED_TRACE(testing::Message() << c << " function " << function << " rank " << rank << " percentile "
                                    << percentile);
    if (function >= 4)
    {
        ASSERT_TRUE(matches(referenceMedian(c), median(c)));
        return;
    }
    const Mat actual = withAnyThreads([&](Mat& dst) {
        if (function == 0)
            planned::percentileFilter(c.src, dst, c.ksize, percentile, c.border, c.flags, c.mask, c.footprint, c.anchor,
                                      c.borderValue);
        else if (function == 1)
            planned::rankFilter(c.src, dst, c.ksize, rank, c.border, c.flags, c.mask, c.footprint, c.anchor,
                                c.borderValue);
        else
            (function == 2 ? xf::minFilter : xf::maxFilter)(c.src, dst, c.ksize, c.border, c.flags, c.mask, c.footprint,
                                                            c.anchor, c.borderValue);
    });
    const int64 r = rank < 0 ? rank + cells : rank, last = cells - 1;
    const auto rankOf = [&](int n) {
        const int ranks[] = {std::min(int(n * percentile / 100), n - 1),
                             int(n == cells ? r : (2 * r * (n - 1) + last) / std::max<int64>(2 * last, 1)), 0, n - 1};
        return ranks[function];
    };
    ASSERT_EQ(c.src.type(), actual.type());
    ASSERT_TRUE(matches(referenceRank(c, rankOf), actual));
}

TEST(XFilter_Rank, random_calls)
{
    RNG rng(1);
    for (int i = 0; i < 700 && !HasFailure(); i++)
        checkRandomFunction(rng, randomCall(rng, {i % 10 == 0 ? 26 : 9}));
}

TEST(XFilter_Rank, random_calls_on_each_engine)
{
    RNG rng(2);
    for (const RankEngine engine : generalEngines)
        repeatOnEngine(engine, 60, [&](int i) {
            Call call = randomCall(rng, {12, true, true, engine == xf::RankEngine::histogram ? i % 2 : -1});
            if (engine == xf::RankEngine::pivotRanks && i % 2 == 0)
            {
                call.footprint = xf::getDisc(rng.uniform(2., 7.));
                call.ksize = call.footprint.size();
                call.anchor = Point(i % 5, i % 3);
            }
            checkRandomFunction(rng, call);
        });
}

TEST(XFilter_Rank, random_calls_on_each_classic_method)
{
    RNG rng(3);
    for (const int method :
         {xf::METHOD_SORT, xf::METHOD_HUANG, xf::METHOD_CONSTANT_TIME, xf::METHOD_GLOBAL_SORT, xf::METHOD_HEAP})
        for (int i = 0; i < 60 && !HasFailure(); i++)
        {
            const bool isNarrow = method == xf::METHOD_HUANG || method == xf::METHOD_CONSTANT_TIME;
            const bool hasFootprints = method != xf::METHOD_CONSTANT_TIME && method != xf::METHOD_GLOBAL_SORT;
            Call call = randomCall(rng, {9, true, hasFootprints, isNarrow ? i % 4 : -1, {90, 20}});
            call.flags |= method;
            checkRandomFunction(rng, call);
        }
}

TEST(XFilter_Rank, random_calls_over_many_tiles)
{
    RNG rng(4);
    for (int i = 0; i < 32 && !HasFailure(); i++)
        checkRandomFunction(rng, randomCall(rng, {i % 4 ? 5 : 13, true, true, allDepths[i % 8],
                                                  i % 3 ? Size(500, 290) : Size(9000, 12)}));
}

// Every compiled square, and some beyond.
TEST(XFilter_Rank, every_odd_square_to_25)
{
    RNG rng(5);
    for (const int depth : allDepths)
        for (int side = 1; side <= 25; side += 2)
        {
            const Call call{randomImage(rng, {67, 9 + side / 2 % 4}, depth, false), {side, side}};
            ASSERT_TRUE(matches(referenceMedian(call), median(call))) << call;
        }
}

// The 0-1 principle: a network that ranks all inputs of zeros and ones ranks all inputs. Rows are sorted first, so
// what matters is each row's count of ones; windows that are about half full are the ones that can go wrong.
TEST(XFilter_Rank, networks_on_zeros_and_ones)
{
    RNG rng(6);
    const planned::Wish wish(xf::RankEngine::network);
    for (int side = 3; side <= 21; side++)
        for (const int depth : {CV_8U, CV_16U, CV_32F})
        {
            Mat bits(96, 512, CV_8U), src, ones;
            for (int y = 0; y < bits.rows; y++)
                for (int x = 0, density = 0; x < bits.cols; x++)
                {
                    density = x % 32 == 0 ? rng.uniform(0, 101) : density;
                    bits.at<uchar>(y, x) = rng.uniform(0, 100) < density;
                }
            bits.convertTo(src, depth);
            cv::boxFilter(bits, ones, CV_32S, {side, side}, {-1, -1}, false, BORDER_REPLICATE);
            ASSERT_TRUE(matches((ones >= side * side / 2.) / 255, median({src, {side, side}}))) << side;
            ASSERT_TRUE(hasRun(RankEngine::network)) << side;
        }
}

// Rows of under 1024 bytes take one pass, and longer ones two. The heights end in every row of a block.
TEST(XFilter_Rank, extremes_of_small_squares)
{
    RNG rng(17);
    for (int i = 0; i < 8 * 3 * 5; i++)
    {
        const int type = CV_MAKETYPE(allDepths[i % 8], rng.uniform(1, 5)), side = 3 + i % 3 * 2;
        const int rowBytes[] = {24, 70, 300, 1023, 1080};
        const Size size(std::max(rowBytes[i % 5] / int(CV_ELEM_SIZE(type)), 1), rng.uniform(1, 18));
        const Call call{randomImage(rng, size, type), {side, side}, rng.uniform(0, 5)};
        Mat least, greatest;
        xf::minFilter(call.src, least, call.ksize, call.border);
        xf::maxFilter(call.src, greatest, call.ksize, call.border);
        ASSERT_TRUE(matches(referenceRank(call, [](int) { return 0; }), least)) << call;
        ASSERT_TRUE(matches(referenceRank(call, [](int n) { return n - 1; }), greatest)) << call;
    }
}

// Too large for brute force, so the engines answer to the two heaps, which the tests above hold to it.
TEST(XFilter_Rank, large_windows_over_many_tiles)
{
    const planned::Wish unasked(RankEngine::automatic);
    RNG rng(8);
    for (const int depth : {CV_8U, CV_16U, CV_32S, CV_32F, CV_64F})
        for (const int side : {27, 51, 70, 171})
        {
            Call call{randomImage(rng, side == 171 ? Size(230, 30) : Size(210, 140), depth), {side, side}};
            call.footprint = side == 51 ? xf::getDisc(25.5) : Mat();
            const Mat actual = median(call);
            ASSERT_FALSE(hasRun(RankEngine::weighted)) << call;
            Mat expected;
            const int method = depth > CV_16U ? xf::METHOD_HEAP
                               : side == 171  ? xf::METHOD_CONSTANT_TIME
                                              : xf::METHOD_HUANG;
            planned::medianFilter(call.src, expected, call.ksize, call.border, method, noArray(), call.footprint);
            ASSERT_TRUE(matches(expected, actual)) << call;
        }
}

// Each image is just long enough to keep the window from being folded onto it.
TEST(XFilter_Rank, windows_several_times_the_image)
{
    const planned::Wish unasked(RankEngine::automatic);
    RNG rng(7);
    const Size sizes[] = {{41, 41}, {66, 65}, {161, 150}, {3, 300}, {2000, 3}};
    for (const Size ksize : sizes)
        for (const int depth : {CV_8U, CV_16S, CV_32F, CV_64F})
        {
            Call call{randomImage(rng, ksize / 6 + Size(1, 1), depth), ksize,
                      depth == CV_8U ? BORDER_WRAP : BORDER_REFLECT};
            call.footprint = ksize.width == 41 && depth >= CV_32F ? xf::getDisc(20.5) : Mat();
            ASSERT_NO_FATAL_FAILURE(checkRandomFunction(rng, call));
            ASSERT_FALSE(hasRun(RankEngine::weighted)) << call;
        }
}

TEST(XFilter_Rank, windows_that_are_folded_onto_the_image)
{
    const planned::Wish unasked(RankEngine::automatic);
    RNG rng(12);
    for (const Size ksize : {Size(255, 257), Size(300, 301), Size(20000, 3)})
        for (const int depth : {CV_8U, CV_16S, CV_32F, CV_64F})
        {
            Call call{randomImage(rng, {9, 5}, depth), ksize, depth == CV_8U ? BORDER_WRAP : BORDER_REFLECT};
            call.footprint = ksize.width == 255 && depth >= CV_32F ? xf::getDisc(127.5) : Mat();
            call.ksize = call.footprint.empty() ? ksize : call.footprint.size();
            ASSERT_TRUE(matches(referenceMedian(call), median(call))) << call;
            ASSERT_TRUE(hasRun(RankEngine::weighted)) << call;
        }
}

TEST(XFilter_Rank, signals)
{
    RNG rng(9);
    for (const int depth : {CV_8U, CV_16U, CV_32F})
        for (const int length : {40, 1001, 100001})
        {
            const Mat signal = randomImage(rng, {length > 2000 ? 150000 : 7000, 1}, depth);
            const Mat alongRow = median({signal, {length, 1}, BORDER_REFLECT});
            EXPECT_TRUE(matches(alongRow, median({signal.t(), {1, length}, BORDER_REFLECT}).t()));
            Mat columns;
            hconcat(signal.t(), signal.t(), columns);
            EXPECT_TRUE(matches(alongRow, median({columns, {1, length}, BORDER_REFLECT}).col(1).t()));
            for (int x = 0; x < signal.cols; x += signal.cols / 7 + 1)
                ASSERT_TRUE(matches(referenceMedian({signal.col(x), {length, 1}, BORDER_REFLECT}), alongRow.col(x)))
                    << length;
        }
}

TEST(XFilter_Rank, equals_opencv)
{
    RNG rng(10);
    for (const int type : {CV_8UC1, CV_8UC3, CV_8UC4, CV_16UC1, CV_16SC3, CV_32FC1})
        for (const int side : {3, 5, 7, 15, 31, 101})
        {
            const Mat src = randomImage(rng, {330, 150}, type, false)(Rect(3, 2, 321, 141));
            Mat expected, actual;
            if (side <= 5 || src.depth() == CV_8U)
            {
                cv::medianBlur(src, expected, side);
                xf::medianBlur(src, actual, side);
                ASSERT_TRUE(matches(expected, actual)) << side;
            }
            const Mat shape = getStructuringElement(side == 7 || side == 15 ? MORPH_ELLIPSE : MORPH_RECT, {side, side});
            cv::erode(src, expected, shape, {-1, -1}, 1, BORDER_REPLICATE);
            xf::minFilter(src, actual, {}, BORDER_REPLICATE, 0, noArray(), shape);
            ASSERT_TRUE(matches(expected, actual)) << side;
            cv::dilate(src, expected, shape, {-1, -1}, 1, BORDER_REPLICATE);
            xf::maxFilter(src, actual, {}, BORDER_REPLICATE, 0, noArray(), shape);
            ASSERT_TRUE(matches(expected, actual)) << side;
        }
}

TEST(XFilter_Rank, constant_images_come_back)
{
    for (const int depth : {CV_16U, CV_32F, CV_64F})
    {
        const Mat src(7, 7, depth, Scalar(depth == CV_16U ? 1000 : 0.5001));
        Mat dst;
        xf::medianBlur(src, dst, 7);
        EXPECT_TRUE(matches(src, dst));
    }
    Mat dst;
    xf::medianBlur(Mat::zeros(1000, 1000, CV_8U), dst, 257);
    EXPECT_EQ(0, countNonZero(dst));
}

TEST(XFilter_Rank, channels_are_filtered_alone)
{
    for (const int channels : {2, 5, 9})
    {
        Mat src(19, 17, CV_8UC(channels)), dst, plane, alone;
        std::iota(src.data, src.data + src.total() * channels, uchar(0));
        xf::medianBlur(src, dst, 7);
        for (int c = 0; c < channels; c++)
        {
            extractChannel(src, plane, c);
            cv::medianBlur(plane, alone, 7);
            extractChannel(dst, plane, c);
            EXPECT_TRUE(matches(alone, plane));
        }
    }
}

TEST(XFilter_Rank, window_of_513_on_a_megapixel_of_doubles)
{
    Mat src(1024, 1024, CV_64F), dst;
    RNG(11).fill(src, RNG::NORMAL, 0, 1);
    planned::medianFilter(src, dst, {513, 513});
    for (const Rect pixel : {Rect(0, 0, 1, 1), Rect(700, 300, 1, 1), Rect(1023, 640, 1, 1)})
        EXPECT_TRUE(matches(referenceMedian({src(pixel), {513, 513}}), dst(pixel)));
}

double medianAt(const Mat& row, int width, int flags, int x)
{
    return toDouble(median({row, {width, 1}, BORDER_REPLICATE, flags})).at<double>(x);
}

TEST(XFilter_Rank, even_counts)
{
    const Mat bytes = Mat_<uchar>({1, 4}, {1, 8, 9, 11});
    EXPECT_EQ(9, medianAt(bytes, 4, xf::MEDIAN_UPPER, 2));
    EXPECT_EQ(8, medianAt(bytes, 4, xf::MEDIAN_LOWER, 2));
    EXPECT_EQ(8, medianAt(bytes, 4, xf::MEDIAN_MEAN, 2));
    EXPECT_EQ(8.5, medianAt(Mat_<float>(bytes), 4, xf::MEDIAN_MEAN, 2));
    EXPECT_EQ(67, medianAt(Mat_<schar>({1, 2}, {65, 70}), 2, xf::MEDIAN_MEAN, 1));
    EXPECT_EQ(INT_MAX - 2, medianAt(Mat_<int>({1, 2}, {INT_MAX - 3, INT_MAX}), 2, xf::MEDIAN_MEAN, 1));
    EXPECT_EQ(-1, medianAt(Mat_<int>({1, 2}, {INT_MIN, INT_MAX}), 2, xf::MEDIAN_MEAN, 1));
    EXPECT_EQ(FLT_MAX * 0.75f, medianAt(Mat_<float>({1, 2}, {FLT_MAX / 2, FLT_MAX}), 2, xf::MEDIAN_MEAN, 1));
}

TEST(XFilter_Rank, nan_is_skipped_or_propagated)
{
    const Mat src = Mat_<float>({1, 11}, {NAN, 2, 3, 4, 10, 6, 7, NAN, 9, 10, 11});
    EXPECT_TRUE(
        matches(Mat_<float>({1, 11}, {2, 3, 4, 4, 6, 7, 9, 9, 10, 11, 10}), median({src, {5, 1}, BORDER_REFLECT})));
    EXPECT_TRUE(matches(Mat_<float>({1, 11}, {NAN, NAN, NAN, 4, 6, NAN, NAN, NAN, NAN, NAN, 10}),
                        median({src, {5, 1}, BORDER_REFLECT, xf::NAN_PROPAGATE})));
}

// The networks look for NaN on the side, and must miss no column: the ROI's margins are read only by outer windows.
TEST(XFilter_Rank, a_lone_nan_is_noticed_in_any_column)
{
    for (const int type : {CV_32FC1, CV_32FC3, CV_64FC1, CV_64FC4})
        for (const int side : {3, 5, 7, 11})
            for (const int width : {4, 17, 259}) // long rows take two passes
                for (int x = 0; x < width + side - 1; x += width < 259 || x >= width - 3 ? 1 : 64)
                    for (const int y : {0, side - 1, side})
                    {
                        Mat parent(side + 1, width + side - 1, type, Scalar::all(1));
                        parent.reshape(1).row(y).col(x * parent.channels() + x % parent.channels()) = NAN;
                        const Rect roi(side / 2, side / 2, width, 2);
                        const Call call{parent(roi), {side, side}, BORDER_REPLICATE, xf::NAN_PROPAGATE};
                        const Mat expected = referenceMedian(call);
                        ASSERT_TRUE(matches(expected, median(call))) << call << " at " << Point(x, y);
                        for (const auto extreme : {xf::minFilter, xf::maxFilter})
                        {
                            Mat actual;
                            extreme(call.src, actual, call.ksize, call.border, call.flags, noArray(), noArray(),
                                    call.anchor, call.borderValue);
                            ASSERT_TRUE(matches(expected, actual)) << call << " at " << Point(x, y);
                        }
                    }
}

TEST(XFilter_Rank, border_value_rounds_to_even)
{
    const Mat src = Mat_<uchar>(1, 40, uchar(0)).reshape(40);
    Mat dst;
    xf::maxFilter(src, dst, {3, 3}, BORDER_CONSTANT, 0, noArray(), noArray(), {-1, -1}, 2.5);
    EXPECT_TRUE(matches(Mat_<uchar>(1, 40, uchar(2)), dst.reshape(1)));
}

TEST(XFilter_Rank, masked_samples_are_left_out)
{
    const Mat src = Mat_<float>({3, 3}, {1, 2, 3, 4, 5, 1e6, 1e6, 1e6, 1e6});
    EXPECT_EQ(3, median({src, {3, 3}, BORDER_REPLICATE, 0, src < 10}).at<float>(1, 1));
}

TEST(XFilter_Rank, extremes_under_ellipses)
{
    RNG rng(404);
    for (int i = 0; i < 150; i++)
    {
        const Size size{rng.uniform(4, 20), rng.uniform(4, 20)};
        Call call{randomImage(rng, {rng.uniform(1, i % 3 == 0 ? 330 : 40), rng.uniform(1, 25)},
                              CV_MAKETYPE(allDepths[i % 8], 1 + i % 5), i % 7 == 0),
                  size};
        call.border = i % 4 == 0 ? int(xf::BORDER_SHRINK) : rng.uniform(0, 5);
        call.footprint = getStructuringElement(MORPH_ELLIPSE, size);
        Mat actual;
        (i % 2 == 0 ? xf::minFilter : xf::maxFilter)(call.src, actual, size, call.border, 0, noArray(), call.footprint,
                                                     call.anchor, {});
        ASSERT_TRUE(matches(referenceRank(call, [&](int n) { return i % 2 == 0 ? 0 : n - 1; }), actual)) << call;
    }
}

} // namespace
} // namespace opencv_test
