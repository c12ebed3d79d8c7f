// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "opencv2/xfilter/bilateral.hpp"

#include "api/arguments.hpp"
#include "api/instrumentation.hpp"
#include "bilateral/bilateral.hpp"

namespace cv::xfilter {

void bilateralFilter(InputArray src, OutputArray dst, int d, double sigmaColor, double sigmaSpace, int borderType,
                     int flags, InputArray mask)
{
    CV_INSTRUMENT_REGION();
    constexpr int maxRadius = 511;
    Arguments arguments(CV_Func, src, imageWindow({1, 1}, borderType), flags, mask);
    const Mat& image = arguments.array;
    const int depth = image.depth();
    if ((depth != CV_8U && depth != CV_16U && depth != CV_16S && depth != CV_32F) || image.channels() > 4)
        arguments.refuse(format("src is %s; CV_8U, CV_16U, CV_16S and CV_32F with 1 to 4 channels are allowed",
                                typeToString(image.type()).c_str()));
    for (const auto& [name, sigma] : {std::pair("sigmaColor", sigmaColor), std::pair("sigmaSpace", sigmaSpace)})
        if (ieee::isnan(sigma))
            arguments.refuse(format("%s is nan; it must be a number", name));
    arguments.checkFlags(METHOD_APPROXIMATE | KEEP_MISSING | ROI_READS_PARENT);

    // The window, and the meaning of a negative sigma, are cv::bilateralFilter's.
    constexpr double hugeSigma = 1e300; // weighs as infinity does
    const bool copies = sigmaColor == 0 || (negativeSigmaCopies && std::min(sigmaColor, sigmaSpace) < 0);
    const double spread = sigmaSpace > 0 ? std::min(sigmaSpace, hugeSigma) : 1;
    sigmaColor = sigmaColor > 0 ? std::min(sigmaColor, hugeSigma) : 1;
    if (copies)
        return void(copyImage(src, dst));
    if (d > 2 * maxRadius + 1)
        arguments.refuse(format("d is %d; it must be at most %d", d, 2 * maxRadius + 1));
    if (d <= 0 && spread * 1.5 >= maxRadius + 0.5)
        arguments.refuse(format("sigmaSpace is %g; to give the diameter it must be below 341", sigmaSpace));
    const int radius = std::max(d > 0 ? d / 2 : cvRound(spread * 1.5), 1);

    for (Axis& axis : arguments.call.axes)
        axis.side = 2 * radius + 1, axis.anchor = radius;
    const bool mayApproximate = (flags & METHOD_APPROXIMATE) != 0;
    const auto kernel = [&](const WindowCall& call) {
        runBilateralFilter(call, {radius, sigmaColor, spread, call.missing.keepsMissing}, mayApproximate);
    };
    arguments.run(dst, WindowOp::uncut(kernel, mayApproximate ? 0 : 1));
}

} // namespace cv::xfilter
