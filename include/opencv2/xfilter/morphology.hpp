// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_MORPHOLOGY_HPP
#define OPENCV_XFILTER_MORPHOLOGY_HPP

#include "opencv2/xfilter/window.hpp"

namespace cv {
namespace xfilter {

//! @addtogroup xfilter
//! @{

/** @brief Erodes, dilates, opens or closes an array of any depth and dimensions, or takes a difference of those.

The erosion is \f$\min_c\, x(p + c - \texttt{anchor}) - h(c)\f$ and the dilation
\f$\max_c\, x(p + c - \texttt{anchor}) + h(c)\f$, over the window's cells c; as in OpenCV, neither mirrors the window.
The second step of an opening or closing does, so under BORDER_SHRINK an opening never exceeds its input, even for an
even window. Up to four steps run block by block, with no whole array between them.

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
