// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_CORE_WINDOW_HPP
#define OPENCV_XFILTER_CORE_WINDOW_HPP

#include <climits>
#include <vector>

#include <opencv2/core.hpp>

namespace cv::xfilter {

constexpr int maxWindowCells = 1 << 24;

//! A horizontal run of a window's cells.
struct Run
{
    int y, x, length;

    bool operator==(const Run& other) const { return y == other.y && x == other.x && length == other.length; }
};

struct WindowCall;
struct WindowLayer;

//! The cells that one output pixel is computed from. The planes of a volume's window lie one below the other, `pitch`
//! rows apart, as do those of a tile's input and outputs. So whatever takes a footprint takes a volume too.
struct Window
{
    Window(Size boxSize, Point boxAnchor)
        : size(boxSize), anchor(boxAnchor), cells(int(std::min<int64>(int64(boxSize.width) * boxSize.height, INT_MAX)))
    {}
    explicit Window(Size boxSize) : Window(boxSize, Point(boxSize.width / 2, boxSize.height / 2)) {}
    Window(const Mat& footprint, Point boxAnchor);

    //! `footprint` has the planes' rows in turn; it is empty for a box.
    static Window ofVolume(Point3i extent, Point3i origin, const Mat& footprint = Mat());

    //! That of an image or a volume.
    static Window of(const WindowCall& call);
    //! The same cells with their planes that far apart. Planes of one row, next to each other, are a flat window.
    Window withPitch(int rows) const;

    bool isFlat() const { return planes == 1; }
    bool isRectangle() const { return rowRuns.empty(); }
    bool isBox() const { return isFlat() ? isRectangle() : hasWholePlanes; }
    //! 3x3, 5x5 or 7x7, which have engines of their own.
    bool isSmallSquare() const
    {
        return isRectangle() && size.width == size.height && (size.width == 3 || size.width == 5 || size.width == 7);
    }
    bool isWeighted() const { return !layers.empty(); }
    bool holdsAnchor() const;

    //! Spells out a rectangle's rows too.
    std::vector<Run> allRowRuns() const;
    //! The runs of cells down each column; `length` goes down from x, y.
    std::vector<Run> columnRuns() const;
    //! The extent of the samples that these outputs need.
    Size inputFor(Size outputs) const { return outputs + size - Size(1, 1); }

    //! The rectangle around one plane's cells.
    Window slice() const { return {{size.width, sliceHeight()}, {anchor.x, isFlat() ? anchor.y : anchor.y % pitch}}; }
    int sliceHeight() const { return size.height - (planes - 1) * pitch; }
    int anchorPlane() const { return isFlat() ? 0 : anchor.y / pitch; }
    //! How many planes of outputs so many rows hold, and how many rows each has. The rows between are of no use.
    int planesIn(int height) const { return isFlat() ? 1 : (height - 1) / pitch + 1; }
    int rowsIn(int height) const { return height - (planesIn(height) - 1) * pitch; }
    bool isOutputRow(int y, int height) const { return isFlat() || y % pitch < rowsIn(height); }

    Size size;
    Point anchor;
    int cells;                  //!< each as often as it counts
    std::vector<Run> rowRuns;   //!< top to bottom, left to right; none for a rectangle
    int discRadiusSquared = -1; //!< set if the cells are exactly those within some distance of the centre
    //! If there are any, a cell counts as often as the weights of the layers that hold it add up to.
    std::vector<WindowLayer> layers;

    int planes = 1, pitch = 0;
    bool hasWholePlanes = false;
    int ballRadiusSquared = -1; //!< as for a disc
};

struct WindowLayer
{
    Window cells;
    Point corner; //!< its place in the whole window
    int weight;
};

} // namespace cv::xfilter

#endif
