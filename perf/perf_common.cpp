// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "perf_precomp.hpp"

#include "../support/scene.hpp"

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

Cases cases(const std::vector<Size>& sizes, const std::vector<int>& types, const std::vector<std::string>& pictures,
            const std::vector<int>& windows, const std::vector<std::string>& codes,
            bool (*keeps)(int, int, const std::string&))
{
    Cases all;
    for (const Size& size : sizes)
        for (const int type : types)
            for (const std::string& picture : pictures)
                for (const int window : windows)
                    for (const std::string& code : codes)
                        if (!keeps || keeps(type, window, code))
                            all.emplace_back(size, type, picture, window, code);
    return all;
}

Cases operator+(Cases a, const Cases& b)
{
    a.insert(a.end(), b.begin(), b.end());
    return a;
}

Mat makePicture(const std::string& name, Size size, int type)
{
    const int depth = CV_MAT_DEPTH(type), channels = CV_MAT_CN(type);
    Mat values(size, CV_32FC(channels)), dice(size, CV_32FC(channels)), picture;
    RNG(1).fill(dice.reshape(1), RNG::UNIFORM, 0, 1);
    if (name == "noise")
        values = dice;
    else if (name == "constant")
        values = Scalar::all(0.4);
    else if (name == "two-valued")
        cv::threshold(dice, values, 0.5, 1, THRESH_BINARY);
    else if (name == "ramp" || name == "edges")
        for (int x = 0; x < size.width; x++)
            values.col(x) =
                Scalar::all(name == "ramp" ? double(x) / size.width : x / 200 % 2 * 0.3 + x / 310 % 2 * 0.7);
    else
    {
        // Grey is taken in float, so that deep types get more than 256 levels.
        photograph(size).convertTo(values, CV_32F, 1. / 255);
        if (channels == 1)
            cv::cvtColor(values, values, COLOR_BGR2GRAY);
    }
    if (name == "edges")
        values.rowRange(size.height / 3, size.height / 2) *= 0.5;
    if (name == "holes")
        values.setTo(NAN, dice < 0.07);
    values.convertTo(picture, depth, name == "12-bit" ? 4095 : xfilter_samples::whiteOf(depth));
    return picture;
}

void FilterTest::SetUp()
{
    TestBaseWithParam::SetUp();
    src = makePicture(get<2>(GetParam()), get<0>(GetParam()), get<1>(GetParam()));
    dst = src.clone();
    side = get<3>(GetParam());
    ksize = Size(side, side);
    code = get<4>(GetParam());
    RecordProperty("isa", xf::getInstructionSet());
}

void FilterTest::recordError(const Mat& exact)
{
    RecordProperty("largest_error", cv::format("%.9g", cv::norm(dst, exact, NORM_INF)));
    RecordProperty("rmse", cv::format("%.9g", cv::norm(dst, exact) / std::sqrt(double(dst.total()) * dst.channels())));
}

namespace {

// No filter can be much faster than this.
XFILTER_PERF_TEST(Copy, copyTo,
                  cases({benchmarkSize}, {CV_8UC1, CV_8UC3, CV_16UC1, CV_32FC1}, {"photo"}, {1}, {"opencv"}))
{
    measure([&] { std::memcpy(dst.data, src.data, src.total() * src.elemSize()); });
}

} // namespace
} // namespace opencv_test
