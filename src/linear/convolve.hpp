// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_LINEAR_CONVOLVE_HPP
#define OPENCV_XFILTER_LINEAR_CONVOLVE_HPP

// A separable kernel: columns first, a block of rows at a time, and each resulting row while it is in the cache.

#include <functional>

#include "core/interruption.hpp"
#include "linear/gaussian.hpp"
#include "simd/fir.hpp"
#include "tile/input_range.hpp"
#include "tile/row_reader.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! Supplies input row y.
template <typename W> using RowSupply = std::function<void(int y, W* row)>;

//! `rows` go on to whole vectors, and as far down as whole blocks of outputs need. prepare(n) precedes any use of the
//! first n. Results are kept within `range`, if there is one; they are its tile's from `firstRow` on.
//! Returns false if a result is not finite.
template <typename W, typename T>
bool convolveRows(View<const W> rows, const std::function<void(int)>& prepare, View<T> dst, Size size, int channels,
                  const std::vector<double>& kernelX, const std::vector<double>& kernelY, InputRange<W>* range,
                  int firstRow, W offset = 0)
{
    constexpr int block = Fir<W>::blockVectors;
    const int outputs = size.width * channels, overhang = (int(kernelX.size()) - 1) * channels,
              padded = roundUp(outputs + overhang, Vec<W>::lanes);
    const int lineLength = std::max(padded, roundUp(outputs, Fir<W>::blockLanes) + overhang);
    const Plane<W> lines(lineLength, block);
    const ptrdiff_t stride = rows.step / ptrdiff_t(sizeof(W));
    const Fir<W> down(Fir<W>::evenlySpaced(kernelY, stride), stride), across(Fir<W>::evenlySpaced(kernelX, channels));
    // Padding is zeroed, since stray denormals are slow.
    for (int y = 0; y < block; y++)
        std::fill(lines[y] + padded, lines[y] + lineLength, W(0));

    bool isFinite = true;
    for (int top = 0; top < size.height; top += block)
    {
        if (kernelY.size() + kernelX.size() > 64) // a shorter kernel is soon through its tile
            stopIfInterrupted();
        prepare(top + block + int(kernelY.size()) - 1);
        down.applyToColumns(rows[top], padded, lines);
        for (int y = top; y < std::min(top + block, size.height); y++)
        {
            if constexpr (std::is_floating_point_v<T>)
                if (const auto bounds = range && isFinite ? range->boundsOfAnyVector() : std::nullopt;
                    bounds && across.applyToRow(lines[y - top], outputs, dst[y], *bounds))
                    continue;
            const bool isRowFinite =
                across.applyToRow(lines[y - top], outputs, dst[y], Saturation<T, W>{broadcast(offset)});
            if (range)
                range->clamp(firstRow + y, firstRow + y + 1, isRowFinite);
            isFinite &= isRowFinite;
        }
    }
    return isFinite;
}

//! The same for rows that are read as they are needed.
template <typename W, typename T>
bool convolve(const RowSupply<W>& read, View<T> dst, Size size, int channels, const std::vector<double>& kernelX,
              const std::vector<double>& kernelY, InputRange<W>* range = nullptr, W offset = 0)
{
    const int padded = roundUp((size.width + int(kernelX.size()) - 1) * channels, Vec<W>::lanes),
              extraRows = int(kernelY.size()) - 1;
    const Plane<W> rows(padded, roundUp(size.height, Fir<W>::blockVectors) + extraRows);
    int ready = 0;
    const auto prepare = [&](int end) {
        for (; ready < end; ready++)
            if (ready < size.height + extraRows)
            {
                store(rows[ready] + padded - Vec<W>::lanes, broadcast(W(0)));
                read(ready, rows[ready]);
            }
            else
                std::fill_n(rows[ready], padded, W(0));
    };
    return convolveRows<W>(rows, prepare, dst, size, channels, kernelX, kernelY, range, 0, offset);
}

//! Fills a row from a tile's input row y. It asks for the memory of a row in the next block.
template <typename W, typename T> void readWidened(const RowReader& reader, int y, T* spare, W* row)
{
    const T *from = reader.row<T>(y, spare), *later = reader.peek(y + Fir<W>::blockVectors, from);
    forEachVector<W>(0, reader.length, [=, to = row + reader.first](int i, auto part) XFILTER_INLINE_LAMBDA {
        prefetchFar(later + i);
        store(to + i, loadAs<W>(from + i, part), part);
    });
    reader.extend(row);
}

template <typename W> RowSupply<W> rowsOf(View<const W> plane, int length)
{
    return [=](int y, W* row) { std::copy_n(plane[y], length, row); };
}

//! The same for any tile's window. A volume is filtered across its planes first, a row of each at a time.
template <typename W, typename T>
bool convolveWindows(const RowSupply<W>& read, View<T> dst, const Tile& tile, int channels, const GaussianJob& job,
                     InputRange<W>* range = nullptr)
{
    const Window& window = tile.window;
    if (job.kernelZ.size() == 1)
        return convolve<W>(read, dst, tile.size, channels, job.kernelX, job.kernelY, range);

    constexpr int block = Fir<W>::blockVectors;
    const Size size(tile.size.width, window.rowsIn(tile.size.height));
    const int planes = window.planesIn(tile.size.height), inputPlanes = planes + window.planes - 1,
              rows = (size.height + window.sliceHeight() - 1), spacing = rows | 1;
    const int length = tile.inputSize.width * channels, padded = roundUp(length, Vec<W>::lanes);
    const Plane<W> stack(padded, roundUp(planes, block) + window.planes - 1),
        filtered(padded, roundUp(planes, block) * spacing + block);
    // A plane's last block reads past its rows, for sums that are not used.
    for (int z = 0; z < planes; z++)
        for (int y = rows; y < (z + 1 < planes ? spacing : rows + block); y++)
            std::fill_n(filtered[z * spacing + y], padded, W(0));
    for (int z = 0; z < roundUp(planes, block) + window.planes - 1; z++)
        std::fill_n(stack[z], padded, W(0));
    const ptrdiff_t stride = stack.step / ptrdiff_t(sizeof(W));
    const Fir<W> through(Fir<W>::evenlySpaced(job.kernelZ, stride), stride);
    for (int y = 0; y < rows; y++)
    {
        for (int z = 0; z < inputPlanes; z++)
            read(z * window.pitch + y, stack[z]);
        for (int z = 0; z < planes; z += block)
            through.applyToColumns(stack[z], padded, {filtered[z * spacing + y], filtered.step * spacing});
    }

    bool isFinite = true;
    for (int z = 0; z < planes; z++)
        isFinite &= convolveRows<W>(
            filtered.from(0, z * spacing), [](int) {}, dst.from(0, z * window.pitch), size, channels, job.kernelX,
            job.kernelY, range, z * window.pitch);
    return isFinite;
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
