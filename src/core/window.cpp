// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "core/window.hpp"

#include <climits>

#include "core/call.hpp"

namespace cv::xfilter {
namespace {

//! Of a disc, or with more planes of a ball.
int findRadiusSquared(const Mat& footprint, int planes)
{
    const int side = footprint.cols, radius = side / 2;
    if (footprint.rows != int64(side) * planes || side % 2 == 0 || (planes > 1 && planes != side))
        return -1;
    int farthestInside = 0, nearestOutside = (radius + 1) * (radius + 1);
    for (int row = 0; row < footprint.rows; row++)
        for (int x = 0; x < side; x++)
        {
            const Point3i offset(x - radius, row % side - radius, row / side - planes / 2);
            if (footprint.ptr(row)[x])
                farthestInside = std::max(farthestInside, offset.dot(offset));
            else
                nearestOutside = std::min(nearestOutside, offset.dot(offset));
        }
    return farthestInside < nearestOutside ? farthestInside : -1;
}

} // namespace

Window::Window(const Mat& footprint, Point boxAnchor)
    : size(footprint.cols, footprint.rows), anchor(boxAnchor), cells(0)
{
    rowRuns.reserve(size.height);
    for (int y = 0; y < size.height; y++)
    {
        const uchar* row = footprint.ptr(y);
        for (int x = 0; x < size.width; x++)
        {
            if (row[x] && (x == 0 || !row[x - 1]))
                rowRuns.push_back({y, x, 0});
            if (row[x])
                rowRuns.back().length++;
        }
    }
    for (const Run& run : rowRuns)
        cells += run.length;
    if (cells == size.area())
        rowRuns.clear();
    else
        discRadiusSquared = findRadiusSquared(footprint, 1);
}

Window Window::ofVolume(Point3i extent, Point3i origin, const Mat& footprint)
{
    const Point place(origin.x, origin.z * extent.y + origin.y);
    Window window = footprint.empty() ? Window(Size(extent.x, extent.z * extent.y), place) : Window(footprint, place);
    if (extent.z == 1)
        return window;
    window.hasWholePlanes = window.isRectangle();
    window.rowRuns = window.allRowRuns();
    window.planes = extent.z;
    window.pitch = extent.y;
    window.discRadiusSquared = -1;
    window.ballRadiusSquared = window.hasWholePlanes ? -1 : findRadiusSquared(footprint, extent.z);
    return window;
}

Window Window::of(const WindowCall& call)
{
    const Axis none, &x = call.x(), &y = call.y(), &z = call.axes.size() > 2 ? call.axes[0] : none;
    if (!z.isSpanned() && !call.footprint)
        return {{x.side, y.side}, {x.anchor, y.anchor}};
    return ofVolume({x.side, y.side, z.side}, {x.anchor, y.anchor, z.anchor},
                    call.footprint ? Mat(z.side * y.side, x.side, CV_8U, const_cast<uchar*>(call.footprint)) : Mat());
}

Window Window::withPitch(int rows) const
{
    Window moved = *this;
    const auto moveDown = [&](int& y) { y += y / pitch * (rows - pitch); };
    for (Run& run : moved.rowRuns)
        moveDown(run.y);
    moveDown(moved.anchor.y);
    moved.size.height = (planes - 1) * rows + sliceHeight();
    moved.pitch = rows;
    if (rows == 1)
    {
        moved.planes = 1;
        moved.pitch = 0;
        moved.rowRuns.resize(hasWholePlanes ? 0 : rowRuns.size());
    }
    return moved;
}

bool Window::holdsAnchor() const
{
    return isBox() || std::any_of(rowRuns.begin(), rowRuns.end(),
                                  [&](const Run& run) { return Rect(run.x, run.y, run.length, 1).contains(anchor); });
}

std::vector<Run> Window::columnRuns() const
{
    std::vector<Run> runs;
    runs.reserve(size.width);
    for (int x = 0; isRectangle() && x < size.width; x++)
        runs.push_back({0, x, size.height});
    std::vector<int> latest(isRectangle() ? 0 : size.width, -1);
    for (const Run& run : rowRuns)
        for (int x = run.x; x < run.x + run.length; x++)
        {
            if (latest[x] < 0 || runs[latest[x]].y + runs[latest[x]].length != run.y)
            {
                latest[x] = int(runs.size());
                runs.push_back({run.y, x, 0});
            }
            runs[latest[x]].length++;
        }
    return runs;
}

std::vector<Run> Window::allRowRuns() const
{
    std::vector<Run> all = rowRuns;
    for (int y = 0; isRectangle() && y < size.height; y++)
        all.push_back({y, 0, size.width});
    return all;
}

} // namespace cv::xfilter
