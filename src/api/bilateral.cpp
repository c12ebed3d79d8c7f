// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "opencv2/xfilter/bilateral.hpp"

#include "api/arguments.hpp"
#include "api/instrumentation.hpp"
#include "bilateral/bilateral.hpp"
#include "opencv2/xfilter/guided.hpp"

namespace cv::xfilter {

namespace {

void checkBilateral(const Arguments& arguments, double sigmaColor, double sigmaSpace)
{
    arguments.checkCommonType("src", arguments.array, false);
    for (const auto& [name, sigma] : {std::pair("sigmaColor", sigmaColor), std::pair("sigmaSpace", sigmaSpace)})
        if (ieee::isnan(sigma))
            arguments.refuse(format("%s is nan; it must be a number", name));
}

//! The window is cv::bilateralFilter's.
void filterBilateral(Arguments& arguments, OutputArray dst, int d, double sigmaColor, double sigmaSpace)
{
    constexpr int maxRadius = 511;
    constexpr double hugeSigma = 1e300; // weighs as infinity does
    const double spread = sigmaSpace > 0 ? std::min(sigmaSpace, hugeSigma) : 1;
    if (d > 2 * maxRadius + 1)
        arguments.refuse(format("d is %d; it must be at most %d", d, 2 * maxRadius + 1));
    if (d <= 0 && spread * 1.5 >= maxRadius + 0.5)
        arguments.refuse(format("sigmaSpace is %g; to give the diameter it must be below 341", sigmaSpace));
    const int radius = std::max(d > 0 ? d / 2 : cvRound(spread * 1.5), 1);
    arguments.setSides({2 * radius + 1, 2 * radius + 1}, {});

    const BilateralJob job{radius, sigmaColor > 0 ? std::min(sigmaColor, hugeSigma) : 1, spread};
    const bool mayApproximate = (arguments.flags & METHOD_APPROXIMATE) != 0;
    WindowOp op = WindowOp::uncut([&](const WindowCall& call) { runBilateralFilter(call, job, mayApproximate); },
                                  mayApproximate ? 0 : 1);
    op.hasOwnRules = true; // a NaN in the guide makes a hole too
    arguments.run(dst, op);
}

} // namespace

void bilateralFilter(InputArray src, OutputArray dst, int d, double sigmaColor, double sigmaSpace, int borderType,
                     int flags, InputArray mask)
{
    CV_INSTRUMENT_REGION();
    Arguments arguments(CV_Func, src, imageWindow({1, 1}, borderType), flags, mask);
    checkBilateral(arguments, sigmaColor, sigmaSpace);
    arguments.checkFlags(METHOD_APPROXIMATE | KEEP_MISSING | ROI_READS_PARENT);
    if (sigmaColor == 0 || (negativeSigmaCopies && std::min(sigmaColor, sigmaSpace) < 0))
        copyImage(src, dst);
    else
        filterBilateral(arguments, dst, d, sigmaColor, sigmaSpace);
}

void jointBilateralFilter(InputArray joint, InputArray src, OutputArray dst, int d, double sigmaColor,
                          double sigmaSpace, int borderType, int flags, InputArray mask)
{
    CV_INSTRUMENT_REGION();
    Arguments arguments(CV_Func, src, imageWindow({1, 1}, borderType), flags, mask);
    checkBilateral(arguments, sigmaColor, sigmaSpace);
    arguments.checkFlags(KEEP_MISSING | ROI_READS_PARENT);
    arguments.addGuide("joint", joint);
    filterBilateral(arguments, dst, d, sigmaColor, sigmaSpace);
}

} // namespace cv::xfilter
