// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// In place, an image of several bands must get the pixels that another output would.

#include "reference.hpp"

namespace opencv_test {
namespace {

using Filter = std::function<void(const Mat&, Mat&, int)>;

//! Where the window shrinks, the cut decides which of two engines rounds an integer.
void checkInPlace(std::initializer_list<int> types, const Filter& filter, double tolerance = 0,
                  int toleranceIfShrunk = 0)
{
    RNG rng(382);
    const int threads = getNumThreads();
    for (const int type : types)
        for (const int border :
             {int(BORDER_REFLECT_101), int(BORDER_WRAP), int(BORDER_CONSTANT), int(xf::BORDER_SHRINK)})
        {
            Mat parent(rng.uniform(700, 900), rng.uniform(600, 700) / CV_ELEM_SIZE(type), type), expected;
            rng.fill(parent, RNG::UNIFORM, 0, 255);
            const Rect part =
                border == BORDER_CONSTANT ? Rect(3, 1, parent.cols - 9, parent.rows - 30) : Rect({}, parent.size());
            filter(parent(part), expected, border);
            Mat wanted = parent.clone();
            expected.copyTo(wanted(part));
            for (const int count : {1, 3})
            {
                setNumThreads(count);
                Mat whole = parent.clone(), image = whole(part);
                filter(image, image, border);
                EXPECT_TRUE(matches(wanted, whole,
                                    parent.depth() == CV_32F ? tolerance
                                                             : int(border == xf::BORDER_SHRINK) * toleranceIfShrunk))
                    << typeToString(type) << " border " << border;
            }
        }
    setNumThreads(threads);
}

TEST(XFilter_InPlace, ranks)
{
    for (const Size ksize : {Size(3, 3), Size(4, 9), Size(1, 5), Size(5, 1)})
        checkInPlace({CV_8UC1, CV_32FC1}, [=](const Mat& src, Mat& dst, int border) {
            xf::medianFilter(src, dst, ksize, border, 0, noArray(), noArray(), {0, 0});
        });
    checkInPlace({CV_16UC3}, [](const Mat& src, Mat& dst, int border) {
        xf::removeOutliers(src, dst, {3, 3}, 30, xf::OUTLIERS_BOTH, border);
    });
}

TEST(XFilter_InPlace, averages)
{
    for (const int side : {3, 11})
        checkInPlace(
            {CV_8UC3, CV_32FC1},
            [=](const Mat& src, Mat& dst, int border) {
                xf::blur(src, dst, {side, side}, {-1, -1}, border);
            },
            1e-4);
    for (const int side : {5, 13, 35})
        checkInPlace(
            {CV_8UC1, CV_32FC1},
            [=](const Mat& src, Mat& dst, int border) {
                xf::GaussianBlur(src, dst, {side, side}, 0, 0, border);
            },
            1e-3, 1);
    checkInPlace(
        {CV_32FC1}, [](const Mat& src, Mat& dst, int border) { xf::bilateralFilter(src, dst, 3, 30, 2, border); },
        0.05);
}

TEST(XFilter_InPlace, kernels_and_compounds)
{
    checkInPlace(
        {CV_16SC1, CV_32FC3},
        [](const Mat& src, Mat& dst, int border) {
            xf::filter2D(src, dst, -1, Matx23f(1, 2, 3, -1, 0, 2), {0, 1}, 3, border);
        },
        1e-3);
    for (const int op : {MORPH_DILATE, MORPH_OPEN, MORPH_GRADIENT, MORPH_BLACKHAT})
        checkInPlace({CV_8UC1}, [=](const Mat& src, Mat& dst, int border) {
            xf::FilterWindow window = xf::FilterWindow::fromFootprint(xf::getDisc(1));
            window.borderTypes = {border};
            xf::morphologyFilter(src, dst, op, window, 3);
        });
}

TEST(XFilter_InPlace, thresholds)
{
    checkInPlace({CV_8UC1}, [](const Mat& src, Mat& dst, int) {
        xf::adaptiveThreshold(src, dst, 255, ADAPTIVE_THRESH_GAUSSIAN_C, THRESH_BINARY, 35, 2);
    });
    checkInPlace({CV_8UC1}, [](const Mat& src, Mat& dst, int) {
        xf::niBlackThreshold(src, dst, 255, THRESH_BINARY, 9, 0.3, xf::BINARIZATION_WOLF);
    });
}

} // namespace
} // namespace opencv_test
