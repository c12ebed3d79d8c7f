// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "api/methods.hpp"

namespace cv::xfilter {

RankEngine rankEngineFor(const Arguments& arguments, int depth)
{
    const int method = arguments.flags & rankMethodFlags;
    arguments.checkFlatMethods(method);
    const auto refuse = [&](const String& what) { arguments.refuse(flagNames(method) + " " + what); };
    if ((method == METHOD_HUANG || method == METHOD_CONSTANT_TIME) && depth > CV_16S)
        refuse("cannot take src of depth " + depthName(depth) + "; it takes CV_8U, CV_8S, CV_16U and CV_16S");
    if ((method == METHOD_CONSTANT_TIME || method == METHOD_GLOBAL_SORT) && arguments.call.footprint)
        refuse("cannot take a footprint with gaps; it takes rectangles");
    for (const Axis& axis : arguments.call.axes)
        if (method == METHOD_CONSTANT_TIME && axis.side > USHRT_MAX)
            refuse(format("cannot take a ksize of %d; it takes sides up to 65535", axis.side));
    switch (method)
    {
    case METHOD_SORT: return RankEngine::sort;
    case METHOD_HUANG: return RankEngine::huang;
    case METHOD_CONSTANT_TIME: return RankEngine::constantTime;
    case METHOD_GLOBAL_SORT: return RankEngine::globalSort;
    case METHOD_HEAP: return RankEngine::heap;
    default: return RankEngine::automatic;
    }
}

MeanMethod meanMethodFor(const Arguments& arguments)
{
    const int method = arguments.flags & meanMethodFlags;
    arguments.checkFlatMethods(method);
    if (method == 0)
        return MeanMethod::automatic;
    if (arguments.call.footprint)
        arguments.refuse(flagNames(method) + " cannot take a footprint with gaps; it takes rectangles");
    return method == METHOD_SUMMED_AREA ? MeanMethod::summedArea : MeanMethod::runningSum;
}

} // namespace cv::xfilter
