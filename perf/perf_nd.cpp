// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "perf_precomp.hpp"

namespace opencv_test {
namespace {

const Size planeSize(160, 128);
constexpr int planes = 64;

//! The picture, moving by a pixel from plane to plane.
Mat makeVolume(int picture, int type)
{
    const Mat image = makePicture(picture, planeSize + Size(planes, planes), type);
    Mat stack;
    for (int z = 0; z < planes; z++)
        stack.push_back(image(Rect({z, z}, planeSize)));
    return stack.reshape(0, {planes, planeSize.height, planeSize.width});
}

enum
{
    MEDIAN,
    MEDIAN_IN_BALL,
    MEDIAN_ALONG_PLANES,
    OUTLIERS,
    MINIMUM,
    MEAN,
    GAUSSIAN
};
CV_ENUM(Operation, MEDIAN, MEDIAN_IN_BALL, MEDIAN_ALONG_PLANES, OUTLIERS, MINIMUM, MEAN, GAUSSIAN)

using Volumes = FilterTest<Operation>;
PERF_TEST_P_(Volumes, filterND)
{
    const int operation = lastParameter(), across = operation == MEDIAN_ALONG_PLANES ? 1 : side;
    src = makeVolume(picture, src.type());
    dst = src.clone();
    const std::vector<int> sides{side, across, across};
    const Mat footprint = operation == MEDIAN_IN_BALL ? xf::getBall(side >> 1) : Mat();
    if (operation == OUTLIERS)
        measure([&] { xf::removeOutliersND(src, dst, sides, src.depth() == CV_32F ? 0.1 : 25); });
    else if (operation == MINIMUM)
        measure([&] { xf::minFilterND(src, dst, sides); });
    else if (operation == MEAN)
        measure([&] { xf::meanFilterND(src, dst, sides); });
    else if (operation == GAUSSIAN)
        measure([&] { xf::GaussianBlurND(src, dst, sides, std::vector<double>(3, side / 6.)); });
    else
        measure([&] { xf::medianFilterND(src, dst, sides, BORDER_REPLICATE, 0, noArray(), footprint); });
}
INSTANTIATE_TEST_CASE_P(Main, Volumes,
                        Combine(Values(planeSize), Values(CV_8UC1, CV_16UC1, CV_32FC1), Values(PHOTO),
                                Values(3, 5, 9, 15), Operation::all()));
INSTANTIATE_TEST_CASE_P(Holes, Volumes,
                        Combine(Values(planeSize), Values(CV_32FC1), Values(HOLES), Values(3, 5),
                                Values(MEDIAN, MEAN)));

// A scan with several measurements at each voxel, smoothed in space. The image's size is that of a slice.
using Scans = FilterTest<Operation>;
PERF_TEST_P_(Scans, filterND)
{
    constexpr int slices = 32, measurements = 6;
    const std::vector<int> shape{slices, src.rows, src.cols, measurements}, sides{side, side, side, 1};
    src = makePicture(picture, {src.cols * measurements, src.rows * slices}, src.type()).reshape(0, shape);
    dst = src.clone();
    if (lastParameter() == MINIMUM)
        measure([&] { xf::minFilterND(src, dst, sides); });
    else if (lastParameter() == MEAN)
        measure([&] { xf::meanFilterND(src, dst, sides); });
    else
        measure([&] { xf::GaussianBlurND(src, dst, sides, {side / 6., side / 6., side / 6., 0}); });
}
INSTANTIATE_TEST_CASE_P(Main, Scans,
                        Combine(Values(Size(64, 64)), Values(CV_16UC1, CV_32FC1), Values(PHOTO), Values(3, 15),
                                Values(MINIMUM, MEAN, GAUSSIAN)));

// The window's side is the number of frames.
using Frames = FilterTest<>;
PERF_TEST_P_(Frames, medianOfFrames)
{
    const Mat image = makePicture(picture, src.size() + ksize, src.type());
    std::vector<Mat> frames(side);
    for (int i = 0; i < side; i++)
        frames[i] = image(Rect({i, i}, src.size())).clone();
    measure([&] { xf::medianOfFrames(frames, dst); });
}
INSTANTIATE_TEST_CASE_P(Main, Frames,
                        Combine(Values(perf::szVGA), Values(CV_8UC3, CV_16UC1, CV_32FC1), Values(PHOTO),
                                Values(5, 25, 101)));

} // namespace
} // namespace opencv_test
