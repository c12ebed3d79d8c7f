// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_DRIVER_VOLUMES_HPP
#define OPENCV_XFILTER_DRIVER_VOLUMES_HPP

// Shows a call to the engines for images and volumes: it chooses which axes are the columns, the rows and the planes,
// and repeats the call along the others.

#include <functional>
#include <optional>

#include "driver/call.hpp"
#include "window/window.hpp"

namespace cv::xfilter {

using VolumeFilter = std::function<void(const Source&, const Output&)>;

/** For a scan of 40 x 96 x 128 x 3 under a window of 1 x 5 x 5 x 1:

    3       short, dense and not spanned     the channels
    128     dense                            x
    96      the last other spanned axis      y
    40      no spanned axis is left          the planes of a volume whose window is flat

Had the window spanned a fourth axis, each of its positions would be a volume with one plane of outputs, whose window's
planes are listed in a table.
*/
class Volumes
{
public:
    struct StridedAxis : Axis
    {
        ptrdiff_t srcStep = 0, dstStep = 0, maskStep = 0;
    };

    //! The call must outlive it.
    explicit Volumes(const WindowCall& call);
    Volumes(const Volumes&) = delete;
    Volumes& operator=(const Volumes&) = delete;

    Window window() const;
    void forEach(const VolumeFilter& filter) const;

    int channels; //!< a short last axis may have become these
    StridedAxis x, y;
    PerAxis<StridedAxis> depthAxes; //!< the window's planes are all its positions along these

private:
    void filterVolume(int64 index, const VolumeFilter& filter) const;

    std::optional<WindowCall> simplified;
    const WindowCall& call;
    Scalar borderValue;
    PerAxis<StridedAxis> repeated;
};

//! Shows frames of one size and type as a volume that has one plane of outputs, at the middle frame. No array is empty,
//! and `dst` overlaps none.
void viewAsVolume(const std::vector<Mat>& frames, const Mat& dst, WideInteger integers, const VolumeFilter& filter);

} // namespace cv::xfilter

#endif
