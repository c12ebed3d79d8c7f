// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
#ifndef OPENCV_XFILTER_TILE_REDUCE_BOXES_HPP
#define OPENCV_XFILTER_TILE_REDUCE_BOXES_HPP

// The reduction of a box: each plane first, while it is in the cache, and then across them.

#include "tile/reduce/reduce_taps.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! Reduces `side` samples that lie `stride` apart into the first of them, for `length` less their reach. `to` may be
//! `from`, and both have room for a vector more. Returns where the results are.
template <Reduction F, typename T>
const T* reduceAlong(const T* from, T* to, ptrdiff_t& length, int side, ptrdiff_t stride)
{
    for (int run = 1; run < side; from = to)
    {
        const int longer = std::min(3 * run, side);
        const ptrdiff_t last = (longer - run) * stride, middle = std::min(run * stride, last);
        length -= last;
        XFILTER_UNROLL(4)
        for (ptrdiff_t i = 0, end = length; i < end; i += Vec<T>::lanes)
            store(to + i, combine<F>(combine<F>(load(from + i), load(from + i + middle)), load(from + i + last)));
        run = longer;
    }
    return from;
}

//! By van Herk's prefixes and suffixes, as the planes come in. reduceSlice(z) yields the reductions of the rectangles
//! in input plane z. That and `dst` are scratch memory.
template <Reduction F, typename T, typename ReduceSlice>
void reduceAcrossPlanes(ReduceSlice reduceSlice, View<T> dst, Size size, const Window& window, int channels)
{
    constexpr int lanes = Vec<T>::lanes;
    const int rows = window.rowsIn(size.height), planes = window.planesIn(size.height), width = size.width * channels;
    // The last so many planes: first as they are, and after each whole block of them as its suffixes.
    const Plane<T> block(roundUp(width, lanes), rows * window.planes), prefix(roundUp(width, lanes), rows);
    const auto forEachVectorOfPlane = [&](auto visit) XFILTER_INLINE_LAMBDA {
        for (int y = 0; y < rows; y++)
            for (int x = 0; x < width; x += lanes)
                visit(y, std::max(std::min(x, width - lanes), 0), x);
    };
    for (int z = 0, place = 0; z < planes + window.planes - 1; z++, place = (place + 1) % window.planes)
    {
        const View<const T> squares = reduceSlice(z);
        const View<T> own = block.from(0, place * rows), sofar = prefix,
                      to = dst.from(0, (z + 1 - window.planes) * window.pitch);
        const bool endsBlock = place == window.planes - 1, hasOutput = z + 1 >= window.planes;
        forEachVectorOfPlane([=](int y, int x, int slot) XFILTER_INLINE_LAMBDA {
            const Vec<T> square = load(squares[y] + x),
                         all = place == 0 ? square : combine<F>(square, load(sofar[y] + slot));
            store(own[y] + slot, square);
            store(sofar[y] + slot, all);
            if (hasOutput)
                store(to[y] + x, endsBlock ? all : combine<F>(all, load(own[y + rows] + slot)));
        });
        for (int i = window.planes - 2; endsBlock && i > 0; i--)
            forEachVectorOfPlane([rows, suffix = block.from(0, i * rows)](int y, int, int slot) XFILTER_INLINE_LAMBDA {
                store(suffix[y] + slot, combine<F>(load(suffix[y] + slot), load(suffix[y + rows] + slot)));
            });
    }
}

//! A volume's rows are short, so a plane is taken as one long row, and each pass triples the run that a sample stands
//! for. Returns false if it met NaN or infinity.
template <Reduction F, typename T>
bool reduceBoxExtremes(View<const T> src, View<T> dst, Size size, const Window& window, int channels)
{
    const Size input = window.slice().inputFor({size.width, window.rowsIn(size.height)});
    const ptrdiff_t step = src.step / ptrdiff_t(sizeof(T)), area = (input.height - 1) * step + input.width * channels;
    const Buffer<T> work(area + Vec<T>::lanes);
    FiniteCheck<T> check;
    const auto reduceSlice = [&](int z) {
        for (int y = 0; std::is_floating_point_v<T> && y < input.height; y++)
            check.add(src[z * window.pitch + y], input.width * channels);
        ptrdiff_t length = area;
        const T* columns = reduceAlong<F>(src[z * window.pitch], work.data(), length, window.sliceHeight(), step);
        return View<const T>{reduceAlong<F>(columns, work.data(), length, window.size.width, channels), src.step};
    };
    reduceAcrossPlanes<F, T>(reduceSlice, dst, size, window, channels);
    return check.passed();
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
