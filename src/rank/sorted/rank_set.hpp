// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_SORTED_RANK_SET_HPP
#define OPENCV_XFILTER_RANK_SORTED_RANK_SET_HPP

// Any window, at the cost of its perimeter. The tile is sorted once, and the window is a set of bits, one for each
// rank. A cursor moves over the words, and knows how many bits lie before it.

#include "rank/common/zigzag.hpp"
#include "rank/sorted/sorted_tile.hpp"
#include "simd/bits.hpp"

namespace cv::xfilter::XFILTER_ISA {

template <int Cursors> class RankSet
{
public:
    static constexpr unsigned wordBits = 64, groupWords = 64;

    //! With `zeroedGroups` it also counts the bits of each group of words, so that a cursor crosses long gaps quickly.
    RankSet(uint64* zeroedWords, int* zeroedGroups) : words(zeroedWords), groups(zeroedGroups) {}

    XFILTER_INLINE void add(unsigned rank) { toggle(rank, 1); }
    XFILTER_INLINE void replace(unsigned leaving, unsigned entering)
    {
        toggle(leaving, -1);
        toggle(entering, 1);
    }

    //! Calls use(), which may ask for ranks. Meanwhile, several cursors keep their counts in the lanes of a vector.
    template <typename Use> XFILTER_INLINE void read(Use use)
    {
        if constexpr (Cursors == 1)
            return use();
        int lanes[Vec<int>::lanes];
        store(lanes, std::exchange(gains, broadcast(0)));
        for (int i = 0; i < Cursors; i++)
            counts[i] += lanes[i];
        use();
        for (int i = 0; i < Cursors; i++)
            bounds = select(laneIndices() == broadcast(i), broadcast(int(cursors[i] * wordBits)), bounds);
    }

    //! It is quick if that cursor's last answer was near.
    XFILTER_INLINE int nth(int n, int which)
    {
        unsigned& cursor = cursors[which];
        int& before = counts[which];
        while (n < before)
            if (groups && cursor % groupWords == 0 && n < before - groups[cursor / groupWords - 1])
            {
                cursor -= groupWords;
                before -= groups[cursor / groupWords];
            }
            else
                before -= countBits(words[--cursor]);
        while (n >= before + countBits(words[cursor]))
            if (groups && cursor % groupWords == 0 && n >= before + groups[cursor / groupWords])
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
        if constexpr (Cursors == 1)
            counts[0] += rank / wordBits < cursors[0] ? change : 0;
        else if (const Vec<int> isBefore = bounds > broadcast(int(rank)); change > 0)
            gains = gains - isBefore;
        else
            gains = gains + isBefore;
        if (groups)
            groups[rank / wordBits / groupWords] += change;
    }

    uint64* const words;
    int* const groups;
    unsigned cursors[Cursors] = {};
    int counts[Cursors] = {};
    Vec<int> bounds = broadcast(0), gains = broadcast(0); //!< the cursors' first ranks, and what `counts` lack
};

//! Calls emit(x, y, sampleOf) for each output, where sampleOf(n, cursor) is its window's sample of rank n.
template <int Cursors, typename T, typename Emit>
void slideOverRanks(View<const T> src, Size size, const Window& window, Emit emit)
{
    // The rows of a one-row window share nothing, and short sorts are faster; columns likewise.
    const Size box = window.size;
    const Size piece(box.width == 1 && box.height > 1 ? 1 : size.width,
                     box.height == 1 ? 1 : window.rowsIn(size.height));
    const Size input = window.inputFor(piece);
    const Zigzag path(window, input.width);
    const size_t count = input.area(), wordCount = count / RankSet<Cursors>::wordBits + 1;
    const Buffer<unsigned> ranks(count);
    const Buffer<T> valueBuffer(count);
    T* const values = valueBuffer;
    for (int top = 0; top < size.height; top += window.isFlat() ? piece.height : window.pitch)
        for (int left = 0; left < size.width; left += piece.width)
        {
            const View<const T> samples = src.from(left, top);
            const SortedTile sorted(samples, input);
            for (size_t rank = 0; rank < count; rank++)
            {
                const size_t x = sorted.order().x(rank), y = sorted.order().y(rank);
                ranks[y * input.width + x] = unsigned(rank);
                values[rank] = samples[y][x];
            }
            const Buffer<uint64> words(wordCount, 0);
            const Buffer<int> groups(wordCount / RankSet<Cursors>::groupWords + 1, 0);
            RankSet<Cursors> set(words, count > 1 << 16 ? groups.data() : nullptr);
            path.walk(ranks.data(), piece, set, [&](int x, int y) XFILTER_INLINE_LAMBDA {
                set.read([&]() XFILTER_INLINE_LAMBDA {
                    emit(left + x, top + y,
                         [&](int n, int cursor) XFILTER_INLINE_LAMBDA { return values[set.nth(n, cursor)]; });
                });
            });
        }
}

} // namespace cv::xfilter::XFILTER_ISA

#endif
