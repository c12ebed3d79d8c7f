// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_SORTED_COORDINATES_HPP
#define OPENCV_XFILTER_RANK_SORTED_COORDINATES_HPP

// Where a sorted tile's samples lie, stored so that a chunk of them can be tested against a window at once.
// Each class has a Row, for the windows of one row of outputs. Its marksOf(columns) describes those outputs' windows
// in 32 bits each, ready to broadcast. Its bitsInside(first, mark) has a bit for each of the chunk's samples, from rank
// `first` on, that lies in the window. The last chunk is filled up with the highest coordinates: a tile that leaves
// room in it is too small to reach them.

#include "core/window.hpp"
#include "rank/sorted/sorted_tile.hpp"
#include "simd/bits.hpp"
#include "simd/native.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! Repeats each lane's low T throughout the lane.
template <typename T> XFILTER_INLINE Vec<int> repeated(Vec<int> values)
{
    const Vec<int> low = values & broadcast(int(T(-1))), twice = low + Vec<int>{v_shl<16>(low.native)};
    return sizeof(T) == 1 ? twice + Vec<int>{v_shl<8>(twice.native)} : twice;
}

template <typename T> XFILTER_INLINE Vec<T> broadcastMark(int mark)
{
    if constexpr (sizeof(T) == 1)
        return {v_reinterpret_as_u8(broadcast(mark).native)};
    else
        return {v_reinterpret_as_u16(broadcast(mark).native)};
}

//! For a rectangle. Coordinates must fit their type.
template <typename Coordinate> class RectangleCoordinates
{
    using V = Vec<Coordinate>;

public:
    RectangleCoordinates(const SortedTile& sorted, const Window& window)
        : box(window.size), coordinates(size_t(2) * sorted.chunks * chunk)
    {
        const SortedTile::Order order = sorted.order();
        for (size_t first = 0, end = size_t(sorted.chunks) * chunk; first < end; first += chunk)
        {
            Coordinate* __restrict to = coordinates + 2 * first;
            for (size_t i = 0; i < chunk; i++)
            {
                to[i] = Coordinate(order.x(first + i));
                to[chunk + i] = Coordinate(order.y(first + i));
            }
            for (size_t i = sorted.count - first; i < chunk; i++)
                to[i] = to[chunk + i] = Coordinate(-1);
        }
    }

    struct Row
    {
        XFILTER_INLINE Vec<int> marksOf(Vec<int> columns) const
        {
            return repeated<Coordinate>(columns + broadcast(width - 1));
        }

        XFILTER_INLINE uint64 bitsInside(size_t first, int mark) const
        {
            const Coordinate *xs = coordinates + 2 * first, *ys = xs + chunk;
            const V right = broadcastMark<Coordinate>(mark);
            uint64 bits = 0;
            // What lies right of or below the window wraps round to a large distance.
            for (int i = 0; i < chunk; i += V::lanes)
                bits |= bitsBothLessEqual(right - load(xs + i), lastColumn, bottom - load(ys + i), lastRow) << i;
            return bits;
        }

        const Coordinate* coordinates;
        int width;
        V lastColumn, lastRow, bottom;
    };

    XFILTER_INLINE Row row(int y) const
    {
        return {coordinates, box.width, broadcast(Coordinate(box.width - 1)), broadcast(Coordinate(box.height - 1)),
                broadcast(Coordinate(y + box.height - 1))};
    }

private:
    const Size box;
    const Buffer<Coordinate> coordinates; //!< a chunk's xs, then its ys
};

//! For a disc in an input of up to 256x256, as pairs of bytes. A distance that wraps stays beyond the radius.
class NarrowDiscCoordinates
{
public:
    NarrowDiscCoordinates(const SortedTile& sorted, const Window& disc)
        : window(disc), pairs(size_t(sorted.chunks) * chunk)
    {
        const SortedTile::Order order = sorted.order();
        ushort* __restrict to = pairs;
        for (size_t rank = 0, end = sorted.count; rank < end; rank++)
            to[rank] = ushort(order.y(rank) << 8 | order.x(rank));
        std::fill(to + sorted.count, to + size_t(sorted.chunks) * chunk, ushort(USHRT_MAX));
        for (int first = 0; placeOfWord(8) != 8 && first < sorted.chunks * chunk; first += 32)
            std::swap_ranges(to + first + 8, to + first + 16, to + first + placeOfWord(8));
    }

    struct Row
    {
        XFILTER_INLINE Vec<int> marksOf(Vec<int> columns) const
        {
            return repeated<ushort>(columns + broadcast(firstCentre));
        }

        XFILTER_INLINE uint64 bitsInside(size_t first, int mark) const
        {
            const Vec<uchar> centre = broadcastMark<uchar>(mark);
            return bitsLessEqualOfWords(radiusSquared, [&](int i) XFILTER_INLINE_LAMBDA {
                return squaredLengths(centre - load(reinterpret_cast<const uchar*>(pairs + first + i)));
            });
        }

