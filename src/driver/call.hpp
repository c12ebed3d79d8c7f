// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_DRIVER_CALL_HPP
#define OPENCV_XFILTER_DRIVER_CALL_HPP

// What a filter is asked to do, whatever public function it came through.

#include <vector>

#include "compat.hpp"
#include "driver/per_axis.hpp"
#include "window/source.hpp"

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
};

struct Axis
{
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
    int spannedAxes() const;
    //! Of the window's box, and of its footprint.
    double boxCells() const;
    int cells() const;
    //! The anchor's place among the cells of the window's box, and whether the footprint has that cell.
    size_t anchorCell() const;
    bool holdsAnchor() const { return !footprint || footprint[anchorCell()] != 0; }
    //! Whether an axis that the window spans has that border.
    bool hasBorder(int border) const;
    bool mayLackSamples() const { return mask.data || hasBorder(shrinkingBorder) || !src.type.isInteger(); }

    //! The call for some of the outputs, counted as Axis::outputs is.
    WindowCall part(const PerAxis<Range>& region) const;
    WindowCall writingTo(const Operand& output) const;
    //! The footprint stays as it is.
    void swapAxes(size_t a, size_t b);
    //! Drops the axes of one pixel that the window does not span, and joins neighbours that it does not.
    WindowCall simplified() const;
    //! If true, simplified() would change nothing: the window reaches the border on every axis.
    bool isSimplified() const;

    PerAxis<Axis> axes;
    int channels = 1;
    Operand src, mask;                //!< `data` is at position 0 of each axis. Without a mask it is null.
    std::vector<Operand> outputs;     //!< `data` is at the first output
    const uchar* footprint = nullptr; //!< a byte for each cell, in the axes' order; null for a box
    Scalar borderValue;
    bool keepsBorderValue = false; //!< it is not converted to the source's type first
    MissingRules missing;
    ptrdiff_t nextBlock = 0; //!< in a block, the bytes from its source to that of the next; for prefetching
};

//! For the HAL. `real` is the part of the source that exists, counted from its first pixel.
WindowCall imageCall(const Mat& src, Rect real, const Mat& dst, Size window, Point anchor, int border);

} // namespace cv::xfilter

#endif
