// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "perf_precomp.hpp"

#include <cstdlib>

#include "opencv2/core/utils/logger.hpp"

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
        std::cout << "WARNING: a HAL still takes cv::blur, so the OPENCV cases may not time OpenCV's own code.\n";
    else
        std::cout << "xfilter's HAL is bypassed: the OPENCV cases time OpenCV's own code.\n";
#endif
}

} // namespace

int main(int argc, char** argv)
{
    // OpenCV's start-up looks for xfilter.xml, and may log an error that it is missing. That file would hold results
    // for sanity checks, and these tests have none.
    namespace logging = cv::utils::logging;
    const logging::LogLevel level = logging::setLogLevel(logging::LOG_LEVEL_FATAL);
    const char* implementations[] = {"plain"};
    CV_PERF_TEST_MAIN_INTERNALS(xfilter, implementations, logging::setLogLevel(level), bypassHal())
}
