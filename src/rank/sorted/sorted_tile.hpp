// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_SORTED_SORTED_TILE_HPP
#define OPENCV_XFILTER_RANK_SORTED_SORTED_TILE_HPP

#include "simd/sample_range.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! Engines test this many sorted coordinates at a time, which fills one mask.
constexpr int chunk = 64;

//! The positions of a plane's samples, in rising order of their values.
class SortedTile
{
public:
    template <typename T> SortedTile(View<const T> samples, Size extent, const SampleRange<T>& range);
    template <typename T>
    SortedTile(View<const T> samples, Size extent) : SortedTile(samples, extent, SampleRange<T>(samples, extent))
    {}

    //! Cheap to copy, so that a loop can keep it in registers. The last chunk is filled up with zeros.
    struct Order
    {
        //! y << xBits | x
        unsigned position(size_t rank) const { return positions[rank] & mask; }
        unsigned x(size_t rank) const { return positions[rank] & xMask; }
        unsigned y(size_t rank) const { return position(rank) >> xBits; }

        const unsigned* positions;
        unsigned xMask, mask, xBits;
    };

    static int xBitsFor(Size extent) { return bitWidth(extent.width - 1); }
    Order order() const { return {positions, (1U << xBits) - 1, (1U << positionBits) - 1, unsigned(xBits)}; }

    //! Lists the coordinates in order of rank, and fills up to `length` with a point that is in no window.
    template <typename Coordinate>
    void listCoordinates(Coordinate* __restrict xs, Coordinate* __restrict ys, int length) const
    {
        const Order sorted = order();
        for (int rank = 0, end = count; rank < end; rank++)
        {
            xs[rank] = Coordinate(sorted.x(rank));
            ys[rank] = Coordinate(sorted.y(rank));
        }
        std::fill(xs + count, xs + length, Coordinate(-1));
        std::fill(ys + count, ys + length, Coordinate(-1));
    }

    const Size size;
    const int count, chunks;

private:
    template <typename T> void sortByNetwork(View<const T> samples, const SampleRange<T>& range);
    template <typename T> void sortByRadix(View<const T> samples, const SampleRange<T>& range);

    const int xBits, positionBits;
    const Buffer<unsigned> positions; //!< y << xBits | x, below bits that mean nothing
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
