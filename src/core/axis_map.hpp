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

} // namespace cv::xfilter

#endif
