// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_API_METHODS_HPP
#define OPENCV_XFILTER_API_METHODS_HPP

// From the METHOD_ flags to the engines that they name.

#include "api/arguments.hpp"
#include "mean/mean.hpp"
#include "rank/common/job.hpp"

namespace cv::xfilter {

constexpr int rankMethodFlags = METHOD_SORT | METHOD_HUANG | METHOD_CONSTANT_TIME | METHOD_GLOBAL_SORT | METHOD_HEAP,
              meanMethodFlags = METHOD_SUMMED_AREA | METHOD_RUNNING_SUM;

//! Refuses a method that cannot take the call. `depth` is that of the samples that the engine will see.
RankEngine rankEngineFor(const Arguments& arguments, int depth);
MeanMethod meanMethodFor(const Arguments& arguments);

} // namespace cv::xfilter

#endif
