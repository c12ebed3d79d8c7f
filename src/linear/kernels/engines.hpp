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

//! A kernel's Fourier transform, for blocks of one size.
struct KernelSpectrum
{
    //! A result errs by at most this, times the sum of the weights' magnitudes, times the block's largest sample.
    static constexpr double errorInFloat = 0x1p-19, errorInDouble = 0x1p-43;

    Mat values;       //!< CV_32F or CV_64F, as cv::dft packs them
    double magnitude; //!< the sum of the weights' magnitudes
    double tolerance; //!< by what share of the magnitudes of its products a result in floats may err
};

XFILTER_DECLARE_DISPATCHED(
    //! 3x3 and 5x5, if hasFloatKernels().
    bool correlateSmallSquare(const Tile& tile, const ImageKernel& kernel);
    //! If hasFloatKernels(), or from doubles to doubles.
    bool correlateInTwoPasses(const Tile& tile, const ImageKernel& kernel);
    bool correlateByFourier(const Tile& tile, const ImageKernel& kernel, const KernelSpectrum& spectrum))

} // namespace cv::xfilter

#endif
