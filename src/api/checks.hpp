// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_API_CHECKS_HPP
#define OPENCV_XFILTER_API_CHECKS_HPP

// Checks of the public functions' arguments. Each throws a message with the argument, its value and what is allowed.

#include "api/arrays.hpp"
#include "core/call.hpp"
#include "opencv2/xfilter/common.hpp"

namespace cv::xfilter {

constexpr int missingFlags = NAN_PROPAGATE | KEEP_MISSING, sampleFlags = SAMPLES_UNSIGNED | SAMPLES_INT64,
              outputFlags = OUTPUT_UNSIGNED | OUTPUT_INT64, evenCountFlags = MEDIAN_LOWER | MEDIAN_MEAN;
//! Those that nearly every function takes.
constexpr int commonFlags = missingFlags | sampleFlags | ROI_READS_PARENT;

//! What any call has to get right.
class CallChecks
{
public:
    //! Checks the samples, and those flags that say what they are. `name` is the samples' argument. A function
    //! that `takesBooleans` sees OpenCV 5's CV_Bool as bytes.
    CallChecks(const char* function, const char* name, InputArray samples, int flags, bool takesBooleans = false);

    [[noreturn]] void refuse(const String& message) const;

    //! Also refuses two methods, or two rules for the median, at once.
    void checkFlags(int allowed) const;

    //! What a `ddepth` and the flags for it ask for. A negative one gives `usual`.
    SampleType outputType(int ddepth, SampleType usual) const;

private:
    SampleType checkedType(const char* name, int depth, int unsignedFlag, int int64Flag) const;

    const ieee::KeptDenormals denormals;
    const char* const function;

public:
    MappedArrays mapped;
    const Mat array;
    const int flags;
    const SampleType type;
};

//! The names of the flags that are set, joined by `separator`.
String flagNames(int flags, const char* separator = " | ");

//! As in "{3, 5, 5}".
String listed(const PerAxis<int>& numbers);

} // namespace cv::xfilter

#endif