        const ushort* pairs;
        int firstCentre;
        Vec<ushort> radiusSquared;
    };

    XFILTER_INLINE Row row(int y) const
    {
        const int radius = window.size.width / 2;
        return {pairs, (y + radius) << 8 | radius, broadcast(ushort(window.discRadiusSquared))};
    }

private:
    const Window& window;
    const Buffer<ushort> pairs;
};

//! For any footprint in an input of up to 256x256. Each sample's row looks up its runs in tables of 16 rows.
class RunCoordinates
{
    using V = Vec<uchar>;

    //! At most one run of each of 16 rows. A length of 0 holds nothing.
    struct Table
    {
        uchar starts[vectorBytes], lengths[vectorBytes], firstRow[vectorBytes];
    };

public:
    RunCoordinates(const SortedTile& sorted, const Window& footprint) : coordinates(sorted, footprint)
    {
        for (const Run& run : footprint.rowRuns)
        {
            const int row = run.y % 16, firstRow = run.y - row;
            auto table = std::find_if(tables.begin(), tables.end(), [&](const Table& other) {
                return other.firstRow[0] == firstRow && other.lengths[row] == 0;
            });
            if (table == tables.end())
            {
                table = tables.insert(table, Table{});
                std::fill_n(table->firstRow, vectorBytes, uchar(firstRow));
            }
            for (int i = row; i < vectorBytes; i += 16)
            {
                table->starts[i] = uchar(run.x);
                table->lengths[i] = uchar(run.length);
            }
        }
    }

    struct Row
    {
        XFILTER_INLINE Vec<int> marksOf(Vec<int> columns) const { return repeated<uchar>(columns); }

        XFILTER_INLINE uint64 bitsInside(size_t first, int mark) const
        {
            constexpr int vectors = chunk / V::lanes;
            const uchar *xs = coordinates + 2 * first, *ys = xs + chunk;
            V across[vectors], down[vectors], depths[vectors];
            for (int i = 0; i < vectors; i++)
            {
                across[i] = load(xs + i * V::lanes) - broadcastMark<uchar>(mark);
                down[i] = load(ys + i * V::lanes) - top;
                depths[i] = broadcast(uchar(0));
            }
            for (const Table* table = tables; table != end; table++)
                for (int i = 0; i < vectors; i++)
                {
                    const TableIndices rows(down[i] - load(table->firstRow));
                    // How far a sample lies within its run, from the right end; outside it, 0.
                    depths[i] = max(depths[i], subtractSaturated(rows.lookUp(table->lengths),
                                                                 across[i] - rows.lookUp(table->starts)));
                }
            uint64 outside = 0;
            for (int i = 0; i < vectors; i++)
                outside |= bitsLessEqual(depths[i], broadcast(uchar(0))) << (i * V::lanes);
            return ~outside;
        }

        const uchar* coordinates;
        const Table *tables, *end;
        V top;
    };

    XFILTER_INLINE Row row(int y) const
    {
        return {coordinates.row(y).coordinates, tables.data(), tables.data() + tables.size(), broadcast(uchar(y))};
    }

private:
    const RectangleCoordinates<uchar> coordinates;
    std::vector<Table> tables;
};

//! For a disc in a larger input, as pairs of words.
class WideDiscCoordinates
{
public:
    WideDiscCoordinates(const SortedTile& sorted, const Window& disc)
        : window(disc), pairs(size_t(sorted.chunks) * chunk)
    {
        const SortedTile::Order order = sorted.order();
        int* __restrict to = pairs;
        for (size_t rank = 0, end = sorted.count; rank < end; rank++)
            to[rank] = int(order.y(rank) << 16 | order.x(rank));
        std::fill(to + sorted.count, to + size_t(sorted.chunks) * chunk, int(SHRT_MAX));
    }

    struct Row
    {
        XFILTER_INLINE Vec<int> marksOf(Vec<int> columns) const { return columns + broadcast(firstCentre); }

        XFILTER_INLINE uint64 bitsInside(size_t first, int mark) const
        {
            uint64 bits = 0;
            for (int i = 0; i < chunk; i += Vec<int>::lanes)
            {
                const v_int16 offsets = v_reinterpret_as_s16(
                    (asLanes<ushort>(load(pairs + first + i)) - broadcastMark<ushort>(mark)).native);
                bits |= uint64(unsigned(v_signmask((Vec<int>{v_dotprod(offsets, offsets)} - beyond).native))) << i;
            }
            return bits;
        }

        const int* pairs;
        int firstCentre;
        Vec<int> beyond; //!< the least squared distance outside
    };

    XFILTER_INLINE Row row(int y) const
    {
        const int radius = window.size.width / 2;
        return {pairs, (y + radius) << 16 | radius, broadcast(window.discRadiusSquared + 1)};
    }

private:
    const Window& window;
    const Buffer<int> pairs;
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
