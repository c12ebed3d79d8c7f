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
};

struct BinaryMorphology
{
    Morphology operation;
    int iterations; //!< negative for until nothing changes
    uchar trueValue;
};

WindowOp greyMorphologyOp(const WindowCall& call, const GreyMorphology& job);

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
