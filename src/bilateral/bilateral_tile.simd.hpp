// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Takes a tile to its engine, and computes the few pixels that the engines leave out.

#include <cmath>

#include "bilateral/pixel_rows.hpp"
#include "simd/sample_range.hpp"
#include "tile/wide_channel.hpp"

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

//! Filters the pixels that have NaN or infinity, one by one.
class UnusualPixels
{
public:
    UnusualPixels(const BilateralPlanes& input, const BilateralJob& work) : planes(input), job(work) {}

    void filterAll()
    {
        for (int y = 0; y < planes.size.height; y++)
            for (int x = 0; x < planes.size.width; x++)
                for (int c = 0; c < planes.channels; c++)
                    if (!ieee::isfinite(*planes.centre(c, x, y)))
                    {
                        filter(x, y);
                        break;
                    }
    }

private:
    struct Neighbour
    {
        float samples[4];
        int count;
        double weight, exponent;
    };

    void gatherNeighbours(int x, int y)
    {
        neighbours.clear();
        const Point reach = job.centre();
        for (int dy = -reach.y; dy <= reach.y; dy++)
            for (int dx = -reach.x; dx <= reach.x; dx++)
            {
                Neighbour one{{}, job.counts(reach.y + dy, reach.x + dx), job.weights(reach.y + dy, reach.x + dx), 0};
                bool isThere = one.count > 0;
                for (int c = 0; isThere && c < planes.channels; c++)
                {
                    one.samples[c] = *planes.centre(c, x + dx, y + dy);
                    isThere = !ieee::isnan(one.samples[c]);
                }
                if (isThere)
                    neighbours.push_back(one);
            }
    }

    //! The upper one, or NaN.
    double medianOf(int channel)
    {
        values.clear();
        for (const Neighbour& one : neighbours)
            values.insert(values.end(), one.count, one.samples[channel]);
        if (values.empty())
            return NAN;
        const auto middle = values.begin() + ptrdiff_t(values.size() / 2);
        std::nth_element(values.begin(), middle, values.end());
        return *middle;
    }

    //! A missing sample counts as its window's median, so that it is filled from one side of an edge.
    void filter(int x, int y)
    {
        gatherNeighbours(x, y);
        double own[4] = {}, centre[4] = {};
        bool isMissing = false;
        for (int c = 0; c < planes.channels; c++)
        {
            own[c] = *planes.centre(c, x, y);
            centre[c] = ieee::isnan(own[c]) ? medianOf(c) : own[c];
            isMissing |= ieee::isnan(own[c]);
        }
        // The channels' medians may be far from every neighbour, so weights are taken relative to the nearest.
        double least = HUGE_VAL;
        for (Neighbour& one : neighbours)
        {
            double distance = 0;
            for (int c = 0; c < planes.channels; c++)
                distance += one.samples[c] == centre[c] ? 0 : std::abs(one.samples[c] - centre[c]) / job.sigmaColor;
            one.exponent = one.weight > 0 ? 0.5 * distance * distance : HUGE_VAL;
            least = std::min(least, one.exponent);
        }
        double sums[4] = {}, total = 0;
        for (const Neighbour& one : neighbours)
        {
            const double weight = one.exponent == least ? one.weight : one.weight * std::exp(least - one.exponent);
            for (int c = 0; weight > 0 && c < planes.channels; c++)
                sums[c] += weight * one.samples[c];
            total += weight;
        }
        // A pixel with NaN is no neighbour, but its other channels still count for themselves.
        const double scale = std::exp(-least);
        for (int c = 0; c < planes.channels; c++)
            if (!isMissing || ieee::isnan(own[c]))
                planes.result(c, y)[x] = float(sums[c] / total);
            else
                planes.result(c, y)[x] = float(scale > 0 ? (sums[c] * scale + own[c]) / (total * scale + 1) : own[c]);
    }

    const BilateralPlanes& planes;
    const BilateralJob& job;
    std::vector<Neighbour> neighbours;
    std::vector<float> values;
};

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
        UnusualPixels(planes, job).filterAll();

    if (isFinite && !isDone)
        return visitBilateralDepth(tile.depth, [&](auto sample) { writePixels<decltype(sample)>(tile, output); });
    for (int y = 0; y < size.height; y++)
        for (int channel = 0; channel < tile.channels; channel++)
            writeWideRow<float>(tile, channel, y, planes.result(channel, y));
    if (!isFinite)
        restoreMissing(tile, planes, job);
}

} // namespace cv::xfilter::XFILTER_ISA
