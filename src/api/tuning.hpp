// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_API_TUNING_HPP
#define OPENCV_XFILTER_API_TUNING_HPP

// For the tests and benchmarks only; not installed.

#include <optional>

#include <opencv2/core.hpp>

#include "rank/common/costs.hpp"
#include "rank/common/job.hpp"

namespace cv::xfilter {

//! Rank filters called from this thread use that engine wherever it can do the job.
CV_EXPORTS void preferRankEngine(RankEngine engine);
//! The ND filters called from this thread use the line engine wherever it can do the job, or nowhere, or as usual.
CV_EXPORTS void preferLineEngine(std::optional<bool> choice);
//! How many calls from this thread the line engine has taken.
CV_EXPORTS int64 lineEngineCalls();
//! The engine that this thread's last rank filter has run.
CV_EXPORTS RankEngine lastRankEngine();

CV_EXPORTS RankEngine chosenMedianEngine(int depth, Size ksize);
//! The engine for a rank other than the median, in a grey image of that size.
CV_EXPORTS RankEngine chosenRankEngine(int depth, Size image, const Mat& footprint);
//! In nanoseconds an output, for that rank under a footprint of two or three axes; 0 if the engine cannot do it.
CV_EXPORTS double estimatedRankCost(RankEngine engine, int depth, Size image, const Mat& footprint, int rank,
                                    const RankCosts& costs);

} // namespace cv::xfilter

#endif
