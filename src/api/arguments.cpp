// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "api/arguments.hpp"

#include "window/window.hpp"

namespace cv::xfilter {
namespace {

//! An array as `count` axes, if it can be: a lone row or column has one, and the channels may be the last.
Operand layoutOf(const Mat& array, size_t count, PerAxis<int>& extents)
{
    Operand operand{array.data, array.depth(), {}};
    extents.resize(0);
    for (int axis = 0; axis < array.dims; axis++)
        if (count != 1 || array.dims != 2 || axis != int(array.cols == 1) || array.size[axis] != 1)
        {
            extents.push_back(array.size[axis]);
            operand.steps.push_back(ptrdiff_t(array.step[axis]));
        }
    if (extents.size() + 1 == count)
    {
        extents.push_back(array.channels());
        operand.steps.push_back(ptrdiff_t(array.elemSize1()));
    }
    return operand;
}

//! Without a size, whichever other argument shows the most.
size_t countAxes(const Mat& src, const Mat& mask, const FilterWindow& window)
{
    if (!window.size.empty() || window.footprint.empty())
        return window.size.size();
    if (!window.anchor.empty())
        return window.anchor.size();
    const auto axesOf = [](const Mat& flags) { return flags.empty() ? 0 : flags.dims + int(flags.channels() > 1); };
    return std::min(std::max({src.dims, axesOf(mask), axesOf(window.footprint)}), src.dims + 1);
}

//! Where a sub-array lies in its parent, as Mat::locateROI has it for images.
PerAxis<Range> locateInParent(const Mat& array, const PerAxis<ptrdiff_t>& steps, const PerAxis<int>& extents)
{
    PerAxis<Range> parent;
    ptrdiff_t before = array.data - array.datastart,
              last = array.dataend - array.datastart - ptrdiff_t(array.elemSize1());
    for (size_t i = 0; i < steps.size(); before %= steps[i], last %= steps[i], i++)
    {
        const int offset = int(before / steps[i]);
        parent.push_back({-offset, std::max(int(last / steps[i]) + 1 - offset, extents[i])});
    }
    return parent;
}

} // namespace

ImageWindow::ImageWindow(Size ksize, int borderType, InputArray cells, Point place, const Scalar& value)
{
    if (!cells.empty())
        footprint = asImage(cells.getMat());
    if (ksize != Size() || footprint.empty())
        size = {ksize.height, ksize.width};
    if (place != Point(-1, -1))
        anchor = {place.y, place.x};
    borderTypes[0] = borderType;
    borderValue = value;
}

FilterWindow arrayWindow(const std::vector<int>& ksize, int borderType, InputArray footprint,
                         const std::vector<int>& anchor, const Scalar& borderValue)
{
    FilterWindow window = FilterWindow::box(ksize);
    window.anchor = anchor;
    window.footprint = matOrNothing(footprint);
    window.borderTypes[0] = borderType;
    window.borderValue = borderValue;
    return window;
}

Arguments::Arguments(const char* caller, InputArray src, const FilterWindow& window, int callFlags,
                     InputArray maskArray, const char* listName, bool hasImageStyle)
    : CallChecks(caller, "src", matOrNothing(src), callFlags), isImage(hasImageStyle), mask(matOrNothing(maskArray))
{
    if (isImage && array.dims > 2)
        refuse(format("src has %d dimensions; at most 2 are allowed here, and more in the ND functions", array.dims));
    const size_t count = isImage ? 2 : countAxes(array, mask, window);
    PerAxis<int> extents, maskExtents;
    call.src = isImage && array.dims < 2 ? layoutOf(asImage(array), count, extents) : layoutOf(array, count, extents);
    call.src.type = type;
    if (extents.size() != count)
        refuse(format("%s has %d entries; it must have %d, one for each axis of src, or one more for the channels",
                      window.size.empty() && !window.anchor.empty() ? "anchor" : listName, int(count), array.dims));
    call.channels = isImage || count <= size_t(array.dims) ? array.channels() : 1;
    call.axes.resize(count);
    for (size_t i = 0; i < count; i++)
        call.axes[i] = {extents[i], {0, extents[i]}, 1, 0, BORDER_REPLICATE, int(i)};
    if (!mask.empty())
        call.mask = flagsOf("mask", mask, maskExtents);
    if (!mask.empty() && maskExtents != extents)
        refuse((isImage ? "mask is " : "mask has the size ") + sizeText(maskExtents) +
               "; it must have the size of src, " + sizeText(extents));
    readWindow(window, listName);
    readBorders(window.borderTypes);
    call.borderValue = window.borderValue;
    if (window.minCount < 1)
        refuse(format("minCount is %d; it must be at least 1", window.minCount));
    call.missing = {(flags & NAN_PROPAGATE) != 0, (flags & KEEP_MISSING) != 0, window.minCount};
    if ((window.borderTypes[0] & BORDER_ISOLATED) == 0 && (flags & ROI_READS_PARENT || (isImage && mask.empty())))
        readParents();
}

String Arguments::sizeText(const PerAxis<int>& sides) const
{
    return isImage ? format("%dx%d", sides[1], sides[0]) : listed(sides);
}

Operand Arguments::operandOf(const char* name, const Mat& values, PerAxis<int>& extents) const
{
    const size_t count = call.axes.size();
    Operand operand = layoutOf(isImage ? asImage(values) : values, count, extents);
    if (extents.size() != count || (values.channels() > 1 && (isImage || size_t(values.dims) >= count)))
        refuse(format("%s is %s with %d dimensions; it must have one channel and the %d axes of src", name,
                      typeToString(values.type()).c_str(), values.dims, int(count)));
    return operand;
}

Operand Arguments::flagsOf(const char* name, const Mat& values, PerAxis<int>& extents) const
{
    if (!isFlagType(values.depth()))
        refuse(format("%s is %s; it must be CV_8U", name, typeToString(values.type()).c_str()));
    Operand operand = operandOf(name, values, extents);
    operand.type = CV_8U;
    return operand;
}

void Arguments::readWindow(const FilterWindow& window, const char* listName)
{
    PerAxis<int> footprintSides;
    if (!window.footprint.empty())
    {
        footprint = window.footprint.clone();
        flagsOf("footprint", footprint, footprintSides);
        if (!window.size.empty() && footprintSides != window.size)
            refuse(String(listName) + " is " + sizeText(window.size) + "; with this footprint it must be empty or " +
                   sizeText(footprintSides));
    }
    setSides(footprint.empty() ? PerAxis<int>(window.size) : footprintSides, window.anchor,
             footprint.empty() ? listName : "footprint");
    const ptrdiff_t cells = ptrdiff_t(call.boxCells()),
                    gaps = footprint.empty() ? 0 : std::count(footprint.data, footprint.data + cells, 0);
    if (gaps == cells)
        refuse("footprint is all zeros; it must have a non-zero cell");
    call.footprint = gaps > 0 ? footprint.data : nullptr;
}

void Arguments::setSides(const PerAxis<int>& sides, const std::vector<int>& anchor, const char* name)
{
    if (!anchor.empty())
        checkLength("anchor", anchor.size());
    int cells = 1;
    for (size_t i = 0; i < sides.size(); i++)
    {
        if (sides[i] < 1 || int64(cells) * sides[i] > maxWindowCells)
            refuse(format("%s is %s; each side must be at least 1, and the window may hold %d cells", name,
                          sizeText(sides).c_str(), maxWindowCells));
        const int place = anchor.empty() ? -1 : anchor[i];
        if (place < -1 || place >= sides[i])
            refuse("anchor is " + (isImage ? format("(%d, %d)", anchor[1], anchor[0]) : listed(anchor)) +
                   "; it must lie in the window of " + sizeText(sides) + ", or be -1 for its centre");
        cells *= call.axes[i].side = sides[i];
        call.axes[i].anchor = place < 0 ? sides[i] / 2 : place;
    }
}

void Arguments::readBorders(const std::vector<int>& borderTypes)
{
    if (borderTypes.size() != 1)
        checkLength("borderTypes", borderTypes.size());
    for (Axis& axis : call.axes)
    {
        const int given = borderTypes[borderTypes.size() > 1 ? axis.number : 0];
        axis.border = given & ~BORDER_ISOLATED;
        if ((axis.border < BORDER_CONSTANT || axis.border > BORDER_REFLECT_101) && axis.border != BORDER_SHRINK)
            refuse(format("borderType is %d; BORDER_CONSTANT, BORDER_REPLICATE, BORDER_REFLECT, BORDER_REFLECT_101, "
                          "BORDER_WRAP and BORDER_SHRINK are allowed, with or without BORDER_ISOLATED",
                          given));
    }
}

void Arguments::readParents()
{
    if (!array.isSubmatrix() || array.dims < 2)
        return;
    if (call.axes.size() < size_t(array.dims))
        refuse("flags holds ROI_READS_PARENT, so the window must have an entry for each axis of src");
    const PerAxis<Range> parent = locateInParent(array, call.src.steps, call.extents());
    if (!mask.empty() && locateInParent(mask, call.mask.steps, call.extents()) != parent)
        refuse("flags holds ROI_READS_PARENT, so mask must be the same part of a parent of the same size as src is");
    for (size_t i = 0; i < parent.size(); i++)
    {
        call.axes[i].outputs = call.axes[i].outputs - parent[i].start;
        call.axes[i].extent = parent[i].size();
        call.src.data += parent[i].start * call.src.steps[i];
        call.mask.data += mask.empty() ? 0 : parent[i].start * call.mask.steps[i];
    }
}

void Arguments::checkLength(const char* name, size_t entries) const
{
    if (entries != call.axes.size())
        refuse(
            format("%s has %d entries; it must have %d, one for each axis", name, int(entries), int(call.axes.size())));
}

void Arguments::checkFlatMethods(int methods) const
{
    if (methods != 0 && call.axes.size() > 2)
        refuse(format("flags holds %s; the classic methods are 2-D only, and src has %d axes",
                      flagNames(methods).c_str(), int(call.axes.size())));
}

void Arguments::addOutput(OutputArray dst, SampleType outputType, int index)
{
    const int matType = CV_MAKETYPE(outputType.depth, array.channels());
    if (index < 0)
        dst.createSameSize(array, matType);
    else
        dst.create(array.dims, array.size.p, matType, index);
    Mat output = dst.getMat(index);
    if (isImage && output.dims < 2)
        output = asImage(output);
    if (array.dims >= 2 && output.size != array.size) // a std::vector is always one row
        output = output.reshape(0, array.rows);
    PerAxis<int> extents;
    call.outputs.push_back(layoutOf(output, call.axes.size(), extents));
    call.outputs.back().type = outputType;
}

void Arguments::run(OutputArray dst, const WindowOp& op, SampleType outputType)
{
    addOutput(dst, outputType);
    runWindowOp(call, op);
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

} // namespace cv::xfilter
