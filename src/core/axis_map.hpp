// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_CORE_AXIS_MAP_HPP
#define OPENCV_XFILTER_CORE_AXIS_MAP_HPP

// From a position on an axis to the sample that a border shows there.

#include <vector>

#include <opencv2/core.hpp>

namespace cv::xfilter {

//! BORDER_SHRINK, for the layers that do not see the public headers.
constexpr int shrinkingBorder = 8;

inline int floorMod(int64 value, int64 period) { return int((value % period + period) % period); }

//! A segment of one axis that shows the real positions first, first + direction, ..., or else a constant.
struct BorderRun
{
    int last() const { return first + direction * (length - 1); }
    Range shown() const { return {std::min(first, last()), std::max(first, last()) + 1}; }

    int first, direction, length;
    bool isReal;
    int start = 0; //!< its place among the positions that AxisMap::runs() was asked for
};

//! An axis whose real part is 0..extent-1.
struct AxisMap
{
    //! The run that starts at `position`. It ends within `limit` steps.
    BorderRun runAt(int position, int limit = 1) const;
    //! All runs of those positions, in order.
    std::vector<BorderRun> runs(Range positions) const;

    int extent, border;
};

inline BorderRun AxisMap::runAt(int position, int limit) const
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

} // namespace cv::xfilter

#endif
