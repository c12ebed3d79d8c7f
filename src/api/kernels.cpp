// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "opencv2/xfilter/kernels.hpp"

#include <numeric>

#include "api/instrumentation.hpp"
#include "api/weights.hpp"
#include "linear/gaussian_kernel.hpp"
#include "linear/kernels/correlation.hpp"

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

void correlateWithCells(Arguments& arguments, OutputArray dst, Correlation correlation, int ddepth)
{
    WindowCall& call = arguments.call;
    const SampleType output = arguments.outputType(ddepth, arguments.type);
    const Arithmetic arithmetic = correlation.arithmetic;
    call.keepsBorderValue = arithmetic >= Arithmetic::sciPy;
    std::vector<uchar> footprint(correlation.cells.size());
    std::transform(correlation.cells.begin(), correlation.cells.end(), footprint.begin(), [=](double weight) {
        return arithmetic == Arithmetic::sciPyAlongLine ||
               std::abs(weight) > (arithmetic == Arithmetic::sciPy ? DBL_EPSILON : 0);
    });
    for (size_t cell = 0; cell < footprint.size(); cell++)
        correlation.cells[cell] = footprint[cell] ? correlation.cells[cell] : 0;
    correlation.spreadsNan = checkNormalization(arguments, {correlation.cells});

    arguments.addOutput(dst, output);
    const auto gaps = size_t(std::count(footprint.begin(), footprint.end(), 0));
    if (gaps == footprint.size())
        return fillArray(call.outputs[0], call.outputExtents(), call.channels, correlation.offset);
    call.footprint = gaps > 0 ? footprint.data() : nullptr;
    runCorrelation(call, correlation);
}

void correlateWithFactors(Arguments& arguments, OutputArray dst, const Correlation& correlation, int ddepth)
{
    // Few cells go faster in one pass; but a square on an image has a kernel for two.
    const WindowCall& call = arguments.call;
    const std::vector<std::vector<double>>& factors = correlation.factors;
    const bool isSquare = factors.size() == 2 && factors[0].size() == factors[1].size() && factors[0].size() % 2 == 1 &&
                          !call.dropsSamples();
    const int maxCellsInOnePass = arguments.type == CV_32F ? 25 : 9;
    const auto hasZero = [](const std::vector<double>& kernel) {
        return std::count(kernel.begin(), kernel.end(), 0.) > 0;
    };
    if (correlation.arithmetic == Arithmetic::sciPyAlongLine || call.cells() == 1 ||
        (call.cells() <= maxCellsInOnePass &&
         !(isSquare && arguments.type.fitsFloat() && CV_MAT_DEPTH(ddepth) != CV_64F) &&
         (arguments.type.isInteger() || std::none_of(factors.begin(), factors.end(), hasZero))))
    {
        const std::vector<double> cells =
            std::accumulate(factors.begin(), factors.end(), std::vector{1.}, outerProduct);
        return correlateWithCells(arguments, dst, {cells, {}, correlation.arithmetic, correlation.offset}, ddepth);
    }
    checkNormalization(arguments, factors);
    arguments.addOutput(dst, arguments.outputType(ddepth, arguments.type));
    runCorrelation(call, correlation);
}

void checkDelta(const Arguments& arguments, double delta)
{
    if (!ieee::isfinite(delta))
        arguments.refuse(format("delta is %g; it must be finite", delta));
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
    const Arithmetic usual = flags & SUM_IN_DOUBLE ? Arithmetic::inDouble : Arithmetic::floatIfEnough;
    correlateWithCells(arguments, dst, {weights, {}, flags & SCIPY_ARITHMETIC ? Arithmetic::sciPy : usual}, ddepth);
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

    correlateWithFactors(arguments, dst, {{}, std::move(weights), arithmetic}, ddepth);
}

void filter2D(InputArray src, OutputArray dst, int ddepth, InputArray kernel, Point anchor, double delta,
              int borderType)
{
    CV_INSTRUMENT_REGION();
    Arguments arguments(CV_Func, src, imageWindow({1, 1}, borderType), NAN_PROPAGATE);
    PerAxis<int> sides;
    std::vector<double> cells = readWeights(arguments, "kernel", copyOfCells(kernel), &sides);
    arguments.setSides(sides, {anchor.y, anchor.x});
    checkDelta(arguments, delta);
    correlateWithCells(arguments, dst, {std::move(cells), {}, Arithmetic::withinOne, delta}, ddepth);
}

void sepFilter2D(InputArray src, OutputArray dst, int ddepth, InputArray kernelX, InputArray kernelY, Point anchor,
                 double delta, int borderType)
{
    CV_INSTRUMENT_REGION();
    Arguments arguments(CV_Func, src, imageWindow({1, 1}, borderType), NAN_PROPAGATE);
    std::vector<std::vector<double>> factors(2);
    factors[1] = readWeights(arguments, "kernelX", copyOfCells(kernelX), nullptr);
    factors[0] = readWeights(arguments, "kernelY", copyOfCells(kernelY), nullptr);
    arguments.setSides({int(factors[0].size()), int(factors[1].size())}, {anchor.y, anchor.x});
    checkDelta(arguments, delta);
    correlateWithFactors(arguments, dst, {{}, std::move(factors), Arithmetic::withinOne, delta}, ddepth);
}

} // namespace cv::xfilter
