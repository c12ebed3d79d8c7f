// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "driver/volumes.hpp"

#include "window/parallel.hpp"

namespace cv::xfilter {
namespace {

//! A row's bytes are counted in an int.
constexpr int64 maxRowBytes = 1 << 30;

//! Every engine takes this many channels side by side.
constexpr int maxFastChannels = 4;

//! The last axis that passes the test is taken out of the list.
template <typename Test> std::optional<Volumes::StridedAxis> takeLast(PerAxis<Volumes::StridedAxis>& axes, Test test)
{
    for (size_t i = axes.size(); i-- > 0;)
        if (const Volumes::StridedAxis axis = axes[i]; test(axis))
            return axes.erase(&axes[i]), axis;
    return std::nullopt;
}

} // namespace

Volumes::Volumes(const WindowCall& given)
    : channels(given.channels), call(given.isSimplified() ? given : simplified.emplace(given.simplified())),
      borderValue(call.hasBorder(BORDER_CONSTANT) ? call.borderValue : Scalar())
{
    for (size_t i = 0; i < call.axes.size(); i++)
        repeated.push_back(
            {call.axes[i], call.src.steps[i], call.outputs[0].steps[i], call.mask.data ? call.mask.steps[i] : 0});
    const auto isDense = [&](const StridedAxis& axis, ptrdiff_t samples) {
        return axis.extent == 1 ||
               (axis.srcStep == samples * call.src.type.bytes() &&
                axis.dstStep == samples * call.outputs[0].type.bytes() && (!call.mask.data || axis.maskStep == 1));
    };
    // A short axis that is no dense one for the mask may still be the channels.
    if (const StridedAxis last = repeated.back();
        !last.isSpanned() && last.extent <= maxFastChannels && channels == 1 && repeated.size() > 1 &&
        last.maskStep == 0 && last.srcStep == call.src.type.bytes() && last.dstStep == call.outputs[0].type.bytes() &&
        isDense(repeated[repeated.size() - 2], last.extent))
    {
        channels = last.extent;
        borderValue = Scalar::all(borderValue[0]);
        repeated.pop_back();
    }
    const auto isSpanned = [](const Axis& axis) { return axis.isSpanned(); };
    const auto any = [](const Axis&) { return true; };
    if (isDense(repeated.back(), channels))
        x = *takeLast(repeated, any);
    const std::optional<StridedAxis> spanned = takeLast(repeated, isSpanned);
    y = spanned ? *spanned : takeLast(repeated, any).value_or(StridedAxis());
    std::copy_if(repeated.begin(), repeated.end(), std::back_inserter(depthAxes), isSpanned);
    if (depthAxes.size() == 1)
        takeLast(repeated, isSpanned);
    else if (depthAxes.empty())
        depthAxes.push_back(takeLast(repeated, any).value_or(StridedAxis()));
}

Window Volumes::window() const
{
    int planes = 1, anchorPlane = 0;
    for (const Axis& axis : depthAxes)
    {
        planes *= axis.side;
        anchorPlane = anchorPlane * axis.side + axis.anchor;
    }
    if (planes == 1 && !call.footprint)
        return {{x.side, y.side}, {x.anchor, y.anchor}};
    return Window::ofVolume({x.side, y.side, planes}, {x.anchor, y.anchor, anchorPlane},
                            call.footprint ? Mat(planes * y.side, x.side, CV_8U, const_cast<uchar*>(call.footprint))
                                           : Mat());
}

void Volumes::filterVolume(int64 index, const VolumeFilter& filter) const
{
    const uchar *src = call.src.data, *mask = call.mask.data;
    uchar* dst = call.outputs[0].data;
    const auto moveTo = [&](const StridedAxis& axis, int output) {
        src += (axis.outputs.start + output) * axis.srcStep;
        mask += (axis.outputs.start + output) * axis.maskStep;
        dst += output * axis.dstStep;
        return axis.outputs.start + output;
    };
    PerAxis<int> positions; // along the depth axes, last first
    for (size_t i = repeated.size(); i-- > 0; index /= repeated[i].outputs.size())
        if (const int position = moveTo(repeated[i], int(index % repeated[i].outputs.size())); repeated[i].isSpanned())
            positions.push_back(position);
    const Rect real(-moveTo(x, 0), -moveTo(y, 0), x.extent, y.extent);

    const StridedAxis& z = depthAxes[0];
    Borders borders(x.border, y.border, z.border);
    const Range realPlanes = Range(0, z.extent) - (depthAxes.size() == 1 ? moveTo(z, 0) : 0);
    ThirdAxis third{z.outputs.size(), {realPlanes, z.srcStep}, {realPlanes, z.maskStep}};
    std::vector<View<const uchar>> samplePlanes, maskPlanes;
    if (depthAxes.size() > 1)
    {
        int anchorPlane = 0;
        const auto listPlanes = [&](View<const uchar> own, ptrdiff_t StridedAxis::*step) {
            std::vector<View<const uchar>> planes{own};
            anchorPlane = 0;
            for (size_t i = 0; i < depthAxes.size(); i++)
            {
                const StridedAxis& axis = depthAxes[i];
                const int position = positions[positions.size() - 1 - i];
                anchorPlane = anchorPlane * axis.side + axis.anchor;
                for (const View<const uchar> plane : std::exchange(planes, {}))
                    for (int cell = 0; cell < axis.side; cell++)
                        if (const BorderRun run =
                                borderRunAt(position - axis.anchor + cell, 1, axis.extent, axis.border);
                            plane.data && run.isReal)
                            planes.push_back({plane.data + (run.first - position) * (axis.*step), plane.step});
                        else
                            planes.push_back({nullptr, std::max<ptrdiff_t>(plane.data ? 0 : plane.step,
                                                                           run.isReal ? 0 : axis.border)});
                borders.z = axis.border == shrinkingBorder ? axis.border : borders.z;
            }
            return planes;
        };
        samplePlanes = listPlanes({src, y.srcStep}, &StridedAxis::srcStep);
        if (mask)
            maskPlanes = listPlanes({mask, y.maskStep}, &StridedAxis::maskStep);
        const Range listed(-anchorPlane, int(samplePlanes.size()) - anchorPlane);
        third = {1, {listed, 0, samplePlanes.data()}, {listed, 0, maskPlanes.data()}};
    }
    const Size size(x.outputs.size(), y.outputs.size());
    filter(Source({{src, y.srcStep}, size, CV_MAKETYPE(call.src.type.depth, channels)}, real, borders,
                  {mask, y.maskStep}, borderValue, call.src.type.wide, third),
           {{{dst, y.dstStep}, size, CV_MAKETYPE(call.outputs[0].type.depth, channels)}, z.dstStep});
}

void Volumes::forEach(const VolumeFilter& filter) const
{
    if (repeated.empty())
        return filterVolume(0, filter);
    int64 count = 1;
    for (const Axis& axis : repeated)
        count *= axis.outputs.size();
    double work = 1; // in nanoseconds, roughly
    for (const Axis& axis : call.axes)
        work *= axis.outputs.size() * std::sqrt(axis.side);
    // Few volumes are better shared out by their tiles.
    forEachPart(count, count >= int64(4) * threadsFor(work) ? work : 0, [&](int64 first, int64 end) {
        for (int64 index = first; index < end; index++)
            filterVolume(index, filter);
    });
}

void viewAsVolume(const std::vector<Mat>& frames, const Mat& dst, WideInteger integers, const VolumeFilter& filter)
{
    const int count = int(frames.size()), type = dst.type();
    std::vector<const Mat*> all{&dst};
    for (const Mat& frame : frames)
        all.push_back(&frame);
    all.push_back(nullptr);

    // It yields the longest runs that are dense in all the arrays.
    std::vector<uchar*> runs(all.size());
    NAryMatIterator run(all.data(), runs.data(), count + 1);
    const size_t pixelBytes = dst.elemSize(), longest = maxRowBytes / pixelBytes;
    const bool hasRows = dst.dims == 2 && run.nplanes > 1;
    std::vector<View<const uchar>> table(count);
    for (size_t i = 0; i < (hasRows ? 1 : run.nplanes); i++, ++run)
        for (size_t first = 0; first < run.size; first += longest)
        {
            const Size size(int(std::min(longest, run.size - first)), hasRows ? dst.rows : 1);
            for (int z = 0; z < count; z++)
                table[z] = {runs[z + 1] + first * pixelBytes, ptrdiff_t(frames[z].step[0])};
            filter(Source({table[0], size, type}, Rect(Point(), size), BORDER_REPLICATE, {}, Scalar(), integers,
                          {1, {{-(count / 2), count - count / 2}, 0, table.data()}, {}}),
                   {{{runs[0] + first * pixelBytes, ptrdiff_t(dst.step[0])}, size, type}});
        }
}

} // namespace cv::xfilter
