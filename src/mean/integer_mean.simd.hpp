// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The mean of 8- and 16-bit samples in a rectangle. Column sums gain the row that enters and lose the one that
// leaves. Along the row, a narrow window adds its columns; a wide one adds up their differences.

#include "fold/fold_taps.hpp"
#include "mean/division.hpp"
#include "mean/engines.hpp"
#include "mean/row_sums.hpp"
#include "window/row_reader.hpp"
#include "window/wide_channel.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

//! Beyond this width, prefix sums in 32 bits beat adding columns in 16.
constexpr int maxNarrowWidth = 11;

//! The sum of each input column over the window's height, for one output row after another.
template <typename T, typename Sum> class ColumnSums
{
public:
    explicit ColumnSums(const Tile& tile)
        : reader(tile), height(tile.window.size.height), output(tile.output<uchar>()), enteringSpare(reader.length),
          leavingSpare(reader.length, T(0)), margin(tile.window.size.width * tile.channels + 2 * Vec<Sum>::lanes),
          buffer(margin + size_t(tile.inputSize.width) * tile.channels + size_t(2) * Vec<Sum>::lanes, Sum(0)),
          aligned(buffer + roundUp(margin + reader.first, Vec<Sum>::lanes))
    {
        for (int y = 0; y < height - 1; y++)
            update<false>(y, leavingSpare, output[0]);
    }

    const Sum* data() const { return aligned - reader.first; }

    void moveTo(int y)
    {
        update<true>(y + height - 1, y == 0 ? leavingSpare.data() : reader.row<T>(y - 1, leavingSpare), output[y]);
        reader.extend(aligned - reader.first);
    }

private:
    template <bool Slides> XFILTER_NOINLINE void update(int y, const T* leaving, const uchar* nextOutput)
    {
        const T *entering = reader.row<T>(y, enteringSpare), *later = reader.peek(y + 2, entering);
        Sum* sums = aligned;
        const auto add = [=](int i, auto part) XFILTER_INLINE_LAMBDA {
            const Vec<Sum> raised = load(sums + i) + loadAs<Sum>(entering + i, part);
            store(sums + i, Slides ? raised - loadAs<Sum>(leaving + i, part) : raised);
        };
        constexpr int line = maxVectorBytes / sizeof(T);
        const int length = reader.length;
        int i = 0;
        for (; i + line <= length; i += line)
        {
            prefetchFar(later + i);
            prefetchFar(nextOutput + i * sizeof(T));
            for (int lane = 0; lane < line; lane += Vec<Sum>::lanes)
                add(i + lane, Whole());
        }
        forEachVector<Sum>(i, length, add);
    }

    const RowReader reader;
    const int height;
    const View<uchar> output;
    const Buffer<T> enteringSpare, leavingSpare;
    const int margin; //!< zeros before the first column, over which a window can slide in
    const Buffer<Sum> buffer;
    Sum* const aligned; //!< the first column that is read
};

void narrowMean(const Tile& tile)
{
    ColumnSums<uchar, ushort> columns(tile);
    std::vector<const ushort*> taps(tile.window.size.width);
    for (int x = 0; x < tile.window.size.width; x++)
        taps[x] = columns.data() + ptrdiff_t(x) * tile.channels;
    const NarrowDivision divide(tile.window.cells);
    for (int y = 0; y < tile.size.height; y++)
    {
        columns.moveTo(y);
        uchar* dst = tile.output<uchar>()[y];
        foldTaps<Fold::sum>(taps.data(), tile.window.size.width, tile.size.width * tile.channels,
                            [=](int i, Vec<ushort> sum, auto part)
                                XFILTER_INLINE_LAMBDA { storeAs(dst + i, divide(sum), part); });
    }
}

struct NoDivision
{
    XFILTER_INLINE Vec<int> operator()(Vec<int> sum) const { return sum; }
};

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
        return (tile.window.size.height <= USHRT_MAX / UCHAR_MAX ? wideMean<uchar, ushort>
                                                                 : wideMean<uchar>)(tile, normalizes);
    case CV_8S: return wideMean<schar>(tile, normalizes);
    case CV_16U: return wideMean<ushort>(tile, normalizes);
    default: return wideMean<short>(tile, normalizes);
    }
}

} // namespace cv::xfilter::XFILTER_ISA
