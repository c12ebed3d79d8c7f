// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "tile/volumes.hpp"

#include "core/conversion.hpp"
#include "core/parallel.hpp"

namespace cv::xfilter {
namespace {

//! The last axis that passes the test is taken out of the list.
template <typename Item, typename Test> std::optional<Item> takeLast(PerAxis<Item>& axes, Test test)
{
    for (size_t i = axes.size(); i-- > 0;)
        if (const Item axis = axes[i]; test(axis))
        {
            axes.erase(&axes[i]);
            return axis;
        }
    return std::nullopt;
}

} // namespace

Volumes::Volumes(const WindowCall& given, int maxChannels) : call(given)
{
    if (!call.isImage())
        arrange(call.simplified(), maxChannels);
}

void Volumes::arrange(const WindowCall& simplified, int maxChannels)
{
    WindowCall& volume = arranged.emplace(simplified);
    Operand &src = volume.src, &dst = volume.outputs[0], &mask = volume.mask;
    for (size_t i = 0; i < volume.axes.size(); i++)
        repeated.push_back({volume.axes[i], src.steps[i], dst.steps[i], mask.data ? mask.steps[i] : 0});
    const auto isDense = [&](const StridedAxis& axis, ptrdiff_t samples) {
        return axis.extent == 1 || (axis.srcStep == samples * src.type.bytes() &&
                                    axis.dstStep == samples * dst.type.bytes() && (!mask.data || axis.maskStep == 1));
    };
    // A short axis that is no dense one for the mask may still be the channels.
    if (const StridedAxis last = repeated.back();
        !last.isSpanned() && last.extent <= maxChannels && volume.channels == 1 && repeated.size() > 1 &&
        last.maskStep == 0 && last.srcStep == src.type.bytes() && last.dstStep == dst.type.bytes() &&
        isDense(repeated[repeated.size() - 2], last.extent))
    {
        volume.channels = last.extent;
        volume.borderValue = Scalar::all(volume.borderValue[0]);
        repeated.pop_back();
    }

    const auto isSpanned = [](const Axis& axis) { return axis.isSpanned(); };
    const auto any = [](const Axis&) { return true; };
    const auto takeNext = [&] {
        const std::optional<StridedAxis> spanned = takeLast(repeated, isSpanned);
        return spanned ? *spanned : takeLast(repeated, any).value_or(StridedAxis());
    };
    const StridedAxis x = isDense(repeated.back(), volume.channels) ? *takeLast(repeated, any) : StridedAxis();
    StridedAxis y = takeNext(), z;
    if (std::count_if(repeated.begin(), repeated.end(), isSpanned) > 1)
        std::copy_if(repeated.begin(), repeated.end(), std::back_inserter(listed), isSpanned);
    else
        z = takeNext();
    for (const Axis& axis : listed)
    {
        z.extent = z.side *= axis.side;
        z.anchor = z.anchor * axis.side + axis.anchor;
        z.outputs = {z.anchor, z.anchor + 1};
    }

    const ptrdiff_t srcBytes = volume.pixelBytes(), dstBytes = ptrdiff_t(dst.type.bytes()) * volume.channels;
    if (y.extent == 1) // the engines take the steps of a lone row for its length
    {
        y.srcStep = x.extent * srcBytes;
        y.dstStep = x.outputs.size() * dstBytes;
    }
    volume.axes = {z, y, x};
    src.steps = {z.srcStep, y.srcStep, srcBytes};
    dst.steps = {z.dstStep, y.dstStep, dstBytes};
    mask.steps = {z.maskStep, y.maskStep, 1};
}

//! `positions` are the output's along the listed axes.
void Volumes::filterListedPlanes(WindowCall& volume, const PerAxis<int>& positions, const Kernel& filter) const
{
    // A plane beyond a border is one row that stands for all.
    const int width = volume.x().extent, bytes = volume.pixelBytes();
    const Buffer<uchar> zeros(size_t(width) * bytes, 0), ones(width, 1), constants(size_t(width) * bytes, 0);
    WindowCall constant = call;
    constant.channels = volume.channels;
    constant.borderValue = volume.borderValue;
    const BorderPixel pixel(constant);
    for (int x = 0; pixel.data() && x < width; x++)
        std::copy_n(pixel.data(), bytes, constants + ptrdiff_t(x) * bytes);

    std::vector<View<const uchar>> samples, masks;
    bool isMasked = volume.mask.data != nullptr;
    for (int plane = 0; plane < volume.axes[0].side; plane++)
    {
        View<const uchar> own{volume.src.data, volume.src.steps[1]};
        View<const uchar> flags =
            volume.mask.data ? View<const uchar>{volume.mask.data, volume.mask.steps[1]} : View<const uchar>{ones, 0};
        bool isConstant = false, isCutOff = false;
        int cells = plane;
        for (size_t i = listed.size(); i-- > 0; cells /= listed[i].side)
        {
            const StridedAxis& axis = listed[i];
            const BorderRun run = axis.map().runAt(positions[i] - axis.anchor + cells % axis.side);
            own.data += (run.first - positions[i]) * axis.srcStep;
            flags.data += (run.first - positions[i]) * axis.maskStep;
            isConstant |= !run.isReal;
            isCutOff |= !run.isReal && axis.border == shrinkingBorder;
        }
        samples.push_back(isConstant ? View<const uchar>{isCutOff ? zeros : constants, 0} : own);
        masks.push_back(isConstant ? View<const uchar>{isCutOff ? zeros : ones, 0} : flags);
        isMasked |= isCutOff;
    }
    volume.src.planes = samples.data();
    volume.mask.planes = masks.data();
    volume.mask.data = isMasked ? ones.data() : nullptr;
    filter(volume);
}

void Volumes::forEachRepeated(const Kernel& filter) const
{
    int64 count = 1;
    for (const Axis& axis : repeated)
        count *= axis.outputs.size();
    double work = 1; // in nanoseconds, roughly
    for (const Axis& axis : call.axes)
        work *= axis.outputs.size() * std::sqrt(axis.side);

    const auto filterVolume = [&](int64 index) {
        WindowCall volume = first();
        PerAxis<int> positions;
        for (size_t i = repeated.size(); i-- > 0; index /= repeated[i].outputs.size())
        {
            const StridedAxis& axis = repeated[i];
            const int output = int(index % axis.outputs.size()), position = axis.outputs.start + output;
            volume.src.data += position * axis.srcStep;
            volume.mask.data += position * axis.maskStep;
            volume.outputs[0].data += output * axis.dstStep;
            if (axis.isSpanned())
                positions.insert(0, position);
        }
        listsPlanes() ? filterListedPlanes(volume, positions, filter) : filter(volume);
    };
    // Few volumes are better shared out by their tiles.
    forEachPart(count, count >= int64(4) * threadsFor(work) ? work : 0, [&](int64 begin, int64 end) {
        for (int64 index = begin; index < end; index++)
            filterVolume(index);
    });
}

} // namespace cv::xfilter
