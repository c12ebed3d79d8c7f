// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "opencv2/xfilter/statistics.hpp"

#include "api/instrumentation.hpp"
#include "api/methods.hpp"
#include "api/planning.hpp"
#include "linear/kernels/correlation.hpp"
#include "mean/mean.hpp"
#include "morphology/morphology.hpp"
#include "rank/rank.hpp"
#include "statistics/statistics.hpp"

namespace cv::xfilter {
namespace {

constexpr int statisticFlags = commonFlags | outputFlags;

SampleType floatFor(SampleType type) { return type.fitsFloat() ? CV_32F : CV_64F; }

SampleType usualTypeOf(int statistic, SampleType type)
{
    switch (statistic)
    {
    case STAT_SUM: return type.isInteger() && type.bytes() < 8 ? CV_64F : type;
    case STAT_COUNT: return CV_32S;
    case STAT_RANGE: return type == CV_32S || type.wide == WideInteger::signed64 ? CV_64F : unsignedTypeOf(type);
    case STAT_MAD: return floatFor(type);
    default: return type;
    }
}

int ownFlagsOf(int statistic)
{
    switch (statistic)
    {
    case STAT_MEDIAN: return rankMethodFlags | evenCountFlags;
    case STAT_MIN:
    case STAT_MAX: return rankMethodFlags;
    case STAT_MEAN: return meanMethodFlags | SCIPY_ARITHMETIC;
    default: return 0;
    }
}

WindowOp meanAsSciPy(const Arguments& arguments)
{
    arguments.checkFlags(statisticFlags | SCIPY_ARITHMETIC);
    const WindowCall& call = arguments.call;
    if (call.spannedAxes() > 1 || call.footprint || call.mask.data || call.hasBorder(BORDER_SHRINK) ||
        call.missing.minCount > 1 || call.missing.keepsMissing)
        arguments.refuse("flags holds SCIPY_ARITHMETIC, so the window must be a line, and no sample may be left out");
    return XFILTER_DISPATCH(sciPyMeanOp)();
}

//! The op may refer to `job`.
WindowOp opFor(int statistic, const Arguments& arguments, SampleType output, RankJob& job)
{
    const WindowCall& call = arguments.call;
    const auto ranks = [&](RankRule rule) {
        const bool averages = (arguments.flags & MEDIAN_MEAN) != 0;
        const SampleType type = averages && !output.isInteger() ? finerType(call.src.type, output) : call.src.type;
        job = {rule, averages, rankEngineFor(arguments, type.depth)};
        WindowOp op = rankOp(job);
        op.workingType = type;
        return op;
    };
    switch (statistic)
    {
    case STAT_MEDIAN:
        return ranks({arguments.flags & MEDIAN_LOWER ? RankRule::Kind::lowerMedian : RankRule::Kind::median});
    case STAT_MIN: return ranks(minimumRule);
    case STAT_MAX: return ranks(maximumRule);
    case STAT_MEAN:
        if (arguments.flags & SCIPY_ARITHMETIC)
            return meanAsSciPy(arguments);
        return inFinerType(meanOp({true, meanMethodFor(arguments)}), call, output);
    case STAT_SUM: return XFILTER_DISPATCH(sumOp)(call, output);
    case STAT_COUNT: return XFILTER_DISPATCH(countOp)();
    case STAT_RANGE: return XFILTER_DISPATCH(rangeOp)(call);
    case STAT_MAD: return XFILTER_DISPATCH(madOp)(call, 1);
    case STAT_MAJORITY: return XFILTER_DISPATCH(majorityOp)(call);
    default: arguments.refuse(format("statistic is %d; it must be one of cv::xfilter::Statistics", statistic));
    }
}

SampleType checkSpread(const Arguments& arguments, int ddof, int ddepth)
{
    arguments.checkFlags(statisticFlags);
    if (ddof < 0)
        arguments.refuse(format("ddof is %d; it must be at least 0", ddof));
    return arguments.outputType(ddepth, floatFor(arguments.type));
}

void checkDistinct(const Arguments& arguments, const char* names, OutputArray first, OutputArray second)
{
    if (first.getObj() == second.getObj() ||
        (!first.empty() && !second.empty() && first.getMat().data == second.getMat().data))
        arguments.refuse(String(names) + " are the same array; they must be two");
}

} // namespace

void statisticFilter(InputArray src, OutputArray dst, int statistic, const FilterWindow& window, int ddepth, int flags,
                     InputArray mask)
{
    CV_INSTRUMENT_REGION();
    Arguments arguments(CV_Func, src, window, flags, mask);
    arguments.checkFlags(statisticFlags | ownFlagsOf(statistic));
    if ((statistic == STAT_MIN || statistic == STAT_MAX || statistic == STAT_RANGE) && hasNeutralBorder(arguments.call))
        shrinkConstantBorders(arguments.call);
    const SampleType output = arguments.outputType(ddepth, usualTypeOf(statistic, arguments.type));
    RankJob job;
    arguments.run(dst, opFor(statistic, arguments, output, job), output);
}

void varianceFilter(InputArray src, OutputArray dst, const FilterWindow& window, int ddof, int ddepth, int flags,
                    InputArray mask)
{
    CV_INSTRUMENT_REGION();
    Arguments arguments(CV_Func, src, window, flags, mask);
    const SampleType output = checkSpread(arguments, ddof, ddepth);
    arguments.run(dst, XFILTER_DISPATCH(varianceOp)(arguments.call, ddof, false), output);
}

void meanStdDevFilter(InputArray src, OutputArray mean, OutputArray stddev, const FilterWindow& window, int ddof,
                      int ddepth, int flags, InputArray mask)
{
    CV_INSTRUMENT_REGION();
    Arguments arguments(CV_Func, src, window, flags, mask);
    const SampleType output = checkSpread(arguments, ddof, ddepth);
    const WindowOp deviations = XFILTER_DISPATCH(varianceOp)(arguments.call, ddof, true);
    const WindowOp means = inFinerType(meanOp(), arguments.call, output);
    if (!mean.needed())
        return arguments.run(stddev, deviations, output);
    if (!stddev.needed())
        return arguments.run(mean, means, output);
    checkDistinct(arguments, "mean and stddev", mean, stddev);
    arguments.addOutput(mean, output);
    arguments.addOutput(stddev, output);
    runWindowOp(arguments.call, WindowOp::ofSteps([&](const WindowCall& call) {
                    runWindowOp(call.writingTo(call.outputs[0]), means);
                    runWindowOp(call.writingTo(call.outputs[1]), deviations);
                }));
}

void filterQuantilesAsWished(InputArray src, OutputArrayOfArrays dst, const std::vector<double>& quantiles,
                             const FilterWindow& window, int interpolation, int ddepth, int flags, InputArray mask,
                             RankEngine wish)
{
    Arguments arguments("quantileFilter", src, window, flags, mask);
    arguments.checkFlags(statisticFlags);
    if (quantiles.empty())
        arguments.refuse("quantiles is empty; it must hold at least one");
    for (const double level : quantiles)
        if (!(level >= 0 && level <= 1))
            arguments.refuse(format("quantiles holds %g; each must be in 0..1", level));
    if (interpolation < QUANTILE_LINEAR || interpolation > QUANTILE_NEAREST)
        arguments.refuse(
            format("interpolation is %d; it must be one of cv::xfilter::QuantileInterpolations", interpolation));
    if (!isVectorOfArrays(dst))
        arguments.refuse("dst must be a vector of arrays, one for each quantile");
    const SampleType output = arguments.outputType(ddepth, floatFor(arguments.type));
    dst.create(int(quantiles.size()), 1, CV_MAKETYPE(output.depth, arguments.array.channels()));
    for (int i = 0; i < int(quantiles.size()); i++)
        arguments.addOutput(dst, output, i);
    runWindowOp(arguments.call,
                XFILTER_DISPATCH(quantileOp)(arguments.call, {quantiles, Interpolation(interpolation), wish}));
}

void quantileFilter(InputArray src, OutputArrayOfArrays dst, const std::vector<double>& quantiles,
                    const FilterWindow& window, int interpolation, int ddepth, int flags, InputArray mask)
{
    CV_INSTRUMENT_REGION();
    filterQuantilesAsWished(src, dst, quantiles, window, interpolation, ddepth, flags, mask, RankEngine::automatic);
}

void madFilter(InputArray src, OutputArray dst, const FilterWindow& window, double factor, int ddepth, int flags,
               InputArray mask)
{
    CV_INSTRUMENT_REGION();
    Arguments arguments(CV_Func, src, window, flags, mask);
    arguments.checkFlags(statisticFlags);
    if (!ieee::isfinite(factor))
        arguments.refuse(format("factor is %g; it must be finite", factor));
    arguments.run(dst, XFILTER_DISPATCH(madOp)(arguments.call, factor),
                  arguments.outputType(ddepth, floatFor(arguments.type)));
}

void hampelFilter(InputArray src, OutputArray dst, const FilterWindow& window, double nSigmas, int flags,
                  InputArray mask, OutputArray outliers, double minThreshold)
{
    CV_INSTRUMENT_REGION();
    constexpr double madsPerSigma = 1.482602218505602;
    Arguments arguments(CV_Func, src, window, flags, mask);
    arguments.checkFlags(commonFlags);
    if (!(nSigmas >= 0))
        arguments.refuse(format("nSigmas is %g; it must be at least 0", nSigmas));
    if (!(minThreshold >= 0))
        arguments.refuse(format("minThreshold is %g; it must be at least 0", minThreshold));
    if (outliers.needed())
        checkDistinct(arguments, "dst and outliers", dst, outliers);
    arguments.addOutput(dst, arguments.type);
    if (outliers.needed())
        arguments.addOutput(outliers, CV_8U);
    runWindowOp(arguments.call, XFILTER_DISPATCH(hampelOp)(arguments.call, nSigmas * madsPerSigma, minThreshold));
}

} // namespace cv::xfilter
