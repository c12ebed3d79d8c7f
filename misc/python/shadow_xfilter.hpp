// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_MISC_PYTHON_SHADOW_XFILTER_HPP
#define OPENCV_XFILTER_MISC_PYTHON_SHADOW_XFILTER_HPP

// Only OpenCV's Python generator reads this file. It adds the keyword `hint`, which cv2.GaussianBlur has.

#include "opencv2/xfilter.hpp"

namespace cv {
namespace xfilter {

CV_EXPORTS_W void GaussianBlur(InputArray src, OutputArray dst, Size ksize, double sigmaX, double sigmaY = 0,
                               int borderType = BORDER_DEFAULT, int hint = 0);

} // namespace xfilter
} // namespace cv

#endif
