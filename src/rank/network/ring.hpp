// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_NETWORK_RING_HPP
#define OPENCV_XFILTER_RANK_NETWORK_RING_HPP

#include "compiler.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! The last few items of a stream. A table stands in for remainders, whose arithmetic takes the ports of the vectors.
template <typename Item, int Slots> class Ring
{
public:
    //! Counts from some place in the ring, for up to two turns.
    struct Cursor
    {
        XFILTER_INLINE Item& operator[](int i) const { return *at[i]; }
        XFILTER_INLINE void advance(int by, const Ring& ring) { at += at + by < ring.table + Slots ? by : by - Slots; }

        Item* const* at;
    };

    Ring()
    {
        for (int i = 0; i < 3 * Slots; i++)
            table[i] = items + i % Slots;
    }
    Ring(const Ring&) = delete;
    Ring& operator=(const Ring&) = delete;

    Cursor start() const { return {table}; }

private:
    Item items[Slots];
    Item* table[3 * Slots];
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
