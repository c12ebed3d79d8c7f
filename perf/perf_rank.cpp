// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "perf_precomp.hpp"

namespace opencv_test {
namespace {

auto greyTypes() { return Values(CV_8UC1, CV_16UC1, CV_32FC1); }

using Median = FilterTest<Library>;
PERF_TEST_P_(Median, medianBlur)
{
    compare(
        "cv::medianBlur", [&] { cv::medianBlur(src, dst, side); }, [&] { xf::medianBlur(src, dst, side); });
}
INSTANTIATE_TEST_CASE_P(Main, Median,
                        Combine(Values(benchmarkSize), Values(CV_8UC1, CV_8UC3, CV_8UC4, CV_16UC1, CV_32FC1),
                                Values(PHOTO), Values(3, 5, 7, 31, 101), Library::all()));
INSTANTIATE_TEST_CASE_P(Windows, Median,
                        Combine(Values(benchmarkSize), greyTypes(), Values(PHOTO), Values(9, 11, 15, 21, 51, 201),
                                Library::all()));
INSTANTIATE_TEST_CASE_P(Types, Median,
                        Combine(Values(perf::szVGA), Values(CV_16SC1, CV_8UC(5)), Values(NOISE), Values(3, 5),
                                Library::all()));
INSTANTIATE_TEST_CASE_P(Pictures, Median,
                        Combine(Values(perf::szVGA), greyTypes(), Values(NOISE, CONSTANT, TWO_VALUED, RAMP),
                                Values(3, 5, 15, 51), Library::all()));
INSTANTIATE_TEST_CASE_P(TwelveBits, Median,
                        Combine(Values(perf::szVGA), Values(CV_16UC1), Values(TWELVE_BITS), Values(3, 5),
                                Library::all()));
INSTANTIATE_TEST_CASE_P(Sizes, Median,
                        Combine(Values(Size(64, 64), Size(333, 251)), greyTypes(), Values(PHOTO), Values(3, 5, 15, 51),
                                Library::all()));
INSTANTIATE_TEST_CASE_P(Page, Median,
                        Combine(Values(benchmarkSize), Values(CV_8UC1), Values(PAGE), Values(17, 21, 31, 101),
                                Library::all()));
INSTANTIATE_TEST_CASE_P(Sky, Median,
                        Combine(Values(benchmarkSize), Values(CV_16UC1), Values(SKY), Values(21, 31, 101),
                                Library::all()));
// OpenCV does not skip NaN.
INSTANTIATE_TEST_CASE_P(Holes, Median,
                        Combine(Values(benchmarkSize), Values(CV_32FC1), Values(HOLES), Values(5, 31),
                                Values(XFILTER)));

enum
{
    SQUARE,
    EVEN_SQUARE,
    DISC,
    ELLIPSE,
    RING,
    ROW,
    COLUMN
};
CV_ENUM(Shape, SQUARE, EVEN_SQUARE, DISC, ELLIPSE, RING, ROW, COLUMN)

Mat makeFootprint(int shape, int side)
{
    if (shape == ELLIPSE)
        return cv::getStructuringElement(MORPH_ELLIPSE, {side, side});
    if (shape == EVEN_SQUARE)
        return Mat::ones(side - 1, side - 1, CV_8U);
    if (shape != DISC && shape != RING)
        return Mat::ones(shape == ROW ? 1 : side, shape == COLUMN ? 1 : side, CV_8U);
    Mat disc = xf::getDisc(side >> 1);
    if (shape == RING)
        cv::circle(disc, {side / 2, side / 2}, side / 4, 0, FILLED);
    return disc;
}

using MedianShapes = FilterTest<Shape>;
PERF_TEST_P_(MedianShapes, medianFilter)
{
    const Mat footprint = makeFootprint(lastParameter(), side);
    measure([&] { xf::medianFilter(src, dst, {}, BORDER_REPLICATE, 0, noArray(), footprint); });
}
INSTANTIATE_TEST_CASE_P(Windows, MedianShapes,
                        Combine(Values(benchmarkSize), greyTypes(), Values(PHOTO), Values(3, 5, 11, 31),
                                Values(EVEN_SQUARE, DISC, ELLIPSE, RING, ROW, COLUMN)));
INSTANTIATE_TEST_CASE_P(Large, MedianShapes,
                        Combine(Values(benchmarkSize), greyTypes(), Values(PHOTO), Values(101), Values(DISC, ROW)));

using MedianOfSignal = FilterTest<>;
PERF_TEST_P_(MedianOfSignal, medianFilter)
{
    src = src.reshape(0, 1);
    dst = dst.reshape(0, 1);
    measure([&] { xf::medianFilter(src, dst, {side, 1}); });
}
INSTANTIATE_TEST_CASE_P(Windows, MedianOfSignal,
                        Combine(Values(benchmarkSize), greyTypes(), Values(PHOTO), Values(3, 5, 11, 31, 501, 10001)));

enum
{
    MASK,
    SHRINK,
    MEAN_OF_MIDDLES
};
CV_ENUM(Option, MASK, SHRINK, MEAN_OF_MIDDLES)

using MedianOptions = FilterTest<Option>;
PERF_TEST_P_(MedianOptions, medianFilter)
{
    const int option = lastParameter(), border = option == SHRINK ? int(xf::BORDER_SHRINK) : BORDER_REPLICATE;
    const Mat mask = option == MASK ? makeMask(src.size()) : Mat();
    if (option == MEAN_OF_MIDDLES)
        measure([&] { xf::medianFilter(src, dst, ksize - Size(1, 1), border, xf::MEDIAN_MEAN); });
    else
        measure([&] { xf::medianFilter(src, dst, ksize, border, 0, mask); });
}
INSTANTIATE_TEST_CASE_P(Windows, MedianOptions,
                        Combine(Values(benchmarkSize), greyTypes(), Values(PHOTO), Values(3, 5, 11, 31),
                                Option::all()));

using Percentile = FilterTest<>;
PERF_TEST_P_(Percentile, percentileFilter)
{
    measure([&] { xf::percentileFilter(src, dst, ksize, 25); });
}
INSTANTIATE_TEST_CASE_P(Main, Percentile,
                        Combine(Values(benchmarkSize), Values(CV_8UC1, CV_32FC1), Values(PHOTO), Values(7, 31, 101)));

using Minimum = FilterTest<Shape, Library>;
PERF_TEST_P_(Minimum, minFilter)
{
    const int shape = get<4>(GetParam());
    const Mat element = makeFootprint(shape, side), footprint = shape == SQUARE ? Mat() : element;
    compare(
        "cv::erode",
        [&] {
            cv::erode(src, dst, element, {-1, -1}, 1, BORDER_REPLICATE);
        },
        [&] { xf::minFilter(src, dst, ksize, BORDER_REPLICATE, 0, noArray(), footprint); });
}
INSTANTIATE_TEST_CASE_P(Main, Minimum,
                        Combine(Values(benchmarkSize), Values(CV_8UC1, CV_8UC4, CV_32FC1), Values(PHOTO),
                                Values(3, 31, 101, 301), Values(SQUARE), Library::all()));
INSTANTIATE_TEST_CASE_P(Discs, Minimum,
                        Combine(Values(benchmarkSize), Values(CV_8UC1), Values(PHOTO), Values(31, 101), Values(DISC),
                                Library::all()));

using Outliers = FilterTest<>;
PERF_TEST_P_(Outliers, removeOutliers)
{
    measure([&] { xf::removeOutliers(src, dst, ksize, src.depth() == CV_32F ? 0.1 : 25); });
}
INSTANTIATE_TEST_CASE_P(Main, Outliers, Combine(Values(benchmarkSize), greyTypes(), Values(PHOTO), Values(3, 7)));

} // namespace
} // namespace opencv_test
