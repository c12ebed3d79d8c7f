// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
// The C++ calls for ctypes, with their arguments bound beforehand, so that small images time no Python.

#include <functional>
#include <map>

#include <opencv2/xfilter.hpp>

#include "api/planning.hpp"

namespace xf = cv::xfilter;
using Call = std::function<void()>;

//! `number` is flags, a number of bits or an engine.
extern "C" Call* prepare(const char* name, void* from, void* to, int rows, int cols, int depth, int channels, int side,
                         double number)
{
    const cv::Mat src(rows, cols, CV_MAKETYPE(depth, channels), from), dst(src.size(), src.type(), to);
    const cv::Size ksize(side, side);
    const std::map<std::string, Call> calls{
        {"median", [=] { xf::medianBlur(src, dst, side); }},
        {"median by", [=] { xf::medianFilter(src, dst, ksize, cv::BORDER_REPLICATE, int(number)); }},
        {"mean by", [=] { xf::meanFilter(src, dst, ksize, cv::BORDER_DEFAULT, int(number)); }},
        {"quantized", [=] { xf::quantizedMedianFilter(src, dst, ksize, int(number)); }},
        {"engine", [=] {
             xf::filterRanksAsWished(src, dst, {}, xf::FilterWindow::rect(ksize), 0, cv::noArray(),
                                     {xf::Frame::tiles, xf::RankEngine(int(number))});
         }}};
    return new Call(calls.at(name));
}

extern "C" void run(const Call* call) { (*call)(); }
extern "C" void release(const Call* call) { delete call; }
