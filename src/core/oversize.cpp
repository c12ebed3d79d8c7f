// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "core/oversize.hpp"

namespace cv::xfilter {
namespace {

//! A shorter side is cheap on any image.
constexpr int minOversizeSide = 129;

//! One axis of a window, wrapped or left as it is.
struct WrappedAxis
{
    WrappedAxis(int windowSide, int windowAnchor, int extent, int border, int slack)
        : wrapping(extent, border), side(windowSide), anchor(windowAnchor),
          isWrapped(side >= minOversizeSide && side > int64(slack) * extent), first(-anchor), length(side)
    {
        if (!isWrapped)
            return;
        first = wrapping.period > 0 ? -wrapping.reach : wrapping(-anchor);
        length = wrapping.period > 0 ? int(wrapping.period) : wrapping(side - 1 - anchor) - first + 1;
    }

    int placeOf(int cell) const { return isWrapped ? wrapping(cell - anchor) - first : cell; }

    //! How many of the window's cells come to this place.
    int weightAt(int place) const
    {
        const int cell = place + first + anchor;
        if (isWrapped && wrapping.period > 0)
            return (side - 1 - floorMod(cell, length)) / length + 1;
        return (place == length - 1 ? side : cell + 1) - (place == 0 ? 0 : cell);
    }

    struct Run
    {
        int start, length, weight;
    };

    //! There are at most three.
    std::vector<Run> runsOfEqualWeight() const
    {
        std::vector<Run> runs;
        for (int place = 0; place < length; place++)
        {
            if (runs.empty() || runs.back().weight != weightAt(place))
                runs.push_back({place, 0, weightAt(place)});
            runs.back().length++;
        }
        return runs;
    }

    const AxisWrapping wrapping;
    const int side, anchor;
    const bool isWrapped;
    int first, length;
};

Window wrapRectangle(const WrappedAxis& across, const WrappedAxis& down)
{
    Window wrapped(Size(across.length, down.length), Point(-across.first, -down.first));
    for (const WrappedAxis::Run& rows : down.runsOfEqualWeight())
        for (const WrappedAxis::Run& columns : across.runsOfEqualWeight())
            wrapped.layers.push_back({Window(Size(columns.length, rows.length)), Point(columns.start, rows.start),
                                      columns.weight * rows.weight});
    return wrapped;
}

//! Each bit of the weights is a layer.
Window wrapFootprint(const Window& window, const WrappedAxis& across, const WrappedAxis& down)
{
    std::vector<int> columns(across.side);
    for (int x = 0; x < across.side; x++)
        columns[x] = across.placeOf(x);
    Mat_<int> weights(down.length, across.length, 0);
    for (const Run& run : window.rowRuns)
    {
        int* row = weights[down.placeOf(run.y)];
        for (int x = run.x; x < run.x + run.length; x++)
            row[columns[x]]++;
    }

    Mat_<uchar> cells(weights.size());
    const auto cellsWith = [&](int bits) {
        std::transform(weights[0], weights[0] + weights.total(), cells[0],
                       [bits](int weight) { return (weight & bits) != 0; });
        return Window(cells, Point(-across.first, -down.first));
    };
    Window wrapped = cellsWith(-1);
    for (int bit = 1; bit <= window.cells; bit *= 2)
        if (Window layer = cellsWith(bit); layer.cells > 0)
            wrapped.layers.push_back({std::move(layer), Point(), bit});
    return wrapped;
}

} // namespace

AxisWrapping::AxisWrapping(int extent, int border)
    : period(border == BORDER_WRAP          ? extent
             : border == BORDER_REFLECT     ? 2LL * extent
             : border == BORDER_REFLECT_101 ? std::max(2LL * extent - 2, 1LL)
                                            : 0),
      reach(period > 0 ? int(period / 2) : extent)
{}

std::optional<Window> wrapOversizeWindow(const Window& window, const WindowCall& image, int slack)
{
    if (std::max(window.size.width, window.size.height) < minOversizeSide)
        return std::nullopt;
    const WrappedAxis across(window.size.width, window.anchor.x, image.x().extent, image.x().border, slack),
        down(window.size.height, window.anchor.y, image.y().extent, image.y().border, slack);
    if (window.isWeighted() || !window.isFlat() || (!across.isWrapped && !down.isWrapped))
        return std::nullopt;
    Window wrapped = window.isRectangle() ? wrapRectangle(across, down) : wrapFootprint(window, across, down);
    wrapped.cells = window.cells;
    return wrapped;
}

} // namespace cv::xfilter
