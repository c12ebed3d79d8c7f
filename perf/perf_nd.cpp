// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "perf_precomp.hpp"

namespace opencv_test {
namespace {

const Size planeSize(160, 128);
constexpr int planes = 64;

//! The picture, moving by a pixel from plane to plane.
Mat makeVolume(const std::string& name, int type)
{
    const Mat picture = makePicture(name, planeSize + Size(planes, planes), type);
    Mat pile;
    for (int z = 0; z < planes; z++)
        pile.push_back(picture(Rect({z, z}, planeSize)));
    return pile.reshape(0, {planes, planeSize.height, planeSize.width});
}

XFILTER_PERF_TEST(Volumes, filterND,
                  cases({planeSize}, {CV_8UC1, CV_16UC1, CV_32FC1}, {"photo"}, {3, 5, 9, 15},
                        {"median", "ball", "along-planes", "outliers", "min", "mean", "gaussian"}) +
                      cases({planeSize}, {CV_32FC1}, {"holes"}, {3, 5}, {"median", "mean"}))
{
    src = makeVolume(get<2>(GetParam()), src.type());
    dst = src.clone();
    const int across = code == "along-planes" ? 1 : side;
    const std::vector<int> sides{side, across, across};
    const Mat footprint = code == "ball" ? xf::getBall(side >> 1) : Mat();
    if (code == "outliers")
        measure([&] { xf::removeOutliersND(src, dst, sides, src.depth() == CV_32F ? 0.1 : 25); });
    else if (code == "min")
        measure([&] { xf::minFilterND(src, dst, sides); });
    else if (code == "mean")
        measure([&] { xf::meanFilterND(src, dst, sides); });
    else if (code == "gaussian")
        measure([&] { xf::GaussianBlurND(src, dst, sides, std::vector<double>(3, side / 6.)); });
    else
        measure([&] { xf::medianFilterND(src, dst, sides, BORDER_REPLICATE, 0, noArray(), footprint); });
}

// The window is the number of frames.
XFILTER_PERF_TEST(Frames, medianOfFrames,
                  cases({perf::szVGA}, {CV_8UC3, CV_16UC1, CV_32FC1}, {"photo"}, {5, 25, 101}, {"xfilter"}))
{
    const Mat picture = makePicture("photo", src.size() + ksize, src.type());
    std::vector<Mat> frames(side);
    for (int i = 0; i < side; i++)
        frames[i] = picture(Rect({i, i}, src.size())).clone();
    measure([&] { xf::medianOfFrames(frames, dst); });
}

} // namespace
} // namespace opencv_test
