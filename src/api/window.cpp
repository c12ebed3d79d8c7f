// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "opencv2/xfilter/window.hpp"

namespace cv::xfilter {

FilterWindow::FilterWindow() : borderTypes{BORDER_AUTO}, minCount(1) {}

FilterWindow FilterWindow::rect(Size ksize) { return box({ksize.height, ksize.width}); }

FilterWindow FilterWindow::box(const std::vector<int>& sides)
{
    FilterWindow window;
    window.size = sides;
    return window;
}

FilterWindow FilterWindow::fromFootprint(InputArray cells)
{
    if (cells.empty())
        CV_Error(Error::StsBadArg, "cells is empty; it must have a non-zero cell");
    FilterWindow window;
    window.footprint = cells.getMat().clone();
    return window;
}

} // namespace cv::xfilter
