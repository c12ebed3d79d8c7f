// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "window_calls.hpp"

namespace opencv_test {
namespace {

Mat reversed(const Mat& cells)
{
    Mat copy = cells.clone();
    for (size_t i = 0, bytes = copy.elemSize(); i < copy.total(); i++)
        std::copy_n(cells.data + (copy.total() - 1 - i) * bytes, bytes, copy.data + i * bytes);
    return copy;
}

ArrayCall mirrored(ArrayCall c)
{
    Shape anchor;
    for (size_t axis = 0; axis < c.ksize.size(); axis++)
        anchor.push_back(c.ksize[axis] - 1 - (c.anchor.empty() ? c.ksize[axis] / 2 : c.anchor[axis]));
    c.anchor = anchor;
    c.footprint = reversed(c.footprint);
    return c;
}

Mat shapedLike(const Mat& row, const Mat& array, int depth)
{
    Mat shaped;
    row.reshape(array.channels(), array.dims, array.size.p).convertTo(shaped, depth);
    return shaped;
}

//! Replaces the call's source by one step's result, and its mask by where that found a sample.
void takeStep(ArrayCall& c, bool dilates, const Mat& heights)
{
    const auto extreme = [&](std::vector<Weighted>& window) {
        for (Weighted& sample : window)
            sample.value += heights.empty() ? 0 : heights.ptr<double>()[sample.cell] * (dilates ? 1 : -1);
        return nth(window, dilates ? window.size() - 1 : 0);
    };
    const Mat results = referenceND(c, extreme);
    if (!c.mask.empty() && c.src.depth() <= CV_32S)
    {
        ArrayCall flags = c;
        flags.src = c.mask, flags.mask = Mat(), flags.value = Scalar::all(1);
        c.mask =
            shapedLike(referenceND(flags, [](std::vector<Weighted>& window) { return nth(window, window.size() - 1); }),
                       c.mask, CV_8U);
    }
    else
        c.mask = Mat();
    c.src = shapedLike(results, c.src, c.src.depth());
}

Mat referenceMorphology(const ArrayCall& given, int op, int iterations, const Mat& heights)
{
    const auto chain = [&](bool dilates, bool returns) {
        ArrayCall c = given;
        for (int i = 0; i < iterations; i++)
            takeStep(c, dilates, heights);
        c = mirrored(c);
        for (int i = 0; returns && i < iterations; i++)
            takeStep(c, !dilates, reversed(heights));
        return toDouble(flattened(c.src));
    };
    const Mat own = toDouble(flattened(given.src));
    return op == MORPH_GRADIENT   ? Mat(chain(true, false) - chain(false, false))
           : op == MORPH_TOPHAT   ? Mat(own - chain(false, true))
           : op == MORPH_BLACKHAT ? Mat(chain(true, true) - own)
                                  : chain(op % 2 == 1, op >= MORPH_OPEN);
}

TEST(XFilter_Morphology, large_crosses_and_ellipses)
{
    RNG rng(391);
    for (int i = 0; i < 300; i++)
    {
        Call call = randomCall(rng, {3, true, false, -1, i % 20 == 0 ? Size(2500, 150) : Size(150, 40)});
        call.ksize = {rng.uniform(2, 24), rng.uniform(6, 24)};
        const Point crossing{rng.uniform(0, call.ksize.width), rng.uniform(0, call.ksize.height)};
        const bool isCross = i % 3 != 0;
        call.footprint = getStructuringElement(isCross ? MORPH_CROSS : MORPH_ELLIPSE, call.ksize, crossing);
        call.anchor = isCross && i % 7 != 0 ? crossing : Point(-1, -1);
        call.flags &= xf::NAN_PROPAGATE | xf::KEEP_MISSING;
        const Mat actual = withAnyThreads([&](Mat& dst) {
            (i % 2 == 0 ? xf::minFilter : xf::maxFilter)(call.src, dst, call.ksize, call.border, call.flags, call.mask,
                                                         call.footprint, call.anchor, call.borderValue);
        });
        ASSERT_TRUE(matches(referenceRank(call, [&](int n) { return i % 2 == 0 ? 0 : n - 1; }), actual)) << call;
    }
}

TEST(XFilter_Morphology, grey_of_any_call)
{
    RNG rng(290);
    for (int i = 0; i < 280 && !HasFailure(); i++)
    {
        ArrayCall c = randomWindowCall(rng, i);
        c.flags &= xf::NAN_PROPAGATE, c.minCount = 1, c.ddepth = -1;
        const int op = i % 7, iterations = c.src.total() < 2000 && i % 5 == 0 ? rng.uniform(0, 4) : 1;
        Mat heights;
        if (i % 3 == 0 && c.src.depth() != CV_32S) // whose extremes OpenCV's conversion does not saturate
        {
            Mat whole(c.ksize, CV_32S);
            rng.fill(whole, RNG::UNIFORM, -4, 5);
            whole.convertTo(heights, CV_64F);
        }
        const Mat actual = withAnyThreads([&](Mat& dst) {
            xf::morphologyFilter(c.src, dst, op, c.window(), iterations, -1, c.flags, c.mask, heights);
        });
        EXPECT_TRUE(isRounded(referenceMorphology(c, op, iterations, heights), actual))
            << c << " op " << op << " times " << iterations << (heights.empty() ? "" : " heights");
    }
}

TEST(XFilter_Morphology, equals_opencv_and_an_opening_never_exceeds_its_input)
{
    RNG rng(291);
    const Mat src = randomImage(rng, {900, 700}, CV_8UC3), cells = getStructuringElement(MORPH_ELLIPSE, {7, 5});
    xf::FilterWindow window = xf::FilterWindow::fromFootprint(cells);
    Mat expected, actual;
    for (int op = MORPH_ERODE; op <= MORPH_BLACKHAT; op++)
    {
        cv::morphologyEx(src, expected, op, cells, {-1, -1}, 1 + op % 2);
        xf::morphologyFilter(src, actual, op, window, 1 + op % 2);
        EXPECT_TRUE(matches(expected, actual)) << op;
    }
    window.footprint = Mat::ones(4, 2, CV_8U);
    xf::morphologyFilter(src, actual, MORPH_OPEN, window);
    EXPECT_EQ(0, countNonZero(Mat(actual > src).reshape(1)));
}

TEST(XFilter_Morphology, binary_of_any_call)
{
    RNG rng(292);
    for (int i = 0; i < 240 && !HasFailure(); i++)
    {
        ArrayCall c = i % 40 == 39 ? callOfAnyShape(rng, 100000, 4) : callOfAnyShape(rng, i % 2 ? 3000 : 400, 14);
        const Mat mayChange = std::exchange(c.mask, Mat());
        const Mat flags =
            randomFlags(rng, {1, int(c.src.total()) * c.src.channels()}, std::array{0.5, 0.02, 0.998}[i % 3]);
        c.src = shapedLike(flags, c.src, CV_8U);
        c.border = std::array<int, 5>{xf::BORDER_SHRINK, c.border, 0, 0, 0}[i % 5];
        if (i % 10 == 7)
            c.borders = withWindowOptions(rng, c).borders;
        c.value = Scalar(rng.uniform(0, 2), 0, 1);
        const int op = rng.uniform(0, 4);
        int iterations = i % 40 == 39 ? 2 : rng.uniform(-1, 5);
        if (!c.footprint.empty() && (iterations < 0 || c.border == xf::BORDER_SHRINK || !c.borders.empty()))
        {
            int cell = 0;
            for (size_t axis = 0; axis < c.ksize.size(); axis++)
                cell = cell * c.ksize[axis] + (c.anchor.empty() ? c.ksize[axis] / 2 : c.anchor[axis]);
            c.footprint.data[cell] = 1;
        }
        iterations = iterations < 0 && c.src.total() > 500 ? 6 : iterations;
        const Mat actual = withAnyThreads(
            [&](Mat& dst) { xf::binaryMorphologyFilter(c.src * 7, dst, op, c.window(), iterations, mayChange, 1); });

        ArrayCall state = c;
        for (int half = 0; half < (op >= MORPH_OPEN ? 2 : 1); half++, state = mirrored(state))
            for (int done = 0; iterations < 0 || done < iterations; done++)
            {
                const Mat before = state.src;
                takeStep(state, (op + half) % 2 == 1, Mat());
                if (!mayChange.empty())
                    before.copyTo(state.src, mayChange == 0);
                if (matches(flattened(before), flattened(state.src)))
                    break;
            }
        EXPECT_TRUE(matches(flattened(state.src), flattened(actual))) << c << " op " << op << " times " << iterations;
    }
}

// Short rows are packed several at a time, and no row's end need be a vector's.
TEST(XFilter_Morphology, binary_rows_of_any_length)
{
    RNG rng(294);
    for (int width = 1; width <= 140; width++)
        for (const Size ksize : {Size(3, 3), Size(1, 3), Size(21, 1)})
            for (const bool isCropped : {false, true})
            {
                Mat src = randomFlags(rng, {width % 2 ? 9 : 37, width + int(isCropped)}, 0.04).colRange(0, width) != 0,
                    parent(src.rows, src.cols + int(isCropped), CV_8U, Scalar(9)), actual = parent.colRange(0, width),
                    expected;
                cv::copyMakeBorder(src, src, 0, 0, 0, int(isCropped), BORDER_CONSTANT, 255);
                src = src.colRange(0, width);
                xf::FilterWindow window = xf::FilterWindow::rect(ksize);
                window.borderTypes = {BORDER_CONSTANT | BORDER_ISOLATED};
                xf::binaryMorphologyFilter(src, actual, MORPH_ERODE, window);
                cv::erode(src, expected, Mat::ones(ksize, CV_8U), {-1, -1}, 1, BORDER_CONSTANT | BORDER_ISOLATED, 0);
                ASSERT_TRUE(matches(expected, actual)) << width << ' ' << ksize;
                ASSERT_EQ(isCropped ? src.rows : 0, countNonZero(parent == 9));
            }
}

TEST(XFilter_Morphology, binary_fronts)
{
    Mat maze(301, 700, CV_8U, Scalar(255)), seed = Mat::zeros(maze.size(), CV_8U), flooded, expected, actual;
    for (int y = 10; y < maze.rows; y += 10)
        maze.row(y).colRange(y / 10 % 2, maze.cols - 1 + y / 10 % 2) = 0;
    maze.row(250) = 0;
    seed.at<uchar>(3, 300) = 255;
    xf::FilterWindow cross = xf::FilterWindow::fromFootprint(xf::getDisc(1));
    cross.borderTypes = {BORDER_CONSTANT};
    xf::binaryMorphologyFilter(seed, actual, MORPH_DILATE, cross, -1, maze);
    floodFill(flooded = maze.clone(), {300, 3}, 7);
    EXPECT_TRUE(matches(flooded == 7, actual));

    xf::binaryMorphologyFilter(seed, actual, MORPH_DILATE, cross, 90);
    cv::dilate(seed, expected, cross.footprint, {-1, -1}, 90);
    EXPECT_TRUE(matches(expected, actual));

    cross.footprint = Mat_<uchar>({1, 3}, {1, 0, 1});
    EXPECT_THROW(xf::binaryMorphologyFilter(seed, actual, MORPH_DILATE, cross, -1), Exception);
    cross.borderTypes = {BORDER_WRAP};
    EXPECT_THROW(xf::binaryMorphologyFilter(seed.row(3).clone(), actual, MORPH_DILATE, cross, -1), Exception);
    EXPECT_THROW(xf::morphologyFilter(seed.row(3).clone(), actual, MORPH_DILATE, cross, -1), Exception);
}

TEST(XFilter_Morphology, no_iterations_copy_and_a_negative_count_goes_on_to_the_end)
{
    RNG rng(295);
    const xf::FilterWindow square = xf::FilterWindow::rect({3, 3});
    for (const int depth : allDepths)
    {
        Mat src(20, 30, CV_8U), actual;
        rng.fill(src, RNG::UNIFORM, 5, 100);
        src.at<uchar>(19, 2) = 2;
        src.convertTo(src, depth);
        xf::morphologyFilter(src, actual, MORPH_OPEN, square, 0);
        EXPECT_TRUE(matches(src, actual));
        xf::morphologyFilter(src, actual, MORPH_OPEN, square, -1);
        EXPECT_TRUE(matches(Mat(src.size(), CV_64F, Scalar(2)), actual));
    }
    // The distance to a seed along the axes.
    Mat seed(9, 9, CV_32F, Scalar(100)), distances;
    seed.at<float>(0, 0) = 0;
    const Mat_<float> steps({3, 3}, {-2, -1, -2, -1, 0, -1, -2, -1, -2});
    xf::morphologyFilter(seed, distances, MORPH_ERODE, square, -1, -1, 0, noArray(), steps);
    EXPECT_EQ(13, distances.at<float>(8, 5));
    EXPECT_THROW(xf::morphologyFilter(seed, distances, MORPH_ERODE, square, -1, -1, 0, noArray(), steps + 1),
                 Exception);
}

TEST(XFilter_Morphology, takes_the_default_border_value_of_opencv)
{
    RNG rng(296);
    const Mat elements[] = {Mat::ones(3, 5, CV_8U), Mat_<uchar>({1, 3}, {0, 0, 1})};
    for (const int depth : {CV_8U, CV_16S, CV_32F, CV_64F})
        for (const Mat& cells : elements)
            for (const int op : {MORPH_ERODE, MORPH_DILATE})
            {
                Mat src(12, 40, CV_MAKETYPE(depth, 2)), expected, actual;
                rng.fill(src, RNG::UNIFORM, -100, 100);
                xf::FilterWindow window = xf::FilterWindow::fromFootprint(cells);
                window.borderTypes = {BORDER_CONSTANT};
                window.borderValue = morphologyDefaultBorderValue();
                cv::morphologyEx(src, expected, op, cells);
                xf::morphologyFilter(src, actual, op, window);
                EXPECT_TRUE(matches(expected, actual)) << depth << ' ' << op << ' ' << cells;
                const Mat bits = src.reshape(1) > 0;
                cv::morphologyEx(bits, expected, op, cells);
                xf::binaryMorphologyFilter(bits, actual, op, window);
                EXPECT_TRUE(matches(expected, actual));
            }
    Mat actual;
    xf::maxFilter(Mat::ones(4, 4, CV_8U), actual, {3, 3}, BORDER_CONSTANT, 0, noArray(), noArray(), {-1, -1},
                  morphologyDefaultBorderValue());
    EXPECT_TRUE(matches(Mat::ones(4, 4, CV_8U), actual));
}

#if CV_VERSION_MAJOR >= 5
TEST(XFilter_Morphology, a_true_stays_a_true)
{
    RNG rng(297);
    Mat bytes(15, 40, CV_8U), expected, actual;
    rng.fill(bytes, RNG::UNIFORM, -60, 256);
    const Mat flags(bytes.size(), CV_Bool, bytes.data), ones = (bytes != 0) / 255;
    const xf::FilterWindow square = xf::FilterWindow::rect({3, 3});
    const auto holds = [&](const Mat& result) {
        return result.type() == CV_Bool && matches(expected, Mat(result.size(), CV_8U, result.data));
    };
    for (int op = MORPH_ERODE; op <= MORPH_BLACKHAT; op++)
    {
        cv::morphologyEx(ones, expected, op, Mat());
        xf::morphologyFilter(flags, actual, op, square);
        EXPECT_TRUE(holds(actual)) << op;
        if (op > MORPH_CLOSE)
            continue;
        xf::binaryMorphologyFilter(flags, actual, op, square);
        EXPECT_TRUE(holds(actual)) << op;
    }
}
#endif

} // namespace
} // namespace opencv_test
