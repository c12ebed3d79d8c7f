// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_CORE_CALL_HPP
#define OPENCV_XFILTER_CORE_CALL_HPP

// What a filter is asked to do, whatever public function it came through.

#include <functional>

#include "compat.hpp"
#include "core/axis_map.hpp"
#include "core/buffer.hpp"
#include "core/per_axis.hpp"

namespace cv::xfilter {

struct SampleType
{
    SampleType(int sampleDepth = CV_8U, WideInteger integers = WideInteger::none)
        : depth(sampleDepth), wide(integers == WideInteger::none ? wideIntegerOf(sampleDepth) : integers)
    {}

    int bytes() const { return CV_ELEM_SIZE1(depth); }
    bool isWide() const { return wide != WideInteger::none; }
    bool isInteger() const { return isWide() || depth <= CV_32S; }
    //! Whether a float holds every sample.
    bool fitsFloat() const { return !isWide() && depth != CV_32S && depth != CV_64F; }
    bool operator==(const SampleType& other) const { return wide == other.wide && (isWide() || depth == other.depth); }
    bool operator!=(const SampleType& other) const { return !(*this == other); }

    int depth; //!< of wide integers, it gives only the size
    WideInteger wide;
};

template <typename T> SampleType sampleTypeOf()
{
    if constexpr (std::is_same_v<T, unsigned>)
        return {CV_32S, WideInteger::unsigned32};
    else if constexpr (std::is_integral_v<T> && sizeof(T) == 8)
        return {CV_64F, std::is_signed_v<T> ? WideInteger::signed64 : WideInteger::unsigned64};
    else
        return DataType<T>::depth;
}

//! Of the same size, for a signed integer; otherwise the type itself.
inline SampleType unsignedTypeOf(SampleType type)
{
    if (type.isWide())
        return type.wide == WideInteger::signed64 ? sampleTypeOf<uint64>() : type;
    return type.depth == CV_8S    ? CV_8U
           : type.depth == CV_16S ? CV_16U
           : type.depth == CV_32S ? sampleTypeOf<unsigned>()
                                  : type;
}

//! An input or an output. A pixel's channels lie side by side.
struct Operand
{
    //! In C order, with no gaps.
    static Operand dense(const void* data, SampleType type, const PerAxis<int>& extents, int channels = 1);

    uchar* data = nullptr;
    SampleType type;
    PerAxis<ptrdiff_t> steps; //!< in bytes, for each axis
    //! If set, where each plane of a volume lies, in the place of `data` and the first two steps. Only tiles read it.
    const View<const uchar>* planes = nullptr;
};

//! A list that allocates nothing for the usual single output.
class Outputs
{
public:
    Outputs() = default;
    explicit Outputs(const Operand& output) : only(output) {}

    size_t size() const { return several.empty() ? size_t(only.data != nullptr) : several.size(); }
    Operand* begin() { return several.empty() ? &only : several.data(); }
    const Operand* begin() const { return several.empty() ? &only : several.data(); }
    Operand* end() { return begin() + size(); }
    const Operand* end() const { return begin() + size(); }
    Operand& operator[](size_t i) { return begin()[i]; }
    const Operand& operator[](size_t i) const { return begin()[i]; }

    void push_back(const Operand& output)
    {
        if (!only.data)
        {
            only = output;
            return;
        }
        if (several.empty())
            several.push_back(only);
        several.push_back(output);
    }

private:
    Operand only;
    std::vector<Operand> several;
};

struct Axis
{
    AxisMap map() const { return {extent, border}; }
    //! The positions that the outputs' windows cover.
    Range inputs() const { return {outputs.start - anchor, outputs.end + side - 1 - anchor}; }
    //! How far a window goes to its longer side.
    int reach() const { return std::max(anchor, side - 1 - anchor); }
    bool isSpanned() const { return side > 1; }
    bool reachesBorder() const { return outputs.start < anchor || outputs.end + side - 1 - anchor > extent; }

    int extent = 1;
    Range outputs{0, 1};      //!< the part of the axis that is filtered
    int side = 1, anchor = 0; //!< of the window
    int border = BORDER_REPLICATE;
    int number = -1; //!< among the caller's axes
};

struct MissingRules
{
    bool propagatesNan = false, keepsMissing = false;
    int minCount = 1;
};

struct WindowCall
{
    PerAxis<int> extents() const;
    PerAxis<int> outputExtents() const;
    double outputPixels() const;
    int spannedAxes() const;
    //! Of the window's box, and of its footprint.
    double boxCells() const;
    int cells() const;
    //! The anchor's place among the cells of the window's box, and whether the footprint has that cell.
    size_t anchorCell() const;
    bool holdsAnchor() const { return !footprint || footprint[anchorCell()] != 0; }
    //! Whether an axis that the window spans has that border.
    bool hasBorder(int border) const;
    //! Whether a mask or a shrinking border may take samples; and whether those or NaN may.
    bool dropsSamples() const { return mask.data || hasBorder(shrinkingBorder); }
    bool mayLackSamples() const { return dropsSamples() || !src.type.isInteger(); }
    int depth() const { return src.type.depth; }
    int pixelBytes() const { return src.type.bytes() * channels; }

    //! Two axes, both of which the window spans, with no gaps between pixels.
    bool isImage() const;
    //! Of an image or a volume: its columns, its rows, and the outputs of a plane.
    const Axis& x() const { return axes.back(); }
    const Axis& y() const { return axes[axes.size() - 2]; }
    Size size() const { return {x().outputs.size(), y().outputs.size()}; }
    int planes() const { return axes.size() > 2 ? axes[0].outputs.size() : 1; }

    //! The call for some of the outputs, counted as Axis::outputs is.
    WindowCall part(const PerAxis<Range>& region) const;
    //! The same along one axis.
    WindowCall part(size_t axis, Range positions) const;
    WindowCall writingTo(const Operand& output) const;
    //! The call with the guide as its source.
    WindowCall ofGuide() const;
    //! The footprint stays as it is.
    void swapAxes(size_t a, size_t b);
    //! Drops the axes of one pixel that the window does not span, and joins neighbours that it does not.
    WindowCall simplified() const;
    //! If true, simplified() would change nothing: the window reaches the border on every axis.
    bool isSimplified() const;

    PerAxis<Axis> axes;
    int channels = 1;
    Operand src, mask; //!< `data` is at position 0 of each axis. Without a mask it is null.
    Operand guide;     //!< likewise; only the filters of images take one
    int guideChannels = 0;
    Outputs outputs;                  //!< `data` is at the first output
    const uchar* footprint = nullptr; //!< a byte for each cell, in the axes' order; null for a box
    Scalar borderValue;
    bool keepsBorderValue = false; //!< it is not converted to the source's type first
    MissingRules missing;
    ptrdiff_t nextBlock = 0; //!< in a block, the bytes from its source to that of the next; for prefetching
};

using Kernel = std::function<void(const WindowCall&)>;

//! The part of an array of the source's extents that lies at the call's outputs.
Operand atOutputs(const WindowCall& call, Operand whole);

//! For the HAL. `real` is the part of the source that exists, counted from its first pixel.
WindowCall imageCall(const Mat& src, Rect real, const Mat& dst, Size window, Point anchor, int border);

} // namespace cv::xfilter

#endif
