// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_TILE_REDUCE_LINE_REDUCER_HPP
#define OPENCV_XFILTER_TILE_REDUCE_LINE_REDUCER_HPP

#include <optional>

#include "simd/streams.hpp"
#include "tile/reduce/run_reducer.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! Extremes of runs of 2, 4, ... pixels that end at each sample of a stream. `lags` has a bit for each doubling.
template <Reduction F, typename T, int Lag = 1, bool = (Lag < Vec<T>::lanes)> struct Doublings
{
    XFILTER_INLINE Vec<T> next(Vec<T> runs, int lags)
    {
        if (lags & Lag)
            runs = combine<F>(runs, lagged<Lag>(std::exchange(previous, runs), runs));
        return longer.next(runs, lags);
    }

    Vec<T> previous = broadcast(T(0));
    Doublings<F, T, 2 * Lag> longer;
};

template <Reduction F, typename T, int Lag> struct Doublings<F, T, Lag, false>
{
    XFILTER_INLINE Vec<T> next(Vec<T> runs, int) { return runs; }
};

//! Reduces every run of some width along a line, which is refilled between calls. An extreme has a bounded cost: short
//! runs are reduced up to a vector's length, those are joined lane by lane after van Herk, Gil and Werman, and a few
//! overlapping taps make up the rest.
template <Reduction F, typename T> class LineReducer
{
    static constexpr int lanes = Vec<T>::lanes, maxTaps = 7, page = 4096, shift = page / 2 / sizeof(T);

public:
    //! Sample `aligned` of the line lies on a vector's boundary. It is filled from rows such as `source`.
    XFILTER_NOINLINE LineReducer(int runWidth, int outputs, int channelCount, int aligned, const T* source, T divisor)
        : channels(channelCount), length((outputs + runWidth - 1) * channels),
          margin(roundUp(aligned, lanes) - aligned), room(margin + length + 2 * lanes + shift), buffer(room)
    {
        // Where rows are whole pages, loads would wait for the stores to a line that lies at their place in a page.
        const size_t distance = reinterpret_cast<uintptr_t>(line() + aligned) - reinterpret_cast<uintptr_t>(source);
        buffer += (distance + page / 8) % page < page / 4 ? shift : 0;
        std::fill_n(buffer, margin + length + 2 * lanes, T(0));
        const int inputs = outputs + runWidth - 1;
        const bool fitsLanes = lanes % channels == 0 && channels < lanes;
        const int wholeVectors = fitsLanes ? lanes / channels : lanes;
        // Each tap of the widest vectors crosses a cache line, while doublings stay in registers.
        constexpr int maxUndoubled = vectorBytes == maxVectorBytes ? 5 : maxTaps;
        if (F == Reduction::sum || runWidth <= (fitsLanes ? maxUndoubled : maxTaps * wholeVectors))
        {
            reducer.emplace(std::vector<Run>{{0, 0, runWidth}}, View<const T>{line(), 0}, outputs, inputs, channels,
                            divisor);
            return;
        }
        span = std::min(wholeVectors, 1 << (bitWidth(runWidth) - 1));
        const T* runs = line();
        if (fitsLanes)
            runs += ptrdiff_t(span - 1) * channels;
        else
            reducer.emplace(std::vector<Run>{{0, 0, span}}, View<const T>{line(), 0}, inputs - span + 1, inputs,
                            channels);
        if (runWidth > maxTaps * span)
        {
            joined = runWidth / span;
            suffixes.emplace(joined * lanes);
        }
        const int reach = span * joined;
        for (int x = 0; x < runWidth; x += reach)
            taps[tapCount++] = runs + ptrdiff_t(std::min(x, runWidth - reach)) * channels;
        outputLength = outputs * channels;
    }

    T* line() const { return buffer + margin; }

    void reduce(T* dst)
    {
        if constexpr (F != Reduction::sum)
            if (span > 0)
            {
                if (reducer)
                    reducer->reduceNext(line());
                else
                    doubleRuns(dst);
                if (joined > 1)
                    joinRuns();
                return reduceRows<F>(taps, tapCount, outputLength, dst);
            }
        reducer->reduceNext(dst);
    }

    bool fetchesOutput() const { return !reducer; }
    bool sumsWereFinite() const { return !reducer || reducer->sums.passed(); }

private:
    //! One channel gets a loop without branches for each span.
    template <int Span = lanes> void doubleRuns(const T* laterOutput) const
    {
        if constexpr (Span > maxTaps)
            return channels == 1 && span == Span ? doubleWith(std::integral_constant<int, Span - 1>(), laterOutput)
                                                 : doubleRuns<Span / 2>(laterOutput);
        else
            return doubleWith((span - 1) * channels, laterOutput);
    }

    template <typename Lags> XFILTER_NOINLINE void doubleWith(Lags lags, const T* laterOutput) const
    {
        Doublings<F, T> runs;
        T* samples = buffer;
        // Two at a time, so that the previous vectors need not be copied.
        for (ptrdiff_t first = 0, end = margin + length; first < end; first += 2 * lanes)
            for (const ptrdiff_t i : {first, first + lanes})
            {
                prefetchFar(laterOutput + i);
                store(samples + i, runs.next(load(samples + i), lags));
            }
    }

    //! Each sample takes in the next `joined` - 1, a span apart.
    XFILTER_NOINLINE void joinRuns() const
    {
        const ptrdiff_t stride = ptrdiff_t(span) * channels, end = roundUp(margin + length, lanes);
        for (ptrdiff_t first = 0; first < stride; first += lanes)
        {
            T* const samples = buffer + first;
            reduceByPieces<F, 1>(
                int((end - first + stride - 1) / stride) - (joined - 1), joined, suffixes->data(),
                [=](int p, auto use) XFILTER_INLINE_LAMBDA { use(0, load(samples + p * stride)); },
                [=](int p, auto result) XFILTER_INLINE_LAMBDA { store(samples + p * stride, result(0)); });
        }
    }

    const int channels, length, margin;
    const Buffer<T> room;
    T* buffer;
    std::optional<RunReducer<F, T>> reducer;
    std::optional<Buffer<T>> suffixes;
    int span = 0, joined = 1; //!< the short runs' width, if there are any, and how many of them make a long one
    const T* taps[maxTaps] = {};
    int tapCount = 0, outputLength = 0;
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
