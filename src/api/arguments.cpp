// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "api/arguments.hpp"

#include "core/window.hpp"

namespace cv::xfilter {
namespace {

Operand layoutOfAnyArray(const Mat& array, size_t count, PerAxis<int>& extents)
{
    Operand operand{array.data, array.depth(), {}};
    extents.resize(0);
    const auto add = [&](int extent, size_t step) {
        extents.push_back(extent);
        operand.steps.push_back(ptrdiff_t(step));
    };
    if (array.dims < 2)
    {
        if (count > 1)
            add(1, array.total() * array.elemSize());
        add(int(array.total()), array.elemSize());
    }
    else
        for (int axis = 0; axis < array.dims; axis++)
            if (count != 1 || array.dims != 2 || axis != int(array.cols == 1) || array.size[axis] != 1)
                add(array.size[axis], array.step[axis]);
    if (extents.size() + 1 == count)
        add(array.channels(), array.elemSize1());
    return operand;
}

//! An array as `count` axes, if it can be: a lone row or column has one, and the channels may be the last.
XFILTER_INLINE Operand layoutOf(const Mat& array, size_t count, PerAxis<int>& extents)
{
    if (array.dims != 2 || count != 2)
        return layoutOfAnyArray(array, count, extents);
    extents = {array.rows, array.cols};
    return {array.data, array.depth(), {ptrdiff_t(array.step[0]), ptrdiff_t(array.step[1])}};
}

//! Without a size, whichever other argument shows the most.
size_t countAxes(const Mat& src, const std::optional<Mat>& mask, const WindowArguments& window)
{
    if (!window.size.empty() || window.footprint.empty())
        return window.size.size();
    if (!window.anchor.empty())
        return window.anchor.size();
    const auto axesOf = [](const Mat& flags) {
        return flags.empty() ? 0 : axesOfArray(flags) + int(flags.channels() > 1);
    };
    return std::min(std::max({axesOfArray(src), mask ? axesOf(*mask) : 0, axesOf(window.footprint)}),
                    axesOfArray(src) + 1);
}

//! The range of each of so many axes in the parent, counted from the sub-array's corner; as Mat::locateROI has it.
PerAxis<Range> locateInParent(const Mat& array, size_t count)
{
    PerAxis<Range> parent;
    ptrdiff_t before = array.data - array.datastart, last = array.dataend - array.datastart - 1;
    for (int axis = 0; axis < array.dims; axis++)
    {
        const auto step = ptrdiff_t(array.step[axis]);
        const int offset = int(before / step);
        parent.push_back({-offset, std::max(int(last / step) + 1 - offset, array.size[axis])});
        before %= step;
        last %= step;
    }
    // The same axes as layoutOf gives.
    while (parent.size() < 2)
        parent.insert(0, {0, 1});
    if (count == 1)
        return {parent[array.dims == 2 && array.cols == 1 ? 0 : 1]};
    parent.resize(count, {0, array.channels()});
    return parent;
}

} // namespace

Arguments::Arguments(const char* caller, InputArray src, const WindowArguments& window, int callFlags,
                     InputArray maskArray, bool takesBooleans)
    : CallChecks(caller, "src", src, callFlags, takesBooleans), isImage(window.isImage)
{
    if (maskArray.kind() != _InputArray::NONE && !maskArray.empty())
        mask = mapped.input(maskArray);
    if (isImage && array.dims > 2)
        refuse(format("src has %d dimensions; at most 2 are allowed here, and more in the ND functions", array.dims));
    const size_t count = isImage ? 2 : countAxes(array, mask, window);
    PerAxis<int> extents;
    call.src = layoutOf(array, count, extents);
    call.src.type = type;
    if (extents.size() != count)
        refuse(format("%s has %d entries; it must have %d, one for each axis of src, or one more for the channels",
                      window.size.empty() && !window.anchor.empty() ? "anchor" : window.listName, int(count),
                      axesOfArray(array)));
    call.channels = count <= size_t(axesOfArray(array)) ? array.channels() : 1;
    for (size_t i = 0; i < count; i++)
        call.axes.push_back({extents[i], {0, extents[i]}, 1, 0, BORDER_REPLICATE, int(i)});
    if (mask)
        readMask(extents);
    readWindow(window);
    readBorders(window.borderTypes);
    call.borderValue = window.borderValue;
    if (window.minCount < 1)
        refuse(format("minCount is %d; it must be at least 1", window.minCount));
    call.missing = {(flags & NAN_PROPAGATE) != 0, (flags & KEEP_MISSING) != 0, window.minCount};
    const auto isolates = [](int border) { return (border & BORDER_ISOLATED) != 0; };
    if (array.isSubmatrix() && std::none_of(window.borderTypes.begin(), window.borderTypes.end(), isolates) &&
        (flags & ROI_READS_PARENT || (array.dims <= 2 && !mask)))
        readParents();
}

String Arguments::sizeText(const PerAxis<int>& sides) const
{
    return isImage ? format("%dx%d", sides[1], sides[0]) : listed(sides);
}

Operand Arguments::operandOf(const char* name, const Mat& values, PerAxis<int>& extents) const
{
    const size_t count = call.axes.size();
    Operand operand = layoutOf(values, count, extents);
    if (extents.size() != count || (values.channels() > 1 && size_t(axesOfArray(values)) >= count))
        refuse(format("%s is %s with %d dimensions; it must have one channel and the %d axes of src", name,
                      typeToString(values.type()).c_str(), values.dims, int(count)));
    return operand;
}

Operand Arguments::flagsOf(const char* name, const Mat& values, PerAxis<int>& extents) const
{
    if (values.depth() != CV_8U && !isBoolean(values.depth()))
        refuse(format("%s is %s; it must be CV_8U", name, typeToString(values.type()).c_str()));
    Operand operand = operandOf(name, values, extents);
    operand.type = CV_8U;
    return operand;
}

void Arguments::readMask(const PerAxis<int>& extents)
{
    PerAxis<int> own;
    call.mask = flagsOf("mask", *mask, own);
    if (extents.size() > 2 && own.back() == 1 && extents.back() > 1)
    {
        own.back() = extents.back();
        call.mask.steps.back() = 0;
    }
    if (own != extents)
        refuse((isImage ? "mask is " : "mask has the size ") + sizeText(own) + "; it must have the size of src, " +
               sizeText(extents));
}

void Arguments::readWindow(const WindowArguments& window)
{
    if (!window.footprint.data)
        return setSides(window.size, window.anchor, window.listName);
    footprint = window.footprint;
    PerAxis<int> sides;
    flagsOf("footprint", *footprint, sides);
    if (!window.size.empty() && sides != window.size)
        refuse(String(window.listName) + " is " + sizeText(window.size) + "; with this footprint it must be empty or " +
               sizeText(sides));
    setSides(sides, window.anchor, "footprint");
    const auto cells = ptrdiff_t(call.boxCells());
    const ptrdiff_t gaps = std::count(footprint->data, footprint->data + cells, 0);
    if (gaps == cells)
        refuse("footprint is all zeros; it must have a non-zero cell");
    call.footprint = gaps > 0 ? footprint->data : nullptr;
}

void Arguments::setSides(const PerAxis<int>& sides, const PerAxis<int>& anchor, const char* name)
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

void Arguments::readBorders(const PerAxis<int>& borderTypes)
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
    const PerAxis<Range> parent = locateInParent(array, call.axes.size());
    if (mask && locateInParent(*mask, call.axes.size()) != parent)
        refuse("flags holds ROI_READS_PARENT, so mask must be the same part of a parent of the same size as src is");
    for (size_t i = 0; i < parent.size(); i++)
    {
        call.axes[i].outputs = call.axes[i].outputs - parent[i].start;
        call.axes[i].extent = parent[i].size();
        call.src.data += parent[i].start * call.src.steps[i];
        call.mask.data += mask ? parent[i].start * call.mask.steps[i] : 0;
    }
}

