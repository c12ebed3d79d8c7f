// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "opencv2/xfilter/rank.hpp"

#include "api/instrumentation.hpp"
#include "api/methods.hpp"
#include "api/planning.hpp"
#include "morphology/morphology.hpp"
#include "opencv2/xfilter/nd.hpp"
#include "opencv2/xfilter/statistics.hpp"
#include "rank/approximate/approximate.hpp"
#include "rank/choice.hpp"
#include "rank/plan.hpp"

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
    if (hasNeutralBorder(arguments.call) && wantsExtreme(rule, arguments.call.cells()))
        shrinkConstantBorders(arguments.call);
    RankJob job = jobFor(arguments, rule, arguments.type.depth);
    job.outliers = outliers;
    arguments.run(dst, rankOp(job));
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
    const RankJob job{ruleFor(arguments, order, scale), false, rankEngineFor(arguments, arguments.type.depth)};
    WindowOp op = rankOp(job);
    op.workingType = arguments.type;
    arguments.run(dst, op, arguments.outputType(ddepth, arguments.type));
}

RankChoice filterRanksAsWished(InputArray src, OutputArray dst, RankRule rule, const FilterWindow& window, int flags,
                               InputArray mask, RankChoice wish)
{
    Arguments arguments(CV_Func, src, window, flags, mask);
    RankJob job = jobFor(arguments, rule, arguments.type.depth);
    job.wish = wish;
    arguments.run(dst, rankOp(job));
    return planRanks(arguments.call, job);
}

RankEngine chosenRankEngine(int depth, Size image, const Mat& footprint)
{
    const Window window(footprint, Point(footprint.cols / 2, footprint.rows / 2));
    return chooseRankEngine({depth, 1, image, window, window.cells / 4, false});
}

double estimatedRankCost(RankEngine engine, int depth, Size image, const Mat& footprint, int rank,
                         const RankCosts& costs)
{
    const Point3i sides(footprint.size[footprint.dims - 1], footprint.size[footprint.dims - 2],
                        footprint.dims > 2 ? footprint.size[0] : 1);
    const Mat cells(sides.y * sides.z, sides.x, CV_8U, footprint.data);
    const Window window = Window::ofVolume(sides, {sides.x / 2, sides.y / 2, sides.z / 2},
                                           size_t(countNonZero(cells)) < cells.total() ? cells : Mat());
    const CostEstimate estimate = estimateFor(engine, {depth, 1, image, window, rank, rank == window.cells / 2, costs});
    return estimate ? estimate->nanosecondsPerSample : 0;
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
