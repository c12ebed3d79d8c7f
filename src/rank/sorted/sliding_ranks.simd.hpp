// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Ranks in any window, at the cost of its perimeter. The tile is sorted once, and the window is a set of bits, one
// for each rank. A cursor moves over the words, and knows how many bits lie before it.

#include "rank/common/task.hpp"
#include "rank/common/zigzag.hpp"
#include "rank/sorted/sorted_tile.hpp"
#include "simd/bits.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

//! With Skips, it also counts the bits of each group of words, so that the cursor crosses long gaps quickly.
template <bool Skips> class RankSet
{
    static constexpr unsigned wordBits = 64, groupWords = 64;

public:
    RankSet(uint64* zeroedWords, int* zeroedGroups) : words(zeroedWords), groups(zeroedGroups) {}

    static size_t wordsFor(int count) { return count / wordBits + 1; }
    static size_t groupsFor(int count) { return wordsFor(count) / groupWords + 1; }

    XFILTER_INLINE void add(unsigned rank) { toggle(rank, 1); }
    XFILTER_INLINE void replace(unsigned leaving, unsigned entering)
    {
        toggle(leaving, -1);
        toggle(entering, 1);
    }

    XFILTER_INLINE int nth(int n)
    {
        while (n < before)
            if (Skips && cursor % groupWords == 0 && n < before - groups[cursor / groupWords - 1])
            {
                cursor -= groupWords;
                before -= groups[cursor / groupWords];
            }
            else
                before -= countBits(words[--cursor]);
        while (n >= before + countBits(words[cursor]))
            if (Skips && cursor % groupWords == 0 && n >= before + groups[cursor / groupWords])
            {
                before += groups[cursor / groupWords];
                cursor += groupWords;
            }
            else
                before += countBits(words[cursor++]);
        return int(cursor * wordBits) + selectBit(words[cursor], n - before);
    }

private:
    XFILTER_INLINE void toggle(unsigned rank, int change)
    {
        words[rank / wordBits] ^= uint64(1) << (rank % wordBits);
        before += rank / wordBits < cursor ? change : 0;
        if (Skips)
            groups[rank / wordBits / groupWords] += change;
    }

    uint64* const words;
    int* const groups;
    unsigned cursor = 0;
    int before = 0;
};

template <bool Skips, typename T> void slide(const RankTask<T>& task, const Zigzag& path)
{
    const Size input = task.inputSize();
    const SortedTile sorted(task.src, input);
    const Buffer<unsigned> ranks(sorted.count);
    const Buffer<T> values(sorted.count);
    for (int rank = 0; rank < sorted.count; rank++)
    {
        const size_t x = sorted.order().x(rank), y = sorted.order().y(rank);
        ranks[y * input.width + x] = rank;
        values[rank] = task.src[y][x];
    }
    const Buffer<uint64> words(RankSet<Skips>::wordsFor(sorted.count), 0);
    const Buffer<int> groups(RankSet<Skips>::groupsFor(sorted.count), 0);
    RankSet<Skips> window(words, groups);
    path.walk(ranks.data(), task.size, window,
              [&](int x, int y) XFILTER_INLINE_LAMBDA { task.dst[y][x] = values[window.nth(task.ranks[y][x])]; });
}

} // namespace

template <typename T> void rankBySlidingRanks(const RankTask<T>& task)
{
    // The rows of a one-row window share nothing, and short sorts are faster; columns likewise.
    const Size box = task.window.size;
    const Size piece(box.width == 1 && box.height > 1 ? 1 : task.size.width, box.height == 1 ? 1 : task.rows());
    const Size input = task.window.inputFor(piece);
    const Zigzag path(task.window, input.width);
    const auto filter = input.area() > (1 << 16) ? slide<true, T> : slide<false, T>;
    for (int y = 0; y < task.size.height; y += task.window.isFlat() ? piece.height : task.window.pitch)
        for (int x = 0; x < task.size.width; x += piece.width)
            filter(task.part({Point(x, y), piece}), path);
}

XFILTER_INSTANTIATE_ALL(rankBySlidingRanks)

} // namespace cv::xfilter::XFILTER_ISA
