// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "rank/common/estimate.hpp"

namespace cv::xfilter {

CostEstimate estimateConstantTime(const RankRequest& request)
{
    Tiling tiling;
    tiling.tile = {std::max(128, request.window.size.width), std::max(512, 2 * request.window.size.height)};
    tiling.nanosecondsPerSample = 50;
    return tiling;
}

CostEstimate estimateOtherClassics(const RankRequest& request)
{
    Tiling tiling;
    tiling.tile = {std::max(256, request.window.size.width), std::max(256, request.window.size.height)};
    tiling.nanosecondsPerSample = 100;
    return tiling;
}

} // namespace cv::xfilter
