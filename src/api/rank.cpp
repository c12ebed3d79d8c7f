// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "opencv2/xfilter/rank.hpp"

#include "api/instrumentation.hpp"
#include "api/methods.hpp"
#include "driver/volumes.hpp"
#include "morphology/morphology.hpp"
#include "opencv2/xfilter/nd.hpp"
#include "opencv2/xfilter/statistics.hpp"
#include "rank/approximate/approximate.hpp"
#include "rank/choice.hpp"

namespace cv::xfilter {
namespace {

RankJob jobFor(const Arguments& arguments, RankRule rule, int depth)
{
    arguments.checkFlags(rankMethodFlags | commonFlags | (rule.isMedian() ? evenCountFlags : 0));
    return {arguments.flags & MEDIAN_LOWER ? RankRule{RankRule::Kind::lowerMedian} : rule,
            (arguments.flags & MEDIAN_MEAN) != 0, rankEngineFor(arguments, depth)};
}

void filterRanks(Arguments&& arguments, OutputArray dst, RankRule rule = {},
                 const std::optional<Outliers>& outliers = {})
{
    if (wantsExtreme(rule, arguments.call.cells()) && hasNeutralBorder(arguments.call))
        shrinkConstantBorders(arguments.call);
    arguments.run(dst, rankOp(jobFor(arguments, rule, arguments.type.depth), outliers));
}

RankRule ruleFor(const Arguments& arguments, double order, int scale)
{
    if (scale == ORDER_PERCENTILE)
    {
        if (!(order >= 0 && order <= 100))
            arguments.refuse(format("percentile is %g; it must be in 0..100", order));
        return {RankRule::Kind::percentile, order};
    }
    const int cells = arguments.call.cells();
    if (!(order >= -cells && order < cells && order == std::floor(order)))
        arguments.refuse(format("rank is %.10g; in this window it must be in %d..%d", order, -cells, cells - 1));
    return {RankRule::Kind::scaled, order < 0 ? order + cells : order};
}

void filterOrder(Arguments&& arguments, OutputArray dst, double order, int scale)
{
    const RankRule rule = ruleFor(arguments, order, scale);
    filterRanks(std::move(arguments), dst, rule);
}

void filterOutliers(Arguments&& arguments, OutputArray dst, double threshold, int kinds)
{
    if (!(threshold >= 0))
        arguments.refuse(format("threshold is %g; it must be at least 0", threshold));
    if (kinds < OUTLIERS_BRIGHT || kinds > OUTLIERS_BOTH)
        arguments.refuse(format("kinds is %d; OUTLIERS_BRIGHT, OUTLIERS_DARK and OUTLIERS_BOTH are allowed", kinds));
    filterRanks(std::move(arguments), dst, {},
                Outliers{kinds & OUTLIERS_BRIGHT ? threshold : HUGE_VAL, kinds & OUTLIERS_DARK ? threshold : HUGE_VAL});
}

bool overlap(const Mat& a, const Mat& b)
{
    const auto endOf = [](const Mat& array) {
        const uchar* end = array.data + array.elemSize();
        for (int axis = 0; axis < array.dims; axis++)
            end += (array.size[axis] - 1) * array.step[axis];
        return end;
    };
    return a.data < endOf(b) && b.data < endOf(a);
}

} // namespace

void medianBlur(InputArray src, OutputArray dst, int ksize)
{
    CV_INSTRUMENT_REGION();
    if (ksize == 1 && copyImage(src, dst))
        return;
    if (ksize % 2 != 1)
        CV_Error(Error::StsBadArg,
                 format("ksize is %d; it must be odd and positive (medianFilter takes even sizes)", ksize));
    filterRanks({CV_Func, src, imageWindow({ksize, ksize}, BORDER_REPLICATE | BORDER_ISOLATED)}, dst);
}

void medianFilter(InputArray src, OutputArray dst, Size ksize, int borderType, int flags, InputArray mask,
                  InputArray footprint, Point anchor, const Scalar& borderValue)
{
    CV_INSTRUMENT_REGION();
    filterRanks({CV_Func, src, imageWindow(ksize, borderType, footprint, anchor, borderValue), flags, mask}, dst);
}

void percentileFilter(InputArray src, OutputArray dst, Size ksize, double percentile, int borderType, int flags,
                      InputArray mask, InputArray footprint, Point anchor, const Scalar& borderValue)
{
    CV_INSTRUMENT_REGION();
    filterOrder({CV_Func, src, imageWindow(ksize, borderType, footprint, anchor, borderValue), flags, mask}, dst,
                percentile, ORDER_PERCENTILE);
}

void rankFilter(InputArray src, OutputArray dst, Size ksize, int rank, int borderType, int flags, InputArray mask,
                InputArray footprint, Point anchor, const Scalar& borderValue)
{
    CV_INSTRUMENT_REGION();
    filterOrder({CV_Func, src, imageWindow(ksize, borderType, footprint, anchor, borderValue), flags, mask}, dst, rank,
                ORDER_RANK);
}

void minFilter(InputArray src, OutputArray dst, Size ksize, int borderType, int flags, InputArray mask,
               InputArray footprint, Point anchor, const Scalar& borderValue)
{
    CV_INSTRUMENT_REGION();
    filterRanks({CV_Func, src, imageWindow(ksize, borderType, footprint, anchor, borderValue), flags, mask}, dst,
                minimumRule);
}

void maxFilter(InputArray src, OutputArray dst, Size ksize, int borderType, int flags, InputArray mask,
               InputArray footprint, Point anchor, const Scalar& borderValue)
{
    CV_INSTRUMENT_REGION();
    filterRanks({CV_Func, src, imageWindow(ksize, borderType, footprint, anchor, borderValue), flags, mask}, dst,
                maximumRule);
}

void removeOutliers(InputArray src, OutputArray dst, Size ksize, double threshold, int kinds, int borderType, int flags,
                    InputArray mask, InputArray footprint)
{
    CV_INSTRUMENT_REGION();
    filterOutliers({CV_Func, src, imageWindow(ksize, borderType, footprint), flags, mask}, dst, threshold, kinds);
}

void medianFilterND(InputArray src, OutputArray dst, const std::vector<int>& ksize, int borderType, int flags,
                    InputArray mask, InputArray footprint, const std::vector<int>& anchor, const Scalar& borderValue)
{
    CV_INSTRUMENT_REGION();
    filterRanks({CV_Func, src, arrayWindow(ksize, borderType, footprint, anchor, borderValue), flags, mask}, dst);
}

void percentileFilterND(InputArray src, OutputArray dst, const std::vector<int>& ksize, double percentile,
                        int borderType, int flags, InputArray mask, InputArray footprint,
                        const std::vector<int>& anchor, const Scalar& borderValue)
{
    CV_INSTRUMENT_REGION();
    filterOrder({CV_Func, src, arrayWindow(ksize, borderType, footprint, anchor, borderValue), flags, mask}, dst,
                percentile, ORDER_PERCENTILE);
}

void rankFilterND(InputArray src, OutputArray dst, const std::vector<int>& ksize, int rank, int borderType, int flags,
                  InputArray mask, InputArray footprint, const std::vector<int>& anchor, const Scalar& borderValue)
{
    CV_INSTRUMENT_REGION();
    filterOrder({CV_Func, src, arrayWindow(ksize, borderType, footprint, anchor, borderValue), flags, mask}, dst, rank,
                ORDER_RANK);
}

void minFilterND(InputArray src, OutputArray dst, const std::vector<int>& ksize, int borderType, int flags,
                 InputArray mask, InputArray footprint, const std::vector<int>& anchor, const Scalar& borderValue)
{
    CV_INSTRUMENT_REGION();
    filterRanks({CV_Func, src, arrayWindow(ksize, borderType, footprint, anchor, borderValue), flags, mask}, dst,
                minimumRule);
}

void maxFilterND(InputArray src, OutputArray dst, const std::vector<int>& ksize, int borderType, int flags,
                 InputArray mask, InputArray footprint, const std::vector<int>& anchor, const Scalar& borderValue)
{
    CV_INSTRUMENT_REGION();
    filterRanks({CV_Func, src, arrayWindow(ksize, borderType, footprint, anchor, borderValue), flags, mask}, dst,
                maximumRule);
}

void removeOutliersND(InputArray src, OutputArray dst, const std::vector<int>& ksize, double threshold, int kinds,
                      int borderType, int flags, InputArray mask, InputArray footprint)
{
    CV_INSTRUMENT_REGION();
    filterOutliers({CV_Func, src, arrayWindow(ksize, borderType, footprint), flags, mask}, dst, threshold, kinds);
}

void orderFilter(InputArray src, OutputArray dst, double order, const FilterWindow& window, int scale, int ddepth,
                 int flags, InputArray mask)
{
    CV_INSTRUMENT_REGION();
    Arguments arguments(CV_Func, src, window, flags, mask);
    arguments.checkFlags(rankMethodFlags | commonFlags | outputFlags);
    if (scale != ORDER_PERCENTILE && scale != ORDER_RANK)
        arguments.refuse(format("scale is %d; ORDER_PERCENTILE and ORDER_RANK are allowed", scale));
    WindowOp op = rankOp({ruleFor(arguments, order, scale), false, rankEngineFor(arguments, arguments.type.depth)});
    op.workingType = arguments.type;
    arguments.run(dst, op, arguments.outputType(ddepth, arguments.type));
}

void medianOfFrames(InputArrayOfArrays frames, OutputArray dst, int flags)
{
    CV_INSTRUMENT_REGION();
    std::vector<Mat> all;
    if (!frames.empty() && !isVectorOfArrays(frames) && frames.kind() != _InputArray::STD_VECTOR_VECTOR)
        CV_Error(Error::StsBadArg, "frames is one array; it must be a vector of arrays");
    if (!frames.empty())
        frames.getMatVector(all);
    CallChecks arguments(CV_Func, all.empty() ? "frames" : "frames[0]", all.empty() ? Mat() : all[0], flags);
    const auto describe = [](const Mat& frame) {
        return typeToString(frame.type()) + " of size " + listed(std::vector(frame.size.p, frame.size.p + frame.dims));
    };
    for (size_t i = 1; i < all.size(); i++)
        if (all[i].type() != all[0].type() || all[i].size != all[0].size)
            arguments.refuse(format("frames[%d] is %s; it must be like the first, %s", int(i), describe(all[i]).c_str(),
                                    describe(all[0]).c_str()));
    if (all.size() > size_t(maxWindowCells))
        arguments.refuse(format("frames holds %zu frames; at most %d are allowed", all.size(), maxWindowCells));
    arguments.checkFlags(evenCountFlags | NAN_PROPAGATE | sampleFlags);

    const int count = int(all.size());
    const Window window = Window::ofVolume({1, 1, count}, {0, 0, count / 2});
    RankJob job{{flags & MEDIAN_LOWER ? RankRule::Kind::lowerMedian : RankRule::Kind::median},
                (flags & MEDIAN_MEAN) != 0};
    job.propagatesNan = (flags & NAN_PROPAGATE) != 0;
    dst.createSameSize(all[0], all[0].type());
    Mat output = arguments.mapped.output(dst), separate;
    if (output.size != all[0].size) // a std::vector is always one row
        output = output.reshape(0, all[0].rows);
    if (std::any_of(all.begin(), all.end(), [&](const Mat& frame) { return overlap(frame, output); }))
        _OutputArray(separate).createSameSize(output, output.type());
    viewAsVolume(all, separate.empty() ? output : separate, arguments.type.wide,
                 [&](const Source& source, const Output& run) { runRankFilter(source, run, window, job); });
    if (!separate.empty())
        separate.copyTo(output);
}

void separableMedianFilter(InputArray src, OutputArray dst, Size ksize, int borderType, int flags)
{
    CV_INSTRUMENT_REGION();
    Arguments arguments(CV_Func, src, imageWindow(ksize, borderType), flags);
    arguments.checkFlags(sampleFlags);
    arguments.run(dst, separableMedianOp());
}

double quantizedMedianFilter(InputArray src, OutputArray dst, Size ksize, int bits, int borderType, int flags)
{
    CV_INSTRUMENT_REGION();
    Arguments arguments(CV_Func, src, imageWindow(ksize, borderType), flags);
    if (arguments.type.isWide())
        arguments.refuse("src holds unsigned 32-bit or 64-bit integers; medianFilter takes those");
    if (bits < 8 || bits > 16)
        arguments.refuse(format("bits is %d; it must be in 8..16", bits));
    double bound = 0;
    arguments.run(dst, quantizedMedianOp(bits, jobFor(arguments, {}, CV_16U), bound));
    return bound;
}

} // namespace cv::xfilter
