// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "core/axis_map.hpp"

namespace cv::xfilter {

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
