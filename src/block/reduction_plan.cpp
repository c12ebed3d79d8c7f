// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "block/reduction_plan.hpp"

#include "tile/reduce/run_passes.hpp"

namespace cv::xfilter {
namespace {

//! Appends the passes for runs whose cells lie `stride` apart, and that start at starts[run.y].
void planRuns(const std::vector<Run>& runs, const std::vector<ptrdiff_t>& starts, ptrdiff_t stride, ptrdiff_t results,
              ReductionOptions options, std::vector<ReductionPass>& passes)
{
    const int source = passes.empty() ? 0 : passes.back().target;
    int partial = 0;
    for (const RunPass& planned : planRunPasses(runs, options.mayOverlap))
    {
        ReductionPass pass{{}, 1, results + planned.overhang * stride};
        while (pass.target == source || (!options.isInPlace && pass.target == partial))
            pass.target++;
        for (const Point tap : planned.taps)
            pass.taps.push_back(tap.y == RunPass::partial ? ReductionPass::Tap{partial, tap.x * stride}
                                                          : ReductionPass::Tap{source, starts[tap.y] + tap.x * stride});
        partial = pass.target;
        passes.push_back(std::move(pass));
    }
}

} // namespace

std::vector<ReductionPass> planReduction(const PaddedBlock& block, ReductionOptions options)
{
    const PerAxis<Axis>& axes = block.call.axes;
    std::vector<ReductionPass> passes;
    if (!block.call.footprint && block.cells > 1)
    {
        ptrdiff_t results = block.size;
        for (size_t i = 0; i < axes.size(); i++)
            if (const int side = axes[i].side; side > 1)
                planRuns({{0, 0, side}}, {0}, block.strides[i], results -= (side - 1) * block.strides[i], options,
                         passes);
        return passes;
    }
    size_t last = axes.size() - 1;
    while (last > 0 && !axes[last].isSpanned())
        last--;
    std::vector<Run> runs;
    std::vector<ptrdiff_t> starts;
    for (const ptrdiff_t offset : block.cellOffsets())
        if (!runs.empty() && offset == starts.back() + runs.back().length * block.strides[last])
            runs.back().length++;
        else
        {
            runs.push_back({int(runs.size()), 0, 1});
            starts.push_back(offset);
        }
    planRuns(runs, starts, block.strides[last], block.span, options, passes);
    return passes;
}

} // namespace cv::xfilter
