// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_TILE_INPUT_RANGE_HPP
#define OPENCV_XFILTER_TILE_INPUT_RANGE_HPP

#include <cstring>

#include "simd/native.hpp"
#include "tile/tile.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! The lowest and highest finite sample that is there, in each of a tile's 1 to 4 channels. An average lies between
//! them but for its rounding, so clamping to them keeps constants as they are, and never adds to an error.
template <typename T> class InputRange
{
    static constexpr int lanes = Vec<T>::lanes;
    //! So many vectors hold whole pixels of any number of channels.
    static constexpr int vectors = lanes >= 4 ? 3 : 6, period = vectors * lanes;

public:
    explicit InputRange(const Tile& target)
        : tile(target), complete(tile.isComplete()), spare(complete ? 0 : tile.inputSize.width)
    {
        std::fill_n(lows, period, std::numeric_limits<T>::max());
        std::fill_n(highs, period, std::numeric_limits<T>::lowest());
    }

    //! Takes in input row y.
    void add(int y, const T* row)
    {
        const int width = tile.inputSize.width, channels = tile.channels;
        if (complete)
            return addRun(row, width * channels);
        const uchar* presence = tile.presenceRow(y, spare);
        for (int x = 0; x < width; x++)
        {
            if (!presence[x])
                continue;
            const void* gap = std::memchr(presence + x, 0, width - x);
            const int end = gap ? int(static_cast<const uchar*>(gap) - presence) : width;
            addRun(row + x * channels, (end - x) * channels);
            x = end;
        }
    }

    //! Takes in whole pixels of an input row as it copies them, at no cost beside the wait for memory. It asks for
    //! that of a `later` row. Returns false if it did nothing of use, and add() is needed.
    bool addWhileCopying(const T* from, int length, T* to, const T* later)
    {
        return complete && addIfFinite(from, length, [=](int i, Vec<T> value) XFILTER_INLINE_LAMBDA {
                   prefetchFar(later + i);
                   store(to + i, value);
               });
    }

    bool variesInEveryChannel()
    {
        gatherLanes();
        return std::equal(lows, lows + tile.channels, highs, std::less<>());
    }

    //! The bounds so far, for a vector that starts at a pixel, if every such vector holds whole pixels.
    std::optional<Bounds<T>> boundsOfAnyVector()
    {
        gatherLanes();
        return lanes % tile.channels == 0 ? std::optional<Bounds<T>>({load(lows), load(highs)}) : std::nullopt;
    }

    //! Clamps the finite outputs of those rows, whose windows must have been taken in.
    XFILTER_NOINLINE void clamp(int top, int bottom, bool areFinite)
    {
        gatherLanes();
        const int length = tile.size.width * tile.channels;
        Vec<T> low[vectors], high[vectors];
        for (int v = 0; v < vectors; v++)
        {
            low[v] = load(lows + v * lanes);
            high[v] = load(highs + v * lanes);
        }
        for (int y = top; y < bottom; y++)
        {
            T* row = tile.output<T>()[y];
            for (int i = 0; length >= period && i < length; i += period)
                for (int v = 0; v < vectors; v++)
                {
                    T* at = row + std::min(i, length - period) + v * lanes;
                    const Vec<T> value = load(at), clamped = min(max(value, low[v]), high[v]);
                    store(at, areFinite ? clamped : select(value - value == broadcast(T(0)), clamped, value));
                }
            for (int i = 0; length < period && i < length; i++)
                row[i] = ieee::isfinite(row[i]) ? std::min(std::max(row[i], lows[i]), highs[i]) : row[i];
        }
    }

private:
    XFILTER_NOINLINE void addRun(const T* samples, int length)
    {
        if (addIfFinite(samples, length, [](int, Vec<T>) {}))
            return;
        for (int i = 0, lane = 0; i < length; i++, lane = lane + 1 < period ? lane + 1 : 0)
            if (ieee::isfinite(samples[i]))
            {
                lows[lane] = std::min(lows[lane], samples[i]);
                highs[lane] = std::max(highs[lane], samples[i]);
            }
    }

    template <typename Visit> XFILTER_NOINLINE bool addIfFinite(const T* samples, int length, Visit visit)
    {
        hasChanged = true;
        if (length < period)
            return false;
        Vec<T> low[vectors], high[vectors];
        FiniteCheck<T> checks[vectors];
        for (int v = 0; v < vectors; v++)
        {
            low[v] = load(lows + v * lanes);
            high[v] = load(highs + v * lanes);
        }
        for (int i = 0; i < length; i += period)
            for (int v = 0; v < vectors; v++)
            {
                const int at = std::min(i, length - period) + v * lanes;
                const Vec<T> value = inRegister(load(samples + at));
                visit(at, value);
                low[v] = min(low[v], value);
                high[v] = max(high[v], value);
                checks[v].add(value);
            }
        for (const FiniteCheck<T>& check : checks)
            if (!check.passed())
                return false;
        for (int v = 0; v < vectors; v++)
        {
            store(lows + v * lanes, low[v]);
            store(highs + v * lanes, high[v]);
        }
        return true;
    }

    //! Gives each lane the range of its whole channel.
    void gatherLanes()
    {
        if (!std::exchange(hasChanged, false))
            return;
        const int channels = tile.channels;
        for (int i = channels; i < period; i++)
        {
            lows[i] = std::min(lows[i], lows[i - channels]);
            highs[i] = std::max(highs[i], highs[i - channels]);
        }
        for (int i = period - 1; i >= channels; i--)
        {
            lows[i - channels] = lows[i];
            highs[i - channels] = highs[i];
        }
    }

    const Tile& tile;
    const bool complete;
    const Buffer<uchar> spare;
    T lows[period], highs[period];
    bool hasChanged = false;
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
