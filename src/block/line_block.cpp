// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "block/line_block.hpp"

#include "block/staging.hpp"

namespace cv::xfilter {

BlockAxis::BlockAxis(const Axis& axis) : Axis(axis), runs(map().runs(axis.inputs()))
{
    std::vector<Range> shown;
    for (const BorderRun& run : runs)
        if (run.isReal)
            shown.push_back(run.shown());
    std::sort(shown.begin(), shown.end(), [](const Range& a, const Range& b) { return a.start < b.start; });
    for (const Range& range : shown)
        if (parts.empty() || range.start > parts.back().end)
            parts.push_back(range);
        else
            parts.back().end = std::max(parts.back().end, range.end);

    for (const Range& range : parts)
        inputLength += range.size();
    for (BorderRun& run : runs)
    {
        const int position = std::exchange(run.first, 0);
        for (const Range& range : parts)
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

void LineBlock::read(const Operand& from, Part part, SampleType type, void* to) const
{
    const bool isInput = part == Part::input;
    PerAxis<int> extents, counts;
    for (const BlockAxis& axis : axes)
    {
        extents.push_back(isInput ? axis.inputLength : axis.outputs.size());
        counts.push_back(isInput ? int(axis.parts.size()) : 1);
    }
    Operand source = from, target = Operand::dense(to, type, extents);
    forEachChoice(counts, [&](const PerAxis<int>& choice) {
        source.data = from.data, target.data = static_cast<uchar*>(to);
        for (size_t i = 0; i < axes.size(); i++)
        {
            const Range range = isInput ? axes[i].parts[choice[i]] : axes[i].outputs;
            source.data += range.start * source.steps[i];
            for (int earlier = 0; earlier < choice[i]; earlier++)
                target.data += axes[i].parts[earlier].size() * target.steps[i];
            extents[i] = range.size();
        }
        convertArray(source, target, extents);
    });
}

void LineBlock::readMask(Part part, uchar* to) const
{
    if (call.mask.data)
        read(call.mask, part, CV_8U, to);
    else
        std::fill_n(to, samplesOf(part), uchar(1));
}

void LineBlock::write(SampleType type, const void* results) const
{
    const PerAxis<int> extents = call.outputExtents();
    convertArray(Operand::dense(results, type, extents), call.outputs[0], extents);
}

} // namespace cv::xfilter
