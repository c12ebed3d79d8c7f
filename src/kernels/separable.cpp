// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "kernels/kernels.hpp"
#include "lines/line_filter.hpp"

namespace cv::xfilter {

WindowOp separableCorrelationOp(std::vector<std::vector<double>> kernels, Arithmetic arithmetic)
{
    // The line engine skips the axes that the window does not span.
    const auto longest = std::max_element(kernels.begin(), kernels.end(),
                                          [](const auto& a, const auto& b) { return a.size() < b.size(); });
    for (std::vector<double>& kernel : kernels)
        if (kernel.size() == 1)
        {
            const double factor = std::exchange(kernel[0], 1);
            for (double& weight : *longest)
                weight *= factor;
        }
    const LineJob job{LineJob::Kind::weightedSum, std::move(kernels), arithmetic != Arithmetic::floatIfEnough};
    return WindowOp::uncut([job](const WindowCall& call) { runLineFilter(call, job); });
}

} // namespace cv::xfilter
