// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_TILE_VOLUMES_HPP
#define OPENCV_XFILTER_TILE_VOLUMES_HPP

// Shows a call to the engines for images and volumes: it chooses which axes are the columns, the rows and the planes,
// and repeats the call along the others.

#include <optional>

#include "core/call.hpp"

namespace cv::xfilter {

//! Every engine takes this many channels side by side.
constexpr int maxFastChannels = 4;

/** For a scan of 40 x 96 x 128 x 3 under a window of 1 x 5 x 5 x 1:

    3       short, dense and not spanned     the channels
    128     dense                            x
    96      the last other spanned axis      y
    40      no spanned axis is left          the planes of a volume whose window is flat

Had the window spanned a fourth axis, each of its positions would be a volume with one plane of outputs, whose window's
planes are listed in a table. An image is shown as it is.
*/
class Volumes
{
public:
    //! The call must outlive it. A last axis becomes the channels if it is no longer than `maxChannels`.
    explicit Volumes(const WindowCall& given, int maxChannels = maxFastChannels);
    Volumes(const Volumes&) = delete;
    Volumes& operator=(const Volumes&) = delete;

    //! A call with the axes of every volume, for planning.
    const WindowCall& first() const { return arranged ? *arranged : call; }
    bool isImage() const { return !arranged; }
    //! Whether the window spans more than three axes.
    bool listsPlanes() const { return !listed.empty(); }

    template <typename Filter> void forEach(const Filter& filter) const
    {
        if (repeated.empty())
            filter(first());
        else
            forEachRepeated(filter);
    }

private:
    struct StridedAxis : Axis
    {
        ptrdiff_t srcStep = 0, dstStep = 0, maskStep = 0;
    };

    void arrange(const WindowCall& simplified, int maxChannels);
    void forEachRepeated(const Kernel& filter) const;
    void filterListedPlanes(WindowCall& volume, const PerAxis<int>& positions, const Kernel& filter) const;

    const WindowCall& call;
    std::optional<WindowCall> arranged;
    PerAxis<StridedAxis> repeated, listed; //!< the latter are also among the former
};

} // namespace cv::xfilter

#endif
