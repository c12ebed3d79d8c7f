// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "opencv2/xfilter/rank.hpp"

#include "api/array_arguments.hpp"
#include "api/instrumentation.hpp"
#include "compat.hpp"
#include "opencv2/xfilter/nd.hpp"
#include "rank/approximate/approximate.hpp"
#include "rank/choice.hpp"

namespace cv::xfilter {
namespace {

constexpr int rankMethodFlags = METHOD_SORT | METHOD_HUANG | METHOD_CONSTANT_TIME | METHOD_GLOBAL_SORT | METHOD_HEAP;
constexpr int evenCountFlags = MEDIAN_LOWER | MEDIAN_MEAN;

RankEngine engineFor(const CallChecks& arguments, int method, int depth, const Window& window)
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
RankJob jobFor(const CallChecks& arguments, RankRule rule, int flags, int depth, const Window& window)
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
                 const Scalar& borderValue, const std::optional<Outliers>& outliers = {})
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
                             row, along, job, outliers);
    }
    runRankFilter(arguments.source(borderValue), output, window, job, outliers);
}

void filterRanks(const ArrayArguments& arguments, OutputArray dst, RankRule rule, int flags,
                 const std::optional<Outliers>& outliers = {})
{
    const int methods = flags & rankMethodFlags;
    arguments.checkFlatMethods(methods);
    const Window flat =
        methods == 0 ? Window(Size(1, 1))
                     : Volumes(arguments.arraysFor(arguments.array, arguments.array)).window(arguments.footprint.data);
    const RankJob job = jobFor(arguments, rule, flags, arguments.array.depth(), flat);
    std::optional<LineJob> lines;
    if (methods == 0 && wantsExtreme(job.rule, arguments.cells))
        lines = {job.rule.value == 0 ? LineJob::Kind::minimum : LineJob::Kind::maximum, job.propagatesNan,
                 job.keepsMissing, arguments.isBox() ? nullptr : arguments.footprint.data};
    arguments.run(dst, lines,
                  arguments.onEachVolume([&](const Source& source, const Output& output, const Window& window) {
                      runRankFilter(source, output, window, job, outliers);
                  }));
}

RankRule ruleForPercentile(const CallChecks& arguments, double percentile)
{
    if (!(percentile >= 0 && percentile <= 100))
        arguments.refuse(format("percentile is %g; it must be in 0..100", percentile));
    return {RankRule::Kind::percentile, percentile};
}

RankRule ruleForRank(const CallChecks& arguments, int rank, int cells)
{
    if (rank < -cells || rank >= cells)
        arguments.refuse(format("rank is %d; in this window it must be in %d..%d", rank, -cells, cells - 1));
    return {RankRule::Kind::scaled, double(rank < 0 ? rank + cells : rank)};
}

Outliers outliersFor(const CallChecks& arguments, double threshold, int kinds)
{
    if (!(threshold >= 0))
        arguments.refuse(format("threshold is %g; it must be at least 0", threshold));
    if (kinds < OUTLIERS_BRIGHT || kinds > OUTLIERS_BOTH)
        arguments.refuse(format("kinds is %d; OUTLIERS_BRIGHT, OUTLIERS_DARK and OUTLIERS_BOTH are allowed", kinds));
    return {kinds & OUTLIERS_BRIGHT ? threshold : HUGE_VAL, kinds & OUTLIERS_DARK ? threshold : HUGE_VAL};
}

} // namespace

void medianBlur(InputArray src, OutputArray dst, int ksize)
{
    CV_INSTRUMENT_REGION();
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
    CV_INSTRUMENT_REGION();
    const Arguments arguments(CV_Func, src, borderType, mask, flags);
    filterRanks(arguments, dst, arguments.window(ksize, anchor, footprint), {}, flags, borderValue);
}

void percentileFilter(InputArray src, OutputArray dst, Size ksize, double percentile, int borderType, int flags,
                      InputArray mask, InputArray footprint, Point anchor, const Scalar& borderValue)
{
    CV_INSTRUMENT_REGION();
    const Arguments arguments(CV_Func, src, borderType, mask, flags);
    const RankRule rule = ruleForPercentile(arguments, percentile);
    filterRanks(arguments, dst, arguments.window(ksize, anchor, footprint), rule, flags, borderValue);
}

void rankFilter(InputArray src, OutputArray dst, Size ksize, int rank, int borderType, int flags, InputArray mask,
                InputArray footprint, Point anchor, const Scalar& borderValue)
{
    CV_INSTRUMENT_REGION();
    const Arguments arguments(CV_Func, src, borderType, mask, flags);
    const Window window = arguments.window(ksize, anchor, footprint);
    filterRanks(arguments, dst, window, ruleForRank(arguments, rank, window.cells), flags, borderValue);
}

void minFilter(InputArray src, OutputArray dst, Size ksize, int borderType, int flags, InputArray mask,
               InputArray footprint, Point anchor, const Scalar& borderValue)
{
    CV_INSTRUMENT_REGION();
    const Arguments arguments(CV_Func, src, borderType, mask, flags);
    filterRanks(arguments, dst, arguments.window(ksize, anchor, footprint), {RankRule::Kind::percentile, 0}, flags,
                borderValue);
}

void maxFilter(InputArray src, OutputArray dst, Size ksize, int borderType, int flags, InputArray mask,
               InputArray footprint, Point anchor, const Scalar& borderValue)
{
    CV_INSTRUMENT_REGION();
    const Arguments arguments(CV_Func, src, borderType, mask, flags);
    filterRanks(arguments, dst, arguments.window(ksize, anchor, footprint), {RankRule::Kind::percentile, 100}, flags,
                borderValue);
}

