// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Takes a tile to its engine, and prepares its holes for that.

#include <cmath>

#include "bilateral/engines.hpp"
#include "block/staging.hpp"
#include "rank/rank.hpp"
#include "simd/loops.hpp"
#include "simd/sample_range.hpp"
#include "tile/float_pixels.hpp"
#include "tile/wide_channel.hpp"

namespace cv::xfilter::XFILTER_ISA {

namespace {

//! Gives an origin to each output, and a weight of 0 to each hole.
class Origins
{
public:
    Origins(const Tile& target, const BilateralPlanes& input) : tile(target), planes(input), size(planes.size) {}

    void find(const BilateralJob& job) const
    {
        if (planes.isJoint())
            spreadNan(planes.guide, planes.guideChannels, planes.input, planes.channels);
        const int width = roundUp(size.width, bilateralBlock), weights = planes.originPlanes() - 1;
        for (int y = 0; y < size.height; y++)
        {
            for (int plane = 0; plane < weights; plane++)
                std::copy_n(planes.centre(plane, 0, y), width, planes.origin(plane, y));
            std::fill_n(planes.origin(weights, y), width, 1.f);
        }
        if (planes.isJoint())
            spreadNan(planes.input, planes.channels, planes.guide, 1);

        // A pixel with NaN in some channels only is left to filterUnusualPixels().
        int holes = 0;
        for (int y = 0; y < size.height; y++)
        {
            float* const weight = planes.origin(weights, y);
            const float* const first = planes.centre(0, 0, y);
            const float ofHole = tile.call.missing.keepsMissing ? NAN : 0;
            for (int x = 0; x < size.width; x++)
                weight[x] = ieee::isnan(first[x]) ? ofHole : 1;
            for (int c = 1; c < planes.channels; c++)
                computeEach(weight, size.width, [=, own = planes.centre(c, 0, y)](ptrdiff_t x) {
                    return ieee::isnan(own[x]) ? weight[x] : 1;
                });
            holes += int(std::count(weight, weight + size.width, 0.f));
        }
        constexpr int pixelsPerLoneHole = 200; // a rank engine takes so many in the time of one
        if (job.cellSide == 0 && holes * pixelsPerLoneHole > size.area() && (planes.isJoint() || !hasPartialNan()))
            fillHoles(job);
    }

private:
    //! Where a plane of one set has a NaN, all of the other get one.
    void spreadNan(View<const float> from, int fromPlanes, View<float> to, int toPlanes) const
    {
        for (int i = 0; i < fromPlanes; i++)
            for (int j = 0; j < toPlanes; j++)
                changeEach(to.from(0, j * planes.inputHeight), tile.inputSize,
                           [flags = from.from(0, i * planes.inputHeight)](float sample, int x, int y) {
                               return ieee::isnan(flags[y][x]) ? NAN : sample;
                           });
    }

    bool hasPartialNan() const
    {
        int differing = 0;
        for (int y = 0; tile.depth == CV_32F && y < (planes.channels - 1) * planes.inputHeight; y++)
        {
            const float *const own = planes.input[y], *const next = planes.input[y + planes.inputHeight];
            for (int x = 0; x < tile.inputSize.width; x++)
                differing += int(ieee::isnan(own[x]) != ieee::isnan(next[x]));
        }
        return differing > 0;
    }

    //! A plain filter needs the window's median. Beside a guide, any sample of the window serves.
    void fillHoles(const BilateralJob& job) const
    {
        std::vector<uchar> disc;
        for (int y = -job.radius; y <= job.radius; y++)
            for (int x = -job.radius; x <= job.radius; x++)
                disc.push_back(x * x + y * y <= job.radius * job.radius);
        const ScratchArray found(tile.call.src.type, {size.height, size.width}, tile.channels);
        WindowCall call = tile.asCall().writingTo(found);
        call.footprint = disc.data();
        call.guide = {};
        const RankJob rank{planes.isJoint() ? minimumRule : RankRule()};
        runWindowOp(call, rankOp(rank));

        const Window one(Size(1, 1));
        const int type = CV_MAKETYPE(tile.depth, tile.channels);
        const ScratchImage image(one, size, {found.data, found.steps[0]}, type, {}, {found.data, found.steps[0]}, type);
        const Tile ranks = image.tile();
        const FloatPixels pixels(ranks);
        const Plane<float> row(size.width + Vec<float>::lanes, tile.channels);
        for (int y = 0; y < size.height; y++)
        {
            pixels.readRow(y, row);
            float* const weight = planes.origin(planes.originPlanes() - 1, y);
            for (int c = 0; c < planes.channels; c++)
                computeEach(planes.origin(c, y), size.width,
                            [=, own = planes.origin(c, y), rank = row[c]](ptrdiff_t x) {
                                const float sample = own[x], other = rank[x];
                                return weight[x] == 0 ? other : sample;
                            });
            // A window with no sample at all.
            if (planes.channels == 1)
                computeEach(weight, size.width,
                            [=, rank = row[0]](ptrdiff_t x) { return ieee::isnan(rank[x]) ? NAN : weight[x]; });
        }
    }

