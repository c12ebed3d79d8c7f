// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_API_ARGUMENTS_HPP
#define OPENCV_XFILTER_API_ARGUMENTS_HPP

// The way from a public function's arguments to a call of the driver.

#include "api/checks.hpp"
#include "driver/driver.hpp"
#include "opencv2/xfilter/window.hpp"

namespace cv::xfilter {

//! The window of a 2-D function, whose sizes read as width x height, and which reads around an ROI.
struct ImageWindow : FilterWindow
{
    ImageWindow(Size ksize, int borderType, InputArray cells = noArray(), Point place = Point(-1, -1),
                const Scalar& value = Scalar());
};

//! The window of an ND function.
FilterWindow arrayWindow(const std::vector<int>& ksize, int borderType, InputArray footprint = noArray(),
                         const std::vector<int>& anchor = {}, const Scalar& borderValue = Scalar());

class Arguments : public CallChecks
{
public:
    //! `listName` is the argument that gave the window its number of axes.
    Arguments(const char* caller, InputArray src, const FilterWindow& window, int callFlags, InputArray maskArray,
              const char* listName = "the window")
        : Arguments(caller, src, window, callFlags, maskArray, listName, false)
    {}
    Arguments(const char* caller, InputArray src, const ImageWindow& window, int callFlags = 0,
              InputArray maskArray = noArray())
        : Arguments(caller, src, window, callFlags, maskArray, "ksize", true)
    {}

    //! For a function that finds them only once the axes are known.
    void setSides(const PerAxis<int>& sides, const std::vector<int>& anchor, const char* name = "the kernel");

    void checkLength(const char* name, size_t entries) const;
    //! Refuses those methods, unless the array is flat.
    void checkFlatMethods(int methods) const;
    //! An array with the call's axes and one channel.
    Operand operandOf(const char* name, const Mat& values, PerAxis<int>& extents) const;

    //! Creates `dst` with the source's size and channels, so call it only when all checks have passed.
    void addOutput(OutputArray dst, SampleType outputType, int index = -1);
    void run(OutputArray dst, const WindowOp& op) { run(dst, op, type); }
    void run(OutputArray dst, const WindowOp& op, SampleType outputType);

    WindowCall call;

private:
    Arguments(const char* function, InputArray src, const FilterWindow& window, int flags, InputArray mask,
              const char* listName, bool isImage);

    void readWindow(const FilterWindow& window, const char* listName);
    void readBorders(const std::vector<int>& borderTypes);
    void readParents();
    Operand flagsOf(const char* name, const Mat& values, PerAxis<int>& extents) const;
    String sizeText(const PerAxis<int>& sides) const;

    const bool isImage;
    const Mat mask;
    Mat footprint; //!< a copy, since an output may be the same array
};

//! The axes on which the image is one pixel long and the border only repeats that, so that a kernel's side has no
//! effect. OpenCV's smoothing filters take any side there.
struct IdleAxes
{
    IdleAxes(InputArray src, int borderType);

    bool x = false, y = false;
};

//! For a window of one cell, which OpenCV takes with any depth. Returns false, and does nothing, if `src` is no image.
bool copyImage(InputArray src, OutputArray dst);

} // namespace cv::xfilter

#endif
