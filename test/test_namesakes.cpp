// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Gives our functions and their namesakes in cv the same random arguments. What those take, ours must, with the same
// meaning. The tolerances are for OpenCV's own rounding.

#include "reference.hpp"

namespace opencv_test {
namespace {

class Namesakes : public testing::Test
{
protected:
    template <typename T> T oneOf(std::initializer_list<T> choices)
    {
        return choices.begin()[rng.uniform(0, int(choices.size()))];
    }

    //! Some are one row or one column, and some are ROIs.
    Mat image(int depth, int channels)
    {
        const Size size{oneOf({1, 2, 19, 40}), oneOf({1, 3, 17, 30})};
        const int margin = oneOf({0, 0, 20});
        Mat parent(size + Size(2 * margin, 2 * margin), CV_MAKETYPE(depth, channels));
        rng.fill(parent.reshape(1), RNG::UNIFORM, 0, 100);
        return parent(Rect(Point(margin, margin), size));
    }

    int border()
    {
        const int rule = oneOf<int>({BORDER_CONSTANT, BORDER_REPLICATE, BORDER_REFLECT, BORDER_REFLECT_101});
        return rule | oneOf<int>({0, BORDER_ISOLATED});
    }

    //! `call(isOurs, dst)` runs one side.
    testing::AssertionResult agree(double tolerance, const std::function<void(bool, Mat&)>& call)
    {
        Mat theirs, ours;
        try
        {
            call(false, theirs);
        }
        catch (const Exception&)
        {
            return testing::AssertionSuccess();
        }
        compared++;
        try
        {
            call(true, ours);
        }
        catch (const Exception& error)
        {
            return testing::AssertionFailure() << "refused: " << error.err;
        }
        if (ours.type() != theirs.type())
            return testing::AssertionFailure() << "the type is " << typeToString(ours.type());
        return matches(theirs, ours, tolerance);
    }

    void TearDown() override { EXPECT_GT(compared, 100); }

    RNG rng{100};
    int compared = 0;
};

using XFilter_Namesakes = Namesakes;

TEST_F(XFilter_Namesakes, medianBlur)
{
    for (int i = 0; i < 400; i++)
    {
        const Mat src = image(oneOf({CV_8U, CV_8U, CV_16U, CV_16S, CV_32S, CV_32F}), oneOf({1, 2, 3, 4})).clone();
        const int side = oneOf({0, 1, 2, 3, 3, 5, 5, 7, 21});
        ASSERT_TRUE(agree(0, [&](bool isOurs, Mat& dst) {
            (isOurs ? xf::medianBlur : cv::medianBlur)(src, dst, side);
        })) << Call{src, {side, side}};
    }
}

TEST_F(XFilter_Namesakes, blur_and_boxFilter)
{
    for (int i = 0; i < 1500; i++)
    {
        Call c{image(oneOf({CV_8U, CV_16U, CV_16S, CV_32S, CV_32F, CV_64F}), oneOf({1, 2, 3, 4, 5})),
               {oneOf({1, 2, 3, 6, 11}), oneOf({1, 3, 4, 9})},
               border()};
        c.anchor = Point{oneOf({-1, -1, -3, 0, 2}), oneOf({-1, -1, -2, 0, 1})};
        const int ddepth = oneOf({-1, -1, -7, CV_8U, CV_16S, CV_32S, CV_32F, CV_64F, CV_32FC3, CV_8UC2, CV_16SC(13)});
        const bool normalizes = i % 3 != 0;
        // There OpenCV forgets the constant border, against its own manual.
        if (c.border == (BORDER_CONSTANT | BORDER_ISOLATED) && normalizes && std::min(c.src.rows, c.src.cols) == 1)
            continue;
        // OpenCV 5 forgets to refuse this for small windows of floats.
        if (c.anchor.x >= c.ksize.width || c.anchor.y >= c.ksize.height)
            continue;
        const int depth = ddepth < 0 || i % 3 == 1 ? c.src.depth() : CV_MAT_DEPTH(ddepth);
        const auto call = [&](bool isOurs, Mat& dst) {
            if (i % 3 == 1)
                (isOurs ? xf::blur : cv::blur)(c.src, dst, c.ksize, c.anchor, c.border);
            else
                (isOurs ? xf::boxFilter : cv::boxFilter)(c.src, dst, ddepth, c.ksize, c.anchor, normalizes, c.border);
        };
        ASSERT_TRUE(agree(depth <= CV_32S ? 1 : 1e-3, call)) << c << " ddepth " << ddepth << " case " << i;
    }
}

TEST_F(XFilter_Namesakes, GaussianBlur)
{
    for (int i = 0; i < 1500; i++)
    {
        const Call c{image(oneOf({CV_8U, CV_16U, CV_16S, CV_32F, CV_64F}), oneOf({1, 2, 3, 4, 5})),
                     {oneOf({-1, 0, 1, 3, 4, 5, 9}), oneOf({-5, 0, 1, 2, 3, 7, 11})},
                     border()};
        const double sigmaX = oneOf({-1., 0., 0., 0.4, 1.3, 2.}), sigmaY = oneOf({-2., 0., 0., 0.7, 2.2});
        const auto call = [&](bool isOurs, Mat& dst) {
            if (isOurs)
                xf::GaussianBlur(c.src, dst, c.ksize, sigmaX, sigmaY, c.border, i % 3); // each cv::AlgorithmHint
            else
                cv::GaussianBlur(c.src, dst, c.ksize, sigmaX, sigmaY, c.border);
        };
        ASSERT_TRUE(agree(c.src.depth() == CV_8U ? 2
                          : c.isInteger()        ? 1
                                                 : 1e-3,
                          call))
            << c << " sigmas " << sigmaX << ' ' << sigmaY;
    }
}

TEST_F(XFilter_Namesakes, bilateralFilter)
{
    for (int i = 0; i < 400; i++)
    {
        const Call c{image(oneOf({CV_8U, CV_32F}), oneOf({1, 3})), {oneOf({-1, 0, 1, 2, 5, 8}), 1}, border()};
        // OpenCV takes the range of floats from the ROI, and reads beyond its table for what lies around that.
        if (c.src.depth() == CV_32F && (c.src.isSubmatrix() || c.border % BORDER_ISOLATED == BORDER_CONSTANT))
            continue;
        const double sigmaColor = oneOf({-3., 10., 40., HUGE_VAL}),
                     sigmaSpace = oneOf({-2., 0.6, 3., c.ksize.width > 0 ? HUGE_VAL : 1});
        const auto call = [&](bool isOurs, Mat& dst) {
            if (isOurs)
                xf::bilateralFilter(c.src, dst, c.ksize.width, sigmaColor, sigmaSpace, c.border);
            else
                cv::bilateralFilter(c.src, dst, c.ksize.width, sigmaColor, sigmaSpace, c.border);
        };
        ASSERT_TRUE(agree(c.isInteger() ? 1 : 0.02, call)) << c << " sigmas " << sigmaColor << ' ' << sigmaSpace;
    }
}

TEST(XFilter_Gaussian, an_infinite_sigma_is_a_box)
{
    Mat src(20, 30, CV_32F), expected, actual;
    RNG(101).fill(src, RNG::UNIFORM, 0, 1);
    cv::blur(src, expected, {5, 7});
    xf::GaussianBlur(src, actual, {5, 7}, HUGE_VAL);
    EXPECT_TRUE(matches(expected, actual, 1e-6));
}

} // namespace
} // namespace opencv_test
