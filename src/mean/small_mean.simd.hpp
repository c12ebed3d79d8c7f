// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The 3x3 and 5x5 mean in one pass, with no intermediate row.

#include "mean/division.hpp"
#include "mean/engines.hpp"
#include "simd/paired_sums.hpp"
#include "tile/row_sweep.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

template <int Side, bool IsDense> class ByteSums
{
public:
    using Sum = PairedSums<uchar, IsDense>;

    template <typename Taps> static XFILTER_INLINE Sum alongRow(Taps taps, int)
    {
        if constexpr (Side == 3)
            return Sum::template alongRow<1, 1, 1>(taps);
        else
            return Sum::template alongRow<1, 1, 1, 1, 1>(taps);
    }

    static XFILTER_INLINE void watch(Sum) {}

    XFILTER_INLINE void storeMean(uchar* to, Sum sum) const
    {
        store(to, sum.divided([&](Vec<ushort> all)
                                  XFILTER_INLINE_LAMBDA { return Side == 3 ? roundedNinth(all) : divide(all); }));
    }

    static bool passed() { return true; }

    static constexpr int lanes = Vec<uchar>::lanes;

private:
    const NarrowDivision divide{Side * Side};
};

//! The even and the odd samples of a vector of words, in lanes twice as wide.
template <typename T, int Side, bool IsDense> class WordSums
{
public:
    struct Sum
    {
        XFILTER_INLINE Sum operator+(Sum other) const { return {even + other.even, odd + other.odd}; }

        Vec<int> even, odd;
    };

    template <typename Taps> static XFILTER_INLINE Sum alongRow(Taps taps, int)
    {
        const Sum first = split(taps[0]);
        if constexpr (IsDense) // two neighbouring windows share all but their ends
        {
            const Sum last = split(taps[Side - 1]);
            Vec<int> shared = first.odd + last.even;
            if constexpr (Side == 5)
            {
                const Sum middle = split(taps[2]);
                shared = shared + (middle.even + middle.odd);
            }
            return {shared + first.even, shared + last.odd};
        }
        Sum sum = first;
        XFILTER_UNROLL(4)
        for (int i = 1; i < Side; i++)
            sum = sum + split(taps[i]);
        return sum;
    }

    static XFILTER_INLINE void watch(Sum) {}
    XFILTER_INLINE void storeMean(T* to, Sum sum) const
    {
        store(reinterpret_cast<ushort*>(to), asLanes<ushort>(divide.joined<ushort>(sum.even, sum.odd)));
    }
    static bool passed() { return true; }

    static constexpr int lanes = Vec<T>::lanes;

private:
    static XFILTER_INLINE Sum split(Vec<T> samples)
    {
        const Vec<ushort> pairs = inRegister(asLanes<ushort>(samples));
        if constexpr (std::is_signed_v<T>)
            return {evenWords(pairs), oddWords(pairs)};
        else
            return {asLanes<int>(pairs) & broadcast(int(USHRT_MAX)),
                    asLanes<int>(Vec<unsigned>{v_shr<16>(asLanes<unsigned>(pairs).native)})};
    }

    const FloatDivision divide{Side * Side};
};

//! Sums of 32-bit integers in their own lanes, which serves as long as none is near the ends of their range.
template <int Side> class ModestSums
{
public:
    using Sum = Vec<int>;

    template <typename Taps> XFILTER_INLINE Sum alongRow(Taps taps, int)
    {
        Sum sum = taps[Side / 2];
        add(sum);
        XFILTER_UNROLL(4)
        for (int i = 0; i < Side / 2; i++)
            sum = sum + (taps[i] + taps[Side - 1 - i]);
        return sum;
    }

    //! Checks samples.
    XFILTER_INLINE void add(Vec<int> samples) { highest = max(highest, asLanes<unsigned>(samples + broadcast(limit))); }

    static XFILTER_INLINE void watch(Sum) {}

    //! A float holds too few bits, but comes near enough for the remainder to tell the rest.
    static XFILTER_INLINE void storeMean(int* to, Sum sum)
    {
        const Sum rough = divide(sum);
        store(to, rough + divide(sum - rough * broadcast(Side * Side)));
    }

    bool passed() const { return v_reduce_max(highest.native) <= 2U * limit; }

    static constexpr int lanes = Sum::lanes;

private:
    static constexpr int limit = INT_MAX / (Side * Side);

    static XFILTER_INLINE Sum divide(Sum sum) { return roundToInt(toFloat(sum) * broadcast(1.f / (Side * Side))); }

    Vec<unsigned> highest = broadcast(0U);
};

