// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_STATISTICS_STATISTICS_HPP
#define OPENCV_XFILTER_STATISTICS_STATISTICS_HPP

// Each statistic is one file that makes its WindowOp.

#include "driver/driver.hpp"
#include "rank/common/job.hpp"

namespace cv::xfilter {

enum class Interpolation
{
    linear,
    lower,
    higher,
    midpoint,
    nearest
};

struct Quantiles
{
    std::vector<double> levels; //!< one for each output
    Interpolation interpolation;
    RankEngine wish = RankEngine::automatic;
};

XFILTER_DECLARE_DISPATCHED(WindowOp sumOp(const WindowCall& call, SampleType output); WindowOp countOp();
                           WindowOp rangeOp(const WindowCall& call);
                           WindowOp varianceOp(const WindowCall& call, int ddof, bool takesRoot);
                           WindowOp quantileOp(const WindowCall& call, const Quantiles& quantiles);
                           WindowOp madOp(const WindowCall& call, double factor);
                           //! A second output takes the flags of the spikes.
                           WindowOp hampelOp(const WindowCall& call, double limitInMads, double leastLimit);
                           WindowOp majorityOp(const WindowCall& call))

} // namespace cv::xfilter

#endif
