// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "rank/network/missing_counts.hpp"

#include "simd/vec.hpp"

namespace cv::xfilter::XFILTER_ISA {

MissingCounts::MissingCounts(const Tile& target, const RankJob& work)
    : tile(target), job(work), cells(tile.window.cells), fullRank(job.rule.rankAmong(cells, cells)),
      size(tile.size.width * tile.channels, tile.size.height),
      input(tile.inputSize.width * tile.channels, tile.inputSize.height),
      // Near either end, sending all to the far one moves the rank less.
      filling(job.rule.isMedian()        ? Filling::inTurn
              : 4 * fullRank < cells     ? Filling::high
              : 4 * fullRank > 3 * cells ? Filling::low
                                         : Filling::inTurn),
      tallies(input.width + maxVectorBytes, input.height + 1), missing(size.width + maxVectorBytes, size.height),
      upper(size), lower(job.averagesMiddles ? size : Size(1, 1))
{
    for (int count = 0; !job.rule.isMedian() && count < cells; count++)
        rankByMissing[count] = uchar(job.rule.rankAmong(cells - count, cells));
}

//! With Filling::inTurn, `lows` holds only by how many the low fillers outnumber the high ones.
XFILTER_INLINE void MissingCounts::rankRow(RankRule rule, const uchar* __restrict counts, const uchar* __restrict lows,
                                           uchar* __restrict ranks, Extent& band) const
{
    const uchar all = uchar(cells), usual = uchar(fullRank);
    const auto each = [=, &band, length = size.width](auto rankAt) XFILTER_INLINE_LAMBDA {
        // Apart from `band`, which the stores of bytes could alias, so that the loop is vectorised.
        uchar lowest = band.lowest, highest = band.highest, mostMissing = band.mostMissing;
        for (int x = 0; x < length; x++)
        {
            const uchar found = rankAt(x), rank = counts[x] == all ? usual : found;
            ranks[x] = rank;
            lowest = std::min(lowest, rank);
            highest = std::max(highest, rank);
            mostMissing = std::max(mostMissing, counts[x]);
        }
        band = {lowest, highest, mostMissing};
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
}

NetworkRanks MissingCounts::findRanks(bool& hasEmptyWindow) const
{
    std::vector<std::pair<ptrdiff_t, ptrdiff_t>> ends;
    for (const Run& run : tile.window.columnRuns())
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

} // namespace cv::xfilter::XFILTER_ISA
