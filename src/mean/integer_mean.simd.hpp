// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The mean of 8- and 16-bit samples in a rectangle or a box. Column sums gain the row that enters and lose the one that
// leaves. Along the row, a narrow window adds its columns; a wide one adds up their differences.

#include "mean/column_sums.hpp"
#include "mean/division.hpp"
#include "mean/engines.hpp"
#include "mean/row_sums.hpp"
#include "reduce/reduce_taps.hpp"

#include "window/wide_channel.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

//! Beyond this width, prefix sums in 32 bits beat adding columns in 16.
constexpr int maxNarrowWidth = 11;

void narrowMean(const Tile& tile)
{
    ColumnSums<uchar, ushort> columns(tile);
    std::vector<const ushort*> taps(tile.window.size.width);
    for (int x = 0; x < tile.window.size.width; x++)
        taps[x] = columns.data() + ptrdiff_t(x) * tile.channels;
    const NarrowDivision divide(tile.window.cells);
    for (int y = 0; y < tile.size.height; y++)
    {
        if (!tile.window.isOutputRow(y, tile.size.height))
            continue;
        columns.moveTo(y);
        uchar* dst = tile.output<uchar>()[y];
        reduceTaps<Reduction::sum>(taps.data(), tile.window.size.width, tile.size.width * tile.channels,
                                   [=](int i, Vec<ushort> sum, auto part)
                                       XFILTER_INLINE_LAMBDA { storeAs(dst + i, divide(sum), part); });
    }
}

//! For an output of another depth, or plain sums.
template <typename Sum> void convertSums(const Tile& tile, int y, const Sum* columns, bool normalizes)
{
    const Buffer<int> buffer(size_t(tile.size.width) * tile.channels);
    const Buffer<double> results(tile.size.width);
    const double divisor = normalizes ? tile.window.cells : 1;
    slideAlong(tile, columns, NoDivision(), buffer.data());
    for (int channel = 0; channel < tile.channels; channel++)
    {
        const auto convert = [&, sums = buffer + channel](auto stride) XFILTER_INLINE_LAMBDA {
            changeEach<double>({results, 0}, {tile.size.width, 1},
                               [=](double, int x, int) { return sums[x * stride] / divisor; });
        };
        tile.channels == 1 ? convert(std::integral_constant<int, 1>()) : convert(tile.channels);
        writeWideRow<double>(tile, channel, y, results);
    }
}

template <typename T, typename Sum = int> void wideMean(const Tile& tile, bool normalizes)
{
    const int area = tile.window.cells;
    ColumnSums<T, Sum> columns(tile);
    for (int y = 0; y < tile.size.height; y++)
    {
        if (!tile.window.isOutputRow(y, tile.size.height))
            continue;
        columns.moveTo(y);
        if (!normalizes && tile.outputDepth() == CV_32S)
            slideAlong(tile, columns.data(), NoDivision(), tile.output<int>()[y]);
        else if (!normalizes || tile.outputDepth() != tile.depth)
            convertSums(tile, y, columns.data(), normalizes);
        else if (!sumsFitInt(tile.depth, tile.window))
        {
            if constexpr (sizeof(T) == 2)
                slideAlong(tile, columns.data(), LongDivision(area), tile.output<T>()[y]);
        }
        else if (FloatDivision::isExactFor(area, 1 << (8 * sizeof(T))))
            slideAlong(tile, columns.data(), FloatDivision(area), tile.output<T>()[y]);
        else if (std::is_unsigned_v<T> && area % 2 == 1)
            slideAlong(tile, columns.data(), OddDivision(area), tile.output<T>()[y]);
        else
            slideAlong(tile, columns.data(), GeneralDivision(area), tile.output<T>()[y]);
    }
}

} // namespace

void meanOfIntegers(const Tile& tile, bool normalizes)
{
    const bool isNarrow = normalizes && tile.outputDepth() == CV_8U && tile.window.size.width <= maxNarrowWidth &&
                          NarrowDivision::isExactFor(tile.window.cells);
    switch (tile.depth)
    {
    case CV_8U:
        if (isNarrow)
            return narrowMean(tile);
        return (tile.window.cells / tile.window.size.width <= USHRT_MAX / UCHAR_MAX
                    ? wideMean<uchar, ushort>
                    : wideMean<uchar>)(tile, normalizes);
    case CV_8S: return wideMean<schar>(tile, normalizes);
    case CV_16U: return wideMean<ushort>(tile, normalizes);
    default: return wideMean<short>(tile, normalizes);
    }
}

} // namespace cv::xfilter::XFILTER_ISA
