// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_MEAN_ENGINES_HPP
#define OPENCV_XFILTER_MEAN_ENGINES_HPP

#include <functional>

#include "mean/mean.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! Sums, perhaps with weights, each window of a plane of the tile's input size into a plane of its output size.
using WindowSums = std::function<void(View<const double> samples, View<double> sums)>;

//! Filters any tile, one channel at a time, in double. `fullWeight` is the sum over a window of ones.
void averageByChannel(const Tile& tile, const Averaging& averaging, double fullWeight, const WindowSums& sumWindows);

//! Where hasIntegerMeanEngine() holds. It takes no notice of missing samples.
void meanOfIntegers(const Tile& tile, bool normalizes);

//! For CV_32S, CV_32F and CV_64F in a box, summed in double. It takes no notice of missing samples. Returns how many
//! rows it did: it stops at NaN, at infinity, and where subtracting a large sample would cost a small result its
//! accuracy. `counts` may give each output a divisor of its own; one of 0 gives NaN.
int meanByRunningSums(const Tile& tile, double divisor, View<const int> counts = {});

//! For a patch where samples are missing. Returns false if it needs averageByChannel() after all.
bool meanAroundMissing(const Tile& tile, const Averaging& averaging);

//! For a patch that only a shrinking border takes samples from. Doubles must have one channel. Returns false if it has
//! met NaN or infinity.
bool meanAtShrinkingBorder(const Tile& tile);

//! Output row y of narrow integers, from its sums and counts. An empty window gives its own sample.
void divideSums(const Tile& tile, int y, const int* sums, const int* counts);

//! For small windows of unsigned integers where samples are missing. Returns false for any other.
bool meanOfPackedSamples(const Tile& tile);

//! For MeanEngine::smallSquares. Returns false if a sum was not finite,
//! or one of 32-bit integers may have overflowed.
bool meanOfSmallSquare(const Tile& tile);

//! For int64, whose sums may wrap on the way, and for finite doubles.
template <typename T> void sumBySummedArea(View<const T> src, View<T> dst, Size size, const Window& window);
template <typename T> void sumByRunningSum(View<const T> src, View<T> dst, Size size, const Window& window);

} // namespace cv::xfilter::XFILTER_ISA

#endif
