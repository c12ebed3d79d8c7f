// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_MORPHOLOGY_MORPHOLOGY_HPP
#define OPENCV_XFILTER_MORPHOLOGY_MORPHOLOGY_HPP

#include "driver/driver.hpp"

namespace cv::xfilter {

//! With the numbers of cv::MorphTypes.
enum class Morphology
{
    erosion,
    dilation,
    opening,
    closing,
    gradient,
    topHat,
    blackHat
};

struct GreyMorphology
{
    Morphology operation;
    int iterations = 1;               //!< negative for until nothing changes
    std::vector<double> heights = {}; //!< of the footprint's cells, in raster order; none for a flat element
    bool isSciPy = false;
    bool isBoolean = false; //!< any byte but 0 is true, and true results are 1
    bool mirrors = true;    //!< the window, in the second half of an opening or closing
};

struct BinaryMorphology
{
    Morphology operation;
    int iterations; //!< negative for until nothing changes
    uchar trueValue;
};

//! The op refers to the job.
WindowOp greyMorphologyOp(const WindowCall& call, const GreyMorphology& job);
WindowOp greyMorphologyOp(const WindowCall& call, const GreyMorphology&& job) = delete;

//! Makes the iterations of a flat box one step of a larger box, unless that would have too many cells. Under a border
//! that reflects, the results may differ.
void mergeIterations(WindowCall& call, GreyMorphology& job);

//! Fills the call's output with the difference of two arrays of its source's type; it may be either of them.
void writeDifference(const WindowCall& call, const Operand& upper, const Operand& lower, bool saturates = true);

//! The call's mask holds the pixels that may change.
WindowOp binaryMorphologyOp(const BinaryMorphology& job);

//! Whether a constant border has cv::morphologyDefaultBorderValue(), which is never a window's extreme.
bool hasNeutralBorder(const WindowCall& call);
void shrinkConstantBorders(WindowCall& call);

//! The call's window, mirrored about its anchor. `footprint` takes its cells.
WindowCall withMirroredWindow(const WindowCall& call, std::vector<uchar>& footprint);

XFILTER_DECLARE_DISPATCHED(
    //! One erosion or dilation by an element that is not flat. SciPy's arithmetic takes no missing integers.
    WindowOp nonFlatStepOp(const WindowCall& call, bool dilates, const std::vector<double>& heights, bool isSciPy);
    //! At a bit a pixel. The call fills all its extents, and has one border: constant, or shrinking.
    void filterBits(const WindowCall& call, const BinaryMorphology& job))

} // namespace cv::xfilter

#endif
