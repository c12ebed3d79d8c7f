// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_FILTER_CALL_HPP
#define OPENCV_XFILTER_APPS_FILTER_CALL_HPP

#include <opencv2/xfilter/window.hpp>

#include "options.hpp"

namespace xfilter_app {

//! One call of the library, as the options ask for it.
struct FilterCall
{
    //! `mask` may be empty.
    void run(const cv::Mat& src, cv::Mat& dst, const cv::Mat& mask) const;
    //! 0 where a window holds no pixel of the mask. `depth` is that of the samples, on which a kernel's size depends.
    //! A constant border is in the mask if `holdsBorder`.
    cv::Mat reach(const cv::Mat& mask, int depth, bool holdsBorder) const;

    //! 0 where a window holds fewer pixels of the mask than --min-count.
    cv::Mat hasEnough(const cv::Mat& mask) const;

    int planesOfWindow(int depth) const;
    //! How far from a pixel its result may read.
    cv::Size halo() const;

    Options options;
    cv::Scalar borderValue;
    int planes = 0;                    //!< for a window across pages: how many lie one below the other in each Mat
    cv::Range rows = cv::Range::all(); //!< the others are only read, and their results are unspecified
    bool isColour = false;             //!< the channels of a pixel are one label

private:
    void runInto(const cv::Mat& src, cv::Mat& dst, const cv::Mat& mask, int flags) const;
    void runMajorityOfColours(const cv::Mat& src, const cv::Mat& dst, const cv::Mat& mask) const;
    cv::xfilter::FilterWindow window(int depth) const;
    cv::Mat asVolume(const cv::Mat& pile) const;
    std::vector<int> kernelSize(int depth) const;
    void runApproximateMedian(const cv::Mat& src, cv::Mat& dst) const;
    void runApproximateMedianAround(const cv::Mat& src, cv::Mat& dst, const cv::Mat& mask) const;
};

} // namespace xfilter_app

#endif
