// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "rank/choice.hpp"

namespace cv::xfilter {
namespace {

thread_local RankEngine preferred = RankEngine::automatic, lastRun = RankEngine::automatic;

} // namespace

void setPreferredRankEngine(RankEngine engine) { preferred = engine; }

RankEngine& lastRankEngineOfThread() { return lastRun; }

bool wantsExtreme(RankRule rule, int cells)
{
    return !rule.isMedian() &&
           (rule.value == 0 || rule.value == (rule.kind == RankRule::Kind::percentile ? 100 : cells - 1));
}

Offer offerOf(RankEngine engine, const RankRequest& request)
{
    switch (engine)
    {
    case RankEngine::extremum: return offerExtremum(request);
    case RankEngine::network: return offerNetwork(request);
    case RankEngine::histogram: return offerHistogram(request);
    case RankEngine::tileRanks: return offerTileRanks(request);
    case RankEngine::pivotRanks: return offerPivotRanks(request);
    case RankEngine::slidingRanks: return offerSlidingRanks(request);
    case RankEngine::weighted: return offerWeightedRanks(request);
    case RankEngine::constantTime: return offerConstantTime(request);
    default: return offerOtherClassics(request);
    }
}

RankEngine chooseRankEngine(const RankRequest& request)
{
    RankEngine best = RankEngine::slidingRanks;
    double least = HUGE_VAL;
    for (const RankEngine engine : {RankEngine::network, RankEngine::histogram, RankEngine::pivotRanks,
                                    RankEngine::tileRanks, RankEngine::slidingRanks})
        if (const Offer offer = offerOf(engine, request);
            offer && (engine == preferred || offer->nanosecondsPerSample < least))
        {
            best = engine;
            least = engine == preferred ? 0 : offer->nanosecondsPerSample;
        }
    return best;
}

} // namespace cv::xfilter
