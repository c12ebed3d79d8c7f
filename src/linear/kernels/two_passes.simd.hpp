// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "linear/convolve.hpp"
#include "linear/kernels/engines.hpp"

namespace cv::xfilter::XFILTER_ISA {

bool correlateInTwoPasses(const Tile& tile, const ImageKernel& kernel)
{
    const auto correlate = [&](auto sample, auto result) {
        using T = decltype(sample);
        using W = std::conditional_t<std::is_same_v<T, double>, double, float>;
        const RowReader reader(tile);
        const Buffer<T> spare(reader.length);
        return convolve<W>([&](int y, W* row) { readWidened<W, T>(reader, y, spare, row); },
                           tile.output<decltype(result)>(), tile.size, tile.channels, kernel.alongX, kernel.alongY,
                           nullptr, W(kernel.offset));
    };
    return tile.depth == CV_64F ? correlate(double(), double()) : visitKernelTypes(tile, correlate);
}

} // namespace cv::xfilter::XFILTER_ISA
