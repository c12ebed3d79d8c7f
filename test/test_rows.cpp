// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The kernels that read the caller's rows: nothing beyond a row's ends may be touched.

#include "reference.hpp"

#ifdef __unix__
#include <sys/mman.h>
#include <unistd.h>
#endif

namespace opencv_test {
namespace {

#ifdef __unix__

//! Rows that each lie alone between two pages that cannot be read or written.
class GuardedRows
{
public:
    static constexpr int maxRows = 20;

    GuardedRows() : memory(static_cast<uchar*>(mmap(nullptr, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)))
    {
        CV_Assert(memory != MAP_FAILED);
        for (size_t y = 0; y < maxRows; y++)
            CV_Assert(mprotect(memory + (2 * y + 1) * page, page, PROT_READ | PROT_WRITE) == 0);
    }
    GuardedRows(const GuardedRows&) = delete;
    GuardedRows& operator=(const GuardedRows&) = delete;
    ~GuardedRows() { munmap(memory, bytes); }

    Mat image(Size size, int type, bool touchesEnd) const
    {
        const size_t rowBytes = size_t(size.width) * CV_ELEM_SIZE(type);
        CV_Assert(rowBytes <= page && size.height <= maxRows);
        return {size, type, memory + page + (touchesEnd ? page - rowBytes : 0), 2 * page};
    }

private:
    const size_t page = size_t(sysconf(_SC_PAGESIZE)), bytes = (2 * maxRows + 1) * page;
    uchar* const memory;
};

//! `filter` must give on guarded rows what it gives on plain ones, and `isRight` must accept that.
void checkEveryWidth(std::initializer_list<int> depths, const std::vector<Mat>& windows,
                     const std::function<void(const Call&, Mat&)>& filter,
                     const std::function<testing::AssertionResult(const Call&, const Mat&)>& isRight)
{
    RNG rng(380);
    const GuardedRows inputs, outputs;
    for (const int depth : depths)
        for (const Mat& window : windows)
            for (int width = 1; width <= 16 + 192 / CV_ELEM_SIZE1(depth); width++)
            {
                const int type = CV_MAKETYPE(depth, rng.uniform(0, 2) == 0 ? 1 : rng.uniform(2, 6));
                Call call{randomImage(rng, {width, rng.uniform(1, 12)}, type, false), window.size(), rng.uniform(0, 5)};
                call.footprint = size_t(countNonZero(window)) < window.total() ? window : Mat();
                call.borderValue = Scalar::all(rng.uniform(0, 100));
                Mat plain;
                filter(call, plain);
                ASSERT_TRUE(isRight(call, plain)) << call;
                for (const bool touchesEnd : {false, true})
                {
                    Call guarded = call;
                    guarded.src = inputs.image(call.src.size(), type, touchesEnd);
                    call.src.copyTo(guarded.src);
                    Mat dst = outputs.image(call.src.size(), type, touchesEnd);
                    filter(guarded, dst);
                    ASSERT_TRUE(matches(plain, dst)) << call;
                }
            }
}

const std::vector<Mat> squares{Mat::ones(3, 3, CV_8U), Mat::ones(5, 5, CV_8U)};

TEST(XFilter_Rows, medians)
{
    checkEveryWidth(
        {CV_8U, CV_16U, CV_16S, CV_32S, CV_32F, CV_64F},
        {squares[0], squares[1], xf::getDisc(1), Mat::ones(2, 2, CV_8U), Mat::ones(1, 7, CV_8U)},
        [](const Call& c, Mat& dst) {
            xf::medianFilter(c.src, dst, c.ksize, c.border, 0, noArray(), c.footprint, c.anchor, c.borderValue);
        },
        [](const Call& c, const Mat& dst) { return matches(referenceMedian(c), dst); });
}

TEST(XFilter_Rows, extremes)
{
    std::vector<Mat> windows{xf::getDisc(2), xf::getDisc(2.5)};
    for (const int side : {3, 5, 7, 9})
        for (const int shape : {MORPH_RECT, MORPH_CROSS, MORPH_ELLIPSE})
            windows.push_back(getStructuringElement(shape, {side, side}));
    checkEveryWidth(
        {CV_8U, CV_16S, CV_32F, CV_64F}, windows,
        [](const Call& c, Mat& dst) {
            (c.src.cols % 2 == 0 ? xf::minFilter : xf::maxFilter)(c.src, dst, c.ksize, c.border, 0, noArray(),
                                                                  c.footprint, c.anchor, c.borderValue);
        },
        [](const Call& c, const Mat& dst) {
            return matches(referenceRank(c, [&](int n) { return c.src.cols % 2 == 0 ? 0 : n - 1; }), dst);
        });
}

TEST(XFilter_Rows, means)
{
    checkEveryWidth(
        {CV_8U, CV_16U, CV_16S, CV_32S, CV_32F, CV_64F}, squares,
        [](const Call& c, Mat& dst) {
            xf::meanFilter(c.src, dst, c.ksize, c.border, 0, noArray(), noArray(), c.anchor, c.borderValue);
        },
        isMean);
}

testing::AssertionResult isBinomialMean(const Call& given, const Mat& dst)
{
    Call call = given;
    call.borderValue = {};
    const Mat_<double> kernel = getGaussianKernel(call.ksize.width, 0, CV_64F);
    const Point centre = call.ksize / 2;
    const Mat expected = reference(call, [&](std::vector<Sample>& window) {
        return std::accumulate(window.begin(), window.end(), 0., [&](double sum, const Sample& one) {
            return sum + one.value * kernel(centre.x + one.offset.x) * kernel(centre.y + one.offset.y);
        });
    });
    return call.isInteger() ? matches(expected, dst, 0.51) : matches(expected, dst, 1e-5, referenceMagnitude(call));
}

TEST(XFilter_Rows, gaussians_and_kernels)
{
    checkEveryWidth(
        {CV_8U, CV_16U, CV_32F}, squares,
        [](const Call& c, Mat& dst) { xf::GaussianBlur(c.src, dst, c.ksize, 0, 0, c.border); }, isBinomialMean);
    checkEveryWidth(
        {CV_32F}, {Mat::ones(7, 7, CV_8U)},
        [](const Call& c, Mat& dst) { xf::GaussianBlur(c.src, dst, c.ksize, 0, 0, c.border); }, isBinomialMean);
    const auto correlate = [](const Call& c, Mat& dst) {
        const Mat kernel = getGaussianKernel(c.ksize.width, 0);
        if (c.src.cols % 2 == 0)
            xf::sepFilter2D(c.src, dst, -1, kernel, kernel, c.anchor, 0, c.border);
        else
            xf::filter2D(c.src, dst, -1, kernel * kernel.t(), c.anchor, 0, c.border);
    };
    checkEveryWidth({CV_8U, CV_16S, CV_32F}, squares, correlate, isBinomialMean);
}

#endif

// Which of these are shuffles depends on the pixel's size, the row's length and the margin of an ROI.
TEST(XFilter_Rows, every_border_beside_rows_of_about_whole_vectors)
{
    RNG rng(382);
    const int borders[] = {BORDER_CONSTANT, BORDER_CONSTANT,    BORDER_REPLICATE, BORDER_REFLECT,
                           BORDER_WRAP,     BORDER_REFLECT_101, xf::BORDER_SHRINK};
    for (const int type : {CV_8UC1, CV_8UC2, CV_8UC3, CV_8UC4, CV_16UC1, CV_16UC3, CV_32FC1, CV_32FC2, CV_32FC3})
        for (size_t border = 0; border < std::size(borders); border++)
            for (const int rowBytes : {32, 36, 64, 66, 72, 136, 200})
            {
                const int side = 3 + 2 * rng.uniform(0, 3), left = rng.uniform(0, 6) / 4, right = rng.uniform(0, 8) / 5;
                const Size size(std::max(rowBytes / CV_ELEM_SIZE(type), 1), rng.uniform(0, 8) == 0 ? 75 : 9);
                const Mat parent = randomImage(rng, size + Size(left + right, 0), type, false).clone();
                Call call{parent(Rect({left, 0}, size)), {side, side}, borders[border]};
                call.borderValue = border == 0 ? Scalar() : Scalar(10, 90, 50, 120);
                Mat actual;
                xf::medianFilter(call.src, actual, call.ksize, call.border, 0, noArray(), noArray(), call.anchor,
                                 call.borderValue);
                ASSERT_TRUE(matches(referenceMedian(call), actual)) << call;
                xf::minFilter(call.src, actual, call.ksize, call.border, 0, noArray(), noArray(), call.anchor,
                              call.borderValue);
                ASSERT_TRUE(matches(referenceRank(call, [](int) { return 0; }), actual)) << call;
                xf::meanFilter(call.src, actual, call.ksize, call.border, 0, noArray(), noArray(), call.anchor,
                               call.borderValue);
                ASSERT_TRUE(isMean(call, actual)) << call;
            }
}

TEST(XFilter_Rows, rows_that_share_the_sets_of_the_cache)
{
    RNG rng(384);
    for (const int type : {CV_8UC1, CV_8UC4, CV_16SC1, CV_32FC1})
    {
        const Call call{
            randomImage(rng, {2048 / CV_ELEM_SIZE(type), 43}, type, false).clone(), {3, 3}, BORDER_REFLECT_101};
        Mat actual;
        xf::medianFilter(call.src, actual, call.ksize, call.border);
        ASSERT_TRUE(matches(referenceMedian(call), actual)) << call;
        xf::maxFilter(call.src, actual, call.ksize, call.border);
        ASSERT_TRUE(matches(referenceRank(call, [](int n) { return n - 1; }), actual)) << call;
    }
}

TEST(XFilter_Rows, extremes_of_many_channels)
{
    RNG rng(383);
    for (int channels = 5; channels <= 17; channels++)
        for (const int depth : {CV_8U, CV_16S, CV_32F, CV_64F})
        {
            const Size size(rng.uniform(1, 150), rng.uniform(1, 14));
            const Call call{randomImage(rng, size, CV_MAKETYPE(depth, channels), true),
                            {rng.uniform(2, depth == CV_64F ? 70 : 20), rng.uniform(2, 10)},
                            rng.uniform(0, 5)};
            Mat actual;
            xf::minFilter(call.src, actual, call.ksize, call.border);
            ASSERT_TRUE(matches(referenceRank(call, [](int) { return 0; }), actual)) << call;
            xf::minFilterND(call.src, actual, {call.ksize.height, call.ksize.width, 1}, call.border);
            ASSERT_TRUE(matches(referenceRank(call, [](int) { return 0; }), actual)) << call;
        }
}

// Rows of several chunks and tiles, with a NaN or a negative sample where only the check of a row's end sees it.
TEST(XFilter_Rows, one_unusual_float_anywhere_near_an_edge)
{
    RNG rng(381);
    for (int i = 0; i < 200; i++)
    {
        const Mat shapes[] = {Mat::ones(3, 3, CV_8U), Mat::ones(5, 5, CV_8U), xf::getDisc(1), xf::getDisc(2)};
        Mat parent(rng.uniform(8, 80), rng.uniform(20, 90), CV_32FC(1 + i % 3));
        rng.fill(parent, RNG::UNIFORM, 0, 1);
        const int length = parent.cols * parent.channels(), inset = rng.uniform(0, 8);
        parent.ptr<float>(rng.uniform(0, parent.rows))[i % 2 == 0 ? inset : length - 1 - inset] =
            i % 5 == 0 ? -1.f : NAN;
        Call call{i % 7 < 3 ? parent : parent(Rect(2, 2, parent.cols - 4, parent.rows - 4)), shapes[i % 4].size(),
                  rng.uniform(0, 5)};
        call.footprint = shapes[i % 4];
        Mat actual;
        xf::medianFilter(call.src, actual, {}, call.border, 0, noArray(), call.footprint);
        ASSERT_TRUE(matches(referenceMedian(call), actual)) << call;
        xf::minFilter(call.src, actual, {}, call.border, 0, noArray(), call.footprint);
        ASSERT_TRUE(matches(referenceRank(call, [](int) { return 0; }), actual)) << call;
    }
}

} // namespace
} // namespace opencv_test
