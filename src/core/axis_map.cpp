// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "core/axis_map.hpp"

namespace cv::xfilter {

BorderRun AxisMap::runAt(int position, int limit) const
{
    const auto run = [limit](int first, int direction, int length, bool isReal = true) {
        return BorderRun{first, direction, std::min(length, limit), isReal};
    };
    if (position >= 0 && position < extent)
        return run(position, 1, extent - position);
    const int outside = position < 0 ? -position : limit;
    if (border == BORDER_CONSTANT || border == shrinkingBorder)
        return run(0, 0, outside, false);
    if (border == BORDER_REPLICATE || extent == 1)
        return run(position < 0 ? 0 : extent - 1, 0, outside);
    if (border == BORDER_WRAP)
    {
        const int first = floorMod(position, extent);
        return run(first, 1, extent - first);
    }
    const int repeatsEdge = border == BORDER_REFLECT ? 1 : 0;
    const int64 period = 2 * (int64(extent) - 1 + repeatsEdge);
    const int phase = floorMod(position, period);
    if (phase >= 0 && phase < extent)
        return run(phase, 1, extent - phase);
    const int remaining = int(period - unsigned(phase));
    return run(remaining - repeatsEdge, -1, remaining);
}

std::vector<BorderRun> AxisMap::runs(Range positions) const
{
    std::vector<BorderRun> all;
    for (int done = 0; done < positions.size(); done += all.back().length)
    {
        all.push_back(runAt(positions.start + done, positions.size() - done));
        all.back().start = done;
    }
    return all;
}

} // namespace cv::xfilter
