// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Cuts an array into blocks.

#include "lines/line_filter.hpp"

#include "lines/block.hpp"
#include "window/constant_border.hpp"
#include "window/interruption.hpp"
#include "window/parallel.hpp"

namespace cv::xfilter {
namespace {

//! Two blocks of this size stay in the second cache. That is worth some repeated work.
constexpr double cachedBlockBytes = 128 << 10, maxWorkForCache = 1.2;
//! A larger block is cut even if that repeats much of the work.
constexpr double maxBlockBytes = 4 << 20, maxWorkForMemory = 4;
//! Starting a stretch of samples costs about as much as reading so many bytes.
constexpr double bytesPerStretchStart = 192;

//! Of a sample in scratch memory.
int scratchBytes(const StridedArrays& arrays, const LineJob& job)
{
    return job.isExtreme() ? CV_ELEM_SIZE1(arrays.type) : averagesInFloat(arrays, job) ? 4 : 8;
}

//! A way to cut the axes.
struct Cut
{
    Cut(const StridedArrays& arrays, int sampleBytes, std::vector<int> blockCounts)
        : counts(std::move(blockCounts)), bytes(sampleBytes)
    {
        double stretchBytes = 0;
        for (size_t i = 0; i < counts.size(); i++)
        {
            const Axis& axis = arrays.axes[i];
            const double outputs = double(axis.extent) / counts[i],
                         inputs = std::min<double>(outputs + axis.side - 1, axis.extent);
            bytes *= inputs;
            work *= inputs / outputs;
            stretchBytes = inputs * (counts[i] > 1 || i == 0 ? CV_ELEM_SIZE1(arrays.type) : stretchBytes);
        }
        work *= 1 + bytesPerStretchStart / stretchBytes;
    }

    std::vector<int> counts; //!< of blocks along each axis
    double bytes;            //!< of a block's input
    double work = 1;         //!< as a multiple of the least
};

//! It does not follow the number of threads, since the roundings of floats follow it.
Cut cutFor(const StridedArrays& arrays, const LineJob& job)
{
    const int sampleBytes = scratchBytes(arrays, job);
    Cut cut(arrays, sampleBytes, std::vector<int>(arrays.axes.size(), 1));
    while (cut.bytes > cachedBlockBytes)
    {
        // Of the finer cuts, the one that adds the least work for the memory that it saves.
        std::optional<Cut> best;
        const auto priceOf = [&](const Cut& finer) {
            return std::log(finer.work / cut.work) / std::log(cut.bytes / finer.bytes);
        };
        for (size_t i = 0; i < arrays.axes.size(); i++)
            for (std::vector<int> counts = cut.counts; counts[i] < arrays.axes[i].extent;)
            {
                counts[i] = int(std::min<int64>(int64(2) * counts[i], arrays.axes[i].extent));
                if (const Cut finer(arrays, sampleBytes, counts); finer.bytes < cut.bytes)
                {
                    if (!best || priceOf(finer) < priceOf(*best))
                        best = finer;
                    break;
                }
            }
        if (!best || best->work > (cut.bytes > maxBlockBytes ? maxWorkForMemory : maxWorkForCache))
            break;
        cut = *best;
    }
    return cut;
}

void filterInBlocks(StridedArrays arrays, const LineJob& job, const uchar* constant)
{
    arrays.axes = simplifiedAxes(arrays);
    if (arrays.axes.empty())
        arrays.axes.emplace_back();
    const Cut cut = cutFor(arrays, job);
    int64 blocks = 1;
    for (const int count : cut.counts)
        blocks *= count;
    const auto filter = job.isExtreme() ? XFILTER_DISPATCH(takeBlockExtremes) : XFILTER_DISPATCH(averageBlock);
    constexpr double nanosecondsPerByte = 0.4;
    forEachPart(blocks, double(blocks) * cut.bytes * nanosecondsPerByte, [&](int64 first, int64 end) {
        for (int64 index = first; index < end; index++)
        {
            stopIfInterrupted();
            LineBlock block{arrays, job, constant, {}};
            block.axes.reserve(arrays.axes.size());
            int64 later = blocks;
            for (size_t i = 0; i < arrays.axes.size(); i++)
            {
                const int64 count = cut.counts[i], place = index / (later /= count) % count,
                            extent = arrays.axes[i].extent;
                block.axes.emplace_back(arrays.axes[i],
                                        Range(int(extent * place / count), int(extent * (place + 1) / count)),
                                        arrays.border);
            }
            filter(block);
        }
    });
}

} // namespace

bool averagesInFloat(const StridedArrays& arrays, const LineJob& job)
{
    constexpr size_t maxFloatTaps = 512; // of all axes together
    size_t taps = 0;
    for (const std::vector<double>& kernel : job.kernels)
        taps += kernel.size();
    const int depth = CV_MAT_DEPTH(arrays.type);
    return job.kind == LineJob::Kind::weightedMean && taps <= maxFloatTaps && depth != CV_32S && depth != CV_64F;
}

void runLineFilter(const StridedArrays& arrays, const LineJob& job)
{
    lineTuning().calls++;
    const std::vector<uchar> constant =
        constantPixel(arrays.type, arrays.border, arrays.borderValue, arrays.wideInteger);
    const int channels = CV_MAT_CN(arrays.type), bytes = CV_ELEM_SIZE1(arrays.type);
    StridedArrays samples = arrays;
    samples.type = CV_MAT_DEPTH(arrays.type);
    // The channels are one more axis, unless their borders differ.
    if (constant.empty() || std::equal(constant.begin() + bytes, constant.end(), constant.begin()))
    {
        samples.axes.push_back({channels, bytes, bytes});
        return filterInBlocks(samples, job, constant.data());
    }
    for (int channel = 0; channel < channels; channel++, samples.src += bytes, samples.dst += bytes)
        filterInBlocks(samples, job, &constant[size_t(channel) * bytes]);
}

} // namespace cv::xfilter
