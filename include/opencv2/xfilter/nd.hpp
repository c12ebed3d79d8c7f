// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
#ifndef OPENCV_XFILTER_ND_HPP
#define OPENCV_XFILTER_ND_HPP

#include "opencv2/xfilter/rank.hpp"

namespace cv {
namespace xfilter {

//! @addtogroup xfilter_nd
//! @{

/** @brief medianFilter in any number of dimensions.

@code{.cpp}
cv::xfilter::medianFilterND(volume, clean, {3, 5, 5}); // planes, rows, columns
@endcode

\f[y(p) = \operatorname{median}_c\, x(p + c - \texttt{anchor})\f]

These rules hold for all ND functions. Ranks, missing samples, borders and accuracy are as in 2-D.

- `ksize`, `anchor` and `sigma` have one entry for each of the Mat's axes, in its own order: planes, rows, columns.
  A side of 1 or a sigma of 0 leaves that axis alone. A Mat of one row or column also takes a single entry.
- With one entry more than `src.dims`, the channels are the last axis, and `borderValue[0]` serves them all. That is how
  `cv2` hands over a 3-D array whose last axis is short.
- With three axes or more, a mask may have one entry on the last if the window does not span that. All positions of that
  axis, such as a pixel's channels, then share it. So it is for the functions with a FilterWindow.
- Windows that span up to three axes are fast, whichever they are, and so are Gaussians, means of boxes, minima and
  maxima of any number. Other windows of more axes are exact, and may be slow.
- The classic methods take two axes at most.
- A cv::Mat has up to 32 dimensions in OpenCV 4, and 10 in OpenCV 5.
- Scratch memory depends on the window alone, also in place. A `dst` that overlaps an input in another way costs one
  more array. A window nearly as large as the array may need a few copies of it in double.

@param src the input array, of any depth and number of channels.
@param dst the output array, of the same size and type.
@param ksize the window's size; with a footprint, empty or its size.
@param borderType one of cv::BorderTypes, or cv::xfilter::BORDER_SHRINK.
@param flags as for the 2-D function; see cv::xfilter::FilterFlags.
@param mask optional CV_8U array of the size of `src`; pixels where it is 0 are missing.
@param footprint optional CV_8U array with the same axes, whose non-zero cells form the window.
@param anchor the output's place in the window; an empty list, or -1 on an axis, is the centre.
@param borderValue what lies beyond a constant border.
@sa medianFilter, FilterWindow
*/
CV_EXPORTS_W void medianFilterND(InputArray src, OutputArray dst, const std::vector<int>& ksize,
                                 int borderType = BORDER_REPLICATE, int flags = 0, InputArray mask = noArray(),
                                 InputArray footprint = noArray(), const std::vector<int>& anchor = std::vector<int>(),
                                 const Scalar& borderValue = Scalar());

/** @brief percentileFilter in any number of dimensions.

@code{.cpp}
cv::xfilter::percentileFilterND(volume, background, {3, 5, 5}, 10);
@endcode

\f[y(p) = s_{\min(\lfloor n \cdot \texttt{percentile} / 100 \rfloor,\, n - 1)}, \quad s = \operatorname{sort}_c\, x(p
+ c - \texttt{anchor})\f]

@sa percentileFilter, medianFilterND
*/
CV_EXPORTS_W void percentileFilterND(InputArray src, OutputArray dst, const std::vector<int>& ksize, double percentile,
                                     int borderType = BORDER_REPLICATE, int flags = 0, InputArray mask = noArray(),
                                     InputArray footprint = noArray(),
                                     const std::vector<int>& anchor = std::vector<int>(),
                                     const Scalar& borderValue = Scalar());

/** @brief rankFilter in any number of dimensions.

@code{.cpp}
cv::xfilter::rankFilterND(volume, clean, {3, 3, 3}, 1);
@endcode

\f[y(p) = s_{\texttt{rank}}, \quad s = \operatorname{sort}_c\, x(p + c - \texttt{anchor})\f]

@sa rankFilter, medianFilterND
*/
CV_EXPORTS_W void rankFilterND(InputArray src, OutputArray dst, const std::vector<int>& ksize, int rank,
                               int borderType = BORDER_REPLICATE, int flags = 0, InputArray mask = noArray(),
                               InputArray footprint = noArray(), const std::vector<int>& anchor = std::vector<int>(),
                               const Scalar& borderValue = Scalar());

/** @brief minFilter in any number of dimensions.

@code{.cpp}
cv::xfilter::minFilterND(volume, background, {3, 5, 5});
@endcode

\f[y(p) = \min_c\, x(p + c - \texttt{anchor})\f]

@sa minFilter, medianFilterND
*/
CV_EXPORTS_W void minFilterND(InputArray src, OutputArray dst, const std::vector<int>& ksize,
                              int borderType = BORDER_REPLICATE, int flags = 0, InputArray mask = noArray(),
                              InputArray footprint = noArray(), const std::vector<int>& anchor = std::vector<int>(),
                              const Scalar& borderValue = Scalar());

/** @brief maxFilter in any number of dimensions.

@code{.cpp}
cv::xfilter::maxFilterND(volume, background, {3, 5, 5});
@endcode

\f[y(p) = \max_c\, x(p + c - \texttt{anchor})\f]

@sa maxFilter, medianFilterND
*/
CV_EXPORTS_W void maxFilterND(InputArray src, OutputArray dst, const std::vector<int>& ksize,
                              int borderType = BORDER_REPLICATE, int flags = 0, InputArray mask = noArray(),
                              InputArray footprint = noArray(), const std::vector<int>& anchor = std::vector<int>(),
                              const Scalar& borderValue = Scalar());

/** @brief meanFilter in any number of dimensions. A mean is rounded once.

@code{.cpp}
cv::xfilter::meanFilterND(volume, clean, {3, 5, 5});
@endcode

\f[y(p) = \frac{1}{n} \sum_c x(p + c - \texttt{anchor})\f]

@sa meanFilter, medianFilterND
*/
CV_EXPORTS_W void meanFilterND(InputArray src, OutputArray dst, const std::vector<int>& ksize,
                               int borderType = BORDER_REPLICATE, int flags = 0, InputArray mask = noArray(),
                               InputArray footprint = noArray(), const std::vector<int>& anchor = std::vector<int>(),
                               const Scalar& borderValue = Scalar());

/** @brief gaussianFilter in any number of dimensions; see medianFilterND. A result is rounded once.

@code{.cpp}
cv::xfilter::gaussianFilterND(volume, clean, {1, 2, 2});
@endcode

\f[y(p) = \frac{\sum_d w(d)\, x(p + d)}{\sum_d w(d)}, \quad w(d) = \prod_a e^{-d_a^2 / 2 \sigma_a^2}\f]

On wide integers, a kernel that spans several axes, other than just the last two, may have 2^28 cells once it is wrapped
onto the array.
@sa gaussianFilter, medianFilterND
*/
CV_EXPORTS_W void gaussianFilterND(InputArray src, OutputArray dst, const std::vector<double>& sigma,
                                   int borderType = BORDER_REPLICATE, int flags = 0, InputArray mask = noArray());

/** @brief gaussianFilterND with a kernel of a given size, and a value for a constant border.

@code{.cpp}
cv::xfilter::GaussianBlurND(volume, clean, {3, 7, 7}, {1, 2, 2});
@endcode

\f[y(p) = \frac{\sum_d w(d)\, x(p + d)}{\sum_d w(d)}, \quad w(d) = \prod_a e^{-d_a^2 / 2 \sigma_a^2}\f]

@param src the input array, of any depth and number of channels.
@param dst the output array, of the same size and type.
@param ksize the kernel's size: odd and below 2^24. An empty list, or 0 on an axis, follows from sigma.
@param sigma the standard deviation on each axis; 0 leaves that axis alone. A negative one follows from the side,
as in cv::getGaussianKernel.
@param borderType one of cv::BorderTypes, or cv::xfilter::BORDER_SHRINK.
@param flags as for gaussianFilter. NaN is skipped unless NAN_PROPAGATE is set.
@param mask optional CV_8U array of the size of `src`; pixels where it is 0 are missing.
@param borderValue what lies beyond a constant border.
@sa GaussianBlur, medianFilterND
*/
CV_EXPORTS_W void GaussianBlurND(InputArray src, OutputArray dst, const std::vector<int>& ksize,
                                 const std::vector<double>& sigma, int borderType = BORDER_REPLICATE, int flags = 0,
                                 InputArray mask = noArray(), const Scalar& borderValue = Scalar());

/** @brief removeOutliers in any number of dimensions.

@code{.cpp}
cv::xfilter::removeOutliersND(volume, clean, {3, 3, 3}, 200);
@endcode

\f[y(p) = m(p) \text{ if } |x(p) - m(p)| > \texttt{threshold}, \text{ else } x(p); \quad m \text{ is the median}\f]

@sa removeOutliers, medianFilterND
*/
CV_EXPORTS_W void removeOutliersND(InputArray src, OutputArray dst, const std::vector<int>& ksize, double threshold,
                                   int kinds = OUTLIERS_BOTH, int borderType = BORDER_REPLICATE, int flags = 0,
                                   InputArray mask = noArray(), InputArray footprint = noArray());

/** @brief Takes each pixel's median across frames.

@code{.cpp}
cv::xfilter::medianOfFrames(frames, background);
@endcode

\f[y(p) = \operatorname{median}_t\, \texttt{frames}_t(p)\f]

@param frames a vector of one or more arrays of one size and type.
@param dst the output array, of that size and type. It may be one of the frames.
@param flags a rule for even counts and NAN_PROPAGATE; see cv::xfilter::FilterFlags.
@param masks optional vector with a CV_8UC1 array of that size for each frame. Where it is 0, the frame has no vote. An
empty one takes no pixel out.
@param minCount with fewer votes a result is a hole: NaN in floats, and in integers the pixel of the first frame that is
masked there, or 0 if none is.
@sa medianFilterND
*/
CV_EXPORTS_W void medianOfFrames(InputArrayOfArrays frames, OutputArray dst, int flags = 0,
                                 InputArrayOfArrays masks = noArray(), int minCount = 1);

//! @}

} // namespace xfilter
} // namespace cv

#endif
