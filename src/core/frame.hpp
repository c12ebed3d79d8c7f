// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_CORE_FRAME_HPP
#define OPENCV_XFILTER_CORE_FRAME_HPP

namespace cv::xfilter {

//! How a call is shown to a kernel.
enum class Frame
{
    any, //!< as a wish: whichever is the faster
    tiles,
    lines,
    flatBlocks //!< each padded block as one image
};

} // namespace cv::xfilter

#endif
