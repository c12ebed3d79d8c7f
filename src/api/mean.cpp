// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "opencv2/xfilter/mean.hpp"

#include "api/instrumentation.hpp"
#include "api/methods.hpp"
#include "api/planning.hpp"
#include "opencv2/xfilter/nd.hpp"

namespace cv::xfilter {
namespace {

void filterMean(Arguments&& arguments, OutputArray dst)
{
    arguments.checkFlags(meanMethodFlags | commonFlags);
    arguments.run(dst, meanOp({true, meanMethodFor(arguments)}));
}

void sumOrAverage(const char* function, InputArray src, OutputArray dst, int ddepth, Size ksize, Point anchor,
                  bool normalize, int borderType)
{
    // As in cv::boxFilter, a whole type stands for its depth, and any negative anchor for the centre.
    anchor = Point(std::max(anchor.x, -1), std::max(anchor.y, -1));
    const IdleAxes idle(src, borderType);
    if (normalize && idle.x && anchor.x < std::max(ksize.width, 1))
        ksize.width = 1, anchor.x = 0;
    if (normalize && idle.y && anchor.y < std::max(ksize.height, 1))
        ksize.height = 1, anchor.y = 0;
    Arguments arguments(function, src, imageWindow(ksize, borderType, noArray(), anchor), NAN_PROPAGATE);
    const int depth = ddepth < 0 ? arguments.type.depth : CV_MAT_DEPTH(ddepth);
    if (arguments.type.isWide() && (!normalize || depth != arguments.type.depth))
        arguments.refuse("src has depth " + depthName(arguments.type.depth) + ", which has only means of that depth");
    if (!arguments.type.isWide() && !isSupportedDepth(depth))
        arguments.refuse(
            format("ddepth is %d (%s); -1, CV_8U, CV_8S, CV_16U, CV_16S, CV_32S, CV_16F, CV_32F and CV_64F are allowed",
                   ddepth, depthName(depth).c_str()));
    arguments.run(dst, meanOp({normalize}), depth);
}

} // namespace

void blur(InputArray src, OutputArray dst, Size ksize, Point anchor, int borderType)
{
    CV_INSTRUMENT_REGION();
    sumOrAverage(CV_Func, src, dst, -1, ksize, anchor, true, borderType);
}

void boxFilter(InputArray src, OutputArray dst, int ddepth, Size ksize, Point anchor, bool normalize, int borderType)
{
    CV_INSTRUMENT_REGION();
    sumOrAverage(CV_Func, src, dst, ddepth, ksize, anchor, normalize, borderType);
}

void meanFilter(InputArray src, OutputArray dst, Size ksize, int borderType, int flags, InputArray mask,
                InputArray footprint, Point anchor, const Scalar& borderValue)
{
    CV_INSTRUMENT_REGION();
    filterMean({CV_Func, src, imageWindow(ksize, borderType, footprint, anchor, borderValue), flags, mask}, dst);
}

Frame filterMeanAsWished(InputArray src, OutputArray dst, const FilterWindow& window, int flags, InputArray mask,
                         Frame wish)
{
    Arguments arguments(CV_Func, src, window, flags, mask);
    const MeanRequest request{true, meanMethodFor(arguments), wish};
    arguments.run(dst, meanOp(request));
    return chooseMeanFrame(arguments.call, Volumes(arguments.call), request);
}

void meanFilterND(InputArray src, OutputArray dst, const std::vector<int>& ksize, int borderType, int flags,
                  InputArray mask, InputArray footprint, const std::vector<int>& anchor, const Scalar& borderValue)
{
    CV_INSTRUMENT_REGION();
    filterMean({CV_Func, src, arrayWindow(ksize, borderType, footprint, anchor, borderValue), flags, mask}, dst);
}

} // namespace cv::xfilter
