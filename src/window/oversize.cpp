// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "window/oversize.hpp"

namespace cv::xfilter {
namespace {

//! A shorter side is cheap on any image.
constexpr int minOversizeSide = 129;

//! One axis of a window, folded or left as it is.
struct FoldedAxis
{
    FoldedAxis(int windowSide, int windowAnchor, int extent, int border, int slack)
        : folding(extent, border), side(windowSide), anchor(windowAnchor),
          isFolded(side >= minOversizeSide && side > int64(slack) * extent), first(-anchor), length(side)
    {
        if (!isFolded)
            return;
        first = folding.period > 0 ? -folding.reach : folding(-anchor);
        length = folding.period > 0 ? int(folding.period) : folding(side - 1 - anchor) - first + 1;
    }

    int placeOf(int cell) const { return isFolded ? folding(cell - anchor) - first : cell; }

    //! How many of the window's cells come to this place.
    int weightAt(int place) const
    {
        const int cell = place + first + anchor;
        if (isFolded && folding.period > 0)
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

    const AxisFolding folding;
    const int side, anchor;
    const bool isFolded;
    int first, length;
};

Window foldRectangle(const FoldedAxis& across, const FoldedAxis& down)
{
    Window folded(Size(across.length, down.length), Point(-across.first, -down.first));
    for (const FoldedAxis::Run& rows : down.runsOfEqualWeight())
        for (const FoldedAxis::Run& columns : across.runsOfEqualWeight())
            folded.layers.push_back({Window(Size(columns.length, rows.length)), Point(columns.start, rows.start),
                                     columns.weight * rows.weight});
    return folded;
}

//! Each bit of the weights is a layer.
Window foldFootprint(const Window& window, const FoldedAxis& across, const FoldedAxis& down)
{
    std::vector<int> columns(across.side);
    for (int x = 0; x < across.side; x++)
        columns[x] = across.placeOf(x);
    Mat_<int> weights(down.length, across.length, 0);
    for (const Chord& chord : window.chords)
    {
        int* row = weights[down.placeOf(chord.y)];
        for (int x = chord.x; x < chord.x + chord.length; x++)
            row[columns[x]]++;
    }

    Mat_<uchar> cells(weights.size());
    const auto cellsWith = [&](int bits) {
        std::transform(weights[0], weights[0] + weights.total(), cells[0],
                       [bits](int weight) { return (weight & bits) != 0; });
        return Window(cells, Point(-across.first, -down.first));
    };
    Window folded = cellsWith(-1);
    for (int bit = 1; bit <= window.cells; bit *= 2)
        if (Window layer = cellsWith(bit); layer.cells > 0)
            folded.layers.push_back({std::move(layer), Point(), bit});
    return folded;
}

} // namespace

AxisFolding::AxisFolding(int extent, int border)
    : period(border == BORDER_WRAP          ? extent
             : border == BORDER_REFLECT     ? 2LL * extent
             : border == BORDER_REFLECT_101 ? std::max(2LL * extent - 2, 1LL)
                                            : 0),
      reach(period > 0 ? int(period / 2) : extent)
{}

std::optional<Window> foldOversizeWindow(const Window& window, const Source& source, int slack)
{
    const ExtendedImage& image = source.samples;
    const FoldedAxis across(window.size.width, window.anchor.x, image.real.width, image.border, slack),
        down(window.size.height, window.anchor.y, image.real.height, image.border, slack);
    if (window.isWeighted() || !window.isFlat() || (!across.isFolded && !down.isFolded))
        return std::nullopt;
    Window folded = window.isRectangle() ? foldRectangle(across, down) : foldFootprint(window, across, down);
    folded.cells = window.cells;
    return folded;
}

} // namespace cv::xfilter
