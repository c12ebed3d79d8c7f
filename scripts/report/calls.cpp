// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
// The C++ calls for ctypes, with their arguments bound beforehand, so that small images time no Python.

#include <functional>
#include <map>

#include <opencv2/xfilter.hpp>

#include "api/planning.hpp"

namespace xf = cv::xfilter;
using Call = std::function<void()>;

//! `number` is a sigma, flags, a number of bits or an engine.
extern "C" Call* prepare(const char* name, void* from, void* to, int rows, int cols, int depth, int channels, int side,
                         double number)
{
    const cv::Mat src(rows, cols, CV_MAKETYPE(depth, channels), from), dst(src.size(), src.type(), to);
    const cv::Size ksize(side, side);
    xf::FilterWindow mirrored;
    mirrored.borderTypes = {cv::BORDER_DEFAULT};
    const cv::Mat kernel(ksize, CV_32F, cv::Scalar(1. / ksize.area()));
    const std::map<std::string, Call> calls{
        {"median", [=] { xf::medianBlur(src, dst, side); }},
        {"mean", [=] { xf::blur(src, dst, ksize); }},
        {"gaussian", [=] { xf::GaussianBlur(src, dst, ksize, number); }},
        {"bilateral", [=] { xf::bilateralFilter(src, dst, side, number, side / 3.); }},
        {"minimum", [=] { xf::minFilter(src, dst, ksize); }},
        {"maximum", [=] { xf::maxFilter(src, dst, ksize); }},
        {"correlate", [=] { xf::correlate(src, dst, kernel, mirrored); }},
        {"separable",
         [=] { xf::correlateSeparable(src, dst, std::vector<cv::Mat>(2, kernel.row(0) * side), mirrored); }},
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
