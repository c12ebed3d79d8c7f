// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Chooses between the line engine and those for planes and volumes. Those fuse their passes, and win on long rows. But
// they write borders out on every axis at once, and start anew for each plane.

#include "lines/line_filter.hpp"

namespace cv::xfilter {
namespace {

//! Starting a row costs the engines for planes as much as filtering so many bytes, and starting a plane so many
//! samples.
constexpr double bytesPerRowStart = 128, samplesPerPlaneStart = 1500;
//! The Gaussian of planes filters this many rows even if there are fewer.
constexpr int rowsPerGaussianBlock = 8;
//! The line engine takes missing samples in a second set of passes.
constexpr double costOfMissingSamples = 3;

thread_local LineTuning tuning;

bool keepsAccuracy(const StridedArrays& arrays, const LineJob& job, double cells)
{
    // A longer sum of doubles could pass its error, and a mean of more 32-bit integers come too near a tie.
    constexpr int maxSummedSide = 4096, maxSummedIntegers = 1 << 20;
    if (job.isExtreme() || arrays.wideInteger != WideInteger::none)
        return job.isExtreme();
    return job.kind == LineJob::Kind::weightedMean ||
           ((CV_MAT_DEPTH(arrays.type) != CV_32S || cells <= maxSummedIntegers) &&
            std::all_of(arrays.axes.begin(), arrays.axes.end(),
                        [](const Axis& axis) { return axis.side <= maxSummedSide; }));
}

//! What the other engines cost on long rows with a small window, if the line engine costs 1.
double plainCostOfPlanes(const LineJob& job, int depth, bool isFlat)
{
    if (job.isExtreme())
        return isFlat ? 0.45 : 0.6;
    if (job.kind == LineJob::Kind::weightedMean)
        return isFlat ? (depth <= CV_8S ? 0.15 : 0.55) : 0.6;
    return depth <= CV_16S ? 0.15 : depth == CV_32F ? (isFlat ? 0.3 : 0.4) : isFlat ? 0.5 : 1.2;
}

//! The same under a footprint, which the line engine takes cell by cell, and the others run by run.
double plainCostOfPlanes(double cells, int width, bool isFlat)
{
    constexpr double cellsPerPass = 25, runsPerPass = 5;
    return (isFlat ? 0.4 : 1) * (1 + cells / width / runsPerPass) / (1 + cells / cellsPerPass);
}

} // namespace

LineTuning& lineTuning() { return tuning; }

bool prefersLines(const StridedArrays& arrays, const LineJob& job)
{
    double cells = 1, samples = 1, padding = 1;
    for (const Axis& axis : arrays.axes)
    {
        cells *= axis.side;
        samples *= axis.extent;
        padding *= 1 + (axis.side - 1.) / axis.extent;
    }
    if (!keepsAccuracy(arrays, job, cells))
        return false;
    if (tuning.choice)
        return *tuning.choice;
    const Volumes volumes(arrays);
    const Axis &x = volumes.x, &y = volumes.y;
    const bool isFlat = !volumes.depthAxes[0].isSpanned();
    // Only the engines for planes fold a window that is far larger than the array onto it.
    constexpr double maxPadding = 64, maxCellsOfVolume = 1 << 18;
    if (isFlat && padding > maxPadding)
        return false;
    if (volumes.depthAxes.size() > 1 || (!isFlat && cells > maxCellsOfVolume && !job.footprint))
        return true;

    double cost = job.footprint
                      ? plainCostOfPlanes(cells - double(std::count(job.footprint, job.footprint + size_t(cells), 0)),
                                          x.side, isFlat)
                      : plainCostOfPlanes(job, CV_MAT_DEPTH(arrays.type), isFlat) * padding;
    const double rowSamples = double(x.extent) * CV_MAT_CN(volumes.type()), planeSamples = rowSamples * y.extent;
    cost *= 1 + bytesPerRowStart / (rowSamples * CV_ELEM_SIZE1(arrays.type));
    cost *= planeSamples < samples ? 1 + samplesPerPlaneStart / planeSamples : 1;
    cost *= job.kind == LineJob::Kind::weightedMean && y.extent < rowsPerGaussianBlock && !y.isSpanned() ? 3 : 1;
    cost *= arrays.wideInteger != WideInteger::none ? 4 : 1;
    return cost > (arrays.mask || (arrays.border == shrinkingBorder && !job.isExtreme()) ? costOfMissingSamples : 1);
}

} // namespace cv::xfilter
