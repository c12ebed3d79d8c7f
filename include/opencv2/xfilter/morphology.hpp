// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_MORPHOLOGY_HPP
#define OPENCV_XFILTER_MORPHOLOGY_HPP

#include <cfloat>

#include "opencv2/xfilter/window.hpp"

namespace cv {
namespace xfilter {

//! @addtogroup xfilter_morphology
//! @{

/** @brief Replaces cv::erode, \f$y(p) = \min_c\, x(p + c - \texttt{anchor})\f$, with the same pixels. NaN is skipped.

@code{.cpp}
cv::xfilter::erode(mask, thinner, cv::getStructuringElement(cv::MORPH_ELLIPSE, cv::Size(5, 5)));
@endcode

@param src the input image, of any depth and number of channels. OpenCV 5's CV_Bool gives 0 and 1.
@param dst the output image, of the same size and type.
@param kernel the element: the cells that are not 0, in an array of one channel. An empty one stands for 3x3.
@param anchor the element's cell that lies on the output pixel; -1 for the centre.
@param iterations how often it is repeated. 0 copies, and a negative count stands for 1.
@param borderType one of cv::BorderTypes, or cv::xfilter::BORDER_SHRINK.
@param borderValue for a constant border. The default, cv::morphologyDefaultBorderValue(), is never a window's extreme.
@sa dilate, morphologyEx, minFilter
*/
CV_EXPORTS_W void erode(InputArray src, OutputArray dst, InputArray kernel, Point anchor = Point(-1, -1),
                        int iterations = 1, int borderType = BORDER_CONSTANT,
                        const Scalar& borderValue = Scalar::all(DBL_MAX));

/** @brief Replaces cv::dilate, \f$y(p) = \max_c\, x(p + c - \texttt{anchor})\f$, with the same pixels. NaN is skipped.

@code{.cpp}
cv::xfilter::dilate(mask, mask, cv::Mat(), cv::Point(-1, -1), 2);
@endcode

@param src the input image, of any depth and number of channels. OpenCV 5's CV_Bool gives 0 and 1.
@param dst the output image, of the same size and type.
@param kernel the element, as for erode. As in OpenCV, it is not mirrored.
@param anchor the element's cell that lies on the output pixel; -1 for the centre.
@param iterations how often it is repeated. 0 copies, and a negative count stands for 1.
@param borderType one of cv::BorderTypes, or cv::xfilter::BORDER_SHRINK.
@param borderValue for a constant border. The default, cv::morphologyDefaultBorderValue(), is never a window's extreme.
@sa erode, morphologyEx, maxFilter
*/
CV_EXPORTS_W void dilate(InputArray src, OutputArray dst, InputArray kernel, Point anchor = Point(-1, -1),
                         int iterations = 1, int borderType = BORDER_CONSTANT,
                         const Scalar& borderValue = Scalar::all(DBL_MAX));

/** @brief Replaces cv::morphologyEx, with the same pixels. NaN is skipped.

@code{.cpp}
cv::xfilter::morphologyEx(image, spots, cv::MORPH_TOPHAT, cv::Mat::ones(15, 15, CV_8U));
@endcode

As in OpenCV, no step mirrors the element. On an ROI the first step reads the parent of `src`, and the later ones read
that of `dst`. morphologyFilter gives an ROI the result that it would have in the whole image.

@param src the input image, of any depth and number of channels. OpenCV 5's CV_Bool gives 0 and 1.
@param dst the output image, of the same size and type.
@param op one of cv::MorphTypes. cv::MORPH_HITMISS takes CV_8U and CV_Bool.
@param kernel the element, as for erode. For cv::MORPH_HITMISS, 1 asks for a set pixel and -1 for a clear one.
@param anchor the element's cell that lies on the output pixel; -1 for the centre.
@param iterations how often each step is repeated. 0 copies, and a negative count stands for 1.
@param borderType one of cv::BorderTypes, or cv::xfilter::BORDER_SHRINK.
@param borderValue for a constant border. The default, cv::morphologyDefaultBorderValue(), is never a window's extreme.
@sa erode, dilate, morphologyFilter
*/
CV_EXPORTS_W void morphologyEx(InputArray src, OutputArray dst, int op, InputArray kernel, Point anchor = Point(-1, -1),
                               int iterations = 1, int borderType = BORDER_CONSTANT,
                               const Scalar& borderValue = Scalar::all(DBL_MAX));

/** @brief Erodes, dilates, opens or closes an array of any depth and dimensions, or takes a difference of those.

@code{.cpp}
cv::xfilter::morphologyFilter(volume, spots, cv::MORPH_TOPHAT, cv::xfilter::FilterWindow::box({3, 7, 7}));
@endcode

The erosion is \f$\min_c\, x(p + c - \texttt{anchor}) - h(c)\f$ and the dilation
\f$\max_c\, x(p + c - \texttt{anchor}) + h(c)\f$, over the window's cells c; as in OpenCV, neither mirrors the window.
The second step of an opening or closing does, so under BORDER_SHRINK an opening never exceeds its input, even for an
even window. A few steps run block by block, with no whole array between them.

The first step leaves missing samples out, and fills them; what it cannot fill is missing for the next. A step before
the last is rounded into the source's depth. All results saturate.

@param src the input array, of any depth, dimensions and number of channels. OpenCV 5's CV_Bool gives 0 and 1.
@param dst the output array, of the same size and number of channels.
@param op one of cv::MorphTypes, but not cv::MORPH_HITMISS.
@param window the element and its borders. By default it shrinks at the edge, and so it does for a constant border
of cv::morphologyDefaultBorderValue(). Its minCount is 1.
@param iterations how often each step is repeated. 0 makes a step a copy, and a negative count repeats it until nothing
changes. That throws if the steps go round in a cycle, which needs an element without its anchor.
@param ddepth the output's depth; negative for that of `src`.
@param flags NAN_PROPAGATE, SCIPY_ARITHMETIC and those for wide integers; see cv::xfilter::FilterFlags.
@param mask optional CV_8U array of the size of `src`; pixels where it is 0 are missing.
@param heights optional finite h, with the window's size, for an element that is not flat.
@sa binaryMorphologyFilter, minFilter, cv::morphologyEx
*/
CV_EXPORTS_W void morphologyFilter(InputArray src, OutputArray dst, int op, const FilterWindow& window,
                                   int iterations = 1, int ddepth = -1, int flags = 0, InputArray mask = noArray(),
                                   InputArray heights = noArray());

/** @brief morphologyFilter for an array of true and false, at a bit a pixel.

@code{.cpp}
cv::xfilter::binaryMorphologyFilter(mask, clean, cv::MORPH_OPEN, cv::xfilter::FilterWindow::rect(cv::Size(5, 5)));
@endcode

The erosion is \f$\bigwedge_c x(p + c - \texttt{anchor})\f$, and the dilation the same with \f$\bigvee\f$. Once few
pixels still change, iterations visit only those and their neighbours.

@param src the input array of CV_8U or CV_Bool, of any dimensions and number of channels; non-zero is true.
@param dst the output array, of the same size and type.
@param op cv::MORPH_ERODE, cv::MORPH_DILATE, cv::MORPH_OPEN or cv::MORPH_CLOSE.
@param window the element and its borders, as for morphologyFilter. It is fastest if all borders shrink, or all are
constant.
@param iterations as for morphologyFilter.
@param mayChange optional CV_8U array of the size of `src`; pixels where it is 0 keep their value.
@param trueValue what `dst` holds for true, from 1 to 255. CV_Bool holds 1.
@sa morphologyFilter
*/
CV_EXPORTS_W void binaryMorphologyFilter(InputArray src, OutputArray dst, int op, const FilterWindow& window,
                                         int iterations = 1, InputArray mayChange = noArray(), int trueValue = 255);

//! @}

} // namespace xfilter
} // namespace cv

#endif
