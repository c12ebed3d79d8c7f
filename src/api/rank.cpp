// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "opencv2/xfilter/rank.hpp"

#include "api/arguments.hpp"
#include "compat.hpp"
#include "rank/approximate.hpp"

namespace cv::xfilter {
namespace {

constexpr int rankMethodFlags = METHOD_SORT | METHOD_HUANG | METHOD_CONSTANT_TIME | METHOD_GLOBAL_SORT | METHOD_HEAP;
constexpr int evenCountFlags = MEDIAN_LOWER | MEDIAN_MEAN;

RankEngine engineFor(const Arguments& arguments, int method, int depth, const Window& window)
{
    const auto refuse = [&](const String& what) { arguments.refuse(flagNames(method) + " " + what); };
    if ((method == METHOD_HUANG || method == METHOD_CONSTANT_TIME) && depth > CV_16S)
        refuse("cannot take src of depth " + depthName(depth) + "; it takes CV_8U, CV_8S, CV_16U and CV_16S");
    if ((method == METHOD_CONSTANT_TIME || method == METHOD_GLOBAL_SORT) && !window.isRectangle())
        refuse("cannot take a footprint with gaps; it takes rectangles");
    if (method == METHOD_CONSTANT_TIME && std::max(window.size.width, window.size.height) > USHRT_MAX)
        refuse(
            format("cannot take a ksize of %dx%d; it takes sides up to 65535", window.size.width, window.size.height));
    switch (method)
    {
    case METHOD_SORT: return RankEngine::sort;
    case METHOD_HUANG: return RankEngine::huang;
    case METHOD_CONSTANT_TIME: return RankEngine::constantTime;
    case METHOD_GLOBAL_SORT: return RankEngine::globalSort;
    case METHOD_HEAP: return RankEngine::heap;
    default: return RankEngine::automatic;
    }
}

//! `depth` is that of the samples that the engine will see.
RankJob jobFor(const Arguments& arguments, RankRule rule, int flags, int depth, const Window& window)
{
    arguments.checkFlags(flags, rankMethodFlags | missingFlags | sampleFlags |
                                    (rule.kind == RankRule::Kind::median ? evenCountFlags : 0));
    RankJob job;
    job.rule = flags & MEDIAN_LOWER ? RankRule{RankRule::Kind::lowerMedian} : rule;
    job.averagesMiddles = (flags & MEDIAN_MEAN) != 0;
    job.propagatesNan = (flags & NAN_PROPAGATE) != 0;
    job.keepsMissing = (flags & KEEP_MISSING) != 0;
    job.engine = engineFor(arguments, flags & rankMethodFlags, depth, window);
    return job;
}

void filterRanks(const Arguments& arguments, OutputArray dst, const Window& window, RankRule rule, int flags,
                 const Scalar& borderValue)
{
    const RankJob job = jobFor(arguments, rule, flags, arguments.image.depth(), window);
    Mat output = arguments.createOutput(dst);
    const Mat &image = arguments.image, &mask = arguments.mask;
    // A signal is far faster as a row, whose samples fill vectors.
    if (image.cols == 1 && window.size.width == 1 && window.isRectangle() && !image.isSubmatrix() &&
        image.isContinuous() && output.isContinuous() && (mask.empty() || mask.isContinuous()))
    {
        Mat row = output.reshape(0, 1);
        const Window along(Size(window.size.height, 1), Point(window.anchor.y, 0));
        return runRankFilter(Source(image.reshape(0, 1), arguments.borderType, mask.empty() ? mask : mask.reshape(0, 1),
                                    borderValue, arguments.wideInteger),
                             row, along, job);
    }
    runRankFilter(arguments.source(borderValue), output, window, job);
}

} // namespace

void medianBlur(InputArray src, OutputArray dst, int ksize)
{
    if (ksize == 1 && copyImage(src, dst))
        return;
    const Arguments arguments(CV_Func, src, BORDER_REPLICATE | BORDER_ISOLATED);
    if (ksize % 2 != 1)
        arguments.refuse(format("ksize is %d; it must be odd and positive (medianFilter takes even sizes)", ksize));
    filterRanks(arguments, dst, arguments.window({ksize, ksize}), {}, 0, {});
}

void medianFilter(InputArray src, OutputArray dst, Size ksize, int borderType, int flags, InputArray mask,
                  InputArray footprint, Point anchor, const Scalar& borderValue)
{
    const Arguments arguments(CV_Func, src, borderType, mask, flags);
    filterRanks(arguments, dst, arguments.window(ksize, anchor, footprint), {}, flags, borderValue);
}

void percentileFilter(InputArray src, OutputArray dst, Size ksize, double percentile, int borderType, int flags,
                      InputArray mask, InputArray footprint, Point anchor, const Scalar& borderValue)
{
    const Arguments arguments(CV_Func, src, borderType, mask, flags);
    if (!(percentile >= 0 && percentile <= 100))
        arguments.refuse(format("percentile is %g; it must be in 0..100", percentile));
    filterRanks(arguments, dst, arguments.window(ksize, anchor, footprint), {RankRule::Kind::percentile, percentile},
                flags, borderValue);
}

void rankFilter(InputArray src, OutputArray dst, Size ksize, int rank, int borderType, int flags, InputArray mask,
                InputArray footprint, Point anchor, const Scalar& borderValue)
{
    const Arguments arguments(CV_Func, src, borderType, mask, flags);
    const Window window = arguments.window(ksize, anchor, footprint);
    if (rank < -window.cells || rank >= window.cells)
        arguments.refuse(
            format("rank is %d; in this window it must be in %d..%d", rank, -window.cells, window.cells - 1));
    filterRanks(arguments, dst, window, {RankRule::Kind::scaled, double(rank < 0 ? rank + window.cells : rank)}, flags,
                borderValue);
}

void minFilter(InputArray src, OutputArray dst, Size ksize, int borderType, int flags, InputArray mask,
               InputArray footprint, Point anchor, const Scalar& borderValue)
{
    const Arguments arguments(CV_Func, src, borderType, mask, flags);
    filterRanks(arguments, dst, arguments.window(ksize, anchor, footprint), {RankRule::Kind::percentile, 0}, flags,
                borderValue);
}

void maxFilter(InputArray src, OutputArray dst, Size ksize, int borderType, int flags, InputArray mask,
               InputArray footprint, Point anchor, const Scalar& borderValue)
{
    const Arguments arguments(CV_Func, src, borderType, mask, flags);
    filterRanks(arguments, dst, arguments.window(ksize, anchor, footprint), {RankRule::Kind::percentile, 100}, flags,
                borderValue);
}

void separableMedianFilter(InputArray src, OutputArray dst, Size ksize, int borderType)
{
    const Arguments arguments(CV_Func, src, borderType);
    const Window window = arguments.window(ksize);
    Mat output = arguments.createOutput(dst);
    runSeparableMedian(arguments.source(), output, window.size);
}

double quantizedMedianFilter(InputArray src, OutputArray dst, Size ksize, int bits, int borderType, int flags)
{
    const Arguments arguments(CV_Func, src, borderType, noArray(), flags);
    if (arguments.wideInteger != WideInteger::none)
        arguments.refuse("src holds unsigned 32-bit or 64-bit integers; medianFilter takes those");
    if (bits < 8 || bits > 16)
        arguments.refuse(format("bits is %d; it must be in 8..16", bits));
    const Window window = arguments.window(ksize);
    const RankJob job = jobFor(arguments, {}, flags, CV_16U, window);
    Mat output = arguments.createOutput(dst);
    return runQuantizedMedian(arguments.image, borderType, output, window, bits, job);
}

} // namespace cv::xfilter
