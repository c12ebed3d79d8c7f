// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "api/weights.hpp"

#include "core/window.hpp"

namespace cv::xfilter {

std::vector<double> readWeights(const Arguments& arguments, const char* name, const Mat& values, PerAxis<int>* sides)
{
    const size_t count = values.empty() ? 0 : values.total() * values.channels();
    if (count == 0 || count > size_t(maxWindowCells))
        arguments.refuse(format("%s has %zu cells; it must have from 1 to %d", name, count, maxWindowCells));
    const SampleType type = isBoolean(values.depth()) ? CV_8U : values.depth();
    if (!isSupportedDepth(type.depth) && !type.isWide())
        arguments.refuse(format("%s has depth %s; give it CV_64F", name, depthName(values.depth()).c_str()));
    if (sides)
        arguments.operandOf(name, values, *sides);
    else if (values.dims > 2 || values.channels() > 1 || std::min(asImage(values).rows, asImage(values).cols) > 1)
        arguments.refuse(format("%s must be one row or column, of one channel", name));
    const Mat dense = values.isContinuous() ? values : values.clone();
    std::vector<double> weights(count);
    convertArray(Operand::dense(dense.data, type, {int(count)}), Operand::dense(weights.data(), CV_64F, {int(count)}),
                 {int(count)});
    for (const double weight : weights)
        if (!ieee::isfinite(weight) && (arguments.flags & SCIPY_ARITHMETIC) == 0)
            arguments.refuse(format("%s holds %g; its cells must be finite", name, weight));
    return weights;
}

bool checkNormalization(Arguments& arguments, const std::vector<std::vector<double>>& kernels, bool isDerivative)
{
    WindowCall& call = arguments.call;
    const auto addsUpToZero = [](const std::vector<double>& kernel) {
        double sum = 0, magnitude = 0;
        for (const double weight : kernel)
            sum += weight, magnitude += std::abs(weight);
        return std::abs(sum) <= 4 * FLT_EPSILON * magnitude; // the weights may have been rounded to float
    };
    if (isDerivative || std::any_of(kernels.begin(), kernels.end(), addsUpToZero))
    {
        if (call.mask.data || call.hasBorder(BORDER_SHRINK) || call.missing.keepsMissing || call.missing.minCount > 1)
            arguments.refuse(
                "the kernel's sum is 0, so no sample can be left out; a mask, BORDER_SHRINK, KEEP_MISSING and "
                "minCount are not allowed");
        call.missing.propagatesNan = true;
    }
    return call.missing.propagatesNan;
}

} // namespace cv::xfilter
