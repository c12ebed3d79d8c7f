// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
#ifndef OPENCV_XFILTER_WINDOW_AXES_HPP
#define OPENCV_XFILTER_WINDOW_AXES_HPP

// Shows an array of any dimensions to the filters as volumes: it chooses which axes are the columns, the rows and the
// planes, and repeats the call along the others.

#include <functional>

#include "window/source.hpp"
#include "window/window.hpp"

namespace cv::xfilter {

struct Axis
{
    bool isSpanned() const { return side > 1; }

    int extent = 1;
    ptrdiff_t srcStep = 0, dstStep = 0, maskStep = 0;
    int side = 1, anchor = 0; //!< of the window
    int number = -1;          //!< among the caller's axes
};

//! The arrays of one call. The output overlaps neither of the others.
struct StridedArrays
{
    std::vector<Axis> axes;
    int type;
    const uchar *src, *mask;
    uchar* dst;
    int border;
    Scalar borderValue;
    WideInteger wideInteger;
};

//! Drops the axes of one pixel that the window does not span, and joins neighbours that it does not.
std::vector<Axis> simplifiedAxes(const StridedArrays& arrays);

class Volumes
{
public:
    explicit Volumes(StridedArrays arrays);

    //! `footprint` has a byte for each cell, in the axes' order; it is null for a box.
    Window window(const uchar* footprint = nullptr) const;

    void forEach(const std::function<void(const Source&, const Output&)>& filter) const;

    //! A short last axis may have become its channels.
    int type() const { return arrays.type; }

    Axis x, y;
    //! The window's planes are all its places along these. With several, a volume has one plane of outputs.
    std::vector<Axis> depthAxes;

private:
    void filterVolume(int64 index, const std::function<void(const Source&, const Output&)>& filter) const;

    StridedArrays arrays;
    std::vector<Axis> repeated;
};

//! Whether two arrays' spans of memory meet.
bool overlap(const Mat& a, const Mat& b);

//! Shows frames of one size and type as a volume that has one plane of outputs, at the middle frame. No array is empty,
//! and `dst` overlaps none.
void viewAsVolume(const std::vector<Mat>& frames, const Mat& dst, WideInteger integers,
                  const std::function<void(const Source&, const Output&)>& filter);

} // namespace cv::xfilter

#endif
