// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_API_ARGUMENTS_HPP
#define OPENCV_XFILTER_API_ARGUMENTS_HPP

// The way from a public function's arguments to a call of the driver.

#include "api/checks.hpp"
#include "api/window_arguments.hpp"
#include "driver/driver.hpp"

namespace cv::xfilter {

class Arguments : public CallChecks
{
public:
    Arguments(const char* function, InputArray src, const WindowArguments& window, int flags = 0,
              InputArray mask = noArray(), bool takesBooleans = false);

    //! For a function that finds them only once the axes are known.
    void setSides(const PerAxis<int>& sides, const PerAxis<int>& anchor, const char* name = "the kernel");

    void checkLength(const char* name, size_t entries) const;
    //! Refuses those methods, unless the array is flat.
    void checkFlatMethods(int methods) const;
    //! An array with the call's axes and one channel.
    Operand operandOf(const char* name, const Mat& values, PerAxis<int>& extents) const;

    //! A second image with the source's size, and 1 or 3 channels. Both read their parents only as far as both have
    //! one.
    void addGuide(const char* name, InputArray image);

    //! Refuses an image that the edge-preserving filters do not take.
    void checkCommonType(const char* name, const Mat& image, bool isGuide) const;

    //! Creates `dst` with the source's size and channels, so call it only when all checks have passed.
    void addOutput(OutputArray dst, SampleType outputType, int index = -1);
    void run(OutputArray dst, const WindowOp& op) { run(dst, op, type); }
    void run(OutputArray dst, const WindowOp& op, SampleType outputType);

    WindowCall call;

private:
    void readMask(const PerAxis<int>& extents);
    void readWindow(const WindowArguments& window);
    void readBorders(const PerAxis<int>& borderTypes);
    void readParents();
    Operand flagsOf(const char* name, const Mat& values, PerAxis<int>& extents) const;
    String sizeText(const PerAxis<int>& sides) const;

    const bool isImage;
    std::optional<Mat> mask, footprint, guideArray; //!< even an empty Mat costs a small image some of its time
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
