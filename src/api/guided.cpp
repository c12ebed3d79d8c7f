// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "opencv2/xfilter/guided.hpp"

#include "api/arguments.hpp"
#include "api/instrumentation.hpp"
#include "guided/guided.hpp"

namespace cv::xfilter {

void guidedFilter(InputArray guide, InputArray src, OutputArray dst, int radius, double eps, int dDepth)
{
    CV_INSTRUMENT_REGION();
    constexpr int maxRadius = 511;
    Arguments arguments(CV_Func, src, imageWindow({1, 1}, BORDER_REFLECT));
    arguments.checkCommonType("src", arguments.array, false);
    arguments.addGuide("guide", guide);
    if (radius < 0 || radius > maxRadius)
        arguments.refuse(format("radius is %d; it must be in 0..%d", radius, maxRadius));
    if (!(eps > 0))
        arguments.refuse(format("eps is %g; it must be above 0", eps));
    if (dDepth >= 0 && !isSupportedDepth(CV_MAT_DEPTH(dDepth)))
        arguments.refuse(format("dDepth is %d; it must be -1, or a depth up to CV_16F", dDepth));
    // A result reads the fits within the radius, and each of those its own window.
    arguments.setSides({4 * radius + 1, 4 * radius + 1}, {});
    arguments.run(dst, guidedOp({radius, eps}), arguments.outputType(dDepth, arguments.type));
}

void weightedMedianFilter(InputArray joint, InputArray src, OutputArray dst, int r, double sigma, int weightType,
                          InputArray mask)
{
    CV_INSTRUMENT_REGION();
    constexpr int maxRadius = 255;
    Arguments arguments(CV_Func, src, imageWindow({1, 1}, BORDER_SHRINK), 0, mask);
    arguments.checkCommonType("src", arguments.array, false);
    arguments.addGuide("joint", joint);
    if (r < 0 || r > maxRadius)
        arguments.refuse(format("r is %d; it must be in 0..%d", r, maxRadius));
    for (const auto& [name, kind] : {std::pair("WMF_IV1", WMF_IV1), std::pair("WMF_IV2", WMF_IV2),
                                     std::pair("WMF_COS", WMF_COS), std::pair("WMF_JAC", WMF_JAC)})
        if (weightType == kind)
            arguments.refuse(format("weightType is %s; WMF_EXP and WMF_OFF are allowed", name));
    if (weightType != WMF_EXP && weightType != WMF_OFF)
        arguments.refuse(format("weightType is %d; WMF_EXP and WMF_OFF are allowed", weightType));
    if (weightType == WMF_EXP && !(sigma > 0))
        arguments.refuse(format("sigma is %g; it must be above 0", sigma));
    const auto sideAlong = [r](const Axis& axis) { return 2 * std::min(r, axis.extent - 1) + 1; };
    arguments.setSides({sideAlong(arguments.call.y()), sideAlong(arguments.call.x())}, {});
    arguments.run(dst, weightedMedianOp(weightType == WMF_OFF ? HUGE_VAL : sigma));
}

} // namespace cv::xfilter
