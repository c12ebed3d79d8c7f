// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// METHOD_SUMMED_AREA: Crow 1984. A table of the sums above and left of each corner, then four look-ups a window.
// The table is flat beyond a shrinking border, which clips the corners; the divisor comes from a table of ones.

#include "mean/engines.hpp"

namespace cv::xfilter::XFILTER_ISA {

template <typename T> void sumBySummedArea(View<const T> src, View<T> dst, Size size, const Window& window)
{
    // A tile has under 2^27 samples of 32 bits, so int64 cannot overflow.
    const Size input = window.inputFor(size), box = window.size;
    const Plane<T> table(input.width + 1, input.height + 1);
    std::fill_n(table[0], input.width + 1, T(0));
    for (int y = 0; y < input.height; y++)
    {
        const T *samples = src[y], *above = table[y];
        T* corners = table[y + 1];
        T rowSum = corners[0] = 0;
        for (int x = 0; x < input.width; x++)
        {
            rowSum += samples[x];
            corners[x + 1] = above[x + 1] + rowSum;
        }
    }
    for (int y = 0; y < size.height; y++)
    {
        const T *top = table[y], *bottom = table[y + box.height];
        T* __restrict sums = dst[y];
        for (int x = 0; x < size.width; x++)
            sums[x] = (bottom[x + box.width] - top[x + box.width]) - (bottom[x] - top[x]);
    }
}

template void sumBySummedArea(View<const int64>, View<int64>, Size, const Window&);
template void sumBySummedArea(View<const double>, View<double>, Size, const Window&);

} // namespace cv::xfilter::XFILTER_ISA
