// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_API_WINDOW_ARGUMENTS_HPP
#define OPENCV_XFILTER_API_WINDOW_ARGUMENTS_HPP

// The window as a public function gets it, in any of the three styles, before it is checked.

#include "core/per_axis.hpp"
#include "opencv2/xfilter/window.hpp"

namespace cv::xfilter {

//! As a FilterWindow, but it allocates nothing for a box.
struct WindowArguments
{
    WindowArguments() = default;
    WindowArguments(const FilterWindow& window, int usualBorder = BORDER_REPLICATE);

    //! With sides of 1, which a kernel then replaces; the checks of its anchor wait for that.
    WindowArguments withoutSides(size_t axes, const char* name = "the window") const;

    PerAxis<int> size, anchor, borderTypes;
    Mat footprint;
    Scalar borderValue;
    int minCount = 1;
    const char* listName = "the window"; //!< the argument that gives the number of axes
    bool isImage = false;                //!< there are two axes, and messages give sizes as width x height
};

WindowArguments imageWindow(Size ksize, int borderType, InputArray footprint = noArray(), Point anchor = Point(-1, -1),
                            const Scalar& borderValue = Scalar());

//! That of an ND function.
WindowArguments arrayWindow(const std::vector<int>& ksize, int borderType, InputArray footprint = noArray(),
                            const std::vector<int>& anchor = {}, const Scalar& borderValue = Scalar());

} // namespace cv::xfilter

#endif
