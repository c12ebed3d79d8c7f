// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_MISC_PYTHON_SHADOW_XFILTER_HPP
#define OPENCV_XFILTER_MISC_PYTHON_SHADOW_XFILTER_HPP

// Only OpenCV's Python generator reads this file. It adds the keywords that Python's users expect: `hint`, as in
// cv2.GaussianBlur, and a `mask` that needs no other optional argument.

#include "opencv2/xfilter.hpp"

namespace cv {
namespace xfilter {

CV_EXPORTS_W void GaussianBlur(InputArray src, OutputArray dst, Size ksize, double sigmaX, double sigmaY = 0,
                               int borderType = BORDER_DEFAULT, int hint = 0);

CV_EXPORTS_W void bilateralFilter(InputArray src, OutputArray dst, int d, double sigmaColor, double sigmaSpace,
                                  int borderType = BORDER_DEFAULT, int flags = 0, InputArray mask = noArray());

} // namespace xfilter
} // namespace cv

#endif
