// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_FRAMES_HPP
#define OPENCV_XFILTER_RANK_FRAMES_HPP

#include <vector>

#include "rank/rank.hpp"

namespace cv::xfilter {

//! The same run of pixels in each of some frames.
struct FrameRun
{
    std::vector<const uchar*> frames;
    std::vector<const uchar*> masks; //!< none, or one for each frame; null takes no pixel out
    uchar* output;                   //!< it overlaps no input
    int pixels;
};

struct FrameMedian
{
    SampleType type;
    int channels;
    RankJob job;
    MissingRules missing;
};

XFILTER_DECLARE_DISPATCHED(void takeMediansOfFrames(const FrameRun& run, const FrameMedian& median))

} // namespace cv::xfilter

#endif
