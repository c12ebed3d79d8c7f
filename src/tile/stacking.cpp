// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "tile/stacking.hpp"

#include "core/copy_samples.hpp"

namespace cv::xfilter {

void filterStacked(const WindowCall& volume, const Window& window, const Window& stacked, Rect outputs, Range planes,
                   const uchar* borderPixel, const TileFilter& filter)
{
    const int pitch = std::max(stacked.pitch, 1), inputPlanes = planes.size() + window.planes - 1;
    const Window slice = window.slice();
    // Each plane fills its pitch, so that no row between two is left undefined.
    const Rect tall(outputs.tl(), Size(outputs.width, pitch - slice.size.height + 1));
    const auto inputPlane = [&](int z) {
        return Tile(volume, slice, tall, planes.start - window.anchorPlane() + z, borderPixel);
    };

    // Short rows are packed, so that a vector can span several.
    const int width = slice.inputFor(outputs.size()).width,
              resultBytes = volume.outputs[0].type.bytes() * volume.channels;
    const size_t rowBytes = size_t(width) * std::max(volume.pixelBytes(), resultBytes);
    const size_t step =
        rowBytes < size_t(4) * maxVectorBytes ? rowBytes : roundUp<size_t>(rowBytes, maxVectorBytes) | maxVectorBytes;
    const Buffer<uchar> sampleBytes(step * pitch * inputPlanes), outputBytes(step * pitch * planes.size());
    const View<uchar> samples{sampleBytes, ptrdiff_t(step)}, results{outputBytes, ptrdiff_t(step)};
    bool mayLackSamples = volume.mask.data != nullptr;
    for (int z = 0; z < inputPlanes; z++)
    {
        const Tile plane = inputPlane(z);
        plane.readPixels(plane.input(), samples.from(0, z * pitch));
        mayLackSamples |= plane.reachesShrinkingBorder();
    }
    const Plane<uchar> presence(width, mayLackSamples ? inputPlanes * pitch : 0);
    for (int z = 0; mayLackSamples && z < inputPlanes; z++)
        inputPlane(z).readPresence(presence.from(0, z * pitch));

    filter(ScratchImage(stacked, {outputs.width, (planes.size() - 1) * pitch + outputs.height}, samples,
                        CV_MAKETYPE(volume.depth(), volume.channels),
                        mayLackSamples ? View<const uchar>(presence) : View<const uchar>(), results,
                        CV_MAKETYPE(volume.outputs[0].type.depth, volume.channels))
               .tile());
    for (int z = 0; z < planes.size(); z++)
        XFILTER_DISPATCH(copySamples)
    (results.from(0, z * pitch), resultBytes, Tile(volume, slice, outputs, planes.start + z).output<uchar>(),
     resultBytes, outputs.size(), resultBytes);
}

} // namespace cv::xfilter
