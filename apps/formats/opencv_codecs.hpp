// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_FORMATS_OPENCV_CODECS_HPP
#define OPENCV_XFILTER_APPS_FORMATS_OPENCV_CODECS_HPP

// OpenCV's imgcodecs. Loading it and all that it links takes longer than filtering a large stack, so where the build
// allows, it is a module that is loaded only for the formats that need it.

#include <string>
#include <vector>

#include <opencv2/core.hpp>

namespace xfilter_app {

//! Channels are in OpenCV's order. Failure is an empty result.
struct OpenCvCodecs
{
    bool (*knowsFile)(const std::string& path);
    bool (*knowsExtension)(const std::string& extension);
    size_t (*countFrames)(const std::string& path);
    cv::Mat (*decode)(const std::string& bytes);
    //! A quality of 0 is lossless, where the format can be.
    std::string (*encode)(const std::string& extension, const cv::Mat& pixels, int quality);
};

extern "C" const OpenCvCodecs* xfilterOpenCvCodecs();

} // namespace xfilter_app

#endif
