// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "opencv2/xfilter/mean.hpp"

#include "api/array_arguments.hpp"
#include "api/instrumentation.hpp"
#include "compat.hpp"
#include "mean/mean.hpp"
#include "opencv2/xfilter/nd.hpp"

namespace cv::xfilter {
namespace {

constexpr int meanMethodFlags = METHOD_SUMMED_AREA | METHOD_RUNNING_SUM;

MeanJob meanJobFor(const CallChecks& arguments, int flags, bool isRectangle)
{
    arguments.checkFlags(flags, meanMethodFlags | missingFlags | sampleFlags);
    if ((flags & meanMethodFlags) != 0 && !isRectangle)
        arguments.refuse(flagNames(flags & meanMethodFlags) +
                         " cannot take a footprint with gaps; it takes rectangles");
    MeanJob job{averagingFor(flags)};
    if (flags & meanMethodFlags)
        job.method = flags & METHOD_SUMMED_AREA ? MeanMethod::summedArea : MeanMethod::runningSum;
    return job;
}

void sumOrAverage(const char* function, InputArray src, OutputArray dst, int ddepth, Size ksize, Point anchor,
                  bool normalize, int borderType)
{
    const Arguments arguments(function, src, borderType);
    // As in cv::boxFilter, a whole type stands for its depth, and any negative anchor for the centre.
    const int depth = ddepth < 0 ? -1 : CV_MAT_DEPTH(ddepth);
    if (arguments.wideInteger != WideInteger::none)
    {
        if (!normalize || (depth >= 0 && depth != arguments.image.depth()))
            arguments.refuse("src has depth " + depthName(arguments.image.depth()) +
                             ", which has only means of that depth");
    }
    else if (depth >= 0 && !isSupportedDepth(depth))
        arguments.refuse(
            format("ddepth is %d (%s); -1, CV_8U, CV_8S, CV_16U, CV_16S, CV_32S, CV_16F, CV_32F and CV_64F are allowed",
                   ddepth, depthName(depth).c_str()));
    anchor = Point(std::max(anchor.x, -1), std::max(anchor.y, -1));
    const IdleAxes idle(src, borderType);
    if (normalize && idle.x && anchor.x < std::max(ksize.width, 1))
        ksize.width = 1, anchor.x = 0;
    if (normalize && idle.y && anchor.y < std::max(ksize.height, 1))
        ksize.height = 1, anchor.y = 0;
    const Window window = arguments.window(ksize, anchor);

    Mat output = arguments.createOutput(dst, depth);
    MeanJob job;
    job.averaging.normalizes = normalize;
    job.averaging.propagatesNan = true;
    runMeanFilter(arguments.source(), output, window, job);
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
    const Arguments arguments(CV_Func, src, borderType, mask, flags);
    const Window window = arguments.window(ksize, anchor, footprint);
    const MeanJob job = meanJobFor(arguments, flags, window.isRectangle());
    Mat output = arguments.createOutput(dst);
    runMeanFilter(arguments.source(borderValue), output, window, job);
}

void meanFilterND(InputArray src, OutputArray dst, const std::vector<int>& ksize, int borderType, int flags,
                  InputArray mask, InputArray footprint, const std::vector<int>& anchor, const Scalar& borderValue)
{
    CV_INSTRUMENT_REGION();
    const ArrayArguments arguments(CV_Func, src, ksize, borderType, flags, mask, footprint, anchor, borderValue);
    arguments.checkFlatMethods(flags & meanMethodFlags);
    const MeanJob job = meanJobFor(arguments, flags, arguments.isBox());
    std::optional<LineJob> separable;
    if (arguments.isBox() && job.method == MeanMethod::automatic)
        separable = {LineJob::Kind::mean, job.averaging.propagatesNan, job.averaging.keepsMissing};
    arguments.run(dst, separable,
                  arguments.onEachVolume([&](const Source& source, const Output& output, const Window& window) {
                      runMeanFilter(source, output, window, job);
                  }));
}

} // namespace cv::xfilter
