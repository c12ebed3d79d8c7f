// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Every public function on OpenCV's kinds of array: UMat, ROIs and vectors.

#include <opencv2/core/ocl.hpp>

#include "reference.hpp"

namespace opencv_test {
namespace {

//! A function without a mask or a second output ignores those. `cells` is 3x5 bytes, for footprints and kernels.
struct CallArrays
{
    InputArray src, mask, cells;
    OutputArray dst, second;
    int isolation = 0;

    xf::FilterWindow window(int border = xf::BORDER_AUTO) const
    {
        xf::FilterWindow made = xf::FilterWindow::fromFootprint(cells);
        made.borderTypes = {border | isolation};
        return made;
    }
    xf::FilterWindow borders() const
    {
        xf::FilterWindow made;
        made.borderTypes[0] |= isolation;
        return made;
    }
    int border() const { return BORDER_REFLECT | isolation; }
};

struct NamedCall
{
    String name;
    std::function<void(const CallArrays&)> run;
};

#define CALL(function, ...)                                                                                            \
    NamedCall                                                                                                          \
    {                                                                                                                  \
#function, [](const CallArrays& a) { xf::function(__VA_ARGS__); }                                              \
    }

const Point centre(-1, -1);
const Size five(5, 5);

//! scripts/test-build checks that no function is left out.
std::vector<NamedCall> everyCall()
{
    return {CALL(medianBlur, a.src, a.dst, 7),
            CALL(medianBlur, a.src, a.dst, 1),
            CALL(medianFilter, a.src, a.dst, {}, a.border(), 0, a.mask, a.cells),
            CALL(percentileFilter, a.src, a.dst, five, 20, a.border(), 0, a.mask),
            CALL(rankFilter, a.src, a.dst, five, 3, a.border(), 0, a.mask),
            CALL(minFilter, a.src, a.dst, five, a.border(), 0, a.mask),
            CALL(maxFilter, a.src, a.dst, {}, a.border(), 0, a.mask, a.cells),
            CALL(removeOutliers, a.src, a.dst, five, 30, xf::OUTLIERS_BOTH, a.border(), 0, a.mask),
            CALL(separableMedianFilter, a.src, a.dst, five, a.border()),
            CALL(quantizedMedianFilter, a.src, a.dst, five, 8, a.border()),
            CALL(blur, a.src, a.dst, five, centre, a.border()),
            CALL(boxFilter, a.src, a.dst, CV_32S, five, centre, false, a.border()),
            CALL(meanFilter, a.src, a.dst, five, a.border(), 0, a.mask),
            CALL(GaussianBlur, a.src, a.dst, five, 0, 0, a.border()),
            CALL(GaussianBlur, a.src, a.dst, {1, 1}, 0),
            CALL(gaussianFilter, a.src, a.dst, 1.5, 0, a.border(), 0, a.mask),
            CALL(bilateralFilter, a.src, a.dst, 5, 30, 2, a.border(), 0, a.mask),
            CALL(medianFilterND, a.src, a.dst, {}, a.border(), 0, a.mask, a.cells),
            CALL(percentileFilterND, a.src, a.dst, {3, 5}, 20, a.border(), 0, a.mask),
            CALL(rankFilterND, a.src, a.dst, {3, 5}, 3, a.border(), 0, a.mask),
            CALL(minFilterND, a.src, a.dst, {3, 5, 1}, a.border(), 0, a.mask),
            CALL(maxFilterND, a.src, a.dst, {3, 5}, a.border(), 0, a.mask),
            CALL(meanFilterND, a.src, a.dst, {3, 5}, a.border(), 0, a.mask),
            CALL(gaussianFilterND, a.src, a.dst, {1, 2}, a.border(), 0, a.mask),
            CALL(GaussianBlurND, a.src, a.dst, {3, 5}, {1, 2}, a.border(), 0, a.mask),
            CALL(removeOutliersND, a.src, a.dst, {3, 5}, 30, xf::OUTLIERS_BOTH, a.border(), 0, a.mask),
            CALL(statisticFilter, a.src, a.dst, xf::STAT_SUM, a.window(), -1, 0, a.mask),
            CALL(orderFilter, a.src, a.dst, 30, a.window(), xf::ORDER_PERCENTILE, CV_16S, 0, a.mask),
            CALL(varianceFilter, a.src, a.dst, a.window(), 0, -1, 0, a.mask),
            CALL(meanStdDevFilter, a.src, a.dst, a.second, a.window(), 0, -1, 0, a.mask),
            CALL(madFilter, a.src, a.dst, a.window(), 1, -1, 0, a.mask),
            CALL(hampelFilter, a.src, a.dst, a.window(), 1, 0, a.mask, a.second),
            CALL(correlate, a.src, a.dst, a.cells, a.borders(), CV_32F, 0, a.mask),
            CALL(correlateSeparable, a.src, a.dst, std::vector<Mat>(2, Mat::ones(1, 7, CV_32F)), a.borders(), CV_32F, 0,
                 a.mask),
            CALL(gaussianDerivative, a.src, a.dst, {1, 1}, {0, 1}, a.borders(), CV_32F),
            CALL(morphologyFilter, a.src, a.dst, MORPH_TOPHAT, a.window(), 1, -1, 0, a.mask, a.cells),
            CALL(guidedFilter, a.src, a.src, a.dst, 2, 100),
            CALL(jointBilateralFilter, a.src, a.src, a.dst, 5, 30, 2, a.border(), 0, a.mask),
            CALL(weightedMedianFilter, a.src, a.src, a.dst, 2, 30, xf::WMF_EXP, a.mask),
            CALL(erode, a.src, a.dst, a.cells, centre, 1, a.border()),
            CALL(dilate, a.src, a.dst, noArray(), centre, 2, a.border()),
            CALL(morphologyEx, a.src, a.dst, MORPH_GRADIENT, a.cells, centre, 1, a.border()),
            CALL(filter2D, a.src, a.dst, CV_16S, a.cells, centre, 3, a.border()),
            CALL(sepFilter2D, a.src, a.dst, CV_16S, Matx13f(1, 2, 1), Matx13f(1, 0, -1), centre, 3, a.border()),
            CALL(adaptiveThreshold, a.src, a.dst, 255, ADAPTIVE_THRESH_MEAN_C, THRESH_BINARY, 7, 2),
            CALL(niBlackThreshold, a.src, a.dst, 255, THRESH_BINARY, 7, 0.2),
            CALL(morphologyFilter, a.src, a.dst, MORPH_CLOSE, a.window(), 3),
            CALL(binaryMorphologyFilter, a.src, a.dst, MORPH_ERODE, a.window(), 2, a.mask),
            CALL(binaryMorphologyFilter, a.src, a.dst, MORPH_OPEN, a.window(BORDER_WRAP), 2, a.mask)};
}

//! Some of its pixels are 0.
Mat noise(Size size)
{
    Mat image(size, CV_8U);
    RNG(size.width).fill(image, RNG::UNIFORM, -4, 256);
    return image;
}

const Mat element = Mat_<uchar>({3, 5}, {0, 1, 1, 1, 0, 1, 1, 2, 1, 1, 0, 1, 1, 0, 0});

UMat uploaded(const Mat& pixels)
{
    UMat copy;
    pixels.copyTo(copy);
    return copy;
}

//! Reads the device's copy.
testing::AssertionResult holds(const Mat& expected, const UMat& actual)
{
    Mat pixels;
    actual.clone().copyTo(pixels);
    if (expected.empty() && pixels.empty())
        return testing::AssertionSuccess();
    return pixels.type() == expected.type() ? matches(expected, pixels) : testing::AssertionFailure();
}

// A device that shares the host's memory would hide an early upload.
TEST(XFilter_UMat, runs_on_the_expected_device)
{
    if (std::getenv("XFILTER_EXPECT_DEVICE"))
    {
        ASSERT_TRUE(ocl::useOpenCL());
        EXPECT_FALSE(ocl::Device::getDefault().hostUnifiedMemory());
    }
}

TEST(XFilter_UMat, gives_the_pixels_of_a_mat)
{
    const Mat src = noise({70, 20}), mask = src < 200;
    for (const NamedCall& call : everyCall())
    {
        Mat expected, expectedSecond;
        call.run({src, mask, element, expected, expectedSecond});
        for (int alias = 0; alias < 4; alias++)
        {
            UMat arrays[] = {UMat(), uploaded(src), uploaded(mask), uploaded(element)}, second;
            call.run({arrays[1], arrays[2], arrays[3], arrays[alias], second});
            EXPECT_TRUE(holds(expected, arrays[alias])) << call.name << " into array " << alias;
            EXPECT_TRUE(holds(expectedSecond, second)) << call.name;
        }
        UMat fromMat, second;
        call.run({src, mask, element, fromMat, second});
        EXPECT_TRUE(holds(expected, fromMat)) << call.name;
    }
}

TEST(XFilter_UMat, rois)
{
    const Mat parent = noise({70, 40});
    const Rect part(5, 6, 50, 25);
    for (const NamedCall& call : everyCall())
    {
        Mat expected, second;
        call.run({parent(part), noArray(), element, expected, second});
        Mat wanted(parent.size(), expected.type(), Scalar(3));
        const UMat src = uploaded(parent), dst = uploaded(wanted);
        expected.copyTo(wanted(part));
        call.run({src(part), noArray(), element, dst(part), second});
        EXPECT_TRUE(holds(wanted, dst)) << call.name;
    }
}

TEST(XFilter_UMat, vectors_of_them)
{
    const std::vector<Mat> frames{noise({70, 20}), noise({70, 20}) / 2, 255 - noise({70, 20})};
    std::vector<UMat> arrays{uploaded(frames[0]), uploaded(frames[1]), uploaded(frames[2])};
    Mat median;
    UMat actual;
    xf::medianOfFrames(frames, median);
    xf::medianOfFrames(arrays, actual);
    EXPECT_TRUE(holds(median, actual));
    xf::medianOfFrames(arrays, arrays[1]);
    EXPECT_TRUE(holds(median, arrays[1]));

    std::vector<Mat> expected;
    xf::quantileFilter(frames[0], expected, {0.2, 0.7}, xf::FilterWindow::rect(five));
    xf::quantileFilter(arrays[0], arrays, {0.2, 0.7}, xf::FilterWindow::rect(five));
    ASSERT_EQ(2U, arrays.size());
    EXPECT_TRUE(holds(expected[0], arrays[0]));
    EXPECT_TRUE(holds(expected[1], arrays[1]));
}

TEST(XFilter_Arrays, an_roi_reads_its_parent_unless_it_is_isolated_or_masked)
{
    const Mat parent = noise({90, 60}), everywhere(parent.size(), CV_8U, Scalar(1));
    for (const NamedCall& call : everyCall())
        for (const Rect& part : {Rect(30, 20, 35, 22), Rect(1, 0, 89, 30)})
        {
            const auto filtered = [&](const Mat& src, const Mat& mask, int isolation) {
                Mat dst, second;
                call.run({src, mask, element, dst, second, isolation});
                return dst;
            };
            const Mat alone = filtered(parent(part).clone(), {}, 0), ofWhole = filtered(parent, {}, 0)(part);
            const double tolerance = alone.depth() == CV_32F                                                    ? 0.01
                                     : call.name.find("aussian") != String::npos || call.name == "guidedFilter" ? 1
                                                                                                                : 0;
            // These have no argument for the border, and do as their namesakes do.
            const bool alwaysIsolates = call.name == "medianBlur" || call.name == "adaptiveThreshold",
                       neverIsolates = call.name == "niBlackThreshold" || call.name == "guidedFilter" ||
                                       call.name == "weightedMedianFilter";
            EXPECT_TRUE(matches(alwaysIsolates ? alone : ofWhole, filtered(parent(part), {}, 0), tolerance))
                << call.name;
            EXPECT_TRUE(
                matches(neverIsolates ? ofWhole : alone, filtered(parent(part), {}, BORDER_ISOLATED), tolerance))
                << call.name;
        }
    const Rect part(30, 20, 35, 22);
    Mat expected, actual;
    xf::meanFilterND(parent(part).clone(), expected, {5, 5});
    xf::meanFilterND(parent(part), actual, {5, 5}, BORDER_REPLICATE, 0, everywhere(part));
    EXPECT_TRUE(matches(expected, actual));
    // A signal in a longer one, with one entry for its one axis.
    xf::medianFilterND(parent.row(3).clone(), expected, {9});
    xf::medianFilterND(parent.row(3).colRange(10, 50), actual, {9});
    EXPECT_TRUE(matches(expected.colRange(10, 50), actual));
}

TEST(XFilter_Arrays, a_vector_is_a_row)
{
    const Mat row = noise({70, 1});
    const std::vector<uchar> signal(row.data, row.data + row.cols), mask(row.data, row.data + row.cols);
    for (const NamedCall& call : everyCall())
    {
        Mat expected, actual, second;
        call.run({row, row, element, expected, second});
        call.run({signal, mask, element, actual, second});
        ASSERT_TRUE(actual.isContinuous() && actual.total() == row.total()) << call.name;
        EXPECT_TRUE(matches(expected, Mat(row.size(), actual.type(), actual.data))) << call.name;
    }
    std::vector<int> cleaned;
    xf::hampelFilter(std::vector{1, 2, 90, 4, 5}, cleaned, xf::FilterWindow::rect({5, 1}));
    EXPECT_EQ(std::vector({1, 2, 4, 4, 5}), cleaned);

    const Mat image = noise({20, 9});
    Mat expected, actual;
    xf::correlate(image, expected, Matx13f(1, 0, 2), xf::FilterWindow(), CV_32F);
    xf::correlate(image, actual, std::vector{1.f, 0.f, 2.f}, xf::FilterWindow(), CV_32F);
    EXPECT_TRUE(matches(expected, actual));
#if CV_VERSION_MAJOR >= 5
    xf::correlate(image, actual, std::vector<int64_t>{1, 0, 2}, xf::FilterWindow(), CV_32F);
    EXPECT_TRUE(matches(expected, actual));
#endif
}

TEST(XFilter_Arrays, a_bad_argument_of_a_drop_in_leaves_the_output_alone)
{
    const Mat src = noise({20, 9}), colours(9, 20, CV_8UC3, Scalar::all(1));
    const Mat before(2, 2, CV_32F, Scalar(7)), cube(std::vector<int>{3, 3, 3}, CV_8U, Scalar(1));
    Mat dst = before;
    const std::pair<const char*, std::function<void()>> calls[] = {
        {"anchor is",
         [&] {
             xf::erode(src, dst, element, {5, 0});
         }},
        {"anchor is",
         [&] {
             xf::dilate(src, dst, noArray(), {3, 3});
         }},
        {"kernel is", [&] { xf::dilate(src, dst, colours); }},
        {"kernel is", [&] { xf::erode(src, dst, cube); }},
        {"kernel is", [&] { xf::morphologyEx(src, dst, MORPH_HITMISS, cube); }},
        {"kernel", [&] { xf::filter2D(src, dst, -1, cube); }},
        {"op is", [&] { xf::morphologyEx(src, dst, 8, element); }},
        {"MORPH_HITMISS", [&] { xf::morphologyEx(before, dst, MORPH_HITMISS, element); }},
        {"borderType is", [&] { xf::morphologyEx(src, dst, MORPH_OPEN, element, centre, 1, BORDER_TRANSPARENT); }},
        {"kernel has 0 cells", [&] { xf::filter2D(src, dst, -1, noArray()); }},
        {"kernel holds", [&] { xf::filter2D(src, dst, -1, Matx12f(1, NAN)); }},
        {"delta is", [&] { xf::filter2D(src, dst, -1, element, centre, HUGE_VAL); }},
        {"kernelY must", [&] { xf::sepFilter2D(src, dst, -1, element.row(0), element); }},
        {"one channel", [&] { xf::adaptiveThreshold(colours, dst, 255, 0, 0, 3, 0); }},
        {"blockSize is", [&] { xf::adaptiveThreshold(src, dst, 255, 0, 0, 4, 0); }},
        {"adaptiveMethod is", [&] { xf::adaptiveThreshold(src, dst, 255, 2, 0, 3, 0); }},
        {"thresholdType is", [&] { xf::adaptiveThreshold(src, dst, 255, 0, THRESH_TRUNC, 3, 0); }},
        {"binarizationMethod is", [&] { xf::niBlackThreshold(src, dst, 255, 0, 3, 0.2, 4); }},
        {"r is 0", [&] { xf::niBlackThreshold(src, dst, 255, 0, 3, 0.2, xf::BINARIZATION_SAUVOLA, 0); }}};
    for (const auto& [words, call] : calls)
    {
        String message;
        try
        {
            call();
        }
        catch (const Exception& error)
        {
            message = error.err;
        }
        EXPECT_NE(String::npos, message.find(words)) << words << ": " << message;
        EXPECT_EQ(before.data, dst.data) << words;
    }
}

} // namespace
} // namespace opencv_test
