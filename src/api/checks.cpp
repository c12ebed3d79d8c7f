// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "api/checks.hpp"

#include "simd/dispatch.hpp"

namespace cv::xfilter {

static_assert(BORDER_SHRINK == shrinkingBorder);

String flagNames(int flags, const char* separator)
{
    // In the order of their bits.
    static const char* const names[] = {"MEDIAN_LOWER",
                                        "MEDIAN_MEAN",
                                        "NAN_PROPAGATE",
                                        "KEEP_MISSING",
                                        "SAMPLES_UNSIGNED",
                                        "SAMPLES_INT64",
                                        nullptr,
                                        nullptr,
                                        "METHOD_SORT",
                                        "METHOD_HUANG",
                                        "METHOD_CONSTANT_TIME",
                                        "METHOD_GLOBAL_SORT",
                                        "METHOD_HEAP",
                                        "METHOD_SUMMED_AREA",
                                        "METHOD_RUNNING_SUM",
                                        "METHOD_APPROXIMATE",
                                        "OUTPUT_UNSIGNED",
                                        "OUTPUT_INT64",
                                        "ROI_READS_PARENT",
                                        "SUM_IN_DOUBLE",
                                        "SCIPY_ARITHMETIC"};
    String text;
    for (size_t bit = 0; bit < std::size(names); bit++)
        if (names[bit] && (flags >> bit & 1) != 0)
        {
            text += (text.empty() ? "" : separator) + String(names[bit]);
            flags &= ~(1 << bit);
        }
    return flags == 0 ? text : text + (text.empty() ? "" : separator) + format("0x%x", unsigned(flags));
}

String listed(const PerAxis<int>& numbers)
{
    String text;
    for (const int number : numbers)
        text += (text.empty() ? "" : ", ") + std::to_string(number);
    return "{" + text + "}";
}

CallChecks::CallChecks(const char* caller, const char* name, InputArray samples, int callFlags, bool takesBooleans)
    : function(caller), array(mapped.input(samples)), flags(callFlags),
      type(array.empty() ? SampleType()
                         : checkedType(name, takesBooleans && isBoolean(array.depth()) ? CV_8U : array.depth(),
                                       SAMPLES_UNSIGNED, SAMPLES_INT64))
{
    if (!cpuRunsThisBuild())
        error(Error::StsNotImplemented,
              format("this xfilter was built for %s alone, which this CPU lacks; build it without XFILTER_ONLY_ISA",
                     nameOf(Isa::XFILTER_ISA_ON_ANY)),
              function, __FILE__, __LINE__);
    if (array.empty())
        refuse(format("%s is empty; it must have at least one pixel", name));
}

void CallChecks::refuse(const String& message) const { error(Error::StsBadArg, message, function, __FILE__, __LINE__); }

SampleType CallChecks::checkedType(const char* name, int depth, int unsignedFlag, int int64Flag) const
{
    const int given = flags & (unsignedFlag | int64Flag), holder = flags & int64Flag ? CV_64F : CV_32S;
    if (given != 0 && depth != holder)
        refuse(format("flags holds %s, so %s must have depth %s, not %s", flagNames(given).c_str(), name,
                      depthName(holder).c_str(), depthName(depth).c_str()));
    if (!isSupportedDepth(depth) && !SampleType(depth).isWide())
        refuse(format("%s has depth %s; integers of 8 to 64 bits, CV_16F, CV_32F and CV_64F are allowed", name,
                      depthName(depth).c_str()));
    return {depth, given == 0             ? WideInteger::none
                   : holder == CV_32S     ? WideInteger::unsigned32
                   : flags & unsignedFlag ? WideInteger::unsigned64
                                          : WideInteger::signed64};
}

SampleType CallChecks::outputType(int ddepth, SampleType usual) const
{
    if (ddepth < 0 && (flags & outputFlags) == 0)
        return usual;
    // As in cv::boxFilter, a whole type stands for its depth.
    const int depth = ddepth >= 0 ? CV_MAT_DEPTH(ddepth) : flags & OUTPUT_INT64 ? CV_64F : CV_32S;
    return checkedType("the output", depth, OUTPUT_UNSIGNED, OUTPUT_INT64);
}

void CallChecks::checkFlags(int allowed) const
{
    if (flags == 0)
        return;
    if (flags & ~allowed)
        refuse(format("flags holds %s; %s are allowed here", flagNames(flags & ~allowed).c_str(),
                      flagNames(allowed, ", ").c_str()));
    for (const int group : {evenCountFlags, 2 * METHOD_APPROXIMATE - METHOD_SORT})
        if (const int chosen = flags & group; (chosen & (chosen - 1)) != 0)
            refuse(format("flags holds %s; only one of them is allowed", flagNames(chosen).c_str()));
}

} // namespace cv::xfilter
