// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The mean of a rectangle or a box where samples are missing. They become 0, and the fast engines sum both the samples
// and a plane of ones.

#include "core/sample_types.hpp"
#include "mean/engines.hpp"
#include "simd/native.hpp"
#include "tile/present_samples.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

template <typename Real, typename T>
XFILTER_NOINLINE void divideRow(const int* __restrict sums, const int* __restrict counts, const T* __restrict centres,
                                int length, T* __restrict means)
{
    // Adding and removing 1.5 * 2^(mantissa bits) rounds to even.
    constexpr Real rounder = sizeof(Real) == 8 ? Real(6755399441055744.) : Real(12582912.);
    for (int x = 0; x < length; x++)
    {
        const T centre = centres[x], mean = T(int((Real(sums[x]) / Real(std::max(counts[x], 1)) + rounder) - rounder));
        means[x] = counts[x] == 0 ? centre : mean;
    }
}

template <typename T> class MeanAroundMissing
{
public:
    MeanAroundMissing(const Tile& target, const Averaging& rules)
        : tile(target), averaging(rules), length(tile.size.width * tile.channels),
          samples(tile.inputSize.width * tile.channels, tile.inputSize.height),
          ones(tile.inputSize.width * tile.channels, tile.inputSize.height), counts(length, tile.size.height)
    {}

    bool run() const
    {
        const PresentSamples<T> source(tile);
        for (int y = 0; y < tile.inputSize.height; y++)
        {
            // A patch's rows are too short for the CPU to guess the next.
            const T* later = source.row(std::min(y + 2, tile.inputSize.height - 1));
            for (int x = 0; x < tile.inputSize.width * tile.channels; x += maxVectorBytes / int(sizeof(T)))
                prefetchFar(later + x);
            fillRow(source.row(y), source.presence(y), samples[y], ones[y]);
        }
        const auto sumIntegers = [](const Tile& scratch) { meanOfIntegers(scratch, false); };
        asTile<uchar, int>(ones, counts, sumIntegers);
        if constexpr (std::is_same_v<T, float>)
        {
            int done = 0;
            asTile<float, float>(samples, tile.output<float>(), [&](const Tile& scratch) {
                done = meanByRunningSums(scratch, tile.window.cells, counts);
            });
            return done == tile.size.height;
        }
        else
        {
            const Plane<int> sums(length, tile.size.height);
            asTile<T, int>(samples, sums, sumIntegers);
            for (int y = 0; y < tile.size.height; y++)
                if (tile.window.isOutputRow(y, tile.size.height))
                    divideSums(tile, y, sums[y], counts[y]);
            return true;
        }
    }

private:
    XFILTER_INLINE void fillRow(const T* __restrict raw, const uchar* __restrict present, T* __restrict filled,
                                uchar* __restrict isSample) const
    {
        const int keepsNan = averaging.propagatesNan;
        for (int x = 0, end = tile.inputSize.width * tile.channels; x < end; x++)
        {
            const T sample = raw[x];
            const int isThere = int(present[x] != 0) & (keepsNan | int(!ieee::isnan(sample)));
            filled[x] = isThere ? sample : T(0);
            isSample[x] = uchar(isThere);
        }
    }

    //! Shows planes of the tile's sizes to an engine.
    template <typename From, typename To, typename Engine>
    void asTile(View<From> input, View<To> output, Engine engine) const
    {
        engine(ScratchImage(tile.window, tile.size, input.template as<const uchar>(),
                            CV_MAKETYPE(traits::Depth<From>::value, tile.channels), {}, output.template as<uchar>(),
                            CV_MAKETYPE(traits::Depth<To>::value, tile.channels))
                   .tile());
    }

    const Tile& tile;
    const Averaging averaging;
    const int length;
    const Plane<T> samples;
    const Plane<uchar> ones;
    const Plane<int> counts;
};

} // namespace

void divideSums(const Tile& tile, int y, const int* sums, const int* counts)
{
    visitDepth(tile.depth, [&](auto zero) {
        using T = decltype(zero);
        if constexpr (std::is_integral_v<T> && sizeof(T) <= 2)
        {
            // With so few bits, no quotient is rounded onto a tie that is none.
            const bool fitsFloat = int64(tile.window.cells) << (8 * sizeof(T)) < 1 << 22;
            (fitsFloat ? divideRow<float, T> : divideRow<double, T>)(sums, counts, tile.centres<T>()[y],
                                                                     tile.size.width * tile.channels,
                                                                     tile.output<T>()[y]);
        }
    });
}

bool meanAroundMissing(const Tile& tile, const Averaging& averaging)
{
    const Window& window = tile.window;
    const bool isFloat = tile.depth == CV_32F || tile.depth == CV_64F;
    if (!averaging.normalizes || tile.outputDepth() != tile.depth ||
        !hasIntegerMeanEngine(isFloat ? CV_8U : tile.depth, tile.channels, window, -1))
        return false;
    // The edges of small windows are so narrow that one pass beats three.
    constexpr int maxSmallCells = 127;
    if (window.cells <= maxSmallCells && meanOfPackedSamples(tile))
        return true;
    if (window.isFlat() && !tile.isMasked() && tile.reachesShrinkingBorder() &&
        (tile.depth != CV_64F || tile.channels == 1) && meanAtShrinkingBorder(tile))
        return true;
    if (tile.depth == CV_64F)
        return false;
    if (meanOfPackedSamples(tile))
        return true;
    switch (tile.depth)
    {
    case CV_8U: return MeanAroundMissing<uchar>(tile, averaging).run();
    case CV_8S: return MeanAroundMissing<schar>(tile, averaging).run();
    case CV_16U: return MeanAroundMissing<ushort>(tile, averaging).run();
    case CV_16S: return MeanAroundMissing<short>(tile, averaging).run();
    default: return MeanAroundMissing<float>(tile, averaging).run();
    }
}

} // namespace cv::xfilter::XFILTER_ISA
