// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_API_ARGUMENT_NAMES_HPP
#define OPENCV_XFILTER_API_ARGUMENT_NAMES_HPP

// For the command and the Python package, whose users have never seen the C++ arguments that our errors name.

#include <algorithm>
#include <cctype>
#include <map>
#include <string>

namespace cv::xfilter {

//! Replaces whole words.
inline std::string withArgumentsRenamed(const std::string& message, const std::map<std::string, std::string>& names)
{
    const auto isInWord = [](unsigned char c) { return std::isalnum(c) || c == '_'; };
    std::string renamed;
    for (auto start = message.begin(), end = start; start != message.end(); start = end)
    {
        end = std::max(std::find_if_not(start, message.end(), isInWord), start + 1);
        const std::string word(start, end);
        renamed += names.count(word) > 0 ? names.at(word) : word;
    }
    return renamed;
}

} // namespace cv::xfilter

#endif
