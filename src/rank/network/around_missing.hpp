// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_NETWORK_AROUND_MISSING_HPP
#define OPENCV_XFILTER_RANK_NETWORK_AROUND_MISSING_HPP

// A network on a patch where samples are missing. Down each column they become the lowest and the highest value in
// turn. The wanted rank then stays in a narrow band, which the network keeps, and each output picks its own.

#include "rank/network/network.hpp"
#include "rank/rank.hpp"
#include "simd/vec.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! For windows that countsFitBytes() holds of, and patches at least one vector wide.
template <typename Codec> class NetworkAroundMissing
{
    using T = typename Codec::T;

public:
    NetworkAroundMissing(const Tile& target, const RankJob& work)
        : tile(target), job(work), cells(tile.window.cells), size(tile.size.width * tile.channels, tile.size.height),
          input(tile.inputSize.width * tile.channels, tile.inputSize.height),
          fullRank(job.rule.rankAmong(cells, cells)),
          // Near either end, sending all to the far one moves the rank less.
          filling(job.rule.isMedian()        ? Filling::inTurn
                  : 4 * fullRank < cells     ? Filling::high
                  : 4 * fullRank > 3 * cells ? Filling::low
                                             : Filling::inTurn),
          samples(input), tallies(input.width + maxVectorBytes, input.height + 1),
          missing(size.width + maxVectorBytes, size.height), upper(size), lower(job.averagesMiddles ? size : Size(1, 1))
    {
        for (int count = 0; !job.rule.isMedian() && count < cells; count++)
            rankByMissing[count] = uchar(job.rule.rankAmong(cells - count, cells));
    }

    void run() const
    {
        fill();
        bool hasEmptyWindow = false;
        const NetworkRanks ranks = findRanks(hasEmptyWindow);
        runProgram<T>({samples, tile.output<T>(), size, tile.channels}, tile.window, ranks);
        if (hasEmptyWindow || job.keepsMissing || !Codec::isIdentity)
            finish();
    }

private:
    enum class Filling
    {
        high,
        low,
        inTurn
    };

    //! Row y of `tallies` counts each column's missing samples above row y, and may wrap.
    XFILTER_NOINLINE void fill() const
    {
        const int length = input.width, channels = tile.channels;
        const uchar lowIfClear = filling == Filling::low ? 0 : 1, alwaysSet = filling == Filling::high ? 1 : 0;
        const Buffer<T> spare(length);
        const Buffer<uchar> pixels(tile.inputSize.width), spread(length);
        std::fill_n(tallies[0], length, uchar(0));
        for (int y = 0; y < input.height; y++)
        {
            const uchar* __restrict present = tile.presenceRow(y, pixels);
            if (channels > 1)
            {
                for (int channel = 0; channel < channels; channel++)
                    for (int x = 0; x < tile.inputSize.width; x++)
                        spread[x * channels + channel] = present[x];
                present = spread;
            }
            fillRow(tile.row<T>(y, spare), present, tallies[y], lowIfClear, alwaysSet, length, samples[y],
                    tallies[y + 1]);
        }
    }

    static XFILTER_INLINE void fillRow(const T* __restrict raw, const uchar* __restrict present,
                                       const uchar* __restrict above, uchar lowIfClear, uchar alwaysSet, int length,
                                       T* __restrict filled, uchar* __restrict below)
    {
        for (int x = 0; x < length; x++)
        {
            const T sample = raw[x],
                    filler = ((above[x] | alwaysSet) & lowIfClear) != 0 ? Codec::highest : Codec::lowest;
            const bool isMissing = (int(present[x] == 0) | int(Codec::isNan(sample))) != 0;
            filled[x] = isMissing ? filler : Codec::encode(sample);
            below[x] = uchar(above[x] + int(isMissing));
        }
    }

    XFILTER_NOINLINE NetworkRanks findRanks(bool& hasEmptyWindow) const
    {
        std::vector<std::pair<ptrdiff_t, ptrdiff_t>> ends;
        for (const Chord& run : tile.window.columnRuns())
        {
            const ptrdiff_t top = run.y * tallies.step + run.x * tile.channels;
            ends.emplace_back(top, top + run.length * tallies.step);
        }
        const Buffer<uchar> lowFillers(size.width);
        const Vec<uchar> one = broadcast(uchar(1));
        Extent band{uchar(fullRank), uchar(fullRank), 0};
        for (int y = 0; y < size.height; y++)
        {
            for (int x = 0; x < size.width; x += Vec<uchar>::lanes)
            {
                Vec<uchar> count = broadcast(uchar(0)), surplus = count;
                for (const auto& [top, bottom] : ends)
                {
                    const Vec<uchar> above = load(tallies[y] + x + top), below = load(tallies[y] + x + bottom);
                    count = count + (below - above);
                    surplus = surplus + ((below & one) - (above & one));
                }
                store(missing[y] + x, count);
                store(lowFillers + x, filling == Filling::inTurn ? surplus
                                      : filling == Filling::low  ? count
                                                                 : count - count);
            }
            rankRow(job.rule, missing[y], lowFillers, upper[y], band);
            if (job.averagesMiddles)
                rankRow({RankRule::Kind::lowerMedian}, missing[y], lowFillers, lower[y], band);
        }
        hasEmptyWindow = band.mostMissing == cells;
        // Few bands, so that their programs stay in the cache.
        const auto rounded = [](int reach) { return reach <= 2 ? reach : roundUp(reach, 1 << (bitWidth(reach) - 2)); };
        return {std::max(fullRank - rounded(fullRank - band.lowest), 0),
                std::min(fullRank + rounded(band.highest - fullRank), cells - 1), upper,
                job.averagesMiddles ? View<const uchar>(lower) : View<const uchar>()};
    }

    struct Extent
    {
        uchar lowest, highest, mostMissing;
    };

    //! With Filling::inTurn, `lows` holds only by how many the low fillers outnumber the high ones.
    XFILTER_INLINE void rankRow(RankRule rule, const uchar* __restrict counts, const uchar* __restrict lows,
                                uchar* __restrict ranks, Extent& band) const
    {
        Extent seen = band;
        const uchar all = uchar(cells), usual = uchar(fullRank);
        const auto each = [&, length = size.width](auto rankAt) XFILTER_INLINE_LAMBDA {
            for (int x = 0; x < length; x++)
            {
                const uchar found = rankAt(x), rank = counts[x] == all ? usual : found;
                ranks[x] = rank;
                seen.lowest = std::min(seen.lowest, rank);
                seen.highest = std::max(seen.highest, rank);
                seen.mostMissing = std::max(seen.mostMissing, counts[x]);
            }
        };
        const bool isUpper = rule.kind == RankRule::Kind::median;
        if (rule.isMedian())
        {
            // (cells + surplus) / 2, less a half for the lower median, without leaving a byte.
            const int twice = cells - int(!isUpper);
            const uchar odd = uchar(128 + twice % 2), base = uchar(twice / 2 - 64);
            each([=](int x) { return uchar(base + (uchar(lows[x] + odd) >> 1)); });
        }
        else
        {
            each([=, table = rankByMissing, isInTurn = filling == Filling::inTurn](int x) {
                return uchar(table[counts[x]] + (isInTurn ? (counts[x] + schar(lows[x])) / 2 : lows[x]));
            });
        }
        band = seen;
    }

    XFILTER_NOINLINE void finish() const
    {
        const Point anchor = tile.window.anchor;
        const uchar all = uchar(cells), keeps = job.keepsMissing ? UCHAR_MAX : 0;
        for (int y = 0; y < size.height; y++)
        {
            const T* __restrict centres = tile.centres<T>()[y];
            const uchar *__restrict counts = missing[y], *__restrict above = tallies[y + anchor.y] + anchor.x * tile.channels, *__restrict below = above + tallies.step;
            T* __restrict results = tile.output<T>()[y];
            for (int x = 0, end = size.width; x < end; x++)
            {
                const T centre = centres[x], found = Codec::decode(results[x]);
                const T result = counts[x] != all ? found : Codec::hasNan ? Codec::nan : centre;
                results[x] = ((above[x] ^ below[x]) & keeps) != 0 ? centre : result;
            }
        }
    }

    const Tile& tile;
    const RankJob& job;
    const int cells;
    const Size size, input; //!< in samples
    const int fullRank;
    const Filling filling;
    const Plane<T> samples;
    const Plane<uchar> tallies, missing, upper, lower;
    uchar rankByMissing[UCHAR_MAX + 1] = {}; //!< among the samples that are left; the medians need no table
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