//! Sums in double, so that the mean of floats is rounded once.
template <typename T, int Side, bool IsDense> class FloatSums
{
public:
    using Sum = Vec<double>;

    //! Of the windows from lane `first` on.
    template <typename Taps> XFILTER_INLINE Sum alongRow(Taps taps, int first) const
    {
        const auto tap = [&](int i) XFILTER_INLINE_LAMBDA { return taps.template widened<double>(i, first); };
        Sum sum = tap(0);
        if constexpr (IsDense) // a shuffle of two neighbours costs less than a conversion
        {
            Sum left = sum;
            XFILTER_UNROLL(4)
            for (int i = 2; i < Side; i += 2)
            {
                const Sum right = tap(i);
                sum = plus(right, plus(between(std::exchange(left, right), right), sum));
            }
            return sum;
        }
        XFILTER_UNROLL(4)
        for (int i = 1; i < Side; i++)
            sum = plus(tap(i), sum);
        return sum;
    }

    XFILTER_INLINE void watch(Sum sum) { check.add(sum); }

    static XFILTER_INLINE void storeMean(float* to, Sum sum) { storeAs(to, sum * broadcast(1. / (Side * Side))); }

    //! Sums which are exact must give exact means. With a fused remainder, a product is as good as the slow division.
    static XFILTER_INLINE void storeMean(double* to, Sum sum)
    {
        constexpr double cells = Side * Side;
        if constexpr (vectorBytes == 16)
            store(to, sum / broadcast(cells));
        else
        {
            const Sum rough = sum * broadcast(1 / cells), excess = mulAdd(rough, broadcast(cells), broadcast(0.) - sum);
            store(to, mulAdd(excess, broadcast(-1 / cells), rough));
        }
    }

    XFILTER_INLINE bool passed() const { return check.passed(); }

    static constexpr int lanes = Sum::lanes;

private:
    FiniteCheck<double> check;
};

//! A lower block would repeat too much of the pass along the rows.
template <typename T, int Side> using MeanBlock = RowBlock<T, Side, Side, 2 * (Side - 1), sizeof(T) <= 4>;

template <typename T, int Side, typename Sums, bool IsGrey = false> bool averageRows(const RowTask& task)
{
    using Block = MeanBlock<T, Side>;
    Sums sums;
    if constexpr (std::is_same_v<T, int>)
        Block::checkRowEnds(task, sums);

    const auto filter = [&](const auto& place, int first) XFILTER_INLINE_LAMBDA {
        typename Sums::Sum rows[Block::inputRows];
        XFILTER_UNROLL(4)
        for (int y = 0; y < Block::rows; y += 2)
        {
            XFILTER_UNROLL(8)
            for (int i = y == 0 ? 0 : y + Side - 1; i <= y + Side; i++)
                rows[i] = sums.alongRow(place.taps(i), first);
            auto shared = rows[y + 1] + rows[y + 2];
            if constexpr (Side == 5)
                shared = shared + (rows[y + 3] + rows[y + 4]);
            const auto upper = shared + rows[y], lower = shared + rows[y + Side];
            // The block's first and last window hold all its rows.
            sums.watch(y == 0 ? upper : lower);
            sums.storeMean(place.output(y) + first, upper);
            sums.storeMean(place.output(y + 1) + first, lower);
        }
    };
    Block::template sweep<IsGrey>(task, [&](const auto& place) XFILTER_INLINE_LAMBDA {
        filter(place, 0);
        if constexpr (Sums::lanes < Vec<T>::lanes)
            filter(place, Sums::lanes);
    });
    return sums.passed();
}

template <typename T, int Side, bool IsDense>
using SumsOf =
    std::conditional_t<std::is_floating_point_v<T>, FloatSums<T, Side, IsDense>,
                       std::conditional_t<sizeof(T) == 1, ByteSums<Side, IsDense>, WordSums<T, Side, IsDense>>>;

//! With SharesPairs, grey images get a kernel of their own.
template <typename T, int Side, bool SharesPairs> bool averageSquaresOf(const Tile& tile)
{
    return sweepRows(tile, MeanBlock<T, Side>::shape,
                     tile.channels == 1 ? averageRows<T, Side, SumsOf<T, Side, SharesPairs>, SharesPairs>
                                        : averageRows<T, Side, SumsOf<T, Side, false>>);
}

template <typename T, bool SharesPairs> bool averageSquares(const Tile& tile)
{
    return tile.window.size.width == 3 ? averageSquaresOf<T, 3, SharesPairs>(tile)
                                       : averageSquaresOf<T, 5, SharesPairs>(tile);
}

} // namespace

bool meanOfSmallSquare(const Tile& tile)
{
    switch (tile.depth)
    {
    case CV_8U: return averageSquares<uchar, weighsPairs<uchar>>(tile);
    case CV_16U: return averageSquares<ushort, true>(tile);
    case CV_16S: return averageSquares<short, true>(tile);
    case CV_32S: return sweepRows(tile, MeanBlock<int, 3>::shape, averageRows<int, 3, ModestSums<3>>);
    case CV_32F: return averageSquares<float, (vectorBytes > 16)>(tile);
    default: return averageSquares<double, false>(tile);
    }
}

} // namespace cv::xfilter::XFILTER_ISA
