// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_HPP
#define OPENCV_XFILTER_HPP

#include "opencv2/xfilter/bilateral.hpp"
#include "opencv2/xfilter/common.hpp"
#include "opencv2/xfilter/gaussian.hpp"
#include "opencv2/xfilter/guided.hpp"
#include "opencv2/xfilter/kernels.hpp"
#include "opencv2/xfilter/mean.hpp"
#include "opencv2/xfilter/morphology.hpp"
#include "opencv2/xfilter/nd.hpp"
#include "opencv2/xfilter/rank.hpp"
#include "opencv2/xfilter/statistics.hpp"
#include "opencv2/xfilter/threshold.hpp"
#include "opencv2/xfilter/window.hpp"

/** @defgroup xfilter Exact and fast window filters

Medians and other ranks, means, Gaussians, kernels, morphology, local thresholds and window statistics for every depth
and window, and filters that keep edges. All are vectorised and threaded.

@code{.cpp}
cv::xfilter::medianBlur(depthMap, clean, 31); // any depth, any odd size; NaN is skipped
@endcode

Start with the drop-ins. They have the arguments, the defaults and the meaning of their namesakes, so a port changes
only the namespace:

- of imgproc: medianBlur, blur, boxFilter, GaussianBlur, bilateralFilter, erode, dilate, morphologyEx, filter2D,
  sepFilter2D and adaptiveThreshold;
- of ximgproc: niBlackThreshold, guidedFilter, jointBilateralFilter and weightedMedianFilter.

Take a function with a FilterWindow for a mask, for more than two axes, or for a border that differs between axes.

Always qualify the calls: with cv::Mat arguments, a bare `blur` or `medianBlur` also finds its namesake in `cv`.

In the formulas, x is the source, y the result, p a pixel's place, c a cell of the window, and n the number of samples
that the window has. These rules hold for every function, unless it says otherwise.

- **Types.** CV_8U, CV_8S, CV_16U, CV_16S, CV_32S, CV_16F, CV_32F and CV_64F, with as many channels as a cv::Mat holds
  (512 in OpenCV 4, and 128 in OpenCV 5), each filtered on its own. The @ref xfilter_edges take less: CV_8U, CV_16U,
  CV_16S and CV_32F with 1 to 4 channels. `dst` gets the size and type of `src`, and may be `src` or overlap it.
- **Wide integers.** All but those also take unsigned 32-bit and 64-bit integers: as OpenCV 5's CV_32U,
  CV_64S and CV_64U, or in any OpenCV through the flags SAMPLES_UNSIGNED and SAMPLES_INT64. Their ranks are exact.
  Their sums, spreads and quantiles are as accurate as those of small numbers. Their means and Gaussians are taken
  in double, relative to a sample nearby, so timestamps keep their last digits. boxFilter takes them only as blur does,
  and quantizedMedianFilter not at all. The drop-ins take only OpenCV 5's depths, since they have no flags.
- **Windows.** Any width and height from 1, odd or even, also larger than the image, up to 2^24 cells. The default
  anchor is `(width/2, height/2)`. A `footprint` is a CV_8UC1 array whose non-zero cells form the window, unflipped.
  For ranks, means and Gaussians, a window far larger than the image costs no more than one of a few times its size.
- **Borders.** cv::BORDER_CONSTANT, cv::BORDER_REPLICATE, cv::BORDER_REFLECT, cv::BORDER_REFLECT_101,
  cv::BORDER_WRAP and cv::xfilter::BORDER_SHRINK. Above four channels, every channel takes `borderValue[0]`.
- **ROIs.** An ROI of an image reads its parent's pixels, unless cv::BORDER_ISOLATED is set; medianBlur and
  adaptiveThreshold isolate it, as their namesakes do. With a mask, or with more than two axes, only the flag
ROI_READS_PARENT reads the parent. A `std::vector`, or a cv::Mat of one dimension, is an image of one row.
- **Missing samples** are NaN, and the pixels where `mask` (CV_8UC1, the size of `src`) is 0. The mask is extended
  at the border as the image is; a constant border is never masked. A window with no sample left gives NaN for
  floats and the source pixel for integers. Infinities are ordinary values. -0 and +0 are equal, and a rank filter
  may return either where a window holds both.
- **Repeatability.** No result depends on the number of threads. Rank filters and integer means are also the same on
  every instruction set. Calls are safe from several threads at once, and at any time: before `main`, after it, and
  at a thread's end. A program's `-ffast-math`, or its flushing of denormals, changes no result.
- **Errors.** A bad argument throws cv::Exception before `dst` is touched.

@{
@defgroup xfilter_rank Medians and other ranks
@defgroup xfilter_smooth Means and Gaussians
@defgroup xfilter_morphology Morphology
@defgroup xfilter_kernels Kernels
@defgroup xfilter_threshold Local thresholds
@defgroup xfilter_edges Filters that keep edges
@defgroup xfilter_statistics Window statistics
@defgroup xfilter_nd Volumes and frames
@defgroup xfilter_common Windows, borders and flags
@}
*/

#endif
