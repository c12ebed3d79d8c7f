// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_LINEAR_KERNELS_ENGINES_HPP
#define OPENCV_XFILTER_LINEAR_KERNELS_ENGINES_HPP

// The kernels for tiles. Each takes no notice of missing samples, and returns false if the blocks must do the tile
// again.

#include "linear/kernels/correlation.hpp"
#include "tile/tile.hpp"

namespace cv::xfilter {

//! The kernel of an image: its cells, or its two factors, or both.
struct ImageKernel
{
    const std::vector<double>& cells;
    std::vector<double> alongX, alongY;
    double offset;
};

//! Whether the kernels in float take that pair of depths.
constexpr bool hasFloatKernels(int source, int output)
{
    const bool isCommon = source == CV_8U || source == CV_16U || source == CV_16S || source == CV_32F;
    return isCommon && (output == source || output == CV_32F || (source == CV_8U && output == CV_16S));
}

//! Calls visit(T(), Result()) with the types of such a pair.
template <typename Visit> bool visitKernelTypes(const Tile& tile, Visit visit)
{
    const bool givesFloats = tile.outputDepth() == CV_32F;
    switch (tile.depth)
    {
    case CV_8U:
        if (tile.outputDepth() == CV_16S)
            return visit(uchar(), short());
        return givesFloats ? visit(uchar(), float()) : visit(uchar(), uchar());
    case CV_16U: return givesFloats ? visit(ushort(), float()) : visit(ushort(), ushort());
    case CV_16S: return givesFloats ? visit(short(), float()) : visit(short(), short());
    default: return visit(float(), float());
    }
}

//! How a kernel is applied by the Fourier transform.
struct FourierJob
{
    //! A result errs by at most this, times the sum of the weights' magnitudes, times the tile's largest sample.
    static constexpr double errorInFloat = 0x1p-19, errorInDouble = 0x1p-43;

    Size block; //!< of the transform. A tile may be two blocks, one above the other
    bool isInFloat = false;
    double magnitude = 0; //!< the sum of the weights' magnitudes
    double tolerance = 0; //!< by what share of the magnitudes of its products a result in floats may err
};

using TileCorrelation = std::function<bool(const Tile&)>;

XFILTER_DECLARE_DISPATCHED(
    //! 3x3 and 5x5, if hasFloatKernels().
    bool correlateSmallSquare(const Tile& tile, const ImageKernel& kernel);
    //! If hasFloatKernels(), or from doubles to doubles.
    bool correlateInTwoPasses(const Tile& tile, const ImageKernel& kernel);
    //! It holds the spectrum, and refers to `kernel`.
    TileCorrelation correlationByFourier(const ImageKernel& kernel, Size box, const FourierJob& job))

} // namespace cv::xfilter

#endif
