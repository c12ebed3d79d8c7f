// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
#ifndef OPENCV_XFILTER_API_ARRAY_ARGUMENTS_HPP
#define OPENCV_XFILTER_API_ARRAY_ARGUMENTS_HPP

#include "api/arguments.hpp"
#include "lines/line_filter.hpp"

namespace cv::xfilter {

//! The checks of an ND function's arguments, and the way from them to volumes.
class ArrayArguments : public CallChecks
{
public:
    //! `listName` is the argument that has `entries` entries, one for each axis.
    ArrayArguments(const char* function, InputArray src, const char* listName, size_t entries, int borderType,
                   int flags, InputArray mask, const Scalar& borderValue);

    //! For a function that takes a box or a footprint.
    ArrayArguments(const char* function, InputArray src, const std::vector<int>& ksize, int borderType, int flags,
                   InputArray mask, InputArray footprint, const std::vector<int>& anchor, const Scalar& borderValue);

    void checkLength(const char* name, size_t entries) const;

    //! Refuses those methods, unless the array is flat.
    void checkFlatMethods(int methods) const;

    //! Creates `dst`, so call it only when all checks have passed. A filter that is separable may give its job for the
    //! line engine, which then runs where it is the faster.
    void run(OutputArray dst, const std::optional<LineJob>& separable,
             const std::function<void(const Volumes&)>& filter) const;

    using WindowFilter = std::function<void(const Source&, const Output&, const Window&)>;
    //! Makes a filter of volumes from one that needs only the window.
    std::function<void(const Volumes&)> onEachVolume(WindowFilter filter) const;

    bool isBox() const { return footprint.empty() || footprint.total() * footprint.channels() == size_t(cells); }

    //! The arrays of a call from `src` to `dst`, which have this call's size and channels and do not overlap.
    StridedArrays arraysFor(const Mat& src, const Mat& dst) const;

    const Mat mask;
    std::vector<Axis> axes; //!< their extents, and the window
    Mat footprint;          //!< continuous; empty for a box
    int cells = 1;

private:
    void checkFlagArray(const char* name, const Mat& flags) const;

    const Scalar borderValue;
};

//! Has `fill` write to `dst`, or to a copy of it if it overlaps an input. `dst` gets the first input's size and type.
void fillOutput(const std::vector<Mat>& inputs, OutputArray dst, const std::function<void(const Mat&)>& fill);

//! As in "{3, 5, 5}".
String listed(const std::vector<int>& numbers);

} // namespace cv::xfilter

#endif
