// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The mean of 8- and 16-bit samples in a rectangle or a box. Column sums gain the row that enters and lose the one that
// leaves. Along the row, a narrow window adds its columns; a wide one adds up their differences.

#include "core/conversion.hpp"
#include "mean/column_sums.hpp"
#include "mean/division.hpp"
#include "mean/engines.hpp"
#include "mean/row_sums.hpp"
#include "simd/loops.hpp"
#include "tile/reduce/reduce_taps.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

//! Beyond this width, running totals in 32 bits beat adding columns in 16.
constexpr int maxNarrowWidth = 7;

void narrowMean(const Tile& tile)
{
    const int width = tile.window.size.width, length = tile.size.width * tile.channels,
              pairs = roundUp(length, Vec<uchar>::lanes) / 2;
    ColumnSums<uchar, ushort> sums(tile);
    std::vector<const ushort*> taps;
    for (int phase = 0; phase < 2; phase++)
        for (int x = 0; x < width; x++)
            taps.push_back(sums.columns.at(phase + ptrdiff_t(x) * tile.channels));
    const NarrowDivision divide(tile.window.cells);
    const Buffer<ushort> evenMeans(pairs);
    for (int y = 0; y < tile.size.height; y++)
    {
        if (!tile.window.isOutputRow(y, tile.size.height))
            continue;
        sums.moveTo(y);
        uchar* const dst = tile.output<uchar>()[y];
        ushort* const evens = evenMeans;
        reduceTaps<Reduction::sum>(taps.data(), width, pairs, [=](int i, Vec<ushort> sum, auto) XFILTER_INLINE_LAMBDA {
            prefetch(dst + 2 * ptrdiff_t(i));
            store(evens + i, divide(sum));
        });
        reduceTaps<Reduction::sum>(
            taps.data() + width, width, pairs, [=](int i, Vec<ushort> sum, auto) XFILTER_INLINE_LAMBDA {
                const Vec<ushort> both = load(evens + i) | Vec<ushort>{v_shl<8>(divide(sum).native)};
                if (2 * i + Vec<uchar>::lanes <= length)
                    store(dst + 2 * ptrdiff_t(i), asLanes<uchar>(both));
                else
                    store(evens + i, both);
            });
        const int whole = length / Vec<uchar>::lanes * Vec<uchar>::lanes;
        std::memcpy(dst + whole, evens + whole / 2, length - whole);
    }
}

//! For an output of another depth.
void convertSums(const Tile& tile, int y, const int* sums, double divisor)
{
    const int length = tile.size.width * tile.channels, depth = tile.outputDepth();
    if (depth == CV_32F) // which rounds a product's error away
        return computeEach(tile.output<float>()[y], length,
                           [=, factor = 1 / divisor](ptrdiff_t x) { return float(sums[x] * factor); });
    const auto meanAt = [=](ptrdiff_t x) { return sums[x] / divisor; };
    if (depth == CV_64F)
        return computeEach(tile.output<double>()[y], length, meanAt);
    const Buffer<double> means(length);
    computeEach(means.data(), length, meanAt);
    convertRows({reinterpret_cast<const uchar*>(means.data()), 0}, CV_64F, tile.output<uchar>().from(0, y), depth,
                {length, 1}, Rounding::nearest);
}

template <typename T, typename Sum = int> void wideMean(const Tile& tile, bool normalizes)
{
    const int area = tile.window.cells;
    ColumnSums<T, Sum> sums(tile);
    const auto slide = [&](auto divide, auto dst, const std::function<void(int)>& finish = {}) {
        for (int y = 0; y < tile.size.height; y++)
            if (tile.window.isOutputRow(y, tile.size.height))
            {
                sums.moveTo(y);
                slideAlong(tile, sums.columns, sums.next, divide, dst[y]);
                if (finish)
                    finish(y);
            }
    };
    const View<T> means = tile.output<T>();
    if (!normalizes || tile.outputDepth() != tile.depth)
    {
        const NoDivision plain{broadcast(sums.bias * area)};
        if (!normalizes && tile.outputDepth() == CV_32S)
            return slide(plain, tile.output<int>());
        const Buffer<int> row(size_t(tile.size.width) * tile.channels);
        return slide(plain, View<int>{row, 0}, [&](int y) { convertSums(tile, y, row, normalizes ? area : 1); });
    }
    if constexpr (sizeof(T) == 2)
        if (!sumsFitInt(tile.depth, tile.window))
            return slide(LongDivision(area), means);
    // Each division is compiled only where it is common.
    if constexpr (sizeof(Sum) == 2 * sizeof(T))
        if (FloatDivision::isExactFor(area, 1 << (8 * sizeof(T))))
            return slide(FloatDivision(area), means);
    if constexpr (sizeof(Sum) == 4)
        if (area % 2 == 1)
            return slide(OddDivision(area), means);
    slide(GeneralDivision(area), means);
}

} // namespace

void meanOfIntegers(const Tile& tile, bool normalizes)
{
    const Window& window = tile.window;
    if (tile.depth > CV_8S)
        wideMean<ushort>(tile, normalizes);
    else if (normalizes && tile.depth == CV_8U && tile.outputDepth() == CV_8U && window.size.width <= maxNarrowWidth &&
             NarrowDivision::isExactFor(window.cells))
        narrowMean(tile);
    else if (window.cells / window.size.width <= maxHeightInWords)
        wideMean<uchar, ushort>(tile, normalizes);
    else
        wideMean<uchar>(tile, normalizes);
}

} // namespace cv::xfilter::XFILTER_ISA
