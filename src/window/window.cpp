// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "window/window.hpp"

#include <climits>

namespace cv::xfilter {
namespace {

int findDiscRadiusSquared(const Mat& footprint)
{
    if (footprint.rows != footprint.cols || footprint.rows % 2 == 0)
        return -1;
    const int radius = footprint.rows / 2;
    int farthestInside = 0, nearestOutside = (radius + 1) * (radius + 1);
    for (int y = 0; y < footprint.rows; y++)
        for (int x = 0; x < footprint.cols; x++)
        {
            const int distance = (x - radius) * (x - radius) + (y - radius) * (y - radius);
            if (footprint.ptr(y)[x])
                farthestInside = std::max(farthestInside, distance);
            else
                nearestOutside = std::min(nearestOutside, distance);
        }
    return farthestInside < nearestOutside ? farthestInside : -1;
}

} // namespace

Window::Window(const Mat& footprint, Point boxAnchor)
    : size(footprint.cols, footprint.rows), anchor(boxAnchor), cells(0)
{
    for (int y = 0; y < size.height; y++)
    {
        const uchar* row = footprint.ptr(y);
        for (int x = 0; x < size.width; x++)
        {
            if (row[x] && (x == 0 || !row[x - 1]))
                chords.push_back({y, x, 0});
            if (row[x])
                chords.back().length++;
        }
    }
    for (const Chord& chord : chords)
        cells += chord.length;
    if (cells == size.area())
        chords.clear();
    else
        discRadiusSquared = findDiscRadiusSquared(footprint);
}

std::vector<Chord> Window::columnRuns() const
{
    std::vector<Chord> runs;
    runs.reserve(size.width);
    for (int x = 0; isRectangle() && x < size.width; x++)
        runs.push_back({0, x, size.height});
    std::vector<int> latest(isRectangle() ? 0 : size.width, -1);
    for (const Chord& chord : chords)
        for (int x = chord.x; x < chord.x + chord.length; x++)
        {
            if (latest[x] < 0 || runs[latest[x]].y + runs[latest[x]].length != chord.y)
            {
                latest[x] = int(runs.size());
                runs.push_back({chord.y, x, 0});
            }
            runs[latest[x]].length++;
        }
    return runs;
}

std::vector<Chord> Window::allChords() const
{
    std::vector<Chord> all = chords;
    for (int y = 0; isRectangle() && y < size.height; y++)
        all.push_back({y, 0, size.width});
    return all;
}

} // namespace cv::xfilter