void Arguments::checkCommonType(const char* name, const Mat& image, bool isGuide) const
{
    const int depth = image.depth(), channels = image.channels();
    if ((depth != CV_8U && depth != CV_16U && depth != CV_16S && depth != CV_32F) || channels > 4 ||
        (isGuide && channels % 2 == 0))
        refuse(format("%s is %s; CV_8U, CV_16U, CV_16S and CV_32F with %s channels are allowed", name,
                      typeToString(image.type()).c_str(), isGuide ? "1 or 3" : "1 to 4"));
}

void Arguments::addGuide(const char* name, InputArray image)
{
    const Mat& guide = guideArray.emplace(mapped.input(image));
    if (guide.empty() || guide.dims > 2)
        refuse(format("%s is empty, or has more than 2 dimensions; it must be an image", name));
    checkCommonType(name, guide, true);
    PerAxis<int> extents;
    call.guide = layoutOf(guide, 2, extents);
    call.guideChannels = guide.channels();
    if (extents != call.outputExtents())
        refuse(String(name) + " is " + sizeText(extents) + "; it must have the size of src, " +
               sizeText(call.outputExtents()));

    const PerAxis<Range> parent = locateInParent(guide, 2);
    for (size_t i = 0; i < 2; i++)
    {
        Axis& axis = call.axes[i];
        const Range shared = Range(0, axis.extent) & (parent[i] + axis.outputs.start);
        call.guide.data += (shared.start - axis.outputs.start) * call.guide.steps[i];
        call.src.data += shared.start * call.src.steps[i];
        call.mask.data += mask ? shared.start * call.mask.steps[i] : 0;
        axis.extent = shared.size();
        axis.outputs = axis.outputs - shared.start;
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
    if (!dst.needed())
        refuse("the output is noArray(); it must be an array");
    if (call.mask.data && call.mask.steps.back() == 0 && call.axes.back().isSpanned())
        refuse("mask has one entry on the last axis, which the window spans; it must have the size of src");
    const bool staysBoolean = isBoolean(array.depth()) && isBoolean(outputType.depth);
    const int matType = CV_MAKETYPE(outputType.depth, array.channels());
    if (index < 0 && array.dims == 2)
        dst.create(array.rows, array.cols, matType);
    else
        dst.create(array.dims, array.size.p, matType, index);
    Mat output = mapped.output(dst, index);
    if (array.dims == 2 && (output.dims < 2 || output.rows != array.rows)) // a std::vector is always one row
        output = asImage(output).reshape(0, array.rows);
    PerAxis<int> extents;
    Operand operand = layoutOf(output, call.axes.size(), extents);
    operand.type = staysBoolean ? CV_8U : outputType;
    call.outputs.push_back(operand);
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
    const Size size = src.dims() == 2 ? src.size() : Size(int(src.total()), 1);
    x = size.width == 1;
    y = size.height == 1;
}

bool copyImage(InputArray src, OutputArray dst)
{
    if (src.empty() || src.dims() > 2)
        return false;
    const Mat copy = src.getMat().clone(); // they may overlap
    copy.copyTo(dst);
    return true;
}

} // namespace cv::xfilter
