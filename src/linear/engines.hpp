// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_LINEAR_ENGINES_HPP
#define OPENCV_XFILTER_LINEAR_ENGINES_HPP

#include "linear/gaussian.hpp"

namespace cv::xfilter::XFILTER_ISA {

void gaussianOfBinomial(const Tile& tile);

void gaussianInFixedPoint(const Tile& tile, const GaussianJob& job);

//! For GaussianEngine::smallSquares. Returns false if a result is not finite.
bool gaussianOfSmallSquare(const Tile& tile, const GaussianJob& job);

//! For GaussianEngine::shortFloats. Returns false if a result is not finite.
bool gaussianOfShortFloatKernels(const Tile& tile, const GaussianJob& job);

//! For a patch where samples are missing. Returns false if it needs sums in double after all.
bool gaussianAroundMissing(const Tile& tile, const GaussianJob& job);

} // namespace cv::xfilter::XFILTER_ISA

#endif
