// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include <cmath>

#include "tile/reduce/boxes.hpp"
#include "tile/reduce/line_reducer.hpp"
#include "tile/reduce/running_reduction.hpp"

#include "core/interruption.hpp"
#include "tile/row_reader.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

//! Whether reducing a window's rows anew beats the three passes of prefixes and suffixes. Of more than a few rows, all
//! must stay in the first cache.
bool isLowWindow(int height, size_t rowBytes)
{
    constexpr int fewRows = 5, maxRows = 7;
    constexpr size_t cachedBytes = 24 << 10;
    return height <= fewRows || (height <= maxRows && height * rowBytes <= cachedBytes);
}

//! The input and output rows of a plane or of a tile. A sum in double may have floats at both ends.
template <Reduction F, typename T> struct Rows
{
    View<const T> plane;
    const RowReader* reader;
    int first, length; //!< the part of each row that get() yields
    View<T> dst;       //!< with floats, one row that stands for all
    View<float> floats = {};
    float* floatSpare = nullptr;
    int outputLength = 0;

    static constexpr bool mayWiden = F == Reduction::sum && std::is_same_v<T, double>;

    const T* get(int y, T* spare) const
    {
        if constexpr (mayWiden)
            if (floats.data)
            {
                std::copy_n(reader->row(y, floatSpare), length, spare);
                return spare;
            }
        return reader ? reader->row(y, spare) : plane[y];
    }
    const T* peek(int y, const T* fallback) const { return reader ? reader->peek(y, fallback) : fallback; }

    //! Reduces the line of columns' results into output row y.
    void finish(int y, LineReducer<F, T>& across) const
    {
        if (reader)
            reader->extend(across.line());
        across.reduce(dst[y]);
        if constexpr (mayWiden)
            if (floats.data)
                std::transform(dst.data, dst.data + outputLength, floats[y], [](double mean) { return float(mean); });
    }
};

//! A low rectangle: each output row reduces its input rows anew. Two rows of extremes share all but one of theirs.
template <Reduction F, typename T>
bool reduceLowColumns(Rows<F, T> rows, int height, int windowHeight, LineReducer<F, T>& across)
{
    T* const line = across.line() + rows.first;
    const Plane<T> spare(rows.length, windowHeight + 1);
    T* const shared = F != Reduction::sum && windowHeight > 3 ? spare[windowHeight] : nullptr;
    std::vector<const T*> taps(windowHeight + (shared ? windowHeight : 0));
    FiniteCheck<T> samples;
    for (int y = 0, slot = 0; y < height + windowHeight - 1; y++, slot = slot + 1 < windowHeight ? slot + 1 : 0)
    {
        const T* row = taps[slot] = rows.get(y, spare[slot]);
        if (const int top = y - windowHeight + 1; top >= 0)
        {
            T* output = rows.dst[top];
            const T* later = rows.peek(y + 2, row);
            QuickFiniteCheck<T> entering;
            const auto emit = [=, &entering](int i, Vec<T> value, auto part) XFILTER_INLINE_LAMBDA {
                if (F != Reduction::sum)
                    entering.add(load(row + i, part));
                prefetchFar(later + i);
                prefetch(output + i);
                store(line + i, value, part);
            };
            const T** ordered = taps.data() + windowHeight;
            if (shared && top % 2 == 1)
                ordered[0] = shared, ordered[1] = row;
            if (!shared || top % 2 == 1)
                reduceTaps<F>(shared ? ordered : taps.data(), shared ? 2 : windowHeight, rows.length, emit);
            else if constexpr (F != Reduction::sum)
            {
                std::rotate_copy(taps.data(), taps.data() + top % windowHeight, ordered, ordered);
                reduceTaps<F>(ordered + 1, windowHeight - 1, rows.length,
                              [=, oldest = ordered[0]](int i, Vec<T> value, auto part) XFILTER_INLINE_LAMBDA {
                                  store(shared + i, value, part);
                                  emit(i, combine<F>(value, load(oldest + i, part)), part);
                              });
            }
            samples.add(entering.result());
            rows.finish(top, across);
        }
        else if (F != Reduction::sum)
            samples.add(row, rows.length);
    }
    return samples.passed();
}

