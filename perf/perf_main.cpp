// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "perf_precomp.hpp"

#include <cstdlib>

namespace {

//! With the HAL, cv::medianBlur and cv::blur are xfilter's, and the tests would compare it with itself.
void bypassHal()
{
#ifdef XFILTER_WITH_HAL
#ifdef _WIN32
    _putenv_s("OPENCV_XFILTER_HAL", "0");
#else
    setenv("OPENCV_XFILTER_HAL", "0", 1);
#endif
    // A running sum of OpenCV's own never recovers from a NaN.
    cv::Mat row = cv::Mat::ones(1, 64, CV_32F);
    row.at<float>(0) = NAN;
    cv::blur(row, row, cv::Size(9, 1));
    if (row.at<float>(63) == 1)
        std::cout << "WARNING: a HAL still takes cv::blur, so the \"opencv\" cases may not time OpenCV's own code.\n";
    else
        std::cout << "xfilter's HAL is bypassed: the \"opencv\" cases time OpenCV's own code.\n";
#endif
}

} // namespace

CV_PERF_TEST_MAIN(xfilter, bypassHal())
