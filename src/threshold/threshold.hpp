// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_THRESHOLD_THRESHOLD_HPP
#define OPENCV_XFILTER_THRESHOLD_THRESHOLD_HPP

#include "driver/driver.hpp"
#include "tile/tile.hpp"

namespace cv::xfilter {

//! With the numbers of cv::ThresholdTypes.
enum class Comparison
{
    binary,
    binaryInverted,
    truncate,
    toZero,
    toZeroInverted
};

struct MeanThreshold
{
    bool isInverted;
    double constant; //!< is taken off the mean
    uchar maxValue;
};

//! With the numbers of LocalBinarizationMethods.
enum class Binarization
{
    niblack,
    sauvola,
    wolf,
    nick
};

struct DeviationThreshold
{
    Binarization method;
    Comparison comparison;
    uchar maxValue;
    double k, range;        //!< of the deviations; for Wolf's method, the plan finds it
    double leastSample = 0; //!< likewise
};

//! The call is an image of one channel, and its output has bytes. `means` gives the levels, in the source's type.
void runMeanThreshold(const WindowCall& call, const WindowOp& means, const MeanThreshold& job);
void runDeviationThreshold(const WindowCall& call, DeviationThreshold job);

//! With more, the squared distances of a window's bytes from their mean could overflow.
constexpr int maxSideOfByteMoments = 361;

XFILTER_DECLARE_DISPATCHED(void compareWithMeans(const WindowCall& band, const Operand& means,
                                                 const MeanThreshold& job);
                           void thresholdTile(const Tile& tile, const DeviationThreshold& job);
                           double largestDeviation(const Tile& tile))

} // namespace cv::xfilter

#endif
