// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Windows too large for brute force over a whole image, so that it checks only some lines of it.

#include "reference.hpp"

namespace opencv_test {
namespace {

void checkLines(RNG& rng, const Call& call, int percentile)
{
    const Mat actual = withAnyThreads([&](Mat& dst) {
        xf::percentileFilter(call.src, dst, call.ksize, percentile, call.border, 0, noArray(), call.footprint);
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

// Both sides of each change of engine, tile, coordinate type and index type.
TEST(XFilter_RankLarge, rectangles)
{
    RNG rng(1);
    const Size sizes[] = {{33, 33},   {34, 34},   {64, 64}, {65, 65}, {129, 130}, {161, 161}, {162, 162},
                          {320, 100}, {321, 100}, {96, 8},  {97, 8},  {3, 512},   {3, 513},   {255, 23}};
    const int depths[] = {CV_16U, CV_32F, CV_32S, CV_64F};
    for (size_t i = 0; i < 2 * std::size(sizes) && !HasFailure(); i++)
        checkLines(rng, {slope(rng, {270, 140}, depths[(i + i / 4) % 4]), sizes[i / 2], BORDER_REFLECT},
                   rng.uniform(5, 96));
}

TEST(XFilter_RankLarge, discs)
{
    RNG rng(2);
    for (const double radius : {16., 31.5, 32., 80., 81., 127.5, 128., 150.5, 255.9, 256.})
        for (const int depth : {CV_8U, radius == 32 || radius == 81 ? CV_16U : CV_32F})
        {
            Call call{slope(rng, radius < 256 ? Size(200, 140) : Size(20, 10), depth), {}, BORDER_WRAP};
            call.footprint = xf::getDisc(radius);
            call.ksize = call.footprint.size();
            ASSERT_NO_FATAL_FAILURE(checkLines(rng, call, rng.uniform(5, 96)));
        }
}

// Both sides of the limits of a table of 16 rows, and of coordinates in bytes.
TEST(XFilter_RankLarge, ellipses_rings_and_patterns)
{
    RNG rng(3);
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
        }
}

// Up to 16 values are listed. With more, these stripes make the median jump across the sorted tile on every row,
// until the pivots hand the rest of the tile over to buckets.
TEST(XFilter_RankLarge, stripes_with_few_values)
{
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
            xf::medianFilter(call.src, actual, call.ksize, call.border);
            Call strip = call;
            strip.src = call.src.colRange(20, 26);
            ASSERT_TRUE(matches(referenceMedian(strip), actual.colRange(20, 26))) << call << ' ' << extraValues;
        }
}

// Runs are doubled up to a vector's length, and joined in blocks beyond seven of those, for each width of vector.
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
