// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The namesakes of imgproc's morphology, with its rules for elements and ROIs.

#include "api/arguments.hpp"
#include "api/instrumentation.hpp"
#include "core/conversion.hpp"
#include "morphology/morphology.hpp"
#include "opencv2/xfilter/morphology.hpp"

namespace cv::xfilter {

namespace {

constexpr int hitOrMiss = 7; // cv::MORPH_HITMISS

Mat checkedElement(InputArray kernel)
{
    Mat element = copyOfCells(kernel);
    if (element.dims > 2 || element.channels() > 1)
        CV_Error(Error::StsBadArg, format("kernel is %s with %d dimensions; it must be an image of one channel",
                                          typeToString(element.type()).c_str(), element.dims));
    return element;
}

class ImageMorphology
{
public:
    ImageMorphology(const char* caller, const Mat& element, Point anchor, int count, int borderType,
                    const Scalar& borderValue)
        : function(caller), window(imageWindow(element.empty() ? Size(3, 3) : element.size(), borderType, noArray(),
                                               anchor, borderValue)),
          iterations(count < 0 ? 1 : count)
    {
        if (element.total() == 1)
            iterations = 0;
        else if (!element.empty())
            readCells(element);
    }

    void run(InputArray src, OutputArray dst, Morphology operation) const
    {
        Arguments arguments(function, src, window, 0, noArray(), true);
        arguments.addOutput(dst, arguments.array.depth());
        const bool isOneStep = (operation <= Morphology::dilation || operation == Morphology::gradient) &&
                               (iterations == 1 || window.footprint.empty());
        if (isOneStep || iterations == 0 || !(readsParent(arguments.array) || readsParent(dst)))
            return runAtOnce(arguments, operation, iterations);
        Mat output = arguments.mapped.output(dst);
        runStepByStep(arguments, output, operation);
    }

private:
    void readCells(const Mat& element)
    {
        const SampleType type = isBoolean(element.depth()) ? CV_8U : element.depth();
        const PerAxis<int> count{int(element.total())};
        Mat cells(element.size(), CV_8U, element.data); // it is a copy
        if (type != CV_8U)
        {
            Mat values(element.size(), CV_64F);
            convertArray(Operand::dense(element.data, type, count), Operand::dense(values.data, CV_64F, count), count);
            cells = values != 0;
        }
        const auto gaps = std::count(cells.data, cells.data + count[0], 0);
        if (gaps > 0)
            window.footprint = cells.clone();
        if (gaps == count[0]) // OpenCV takes that for its first cell
            window.footprint.data[0] = 1;
    }

    bool readsParent(InputArray image) const
    {
        return (window.borderTypes[0] & BORDER_ISOLATED) == 0 && image.isSubmatrix();
    }

    static void runAtOnce(Arguments& arguments, Morphology operation, int count)
    {
        WindowCall& call = arguments.call;
        GreyMorphology job{operation, count};
        job.isBoolean = isBoolean(arguments.array.depth());
        job.mirrors = false;
        if (hasNeutralBorder(call) && call.holdsAnchor())
            shrinkConstantBorders(call);
        mergeIterations(call, job);
        runWindowOp(call, greyMorphologyOp(call, job));
    }

    void runAtOnce(const Mat& src, Mat& dst, Morphology operation, int count) const
    {
        Arguments arguments(function, src, window, 0, noArray(), true);
        arguments.addOutput(dst, src.depth());
        runAtOnce(arguments, operation, count);
    }

    void repeat(const Mat& src, Mat& dst, Morphology step) const
    {
        if (window.footprint.empty() || !(readsParent(src) || readsParent(dst)))
            return runAtOnce(src, dst, step, iterations);
        runAtOnce(src, dst, step, 1);
        const int atOnce = readsParent(dst) ? 1 : iterations - 1;
        for (int done = 1; done < iterations; done += atOnce)
            runAtOnce(dst, dst, step, atOnce);
    }

