// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "api/window_arguments.hpp"

#include "api/arrays.hpp"

namespace cv::xfilter {

WindowArguments::WindowArguments(const FilterWindow& window, int usualBorder)
    : size(window.size), anchor(window.anchor), borderTypes(window.borderTypes),
      footprint(copyOfCells(window.footprint)), borderValue(window.borderValue), minCount(window.minCount)
{
    for (int& border : borderTypes)
        if ((border & ~BORDER_ISOLATED) == BORDER_AUTO)
            border = usualBorder | (border & BORDER_ISOLATED);
}

WindowArguments WindowArguments::withoutSides(size_t axes, const char* name) const
{
    WindowArguments plain = *this;
    plain.size = std::vector<int>(axes, 1);
    plain.anchor = {};
    plain.footprint.release();
    plain.listName = name;
    return plain;
}

WindowArguments imageWindow(Size ksize, int borderType, InputArray footprint, Point anchor, const Scalar& borderValue)
{
    WindowArguments window;
    if (footprint.kind() != _InputArray::NONE)
        window.footprint = copyOfCells(footprint);
    if (ksize != Size() || window.footprint.empty())
        window.size = {ksize.height, ksize.width};
    if (anchor != Point(-1, -1))
        window.anchor = {anchor.y, anchor.x};
    window.borderTypes.push_back(borderType);
    window.borderValue = borderValue;
    window.listName = "ksize";
    window.isImage = true;
    return window;
}

WindowArguments arrayWindow(const std::vector<int>& ksize, int borderType, InputArray footprint,
                            const std::vector<int>& anchor, const Scalar& borderValue)
{
    WindowArguments window;
    window.size = ksize;
    window.anchor = anchor;
    window.footprint = copyOfCells(footprint);
    window.borderTypes.push_back(borderType);
    window.borderValue = borderValue;
    window.listName = "ksize";
    return window;
}

} // namespace cv::xfilter
