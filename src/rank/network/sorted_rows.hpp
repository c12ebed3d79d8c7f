// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_NETWORK_SORTED_ROWS_HPP
#define OPENCV_XFILTER_RANK_NETWORK_SORTED_ROWS_HPP

// The unrolled steps that the compiled medians are made of.

#include "rank/network/network.hpp"
#include "rank/network/unroll.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! Notices integers that are not the bits of a finite float without a sign. Such floats have the order of their bits.
class PlainFloatCheck
{
public:
    XFILTER_INLINE void add(Vec<int> bits) { highest = max(highest, asLanes<unsigned>(bits)); }
    XFILTER_INLINE bool passed() const { return v_check_all((broadcast(infinity) > highest).native); }

private:
    static constexpr unsigned infinity = 0x7f800000;
    Vec<unsigned> highest = broadcast(0U);
};

inline bool arePlainFloats(const int* bits, int count)
{
    PlainFloatCheck check;
    forEachVector<int>(0, count, [&](int x, auto part) { check.add(load(bits + x, part)); });
    return check.passed();
}

//! Only 32-bit integers and floating-point samples can fail it.
template <typename T> using SampleCheck = std::conditional_t<std::is_same_v<T, int>, PlainFloatCheck, FiniteCheck<T>>;

//! Every merge keeps only the samples that can still be the median of a square (Adams 2021).
//! It keeps `Above` more ranks above the median. In a box, a "row" is a plane of `Cells`.
template <typename T, int Side, int Above = 0, int Cells = Side> struct SortedRows
{
    static constexpr int all = Side * Cells;

    //! The candidates among some whole rows of the window, sorted.
    template <int Rows> struct Run
    {
        static constexpr Candidates range{Rows * Cells, all, all / 2, all / 2 + Above};
        Wire<T> samples[range.size()];
    };

    static XFILTER_INLINE void sort(const T* row, ptrdiff_t stride, Run<1>& sorted,
                                    [[maybe_unused]] SampleCheck<T>& check)
    {
        if constexpr (sizeof(T) >= 4)
            check.add(load(row));
        runStaticNetwork<T, Side, 0, 0, Side>(row, stride, nullptr, sorted.samples);
    }

    template <int A, int B> static XFILTER_INLINE void merge(const Run<A>& a, const Run<B>& b, Run<A + B>& merged)
    {
        constexpr Candidates left = Run<A>::range, right = Run<B>::range, wanted = Run<A + B>::range;
        runStaticNetwork<T, left.size() + right.size(), left.size(), wanted.first - left.first - right.first,
                         wanted.size()>(a.samples, 1, b.samples, merged.samples);
    }

    static XFILTER_INLINE Vec<T> median(const Run<Side - 1>& shared, const Run<1>& own)
    {
        Run<Side> whole;
        merge(shared, own, whole);
        return fromWire<T>(whole.samples[0]);
    }
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
