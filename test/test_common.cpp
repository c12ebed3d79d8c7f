// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The rules that hold for every function.

#include <thread>

#include "reference.hpp"

namespace opencv_test {
namespace {

using Filter = std::function<void(InputArray, OutputArray, int side)>;

std::vector<Filter> everyFilter()
{
    return {[](InputArray s, OutputArray d, int k) { xf::medianBlur(s, d, k); },
            [](InputArray s, OutputArray d, int k) {
                xf::medianFilter(s, d, {k, k}, BORDER_WRAP);
            },
            [](InputArray s, OutputArray d, int k) {
                xf::percentileFilter(s, d, {k, k}, 20, xf::BORDER_SHRINK);
            },
            [](InputArray s, OutputArray d, int k) {
                xf::rankFilter(s, d, {k, k}, -2, BORDER_REFLECT);
            },
            [](InputArray s, OutputArray d, int k) {
                xf::minFilter(s, d, {k, k});
            },
            [](InputArray s, OutputArray d, int k) {
                xf::maxFilter(s, d, {k, k});
            },
            [](InputArray s, OutputArray d, int k) {
                xf::separableMedianFilter(s, d, {k, k});
            },
            [](InputArray s, OutputArray d, int k) {
                xf::quantizedMedianFilter(s, d, {k, k}, 10);
            },
            [](InputArray s, OutputArray d, int k) {
                xf::blur(s, d, {k, k});
            },
            [](InputArray s, OutputArray d, int k) {
                xf::boxFilter(s, d, -1, {k, k});
            },
            [](InputArray s, OutputArray d, int k) {
                xf::meanFilter(s, d, {k, k});
            },
            [](InputArray s, OutputArray d, int k) {
                xf::GaussianBlur(s, d, {k, k}, 0);
            },
            [](InputArray s, OutputArray d, int k) { xf::gaussianFilter(s, d, k / 6.); },
            [](InputArray s, OutputArray d, int k) { xf::bilateralFilter(s, d, k, 30, k / 3.); }};
}

Mat filtered(const Filter& filter, const Mat& src, int side = 5)
{
    Mat dst;
    filter(src, dst, side);
    return dst;
}

Mat noise(Size size, int type = CV_8UC1)
{
    Mat image(size, type);
    RNG(60).fill(image, RNG::UNIFORM, 0, 256);
    return image;
}

TEST(XFilter_Common, disc)
{
    Mat widths;
    reduce(xf::getDisc(2), widths, 1, REDUCE_SUM, CV_32S);
    EXPECT_TRUE(matches(Mat_<int>({5, 1}, {1, 3, 5, 3, 1}), widths));
    EXPECT_TRUE(matches(Mat::ones(1, 1, CV_8U), xf::getDisc(0.9)));
}

TEST(XFilter_Common, one_pixel_in_place)
{
    for (const Filter& filter : everyFilter())
        for (const int side : {9, 741})
        {
            Mat pixel(1, 1, CV_8U, Scalar(123));
            filter(pixel, pixel, side);
            EXPECT_EQ(123, pixel.at<uchar>(0));
        }
}

TEST(XFilter_Common, output_may_overlap_the_input)
{
    const Rect from(4, 4, 300, 150);
    for (const Filter& filter : everyFilter())
        for (const Point shift : {Point(0, 0), Point(3, 2), Point(-4, -4), Point(0, 150)})
        {
            const Mat parent = noise({310, 310});
            const Mat expected = filtered(filter, parent(from));
            Mat dst = parent(from + shift);
            filter(parent(from), dst, 5);
            EXPECT_TRUE(matches(expected, parent(from + shift)));
        }
}

TEST(XFilter_Common, output_may_be_the_mask_or_change_depth)
{
    const Mat src = noise({200, 300});
    Mat mask = src > 60, expected, image = src.clone();
    xf::medianFilter(src, expected, {5, 5}, BORDER_REPLICATE, 0, mask);
    xf::medianFilter(src, mask, {5, 5}, BORDER_REPLICATE, 0, mask);
    EXPECT_TRUE(matches(expected, mask));
    cv::boxFilter(src, expected, CV_32F, {3, 3});
    xf::boxFilter(image, image, CV_32F, {3, 3});
    EXPECT_TRUE(matches(expected, image, 1e-4));
}

TEST(XFilter_Common, writes_only_its_output)
{
    for (const Filter& filter : everyFilter())
        for (const int width : {1, 17, 65, 333})
        {
            Mat parent(12, width + 2, CV_8UC3, Scalar::all(77)), dst = parent(Rect(1, 1, width, 10));
            filter(noise(dst.size(), CV_8UC3), dst, 3);
            dst = Scalar::all(77);
            EXPECT_EQ(0, countNonZero(parent.reshape(1) != 77));
        }
}

// Such rows share their cache sets, and take another way to the output.
TEST(XFilter_Common, rows_of_whole_pages_give_the_same_bits)
{
    for (const Filter& filter : everyFilter())
        for (const int type : {CV_32FC1, CV_32FC4})
            for (const int side : {3, 5, 7})
            {
                Mat pages(60, 4096 / CV_ELEM_SIZE(type), type), expected;
                RNG(side).fill(pages, RNG::UNIFORM, 1, 2);
                const Rect from(4, 4, 43, 21), to = from + Point(0, 30);
                Mat wanted = pages.clone(), dst = pages(to);
                filter(pages.colRange(0, 151).clone()(from), expected, side);
                expected.copyTo(wanted(to));
                filter(pages(from), dst, side);
                ASSERT_TRUE(matches(wanted, pages)) << typeToString(type) << ' ' << side;
            }
}

TEST(XFilter_Common, takes_other_kinds_of_array)
{
    const Mat src = noise({70, 20});
    for (const Filter& filter : everyFilter())
    {
        const Mat expected = filtered(filter, src);
        Mat_<uchar> typed;
        filter(Mat_<uchar>(src), typed, 5);
        EXPECT_TRUE(matches(expected, typed));
        std::vector<uchar> signal = src.row(0);
        filter(signal, signal, 5);
        EXPECT_TRUE(matches(filtered(filter, src.row(0).clone()), Mat(1, int(signal.size()), CV_8U, signal.data())));
    }
}

TEST(XFilter_Common, row_offsets_beyond_two_gigabytes)
{
    if (sizeof(size_t) < 8)
        return;
    // Only the pages that are touched take memory.
    const Mat parent(40, 1 << 26, CV_8U), compact = noise({100, 40});
    Mat src(40, 100, CV_8U, parent.data, parent.step), dst(40, 100, CV_8U, parent.data + 4096, parent.step);
    compact.copyTo(src);
    for (const Filter& filter : everyFilter())
        for (const int side : {3, 31})
        {
            filter(src, dst, side);
            EXPECT_TRUE(matches(filtered(filter, compact, side), dst));
        }
    xf::medianBlur(parent.colRange(0, 100), dst, 7);
    EXPECT_TRUE(matches(referenceMedian({compact, {7, 7}}), dst));
}

TEST(XFilter_Common, calls_from_several_threads)
{
    const Mat src = noise({400, 300}, CV_16UC1);
    const std::vector<Filter> filters = everyFilter();
    std::vector<Mat> results(filters.size());
    std::vector<std::thread> threads;
    for (size_t i = 0; i < filters.size(); i++)
        threads.emplace_back([&, i] { filters[i](src, results[i], 9); });
    for (std::thread& thread : threads)
        thread.join();
    for (size_t i = 0; i < filters.size(); i++)
        EXPECT_TRUE(matches(filtered(filters[i], src, 9), results[i]));
}

//! Expects an exception whose message holds `words`, and an untouched output.
void expectRefusal(const String& words, const std::function<void(Mat&)>& call)
{
    Mat dst(2, 3, CV_16S, Scalar(5));
    try
    {
        call(dst);
        ADD_FAILURE() << "accepted: " << words;
    }
    catch (const Exception& error)
    {
        EXPECT_NE(String::npos, error.err.find(words)) << error.err;
    }
    EXPECT_TRUE(matches(Mat(2, 3, CV_16S, Scalar(5)), dst));
}

#define EXPECT_REFUSAL(words, call) expectRefusal(words, [&]([[maybe_unused]] Mat& dst) { xf::call; })

const Mat bytes = Mat::ones(8, 8, CV_8U), floats = Mat::ones(8, 8, CV_32F);
const Size three(3, 3);

TEST(XFilter_Refuses, empty_or_three_dimensional_input)
{
    for (const Filter& filter : everyFilter())
    {
        expectRefusal("src is empty", [&](Mat& dst) { filter(Mat(), dst, 3); });
        expectRefusal("src has 3 dimensions", [&](Mat& dst) { filter(Mat(std::vector<int>{3, 3, 3}, CV_8U), dst, 3); });
    }
}

TEST(XFilter_Refuses, bad_windows)
{
    EXPECT_REFUSAL("ksize is 4", medianBlur(bytes, dst, 4));
    EXPECT_REFUSAL("ksize is -3", medianBlur(bytes, dst, -3));
    EXPECT_REFUSAL("ksize is 4097x4097", medianBlur(bytes, dst, 4097));
    EXPECT_REFUSAL("ksize is 0x3", blur(bytes, dst, {0, 3}));
    EXPECT_REFUSAL("ksize is 65536x65536", minFilter(bytes, dst, {65536, 65536}));
    EXPECT_REFUSAL("anchor is (3, 0)", blur(bytes, dst, three, {3, 0}));
    EXPECT_REFUSAL("anchor is (0, -2)", meanFilter(bytes, dst, three, BORDER_WRAP, 0, noArray(), noArray(), {0, -2}));
    EXPECT_REFUSAL("ksize is 4x3", GaussianBlur(bytes, dst, {4, 3}, 1));
    EXPECT_REFUSAL("ksize is 65537x3", GaussianBlur(bytes, dst, {65537, 3}, 1));
    EXPECT_REFUSAL("d is 1025", bilateralFilter(bytes, dst, 1025, 1, 1));
    EXPECT_REFUSAL("radius is -1", getDisc(-1));
    EXPECT_REFUSAL("radius is nan", getDisc(NAN));
}

TEST(XFilter_Refuses, bad_masks_and_footprints)
{
    EXPECT_REFUSAL("mask is 8x3", medianFilter(bytes, dst, three, BORDER_WRAP, 0, bytes.rowRange(0, 3)));
    EXPECT_REFUSAL("mask is CV_32FC1", gaussianFilter(bytes, dst, 1, 1, BORDER_WRAP, 0, floats));
    EXPECT_REFUSAL("footprint is CV_32FC1", meanFilter(bytes, dst, {}, BORDER_WRAP, 0, noArray(), floats));
    EXPECT_REFUSAL("footprint is all zeros", maxFilter(bytes, dst, {}, BORDER_WRAP, 0, noArray(), bytes * 0));
    EXPECT_REFUSAL("ksize is 3x3", maxFilter(bytes, dst, three, BORDER_WRAP, 0, noArray(), bytes));
}

TEST(XFilter_Refuses, numbers_out_of_range)
{
    EXPECT_REFUSAL("rank is 9", rankFilter(bytes, dst, three, 9));
    EXPECT_REFUSAL("rank is -10", rankFilter(bytes, dst, three, -10));
    EXPECT_REFUSAL("percentile is 100.5", percentileFilter(bytes, dst, three, 100.5));
    EXPECT_REFUSAL("percentile is nan", percentileFilter(bytes, dst, three, NAN));
    EXPECT_REFUSAL("bits is 7", quantizedMedianFilter(bytes, dst, three, 7));
    EXPECT_REFUSAL("sigmaX is 0", gaussianFilter(bytes, dst, 0));
    EXPECT_REFUSAL("sigmaX is 1e+09", GaussianBlur(bytes, dst, {}, 1e9));
    EXPECT_REFUSAL("sigmaY is nan", GaussianBlur(bytes, dst, three, 1, NAN));
    EXPECT_REFUSAL("sigmaColor is nan", bilateralFilter(bytes, dst, 3, NAN, 1));
    EXPECT_REFUSAL("sigmaSpace is 400", bilateralFilter(bytes, dst, 0, 1, 400));
    EXPECT_REFUSAL("borderType is 5", blur(bytes, dst, three, {-1, -1}, BORDER_TRANSPARENT));
}

TEST(XFilter_Refuses, unknown_or_conflicting_flags)
{
    EXPECT_REFUSAL("0x40", medianFilter(bytes, dst, three, BORDER_WRAP, 0x40));
    EXPECT_REFUSAL("MEDIAN_LOWER | MEDIAN_MEAN",
                   medianFilter(bytes, dst, three, BORDER_WRAP, xf::MEDIAN_LOWER | xf::MEDIAN_MEAN));
    EXPECT_REFUSAL("METHOD_SORT | METHOD_HEAP",
                   minFilter(bytes, dst, three, BORDER_WRAP, xf::METHOD_SORT | xf::METHOD_HEAP));
    EXPECT_REFUSAL("METHOD_APPROXIMATE", medianFilter(bytes, dst, three, BORDER_WRAP, xf::METHOD_APPROXIMATE));
    EXPECT_REFUSAL("MEDIAN_LOWER | MEDIAN_MEAN", GaussianBlur(bytes, dst, three, 1, 1, BORDER_WRAP, 3));
    EXPECT_REFUSAL("METHOD_HUANG", meanFilter(bytes, dst, three, BORDER_WRAP, xf::METHOD_HUANG));
}

TEST(XFilter_Refuses, wide_integers_in_another_depth_or_function)
{
    EXPECT_REFUSAL("must have depth CV_32S", medianFilter(bytes, dst, three, BORDER_WRAP, xf::SAMPLES_UNSIGNED));
    EXPECT_REFUSAL("must have depth CV_64F", meanFilter(floats, dst, three, BORDER_WRAP, xf::SAMPLES_INT64));
    EXPECT_REFUSAL("64-bit", quantizedMedianFilter(toDouble(bytes), dst, three, 8, BORDER_WRAP, xf::SAMPLES_INT64));
    EXPECT_REFUSAL("SAMPLES_UNSIGNED", bilateralFilter(bytes, dst, 3, 1, 1, BORDER_WRAP, xf::SAMPLES_UNSIGNED));
}

TEST(XFilter_Refuses, what_a_method_cannot_take)
{
    const Mat disc = xf::getDisc(2);
    EXPECT_REFUSAL("METHOD_HUANG cannot take src of depth CV_32F",
                   medianFilter(floats, dst, three, BORDER_WRAP, xf::METHOD_HUANG));
    EXPECT_REFUSAL("METHOD_CONSTANT_TIME cannot take src",
                   medianFilter(floats, dst, three, BORDER_WRAP, xf::METHOD_CONSTANT_TIME));
    EXPECT_REFUSAL("METHOD_GLOBAL_SORT cannot take a footprint",
                   medianFilter(bytes, dst, {}, BORDER_WRAP, xf::METHOD_GLOBAL_SORT, noArray(), disc));
    EXPECT_REFUSAL("METHOD_SUMMED_AREA cannot take a footprint",
                   meanFilter(bytes, dst, {}, BORDER_WRAP, xf::METHOD_SUMMED_AREA, noArray(), disc));
    EXPECT_REFUSAL("src is CV_64FC1", bilateralFilter(toDouble(bytes), dst, 3, 1, 1));
}

#if CV_VERSION_MAJOR >= 5
TEST(XFilter_Refuses, the_additional_depths_of_opencv_5)
{
    EXPECT_REFUSAL("src has depth CV_16BF", medianBlur(Mat(3, 3, CV_16BF), dst, 3));
    EXPECT_REFUSAL("CV_16BF", boxFilter(bytes, dst, CV_16BF, three));
}
#endif

} // namespace
} // namespace opencv_test
