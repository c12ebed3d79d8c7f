// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "lines/block.hpp"

namespace cv::xfilter {

BlockAxis::BlockAxis(const Axis& axis, Range outputRange, int border) : Axis(axis), outputs(outputRange)
{
    std::vector<Range> shown;
    for (int done = 0, length = outputs.size() + side - 1; done < length; done += runs.back().length)
    {
        const BorderRun& run =
            runs.emplace_back(borderRunAt(outputs.start - anchor + done, length - done, extent, border));
        const int last = run.first + run.direction * (run.length - 1);
        if (run.isReal)
            shown.emplace_back(std::min(run.first, last), std::max(run.first, last) + 1);
    }
    std::sort(shown.begin(), shown.end(), [](const Range& a, const Range& b) { return a.start < b.start; });
    for (const Range& range : shown)
        if (inputs.empty() || range.start > inputs.back().end)
            inputs.push_back(range);
        else
            inputs.back().end = std::max(inputs.back().end, range.end);

    for (const Range& range : inputs)
        inputLength += range.size();
    for (BorderRun& run : runs)
    {
        const int position = std::exchange(run.first, 0);
        for (const Range& range : inputs)
            run.first += std::clamp(position - range.start, 0, range.size());
    }
}

size_t LineBlock::samplesOf(Part part) const
{
    size_t samples = 1;
    for (const BlockAxis& axis : axes)
        samples *= part == Part::input ? axis.inputLength : axis.outputs.size();
    return samples;
}

void LineBlock::forEachStretch(Part part, ptrdiff_t Axis::*step, const std::function<void(const Stretch&)>& visit) const
{
    // A stretch runs on through the last axes, as long as the block has all of them and the array no gaps.
    size_t last = axes.size() - 1, inner = 1;
    for (; last > 0; inner *= axes[last--].extent)
        if (const BlockAxis& axis = axes[last];
            (part == Part::input ? axis.inputLength : axis.outputs.size()) != axis.extent ||
            axes[last - 1].*step != axis.*step * axis.extent)
            break;

    const auto rangesOf = [part](const BlockAxis& axis) {
        return part == Part::input ? std::pair(axis.inputs.data(), axis.inputs.size())
                                   : std::pair(&axis.outputs, size_t(1));
    };
    // The axis before that gives it its rows, unless a border cuts those in two.
    const bool hasRows = last > 0 && rangesOf(axes[last]).second == 1;
    Stretch stretch{0, axes.back().*step, hasRows ? axes[last - 1].*step : 0, 0, 0, 1};
    const auto descend = [&](const auto& self, size_t level, ptrdiff_t offset) -> void {
        const BlockAxis& axis = axes[level];
        const auto [ranges, count] = rangesOf(axis);
        for (const Range* range = ranges; range != ranges + count; range++)
            if (level == last)
            {
                stretch.offset = offset + range->start * (axis.*step);
                stretch.length = range->size() * inner;
                visit(stretch);
                stretch.index += stretch.length * stretch.rows;
            }
            else if (hasRows && level + 1 == last)
            {
                stretch.rows = range->size();
                self(self, last, offset + range->start * (axis.*step));
            }
            else
                for (int position = range->start; position < range->end; position++)
                    self(self, level + 1, offset + position * (axis.*step));
    };
    descend(descend, 0, 0);
}

void LineBlock::readMask(Part part, uchar* to) const
{
    if (!arrays.mask)
        return void(std::fill_n(to, samplesOf(part), uchar(1)));
    forEachStretch(part, &Axis::maskStep, [&](const Stretch& stretch) {
        uchar* flag = to + stretch.index;
        for (int y = 0; y < stretch.rows; y++)
            for (size_t x = 0; x < stretch.length; x++)
                *flag++ = arrays.mask[stretch.offset + y * stretch.rowStep + ptrdiff_t(x) * stretch.stride];
    });
}

} // namespace cv::xfilter
