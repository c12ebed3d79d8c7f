// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "rank/choice.hpp"

namespace cv::xfilter {

bool wantsExtreme(RankRule rule, int cells)
{
    return !rule.isMedian() &&
           (rule.value == 0 || rule.value == (rule.kind == RankRule::Kind::percentile ? 100 : cells - 1));
}

CostEstimate estimateFor(RankEngine engine, const RankRequest& request)
{
    switch (engine)
    {
    case RankEngine::extremum: return estimateExtremum(request);
    case RankEngine::network: return estimateNetwork(request);
    case RankEngine::histogram: return estimateHistogram(request);
    case RankEngine::tileRanks: return estimateTileRanks(request);
    case RankEngine::pivotRanks: return estimatePivotRanks(request);
    case RankEngine::slidingRanks: return estimateSlidingRanks(request);
    case RankEngine::weighted: return estimateWeightedRanks(request);
    case RankEngine::constantTime: return estimateConstantTime(request);
    default: return estimateOtherClassics(request);
    }
}

RankEngine chooseRankEngine(const RankRequest& request, RankEngine wish)
{
    // Nothing comes near a network here, and a patch would be filtered by the time that all had given their estimates.
    constexpr int maxSmallCells = 25;
    if (wish == RankEngine::automatic && request.window.cells <= maxSmallCells && request.longerSide() <= 7)
        return RankEngine::network;
    RankEngine best = RankEngine::slidingRanks;
    double least = HUGE_VAL;
    for (const RankEngine engine : {RankEngine::network, RankEngine::histogram, RankEngine::pivotRanks,
                                    RankEngine::tileRanks, RankEngine::slidingRanks})
        if (const CostEstimate estimate = estimateFor(engine, request);
            estimate && (engine == wish || estimate->nanosecondsPerSample < least))
        {
            best = engine;
            least = engine == wish ? 0 : estimate->nanosecondsPerSample;
        }
    return best;
}

} // namespace cv::xfilter
