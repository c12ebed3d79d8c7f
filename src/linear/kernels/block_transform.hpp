// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_LINEAR_KERNELS_BLOCK_TRANSFORM_HPP
#define OPENCV_XFILTER_LINEAR_KERNELS_BLOCK_TRANSFORM_HPP

// Circular correlation of blocks with one kernel. The kernel is real, so two blocks go at once, as the real and the
// imaginary part. A strip of columns is transformed down its length, turned on its side, and transformed again.

#include "linear/kernels/line_transform.hpp"
#include "simd/transpose.hpp"

namespace cv::xfilter::XFILTER_ISA {

template <typename W> class BlockCorrelation
{
    static constexpr int lanes = Vec<W>::lanes;
    static constexpr int pair = Complex<W>::samples;

public:
    //! Each side of `block` is a length for a LineTransform.
    BlockCorrelation(Size block, const std::vector<double>& cells, Size box)
        : size(block), across(size.width), down(size.height), spectrum(pair * size.width, size.height / lanes)
    {
        const int width = roundUp(box.width, lanes);
        const Plane<W> kernel(width, box.height);
        const double scale = 1. / size.area();
        for (int y = 0; y < box.height; y++)
            for (int x = 0; x < width; x++)
                kernel[y][x] = x < box.width ? W(cells[size_t(y) * box.width + x] * scale) : 0;
        transformColumns({{kernel, box.height}, {kernel, 0}, width}, spectrum);
        for (int strip = 0; strip < size.height / lanes; strip++)
            across.forward(spectrum[strip]);
    }

    template <typename T> struct Rows
    {
        View<T> samples;
        int count;
    };

    //! The upper left corners of two blocks. All else is 0, or not wanted.
    template <typename T> struct Blocks
    {
        Rows<T> first, second;
        int width; //!< a whole number of vectors
    };

    void run(const Blocks<const W>& from, const Blocks<W>& to) const
    {
        const Plane<W> strips(pair * size.width, size.height / lanes);
        transformColumns(from, strips);
        for (int strip = 0; strip < size.height / lanes; strip++)
        {
            W* const line = strips[strip];
            const W* const factors = spectrum[strip];
            across.forward(line);
            for (int x = 0, end = size.width; x < end; x++)
                Complex<W>::at(line, x).template times<true>(Complex<W>::at(factors, x)).storeAt(line, x);
            across.inverse(line);
        }
        restoreColumns(strips, to);
    }

    const Size size;

private:
    //! Each of `strips` takes a vector's worth of the rows.
    void transformColumns(const Blocks<const W>& from, View<W> strips) const
    {
        const Buffer<W> buffer(size_t(pair) * size.height);
        W* const line = buffer;
        for (int x = 0; x < from.width; x += lanes)
        {
            gather(from.first, x, line);
            gather(from.second, x, line + lanes);
            down.forward(line);
            for (int y = 0; y < size.height; y += lanes)
                turn(line + ptrdiff_t(y) * pair, strips[y / lanes] + ptrdiff_t(x) * pair);
        }
        for (int strip = 0; strip < size.height / lanes; strip++)
            std::fill_n(strips[strip] + ptrdiff_t(from.width) * pair, (size.width - from.width) * pair, W(0));
    }

    void restoreColumns(View<const W> strips, const Blocks<W>& to) const
    {
        const Buffer<W> buffer(size_t(pair) * size.height);
        W* const line = buffer;
        for (int x = 0; x < to.width; x += lanes)
        {
            for (int y = 0; y < size.height; y += lanes)
                turn(strips[y / lanes] + ptrdiff_t(x) * pair, line + ptrdiff_t(y) * pair);
            down.inverse(line);
            scatter(line, to.first, x);
            scatter(line + lanes, to.second, x);
        }
    }

    void gather(Rows<const W> rows, int x, W* line) const
    {
        for (ptrdiff_t y = 0; y < rows.count; y++)
            store(line + y * pair, load(rows.samples[y] + x));
        for (ptrdiff_t y = rows.count, end = size.height; y < end; y++)
            store(line + y * pair, broadcast(W(0)));
    }

    static void scatter(const W* line, Rows<W> rows, int x)
    {
        for (ptrdiff_t y = 0; y < rows.count; y++)
            store(rows.samples[y] + x, load(line + y * pair));
    }

    static XFILTER_INLINE void turn(const W* from, W* to)
    {
        transposeVectors(from, to, pair);
        transposeVectors(from + lanes, to + lanes, pair);
    }

    const LineTransform<W> across, down;
    const Plane<W> spectrum;
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