    //! In OpenCV only the first step reads the parent of `src`. The later ones read that of `dst`.
    void runStepByStep(const Arguments& arguments, Mat& dst, Morphology operation) const
    {
        const Mat& src = arguments.array;
        if (operation <= Morphology::dilation)
            return repeat(src, dst, operation);
        const bool isDifference = operation >= Morphology::gradient;
        const bool dilatesFirst = operation == Morphology::closing || operation == Morphology::blackHat;
        Mat result = operation == Morphology::gradient || (isDifference && overlap(src, dst)) ? Mat() : dst;
        repeat(src, result, dilatesFirst ? Morphology::dilation : Morphology::erosion);
        if (operation == Morphology::gradient)
            repeat(src, dst, Morphology::dilation);
        else
            repeat(result, result, dilatesFirst ? Morphology::erosion : Morphology::dilation);
        if (!isDifference)
            return;

        const auto operandOf = [&](const Mat& image) {
            return Operand{image.data, arguments.type, {ptrdiff_t(image.step[0]), ptrdiff_t(image.elemSize())}};
        };
        const Mat other = operation == Morphology::gradient           ? dst
                          : overlap(src, dst) && src.data != dst.data ? src.clone()
                                                                      : src;
        const bool isTopHatOrGradient = operation != Morphology::blackHat;
        writeDifference(arguments.call, operandOf(isTopHatOrGradient ? other : result),
                        operandOf(isTopHatOrGradient ? result : other));
    }

    const char* const function;
    WindowArguments window;
    int iterations;
};

void erodeOrDilate(const char* function, Morphology step, InputArray src, OutputArray dst, InputArray kernel,
                   Point anchor, int iterations, int borderType, const Scalar& borderValue)
{
    // OpenCV centres the default element, whatever the anchor; its morphologyEx does not.
    const bool isCentred = kernel.empty() && anchor.inside({-1, -1, 4, 4});
    ImageMorphology(function, checkedElement(kernel), isCentred ? Point(-1, -1) : anchor, iterations, borderType,
                    borderValue)
        .run(src, dst, step);
}

void matchPattern(InputArray src, OutputArray dst, const Mat& kernel, Point anchor, int iterations, int borderType,
                  const Scalar& borderValue)
{
    const Mat pattern = kernel.empty() ? Mat(Mat::ones(3, 3, CV_8U)) : kernel;
    Arguments arguments("morphologyEx", src, imageWindow(pattern.size(), borderType, noArray(), anchor), 0, noArray(),
                        true);
    if (arguments.type != CV_8U)
        arguments.refuse("op is MORPH_HITMISS, so src must have depth CV_8U or CV_Bool");
    Mat weights, bytes = asImage(arguments.array);
    pattern.convertTo(weights, CV_64F);
    bytes.flags = (bytes.flags & ~Mat::DEPTH_MASK) | CV_8U;

    Mat matches = countNonZero(weights) == 0 ? bytes.clone() : Mat(bytes.size(), bytes.type(), Scalar::all(UCHAR_MAX));
    for (const int wanted : {1, -1})
        if (const Mat cells = weights == wanted; countNonZero(cells) > 0)
        {
            Mat found;
            ImageMorphology("morphologyEx", cells, anchor, iterations, borderType, borderValue)
                .run(wanted > 0 ? bytes : Mat(~bytes), found, Morphology::erosion);
            matches &= found;
        }
    if (isBoolean(arguments.array.depth()))
        bitwise_and(matches.reshape(1), 1, matches);
    arguments.addOutput(dst, arguments.array.depth());
    const PerAxis<int> extents = arguments.call.outputExtents();
    convertArray(Operand::dense(matches.data, CV_8U, extents, bytes.channels()), arguments.call.outputs[0], extents,
                 bytes.channels());
}

} // namespace

void erode(InputArray src, OutputArray dst, InputArray kernel, Point anchor, int iterations, int borderType,
           const Scalar& borderValue)
{
    CV_INSTRUMENT_REGION();
    erodeOrDilate(CV_Func, Morphology::erosion, src, dst, kernel, anchor, iterations, borderType, borderValue);
}

void dilate(InputArray src, OutputArray dst, InputArray kernel, Point anchor, int iterations, int borderType,
            const Scalar& borderValue)
{
    CV_INSTRUMENT_REGION();
    erodeOrDilate(CV_Func, Morphology::dilation, src, dst, kernel, anchor, iterations, borderType, borderValue);
}

void morphologyEx(InputArray src, OutputArray dst, int op, InputArray kernel, Point anchor, int iterations,
                  int borderType, const Scalar& borderValue)
{
    CV_INSTRUMENT_REGION();
    if (op < 0 || op > hitOrMiss)
        CV_Error(Error::StsBadArg, format("op is %d; it must be one of cv::MorphTypes", op));
    if (op == hitOrMiss)
        return matchPattern(src, dst, checkedElement(kernel), anchor, iterations, borderType, borderValue);
    ImageMorphology(CV_Func, checkedElement(kernel), anchor, iterations, borderType, borderValue)
        .run(src, dst, Morphology(op));
}

} // namespace cv::xfilter
