// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_CORE_OVERSIZE_HPP
#define OPENCV_XFILTER_CORE_OVERSIZE_HPP

// Beyond the image a border only repeats samples. So a window far larger than the image equals one of about twice the
// image's size whose cells count several times.

#include <optional>

#include "core/call.hpp"
#include "core/window.hpp"

namespace cv::xfilter {

//! Maps the offsets along one axis to few of them that show the same samples, from any pixel of the image.
struct AxisWrapping
{
    AxisWrapping(int extent, int border);

    int operator()(int64 offset) const
    {
        return period > 0 ? floorMod(offset + reach, period) - reach : int(std::clamp<int64>(offset, -reach, reach));
    }

    int64 period; //!< 0 if the border does not repeat the image
    int reach;    //!< no wrapped offset is farther from 0
};

//! The weighted equivalent of a window that is more than `slack` times as long as the image on some axis.
std::optional<Window> wrapOversizeWindow(const Window& window, const WindowCall& image, int slack);

} // namespace cv::xfilter

#endif
