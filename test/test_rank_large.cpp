// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Windows too large for brute force over a whole image, so that it checks only some lines of it.

#include "planned.hpp"
#include "reference.hpp"

namespace opencv_test {
namespace {

void checkLines(RNG& rng, const Call& call, int percentile)
{
    const Mat actual = withAnyThreads([&](Mat& dst) {
        planned::percentileFilter(call.src, dst, call.ksize, percentile, call.border, 0, noArray(), call.footprint);
    });
    const Size size = call.src.size();
    // Thinned out, for the largest windows.
    const int step = call.cells() / 1000 + 1;
    const Point crossing{rng.uniform(0, size.width), rng.uniform(0, size.height)};
    for (int i = rng.uniform(0, step); i < size.width + size.height; i += step)
    {
        const Rect pixel(i < size.width ? Point(i, crossing.y) : Point(crossing.x, i - size.width), Size(1, 1));
        Call part = call;
        part.src = call.src(pixel);
        ASSERT_TRUE(matches(referenceRank(part, [&](int n) { return n * percentile / 100; }), actual(pixel)))
            << call << " percentile " << percentile << " at " << pixel.tl();
    }
}

//! Noise on a slope, so that nearly all samples differ and the answers drift.
Mat slope(RNG& rng, Size size, int depth)
{
    Mat_<double> values(size);
    for (int y = 0; y < size.height; y++)
        for (int x = 0; x < size.width; x++)
            values(y, x) = 30 * (x + y) + rng.uniform(0., 20000.);
    Mat image;
    values.convertTo(image, depth, depth == CV_8U ? 0.006 : depth == CV_32S ? 30000 : 1);
    return image;
}

// Both sides of each change of engine, as the choice itself has them on this instruction set.
TEST(XFilter_RankLarge, crossovers)
{
    const planned::Wish unasked(RankEngine::automatic);
    RNG rng(5);
    const Size image(270, 140);
    const std::function<Mat(int)> families[] = {
        [](int n) -> Mat { return Mat::ones(n, n, CV_8U); },     [](int n) -> Mat { return Mat::ones(100, n, CV_8U); },
        [](int n) -> Mat { return Mat::ones(8, n, CV_8U); },     [](int n) -> Mat { return Mat::ones(n, 3, CV_8U); },
        [](int n) -> Mat { return Mat::ones(1, 3 * n, CV_8U); }, [](int n) { return xf::getDisc(std::min(n, 60)); }};
    int crossovers = 0;
    for (const auto& family : families)
        for (const int depth : {CV_8U, CV_16U, CV_32F, CV_64F})
        {
            const auto engineFor = [&](int n) { return xf::chosenRankEngine(depth, image, family(n)); };
            // Each round bisects for the end of the engine that `first` has.
            for (int first = 3, last = 520; engineFor(first) != engineFor(last); crossovers++)
            {
                int below = first, above = last;
                while (above - below > 1)
                    (engineFor((below + above) / 2) == engineFor(first) ? below : above) = (below + above) / 2;
                for (const int n : {below, above})
                {
                    Call call{slope(rng, image, depth), family(n).size(), BORDER_REFLECT};
                    call.footprint = family(n);
                    ASSERT_NO_FATAL_FAILURE(checkLines(rng, call, 25));
                    ASSERT_TRUE(hasRun(engineFor(n))) << call;
                }
                first = above;
            }
        }
    EXPECT_GE(crossovers, 24);
}

// Both sides of each change of tile, coordinate type and index type within an engine.
TEST(XFilter_RankLarge, rectangles)
{
    RNG rng(1);
    const Size sizes[] = {{25, 25}, {26, 26},   {40, 40},   {41, 41},   {48, 48},   {49, 49}, {64, 64},
                          {65, 65}, {129, 130}, {160, 160}, {161, 161}, {162, 162}, {3, 512}, {255, 23}};
    const int depths[] = {CV_16U, CV_32F, CV_32S, CV_64F};
    for (size_t i = 0; i < 4 * std::size(sizes); i++)
    {
        const RankEngine engine = i % 4 < 2 ? RankEngine::pivotRanks : RankEngine::tileRanks;
        const planned::Wish wish(engine);
        const Call call{slope(rng, {270, 140}, depths[(i + i / 4) % 4]), sizes[i / 4], BORDER_REFLECT};
        ASSERT_NO_FATAL_FAILURE(checkLines(rng, call, rng.uniform(5, 96)));
        ASSERT_TRUE(hasRun(engine)) << call;
    }
}

TEST(XFilter_RankLarge, discs)
{
    RNG rng(2);
    const planned::Wish wish(RankEngine::pivotRanks);
    for (const double radius : {16., 31.5, 32., 80., 81., 127.5, 128., 150.5, 255.9, 256.})
        for (const int depth : {CV_8U, radius == 32 || radius == 81 ? CV_16U : CV_32F})
        {
            Call call{slope(rng, radius < 256 ? Size(200, 140) : Size(20, 10), depth), {}, BORDER_WRAP};
            call.footprint = xf::getDisc(radius);
            call.ksize = call.footprint.size();
            ASSERT_NO_FATAL_FAILURE(checkLines(rng, call, rng.uniform(5, 96)));
            ASSERT_TRUE(hasRun(radius < 256 ? RankEngine::pivotRanks : RankEngine::weighted)) << call;
        }
}

// Both sides of the limits of a table of 16 rows, and of coordinates in bytes.
TEST(XFilter_RankLarge, ellipses_rings_and_patterns)
{
    RNG rng(3);
    const planned::Wish wish(RankEngine::pivotRanks);
    int index = 0;
    for (const Size size :
         {Size(31, 16), Size(17, 33), Size(51, 21), Size(65, 65), Size(161, 40), Size(162, 40), Size(30, 161)})
        for (int kind = 0; kind < 3; kind++)
        {
            const int depths[] = {CV_8U, CV_16U, CV_32F, CV_64F};
            Call call{slope(rng, {200, 110}, depths[index++ % 4]), size, BORDER_REFLECT};
            call.footprint = getStructuringElement(MORPH_ELLIPSE, size);
            if (kind == 1)
                call.footprint(Rect(Point(size / 4), size / 2)) = 0;
            for (int x = 0; kind == 2 && x < size.width; x += 1 + size.width / 4)
                call.footprint.col(x) = 0;
            ASSERT_NO_FATAL_FAILURE(checkLines(rng, call, rng.uniform(5, 96)));
            ASSERT_TRUE(hasRun(size.width <= 161 ? RankEngine::pivotRanks : RankEngine::slidingRanks)) << call;
        }
}

// Up to 16 values are listed. With more, these stripes make the median jump across the sorted tile on every row,
// until the pivots hand the rest of the tile over to buckets.
TEST(XFilter_RankLarge, stripes_with_few_values)
{
    const planned::Wish wish(RankEngine::pivotRanks);
    for (const int depth : {CV_16U, CV_32S, CV_32F, CV_64F})
        for (const int extraValues : {0, 14, 15, 40})
        {
            Mat_<double> values(110, 60);
            for (int y = 0; y < values.rows; y++)
                values.row(y) = y % 2 == 0 ? 1000 : 60000;
            for (int i = 0; i < extraValues; i++)
                values(2 * i + 1, i) = 300 * i;
            Call call{{}, {21, 21}, BORDER_REFLECT_101};
            values.convertTo(call.src, depth);
            Mat actual;
            planned::medianFilter(call.src, actual, call.ksize, call.border);
            ASSERT_TRUE(hasRun(RankEngine::pivotRanks));
            Call strip = call;
            strip.src = call.src.colRange(20, 26);
            ASSERT_TRUE(matches(referenceMedian(strip), actual.colRange(20, 26))) << call << ' ' << extraValues;
        }
}

// Runs are doubled up to a vector's length, and joined in blocks beyond seven of those, for each width of vector.
//! Column stripes, interlaced rows, a raw mosaic, and a flat ground with hot and dead pixels.
Mat jumpyPicture(RNG& rng, int kind, int depth)
{
    Mat_<float> picture(Size(rng.uniform(150, 200), rng.uniform(90, 120)));
    const float low = rng.uniform(0.f, 100.f), step = rng.uniform(20.f, 70.f), noise = rng.uniform(1.f, 15.f);
    for (int y = 0; y < picture.rows; y++)
        for (int x = 0; x < picture.cols; x++)
        {
            const int level = kind == 0   ? x % 2 * 2 * int(x < 120)
                              : kind == 1 ? y % 2 * 2
                              : kind == 2 ? x % 2 + y % 2
                                          : 0;
            const bool isHot = kind == 3 && rng.uniform(0, 100) == 0;
            picture(y, x) = isHot ? rng.uniform(-1e5f, 1e5f) : low + step * float(level) + rng.uniform(0.f, noise);
        }
    Mat samples;
    picture.convertTo(samples, depth, depth == CV_16U ? 250 : 1);
    return samples;
}

TEST(XFilter_RankLarge, answers_that_jump)
{
    RNG rng(90);
    for (int i = 0; i < 24; i++)
    {
        const Mat src = jumpyPicture(rng, i % 4, std::array{CV_8U, CV_16U, CV_32F}[i / 4 % 3]);
        const Size ksize(rng.uniform(10, 14) * 2 + 1, rng.uniform(10, 14) * 2 + 1);
        const Mat expected = referenceMedian({src, ksize});
        Mat actual;
        planned::medianFilter(src, actual, ksize);
        ASSERT_TRUE(matches(expected, actual)) << i;
    }
}

TEST(XFilter_RankLarge, extremes_of_long_runs)
{
    RNG rng(4);
    for (const int width : {7, 8, 14, 15, 28, 29, 56, 57, 64, 112, 113, 224, 225, 448, 449, 1000})
        for (const int depth : {CV_8U, CV_16U, CV_32S, CV_32F, CV_64F})
            for (int channels = 1; channels <= 4; channels++)
            {
                // Few outliers, so that each shows where exactly its windows end.
                const int sign = rng.uniform(0, 2) * 2 - 1;
                Mat_<double> values(2, (width + rng.uniform(1, 200)) * channels, 128.);
                for (int i = 0; i < channels * (2 + values.cols / width / channels); i++)
                    values(i % 2, rng.uniform(0, values.cols)) = 128 + sign * rng.uniform(1, 128);
                Mat src, expected, actual;
                values.reshape(channels).convertTo(src, depth);
                const Size ksize(width, rng.uniform(0, 4) == 0 ? 9 : 1);
                const int border = rng.uniform(0, 2) == 0 ? BORDER_REPLICATE : BORDER_REFLECT;
                (sign < 0 ? xf::minFilter : xf::maxFilter)(src, actual, ksize, border, 0, noArray(), noArray(),
                                                           {-1, -1}, {});
                cv::morphologyEx(values.reshape(channels), expected, sign < 0 ? MORPH_ERODE : MORPH_DILATE,
                                 Mat::ones(ksize, CV_8U), {-1, -1}, 1, border);
                ASSERT_TRUE(matches(expected, actual)) << typeToString(src.type()) << ' ' << ksize;
            }
}

} // namespace
} // namespace opencv_test
