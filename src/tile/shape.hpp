// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_TILE_SHAPE_HPP
#define OPENCV_XFILTER_TILE_SHAPE_HPP

#include "core/window.hpp"

namespace cv::xfilter {

//! A window of up to 8x7 cells as a number, so that a kernel can be compiled for it. Each row is a byte, the top one
//! the lowest.
struct Shape
{
    static constexpr Shape rectangle(int width, int height)
    {
        return {width, height, ((uint64(1) << width) - 1) * (0x0101010101010101 >> (64 - 8 * height))};
    }

    //! Its `rows` are 0 if the window is too large.
    static Shape of(const Window& window)
    {
        const auto [width, height] = window.size;
        if (width > 8 || height > 7 || !window.isFlat() || window.isWeighted())
            return {width, height, 0};
        uint64 rows = 0;
        for (const Run& run : window.rowRuns)
            rows |= ((uint64(1) << run.length) - 1) << (8 * run.y + run.x);
        return window.isRectangle() ? rectangle(width, height) : Shape{width, height, rows};
    }

    constexpr bool operator==(const Shape& other) const
    {
        return rows == other.rows && width == other.width && height == other.height;
    }

    int width, height;
    uint64 rows;
};

constexpr Shape cross3{3, 3, 0x020702}, cross5{5, 5, 0x04041f0404}, diamond5{5, 5, 0x040e1f0e04},
    ellipse5{5, 5, 0x041f1f1f04}, // OpenCV's
    octagon5{5, 5, 0x0e1f1f1f0e}; // ImageJ's radius 2
constexpr Shape cross7{7, 7, 0x0808087f080808}, ellipse7{7, 7, 0x083e7f7f7f3e08};

//! Its place in a list of shapes, or -1.
template <size_t Count> int indexOf(const Shape& shape, const Shape (&shapes)[Count])
{
    const Shape* found = std::find(shapes, shapes + Count, shape);
    return found == shapes + Count ? -1 : int(found - shapes);
}

} // namespace cv::xfilter

#endif
