// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_TILE_ROW_READER_HPP
#define OPENCV_XFILTER_TILE_ROW_READER_HPP

#include "tile/tile.hpp"

namespace cv::xfilter {

//! Feeds a tile to an engine that works down the columns before it works along the rows. Such an engine need only
//! read the columns that are in the image, where they lie, and can put the border on its intermediate row.
class RowReader
{
public:
    explicit RowReader(const Tile& tile);

    //! Input row y, from column `first` on: where it lies, or else gathered into `spare`.
    template <typename T> const T* row(int y, T* spare) const
    {
        const bool isReal = y >= realRows.start && y < realRows.end;
        return reinterpret_cast<const T*>(isReal ? pixels[y - realRows.start]
                                                 : otherRow(y, reinterpret_cast<uchar*>(spare)));
    }

    //! The same row if it lies in the image, and otherwise `fallback`. For prefetching.
    template <typename T> const T* peek(int y, const T* fallback) const
    {
        return y >= realRows.start && y < realRows.end ? reinterpret_cast<const T*>(pixels[y - realRows.start])
                                                       : fallback;
    }

    //! Completes a row of the input's width, of which the columns that are read have been filled.
    template <typename T> void extend(T* line) const
    {
        for (int i = 0, count = shortCount; i < count; i++)
            line[shortBorders[i].sample] = line[shortBorders[i].shown];
        if (!longBorders.empty())
            copyLongBorders(reinterpret_cast<uchar*>(line), int(sizeof(T)) * tile.channels);
    }

    //! Fills such a row from one that row() has given.
    template <typename T> void copyWithBorder(const T* samples, T* line) const
    {
        if (samples != line + first)
            std::copy_n(samples, length, line + first);
        extend(line);
    }

    struct BorderSample
    {
        int sample, shown;
    };
    struct Border
    {
        int column;
        BorderRun run;
    };

    int first = 0, length; //!< the part of each row that is read, in samples

    //! What extend() fills. A few samples cost less one by one than a call that copies them.
    static constexpr int maxShortSamples = 64;
    BorderSample shortBorders[maxShortSamples];
    int shortCount = 0;
    std::vector<Border> longBorders;

private:
    const uchar* otherRow(int y, uchar* spare) const;
    void copyLongBorders(uchar* line, int pixelBytes) const;

    const Tile& tile;
    Rect columns; //!< the input that is read
    Range realRows;
    View<const uchar> pixels;
    std::vector<Border> gathered; //!< all runs of a row, if extend() cannot fill its border
};

} // namespace cv::xfilter

#endif
