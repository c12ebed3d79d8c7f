// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_DRIVER_IMAGE_VIEWS_HPP
#define OPENCV_XFILTER_DRIVER_IMAGE_VIEWS_HPP

#include "block/blocks.hpp"

namespace cv::xfilter {

/** The engines for images pay for each tile's start, and fetch the next row while they work on one. So a few long lines
are shown to them as images, whose rows overlap in memory. For a window of 3:

    a b c d e f g h i j k        a b c d e      gives the results at b, c, d
                                 d e f g h      at e, f, g

Calls `filter` for that, and for the ends of the lines. Any other call is passed on as it is. It has one output.
*/
void viewSignalsAsImages(const WindowCall& call, const Kernel& filter);

//! Calls `filter` on dense copies of groups of positions of a short last axis that the window does not span, if it has
//! more than one group; or else on the call itself.
void splitShortLastAxis(const WindowCall& call, int mostKeptTogether, const Kernel& filter);

//! The same, with the groups that the engines for images take as channels.
void splitIntoFewChannels(const WindowCall& call, const Kernel& filter);

//! Calls `filter` on the outputs whose windows shrink apart from the others, if those are most.
void splitOffShrinkingBorders(const WindowCall& call, const Kernel& filter);

//! Calls `filter` on dense copies of the blocks, if a few channels are cut out of more; or else on the call itself.
void forEachDenseBlock(const WindowCall& call, const Kernel& filter);

} // namespace cv::xfilter

#endif
