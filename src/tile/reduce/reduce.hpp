// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_TILE_REDUCE_REDUCE_HPP
#define OPENCV_XFILTER_TILE_REDUCE_REDUCE_HPP

// Minimum, maximum and sum over windows. Nothing is ever subtracted, so a huge value or a NaN
// reaches only the windows that hold it.

#include "simd/reduction.hpp"
#include "tile/tile.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! Reduces each window of a one-channel plane. Integer sums wrap. It takes no notice of weights.
template <Reduction F, typename T> void reducePlane(View<const T> src, View<T> dst, Size size, const Window& window);

//! Reduces a tile's channels side by side, masked or not; a sum is divided by `divisor`.
//! A sum in double also takes a tile of floats, in a rectangle.
//! Returns false if it met NaN or infinity, which a minimum or maximum may have passed over.
template <Reduction F, typename T> bool reduceTile(const Tile& tile, T divisor = 1);

//! Sums each window by `sum`, which is reducePlane or its like, and takes a weighted window a layer at a time.
template <typename T, typename Sum>
void sumLayers(View<const T> src, View<T> dst, Size size, const Window& window, Sum sum)
{
    if (!window.isWeighted())
        return sum(src, dst, size, window);
    const Plane<T> part(size);
    for (const WindowLayer& layer : window.layers)
    {
        sum(src.from(layer.corner.x, layer.corner.y), part, size, layer.cells);
        const bool isFirst = &layer == &window.layers.front();
        for (int y = 0; y < size.height; y++)
            for (int x = 0; x < size.width; x++)
                dst[y][x] = (isFirst ? T(0) : dst[y][x]) + part[y][x] * T(layer.weight);
    }
}

//! Counts, for each output, the cells of its window for which test(x, y) holds.
template <typename Test> void countInWindows(View<int> counts, Size size, const Window& window, Test test)
{
    const Size input = window.inputFor(size);
    const Plane<int> flags(input);
    for (int y = 0; y < input.height; y++)
    {
        int* __restrict row = flags[y];
        for (int x = 0; x < input.width; x++)
            row[x] = test(x, y);
    }
    sumLayers<int>(flags, counts, size, window, reducePlane<Reduction::sum, int>);
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
