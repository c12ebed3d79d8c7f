// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_CHOICE_HPP
#define OPENCV_XFILTER_RANK_CHOICE_HPP

#include "rank/common/estimate.hpp"
#include "rank/common/job.hpp"

namespace cv::xfilter {

//! Whether the rule wants the minimum or the maximum of any number of samples, so that these need not be counted.
bool wantsExtreme(RankRule rule, int cells);

//! Of the engines that take any rank, the one whose estimate is the cheapest.
RankEngine chooseRankEngine(const RankRequest& request);

CostEstimate estimateFor(RankEngine engine, const RankRequest& request);

//! Calls from this thread use that engine wherever it can do the job.
void setPreferredRankEngine(RankEngine engine);
bool hasPreferredRankEngine();

//! The engine that this thread's last rank filter has run.
RankEngine& lastRankEngineOfThread();

} // namespace cv::xfilter

#endif
