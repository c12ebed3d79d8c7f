// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_STATISTICS_RUNNING_SQUARES_HPP
#define OPENCV_XFILTER_STATISTICS_RUNNING_SQUARES_HPP

// The variance of a box by running sums of the samples and their squares, at a cost that does not grow with it. Along
// each axis but the last, a slice of sums gains the slice that enters and loses the one that leaves. Along the last, a
// running total takes in their differences. Rounding errors are relative to the whole block, so a window whose
// variance is too small beside them is listed as doubtful.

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
          last(block.extents.size() - 1),
          writesRows(!HasMissing && holdsVariances && block.call.axes[last].isSpanned() &&
                     block.hasRows(sampleTypeOf<W>(), Vec<W>::lanes))
    {
        for (size_t level = 0; level <= last; level++)
        {
            starts.push_back(pitch + lanes); // the sum before a row is read too
            pitch += roundUp<ptrdiff_t>(level == last ? (slidesOverSamples() ? 0 : block.extents[last])
                                        : block.call.axes[level].isSpanned() ? block.strides[level]
                                                                             : 0,
                                        lanes) +
                     6 * lanes;
        }
        sums = storage.emplace(fields * pitch, 0.);
    }

    //! Missing samples are NaN.
    void run(const W* samples) { descend<true>(0, samples, 0); }

    std::vector<ptrdiff_t> doubtful; //!< each is the first of a vector of results

    //! Whether the results have gone to the call's output instead.
    bool hasWritten() const { return writesRows; }

