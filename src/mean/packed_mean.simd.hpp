// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The mean of a rectangle of unsigned integers where samples are missing, in one pass. Each sample that is there also
// sets a bit above any sum, so that one running sum yields both the total and the count.

#include "mean/engines.hpp"
#include "mean/row_sums.hpp"
#include "simd/native.hpp"
#include "tile/present_samples.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

template <typename T> class PackedMean
{
    //! Half of the bits that a sample leaves count the samples, and half take the carries.
    static constexpr int countShift = 16 + 4 * sizeof(T);

public:
    //! Beyond this, a quotient in float could be rounded onto a tie that is none.
    static constexpr int maxCells = sizeof(T) == 1 ? 4095 : 127;

    static void run(const Tile& tile)
    {
        constexpr int lanes = Vec<int>::lanes;
        const PresentSamples<T> source(tile);
        const int height = tile.window.size.height, length = tile.inputSize.width * tile.channels,
                  margin = roundUp((tile.window.size.width + 3) * tile.channels + 4 * lanes, lanes);
        const Plane<int> packed(length + lanes, height);
        const Buffer<int> buffer(size_t(margin) + length + size_t(4) * lanes, 0), sums(length);
        int* const columns = buffer + margin;
        for (int y = 0; y < height; y++)
            std::fill_n(packed[y], length, 0);
        for (int y = 0; y < tile.inputSize.height; y++)
        {
            const T* later = source.row(std::min(y + 2, tile.inputSize.height - 1));
            for (int x = 0; x < length; x += maxVectorBytes / int(sizeof(T)))
                prefetchFar(later + x);
            const T* row = source.row(y);
            const uchar* present = source.presence(y);
            int* ring = packed[y % height];
            forEachVector<int>(0, length, [=](int x, auto part) XFILTER_INLINE_LAMBDA {
                const Vec<int> entering = (loadAs<int>(row + x, part) + broadcast(1 << countShift)) &
                                          (loadAs<int>(present + x, part) > broadcast(0));
                store(columns + x, load(columns + x) + entering - load(ring + x, part));
                store(ring + x, entering);
            });
            if (const int top = y - (height - 1); top >= 0)
            {
                slideAlong(tile, PhasedRow<int, 1>{columns}, NoChange<T>(), Division(), tile.output<T>()[top]);
                // An empty window has an empty column at each of its places.
                int emptyColumns = 0;
                for (int x = 0; x < length; x++)
                    emptyColumns += int(columns[x] == 0);
                if (emptyColumns >= tile.window.size.width)
                    restoreCentres(tile, top, columns, sums);
            }
        }
    }

private:
    struct Division
    {
        XFILTER_INLINE Vec<int> operator()(Vec<int> both) const
        {
            const Vec<unsigned> count{v_shr<countShift>(asLanes<unsigned>(both).native)};
            return roundToInt(toFloat(both & broadcast((1 << countShift) - 1)) /
                              toFloat(asLanes<int>(max(count, broadcast(1U)))));
        }
    };

    //! Where a window is empty.
    static XFILTER_NOINLINE void restoreCentres(const Tile& tile, int y, int* columns, int* __restrict sums)
    {
        slideAlong(tile, PhasedRow<int, 1>{columns}, NoChange<int>(), NoDivision(), sums);
        const T* __restrict centres = tile.centres<T>()[y];
        T* __restrict row = tile.output<T>()[y];
        for (int x = 0, end = tile.size.width * tile.channels; x < end; x++)
        {
            const T centre = centres[x], mean = row[x];
            row[x] = sums[x] == 0 ? centre : mean;
        }
    }
};

} // namespace

bool meanOfPackedSamples(const Tile& tile)
{
    const bool isByte = tile.depth == CV_8U;
    if (!tile.window.isFlat() || (!isByte && tile.depth != CV_16U) ||
        tile.window.cells > (isByte ? PackedMean<uchar>::maxCells : PackedMean<ushort>::maxCells))
        return false;
    (isByte ? PackedMean<uchar>::run : PackedMean<ushort>::run)(tile);
    return true;
}

} // namespace cv::xfilter::XFILTER_ISA
