// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_WINDOW_HPP
#define OPENCV_XFILTER_WINDOW_HPP

#include "opencv2/xfilter/common.hpp"

namespace cv {
namespace xfilter {

//! @addtogroup xfilter_common
//! @{

/** @brief Describes a window, for images and for arrays of any dimensions.

@code{.cpp}
cv::xfilter::FilterWindow window = cv::xfilter::FilterWindow::box({3, 15, 15}); // planes, rows, columns
window.borderTypes = {cv::xfilter::BORDER_SHRINK, cv::BORDER_REFLECT, cv::BORDER_WRAP};
window.minCount = 100;
cv::xfilter::statisticFilter(volume, means, cv::xfilter::STAT_MEAN, window, CV_32F);
@endcode

The lists have an entry for each axis of the source, as for medianFilterND.
*/
class CV_EXPORTS_W_SIMPLE FilterWindow
{
public:
    CV_WRAP FilterWindow();

    //! A rectangle, for an image.
    CV_WRAP static FilterWindow rect(Size ksize);
    //! A box, whose sides are in the Mat's own order: planes, rows, columns.
    CV_WRAP static FilterWindow box(const std::vector<int>& sides);
    //! The non-zero cells of a CV_8U array, such as that of getDisc or getBall.
    CV_WRAP static FilterWindow fromFootprint(InputArray cells);

    //! The window's sides; with a footprint, empty or its size.
    CV_PROP_RW std::vector<int> size;
    //! The output's place in the window; an empty list, or -1 on an axis, is the centre.
    CV_PROP_RW std::vector<int> anchor;
    //! Empty for a box.
    CV_PROP_RW Mat footprint;
    //! One for all axes, or one for each; BORDER_AUTO by default. Where borders meet, BORDER_SHRINK prevails.
    CV_PROP_RW std::vector<int> borderTypes;
    //! What lies beyond a constant border. It is converted to the source's depth.
    CV_PROP_RW Scalar borderValue;
    //! A window with fewer samples counts as empty; 1 by default.
    CV_PROP_RW int minCount;
};

//! @}

} // namespace xfilter
} // namespace cv

#endif