private:
    template <bool IsRaw> using Item = std::conditional_t<IsRaw, W, double>;

    //! Whether the last axis alone is spanned, and needs no slice of sums.
    bool slidesOverSamples() const
    {
        return !HasMissing && holdsVariances && block.cells > 1 && block.cells == block.call.axes[last].side;
    }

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
        if (level == last && (!IsRaw || slidesOverSamples()))
            return finishRow<IsRaw>(from, index);
        for (int field = 0; field < fields; field++)
            std::fill_n(slice + field * pitch, roundUp<ptrdiff_t>(length, lanes), 0.);
        if (level == last)
            return update<IsRaw, false>(slice, from, from, length), finishRow<false>(slice, index);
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

    template <bool IsRaw> void finishRow(const Item<IsRaw>* columns, ptrdiff_t index)
    {
        if constexpr (!HasMissing)
            if (block.call.axes[last].isSpanned() && holdsVariances)
                return block.call.axes[last].side <= (IsRaw ? 8 : 4) ? slideAlongRow<IsRaw, true>(columns, index)
                                                                     : slideAlongRow<IsRaw, false>(columns, index);
        if constexpr (!IsRaw)
            finishAnyRow(columns, index);
    }

    //! The common case. A short window is summed anew; raw samples are then measured from its last, and never in doubt.
    template <bool IsRaw, bool IsShort> XFILTER_NOINLINE void slideAlongRow(const Item<IsRaw>* columns, ptrdiff_t index)
    {
        const int side = block.call.axes[last].side, outputs = block.call.axes[last].outputs.size();
        const ptrdiff_t apart = pitch, sourceBytes = block.call.src.type.bytes(),
                        outputStep = last == 0 ? 1024 : block.call.outputs[0].steps[last - 1];
        const double cells = block.cells;
        const V centre = broadcast(origin), all = broadcast(cells),
                factor = broadcast(cells > spread.ddof ? 1 / (cells * (cells - spread.ddof)) : double(NAN));
        // The totals start with the window before the first. Raw samples have none before them, which counts as 0.
        V sum = broadcast(0.), squares = sum;
        forEachVector<double>(IsRaw ? 0 : -1, IsShort ? -1 : side - 1, [&](int i, auto part) XFILTER_INLINE_LAMBDA {
            const V some =
                IsRaw ? (loadAs<double>(columns + i) - centre) & firstLanes(part) : loadAs<double>(columns + i, part);
            sum = sum + some, squares = squares + (IsRaw ? some * some : loadAs<double>(columns + apart + i, part));
        });
        PrefixSums<double> totals, totalsOfSquares;
        totals.startAt(broadcast(sumOfLanes(sum)));
        totalsOfSquares.startAt(broadcast(sumOfLanes(squares)));
        const PaddedBlock::Row row = block.rowAt(index);
        W* const to = writesRows ? reinterpret_cast<W*>(row.to) : results + index;
        constexpr int group = 4, length = group * lanes;
        const W limit = IsRaw && IsShort ? 0 : W(trusted * cells / (cells - spread.ddof));
        const bool takesRoot = spread.takesRoot;
        const int whole = outputs / length * length;
        Vec<W> least = broadcast(limit);
        W tail[length];
        for (ptrdiff_t x = 0; x < outputs; x += length)
        {
            prefetchFar(row.later + x * sourceBytes), prefetchFar(row.to + x * ptrdiff_t(sizeof(W)) + outputStep);
            V totalsHere[group], squaresHere[group];
            for (int i = 0; i < group; i++)
            {
                const Item<IsRaw>*entering = columns + x + i * lanes + side - 1, *leaving = entering - side;
                if constexpr (IsShort)
                {
                    totalsHere[i] = IsRaw ? broadcast(0.) : loadAs<double>(entering);
                    squaresHere[i] = IsRaw ? broadcast(0.) : loadAs<double>(entering + apart);
                }
                else if constexpr (IsRaw)
                {
                    const V in = loadAs<double>(entering) - centre,
                            out = i > 0 || x > 0 ? loadAs<double>(leaving) - centre
                                                 : lagged<1>(broadcast(0.), loadAs<double>(columns) - centre);
                    totalsHere[i] = minus(in, out), squaresHere[i] = totalsHere[i] * (in + out);
                }
                else
                {
                    totalsHere[i] = load(entering) - load(leaving);
                    squaresHere[i] = load(entering + apart) - load(leaving + apart);
                }
            }
            for (int tap = 0; IsShort && tap < side - 1; tap++)
                for (int i = 0; i < group; i++)
                {
                    const Item<IsRaw>* const first = columns + x + i * lanes;
                    V some = loadAs<double>(first + tap);
                    some = IsRaw ? some - loadAs<double>(first + side - 1) : some;
                    totalsHere[i] = totalsHere[i] + some;
                    squaresHere[i] = IsRaw ? mulAdd(some, some, squaresHere[i])
                                           : plus(loadAs<double>(first + apart + tap), squaresHere[i]);
                }
            if constexpr (!IsShort)
                totals.accumulate(totalsHere), totalsOfSquares.accumulate(squaresHere);
            const auto varianceAt = [&](int i) XFILTER_INLINE_LAMBDA {
                return (all * squaresHere[i] - totalsHere[i] * totalsHere[i]) * factor;
            };
            for (int i = 0; i < length; i += Vec<W>::lanes)
            {
                Vec<W> variance; // a root in float costs a third of one in double
                if constexpr (std::is_same_v<W, float>)
                    variance = {v_cvt_f32(varianceAt(i / lanes).native, varianceAt(i / lanes + 1).native)};
                else
                    variance = varianceAt(i / lanes);
                least = x < whole ? min(least, variance) : least;
                store((x < whole ? to + x : tail) + i, takesRoot ? Vec<W>{v_sqrt(variance.native)} : variance);
            }
        }
        std::copy_n(tail, outputs - whole, to + whole);
        const W leastResult = takesRoot ? std::sqrt(limit) : limit;
        for (int x = v_check_any((broadcast(limit) > least).native) ? 0 : whole; x < outputs && limit > 0; x++)
            if (!(to[x] >= leastResult) &&
                (doubtful.empty() || index + x >= doubtful.back() + lanes || doubtful.back() < index))
                doubtful.push_back(index + x);
    }

    template <typename Extent> static XFILTER_INLINE V firstLanes(Extent part)
    {
        static constexpr double ones[] = {1, 1, 1, 1, 1, 1, 1, 1};
        return load(ones, part) > broadcast(0.);
    }

    XFILTER_NOINLINE void finishAnyRow(const double* columns, ptrdiff_t index)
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

    static XFILTER_INLINE double sumOf(const double* values, int count)
    {
        V total = broadcast(0.);
        forEachVector<double>(0, count,
                              [&](int i, auto part) XFILTER_INLINE_LAMBDA { total = total + load(values + i, part); });
        return sumOfLanes(total);
    }

    const PaddedBlock& block;
    const double origin, trusted;
    const bool holdsVariances; //!< W does, and not only their roots
    const Spread spread;
    W* const results;
    const size_t last;
    const bool writesRows;
    std::vector<ptrdiff_t> starts; //!< of each axis's slice of sums
    ptrdiff_t pitch = 0;           //!< from one field to the next
    std::optional<Buffer<double>> storage;
    double* sums = nullptr;
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
