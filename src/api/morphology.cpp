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

void readHeights(const Arguments& arguments, const Mat& heights, GreyMorphology& job)
{
    const WindowCall& call = arguments.call;
    PerAxis<int> sides;
    const std::vector<double> box = readWeights(arguments, "heights", heights, &sides);
    if (!std::equal(sides.begin(), sides.end(), call.axes.begin(),
                    [](int side, const Axis& axis) { return side == axis.side; }))
        arguments.refuse("heights has the size " + listed(sides) + "; it must have the window's");
    if (job.isBoolean)
        arguments.refuse("src has depth CV_Bool, so the element must be flat");
    if (job.isSciPy && arguments.type.isInteger() && call.mayLackSamples())
        arguments.refuse("flags holds SCIPY_ARITHMETIC, so with heights no integer may be missing");
    for (size_t cell = 0; cell < box.size(); cell++)
        if (!call.footprint || call.footprint[cell])
            job.heights.push_back(box[cell]);
    // Otherwise the samples would rise or fall for ever.
    if (job.iterations < 0 && (!call.holdsAnchor() || box[call.anchorCell()] != 0 || job.isSciPy ||
                               *std::max_element(job.heights.begin(), job.heights.end()) > 0))
        arguments.refuse("iterations is negative, so heights must be 0 at the anchor and nowhere above, without "
                         "SCIPY_ARITHMETIC");
}

//! Drops the cells that lie further from the anchor than a shrinking border lets any sample. `footprint` takes the
//! rest.
void cropElement(WindowCall& call, GreyMorphology& job, std::vector<uchar>& footprint)
{
    const auto reachOn = [](const Axis& axis) {
        return axis.border == shrinkingBorder ? std::min(axis.reach(), axis.extent - 1) : axis.reach();
    };
    if (!call.holdsAnchor() || std::all_of(call.axes.begin(), call.axes.end(),
                                           [&](const Axis& axis) { return reachOn(axis) == axis.reach(); }))
        return;
    std::vector<double> heights;
    auto height = job.heights.begin();
    for (int cell = 0, cells = int(call.boxCells()); cell < cells; cell++)
    {
        bool isNear = true;
        for (int i = int(call.axes.size()) - 1, rest = cell; i >= 0; rest /= call.axes[i--].side)
            isNear = isNear && std::abs(rest % call.axes[i].side - call.axes[i].anchor) <= reachOn(call.axes[i]);
        const bool isCell = !call.footprint || call.footprint[cell];
        if (isNear)
            footprint.push_back(isCell);
        if (isNear && isCell)
            heights.push_back(*height);
        height += int(isCell);
    }
    for (Axis& axis : call.axes)
    {
        const int before = std::min(axis.anchor, reachOn(axis)),
                  after = std::min(axis.side - 1 - axis.anchor, reachOn(axis));
        axis.side = before + 1 + after;
        axis.anchor = before;
    }
    call.footprint = heights.size() < footprint.size() ? footprint.data() : nullptr;
    job.heights = std::move(heights);
}

} // namespace

void morphologyFilter(InputArray src, OutputArray dst, int op, const FilterWindow& window, int iterations, int ddepth,
                      int flags, InputArray mask, InputArray heights)
{
    CV_INSTRUMENT_REGION();
    constexpr int maxIterations = 1 << 20;
    Arguments arguments(CV_Func, src, {window, BORDER_SHRINK}, flags, mask, true);
    arguments.checkFlags(NAN_PROPAGATE | sampleFlags | outputFlags | ROI_READS_PARENT | SCIPY_ARITHMETIC);
    WindowCall& call = arguments.call;
    if (op < 0 || op > int(Morphology::blackHat))
        arguments.refuse(format("op is %d; it must be one of cv::MorphTypes, but not MORPH_HITMISS", op));
    if (iterations > maxIterations)
        arguments.refuse(format("iterations is %d; it must be at most %d", iterations, maxIterations));
    refuseMinCount(arguments);
    GreyMorphology job{Morphology(op), iterations, {}, (flags & SCIPY_ARITHMETIC) != 0};
    job.isBoolean = isBoolean(arguments.array.depth());
    // That border differs from a shrinking one only where it is all that a window has.
    if (hasNeutralBorder(call) && (call.holdsAnchor() || call.mask.data || !heights.empty()))
        shrinkConstantBorders(call);
    std::vector<uchar> cropped;
    if (!heights.empty())
    {
        readHeights(arguments, copyOfCells(heights), job);
        cropElement(call, job, cropped);
    }
    const auto repeatsEdge = [](const Axis& axis) {
        return axis.border == BORDER_REPLICATE || axis.border == shrinkingBorder;
    };
    if (std::all_of(call.axes.begin(), call.axes.end(), repeatsEdge))
        mergeIterations(call, job);
    const bool keepsDepth = ddepth < 0 || CV_MAT_DEPTH(ddepth) == arguments.array.depth();
    arguments.run(dst, greyMorphologyOp(call, job),
                  job.isBoolean && keepsDepth ? arguments.array.depth() : arguments.outputType(ddepth, arguments.type));
}

void binaryMorphologyFilter(InputArray src, OutputArray dst, int op, const FilterWindow& window, int iterations,
                            InputArray mayChange, int trueValue)
{
    CV_INSTRUMENT_REGION();
    Arguments arguments(CV_Func, src, {window, BORDER_SHRINK}, 0, mayChange, true);
    if (arguments.type != CV_8U)
        arguments.refuse("src has depth " + depthName(arguments.type.depth) + "; it must have CV_8U");
    if (op < 0 || op > int(Morphology::closing))
        arguments.refuse(format("op is %d; MORPH_ERODE, MORPH_DILATE, MORPH_OPEN and MORPH_CLOSE are allowed", op));
    if (trueValue < 1 || trueValue > UCHAR_MAX)
        arguments.refuse(format("trueValue is %d; it must be in 1..255", trueValue));
    refuseMinCount(arguments);
    if (hasNeutralBorder(arguments.call))
        shrinkConstantBorders(arguments.call);
    const int depth = arguments.array.depth();
    arguments.run(dst, binaryMorphologyOp({Morphology(op), iterations, uchar(isBoolean(depth) ? 1 : trueValue)}),
                  depth);
}

} // namespace cv::xfilter
