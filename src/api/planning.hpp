// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_API_PLANNING_HPP
#define OPENCV_XFILTER_API_PLANNING_HPP

// The public filters with a wish for their plan, which they return. For the tests and benchmarks; not installed.

#include "opencv2/xfilter/window.hpp"
#include "rank/common/costs.hpp"
#include "rank/common/job.hpp"

namespace cv::xfilter {

CV_EXPORTS RankChoice filterRanksAsWished(InputArray src, OutputArray dst, RankRule rule, const FilterWindow& window,
                                          int flags, InputArray mask, RankChoice wish);
CV_EXPORTS void filterQuantilesAsWished(InputArray src, OutputArrayOfArrays dst, const std::vector<double>& quantiles,
                                        const FilterWindow& window, int interpolation, int ddepth, int flags,
                                        InputArray mask, RankEngine wish);
CV_EXPORTS Frame filterMeanAsWished(InputArray src, OutputArray dst, const FilterWindow& window, int flags,
                                    InputArray mask, Frame wish);
//! The window's size is as the `ksize` of GaussianBlurND.
CV_EXPORTS Frame filterGaussianAsWished(InputArray src, OutputArray dst, const std::vector<double>& sigma,
                                        const FilterWindow& window, int flags, InputArray mask, Frame wish);

//! The engine for a rank other than the median, in a grey image of that size.
CV_EXPORTS RankEngine chosenRankEngine(int depth, Size image, const Mat& footprint);

//! In nanoseconds an output, for that rank under a footprint of two or three axes; 0 if the engine cannot do it.
CV_EXPORTS double estimatedRankCost(RankEngine engine, int depth, Size image, const Mat& footprint, int rank,
                                    const RankCosts& costs);

} // namespace cv::xfilter

#endif
