// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// A short pass through every engine, which compares the widest instruction set with the narrowest. The other tests hold
// both to brute force, but would take hours under an emulator; `scripts/test-build avx512` runs these there.

#if defined(XFILTER_ISA_ON_AVX2) || defined(XFILTER_ISA_ON_AVX512) // before dispatch.hpp gives them defaults
#define XFILTER_HAS_SEVERAL_SETS
#endif

#include <cstdlib>

#include "planned.hpp"
#include "reference.hpp"
#include "simd/dispatch.hpp"

namespace opencv_test {
namespace {

TEST(XFilter_InstructionSets, the_expected_one_runs)
{
    const char* expected = std::getenv("XFILTER_EXPECT_ISA");
    const xf::Isa widest = checkHardwareSupport(CV_CPU_AVX512_SKX) && checkHardwareSupport(CV_CPU_AVX2)
                               ? xf::Isa::XFILTER_ISA_ON_AVX512
                           : checkHardwareSupport(CV_CPU_AVX2) ? xf::Isa::XFILTER_ISA_ON_AVX2
                                                               : xf::Isa::XFILTER_ISA_ON_ANY;
    EXPECT_EQ(expected ? expected : nameOf(widest), xf::getInstructionSet());
    setUseOptimized(false);
    EXPECT_EQ(nameOf(xf::Isa::XFILTER_ISA_ON_ANY), xf::getInstructionSet());
    setUseOptimized(true);
}

#ifdef XFILTER_HAS_SEVERAL_SETS

//! Rows that fill two of the widest vectors, and end within a third.
Mat image(RNG& rng, int type, int height = 9)
{
    const int width = (2 * 64 / CV_ELEM_SIZE1(type) + rng.uniform(20, 36)) / CV_MAT_CN(type);
    return randomImage(rng, {width, height}, type, false);
}

//! Noise, in which no two samples are likely to be equal.
Mat noise(RNG& rng, const std::vector<int>& shape, int depth)
{
    Mat values(shape, CV_32F);
    rng.fill(values, RNG::UNIFORM, 0, depth <= CV_8S ? 127 : 30000);
    Mat array;
    values.convertTo(array, depth);
    return array;
}

Mat mask(RNG& rng, const Mat& src)
{
    Mat dice;
    _OutputArray(dice).createSameSize(src, CV_8U);
    rng.fill(dice, RNG::UNIFORM, 0, 10);
    return dice;
}

//! Integers may differ by `levels`, and floats by `share` of the largest result.
testing::AssertionResult setsAgree(const std::function<void(Mat&)>& filter, double levels = 0, double share = 0)
{
    Mat narrow, wide;
    setUseOptimized(false);
    filter(narrow);
    setUseOptimized(true);
    filter(wide);
    const auto flattened = [](const Mat& array) {
        return array.reshape(1, std::vector<int>{array.size[0], int(array.total() * array.channels()) / array.size[0]});
    };
    narrow = flattened(narrow);
    const Mat magnitudes = abs(toDouble(narrow));
    return matches(narrow, flattened(wide),
                   wide.depth() <= CV_32S ? levels : share * cv::norm(magnitudes, NORM_INF, magnitudes < HUGE_VAL));
}

testing::AssertionResult mediansAgree(const Call& c)
{
    return setsAgree([&](Mat& dst) {
               planned::medianFilter(c.src, dst, c.ksize, c.border, c.flags, c.mask, c.footprint, c.anchor,
                                     c.borderValue);
           })
           << ' ' << c;
}

Call inFootprint(const Mat& src, const Mat& footprint, int flags = 0)
{
    return {src, footprint.size(), BORDER_REFLECT, flags, Mat(), footprint};
}

TEST(XFilter_InstructionSets, compiled_networks)
{
    RNG rng(200);
    const planned::Wish wish(RankEngine::network);
    std::vector<Mat> shapes{xf::getDisc(1), xf::getDisc(2), xf::getDisc(2.5),
                            getStructuringElement(MORPH_ELLIPSE, {5, 5})};
    for (const Size size : {Size(2, 2), Size(4, 4), Size(5, 3), Size(3, 5)})
        shapes.push_back(Mat::ones(size, CV_8U));
    for (int side = 3; side <= 7; side += 2)
        shapes.insert(shapes.end(), {Mat::ones(1, side, CV_8U), Mat::ones(side, 1, CV_8U)});
    for (int side = 3; side <= 17; side += 2)
        shapes.push_back(Mat::ones(side, side, CV_8U));
    for (const int depth : allDepths)
    {
        const Mat src = image(rng, depth);
        for (const Mat& shape : shapes)
        {
            ASSERT_TRUE(mediansAgree(inFootprint(src, shape)));
            ASSERT_TRUE(hasRun(RankEngine::network));
            if (countNonZero(shape) % 2 == 0 && depth != CV_16F) // Bochs 2.7 rounds ties of half floats wrongly
            {
                ASSERT_TRUE(mediansAgree(inFootprint(src, shape, xf::MEDIAN_MEAN)));
            }
        }
        for (int side = 3; side <= 9; side += 2)
        {
            const Mat positive = noise(rng, {9, src.cols}, depth);
            ASSERT_TRUE(mediansAgree({positive, {side, side}}));
            ASSERT_TRUE(mediansAgree({positive, {side, side}, BORDER_WRAP, 0, mask(rng, src)}));
        }
        ASSERT_TRUE(mediansAgree({image(rng, depth, 70), {21, 1}}));
    }
}

TEST(XFilter_InstructionSets, general_rank_engines)
{
    RNG rng(201);
    for (const RankEngine engine : generalEngines)
        repeatOnEngine(engine, 32, [&](int i) {
            const int depth = allDepths[i % (engine == RankEngine::histogram ? 2 : 8)];
            const Call c = randomCall(rng, {9, true, true, depth, {150, 12}});
            const double percentile = i % 3 == 0 ? 50 : rng.uniform(1, 100);
            ASSERT_TRUE(setsAgree([&](Mat& dst) {
                planned::percentileFilter(c.src, dst, c.ksize, percentile, c.border, c.flags, c.mask, c.footprint);
            })) << c;
        });
}

TEST(XFilter_InstructionSets, sorted_tiles_of_large_windows)
{
    RNG rng(202);
    Mat ring = xf::getDisc(12);
    ring(Rect(8, 8, 9, 9)) = 0;
    for (const int depth : {CV_8U, CV_16U, CV_32S, CV_32F, CV_64F})
        for (const Mat& shape : {Mat(Mat::ones(31, 31, CV_8U)), Mat(Mat::ones(20, 230, CV_8U)), xf::getDisc(15), ring})
            for (const RankEngine engine : {RankEngine::pivotRanks, RankEngine::tileRanks})
            {
                const bool isRectangle = size_t(countNonZero(shape)) == shape.total();
                if (engine == RankEngine::tileRanks && (!isRectangle || depth == CV_8U))
                    continue;
                const RankEngine taken = isRectangle && depth == CV_8U ? RankEngine::histogram : engine;
                const planned::Wish wish(taken);
                ASSERT_TRUE(mediansAgree(inFootprint(noise(rng, {16, 70}, depth), shape)));
                ASSERT_TRUE(hasRun(taken));
            }
}

TEST(XFilter_InstructionSets, other_rank_engines)
{
    const planned::Wish unasked(RankEngine::automatic);
    RNG rng(203);
    for (const int depth : allDepths)
    {
        const Mat src = image(rng, depth, 4);
        for (const int method :
             {xf::METHOD_SORT, xf::METHOD_GLOBAL_SORT, xf::METHOD_HEAP, xf::METHOD_HUANG, xf::METHOD_CONSTANT_TIME})
            if (depth <= CV_16S || (method != xf::METHOD_HUANG && method != xf::METHOD_CONSTANT_TIME))
            {
                ASSERT_TRUE(mediansAgree({src, {5, 3}, BORDER_REFLECT, method}));
            }
        ASSERT_TRUE(mediansAgree({randomImage(rng, {8, 5}, depth), {150, 131}, BORDER_REFLECT}));
        ASSERT_TRUE(hasRun(RankEngine::weighted));
        ASSERT_TRUE(setsAgree([&](Mat& dst) { xf::removeOutliers(src, dst, {3, 3}, 20); })) << depth;
        ASSERT_TRUE(setsAgree([&](Mat& dst) { xf::quantizedMedianFilter(src, dst, {5, 5}, 8 + depth); }, 0, 1e-7));
    }
}

TEST(XFilter_InstructionSets, extremes)
{
    const planned::Wish unasked(RankEngine::automatic);
    RNG rng(204);
    std::vector<Mat> shapes{xf::getDisc(4)};
    for (const Size size : {Size(3, 3), Size(5, 5), Size(7, 7), Size(15, 20), Size(500, 2)})
        shapes.push_back(Mat::ones(size, CV_8U));
    for (const int depth : allDepths)
        for (const Mat& shape : shapes)
            for (const double percentile : {0, 100})
            {
                const int type = CV_MAKETYPE(depth, rng.uniform(1, 5));
                const Mat src = shape.cols < 500 ? image(rng, type) : randomImage(rng, {600, 1}, type, false);
                ASSERT_TRUE(setsAgree([&](Mat& dst) {
                    planned::percentileFilter(src, dst, {}, percentile, BORDER_REFLECT, 0, noArray(), shape);
                })) << inFootprint(src, shape);
                ASSERT_TRUE(hasRun(RankEngine::extremum));
            }
}

TEST(XFilter_InstructionSets, means)
{
    RNG rng(205);
    for (const int depth : allDepths)
    {
        const auto agree = [&](const Call& c) {
            return setsAgree(
                       [&](Mat& dst) { xf::meanFilter(c.src, dst, c.ksize, c.border, c.flags, c.mask, c.footprint); },
                       0, c.flags == 0 ? 8 * toleranceFor(depth) : 2e-3)
                   << ' ' << c;
        };
        for (int channels = 1; channels <= 4; channels++)
        {
            const Mat src = image(rng, CV_MAKETYPE(depth, channels));
            for (const int side : {3, 5, 8, 19})
                ASSERT_TRUE(agree({src, {side, side}}));
            ASSERT_TRUE(agree({src, {7, 7}, xf::BORDER_SHRINK, 0, mask(rng, src)}));
            ASSERT_TRUE(setsAgree(
                [&](Mat& dst) {
                    xf::boxFilter(src, dst, CV_64F, {4, 6}, {-1, -1}, false);
                },
                0, 1e-13));
        }
        const Mat src = image(rng, depth);
        ASSERT_TRUE(agree(inFootprint(src, xf::getDisc(3))));
        ASSERT_TRUE(agree({noise(rng, {35, 70}, depth), {190, 190}}));
        for (const int method : {xf::METHOD_SUMMED_AREA, xf::METHOD_RUNNING_SUM})
            ASSERT_TRUE(agree({src, {7, 4}, BORDER_REFLECT, method}));
    }
}

// Each set is within 1 of the exact result.
TEST(XFilter_InstructionSets, gaussians)
{
    RNG rng(206);
    for (const int depth : allDepths)
        for (const int channels : {1, 3})
        {
            const Mat src = image(rng, CV_MAKETYPE(depth, channels), 16), holes = mask(rng, src);
            const double share = depth == CV_16F ? 2e-3 : depth == CV_32F ? 2e-5 : 2e-12;
            for (const auto& kernel : {std::pair(3, 0.), {5, 0.}, {5, 1.3}, {13, 2.}, {49, 8.}})
                ASSERT_TRUE(setsAgree(
                    [&](Mat& dst) {
                        xf::GaussianBlur(src, dst, {kernel.first, kernel.first}, kernel.second);
                    },
                    2, share))
                    << depth << ' ' << kernel.first;
            ASSERT_TRUE(
                setsAgree([&](Mat& dst) { xf::gaussianFilter(src, dst, 1, 0, BORDER_DEFAULT, 0, holes); }, 2, share))
                << depth;
            ASSERT_TRUE(
                setsAgree([&](Mat& dst) { xf::gaussianFilter(src, dst, 8, 0, BORDER_DEFAULT, xf::METHOD_APPROXIMATE); },
                          2, share))
                << depth;
        }
}

TEST(XFilter_InstructionSets, bilateral)
{
    RNG rng(207);
    for (const int depth : {CV_8U, CV_16U, CV_16S, CV_32F})
        for (int channels = 1; channels <= 4; channels++)
        {
            const Mat src = noise(rng, {6, 45 * channels}, depth).reshape(channels), holes = mask(rng, src);
            const double sigma = depth == CV_8U ? 30 : 7000;
            for (const Mat& present : {Mat(), holes})
                ASSERT_TRUE(setsAgree(
                    [&](Mat& dst) { xf::bilateralFilter(src, dst, 5, sigma, 2, BORDER_DEFAULT, 0, present); }, 2, 2e-4))
                    << depth << ' ' << channels;
            if (channels > 1)
                continue;
            const Mat square = noise(rng, {40, 45}, depth);
            ASSERT_TRUE(setsAgree(
                [&](Mat& dst) {
                    xf::bilateralFilter(square, dst, 25, sigma, 8, BORDER_DEFAULT, xf::METHOD_APPROXIMATE);
                },
                2, 2e-4))
                << depth;
        }
}

TEST(XFilter_InstructionSets, volumes)
{
    RNG rng(208);
    using Sides = std::vector<int>;
    const planned::Wish tiles(Frame::tiles);
    for (const int depth : {CV_8U, CV_16U, CV_32F, CV_64F})
    {
        const Mat src = noise(rng, {5, 4, 70}, depth), holes = mask(rng, src);
        for (const Sides& sides : {Sides{3, 3, 3}, Sides{3, 5, 5}, Sides{5, 5, 5}, Sides{2, 3, 4}, Sides{9, 1, 1}})
            ASSERT_TRUE(setsAgree([&](Mat& dst) { planned::medianFilterND(src, dst, sides); })) << depth;
        ASSERT_TRUE(setsAgree([&](Mat& dst) { planned::medianFilterND(src, dst, {3, 3, 3}, BORDER_WRAP, 0, holes); }));
        ASSERT_TRUE(setsAgree([&](Mat& dst) { planned::percentileFilterND(src, dst, {3, 4, 5}, 0); }));
        ASSERT_TRUE(setsAgree(
            [&](Mat& dst) {
                planned::meanFilterND(src, dst, {3, 4, 5});
            },
            0, 2 * toleranceFor(depth)));
        ASSERT_TRUE(setsAgree([&](Mat& dst) { planned::GaussianBlurND(src, dst, {}, {1, 1, 1}); }, 2, 2e-5));
        const RankEngine engine = depth == CV_8U ? RankEngine::histogram : RankEngine::pivotRanks;
        const planned::Wish wish(engine);
        for (const Mat& footprint : {Mat(), depth == CV_8U ? Mat() : xf::getBall(3)})
        {
            ASSERT_TRUE(setsAgree([&](Mat& dst) {
                planned::medianFilterND(src, dst, {7, 7, 7}, BORDER_WRAP, 0, noArray(), footprint);
            }));
            ASSERT_TRUE(hasRun(engine));
        }
    }
}

TEST(XFilter_InstructionSets, line_engine)
{
    RNG rng(209);
    using Sides = std::vector<int>;
    const planned::Wish lines(Frame::lines);
    for (const int depth : allDepths)
        for (const Sides& shape : {Sides{5, 4, 70}, Sides{30, 9, 3}, Sides{1, 1, 1100}})
        {
            const Mat src = noise(rng, shape, depth), holes = shape[0] == 5 ? mask(rng, src) : Mat();
            const int before = planned::callsOnLines;
            for (const Mat& footprint : {Mat(), xf::getBall(1)})
                ASSERT_TRUE(setsAgree([&](Mat& dst) {
                    planned::percentileFilterND(src, dst, {3, 3, 3}, 100, BORDER_WRAP, 0, holes, footprint);
                }));
            ASSERT_TRUE(setsAgree(
                [&](Mat& dst) {
                    planned::meanFilterND(src, dst, {3, 4, 13}, BORDER_WRAP, 0, holes);
                },
                0, 2 * toleranceFor(depth)));
            ASSERT_TRUE(setsAgree(
                [&](Mat& dst) {
                    planned::GaussianBlurND(src, dst, {}, {1, 1, 1});
                },
                2, depth == CV_16F ? 2e-3 : 2e-5));
            ASSERT_EQ(8, planned::callsOnLines - before);
        }
}

TEST(XFilter_InstructionSets, signals_short_rows_and_wide_integers)
{
    RNG rng(210);
    const Mat signal = noise(rng, {2, 611}, CV_64F) / 7;
    for (const int side : {5, 16, 43})
    {
        const xf::FilterWindow line = xf::FilterWindow::rect({side, 1});
        ASSERT_TRUE(setsAgree([&](Mat& dst) { xf::meanFilter(signal, dst, {side, 1}); }, 0, 2e-14));
        ASSERT_TRUE(setsAgree([&](Mat& dst) { xf::varianceFilter(signal, dst, line); }, 0, 2e-6));
    }
    xf::FilterWindow square = xf::FilterWindow::rect({3, 3});
    square.borderTypes = {BORDER_CONSTANT};
    for (const int width : {9, 15, 31, 40, 64, 65})
    {
        const Mat bits = noise(rng, {14, width}, CV_8U) > 3;
        ASSERT_TRUE(setsAgree([&](Mat& dst) { xf::binaryMorphologyFilter(bits, dst, MORPH_ERODE, square); }));
    }
    const Mat bytes = noise(rng, {5, 90}, CV_8U);
    for (const Size size : {Size(15, 15), Size(31, 21), Size(9, 129)})
        for (const int statistic : {xf::STAT_MAJORITY, xf::STAT_MAD, xf::STAT_MEAN})
            ASSERT_TRUE(
                setsAgree([&](Mat& dst) { xf::statisticFilter(bytes, dst, statistic, xf::FilterWindow::rect(size)); }));
    Mat integers(9, 80, CV_32S);
    rng.fill(integers, RNG::UNIFORM, -2e9, 2e9);
    for (const int side : {3, 5, 7})
        for (const bool isLong : {false, true})
            ASSERT_TRUE(setsAgree([&](Mat& dst) {
                Mat medians;
                planned::medianFilter(isLong ? Mat(9, 40, CV_64F, integers.data) : integers, medians, {side, side},
                                      BORDER_REFLECT, isLong ? xf::SAMPLES_INT64 : xf::SAMPLES_UNSIGNED);
                Mat(integers.size(), CV_32S, medians.data).copyTo(dst);
            }));
}

TEST(XFilter_InstructionSets, statistics_kernels_and_morphology)
{
    RNG rng(209);
    for (const int depth : {CV_8U, CV_16S, CV_32F, CV_64F})
        for (const Size size : {Size(3, 3), Size(13, 12)})
        {
            const Mat src = noise(rng, {6, 150}, depth), holes = depth == CV_16S ? mask(rng, src) : Mat();
            const Mat weights = noise(rng, {size.height, size.width}, CV_32F) * 1e-6, line = weights.row(0);
            const xf::FilterWindow window = xf::FilterWindow::rect(size), plain;
            for (const int statistic : {xf::STAT_SUM, xf::STAT_COUNT, xf::STAT_RANGE, xf::STAT_MAD, xf::STAT_MAJORITY})
                ASSERT_TRUE(setsAgree([&](Mat& dst) { xf::statisticFilter(src, dst, statistic, window, -1, 0, holes); },
                                      0, 1e-7));
            ASSERT_TRUE(setsAgree([&](Mat& dst) { xf::meanStdDevFilter(src, noArray(), dst, window, 0, -1, 0, holes); },
                                  0, 2e-6));
            ASSERT_TRUE(setsAgree([&](Mat& dst) { xf::hampelFilter(src, dst, window, 1, 0, holes); }));
            ASSERT_TRUE(setsAgree(
                [&](Mat& dst) {
                    std::vector<Mat> both;
                    xf::quantileFilter(src, both, {0.3, 0.9}, window, xf::QUANTILE_LINEAR, -1, 0, holes);
                    vconcat(both, dst);
                },
                0, 1e-7));
            ASSERT_TRUE(
                setsAgree([&](Mat& dst) { xf::correlate(src, dst, weights, plain, CV_32F, 0, holes); }, 0, 2e-5));
            ASSERT_TRUE(
                setsAgree([&](Mat& dst) { xf::correlate(src, dst, weights, plain, CV_64F, xf::SCIPY_ARITHMETIC); }));
            ASSERT_TRUE(setsAgree(
                [&](Mat& dst) {
                    xf::correlateSeparable(src, dst, std::vector{line, line}, plain, CV_32F);
                },
                0, 2e-5));
            ASSERT_TRUE(
                setsAgree([&](Mat& dst) { xf::morphologyFilter(src, dst, MORPH_TOPHAT, window, 1, -1, 0, holes); }));
            ASSERT_TRUE(setsAgree(
                [&](Mat& dst) { xf::morphologyFilter(src, dst, MORPH_ERODE, window, 1, -1, 0, holes, weights); }));
            xf::FilterWindow element = window;
            element.borderTypes = {xf::BORDER_SHRINK};
            const Mat bits = noise(rng, {20, 300}, CV_8U) > 1;
            ASSERT_TRUE(setsAgree([&](Mat& dst) {
                xf::binaryMorphologyFilter(bits, dst, MORPH_OPEN, element, size.width == 3 ? 2 : 1);
            }));
        }
}

#endif

} // namespace
} // namespace opencv_test
