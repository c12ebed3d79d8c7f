// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_NETWORK_COUNTED_MISSING_HPP
#define OPENCV_XFILTER_RANK_NETWORK_COUNTED_MISSING_HPP

// Any rank in any window, on a patch where samples are missing. Down each column they become the lowest and the highest
// value in turn. The wanted rank then stays in a narrow band, which the network keeps, and each output picks its own.

#include "rank/network/missing_counts.hpp"
#include "simd/native.hpp"
#include "tile/present_samples.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! For windows that countsFitBytes() holds of, and patches at least one vector wide.
template <typename Codec> class NetworkCountingMissing : MissingCounts
{
    using T = typename Codec::T;

public:
    NetworkCountingMissing(const Tile& target, const RankJob& work) : MissingCounts(target, work), samples(input) {}

    void run() const
    {
        fill();
        bool hasEmptyWindow = false;
        const NetworkRanks ranks = findRanks(hasEmptyWindow);
        runProgram<T>({samples, tile.output<T>(), size, tile.channels}, tile.window, ranks);
        if (hasEmptyWindow || !Codec::isIdentity)
            finish();
    }

private:
    XFILTER_NOINLINE void fill() const
    {
        const int length = input.width;
        const uchar lowIfClear = filling == Filling::low ? 0 : 1, alwaysSet = filling == Filling::high ? 1 : 0;
        const PresentSamples<T> source(tile);
        std::fill_n(tallies[0], length, uchar(0));
        for (int y = 0; y < input.height; y++)
        {
            const T* later = source.row(std::min(y + 2, input.height - 1));
            for (int x = 0; x < length; x += maxVectorBytes / int(sizeof(T)))
                prefetch(later + x);
            const uchar* present = source.presence(y);
            const auto fillPart = [&](int x, int count) XFILTER_INLINE_LAMBDA {
                fillRow(source.row(y) + x, present + x, tallies[y] + x, lowIfClear, alwaysSet, count, samples[y] + x,
                        tallies[y + 1] + x);
            };
            // The compiler would end the row with many single steps.
            const int whole = length < vectorBytes ? length : length / vectorBytes * vectorBytes;
            fillPart(0, whole);
            if (whole < length)
                fillPart(length - vectorBytes, vectorBytes);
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

    XFILTER_NOINLINE void finish() const
    {
        const uchar all = uchar(cells);
        for (int y = 0; y < size.height; y++)
        {
            const T* __restrict centres = tile.centres<T>()[y];
            const uchar* __restrict counts = missing[y];
            T* __restrict results = tile.output<T>()[y];
            for (int x = 0, end = size.width; x < end; x++)
            {
                const T centre = centres[x], found = Codec::decode(results[x]);
                const T ofEmpty = Codec::hasNan ? Codec::nan : centre;
                results[x] = counts[x] == all ? ofEmpty : found;
            }
        }
    }

    const Plane<T> samples;
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
