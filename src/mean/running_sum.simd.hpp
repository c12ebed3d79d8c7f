// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// METHOD_RUNNING_SUM: McDonnell 1981. Adds the strip that enters the window and subtracts the one that leaves.

#include "mean/engines.hpp"

namespace cv::xfilter::XFILTER_ISA {

template <typename T> void sumByRunningSum(View<const T> src, View<T> dst, Size size, const Window& window)
{
    const Size input = window.inputFor(size), box = window.size;
    const Buffer<T> buffer(input.width, T(0));
    T* __restrict strips = buffer;
    for (int y = 0; y < input.height; y++)
    {
        const T* entering = src[y];
        for (int x = 0; x < input.width; x++)
            strips[x] += entering[x];
        const int top = y - box.height + 1;
        if (top < 0)
            continue;

        T sum = 0;
        for (int x = 0; x < box.width; x++)
            sum += strips[x];
        T* sums = dst[top];
        sums[0] = sum;
        for (int x = 1; x < size.width; x++)
            sums[x] = sum += strips[x + box.width - 1] - strips[x - 1];

        const T* leaving = src[top];
        for (int x = 0; x < input.width; x++)
            strips[x] -= leaving[x];
    }
}

template void sumByRunningSum(View<const int64>, View<int64>, Size, const Window&);
template void sumByRunningSum(View<const double>, View<double>, Size, const Window&);

} // namespace cv::xfilter::XFILTER_ISA
