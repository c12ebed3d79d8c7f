// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_WINDOW_WINDOW_HPP
#define OPENCV_XFILTER_WINDOW_WINDOW_HPP

#include <climits>
#include <vector>

#include <opencv2/core.hpp>

namespace cv::xfilter {

constexpr int maxWindowCells = 1 << 24;

//! A horizontal run of a window's cells.
struct Chord
{
    int y, x, length;

    bool operator==(const Chord& other) const { return y == other.y && x == other.x && length == other.length; }
};

struct WindowLayer;

//! The cells that one output pixel is computed from.
struct Window
{
    Window(Size boxSize, Point boxAnchor)
        : size(boxSize), anchor(boxAnchor), cells(int(std::min<int64>(int64(boxSize.width) * boxSize.height, INT_MAX)))
    {}
    explicit Window(Size boxSize) : Window(boxSize, Point(boxSize.width / 2, boxSize.height / 2)) {}
    Window(const Mat& footprint, Point boxAnchor);

    bool isRectangle() const { return chords.empty(); }
    bool isWeighted() const { return !layers.empty(); }
    //! Spells out a rectangle's rows too.
    std::vector<Chord> allChords() const;
    //! The runs of cells down each column; `length` goes down from x, y.
    std::vector<Chord> columnRuns() const;
    //! The extent of the samples that these outputs need.
    Size inputFor(Size outputs) const { return outputs + size - Size(1, 1); }

    Size size;
    Point anchor;
    int cells;                  //!< each as often as it counts
    std::vector<Chord> chords;  //!< top to bottom, left to right; none for a rectangle
    int discRadiusSquared = -1; //!< set if the cells are exactly those within some distance of the centre
    //! If there are any, a cell counts as often as the weights of the layers that hold it add up to.
    std::vector<WindowLayer> layers;
};

struct WindowLayer
{
    Window cells;
    Point corner; //!< its place in the whole window
    int weight;
};

} // namespace cv::xfilter

#endif
