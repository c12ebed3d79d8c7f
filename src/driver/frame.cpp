// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Tiles fuse their passes, and win on long rows. But they write borders out on every axis at once, and start anew for
// each plane.

#include "driver/frame.hpp"

#include <cmath>

namespace cv::xfilter {
namespace {

//! Starting a row costs the engines for planes as much as filtering so many bytes, and starting a plane so many
//! samples. Under a footprint, they also copy each row and start it for each pass.
constexpr double bytesPerRowStart = 128, samplesPerPlaneStart = 1500;
//! Starting a call costs the line engine as much as so many samples.
constexpr double samplesPerLineStart = 4000;
//! The Gaussian of planes filters this many rows even if there are fewer.
constexpr int rowsPerGaussianBlock = 8;
//! The line engine takes missing samples in a second set of passes.
constexpr double costOfMissingSamples = 3;
//! And interleaved channels, one at a time, sample by sample.
constexpr double costOfLoneChannels = 2;

bool keepsAccuracy(const WindowCall& call, const LineJob& job, double cells)
{
    // A longer sum of doubles could pass its error, and a mean of more 32-bit integers come too near a tie.
    constexpr int maxSummedSide = 4096, maxSummedIntegers = 1 << 20;
    if (job.isExtreme() || call.src.type.isWide())
        return job.isExtreme();
    return job.kind == LineJob::Kind::weightedMean ||
           ((call.src.type.depth != CV_32S || cells <= maxSummedIntegers) &&
            std::all_of(call.axes.begin(), call.axes.end(),
                        [](const Axis& axis) { return axis.side <= maxSummedSide; }));
}

//! What the other engines cost on long rows with a small window, if the line engine costs 1.
double plainCostOfPlanes(const LineJob& job, int depth, bool isFlat)
{
    if (job.isExtreme())
        return isFlat ? 0.45 : 0.6;
    if (job.kind == LineJob::Kind::weightedMean)
        return isFlat ? (depth <= CV_8S ? 0.15 : 0.55) : 0.6;
    return depth <= CV_16S ? 0.15 : depth <= CV_32F ? (isFlat ? 0.3 : 0.4) : isFlat ? 0.5 : 1.2;
}

//! The same under a footprint, which both take run by run.
double plainCostOfPlanes(double cells, int width, bool isFlat)
{
    constexpr double cellsPerPass = 25, runsPerPass = 5;
    return (isFlat ? 0.4 : 1) * (1 + cells / width / runsPerPass) / (1 + cells / cellsPerPass);
}

//! How many samples the tiles of a volume read for each output. Their input is bounded, so a large window leaves them
//! few outputs.
double paddingOfVolumeTiles(const WindowCall& volume)
{
    constexpr double longestInput = 90;
    double padding = 1;
    for (const Axis& axis : volume.axes)
        padding *=
            1 + (axis.side - 1.) / std::min<double>(axis.extent, std::max(longestInput - axis.side, axis.side / 3.));
    return padding;
}

double shareOfCutWindows(const WindowCall& call)
{
    double whole = 1;
    for (const Axis& axis : call.axes)
        whole *= axis.border == shrinkingBorder ? std::max(1 - (axis.side - 1.) / axis.extent, 0.) : 1;
    return 1 - whole;
}

//! What tiles cost if lines cost 1.
double costOfTiles(const WindowCall& call, const WindowCall& volume, const LineJob& job, double padding)
{
    const Axis &x = volume.x(), &y = volume.y();
    const bool isFlat = volume.axes.size() < 3 || !volume.axes[0].isSpanned();
    if (!isFlat)
        padding = paddingOfVolumeTiles(volume);
    else if (job.kind == LineJob::Kind::mean) // whose borders are sums of columns
        padding = std::sqrt(padding);
    double cost = call.footprint ? plainCostOfPlanes(call.cells(), x.side, isFlat)
                                 : plainCostOfPlanes(job, call.src.type.depth, isFlat) * padding;

    const double rowSamples = double(x.outputs.size()) * volume.channels, planeSamples = rowSamples * y.outputs.size();
    const double samples = call.outputPixels();
    cost *= 1 + (call.footprint ? 3 : 1) * bytesPerRowStart / (rowSamples * call.src.type.bytes());
    cost *= planeSamples < samples ? 1 + samplesPerPlaneStart / planeSamples : 1;
    cost *= job.kind == LineJob::Kind::weightedMean && y.extent < rowsPerGaussianBlock && !y.isSpanned() ? 3 : 1;
    cost /= needsEachChannelsRange(call, job) ? costOfLoneChannels : 1;
    cost /= 1 + samplesPerLineStart / samples;
    cost *= call.src.type.isWide() ? 4 : 1;
    // An image's tiles redo only the patches around missing samples, but a volume's pay for them as lines do.
    if (call.mask.data)
        return isFlat ? cost / costOfMissingSamples : cost;
    // A shrinking border is nearly free for lines, and for those kernels of tiles that work out its counts.
    const bool knowsCounts =
        job.kind == LineJob::Kind::mean && (call.depth() <= CV_16S || (isFlat && call.depth() == CV_32F) ||
                                            (isFlat && call.depth() == CV_64F && volume.channels == 1));
    if (call.hasBorder(shrinkingBorder) && !job.isExtreme() && !knowsCounts)
        return cost * (1 + costOfMissingSamples * (isFlat ? shareOfCutWindows(call) : 1));
    return cost;
}

} // namespace

Frame chooseFrame(const WindowCall& call, const Volumes& volumes, const LineJob& job, Frame wish)
{
    constexpr int maxSmallSide = 7, minWidth = 8;
    const WindowCall& volume = volumes.first();
    const bool isFlat = volume.axes.size() < 3 || !volume.axes[0].isSpanned();
    const bool isSmallWindow = volume.axes.size() == 2 && std::max(volume.x().side, volume.y().side) <= maxSmallSide;
    if (wish == Frame::tiles || (wish == Frame::any && isSmallWindow && volume.size().width >= minWidth) ||
        !keepsAccuracy(call, job, call.boxCells()))
        return Frame::tiles;
    if (wish == Frame::lines)
        return wish;

    // Only tiles wrap a window that is far larger than the array onto it.
    constexpr double maxPadding = 64, maxCellsOfVolume = 1 << 18;
    double padding = 1;
    for (const Axis& axis : call.axes)
        padding *= 1 + (axis.side - 1.) / axis.extent;
    if (isFlat && padding > maxPadding)
        return Frame::tiles;
    const bool outgrowsTiles =
        volumes.listsPlanes() || (!isFlat && call.boxCells() > maxCellsOfVolume && !call.footprint);
    return outgrowsTiles || costOfTiles(call, volume, job, padding) > 1 ? Frame::lines : Frame::tiles;
}

} // namespace cv::xfilter
