// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_CHOICE_HPP
#define OPENCV_XFILTER_RANK_CHOICE_HPP

#include "rank/common/estimate.hpp"
#include "rank/common/job.hpp"

namespace cv::xfilter {

//! Whether the rule wants the minimum or the maximum of any number of samples, so that these need not be counted.
bool wantsExtreme(RankRule rule, int cells);

//! Of the engines that take any rank, the one whose estimate is the cheapest; or `wish`, if it can do the job.
RankEngine chooseRankEngine(const RankRequest& request, RankEngine wish = RankEngine::automatic);

CostEstimate estimateFor(RankEngine engine, const RankRequest& request);

} // namespace cv::xfilter

#endif
