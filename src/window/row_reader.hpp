// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_WINDOW_ROW_READER_HPP
#define OPENCV_XFILTER_WINDOW_ROW_READER_HPP

#include <functional>

#include "window/tile.hpp"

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
        if (!borders.empty())
            extendBytes(reinterpret_cast<uchar*>(line), int(sizeof(T)) * tile.channels);
    }

    //! For a row that is not dense: calls visit(sample, the sample that it shows) for each that extend() would fill.
    void forEachBorderSample(const std::function<void(int, int)>& visit) const;

    int first = 0, length; //!< the part of each row that is read, in samples

private:
    struct Border
    {
        int column;
        BorderRun run;
    };

    const uchar* otherRow(int y, uchar* spare) const;
    void extendBytes(uchar* line, int pixelBytes) const;

    const Tile& tile;
    Rect columns; //!< the input that is read
    Range realRows;
    View<const uchar> pixels;
    std::vector<Border> borders, gathered; //!< the runs that extend() fills; or else all runs of a row
};

} // namespace cv::xfilter

#endif
