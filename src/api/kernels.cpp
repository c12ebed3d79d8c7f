// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "opencv2/xfilter/kernels.hpp"

#include "api/instrumentation.hpp"
#include "api/weights.hpp"
#include "kernels/kernels.hpp"

namespace cv::xfilter {
namespace {

constexpr int kernelFlags = commonFlags | outputFlags | SUM_IN_DOUBLE | SCIPY_ARITHMETIC;

void setSides(Arguments& arguments, const FilterWindow& window, const PerAxis<int>& sides)
{
    if (!window.footprint.empty() || (!window.size.empty() && sides != window.size))
        arguments.refuse("the kernel is " + listed(sides) +
                         "; the window must have that size or none, and no footprint");
    arguments.setSides(sides, window.anchor);
}

void runCorrelation(Arguments& arguments, OutputArray dst, const std::vector<double>& box, Arithmetic arithmetic,
                    int ddepth)
{
    WindowCall& call = arguments.call;
    const SampleType output = arguments.outputType(ddepth, arguments.type);
    call.keepsBorderValue = arithmetic >= Arithmetic::sciPy;
    std::vector<uchar> footprint;
    std::vector<double> weights;
    for (const double weight : box)
    {
        footprint.push_back(arithmetic == Arithmetic::sciPyAlongLine ||
                            std::abs(weight) > (arithmetic == Arithmetic::sciPy ? DBL_EPSILON : 0));
        if (footprint.back())
            weights.push_back(weight);
    }
    const bool spreadsNan = checkNormalization(arguments, {weights});
    arguments.addOutput(dst, output);
    if (weights.empty())
        return fillArray(call.outputs[0], call.outputExtents(), call.channels, 0);
    call.footprint = weights.size() < box.size() ? footprint.data() : nullptr;
    runWindowOp(call, XFILTER_DISPATCH(correlationOp)(call, weights, arithmetic, spreadsNan));
}

} // namespace

void correlate(InputArray src, OutputArray dst, InputArray kernel, const FilterWindow& window, int ddepth, int flags,
               InputArray mask)
{
    CV_INSTRUMENT_REGION();
    const Mat values = copyOfCells(kernel);
    size_t axes = window.size.empty() ? window.anchor.size() : window.size.size();
    if (axes == 0)
    {
        const int own = std::max(src.dims(), 2);
        axes = std::clamp(values.dims + int(values.channels() > 1), own, own + 1);
    }
    Arguments arguments(CV_Func, src, WindowArguments(window).withoutSides(axes), flags, mask);
    arguments.checkFlags(kernelFlags);
    PerAxis<int> sides;
    const std::vector<double> weights = readWeights(arguments, "kernel", values, &sides);
    setSides(arguments, window, sides);
    runCorrelation(arguments, dst, weights,
                   flags & SCIPY_ARITHMETIC ? Arithmetic::sciPy
                   : flags & SUM_IN_DOUBLE  ? Arithmetic::inDouble
                                            : Arithmetic::floatIfEnough,
                   ddepth);
}

void correlateSeparable(InputArray src, OutputArray dst, InputArrayOfArrays kernels, const FilterWindow& window,
                        int ddepth, int flags, InputArray mask)
{
    CV_INSTRUMENT_REGION();
    std::vector<Mat> given;
    if (!kernels.empty())
        kernels.getMatVector(given);
    Arguments arguments(CV_Func, src, WindowArguments(window).withoutSides(given.size(), "kernels"), flags, mask);
    arguments.checkFlags(kernelFlags);
    std::vector<std::vector<double>> weights(given.size());
    PerAxis<int> sides(given.size());
    for (size_t i = 0; i < given.size(); i++)
    {
        weights[i] = readWeights(arguments, format("kernels[%d]", int(i)).c_str(), given[i], nullptr);
        sides[i] = int(weights[i].size());
    }
    given.clear(); // dst may be a UMat among them
    setSides(arguments, window, sides);
    const Arithmetic arithmetic = flags & SCIPY_ARITHMETIC ? Arithmetic::sciPyAlongLine
                                  : flags & SUM_IN_DOUBLE  ? Arithmetic::inDouble
                                                           : Arithmetic::floatIfEnough;
    if (arithmetic == Arithmetic::sciPyAlongLine &&
        std::count(weights.begin(), weights.end(), std::vector{1.}) + 1 < ptrdiff_t(weights.size()))
        arguments.refuse("flags holds SCIPY_ARITHMETIC, so all kernels but one must be a lone 1");

    // Few cells go faster in one pass.
    const int maxCellsInOnePass = arguments.type == CV_32F ? 25 : 9;
    const auto hasZero = [](const std::vector<double>& kernel) {
        return std::count(kernel.begin(), kernel.end(), 0.) > 0;
    };
    if (arithmetic == Arithmetic::sciPyAlongLine || arguments.call.cells() == 1 ||
        (arguments.call.cells() <= maxCellsInOnePass &&
         (arguments.type.isInteger() || std::none_of(weights.begin(), weights.end(), hasZero))))
    {
        std::vector<double> product{1};
        for (const std::vector<double>& kernel : weights)
            for (const double outer : std::exchange(product, {}))
                for (const double weight : kernel)
                    product.push_back(outer * weight);
        return runCorrelation(arguments, dst, product, arithmetic, ddepth);
    }
    checkNormalization(arguments, weights);
    arguments.run(dst, separableCorrelationOp(weights, arithmetic), arguments.outputType(ddepth, arguments.type));
}

} // namespace cv::xfilter
