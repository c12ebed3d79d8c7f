// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_STATISTICS_RUNNING_SQUARES_HPP
#define OPENCV_XFILTER_STATISTICS_RUNNING_SQUARES_HPP

// The variance of a box by running sums of the samples and their squares, at a cost that does not grow with it. Along
// each axis but the last, a slice of sums gains the slice that enters and loses the one that leaves. Along the last, a
// running total takes in their differences. Rounding errors are relative to the whole block, so a window whose
// variance is too small beside them is listed as doubtful.

#include <numeric>

#include "simd/streams.hpp"
#include "statistics/moments.hpp"

namespace cv::xfilter::XFILTER_ISA {

template <typename W, bool HasMissing> class RunningSquares
{
    static constexpr int lanes = Vec<double>::lanes, fields = HasMissing ? 3 : 2; // sums, squares and counts
    using V = Vec<double>;

public:
    //! Samples are measured from `centre`, and lie within `reach` of it. A variance below `leastTrusted` is doubtful.
    RunningSquares(const PaddedBlock& layout, double centre, double reach, double leastTrusted, Spread rule, W* to)
        : block(layout), origin(centre), trusted(leastTrusted),
          holdsVariances(std::is_same_v<W, double> || (reach > 1e-12 && reach < 1e15)), spread(rule), results(to),
          last(block.extents.size() - 1)
    {
        for (size_t level = 0; level <= last; level++)
        {
            starts.push_back(pitch + lanes); // the sum before a row is read too
            pitch += roundUp<ptrdiff_t>(level == last                        ? block.extents[last]
                                        : block.call.axes[level].isSpanned() ? block.strides[level]
                                                                             : 0,
                                        lanes) +
                     2 * lanes;
        }
        sums = storage.emplace(fields * pitch, 0.);
    }

    //! Missing samples are NaN.
    void run(const W* samples) { descend<true>(0, samples, 0); }

    std::vector<ptrdiff_t> doubtful; //!< each is the first of a vector of results

private:
    template <bool IsRaw> using Item = std::conditional_t<IsRaw, W, double>;

    template <bool IsRaw> void descend(size_t level, const Item<IsRaw>* from, ptrdiff_t index)
    {
        const Axis& axis = block.call.axes[level];
        const ptrdiff_t stride = block.strides[level], length = level == last ? block.extents[last] : stride;
        double* const slice = sums + starts[level];
        if (level < last && !axis.isSpanned())
        {
            for (int i = 0; i < block.extents[level]; i++)
                descend<IsRaw>(level + 1, from + i * stride, index + i * stride);
            return;
        }
        if constexpr (!IsRaw)
            if (level == last)
                return finishRow(from, index);
        for (int field = 0; field < fields; field++)
            std::fill_n(slice + field * pitch, roundUp<ptrdiff_t>(length, lanes), 0.);
        if (level == last)
            return update<IsRaw, false>(slice, from, from, length), finishRow(slice, index);
        for (int i = 0; i < block.extents[level]; i++)
        {
            if (i < axis.side)
                update<IsRaw, false>(slice, from + i * stride, from, length);
            else
                update<IsRaw, true>(slice, from + i * stride, from + (i - axis.side) * stride, length);
            if (i + 1 >= axis.side)
                descend<false>(level + 1, slice, index + (i + 1 - axis.side) * stride);
        }
    }

    template <bool IsRaw, bool Slides>
    XFILTER_NOINLINE void update(double* slice, const Item<IsRaw>* entering, const Item<IsRaw>* leaving,
                                 ptrdiff_t length) const
    {
        const ptrdiff_t apart = pitch;
        const V centre = broadcast(origin), zero = broadcast(0.), one = broadcast(1.);
        for (ptrdiff_t i = 0; i < length; i += lanes)
            if constexpr (IsRaw)
            {
                V in = loadAs<double>(entering + i) - centre,
                  out = Slides ? loadAs<double>(leaving + i) - centre : zero;
                if constexpr (HasMissing)
                {
                    const V isIn = in == in, isOut = Slides ? out == out : zero; // NOLINT(misc-redundant-expression)
                    in = in & isIn, out = out & isOut;
                    store(slice + i + 2 * apart, load(slice + i + 2 * apart) + ((isIn & one) - (isOut & one)));
                }
                const V change = in - out;
                store(slice + i, mulAdd(change, one, load(slice + i)));
                store(slice + i + apart, mulAdd(change, in + out, load(slice + i + apart)));
            }
            else
                for (ptrdiff_t at = i; at < i + fields * apart; at += apart)
                    store(slice + at,
                          load(slice + at) + (Slides ? load(entering + at) - load(leaving + at) : load(entering + at)));
    }

    XFILTER_NOINLINE void finishRow(const double* columns, ptrdiff_t index)
    {
        const int side = block.call.axes[last].side, outputs = block.call.axes[last].outputs.size();
        const ptrdiff_t apart = pitch;
        PrefixSums<double> totals[fields];
        for (int field = 0; field < fields && side > 1; field++)
            totals[field].startAt(broadcast(sumOf(columns + field * apart - 1, side)));
        const double cells = block.cells;
        const Spread rule = spread;
        const V limit = broadcast(trusted * cells), all = broadcast(cells),
                factor = broadcast(cells > rule.ddof ? 1 / (cells * (cells - rule.ddof)) : double(NAN));
        W* const to = results + index;
        if (!HasMissing && side > 1 && holdsVariances)
        {
            const double *entering = columns + side - 1, *leaving = columns - 1;
            for (ptrdiff_t x = 0; x < outputs; x += lanes)
            {
                const V sum = totals[0].next(load(entering + x) - load(leaving + x)),
                        squares = totals[1].next(load(entering + apart + x) - load(leaving + apart + x));
                storeAs(to + x, (all * squares - sum * sum) * factor);
            }
            return finishVariances(index, outputs, W(trusted * cells / (cells - rule.ddof)));
        }
        for (int x = 0; x < outputs; x += lanes)
        {
            const auto next = [&](int field) XFILTER_INLINE_LAMBDA {
                const double* at = columns + field * apart + x;
                return side == 1 ? load(at) : totals[field].next(load(at + side - 1) - load(at - 1));
            };
            const V sum = next(0), squares = next(1), count = HasMissing ? next(fields - 1) : all;
            const V scatter = mulAdd(count, squares, broadcast(0.) - sum * sum);
            storeAs(to + x, HasMissing ? rule(scatter, count) : rule.finish(scatter * factor));
            if (const unsigned low = v_signmask((limit * count > scatter).native);
                low != 0 && (low & ((1U << std::min(outputs - x, lanes)) - 1)) != 0)
                doubtful.push_back(index + x);
        }
    }

    //! Apart from the sums, since a root in float costs a third of one in double.
    XFILTER_INLINE void finishVariances(ptrdiff_t index, int outputs, W leastVariance)
    {
        W* const row = results + index;
        const Vec<W> limit = broadcast(leastVariance);
        const bool takesRoot = spread.takesRoot;
        for (int x = 0; x < outputs; x += Vec<W>::lanes)
        {
            const Vec<W> variance = load(row + x);
            store(row + x, takesRoot ? Vec<W>{v_sqrt(variance.native)} : variance);
            unsigned low = v_signmask((limit > variance).native);
            for (int first = x; low != 0 && first < outputs; first += lanes, low >>= lanes)
                if ((low & ((1U << std::min(outputs - first, lanes)) - 1)) != 0)
                    doubtful.push_back(index + first);
        }
    }

    static XFILTER_INLINE double sumOf(const double* values, int count)
    {
        V total = broadcast(0.);
        forEachVector<double>(0, count,
                              [&](int i, auto part) XFILTER_INLINE_LAMBDA { total = total + load(values + i, part); });
        double parts[lanes];
        store(parts, total);
        return std::accumulate(parts, parts + lanes, 0.);
    }

    const PaddedBlock& block;
    const double origin, trusted;
    const bool holdsVariances; //!< W does, and not only their roots
    const Spread spread;
    W* const results;
    const size_t last;
    std::vector<ptrdiff_t> starts; //!< of each axis's slice of sums
    ptrdiff_t pitch = 0;           //!< from one field to the next
    std::optional<Buffer<double>> storage;
    double* sums = nullptr;
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
