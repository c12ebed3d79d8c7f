// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_SORTED_VOLUME_COORDINATES_HPP
#define OPENCV_XFILTER_RANK_SORTED_VOLUME_COORDINATES_HPP

// As coordinates.hpp, for the planes of a volume. Each of the three coordinates is below 255.

#include "rank/sorted/coordinates.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! A chunk's xs, then its ys, then its zs.
class VolumeCoordinates
{
public:
    VolumeCoordinates(const SortedTile& sorted, int pitch) : bytes(size_t(3) * sorted.chunks * chunk)
    {
        const SortedTile::Order order = sorted.order();
        const unsigned reciprocal = ((1U << 24) + pitch - 1) / pitch;
        for (size_t first = 0, end = size_t(sorted.chunks) * chunk; first < end; first += chunk)
        {
            uchar* __restrict to = bytes + 3 * first;
            for (size_t i = 0; i < chunk; i++)
            {
                const unsigned row = order.y(first + i), z = row * reciprocal >> 24;
                to[i] = uchar(order.x(first + i));
                to[chunk + i] = uchar(row - z * pitch);
                to[chunk + chunk + i] = uchar(z);
            }
            for (size_t i = sorted.count - first; i < chunk; i++)
                to[i] = UCHAR_MAX;
        }
    }

protected:
    const Buffer<uchar> bytes;
};

class BoxCoordinates : VolumeCoordinates
{
    using V = Vec<uchar>;

public:
    BoxCoordinates(const SortedTile& sorted, const Window& box) : VolumeCoordinates(sorted, box.pitch), window(box) {}

    struct Row
    {
        static XFILTER_INLINE Vec<int> marksOf(Vec<int> columns) { return repeated<uchar>(columns); }

        XFILTER_INLINE uint64 bitsInside(size_t first, int mark) const
        {
            const uchar *xs = coordinates + 3 * first, *ys = xs + chunk, *zs = ys + chunk;
            const V left = broadcastMark<uchar>(mark), zero = broadcast(uchar(0));
            uint64 bits = 0;
            // What lies before the window wraps round to a large distance.
            for (int i = 0; i < chunk; i += V::lanes)
                bits |= bitsLessEqual(max(subtractSaturated(load(xs + i) - left, lastColumn),
                                          max(subtractSaturated(load(ys + i) - top, lastRow),
                                              subtractSaturated(load(zs + i) - front, lastPlane))),
                                      zero)
                        << i;
            return bits;
        }

        const uchar* coordinates;
        V top, front, lastColumn, lastRow, lastPlane;
    };

    XFILTER_INLINE Row row(int y) const
    {
        return {bytes,
                broadcast(uchar(y % window.pitch)),
                broadcast(uchar(y / window.pitch)),
                broadcast(uchar(window.size.width - 1)),
                broadcast(uchar(window.sliceHeight() - 1)),
                broadcast(uchar(window.planes - 1))};
    }

private:
    const Window& window;
};

//! For a squared radius below 255, in which sums of squares may saturate.
class BallCoordinates : VolumeCoordinates
{
    using V = Vec<uchar>;

public:
    BallCoordinates(const SortedTile& sorted, const Window& ball) : VolumeCoordinates(sorted, ball.pitch), window(ball)
    {
        for (int i = 0; i < vectorBytes; i++)
            complements[i] = uchar(UCHAR_MAX - i % 16 * (i % 16));
    }

    struct Row
    {
        XFILTER_INLINE Vec<int> marksOf(Vec<int> columns) const { return repeated<uchar>(columns + broadcast(radius)); }

        XFILTER_INLINE uint64 bitsInside(size_t first, int mark) const
        {
            const uchar *xs = coordinates + 3 * first, *ys = xs + chunk, *zs = ys + chunk;
            const auto complement = [&](const uchar* along, V centre) XFILTER_INLINE_LAMBDA {
                return TableIndices(absDiff(load(along), centre)).lookUp(table);
            };
            const V all = broadcast(uchar(UCHAR_MAX));
            uint64 bits = 0;
            for (int i = 0; i < chunk; i += V::lanes)
            {
                const V left = subtractSaturated(complement(xs + i, broadcastMark<uchar>(mark)),
                                                 complement(ys + i, centreRow) ^ all);
                bits |= bitsLessEqual(leastLeft, subtractSaturated(left, complement(zs + i, centrePlane) ^ all)) << i;
            }
            return bits;
        }

        const uchar *coordinates, *table;
        int radius;
        V centreRow, centrePlane, leastLeft;
    };

    XFILTER_INLINE Row row(int y) const
    {
        const int radius = window.planes / 2;
        return {bytes,
                complements,
                radius,
                broadcast(uchar(y % window.pitch + radius)),
                broadcast(uchar(y / window.pitch + radius)),
                broadcast(uchar(UCHAR_MAX - window.ballRadiusSquared))};
    }

private:
    const Window& window;
    uchar complements[vectorBytes]; //!< 255 less each square, so that a distance beyond the table leaves nothing
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
