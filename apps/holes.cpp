// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "holes.hpp"

#include <cfloat>
#include <cmath>

namespace xfilter_app {
namespace {

bool hasZero(const cv::Mat& plane) { return size_t(cv::countNonZero(plane)) != plane.total(); }

uint64_t magnitudeBits(const PageInfo& info) { return ~uint64_t(0) >> (65 - 8 * info.sampleBytes()); }

uint64_t infinityBits(const PageInfo& info)
{
    return info.depth == CV_16F ? 0x7c00 : info.depth == CV_32F ? 0x7f800000 : 0x7ff0000000000000;
}

//! GDAL's test of floats for nodata. It allows some roundings of a float, and near FLT_MAX, where the sum overflows,
//! more.
template <typename T> bool isNear(T sample, T hole)
{
    return sample == hole || std::abs(sample - hole) < FLT_EPSILON * std::abs(sample + hole) * 2;
}

template <typename T> void markUnlessNear(const cv::Mat& plane, T hole, cv::Mat& marks)
{
    for (int y = 0; y < plane.rows; y++)
        std::transform(plane.ptr<T>(y), plane.ptr<T>(y) + plane.cols, marks.ptr(y),
                       [=](T sample) { return isNear(sample, hole) ? 0 : 255; });
}

bool hasTolerance(const PageInfo& info)
{
    return info.isFloat() && info.depth != CV_16F && info.transparentColour.empty();
}

} // namespace

Holes::Holes(const PageInfo& pageInfo, const Page& page)
    : info(pageInfo), holeBits(info.transparentColour.begin(), info.transparentColour.end())
{
    for (int channel = 0; info.transparentColour.empty() && channel < info.channels; channel++)
        holeBits.push_back(
            parseSample(info.bandNodata.count(channel) > 0 ? info.bandNodata.at(channel) : info.nodata, info));
    if (std::count(holeBits.begin(), holeBits.end(), std::nullopt) == info.channels)
        holeBits.clear();
    // As for GDAL, nodata marks each band on its own.
    if (!info.transparentColour.empty())
        valid.push_back(differsInAnyChannel(page.pixels));
    else
        for (size_t channel = 0; channel < holeBits.size(); channel++)
            valid.push_back(differsFromHole(page.pixels, int(channel), info.wasInteger));
    if (info.hasMask)
    {
        std::vector<cv::Mat> masked;
        const int masks = page.mask.channels();
        for (int channel = 0; channel < std::max(int(valid.size()), masks); channel++)
        {
            const cv::Mat own = channelOf(page.mask, channel % masks);
            masked.push_back(valid.empty() ? own : cv::Mat(own & planeOf(channel)));
        }
        valid = masked;
    }

    if (std::all_of(valid.begin(), valid.end(), [&](const cv::Mat& plane) {
            return plane.data == valid[0].data || cv::norm(plane, valid[0], cv::NORM_INF) == 0;
        }))
        valid.resize(!valid.empty() && hasZero(valid[0]) ? 1 : 0);
}

cv::Mat Holes::differsFromHole(const cv::Mat& pixels, int channel, bool isExact) const
{
    if (!holeBits[channel])
        return {pixels.size(), CV_8U, cv::Scalar(255)};
    // All NaNs are one value here, and so are both zeros.
    const uint64_t hole = *holeBits[channel], magnitude = magnitudeBits(info);
    const bool isNan = info.isFloat() && (hole & magnitude) > infinityBits(info),
               isZero = info.isFloat() && (hole & magnitude) == 0;
    cv::Mat differs(pixels.size(), CV_8U);
    const cv::Mat plane = channelOf(pixels, channel);
    if (hasTolerance(info) && !isNan && !isExact)
    {
        const double value = floatOf(hole, info.depth);
        info.depth == CV_32F ? markUnlessNear(plane, float(value), differs) : markUnlessNear(plane, value, differs);
        return differs;
    }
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

uint64_t Holes::nearestSample(uint64_t hole) const
{
    if (!info.isFloat())
        return hole == info.largestSample() ? hole - 1 : hole + 1;
    // The bits of floats are in the order of their magnitudes. Away from 0 comes first.
    const auto isHole = [&](uint64_t bits) {
        const double a = floatOf(bits, info.depth), b = floatOf(hole, info.depth);
        return !hasTolerance(info) ? a == b : info.depth == CV_32F ? isNear(float(a), float(b)) : isNear(a, b);
    };
    const uint64_t sign = hole & ~magnitudeBits(info), largest = sign + infinityBits(info) - 1;
    uint64_t inside = hole, outside = hole > largest || isHole(largest) ? sign : largest;
    while (std::max(inside, outside) - std::min(inside, outside) > 1)
    {
        const uint64_t middle = (inside & outside) + (inside ^ outside) / 2;
        (isHole(middle) ? inside : outside) = middle;
    }
    return outside;
}

void Holes::avoidIn(const cv::Mat& result) const
{
    const bool isColour = !info.transparentColour.empty();
    for (int channel = 0; channel < (isColour ? 1 : int(holeBits.size())); channel++)
    {
        if (!holeBits[channel] || (info.isFloat() && (*holeBits[channel] & magnitudeBits(info)) > infinityBits(info)))
            continue;
        const cv::Mat differs = isColour ? differsInAnyChannel(result) : differsFromHole(result, channel);
        if (!hasZero(differs))
            continue;
        const uchar* flag = differs.data;
        changeBits(result, channel, [&, nearest = nearestSample(*holeBits[channel])](uint64_t bits) {
            return *flag++ ? bits : nearest;
        });
    }
}

void Holes::punch(const cv::Mat& isKept, int channel, Page& result) const
{
    if (info.hasMask && channel < 0 && result.mask.channels() == 1)
        result.mask &= isKept;
    for (int own = 0; own < int(holeBits.size()); own++)
        if (const uchar* flag = isKept.data; holeBits[own] && (channel < 0 || channel == own))
            changeBits(result.pixels, own, [&](uint64_t bits) { return *flag++ ? bits : *holeBits[own]; });
}

void Holes::fillWithNan(const cv::Mat& floats) const
{
    const uint64_t nan = infinityBits(info) | infinityBits(info) >> 1;
    for (int channel = 0; channel < info.channels && !empty(); channel++)
    {
        const cv::Mat isThere = planeOf(channel).clone();
        changeBits(floats, channel, [flag = isThere.data, nan](uint64_t bits) mutable { return *flag++ ? bits : nan; });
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
