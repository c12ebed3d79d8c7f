// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
#include "api/array_arguments.hpp"

#include "compat.hpp"

namespace cv::xfilter {
namespace {

struct Layout
{
    std::vector<int> extents;
    std::vector<ptrdiff_t> steps;
};

//! An array as `count` axes, if it can be: a lone row or column has one, and the channels may be the last.
Layout layoutOf(const Mat& array, size_t count)
{
    Layout layout;
    for (int axis = 0; axis < array.dims; axis++)
        if (count != 1 || array.dims != 2 || axis != int(array.cols == 1) || array.size[axis] != 1)
        {
            layout.extents.push_back(array.size[axis]);
            layout.steps.push_back(ptrdiff_t(array.step[axis]));
        }
    if (layout.extents.size() + 1 == count)
    {
        layout.extents.push_back(array.channels());
        layout.steps.push_back(ptrdiff_t(array.elemSize1()));
    }
    return layout;
}

Mat matOrNothing(InputArray array) { return array.empty() ? Mat() : array.getMat(); }

//! Without ksize, whichever other argument shows the most.
size_t axesShownBy(InputArray src, InputArray mask, InputArray footprint, const std::vector<int>& anchor)
{
    if (!anchor.empty())
        return anchor.size();
    const auto axesOf = [](InputArray flags) { return flags.empty() ? 0 : flags.dims() + int(flags.channels() > 1); };
    return std::min(std::max({src.dims(), axesOf(mask), axesOf(footprint)}), src.dims() + 1);
}

} // namespace

String listed(const std::vector<int>& numbers)
{
    String text;
    for (const int number : numbers)
        text += (text.empty() ? "" : ", ") + std::to_string(number);
    return "{" + text + "}";
}

ArrayArguments::ArrayArguments(const char* caller, InputArray src, const char* listName, size_t entries, int border,
                               int flags, InputArray maskArray, const Scalar& value)
    : CallChecks(caller, "src", matOrNothing(src), border, flags), mask(matOrNothing(maskArray)), borderValue(value)
{
    const std::vector<int> extents = layoutOf(array, entries).extents;
    if (extents.size() != entries)
        refuse(format("%s has %d entries; it must have %d, one for each axis of src, or one more for the channels",
                      listName, int(entries), array.dims));
    for (const int extent : extents)
    {
        axes.push_back({extent});
        axes.back().number = int(axes.size()) - 1;
    }
    if (mask.empty())
        return;
    checkFlagArray("mask", mask);
    if (const std::vector<int> own = layoutOf(mask, entries).extents; own != extents)
        refuse("mask has the size " + listed(own) + "; it must have that of src, " + listed(extents));
}

ArrayArguments::ArrayArguments(const char* caller, InputArray src, const std::vector<int>& ksize, int border, int flags,
                               InputArray maskArray, InputArray cellArray, const std::vector<int>& anchor,
                               const Scalar& value)
    : ArrayArguments(caller, src, ksize.empty() && !cellArray.empty() ? "anchor" : "ksize",
                     ksize.empty() && !cellArray.empty() ? axesShownBy(src, maskArray, cellArray, anchor)
                                                         : ksize.size(),
                     border, flags, maskArray, value)
{
    std::vector<int> sides = ksize;
    if (!cellArray.empty())
    {
        footprint = cellArray.getMat().clone();
        checkFlagArray("footprint", footprint);
        sides = layoutOf(footprint, axes.size()).extents;
        if (!ksize.empty() && ksize != sides)
            refuse("ksize is " + listed(ksize) + "; with this footprint it must be empty or " + listed(sides));
    }
    if (!anchor.empty())
        checkLength("anchor", anchor.size());
    for (size_t i = 0; i < axes.size(); i++)
    {
        if (sides[i] < 1 || int64(cells) * sides[i] > maxWindowCells)
            refuse(format("%s is %s; each side must be at least 1, and the window may hold %d cells",
                          footprint.empty() ? "ksize" : "footprint", listed(sides).c_str(), maxWindowCells));
        const int place = anchor.empty() ? -1 : anchor[i];
        if (place < -1 || place >= sides[i])
            refuse("anchor is " + listed(anchor) + "; it must lie in the window of " + listed(sides) +
                   ", or be -1 for its centre");
        cells *= axes[i].side = sides[i];
        axes[i].anchor = place < 0 ? sides[i] / 2 : place;
    }
    if (!footprint.empty())
        cells -= int(std::count(footprint.data, footprint.data + cells, 0));
    if (cells == 0)
        refuse("footprint is all zeros; it must have a non-zero cell");
}

void ArrayArguments::checkFlagArray(const char* name, const Mat& flags) const
{
    const Layout layout = layoutOf(flags, axes.size());
    if (!isFlagType(flags.depth()) || layout.extents.size() != axes.size() ||
        (flags.channels() > 1 && size_t(flags.dims) >= axes.size()))
        refuse(format("%s is %s with %d dimensions; it must be CV_8U with the %d axes of src", name,
                      typeToString(flags.type()).c_str(), flags.dims, int(axes.size())));
}

void ArrayArguments::checkLength(const char* name, size_t entries) const
{
    if (entries != axes.size())
        refuse(format("%s has %d entries; it must have %d, one for each axis", name, int(entries), int(axes.size())));
}

void ArrayArguments::checkFlatMethods(int methods) const
{
    if (methods != 0 && axes.size() > 2)
        refuse(format("flags holds %s; the classic methods are 2-D only, and src has %d axes",
                      flagNames(methods).c_str(), int(axes.size())));
}

StridedArrays ArrayArguments::arraysFor(const Mat& src, const Mat& dst) const
{
    StridedArrays arrays{axes,        axes.size() > size_t(src.dims) ? src.depth() : src.type(),
                         src.data,    mask.data,
                         dst.data,    borderType & ~BORDER_ISOLATED,
                         borderValue, wideInteger};
    const auto setSteps = [&](const Mat& one, ptrdiff_t Axis::*step) {
        const Layout layout = layoutOf(one, axes.size());
        for (size_t i = 0; i < axes.size() && !one.empty(); i++)
            arrays.axes[i].*step = layout.steps[i];
    };
    setSteps(src, &Axis::srcStep);
    setSteps(dst, &Axis::dstStep);
    setSteps(mask, &Axis::maskStep);
    return arrays;
}

void ArrayArguments::run(OutputArray dst, const std::optional<LineJob>& separable,
                         const std::function<void(const Volumes&)>& filter) const
{
    fillOutput({array, mask}, dst, [&](const Mat& output) {
        const StridedArrays arrays = arraysFor(array, output);
        if (separable && prefersLines(arrays, *separable))
            runLineFilter(arrays, *separable);
        else
            filter(Volumes(arrays));
    });
}

std::function<void(const Volumes&)> ArrayArguments::onEachVolume(WindowFilter filter) const
{
    return [this, own = std::move(filter)](const Volumes& volumes) {
        const Window window = volumes.window(footprint.data);
        volumes.forEach([&](const Source& source, const Output& output) { own(source, output, window); });
    };
}

void fillOutput(const std::vector<Mat>& inputs, OutputArray dst, const std::function<void(const Mat&)>& fill)
{
    const Mat& first = inputs.front();
    dst.createSameSize(first, first.type());
    Mat output = dst.getMat();
    if (output.size != first.size) // a std::vector is always one row
        output = output.reshape(0, first.rows);
    if (std::none_of(inputs.begin(), inputs.end(), [&](const Mat& input) { return overlap(input, output); }))
        return fill(output);
    Mat separate;
    _OutputArray(separate).createSameSize(first, first.type());
    fill(separate);
    separate.copyTo(output);
}

} // namespace cv::xfilter
