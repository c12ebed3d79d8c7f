// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// SciPy keeps one running sum through each whole line, so the roundings of a result follow from all samples before it.

#include "block/line_samples.hpp"
#include "linear/kernels/correlation.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

class SerialMean final : public LineOperation<double>
{
public:
    void run(LineGroup<const double> from, LineGroup<double> to, LineWindows<double> windows, double*) const override
    {
        const Vec<double> side = broadcast(double(windows.side));
        Vec<double> sums[groupVectors], entering[groupVectors];
        std::fill_n(sums, groupVectors, broadcast(0.));
        for (int p = 0; p < windows.side; p++)
            windows.read(from, p, [&](int i, Vec<double> sample) XFILTER_INLINE_LAMBDA { sums[i] = sums[i] + sample; });
        for (int p = 0; p < windows.outputs; p++)
        {
            for (int i = 0; i < groupVectors; i++)
                store(to.starts[i] + p * to.step, sums[i] / side);
            if (p + 1 == windows.outputs)
                break;
            windows.read(from, p + windows.side,
                         [&](int i, Vec<double> sample) XFILTER_INLINE_LAMBDA { entering[i] = sample; });
            windows.read(from, p, [&](int i, Vec<double> sample) XFILTER_INLINE_LAMBDA {
                sums[i] = sums[i] + (entering[i] - sample);
            });
        }
    }

    void runAlong(double* line, ptrdiff_t outputs, int side, ptrdiff_t spacing, double* to) const override
    {
        for (ptrdiff_t first = 0; first < spacing; first++)
        {
            double sum = 0;
            for (int p = 0; p < side; p++)
                sum += line[first + p * spacing];
            for (ptrdiff_t i = first; i < outputs; i += spacing)
            {
                to[i] = sum;
                sum += line[i + side * spacing] - line[i];
            }
        }
        computeEach(to, outputs, [=](ptrdiff_t i) { return to[i] / side; });
    }
};

Missing takeSerialMeans(const WindowCall& call)
{
    const LineBlock block(call);
    BlockSamples<double> samples(block);
    block.read(call.src, LineBlock::Part::input, CV_64F, samples.data);
    samples.forEachPass(
        [&](const BlockAxis&, ptrdiff_t, const auto& pass) { pass(SerialMean(), call.borderValue[0]); });
    const PerAxis<int> extents = call.outputExtents();
    convertArray(Operand::dense(samples.data, CV_64F, extents), call.outputs[0], extents, 1, Rounding::asSciPy);
    return Missing::settled;
}

} // namespace

WindowOp sciPyMeanOp()
{
    BlockPlan plan;
    plan.nanosecondsPerSample = 2;
    plan.isPadded = false;
    plan.keepsLinesWhole = true;
    return {takeSerialMeans, plan};
}

} // namespace cv::xfilter::XFILTER_ISA
