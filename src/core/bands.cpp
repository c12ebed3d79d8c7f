// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "core/bands.hpp"

#include "core/interruption.hpp"
#include "core/parallel.hpp"

namespace cv::xfilter {

void forEachBand(const WindowCall& call, double pixelBytes, double leastHeight, double nanosecondsPerPixel,
                 const Kernel& kernel)
{
    const double pixels = call.outputPixels();
    const Bands bands(call.axes[0].outputs, pixels * pixelBytes, leastHeight);
    if (bands.count == 1)
        return kernel(call);
    forEachPart(bands.count, pixels * nanosecondsPerPixel, [&](int64 first, int64 end) {
        for (int64 index = first; index < end; index++)
        {
            stopIfInterrupted();
            kernel(call.part(0, bands[index]));
        }
    });
}

} // namespace cv::xfilter
