// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Takes a tile to its engine, and computes the few pixels that the engines leave out.

#include <cmath>

#include "bilateral/pixel_rows.hpp"
#include "simd/sample_range.hpp"
#include "window/wide_channel.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

template <typename Visit> void visitBilateralDepth(int depth, Visit visit)
{
    switch (depth)
    {
    case CV_8U: return visit(uchar());
    case CV_16U: return visit(ushort());
    case CV_16S: return visit(short());
    default: return visit(float());
    }
}

//! A pixel that has NaN or infinity. Its NaN channels play no part in the distance, and are filled from the window.
void filterUnusualPixel(const BilateralPlanes& planes, const BilateralJob& job, int x, int y)
{
    double sums[4] = {}, total = 0, centre[4] = {};
    for (int c = 0; c < planes.channels; c++)
        centre[c] = *planes.centre(c, x, y);
    const Point reach = job.centre();
    for (int dy = -reach.y; dy <= reach.y; dy++)
        for (int dx = -reach.x; dx <= reach.x; dx++)
        {
            double samples[4] = {}, distance = 0;
            const double spatial = job.weights(reach.y + dy, reach.x + dx);
            bool counts = spatial > 0;
            for (int c = 0; counts && c < planes.channels; c++)
            {
                samples[c] = *planes.centre(c, x + dx, y + dy);
                counts = !ieee::isnan(samples[c]);
                if (!ieee::isnan(centre[c]) && samples[c] != centre[c])
                    distance += std::abs(samples[c] - centre[c]) / job.sigmaColor;
            }
            const double weight = counts ? spatial * (distance > 0 ? std::exp(-0.5 * distance * distance) : 1) : 0;
            for (int c = 0; weight > 0 && c < planes.channels; c++)
                sums[c] += weight * samples[c];
            total += weight;
        }
    // A pixel with NaN was skipped above, but its other channels still count for themselves.
    const bool wasSkipped =
        std::any_of(centre, centre + planes.channels, [](double sample) { return ieee::isnan(sample); });
    for (int c = 0; c < planes.channels; c++)
        planes.result(c, y)[x] =
            float(wasSkipped && !ieee::isnan(centre[c]) ? (sums[c] + centre[c]) / (total + 1) : sums[c] / total);
}

void filterUnusualPixels(const BilateralPlanes& planes, const BilateralJob& job)
{
    for (int y = 0; y < planes.size.height; y++)
        for (int x = 0; x < planes.size.width; x++)
            for (int c = 0; c < planes.channels; c++)
                if (!ieee::isfinite(*planes.centre(c, x, y)))
                {
                    filterUnusualPixel(planes, job, x, y);
                    break;
                }
}

//! Gives the source's bits to the missing samples that are to be kept, and to integers with nothing in their window.
void restoreMissing(const Tile& tile, const BilateralPlanes& planes, const BilateralJob& job)
{
    const size_t bytes = CV_ELEM_SIZE1(tile.depth);
    for (int c = 0; c < planes.channels; c++)
        for (int y = 0; y < planes.size.height; y++)
            for (int x = 0; x < planes.size.width; x++)
                if (ieee::isnan(*planes.centre(c, x, y)) &&
                    (job.keepsMissing || (tile.depth != CV_32F && ieee::isnan(planes.result(c, y)[x]))))
                {
                    const size_t at = (size_t(x) * planes.channels + c) * bytes;
                    std::memcpy(tile.output<uchar>()[y] + at, tile.centres<uchar>()[y] + at, bytes);
                }
}

} // namespace

void filterBilateralTile(const Tile& tile, const BilateralJob& job)
{
    const Size size = tile.size, inputSize = tile.inputSize,
               allChannels(inputSize.width, inputSize.height * tile.channels);
    const int paddedWidth = roundUp(size.width, bilateralBlock), padding = paddedWidth - size.width;
    const Plane<float> input(roundUp(inputSize.width + padding, Vec<float>::lanes), allChannels.height),
        output(paddedWidth, size.height * tile.channels);
    visitBilateralDepth(tile.depth, [&](auto sample) { readPixels<decltype(sample)>(tile, input); });
    for (int y = 0; padding > 0 && y < allChannels.height; y++)
        std::fill_n(input[y] + inputSize.width, padding, 0.f);

    const bool isComplete = tile.isComplete();
    if (!isComplete)
    {
        const Plane<uchar> presence(inputSize);
        tile.readPresence(presence);
        for (int channel = 0; channel < tile.channels; channel++)
            changeEach(input.from(0, channel * inputSize.height), inputSize,
                       [&](float sample, int x, int y) { return presence[y][x] ? sample : NAN; });
    }

    const BilateralPlanes planes{input, output, size, inputSize.height, tile.window.anchor, tile.channels};
    bool isDone = false, isBounded = isComplete, isFinite = isComplete;
    if (tile.depth == CV_32F || job.cellSide > 0)
    {
        const SampleRange<float> range(input, allChannels);
        isFinite = range.holdsAll;
        isBounded &= range.holdsAll && range.high - range.low < std::min(1e6 * job.sigmaColor, 1e30);
        isDone = job.cellSide > 0 && !range.isEmpty && bilateralByGrid(planes, job, range.low, range.high);
    }
    if (!isDone)
        bilateralExactly(planes, job, tile.depth, isBounded);
    if (!isFinite)
        filterUnusualPixels(planes, job);

    if (isFinite && !isDone)
        return visitBilateralDepth(tile.depth, [&](auto sample) { writePixels<decltype(sample)>(tile, output); });
    for (int y = 0; y < size.height; y++)
        for (int channel = 0; channel < tile.channels; channel++)
            writeWideRow<float>(tile, channel, y, planes.result(channel, y));
    if (!isFinite)
        restoreMissing(tile, planes, job);
}

} // namespace cv::xfilter::XFILTER_ISA