//! The height of the blocks in which a tall window moves: few enough rows, and blocks, for both to stay in the cache.
int blockHeightFor(int windowHeight)
{
    constexpr int maxWholeHeight = 48;
    if (windowHeight <= maxWholeHeight)
        return windowHeight;
    // The rows that are left over get read twice.
    const int least = int(1.5 * std::sqrt(windowHeight));
    int best = least;
    for (int height = least; height < least * 3 / 2; height++)
        best = windowHeight % height < windowHeight % best ? height : best;
    return best;
}

//! A tall rectangle, after van Herk, Gil and Werman: each window is a suffix of the block that it is leaving, the
//! totals of the blocks between, if any, and a prefix of the block that it is entering. For a window of 6 rows and
//! blocks of 2, the outputs 0 to 2 are:
//!
//!     rows   a b | c d | e f | g h        ab + cd + ef,    b + cd + ef + g,    cd + ef + gh
template <Reduction F, typename T>
bool reduceTallColumns(Rows<F, T> rows, int height, int windowHeight, LineReducer<F, T>& across)
{
    T* const line = across.line() + rows.first;
    const int block = blockHeightFor(windowHeight), between = windowHeight / block - 1,
              leaving = windowHeight - between * block;
    const Plane<T> suffixes(rows.length, std::min(block, height)), totals(rows.length, between);
    const Buffer<T> spare(rows.length);
    RunningReduction<F, T> running(rows.length);
    const auto addRow = [&](int y, int laterY, const T* other, T* to, const T* output) {
        running.add(rows.get(y, spare), other, to, rows.peek(laterY, line), output);
    };
    for (int i = 0; i < between; i++)
    {
        running.restart();
        for (int y = leaving + i * block; y < leaving + (i + 1) * block; y++)
            addRow(y, y + 2, nullptr, totals[i], line);
    }

    for (int top = 0; top < height; top += block)
    {
        const int outputs = std::min(block, height - top);
        running.restart();
        for (int i = 0; i < between; i++)
            running.add(totals[i], nullptr, line, line, line);
        // These rows are in the cache, which leaves time to fetch some of those that enter next.
        for (int y = leaving - 1; y >= 0; y--)
            addRow(top + y, top > 0 && y % 2 == 1 ? top + windowHeight + leaving - 1 - y : top + y - 2, nullptr,
                   y == 0 || y >= outputs ? line : suffixes[y], line);
        rows.finish(top, across);
        running.restart();
        for (int y = top + 1; y < top + outputs; y++)
        {
            addRow(y + windowHeight - 1, y + windowHeight + 1, suffixes[y - top], line,
                   across.fetchesOutput() ? line : rows.dst[y]);
            rows.finish(y, across);
        }
        if (between > 0 && top + block < height)
            addRow(top + block + windowHeight - 1, -1, nullptr, totals[top / block % between], line);
    }
    return running.samples.passed();
}

template <Reduction F, typename T>
bool reduceWindows(const Rows<F, T>& rows, Size size, const Window& window, int channels, T divisor)
{
    if constexpr (F != Reduction::sum)
        if (!window.isFlat() && window.isBox())
            return reduceBoxExtremes<F, T>(rows.plane, rows.dst, size, window, channels);
    const Size input = window.inputFor(size);
    const int length = input.width * channels;
    if (window.isRectangle())
    {
        LineReducer<F, T> across(window.size.width, size.width, channels, rows.first,
                                 rows.peek(window.anchor.y, rows.plane.data), divisor);
        const auto reduceColumns =
            isLowWindow(window.size.height, length * sizeof(T)) ? reduceLowColumns<F, T> : reduceTallColumns<F, T>;
        return reduceColumns(rows, size.height, window.size.height, across) && across.sumsWereFinite();
    }
    RunReducer<F, T> rowRuns(window.rowRuns, rows.plane, size.width, input.width, channels, divisor);
    FiniteCheck<T> samples;
    for (int y = 0; F != Reduction::sum && y < input.height; y++)
        samples.add(rows.plane[y], length);
    for (int y = 0; y < size.height; y++)
    {
        if (y % 16 == 15)
            stopIfInterrupted();
        rowRuns.reduceNext(rows.dst[y]);
    }
    return samples.passed() && rowRuns.sums.passed();
}

} // namespace

