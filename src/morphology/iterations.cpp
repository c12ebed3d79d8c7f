// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "morphology/iterations.hpp"

namespace cv::xfilter {

WindowCall withinReach(const WindowCall& call, int64 steps)
{
    WindowCall near = call;
    for (size_t i = 0; i < near.axes.size(); i++)
    {
        Axis& axis = near.axes[i];
        if (axis.isSpanned() && (steps < 0 || axis.border == BORDER_WRAP))
            continue;
        const int64 reach = steps * axis.reach();
        const int first = int(std::max<int64>(axis.outputs.start - reach, 0));
        axis.extent = int(std::min<int64>(axis.outputs.end + reach, axis.extent)) - first;
        axis.outputs = axis.outputs - first;
        near.src.data += first * near.src.steps[i];
        if (near.mask.data)
            near.mask.data += first * near.mask.steps[i];
    }
    return near;
}

WindowCall aroundOutputs(const WindowCall& call, int64 steps)
{
    WindowCall wider = call;
    for (Axis& axis : wider.axes)
    {
        const int64 reach = steps < 0 || axis.border == BORDER_WRAP ? axis.extent : steps * axis.reach();
        axis.outputs = {int(std::max<int64>(axis.outputs.start - reach, 0)),
                        int(std::min<int64>(axis.outputs.end + reach, axis.extent))};
    }
    return wider;
}

void setTrueBytes(const ScratchArray& bytes, uchar trueValue)
{
    std::transform(bytes.data, bytes.data + bytes.count, bytes.data,
                   [=](uchar byte) { return byte != 0 ? trueValue : uchar(0); });
}

} // namespace cv::xfilter
