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

    static XFILTER_INLINE Sum alongRow(const uchar* from, ptrdiff_t stride)
    {
        if constexpr (Side == 3)
            return Sum::template alongRow<1, 1, 1>(from, stride);
        else
            return Sum::template alongRow<1, 1, 1, 1, 1>(from, stride);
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

    static XFILTER_INLINE Sum alongRow(const T* from, ptrdiff_t stride)
    {
        const Sum first = split(from);
        if constexpr (IsDense) // two neighbouring windows share all but their ends
        {
            const Sum last = split(from + Side - 1);
            Vec<int> shared = first.odd + last.even;
            if constexpr (Side == 5)
            {
                const Sum middle = split(from + 2);
                shared = shared + (middle.even + middle.odd);
            }
            return {shared + first.even, shared + last.odd};
        }
        Sum sum = first;
        XFILTER_UNROLL(4)
        for (int i = 1; i < Side; i++)
            sum = sum + split(from + i * stride);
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
    static XFILTER_INLINE Sum split(const T* from)
    {
        const Vec<ushort> pairs = inRegister(load(reinterpret_cast<const ushort*>(from)));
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

    XFILTER_INLINE Sum alongRow(const int* from, ptrdiff_t stride)
    {
        Sum sum = load(from);
        add(sum);
        XFILTER_UNROLL(4)
        for (int i = 1; i < Side; i++)
            sum = sum + load(from + i * stride);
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

    XFILTER_INLINE Sum alongRow(const T* from, ptrdiff_t stride) const
    {
        Sum sum = loadAs<double>(from);
        if constexpr (IsDense) // a shuffle of two neighbours costs less than a conversion
        {
            Sum left = sum;
            XFILTER_UNROLL(4)
            for (int i = 2; i < Side; i += 2)
            {
                const Sum right = loadAs<double>(from + i);
                sum = plus(right, plus(between(std::exchange(left, right), right), sum));
            }
            return sum;
        }
        XFILTER_UNROLL(4)
        for (int i = 1; i < Side; i++)
            sum = plus(loadAs<double>(from + i * stride), sum);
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
constexpr int meanBlockRows(int side) { return 2 * (side - 1); }

template <typename T, int Side, typename Sums> bool averageRows(const RowTask& task)
{
    using Block = RowBlock<T, Side, meanBlockRows(Side)>;
    const ptrdiff_t stride = task.stride;
    Sums sums;
    if constexpr (std::is_same_v<T, int>)
        Block::checkRowEnds(task, Side, sums);

    Block block;
    const auto filter = [&](ptrdiff_t x) XFILTER_INLINE_LAMBDA {
        typename Sums::Sum rows[Block::inputRows];
        XFILTER_UNROLL(4)
        for (int y = 0; y < Block::rows; y += 2)
        {
            XFILTER_UNROLL(8)
            for (int i = y == 0 ? 0 : y + Side - 1; i <= y + Side; i++)
                rows[i] = sums.alongRow(block.src[i] + x, stride);
            auto shared = rows[y + 1] + rows[y + 2];
            if constexpr (Side == 5)
                shared = shared + (rows[y + 3] + rows[y + 4]);
            const auto upper = shared + rows[y], lower = shared + rows[y + Side];
            // The block's first and last window hold all its rows.
            sums.watch(y == 0 ? upper : lower);
            sums.storeMean(block.dst[y] + x, upper);
            sums.storeMean(block.dst[y + 1] + x, lower);
        }
    };
    block.sweep(task, [&](ptrdiff_t x) XFILTER_INLINE_LAMBDA {
        filter(x);
        if constexpr (Sums::lanes < Vec<T>::lanes)
            filter(x + Sums::lanes);
    });
    return sums.passed();
}

template <typename T, int Side, bool IsDense>
using SumsOf =
    std::conditional_t<std::is_floating_point_v<T>, FloatSums<T, Side, IsDense>,
                       std::conditional_t<sizeof(T) == 1, ByteSums<Side, IsDense>, WordSums<T, Side, IsDense>>>;

//! With SharesPairs, grey images get a kernel of their own.
template <typename T, bool SharesPairs> bool averageSquares(const Tile& tile)
{
    const bool isGrey = tile.channels == 1;
    const auto side3 = isGrey ? averageRows<T, 3, SumsOf<T, 3, SharesPairs>> : averageRows<T, 3, SumsOf<T, 3, false>>;
    const auto side5 = isGrey ? averageRows<T, 5, SumsOf<T, 5, SharesPairs>> : averageRows<T, 5, SumsOf<T, 5, false>>;
    return sweepRows(tile, {Vec<T>::lanes, meanBlockRows(tile.window.size.width)},
                     tile.window.size.width == 3 ? side3 : side5);
}

} // namespace

bool meanOfSmallSquare(const Tile& tile)
{
    switch (tile.depth)
    {
    case CV_8U: return averageSquares<uchar, weighsPairs<uchar>>(tile);
    case CV_16U: return averageSquares<ushort, true>(tile);
    case CV_16S: return averageSquares<short, true>(tile);
    case CV_32S: return sweepRows(tile, {Vec<int>::lanes, meanBlockRows(3)}, averageRows<int, 3, ModestSums<3>>);
    case CV_32F: return averageSquares<float, (vectorBytes > 16)>(tile);
    default: return averageSquares<double, false>(tile);
    }
}

} // namespace cv::xfilter::XFILTER_ISA
