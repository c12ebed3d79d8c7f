// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "perf_precomp.hpp"

#include "../samples/scene.hpp"

namespace opencv_test {
namespace {

Mat photograph(Size size)
{
    static const Mat photo = [] {
        const char* path = std::getenv("XFILTER_PERF_IMAGE");
        Mat image = path && *path ? imread(path) : xfilter_samples::drawScene(benchmarkSize);
        if (image.empty())
            CV_Error(Error::StsBadArg,
                     cv::format("XFILTER_PERF_IMAGE names %s, which cannot be read as an image", path));
        return image;
    }();
    Mat tiled;
    cv::copyMakeBorder(photo, tiled, 0, std::max(size.height - photo.rows, 0), 0, std::max(size.width - photo.cols, 0),
                       BORDER_REFLECT);
    return tiled(Rect(Point((tiled.size() - size) / 2), size));
}

} // namespace

Mat makePicture(int picture, Size size, int type)
{
    const int depth = CV_MAT_DEPTH(type), channels = CV_MAT_CN(type);
    Mat values(size, CV_32FC(channels)), dice(size, CV_32FC(channels)), image;
    RNG(1).fill(dice.reshape(1), RNG::UNIFORM, 0, 1);
    if (picture == NOISE)
        values = dice;
    else if (picture == CONSTANT)
        values = Scalar::all(0.4);
    else if (picture == PAGE)
        xfilter_samples::drawPage(size).convertTo(values, CV_32F, 1. / UCHAR_MAX);
    else if (picture == SKY)
        xfilter_samples::drawSky(size).convertTo(values, CV_32F, 1. / USHRT_MAX);
    else if (picture == TWO_VALUED)
        cv::threshold(dice, values, 0.5, 1, THRESH_BINARY);
    else if (picture == RAMP || picture == EDGES)
        for (int x = 0; x < size.width; x++)
            values.col(x) =
                Scalar::all(picture == RAMP ? double(x) / size.width : x / 200 % 2 * 0.3 + x / 310 % 2 * 0.7);
    else
    {
        // Grey is taken in float, so that deep types get more than 256 levels.
        photograph(size).convertTo(values, CV_32F, 1. / 255);
        if (channels != 3)
            cv::cvtColor(values, values, channels == 1 ? COLOR_BGR2GRAY : COLOR_BGR2BGRA);
    }
    if (picture == EDGES)
        values.rowRange(size.height / 3, size.height / 2) *= 0.5;
    if (picture == HOLES)
        values.setTo(NAN, dice < 0.07);
    values.convertTo(image, depth, picture == TWELVE_BITS ? 4095 : xfilter_samples::whiteOf(depth));
    return image;
}

void recordError(const Mat& approximate, const Mat& exact)
{
    const double samples = double(exact.total()) * exact.channels();
    testing::Test::RecordProperty("largest_error", cv::format("%.9g", cv::norm(approximate, exact, NORM_INF)));
    testing::Test::RecordProperty("rmse", cv::format("%.9g", cv::norm(approximate, exact) / std::sqrt(samples)));
}

namespace {

// No filter can be much faster than this.
using Copy = FilterTest<>;
PERF_TEST_P_(Copy, memcpy)
{
    measure([&] { std::memcpy(dst.data, src.data, src.total() * src.elemSize()); });
}
INSTANTIATE_TEST_CASE_P(Main, Copy,
                        Combine(Values(benchmarkSize), Values(CV_8UC1, CV_8UC3, CV_8UC4, CV_16UC1, CV_32FC1),
                                Values(PHOTO), Values(1)));

} // namespace
} // namespace opencv_test
