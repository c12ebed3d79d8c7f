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

class XFilter_MorphologyNamesakes : public Namesakes
{
protected:
    Mat element()
    {
        const Size size{oneOf({1, 2, 3, 3, 5, 8}), oneOf({1, 2, 3, 3, 5, 7})};
        Mat cells(size, CV_8U);
        rng.fill(cells, RNG::UNIFORM, 0, 2);
        const Mat usual = getStructuringElement(oneOf({MORPH_RECT, MORPH_CROSS, MORPH_ELLIPSE}), size);
        return oneOf<Mat>({Mat(), cells, cells * 255, usual, usual, usual});
    }

    Point anchorIn(const Mat& cells)
    {
        const Size size = cells.empty() ? Size(3, 3) : cells.size();
        return rng.uniform(0, 2) == 0 ? Point(-1, -1)
                                      : Point{rng.uniform(-1, size.width), rng.uniform(-1, size.height)};
    }

    Scalar borderValue()
    {
        return oneOf(
            {morphologyDefaultBorderValue(), morphologyDefaultBorderValue(), Scalar(), Scalar(50, 300, -7, 20)});
    }
};

TEST_F(XFilter_MorphologyNamesakes, erode_and_dilate)
{
    for (int i = 0; i < 1500; i++)
    {
        const Mat src = image(oneOf({CV_8U, CV_8U, CV_16U, CV_16S, CV_32F, CV_64F}), oneOf({1, 1, 2, 3, 4})),
                  cells = element();
        const Point anchor = anchorIn(cells);
        const int iterations = oneOf({-1, 0, 1, 1, 1, 2, 3, 7}), borderType = border();
        const Scalar value = borderValue();
        ASSERT_TRUE(
            agree(0,
                  [&](bool isOurs, Mat& dst) {
                      if (i % 2 == 0)
                          (isOurs ? xf::erode : cv::erode)(src, dst, cells, anchor, iterations, borderType, value);
                      else
                          (isOurs ? xf::dilate : cv::dilate)(src, dst, cells, anchor, iterations, borderType, value);
                  }))
            << Call{src, cells.size(), borderType, 0, {}, cells, anchor, value} << " iterations " << iterations;
    }
}

TEST_F(XFilter_MorphologyNamesakes, morphologyEx_into_any_output)
{
    for (int i = 0; i < 3000; i++)
    {
        const int op = i % 7;
        const Mat src = image(oneOf({CV_8U, CV_8U, CV_16U, CV_16S, CV_32F}), oneOf({1, 1, 3})), cells = element();
        const Point anchor = anchorIn(cells);
        const int iterations = oneOf({0, 1, 1, 1, 2, 3}), borderType = border(), output = rng.uniform(0, 3);
        const Scalar value = borderValue();
        ASSERT_TRUE(agree(0,
                          [&](bool isOurs, Mat& result) {
                              Size whole;
                              Point corner;
                              src.locateROI(whole, corner);
                              Mat parent =
                                  Mat(src).adjustROI(whole.height, whole.height, whole.width, whole.width).clone();
                              const Mat input = parent(Rect(corner, src.size()));
                              const Mat outputs[] = {Mat(), input, Mat(parent / 2)(Rect(corner, src.size()))};
                              Mat dst = outputs[output];
                              (isOurs ? xf::morphologyEx : cv::morphologyEx)(input, dst, op, cells, anchor, iterations,
                                                                             borderType, value);
                              result = dst.clone();
                          }))
            << Call{src, cells.size(), borderType, 0, {}, cells, anchor, value} << " op " << op << " iterations "
            << iterations << " output " << output;
    }
}