    const Tile& tile;
    const BilateralPlanes& planes;
    const Size size;
};

//! Gives the source's bits to the missing samples that are to be kept, and to integers with nothing in their window.
void restoreMissing(const Tile& tile, const BilateralPlanes& planes, int y)
{
    const bool keepsMissing = tile.call.missing.keepsMissing;
    const size_t bytes = CV_ELEM_SIZE1(tile.depth);
    for (int c = 0; c < planes.channels; c++)
    {
        FiniteCheck<float> check;
        check.add(keepsMissing ? planes.centre(c, 0, y) : planes.result(c, y), planes.size.width);
        if (check.passed() || (!keepsMissing && tile.depth == CV_32F))
            continue;
        for (int x = 0; x < planes.size.width; x++)
            if (ieee::isnan(*planes.centre(c, x, y)) && (keepsMissing || ieee::isnan(planes.result(c, y)[x])))
            {
                const size_t at = (size_t(x) * planes.channels + c) * bytes;
                std::memcpy(tile.output<uchar>()[y] + at, tile.centres<uchar>()[y] + at, bytes);
            }
    }
}

} // namespace

void filterBilateralTile(const Tile& tile, const BilateralJob& job)
{
    const Size size = tile.size, inputSize = tile.inputSize;
    const int guides = tile.call.guideChannels, guideDepth = guides > 0 ? tile.call.guide.type.depth : tile.depth;
    const int paddedWidth = roundUp(size.width, bilateralBlock), padding = paddedWidth - size.width;
    const Plane<float> input(roundUp(inputSize.width + padding, Vec<float>::lanes),
                             inputSize.height * (tile.channels + guides)),
        output(paddedWidth, size.height * tile.channels);
    BilateralPlanes planes{input,
                           output,
                           size,
                           inputSize.height,
                           tile.window.anchor,
                           tile.channels,
                           input.from(0, guides > 0 ? tile.channels * inputSize.height : 0),
                           guides > 0 ? guides : tile.channels};

    const FloatPixels pixels(tile);
    pixels.readAll(input);
    if (guides > 0)
    {
        const WindowCall guide = tile.call.ofGuide();
        FloatPixels(tile.in(guide)).readAll(planes.guide);
    }
    for (int y = 0; padding > 0 && y < inputSize.height * (tile.channels + guides); y++)
        std::fill_n(input[y] + inputSize.width, padding, 0.f);
    bool isBounded = tile.isComplete(), isDone = false;
    if (!isBounded)
        markAbsentPixels(tile, input, tile.channels);

    if (guides > 0 && guideDepth == CV_32F)
    {
        const SampleRange<float> range(planes.guide, {inputSize.width, inputSize.height * guides});
        isBounded &= range.holdsAll && range.high - range.low < 1e30;
    }
    if (tile.depth == CV_32F || job.cellSide > 0)
    {
        const SampleRange<float> range(input, {inputSize.width, inputSize.height * tile.channels});
        isBounded &=
            range.holdsAll && range.high - range.low < (guides > 0 ? 1e30 : std::min(1e6 * job.sigmaColor, 1e30));
        isDone = job.cellSide > 0 && !range.isEmpty && bilateralByGrid(planes, job, range.low, range.high);
    }

    std::optional<Plane<float>> origins;
    if (!isBounded)
    {
        planes.origins = origins.emplace(paddedWidth, size.height * planes.originPlanes());
        Origins(tile, planes).find(job);
    }
    if (!isDone)
        bilateralExactly(planes, job, tile.depth, guideDepth);
    else if (!isBounded)
        changeEach<float>(output, size, [&](float result, int x, int y) {
            return ieee::isfinite(*planes.centre(0, x, y)) ? result : NAN;
        });
    if (!isBounded)
        filterUnusualPixels(planes, job);

    for (int y = 0; y < size.height; y++)
    {
        pixels.writeRow(y, {output[y], output.step * size.height});
        if (!isBounded)
            restoreMissing(tile, planes, y);
    }
}

} // namespace cv::xfilter::XFILTER_ISA
