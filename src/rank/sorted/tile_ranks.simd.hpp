// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Ranks of wide samples in a rectangle. The tile is sorted once and cut into 256 equal buckets. The byte engine
// finds each output's bucket and the rank left inside it; testing the bucket's coordinates against the window,
// a vector at a time, then finds the sample.

#include "core/interruption.hpp"
#include "rank/common/task.hpp"
#include "rank/sorted/sorted_tile.hpp"
#include "simd/bits.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

constexpr int bucketCount = 256;

template <typename Coordinate> struct Buckets
{
    Buckets(const SortedTile& sorted, Size input)
        : length(roundUp((sorted.count + bucketCount - 1) / bucketCount, chunk)), xs(size_t(length) * bucketCount),
          ys(size_t(length) * bucketCount), image(input)
    {
        sorted.listCoordinates(xs.data(), ys.data(), roundUp(sorted.count, chunk));
        const View<uchar> to = image;
        const Coordinate *x = xs, *y = ys;
        for (int rank = 0, bucket = 0; rank < sorted.count; bucket++)
        {
            const int end = std::min(rank + length, sorted.count);
            XFILTER_UNROLL(4)
            for (; rank < end; rank++)
                to[y[rank]][x[rank]] = uchar(bucket);
        }
    }

    const int length;
    const Buffer<Coordinate> xs, ys;
    const Plane<uchar> image; //!< each sample's bucket
};

template <typename Coordinate, typename T>
XFILTER_NOINLINE void findSamples(const RankTask<T>& task, const Buckets<Coordinate>& buckets,
                                  View<const uchar> bucketOf, View<const int> rankInBucket)
{
    using V = Vec<Coordinate>;
    const V lastColumn = broadcast(Coordinate(task.window.size.width - 1)), one = broadcast(Coordinate(1));
    const V lastRow = broadcast(Coordinate(task.window.size.height - 1));
    const Coordinate *xs = buckets.xs, *ys = buckets.ys;
    const size_t length = buckets.length;
    const View<const T> src = task.src;
    for (int y = 0; y < task.size.height; y++)
    {
        stopIfInterrupted();
        const uchar* bucket = bucketOf[y];
        const int* ranks = rankInBucket[y];
        T* dst = task.dst[y];
        const V top = broadcast(Coordinate(y));
        V left = broadcast(Coordinate(0));
        for (int x = 0, end = task.size.width; x < end; x++, left = left + one)
        {
            // What lies left of or above the window wraps round to a large distance.
            const auto bitsInside = [&](size_t from) XFILTER_INLINE_LAMBDA {
                uint64 bits = 0;
                for (int i = 0; i < chunk; i += V::lanes)
                    bits |=
                        bitsBothLessEqual(load(xs + from + i) - left, lastColumn, load(ys + from + i) - top, lastRow)
                        << i;
                return bits;
            };
            size_t first = bucket[x] * length;
            int rank = ranks[x];
            uint64 inside = 0;
            if (length > size_t(2) * chunk || vectorBytes < chunk)
                for (inside = bitsInside(first); rank >= countBits(inside); inside = bitsInside(first += chunk))
                    rank -= countBits(inside);
            else
            {
                // Testing a second chunk costs less than guessing wrong whether to.
                if (length > chunk)
                {
                    const int count = countBits(bitsInside(first)), goesOn = -int(rank >= count);
                    rank -= count & goesOn;
                    first += chunk & goesOn;
                }
                inside = bitsInside(first);
            }
            first += selectBit(inside, rank);
            dst[x] = src[ys[first]][xs[first]];
        }
    }
}

template <typename Coordinate, typename T> void rankByBuckets(const RankTask<T>& task, const SampleRange<T>& range)
{
    const Size input = task.inputSize();
    const Buckets<Coordinate> buckets(SortedTile(task.src, input, range), input);
    const Plane<uchar> bucketOf(task.size);
    const Plane<int> rankInBucket(task.size);
    rankByHistogram({buckets.image, bucketOf, task.size, task.window, task.ranks, task.highestRank, task.ranksVary},
                    rankInBucket);
    findSamples(task, buckets, bucketOf, rankInBucket);
}

} // namespace

template <typename T> void rankByTileRanks(const RankTask<T>& task)
{
    const Size input = task.inputSize();
    const SampleRange<T> range(task.src, input);
    if (rankFewValues(task, range))
        return;
    CV_Assert(std::max(input.width, input.height) <= USHRT_MAX + 1);
    if (std::max(input.width, input.height) <= UCHAR_MAX + 1)
        rankByBuckets<uchar>(task, range);
    else
        rankByBuckets<ushort>(task, range);
}

template void rankByTileRanks(const RankTask<ushort>&);
template void rankByTileRanks(const RankTask<int>&);
template void rankByTileRanks(const RankTask<float>&);
template void rankByTileRanks(const RankTask<double>&);

} // namespace cv::xfilter::XFILTER_ISA
