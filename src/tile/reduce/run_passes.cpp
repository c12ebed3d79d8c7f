// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "tile/reduce/run_passes.hpp"

#include <algorithm>

namespace cv::xfilter {
namespace {

constexpr int runRadix = 4;
//! Overlapping runs can be of any length, and fewer, fuller passes are faster.
constexpr int overlappingRadix = 6;

//! Cuts runs into pieces whose lengths are powers of the runRadix. A few more pieces are cheaper than a pass.
std::vector<Run> cutIntoPowers(const std::vector<Run>& rowRuns)
{
    std::vector<Run> pieces;
    for (Run rest : rowRuns)
    {
        int length = 1;
        while (length * runRadix * 2 <= rest.length)
            length *= runRadix;
        for (; length > 0; length /= runRadix)
            for (; rest.length >= length; rest.x += length, rest.length -= length)
                pieces.push_back({rest.y, rest.x, length});
    }
    return pieces;
}

} // namespace

std::vector<RunPass> planRunPasses(std::vector<Run> rowRuns, bool mayOverlap)
{
    if (!mayOverlap)
        rowRuns = cutIntoPowers(rowRuns);
    std::stable_sort(rowRuns.begin(), rowRuns.end(), [](const Run& a, const Run& b) { return a.length > b.length; });

    std::vector<RunPass> passes;
    auto next = rowRuns.begin();
    for (int run = 0; run != 1;)
    {
        const int parts = mayOverlap ? overlappingRadix : runRadix;
        const int shorter = std::max((run + parts - 1) / parts, next == rowRuns.end() ? 1 : next->length);
        RunPass pass{{}, shorter - 1};
        // A pass of a single tap would only copy, so this one reads that tap's row itself.
        Point origin(0, RunPass::partial);
        if (!passes.empty() && passes.back().taps.size() == 1)
        {
            origin = passes.back().taps[0];
            passes.pop_back();
        }
        for (int x = 0; x < run; x += shorter)
            pass.taps.push_back(origin + Point(std::min(x, run - shorter), 0));
        for (; next != rowRuns.end() && next->length == shorter; ++next)
            pass.taps.emplace_back(next->x, next->y);
        passes.push_back(std::move(pass));
        run = shorter;
    }
    return passes;
}

} // namespace cv::xfilter
