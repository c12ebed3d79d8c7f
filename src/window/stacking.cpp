// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "window/stacking.hpp"

namespace cv::xfilter {

void filterStacked(const Source& source, const Output& dst, const Window& window, const Window& stacked, Rect outputs,
                   Range planes, const std::function<void(const Tile&)>& filter)
{
    const Window slice = window.slice();
    const int pitch = std::max(stacked.pitch, 1), inputPlanes = planes.size() + window.planes - 1,
              firstPlane = planes.start - window.anchorPlane();
    const Rect input(outputs.tl() - slice.anchor, Size(slice.inputFor(outputs.size()).width, pitch));
    const auto gather = [&](const ExtendedImage& volume, int bytes, View<uchar> to) {
        for (int z = 0; z < inputPlanes; z++)
            volume.plane(firstPlane + z).gather(input, 0, bytes, to.from(0, z * pitch));
    };

    // Short rows are packed, so that a vector can span several.
    const int pixelBytes = source.samples.pixelBytes, resultBytes = dst.first.pixelBytes();
    const size_t rowBytes = size_t(input.width) * std::max(pixelBytes, resultBytes);
    const size_t step =
        rowBytes < size_t(4) * maxVectorBytes ? rowBytes : roundUp<size_t>(rowBytes, maxVectorBytes) | maxVectorBytes;
    const Buffer<uchar> sampleBytes(step * pitch * inputPlanes), outputBytes(step * pitch * planes.size());
    const View<uchar> samples{sampleBytes, ptrdiff_t(step)}, results{outputBytes, ptrdiff_t(step)};
    gather(source.samples, pixelBytes, samples);

    bool mayLackSamples = source.masked;
    for (int z = 0; z < inputPlanes && !mayLackSamples && source.presence.borders.has(shrinkingBorder); z++)
        mayLackSamples = !source.presence.plane(firstPlane + z).contains(input);
    std::optional<Plane<uchar>> presence;
    if (mayLackSamples)
        gather(source.presence, 1, presence.emplace(input.width, inputPlanes * pitch));

    filter(ScratchImage(stacked, {outputs.width, (planes.size() - 1) * pitch + outputs.height}, samples,
                        CV_MAKETYPE(source.depth, source.channels),
                        presence ? View<const uchar>(*presence) : View<const uchar>(), results, dst.first.type)
               .tile());

    for (int z = 0; z < planes.size(); z++)
    {
        const View<uchar> to = dst.plane(planes.start + z).pixels.from(ptrdiff_t(outputs.x) * resultBytes, outputs.y);
        source.samples.copy(results.from(0, z * pitch), resultBytes, to, resultBytes, outputs.size(), resultBytes);
    }
}

} // namespace cv::xfilter
