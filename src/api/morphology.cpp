// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "opencv2/xfilter/morphology.hpp"

#include "api/instrumentation.hpp"
#include "api/weights.hpp"
#include "morphology/morphology.hpp"

namespace cv::xfilter {
namespace {

void refuseMinCount(const Arguments& arguments)
{
    if (arguments.call.missing.minCount != 1)
        arguments.refuse(format("minCount is %d; here it must be 1", arguments.call.missing.minCount));
}

} // namespace

void morphologyFilter(InputArray src, OutputArray dst, int op, const FilterWindow& window, int iterations, int ddepth,
                      int flags, InputArray mask, InputArray heights)
{
    CV_INSTRUMENT_REGION();
    constexpr int maxIterations = 1 << 20;
    Arguments arguments(CV_Func, src, window, flags, mask);
    arguments.checkFlags(NAN_PROPAGATE | sampleFlags | outputFlags | ROI_READS_PARENT | SCIPY_ARITHMETIC);
    const WindowCall& call = arguments.call;
    if (op < 0 || op > int(Morphology::blackHat))
        arguments.refuse(format("op is %d; it must be one of cv::MorphTypes, but not MORPH_HITMISS", op));
    if (iterations < 1 || iterations > maxIterations)
        arguments.refuse(format("iterations is %d; it must be in 1..%d", iterations, maxIterations));
    refuseMinCount(arguments);
    GreyMorphology job{Morphology(op), iterations, {}, (flags & SCIPY_ARITHMETIC) != 0};
    if (!heights.empty())
    {
        PerAxis<int> sides;
        const std::vector<double> box = readWeights(arguments, "heights", heights.getMat(), &sides);
        if (!std::equal(sides.begin(), sides.end(), call.axes.begin(),
                        [](int side, const Axis& axis) { return side == axis.side; }))
            arguments.refuse("heights has the size " + listed(sides) + "; it must have the window's");
        if (job.isSciPy && arguments.type.isInteger() && call.mayLackSamples())
            arguments.refuse("flags holds SCIPY_ARITHMETIC, so with heights no integer may be missing");
        for (size_t cell = 0; cell < box.size(); cell++)
            if (!call.footprint || call.footprint[cell])
                job.heights.push_back(box[cell]);
    }
    arguments.run(dst, greyMorphologyOp(call, job), arguments.outputType(ddepth, arguments.type));
}

void binaryMorphologyFilter(InputArray src, OutputArray dst, int op, const FilterWindow& window, int iterations,
                            InputArray mayChange, int trueValue)
{
    CV_INSTRUMENT_REGION();
    Arguments arguments(CV_Func, src, window, 0, mayChange);
    if (arguments.type != CV_8U)
        arguments.refuse("src has depth " + depthName(arguments.type.depth) + "; it must have CV_8U");
    if (op < 0 || op > int(Morphology::closing))
        arguments.refuse(format("op is %d; MORPH_ERODE, MORPH_DILATE, MORPH_OPEN and MORPH_CLOSE are allowed", op));
    if (iterations < 0)
        arguments.refuse(format("iterations is %d; it must be at least 0", iterations));
    if (trueValue < 1 || trueValue > UCHAR_MAX)
        arguments.refuse(format("trueValue is %d; it must be in 1..255", trueValue));
    refuseMinCount(arguments);
    for (const Axis& axis : arguments.call.axes)
        if ((axis.border != BORDER_CONSTANT && axis.border != BORDER_SHRINK) ||
            axis.border != arguments.call.axes[0].border)
            arguments.refuse("borderTypes is " + listed(window.borderTypes) +
                             "; it must be BORDER_CONSTANT or BORDER_SHRINK, the same on all axes");
    arguments.run(dst, XFILTER_DISPATCH(binaryMorphologyOp)({Morphology(op), iterations, uchar(trueValue)}));
}

} // namespace cv::xfilter
