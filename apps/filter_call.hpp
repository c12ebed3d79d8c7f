// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_FILTER_CALL_HPP
#define OPENCV_XFILTER_APPS_FILTER_CALL_HPP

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

    int planesOfWindow(int depth) const;

    Options options;
    cv::Scalar borderValue;
    int planes = 0; //!< for a window across pages: how many lie one below the other in each Mat

private:
    void runOnVolume(const cv::Mat& src, cv::Mat& dst, const cv::Mat& mask) const;
    cv::Mat asVolume(const cv::Mat& pile) const;
    std::vector<int> kernelSize(int depth) const;
    void runUnmasked(const cv::Mat& src, cv::Mat& dst) const;
    void runMaskedInDouble(const cv::Mat& src, cv::Mat& dst, const cv::Mat& mask) const;
    bool lacksMask() const;
};

} // namespace xfilter_app

#endif
