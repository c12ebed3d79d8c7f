// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_TILE_WIDE_INTEGERS_HPP
#define OPENCV_XFILTER_TILE_WIDE_INTEGERS_HPP

// Unsigned 32-bit and 64-bit integers have no engines of their own. Each channel of a tile is recoded in a depth that
// has, filtered as an image, and decoded.

#include <functional>

#include "tile/tile.hpp"

namespace cv::xfilter {

using RecodedFilter = std::function<void(const WindowCall& scratch, const Window& window)>;

//! Filters a tile of such integers as they are, or else does nothing and returns false.
using DirectFilter = bool (*)(const Tile& tile);

//! The recoded image is CV_32S, and in the same order. With `other`, a result is the mean of both filters', rounded
//! down. `finish` sees each tile once it has its results.
void rankWideIntegers(const WindowCall& volume, const Window& window, const RecodedFilter& filter,
                      const RecodedFilter& other, const std::function<void(const Tile&)>& finish, DirectFilter direct);

//! The recoded image is CV_64F, less an offset. Where the filter gives NaN, the source's sample stays.
void averageWideIntegers(const WindowCall& volume, const Window& window, const RecodedFilter& filter);

} // namespace cv::xfilter

#endif
