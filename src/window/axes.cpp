// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
#include "window/axes.hpp"

#include "window/parallel.hpp"
#include "window/tiling.hpp"

namespace cv::xfilter {
namespace {

//! Joined axes stay this short, so that a row's bytes can be counted in an int.
constexpr int64 maxJoinedBytes = 1 << 30;

//! Every engine takes this many channels side by side.
constexpr int maxFastChannels = 4;

Mat planeOf(const uchar* data, Size size, int type, ptrdiff_t step)
{
    return data ? Mat(size, type, const_cast<uchar*>(data), size.height > 1 ? size_t(step) : 0) : Mat();
}

//! The last axis that passes the test is taken out of the list.
template <typename Test> std::optional<Axis> takeLast(std::vector<Axis>& axes, Test test)
{
    const auto found = std::find_if(axes.rbegin(), axes.rend(), test);
    if (found == axes.rend())
        return std::nullopt;
    const Axis axis = *found;
    axes.erase(std::next(found).base());
    return axis;
}

} // namespace

std::vector<Axis> simplifiedAxes(const StridedArrays& arrays)
{
    std::vector<Axis> kept;
    for (const Axis& axis : arrays.axes)
    {
        if (axis.extent == 1 && !axis.isSpanned())
            continue;
        Axis* const outer = kept.empty() ? nullptr : &kept.back();
        if (outer && !outer->isSpanned() && !axis.isSpanned() && outer->srcStep == axis.srcStep * axis.extent &&
            outer->dstStep == axis.dstStep * axis.extent && outer->maskStep == axis.maskStep * axis.extent &&
            int64(outer->extent) * axis.extent <= maxJoinedBytes / CV_ELEM_SIZE(arrays.type))
            *outer = {outer->extent * axis.extent, axis.srcStep, axis.dstStep, axis.maskStep};
        else
            kept.push_back(axis);
    }
    return kept;
}

Volumes::Volumes(StridedArrays given) : arrays(std::move(given)), repeated(simplifiedAxes(arrays))
{
    const auto isDense = [](const Axis& axis, ptrdiff_t pixelBytes) {
        return axis.extent == 1 || (axis.srcStep == pixelBytes && axis.dstStep == pixelBytes && axis.maskStep <= 1);
    };
    const auto takeColumns = [&] {
        x = Axis();
        if (!repeated.empty() && isDense(repeated.back(), CV_ELEM_SIZE(arrays.type)))
        {
            x = repeated.back();
            repeated.pop_back();
        }
    };
    takeColumns();
    if (!x.isSpanned() && x.extent <= maxFastChannels && CV_MAT_CN(arrays.type) == 1 && !arrays.mask &&
        !repeated.empty() && isDense(repeated.back(), ptrdiff_t(x.extent) * CV_ELEM_SIZE(arrays.type)))
    {
        arrays.type = CV_MAKETYPE(CV_MAT_DEPTH(arrays.type), x.extent);
        arrays.borderValue = Scalar::all(arrays.borderValue[0]);
        takeColumns();
    }

    const auto isSpanned = [](const Axis& axis) { return axis.isSpanned(); };
    const auto any = [](const Axis&) { return true; };
    const std::optional<Axis> spanned = takeLast(repeated, isSpanned);
    y = spanned ? *spanned : takeLast(repeated, any).value_or(Axis());
    std::copy_if(repeated.begin(), repeated.end(), std::back_inserter(depthAxes), isSpanned);
    if (depthAxes.size() == 1)
        takeLast(repeated, isSpanned);
    else if (depthAxes.empty())
        depthAxes.push_back(takeLast(repeated, any).value_or(Axis()));
}

Window Volumes::window(const uchar* footprint) const
{
    int planes = 1, anchorPlane = 0;
    for (const Axis& axis : depthAxes)
    {
        planes *= axis.side;
        anchorPlane = anchorPlane * axis.side + axis.anchor;
    }
    return Window::ofVolume({x.side, y.side, planes}, {x.anchor, y.anchor, anchorPlane},
                            planeOf(footprint, {x.side, planes * y.side}, CV_8U, x.side));
}

void Volumes::filterVolume(int64 index, const std::function<void(const Source&, const Output&)>& filter) const
{
    const uchar *src = arrays.src, *mask = arrays.mask;
    uchar* dst = arrays.dst;
    std::vector<int> places; // along the depth axes, last first
    for (auto axis = repeated.rbegin(); axis != repeated.rend(); ++axis)
    {
        const int place = int(index % axis->extent);
        index /= axis->extent;
        src += place * axis->srcStep;
        mask += place * axis->maskStep;
        dst += place * axis->dstStep;
        if (axis->isSpanned())
            places.push_back(place);
    }

    const Axis& z = depthAxes.front();
    ThirdAxis third{z.extent, {{0, z.extent}, z.srcStep}, {{0, z.extent}, z.maskStep}};
    std::vector<View<const uchar>> samplePlanes, maskPlanes;
    if (depthAxes.size() > 1)
    {
        int anchorPlane = 0;
        const auto listPlanes = [&](View<const uchar> own, ptrdiff_t Axis::*step) {
            std::vector<View<const uchar>> planes{own};
            anchorPlane = 0;
            for (size_t i = 0; i < depthAxes.size(); i++)
            {
                const Axis& axis = depthAxes[i];
                const int place = places[places.size() - 1 - i];
                anchorPlane = anchorPlane * axis.side + axis.anchor;
                for (const View<const uchar> plane : std::exchange(planes, {}))
                    for (int cell = 0; cell < axis.side; cell++)
                    {
                        const BorderRun run = borderRunAt(place - axis.anchor + cell, 1, axis.extent, arrays.border);
                        planes.push_back(
                            {plane.data && run.isReal ? plane.data + (run.first - place) * (axis.*step) : nullptr,
                             plane.step});
                    }
            }
            return planes;
        };
        samplePlanes = listPlanes({src, y.srcStep}, &Axis::srcStep);
        maskPlanes = listPlanes({mask, y.maskStep}, &Axis::maskStep);
        const Range real(-anchorPlane, int(samplePlanes.size()) - anchorPlane);
        third = {1, {real, 0, samplePlanes.data()}, {real, 0, maskPlanes.data()}};
    }
    const Size size(x.extent, y.extent);
    filter(Source(planeOf(src, size, arrays.type, y.srcStep), Rect(Point(), size), arrays.border,
                  planeOf(mask, size, CV_8U, y.maskStep), arrays.borderValue, arrays.wideInteger, third),
           Output(planeOf(dst, size, arrays.type, y.dstStep), z.dstStep));
}

void Volumes::forEach(const std::function<void(const Source&, const Output&)>& filter) const
{
    int64 count = 1;
    for (const Axis& axis : repeated)
        count *= axis.extent;
    double work = 1; // in nanoseconds, roughly
    for (const Axis& axis : arrays.axes)
        work *= axis.extent * std::sqrt(axis.side);
    // Few volumes are better shared out by their tiles.
    forEachPart(count, count >= int64(4) * threadsFor(work) ? work : 0, [&](int64 first, int64 end) {
        for (int64 index = first; index < end; index++)
            filterVolume(index, filter);
    });
}

bool overlap(const Mat& a, const Mat& b)
{
    const auto endOf = [](const Mat& array) {
        const uchar* end = array.data + array.elemSize();
        for (int axis = 0; axis < array.dims; axis++)
            end += (array.size[axis] - 1) * array.step[axis];
        return end;
    };
    return !a.empty() && !b.empty() && a.data < endOf(b) && b.data < endOf(a);
}

void viewAsVolume(const std::vector<Mat>& frames, const Mat& dst, WideInteger integers,
                  const std::function<void(const Source&, const Output&)>& filter)
{
    const int count = int(frames.size()), type = dst.type();
    std::vector<const Mat*> all{&dst};
    for (const Mat& frame : frames)
        all.push_back(&frame);
    all.push_back(nullptr);

    // It yields the longest runs that are dense in all the arrays.
    std::vector<uchar*> runs(all.size());
    NAryMatIterator run(all.data(), runs.data(), count + 1);
    const size_t pixelBytes = dst.elemSize(), longest = maxJoinedBytes / pixelBytes;
    const bool hasRows = dst.dims == 2 && run.nplanes > 1;
    std::vector<View<const uchar>> table(count);
    for (size_t i = 0; i < (hasRows ? 1 : run.nplanes); i++, ++run)
        for (size_t first = 0; first < run.size; first += longest)
        {
            const Size size(int(std::min(longest, run.size - first)), hasRows ? dst.rows : 1);
            for (int z = 0; z < count; z++)
                table[z] = {runs[z + 1] + first * pixelBytes, ptrdiff_t(frames[z].step[0])};
            filter(Source(planeOf(table[0].data, size, type, table[0].step), Rect(Point(), size), BORDER_REPLICATE,
                          Mat(), Scalar(), integers, {1, {{-(count / 2), count - count / 2}, 0, table.data()}, {}}),
                   planeOf(runs[0] + first * pixelBytes, size, type, ptrdiff_t(dst.step[0])));
        }
}

} // namespace cv::xfilter
