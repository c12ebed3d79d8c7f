// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The 3x3 mean, and that of 5x5 in bytes and doubles, in one pass, with no intermediate row.

#include "mean/division.hpp"
#include "mean/engines.hpp"
#include "simd/paired_sums.hpp"
#include "window/row_block.hpp"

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

template <typename T, int Side = 3, bool IsDense = false> XFILTER_NOINLINE bool meanOfSquare(const Tile& tile)
{
    using Sums =
        std::conditional_t<sizeof(T) == 1, ByteSums<Side, IsDense>,
                           std::conditional_t<std::is_integral_v<T>, ModestSums<Side>, FloatSums<T, Side, IsDense>>>;
    using Block = RowBlock<T, Side, 4>;
    std::optional<Plane<uchar>> spare;
    const View<const T> input = tile.block(spare).template as<const T>();
    const ptrdiff_t stride = tile.channels;
    Sums sums;
    const Size size(tile.size.width * tile.channels, tile.size.height);
    if constexpr (std::is_same_v<T, int>)
    {
        // The first row too, so that a picture of large samples costs little here.
        checkRowEnds(sums, input, {tile.inputSize.width * tile.channels, tile.inputSize.height}, size.width);
        checkRowEnds(sums, input, {size.width, 1}, Sums::lanes - 1);
        if (!sums.passed())
            return false;
    }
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
    block.sweep(input, tile.output<T>(), size, [&](ptrdiff_t x) XFILTER_INLINE_LAMBDA {
        filter(x);
        if constexpr (Sums::lanes < Vec<T>::lanes)
            filter(x + Sums::lanes);
    });
    return sums.passed();
}

} // namespace

bool meanOfSmallSquare(const Tile& tile)
{
    const bool isGrey = tile.channels == 1;
    switch (tile.depth)
    {
    case CV_8U:
        if (tile.window.size.width == 5)
            return (isGrey ? meanOfSquare<uchar, 5, weighsPairs<uchar>> : meanOfSquare<uchar, 5>)(tile);
        return (isGrey ? meanOfSquare<uchar, 3, weighsPairs<uchar>> : meanOfSquare<uchar>)(tile);
    case CV_32S: return meanOfSquare<int>(tile);
    case CV_32F: return (isGrey ? meanOfSquare<float, 3, (vectorBytes > 16)> : meanOfSquare<float>)(tile);
    default: return (tile.window.size.width == 3 ? meanOfSquare<double> : meanOfSquare<double, 5>)(tile);
    }
}

} // namespace cv::xfilter::XFILTER_ISA
