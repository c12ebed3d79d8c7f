// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_THRESHOLD_HPP
#define OPENCV_XFILTER_THRESHOLD_HPP

#include "opencv2/xfilter/common.hpp"

namespace cv {
namespace xfilter {

//! @addtogroup xfilter_threshold
//! @{

//! How niBlackThreshold finds its level from the window's mean m and standard deviation s; as in cv::ximgproc.
enum LocalBinarizationMethods
{
    BINARIZATION_NIBLACK = 0, //!< \f$m + k s\f$
    BINARIZATION_SAUVOLA = 1, //!< \f$m\, (1 + k\, (s / r - 1))\f$
    BINARIZATION_WOLF = 2,    //!< \f$m - k\, (m - x_{min}) (1 - s / s_{max})\f$, with the extremes of the whole image
    BINARIZATION_NICK = 3     //!< \f$m + k \sqrt{2 s^2 + m^2}\f$
};

/** @brief Replaces cv::adaptiveThreshold: compares each pixel with the mean around it, less a constant.

@code{.cpp}
cv::xfilter::adaptiveThreshold(page, ink, 255, cv::ADAPTIVE_THRESH_MEAN_C, cv::THRESH_BINARY, 31, 10);
@endcode

The mean is that of blur, or of GaussianBlur with a sigma of 0, in the depth of `src`. As in OpenCV, the border is
replicated and an ROI is isolated. A NaN is left out of the means, and its own result is 0.

@param src the input image, of one channel and any depth.
@param dst the output image, CV_8UC1 of the same size.
@param maxValue what a pixel gets if it passes.
@param adaptiveMethod cv::ADAPTIVE_THRESH_MEAN_C or cv::ADAPTIVE_THRESH_GAUSSIAN_C.
@param thresholdType cv::THRESH_BINARY, under which the pixels above their level pass, or cv::THRESH_BINARY_INV.
@param blockSize the window's side: odd, and from 3 to 4095.
@param C is taken off the mean. For integers it is rounded as in OpenCV: up for cv::THRESH_BINARY, and otherwise down.
@sa niBlackThreshold, blur
*/
CV_EXPORTS_W void adaptiveThreshold(InputArray src, OutputArray dst, double maxValue, int adaptiveMethod,
                                    int thresholdType, int blockSize, double C);

/** @brief Replaces cv::ximgproc::niBlackThreshold: a level from the mean and the deviation around each pixel.

@code{.cpp}
cv::xfilter::niBlackThreshold(page, ink, 255, cv::THRESH_BINARY, 31, 0.2, cv::xfilter::BINARIZATION_SAUVOLA);
@endcode

The level is rounded into the depth of `src`. As in ximgproc, the border is replicated and an ROI reads its parent. No
sum overflows, whatever the window. A NaN is left out of the windows, and its own result is 0. Samples of 64-bit
integers are rounded to doubles.

@param src the input image, of one channel and any depth.
@param dst the output image, CV_8UC1 of the same size. The types that keep a pixel's value saturate it.
@param maxValue what a pixel gets if it passes cv::THRESH_BINARY or cv::THRESH_BINARY_INV.
@param type one of cv::ThresholdTypes, from cv::THRESH_BINARY to cv::THRESH_TOZERO_INV.
@param blockSize the window's side: odd, and from 3 to 4095.
@param k the weight of the deviation.
@param binarizationMethod one of cv::xfilter::LocalBinarizationMethods.
@param r the deviation's range in Sauvola's method, in the units of `src`.
@sa adaptiveThreshold, meanStdDevFilter
*/
CV_EXPORTS_W void niBlackThreshold(InputArray src, OutputArray dst, double maxValue, int type, int blockSize, double k,
                                   int binarizationMethod = BINARIZATION_NIBLACK, double r = 128);

//! @}

} // namespace xfilter
} // namespace cv

#endif
