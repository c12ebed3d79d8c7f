// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_API_ARGUMENTS_HPP
#define OPENCV_XFILTER_API_ARGUMENTS_HPP

// Checks of the public functions' arguments. Each throws a message with the argument, its value and what is allowed.

#include "mean/mean.hpp"
#include "opencv2/xfilter/common.hpp"
#include "window/source.hpp"
#include "window/window.hpp"

namespace cv::xfilter {

constexpr int missingFlags = NAN_PROPAGATE | KEEP_MISSING, sampleFlags = SAMPLES_UNSIGNED | SAMPLES_INT64;

inline Averaging averagingFor(int flags) { return {true, (flags & NAN_PROPAGATE) != 0, (flags & KEEP_MISSING) != 0}; }

//! What any call has to get right.
class CallChecks
{
public:
    //! Checks the samples, those flags that say what they are, and the border. `name` is the samples' argument.
    CallChecks(const char* function, const char* name, const Mat& samples, int borderType, int flags);

    [[noreturn]] void refuse(const String& message) const;

    //! Also refuses two methods, or two rules for the median, at once.
    void checkFlags(int flags, int allowed) const;

private:
    WideInteger checkedIntegers(const char* name, int flags) const;

    const ieee::KeptDenormals denormals;
    const char* const function;

public:
    const Mat array; //!< keeps the pixels alive if `dst` is the same object and is reallocated
    const int borderType;
    const WideInteger wideInteger;
};

//! Those of a 2-D function.
class Arguments : public CallChecks
{
public:
    Arguments(const char* function, InputArray src, int borderType, InputArray mask = noArray(), int flags = 0);

    Window window(Size ksize, Point anchor = Point(-1, -1), InputArray footprint = noArray()) const;
    Source source(const Scalar& borderValue = Scalar()) const
    {
        return {image, borderType, mask, borderValue, wideInteger};
    }
    //! Call it only when all checks have passed. A negative depth is the source's.
    Mat createOutput(OutputArray dst, int depth = -1) const;

    const Mat image, mask;

private:
    Mat checkedPlane(const char* name, InputArray plane) const;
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

//! The names of the flags that are set, joined by `separator`.
String flagNames(int flags, const char* separator = " | ");

} // namespace cv::xfilter

#endif