TEST_F(XFilter_MorphologyNamesakes, hit_or_miss)
{
    for (int i = 0; i < 300; i++)
    {
        const Mat src = image(CV_8U, 1);
        cv::threshold(src, src, 40, 255, i % 3 == 0 ? THRESH_TOZERO : THRESH_BINARY);
        Mat pattern(rng.uniform(1, 4), rng.uniform(1, 4), oneOf({CV_8S, CV_32S, CV_32F})), cells(pattern.size(), CV_8S);
        rng.fill(cells, RNG::UNIFORM, -1, 2);
        cells.convertTo(pattern, pattern.type());
        const Point anchor = anchorIn(pattern);
        const int iterations = oneOf({1, 1, 2}), borderType = border();
        const Scalar value = borderValue();
        ASSERT_TRUE(agree(0,
                          [&](bool isOurs, Mat& dst) {
                              (isOurs ? xf::morphologyEx : cv::morphologyEx)(src, dst, MORPH_HITMISS, pattern, anchor,
                                                                             iterations, borderType, value);
                          }))
            << pattern << " on " << Call{src, pattern.size(), borderType};
    }
}

TEST_F(XFilter_Namesakes, filter2D_and_sepFilter2D)
{
    for (int i = 0; i < 1500; i++)
    {
        const Mat src = image(oneOf({CV_8U, CV_8U, CV_16U, CV_16S, CV_32F, CV_64F}), oneOf({1, 1, 3, 5}));
        const int side = oneOf({1, 2, 3, 3, 5, 5, 7});
        Mat kernel(i % 3 == 0 ? rng.uniform(1, 7) : side, side, oneOf({CV_32F, CV_64F}));
        rng.fill(kernel, RNG::UNIFORM, -1, 1);
        const Point anchor =
            i % 4 == 0 ? Point{rng.uniform(-1, kernel.cols), rng.uniform(-1, kernel.rows)} : Point(-1, -1);
        const int ddepth = oneOf({-1, -1, CV_16S, CV_32F, CV_64F}), borderType = border();
        const double delta = oneOf({0., 0., 128., -3.25});
        ASSERT_TRUE(agree(CV_MAT_DEPTH(ddepth < 0 ? src.depth() : ddepth) < CV_32F ? 1 : 1e-3,
                          [&](bool isOurs, Mat& dst) {
                              if (i % 2 == 0)
                                  isOurs ? xf::filter2D(src, dst, ddepth, kernel, anchor, delta, borderType)
                                         : cv::filter2D(src, dst, ddepth, kernel, anchor, delta, borderType);
                              else
                                  (isOurs ? xf::sepFilter2D : cv::sepFilter2D)(src, dst, ddepth, kernel.row(0),
                                                                               kernel.col(0).clone(), anchor, delta,
                                                                               borderType);
                          }))
            << Call{src, kernel.size(), borderType, 0, {}, {}, anchor} << " ddepth " << ddepth << " call " << i;
    }
}

// Where OpenCV's own mean is 1 off ours, a pixel at the threshold may differ.
TEST_F(XFilter_Namesakes, adaptiveThreshold)
{
    for (int i = 0; i < 400; i++)
    {
        const Mat src = image(CV_8U, 1);
        const int side = oneOf({1, 3, 4, 5, 9, 11, 25, 45}), method = rng.uniform(0, 2), type = rng.uniform(0, 2);
        const double maxValue = oneOf({255., 255., 1., 77.5, 300., -1.}),
                     constant = oneOf({0., 2., -3., 4.5, -0.5, 400.});
        Mat unsure;
        ASSERT_TRUE(
            agree(0,
                  [&](bool isOurs, Mat& dst) {
                      (isOurs ? xf::adaptiveThreshold : cv::adaptiveThreshold)(src, dst, maxValue, method, type, side,
                                                                               constant);
                      if (!isOurs)
                      {
                          Mat lower, higher;
                          cv::adaptiveThreshold(src, lower, 1, method, type, side, constant - (side > 9 ? 1 : 0));
                          cv::adaptiveThreshold(src, higher, 1, method, type, side, constant + (side > 9 ? 1 : 0));
                          unsure = lower != higher;
                      }
                      dst.setTo(0, unsure);
                  }))
            << Call{src, {side, side}} << " method " << method << " type " << type << " C " << constant;
    }
}

} // namespace
} // namespace opencv_test
