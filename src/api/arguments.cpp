// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "api/arguments.hpp"

#include "compat.hpp"

namespace cv::xfilter {

static_assert(BORDER_SHRINK == shrinkingBorder);

String flagNames(int flags, const char* separator)
{
    static const std::pair<int, const char*> names[] = {{MEDIAN_LOWER, "MEDIAN_LOWER"},
                                                        {MEDIAN_MEAN, "MEDIAN_MEAN"},
                                                        {NAN_PROPAGATE, "NAN_PROPAGATE"},
                                                        {KEEP_MISSING, "KEEP_MISSING"},
                                                        {SAMPLES_UNSIGNED, "SAMPLES_UNSIGNED"},
                                                        {SAMPLES_INT64, "SAMPLES_INT64"},
                                                        {METHOD_SORT, "METHOD_SORT"},
                                                        {METHOD_HUANG, "METHOD_HUANG"},
                                                        {METHOD_CONSTANT_TIME, "METHOD_CONSTANT_TIME"},
                                                        {METHOD_GLOBAL_SORT, "METHOD_GLOBAL_SORT"},
                                                        {METHOD_HEAP, "METHOD_HEAP"},
                                                        {METHOD_SUMMED_AREA, "METHOD_SUMMED_AREA"},
                                                        {METHOD_RUNNING_SUM, "METHOD_RUNNING_SUM"},
                                                        {METHOD_APPROXIMATE, "METHOD_APPROXIMATE"}};
    String text;
    for (const auto& [flag, name] : names)
        if (flags & flag)
        {
            text += (text.empty() ? "" : separator) + String(name);
            flags &= ~flag;
        }
    return flags == 0 ? text : text + (text.empty() ? "" : separator) + format("0x%x", unsigned(flags));
}

IdleAxes::IdleAxes(InputArray src, int borderType)
{
    if (src.empty() || src.dims() > 2 || (borderType & ~BORDER_ISOLATED) == BORDER_CONSTANT ||
        ((borderType & BORDER_ISOLATED) == 0 && src.isSubmatrix()))
        return;
    const Mat image = asImage(src.getMat());
    x = image.cols == 1;
    y = image.rows == 1;
}

bool copyImage(InputArray src, OutputArray dst)
{
    if (src.empty() || src.dims() > 2)
        return false;
    src.getMat().clone().copyTo(dst); // they may overlap
    return true;
}

CallChecks::CallChecks(const char* caller, const char* name, const Mat& samples, int border, int flags)
    : function(caller), array(samples), borderType(border), wideInteger(checkedIntegers(name, flags))
{
    if (array.empty())
        refuse(format("%s is empty; it must have at least one pixel", name));
    if (!isSupportedDepth(array.depth()) && wideInteger == WideInteger::none)
        refuse(format("%s has depth %s; integers of 8 to 64 bits, CV_16F, CV_32F and CV_64F are allowed", name,
                      depthName(array.depth()).c_str()));
    const int rule = border & ~BORDER_ISOLATED;
    if ((rule < BORDER_CONSTANT || rule > BORDER_REFLECT_101) && rule != BORDER_SHRINK)
        refuse(format(
            "borderType is %d; BORDER_CONSTANT, BORDER_REPLICATE, BORDER_REFLECT, BORDER_REFLECT_101, BORDER_WRAP and "
            "BORDER_SHRINK are allowed, with or without BORDER_ISOLATED",
            border));
}

Arguments::Arguments(const char* caller, InputArray src, int border, InputArray maskArray, int flags)
    : CallChecks(caller, "src", src.empty() ? Mat() : src.getMat(), border, flags), image(asImage(array)),
      mask(checkedPlane("mask", maskArray))
{
    if (array.dims > 2)
        refuse(format("src has %d dimensions; at most 2 are allowed here, and more in the ND functions", array.dims));
    if (!mask.empty() && (mask.cols != image.cols || mask.rows != image.rows))
        refuse(
            format("mask is %dx%d; it must have the size of src, %dx%d", mask.cols, mask.rows, image.cols, image.rows));
}

void CallChecks::refuse(const String& message) const { error(Error::StsBadArg, message, function, __FILE__, __LINE__); }

WideInteger CallChecks::checkedIntegers(const char* name, int flags) const
{
    if ((flags & sampleFlags) == 0 || array.empty())
        return wideIntegerOf(array.depth());
    const int holder = flags & SAMPLES_INT64 ? CV_64F : CV_32S;
    if (array.depth() != holder)
        refuse(format("flags holds %s, so %s must have depth %s, not %s", flagNames(flags & sampleFlags).c_str(), name,
                      depthName(holder).c_str(), depthName(array.depth()).c_str()));
    return holder == CV_32S           ? WideInteger::unsigned32
           : flags & SAMPLES_UNSIGNED ? WideInteger::unsigned64
                                      : WideInteger::signed64;
}

Mat Arguments::checkedPlane(const char* name, InputArray plane) const
{
    if (plane.empty())
        return {};
    if (plane.dims() > 2 || !isFlagType(plane.type()))
        refuse(format("%s is %s with %d dimensions; it must be CV_8UC1 with 2", name,
                      typeToString(plane.type()).c_str(), plane.dims()));
    return asImage(plane.getMat());
}

void CallChecks::checkFlags(int flags, int allowed) const
{
    if (flags & ~allowed)
        refuse(format("flags holds %s; %s are allowed here", flagNames(flags & ~allowed).c_str(),
                      flagNames(allowed, ", ").c_str()));
    for (const int group : {int(MEDIAN_LOWER | MEDIAN_MEAN), -int(METHOD_SORT)})
        if (const int chosen = flags & group; (chosen & (chosen - 1)) != 0)
            refuse(format("flags holds %s; only one of them is allowed", flagNames(chosen).c_str()));
}

Window Arguments::window(Size ksize, Point anchor, InputArray footprint) const
{
    const Mat cells = checkedPlane("footprint", footprint);
    if (!cells.empty() && ksize != Size() && ksize != Size(cells.cols, cells.rows))
        refuse(format("ksize is %dx%d; with this footprint it must be Size() or %dx%d", ksize.width, ksize.height,
                      cells.cols, cells.rows));
    const Size size = cells.empty() ? ksize : Size(cells.cols, cells.rows);
    if (size.width < 1 || size.height < 1 || int64(size.width) * size.height > maxWindowCells)
        refuse(format("%s is %dx%d; each side must be at least 1, and the window may hold %d cells",
                      cells.empty() ? "ksize" : "footprint", size.width, size.height, maxWindowCells));
    if (anchor.x < -1 || anchor.x >= size.width || anchor.y < -1 || anchor.y >= size.height)
        refuse(format("anchor is (%d, %d); it must lie in the %dx%d window, or be -1 for its centre", anchor.x,
                      anchor.y, size.width, size.height));
    const Point origin(anchor.x < 0 ? size.width / 2 : anchor.x, anchor.y < 0 ? size.height / 2 : anchor.y);
    Window result = cells.empty() ? Window(size, origin) : Window(cells, origin);
    if (result.cells == 0)
        refuse("footprint is all zeros; it must have a non-zero cell");
    return result;
}

Mat Arguments::createOutput(OutputArray dst, int depth) const
{
    dst.createSameSize(array, CV_MAKETYPE(depth < 0 ? image.depth() : depth, image.channels()));
    // A std::vector is always one row.
    const Mat output = asImage(dst.getMat());
    return output.rows == image.rows ? output : output.reshape(0, image.rows);
}

} // namespace cv::xfilter