void removeOutliers(InputArray src, OutputArray dst, Size ksize, double threshold, int kinds, int borderType, int flags,
                    InputArray mask, InputArray footprint)
{
    CV_INSTRUMENT_REGION();
    const Arguments arguments(CV_Func, src, borderType, mask, flags);
    const Outliers outliers = outliersFor(arguments, threshold, kinds);
    filterRanks(arguments, dst, arguments.window(ksize, Point(-1, -1), footprint), {}, flags, {}, outliers);
}

void medianFilterND(InputArray src, OutputArray dst, const std::vector<int>& ksize, int borderType, int flags,
                    InputArray mask, InputArray footprint, const std::vector<int>& anchor, const Scalar& borderValue)
{
    CV_INSTRUMENT_REGION();
    const ArrayArguments arguments(CV_Func, src, ksize, borderType, flags, mask, footprint, anchor, borderValue);
    filterRanks(arguments, dst, {}, flags);
}

void percentileFilterND(InputArray src, OutputArray dst, const std::vector<int>& ksize, double percentile,
                        int borderType, int flags, InputArray mask, InputArray footprint,
                        const std::vector<int>& anchor, const Scalar& borderValue)
{
    CV_INSTRUMENT_REGION();
    const ArrayArguments arguments(CV_Func, src, ksize, borderType, flags, mask, footprint, anchor, borderValue);
    filterRanks(arguments, dst, ruleForPercentile(arguments, percentile), flags);
}

void rankFilterND(InputArray src, OutputArray dst, const std::vector<int>& ksize, int rank, int borderType, int flags,
                  InputArray mask, InputArray footprint, const std::vector<int>& anchor, const Scalar& borderValue)
{
    CV_INSTRUMENT_REGION();
    const ArrayArguments arguments(CV_Func, src, ksize, borderType, flags, mask, footprint, anchor, borderValue);
    filterRanks(arguments, dst, ruleForRank(arguments, rank, arguments.cells), flags);
}

void minFilterND(InputArray src, OutputArray dst, const std::vector<int>& ksize, int borderType, int flags,
                 InputArray mask, InputArray footprint, const std::vector<int>& anchor, const Scalar& borderValue)
{
    CV_INSTRUMENT_REGION();
    const ArrayArguments arguments(CV_Func, src, ksize, borderType, flags, mask, footprint, anchor, borderValue);
    filterRanks(arguments, dst, {RankRule::Kind::percentile, 0}, flags);
}

void maxFilterND(InputArray src, OutputArray dst, const std::vector<int>& ksize, int borderType, int flags,
                 InputArray mask, InputArray footprint, const std::vector<int>& anchor, const Scalar& borderValue)
{
    CV_INSTRUMENT_REGION();
    const ArrayArguments arguments(CV_Func, src, ksize, borderType, flags, mask, footprint, anchor, borderValue);
    filterRanks(arguments, dst, {RankRule::Kind::percentile, 100}, flags);
}

void removeOutliersND(InputArray src, OutputArray dst, const std::vector<int>& ksize, double threshold, int kinds,
                      int borderType, int flags, InputArray mask, InputArray footprint)
{
    CV_INSTRUMENT_REGION();
    const ArrayArguments arguments(CV_Func, src, ksize, borderType, flags, mask, footprint, {}, {});
    filterRanks(arguments, dst, {}, flags, outliersFor(arguments, threshold, kinds));
}

void medianOfFrames(InputArrayOfArrays frames, OutputArray dst, int flags)
{
    CV_INSTRUMENT_REGION();
    std::vector<Mat> all;
    if (!frames.empty())
        frames.getMatVector(all);
    const CallChecks arguments(CV_Func, all.empty() ? "frames" : "frames[0]", all.empty() ? Mat() : all[0],
                               BORDER_REPLICATE, flags);
    const auto describe = [](const Mat& frame) {
        std::vector<int> extents(frame.dims);
        for (int axis = 0; axis < frame.dims; axis++)
            extents[axis] = frame.size[axis];
        return typeToString(frame.type()) + " of size " + listed(extents);
    };
    for (size_t i = 1; i < all.size(); i++)
        if (all[i].type() != all[0].type() || all[i].size != all[0].size)
            arguments.refuse(format("frames[%d] is %s; it must be like the first, %s", int(i), describe(all[i]).c_str(),
                                    describe(all[0]).c_str()));
    if (all.size() > size_t(maxWindowCells))
        arguments.refuse(format("frames holds %zu frames; at most %d are allowed", all.size(), maxWindowCells));
    arguments.checkFlags(flags, evenCountFlags | NAN_PROPAGATE | sampleFlags);

    const int count = int(all.size());
    const Window window = Window::ofVolume({1, 1, count}, {0, 0, count / 2});
    const RankJob job = jobFor(arguments, {}, flags, all[0].depth(), window);
    fillOutput(all, dst, [&](const Mat& output) {
        viewAsVolume(all, output, arguments.wideInteger,
                     [&](const Source& source, const Output& run) { runRankFilter(source, run, window, job); });
    });
}

void separableMedianFilter(InputArray src, OutputArray dst, Size ksize, int borderType)
{
    CV_INSTRUMENT_REGION();
    const Arguments arguments(CV_Func, src, borderType);
    const Window window = arguments.window(ksize);
    Mat output = arguments.createOutput(dst);
    runSeparableMedian(arguments.source(), output, window.size);
}

double quantizedMedianFilter(InputArray src, OutputArray dst, Size ksize, int bits, int borderType, int flags)
{
    CV_INSTRUMENT_REGION();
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
