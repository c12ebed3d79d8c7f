// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "holes.hpp"

namespace xfilter_app {
namespace {

bool hasZero(const cv::Mat& plane) { return size_t(cv::countNonZero(plane)) != plane.total(); }

uint64_t magnitudeBits(const PageInfo& info) { return ~uint64_t(0) >> (65 - 8 * info.sampleBytes()); }

uint64_t infinityBits(const PageInfo& info)
{
    return info.depth == CV_16F ? 0x7c00 : info.depth == CV_32F ? 0x7f800000 : 0x7ff0000000000000;
}

} // namespace

Holes::Holes(const PageInfo& pageInfo, const Page& page)
    : info(pageInfo), holeBits(info.transparentColour.begin(), info.transparentColour.end())
{
    if (const std::optional<uint64_t> nodata = parseSample(info.nodata, info))
        holeBits.assign(info.channels, *nodata);
    // As for GDAL, nodata marks each band on its own.
    if (!info.transparentColour.empty())
        valid.push_back(differsInAnyChannel(page.pixels));
    else
        for (size_t channel = 0; channel < holeBits.size(); channel++)
            valid.push_back(differsFromHole(page.pixels, int(channel)));
    for (cv::Mat& plane : valid)
        if (info.hasMask)
            plane &= page.mask;
    if (valid.empty() && info.hasMask)
        valid.push_back(page.mask);

    if (std::all_of(valid.begin(), valid.end(), [&](const cv::Mat& plane) {
            return plane.data == valid[0].data || cv::norm(plane, valid[0], cv::NORM_INF) == 0;
        }))
        valid.resize(!valid.empty() && hasZero(valid[0]) ? 1 : 0);
}

cv::Mat Holes::differsFromHole(const cv::Mat& pixels, int channel) const
{
    // All NaNs are one value here, and so are both zeros.
    const uint64_t hole = holeBits[channel], magnitude = magnitudeBits(info);
    const bool isNan = info.isFloat() && (hole & magnitude) > infinityBits(info),
               isZero = info.isFloat() && (hole & magnitude) == 0;
    cv::Mat differs(pixels.size(), CV_8U);
    const cv::Mat plane = channelOf(pixels, channel);
    visitBits(pixels.elemSize1(), [&](auto zero) {
        using T = decltype(zero);
        const T counts = T(isNan || isZero ? magnitude : ~uint64_t(0)),
                first = T(isNan ? infinityBits(info) + 1 : hole & counts), spread = T(isNan ? magnitude - first : 0);
        for (int y = 0; y < plane.rows; y++)
            std::transform(plane.ptr<T>(y), plane.ptr<T>(y) + plane.cols, differs.ptr(y),
                           [=](T bits) { return T((bits & counts) - first) > spread ? 255 : 0; });
    });
    return differs;
}

cv::Mat Holes::differsInAnyChannel(const cv::Mat& pixels) const
{
    cv::Mat differs = differsFromHole(pixels, 0);
    for (int channel = 1; channel < info.channels; channel++)
        differs |= differsFromHole(pixels, channel);
    return differs;
}

void Holes::avoidIn(const cv::Mat& result) const
{
    const bool isColour = !info.transparentColour.empty();
    for (int channel = 0; channel < (isColour ? 1 : int(holeBits.size())); channel++)
    {
        const uint64_t hole = holeBits[channel], magnitude = hole & magnitudeBits(info);
        if (info.isFloat() && magnitude > infinityBits(info))
            return;
        const cv::Mat differs = isColour ? differsInAnyChannel(result) : differsFromHole(result, channel);
        if (!hasZero(differs))
            continue;
        const bool isTop = info.isFloat() ? magnitude + 1 >= infinityBits(info) : hole == info.largestSample();
        const uchar* flag = differs.data;
        changeBits(result, channel, [&](uint64_t bits) { return *flag++ ? bits : isTop ? hole - 1 : hole + 1; });
    }
}

void Holes::restore(const cv::Mat& source, const cv::Mat& isKept, int channel, const cv::Mat& result)
{
    if (channel < 0)
        return source.copyTo(result, isKept == 0);
    const cv::Mat plane = channelOf(result, channel);
    channelOf(source, channel).copyTo(plane, isKept == 0);
    copyChannel(plane, 0, result, channel);
}

} // namespace xfilter_app