template <Reduction F, typename T> void reducePlane(View<const T> src, View<T> dst, Size size, const Window& window)
{
    if constexpr (F == Reduction::sum)
        if (!window.isFlat() && window.isBox())
        {
            const Size flat(size.width, window.rowsIn(size.height));
            const Plane<T> squares(flat);
            const auto sumSlice = [&, slice = window.slice()](int z) {
                reducePlane<F, T>(src.from(0, z * window.pitch), squares, flat, slice);
                return View<const T>(squares);
            };
            return reduceAcrossPlanes<F, T>(sumSlice, dst, size, window, 1);
        }
    reduceWindows<F, T>({src, nullptr, 0, window.inputFor(size).width, dst}, size, window, 1, T(1));
}

template <Reduction F, typename T> bool reduceTile(const Tile& tile, T divisor)
{
    if (tile.window.isRectangle())
    {
        const RowReader reader(tile);
        Rows<F, T> rows{{}, &reader, reader.first, reader.length, tile.output<T>()};
        std::optional<Buffer<float>> floatSpare;
        std::optional<Buffer<T>> wideOutput;
        if (Rows<F, T>::mayWiden && tile.depth == CV_32F)
        {
            rows.outputLength = tile.size.width * tile.channels;
            rows.dst = {wideOutput.emplace(rows.outputLength), 0};
            rows.floats = tile.output<float>();
            rows.floatSpare = floatSpare.emplace(reader.length);
        }
        return reduceWindows<F, T>(rows, tile.size, tile.window, tile.channels, divisor);
    }
    if (std::optional<Plane<uchar>> spare; !tile.window.isFlat())
        return reduceWindows<F, T>({tile.block(spare).template as<const T>(), nullptr, 0, 0, tile.output<T>()},
                                   tile.size, tile.window, tile.channels, divisor);
    // Always a copy: an image's own rows often share cache sets, and many are read at once.
    const Plane<T> copy(tile.inputSize.width * tile.channels, tile.inputSize.height);
    for (int y = 0; y < tile.inputSize.height; y++)
        if (const T* row = tile.row(y, copy[y]); row != copy[y])
            std::copy_n(row, tile.inputSize.width * tile.channels, copy[y]);
    return reduceWindows<F, T>({copy, nullptr, 0, 0, tile.output<T>()}, tile.size, tile.window, tile.channels, divisor);
}

#define XFILTER_INSTANTIATE(F, T)                                                                                      \
    template void reducePlane<Reduction::F, T>(View<const T>, View<T>, Size, const Window&);                           \
    template bool reduceTile<Reduction::F, T>(const Tile&, T);
#define XFILTER_INSTANTIATE_EXTREMES(T) XFILTER_INSTANTIATE(minimum, T) XFILTER_INSTANTIATE(maximum, T)
XFILTER_INSTANTIATE_EXTREMES(uchar)
XFILTER_INSTANTIATE_EXTREMES(ushort)
XFILTER_INSTANTIATE_EXTREMES(short)
XFILTER_INSTANTIATE_EXTREMES(int)
XFILTER_INSTANTIATE_EXTREMES(float)
XFILTER_INSTANTIATE_EXTREMES(double)
XFILTER_INSTANTIATE(sum, int)
XFILTER_INSTANTIATE(sum, int64)
XFILTER_INSTANTIATE(sum, double)

} // namespace cv::xfilter::XFILTER_ISA
