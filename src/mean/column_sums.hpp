// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_MEAN_COLUMN_SUMS_HPP
#define OPENCV_XFILTER_MEAN_COLUMN_SUMS_HPP

#include "simd/native.hpp"
#include "window/row_reader.hpp"

namespace cv::xfilter::XFILTER_ISA {

struct Unwatched
{
    template <typename T> XFILTER_INLINE void add(Vec<T>) {}
};

//! The sum of each input column over the window's height and planes, for one output row after another. `watcher` is
//! shown every sample.
template <typename T, typename Sum, typename Watcher = Unwatched> class ColumnSums
{
    static constexpr int lanes = Vec<Sum>::lanes;

public:
    explicit ColumnSums(const Tile& target)
        : tile(target), window(tile.window), reader(tile), height(window.sliceHeight()), output(tile.output<uchar>()),
          enteringSpare(reader.length), leavingSpare(reader.length, T(0)),
          margin(window.size.width * tile.channels + 2 * lanes),
          buffer(margin + size_t(tile.inputSize.width) * tile.channels + size_t(4) * lanes, Sum(0)),
          aligned(buffer + roundUp(margin + reader.first, lanes))
    {
        for (int y = 0; window.isFlat() && y < height - 1; y++)
            update<false>(aligned, y, leavingSpare, output[0]);
        if (window.isFlat())
            return;
        const int rows = window.rowsIn(tile.size.height) + height - 1;
        slice.emplace(roundUp(reader.length, lanes), rows + 1);
        for (int y = 0; y <= rows; y++)
            std::fill_n((*slice)[y], roundUp(reader.length, lanes), Sum(0));
        for (int y = 0; y < rows; y++)
            for (int z = 0; z < window.planes - 1; z++)
                update<false>((*slice)[y + 1], z * window.pitch + y, leavingSpare, output[0]);
    }

    //! Before the first column there are zeros, over which a window can slide in.
    const Sum* data() const { return aligned - reader.first; }

    void moveTo(int y)
    {
        if (!window.isFlat())
            return moveInVolume(y);
        update<true>(aligned, y + height - 1, y == 0 ? leavingSpare.data() : reader.row<T>(y - 1, leavingSpare),
                     output[y]);
        reader.extend(aligned - reader.first);
    }

    Watcher watcher;

private:
    XFILTER_NOINLINE void moveInVolume(int y)
    {
        const int pitch = window.pitch, row = y % pitch, plane = y - row;
        if (row == 0)
            std::fill_n(aligned, roundUp(reader.length, lanes), Sum(0));
        for (int i = row == 0 ? 0 : row + height - 1; i < row + height; i++)
        {
            Sum *entering = (*slice)[i + 1], *leaving = (*slice)[row == 0 ? 0 : row], *sums = aligned;
            update<true>(entering, plane + (window.planes - 1) * pitch + i,
                         plane == 0 ? leavingSpare.data() : reader.row<T>(plane - pitch + i, leavingSpare), output[y]);
            for (int x = 0, end = reader.length; x < end; x += lanes)
                store(sums + x, load(sums + x) + (load(entering + x) - load(leaving + x)));
        }
    }

    template <bool Slides> XFILTER_NOINLINE void update(Sum* sums, int y, const T* leaving, const uchar* nextOutput)
    {
        const T *entering = reader.row<T>(y, enteringSpare), *later = reader.peek(y + 2, entering);
        Watcher seen = watcher;
        const auto add = [=](int i, auto part) XFILTER_INLINE_LAMBDA {
            const Vec<Sum> in = loadAs<Sum>(entering + i, part);
            store(sums + i, load(sums + i) + (Slides ? in - loadAs<Sum>(leaving + i, part) : in));
        };
        constexpr int line = maxVectorBytes / sizeof(T);
        const int length = reader.length;
        int i = 0;
        for (; i + line <= length; i += line)
        {
            prefetchFar(later + i);
            if constexpr (sizeof(T) < 4) // the long slides of wider samples do it, and so spread the reads out
                prefetchFar(nextOutput + i * sizeof(T));
            for (int lane = 0; lane < line; lane += Vec<T>::lanes)
                seen.add(load(entering + i + lane));
            for (int lane = 0; lane < line; lane += lanes)
                add(i + lane, Whole());
        }
        if constexpr (!std::is_same_v<Watcher, Unwatched>)
            forEachVector<T>(i, length, [&](int x, auto part) { seen.add(load(entering + x, part)); });
        forEachVector<Sum>(i, length, add);
        watcher = seen;
    }

    const Tile& tile;
    const Window& window;
    const RowReader reader;
    const int height;
    const View<uchar> output;
    const Buffer<T> enteringSpare, leavingSpare;
    const int margin;
    const Buffer<Sum> buffer;
    Sum* const aligned;              //!< the first column that is read
    std::optional<Plane<Sum>> slice; //!< of a volume: a row of zeros, and then the sums across the window's planes
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
