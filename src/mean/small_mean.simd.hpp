// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The 3x3 and 5x5 mean in one pass, with no intermediate row.

#include "mean/division.hpp"
#include "mean/engines.hpp"
#include "window/row_block.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

//! Sums of unsigned samples, two to a lane, which needs no shuffles. The lanes are added whole, and may wrap; the odd
//! samples are also added alone, and the even ones' sum is the difference.
//! Signed samples have their sign bit flipped on the way in and out.
template <typename T, int Area, bool IsSigned> class PairedSums
{
    using Lane = std::conditional_t<sizeof(T) == 1, ushort, int>;
    using UnsignedLane = std::make_unsigned_t<Lane>;
    static constexpr int bits = 8 * sizeof(T);

    static XFILTER_INLINE Vec<Lane> toOdd(Vec<Lane> value) { return {v_shl<bits>(value.native)}; }

    static XFILTER_INLINE Vec<T> flipped(Vec<T> value)
    {
        return IsSigned ? value ^ broadcast(T(1 << (bits - 1))) : value;
    }

public:
    struct Sum
    {
        Vec<Lane> whole, odd;
        XFILTER_INLINE Sum operator+(Sum other) const { return {whole + other.whole, odd + other.odd}; }
    };

    static XFILTER_INLINE Sum read(const T* from)
    {
        const Vec<UnsignedLane> pairs = asLanes<UnsignedLane>(inRegister(flipped(load(from))));
        return {asLanes<Lane>(pairs), asLanes<Lane>(Vec<UnsignedLane>{v_shr<bits>(pairs.native)})};
    }

    static XFILTER_INLINE Sum add(Sum sum, const T* from) { return sum + read(from); }
    static XFILTER_INLINE void watch(Sum) {}

    XFILTER_INLINE void storeMean(T* to, Sum sum) const
    {
        store(to, flipped(asLanes<T>(divide(sum.whole - toOdd(sum.odd)) + toOdd(divide(sum.odd)))));
    }

    static bool wereFinite() { return true; }

    static constexpr int lanes = Vec<T>::lanes;

private:
    const std::conditional_t<sizeof(T) == 1, NarrowDivision, FloatDivision> divide{Area};
};

//! Sums of floats in double, so that a mean is rounded once.
template <int Area> class FloatSums
{
public:
    using Sum = Vec<double>;

    static XFILTER_INLINE Sum read(const float* from) { return loadAs<double>(from); }

    XFILTER_INLINE Sum add(Sum sum, const float* from) const
    {
        // On AMD's cores the conversions take the adders, and leave the multipliers idle.
        return vectorBytes > 16 ? mulAdd(read(from), one, sum) : sum + read(from);
    }

    XFILTER_INLINE void watch(Sum sum) { check.add(sum); }

    static XFILTER_INLINE void storeMean(float* to, Sum sum) { storeAs(to, sum * broadcast(1. / Area)); }

    XFILTER_INLINE bool wereFinite() const { return check.passed(); }

    static constexpr int lanes = Sum::lanes;

private:
    const Sum one = inRegister(broadcast(1.));
    FiniteCheck<double> check;
};

template <typename T, int Side, bool IsSigned> XFILTER_NOINLINE bool meanOfSquare(const Tile& tile)
{
    using Sums =
        std::conditional_t<std::is_integral_v<T>, PairedSums<T, Side * Side, IsSigned>, FloatSums<Side * Side>>;
    using Block = RowBlock<T, Side, 4>;
    std::optional<Plane<uchar>> spare;
    const View<const T> input = tile.block(spare).template as<const T>();
    const ptrdiff_t stride = tile.channels;
    Sums sums;
    Block block;
    const auto filter = [&](ptrdiff_t x) XFILTER_INLINE_LAMBDA {
        typename Sums::Sum rows[Block::inputRows];
        XFILTER_UNROLL_8
        for (int y = 0; y < Block::inputRows; y++)
        {
            rows[y] = Sums::read(block.src[y] + x);
            XFILTER_UNROLL_4
            for (int i = 1; i < Side; i++)
                rows[y] = sums.add(rows[y], block.src[y] + x + i * stride);
        }
        XFILTER_UNROLL_4
        for (int y = 0; y < Block::rows; y += 2)
        {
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
    block.sweep(input, tile.output<T>(), {tile.size.width * tile.channels, tile.size.height},
                [&](ptrdiff_t x) XFILTER_INLINE_LAMBDA {
                    filter(x);
                    if constexpr (Sums::lanes < Vec<T>::lanes)
                        filter(x + Sums::lanes);
                });
    return sums.wereFinite();
}

template <typename T, bool IsSigned = false> bool meanOfSquare(const Tile& tile)
{
    return tile.window.size.width == 3 ? meanOfSquare<T, 3, IsSigned>(tile) : meanOfSquare<T, 5, IsSigned>(tile);
}

} // namespace

bool meanOfSmallSquare(const Tile& tile)
{
    return tile.depth == CV_8U    ? meanOfSquare<uchar>(tile)
           : tile.depth == CV_16U ? meanOfSquare<ushort>(tile)
           : tile.depth == CV_16S ? meanOfSquare<ushort, true>(tile)
                                  : meanOfSquare<float>(tile);
}

} // namespace cv::xfilter::XFILTER_ISA
