// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The weighted median with pixels as lanes. A window's weights are worked out once. The result is then built from its
// highest bit down: a bit stays if less than half of the weight lies below the number so far.

#include <cfloat>

#include "core/interruption.hpp"
#include "guided/guided.hpp"
#include "simd/native.hpp"

#include "tile/float_pixels.hpp"
#include "tile/wide_channel.hpp"

namespace cv::xfilter::XFILTER_ISA {

namespace {

class WeightedMedian
{
    using Weights = Vec<float>;
    using Keys = Vec<int>;
    static constexpr int lanes = Weights::lanes, tapsInGroup = 4;

public:
    WeightedMedian(const Tile& target, const Tile& guideTile, double sigma)
        : tile(target), sources(tile), height(tile.inputSize.height), guideChannels(guideTile.channels),
          scale(float(std::min(std::sqrt(0.5 / std::log(2.)) / sigma, 1e38))),
          taps(roundUp(tile.window.cells, tapsInGroup)), guide(tile.inputSize.width + lanes, guideChannels * height),
          samples(tile.inputSize.width + lanes, tile.channels * height), absence(tile.inputSize.width + lanes, height),
          weights(size_t(taps) * lanes, 0.f), keys(size_t(taps) * lanes, 0)
    {
        FloatPixels(guideTile).readAll(guide);
        sources.readAll(samples);
        findMissing(guideTile.depth == CV_32F);
        for (int y = 0; y < tile.channels * height; y++)
        {
            std::fill_n(samples[y] + tile.inputSize.width, lanes, 0.f);
            for (int x = 0; x < tile.inputSize.width; x += lanes)
                store(samples.as<int>()[y] + x, keysOf(load(samples[y] + x)));
        }
    }

    void run() const
    {
        const Plane<float> results(tile.size.width + lanes, tile.channels);
        for (int y = 0; y < tile.size.height; y++)
        {
            stopIfInterrupted();
            for (int x = 0; x < tile.size.width; x += lanes)
            {
                const Weights total = guideChannels == 1 ? weigh<1>(x, y) : weigh<3>(x, y);
                for (int c = 0; c < tile.channels; c++)
                {
                    const View<const int> window = samples.as<const int>().from(x, c * height + y);
                    const Weights own = samplesOf(load(window[tile.window.anchor.y] + tile.window.anchor.x));
                    const Weights ofEmpty = tile.depth == CV_32F ? broadcast(float(NAN)) : own;
                    store(results[c] + x, select(total > broadcast(0.f), samplesOf(medianOf(window, total)), ofEmpty));
                }
            }
            sources.writeRow(y, results);
        }
    }

private:
    static XFILTER_INLINE Keys flipNegatives(Keys bits)
    {
        return bits ^ (Keys{v_shr<31>(bits.native)} & broadcast(INT_MAX));
    }
    XFILTER_INLINE Keys keysOf(Weights values) const
    {
        return tile.depth == CV_32F ? flipNegatives(asLanes<int>(values)) : roundToInt(values);
    }
    XFILTER_INLINE Weights samplesOf(Keys codes) const
    {
        return tile.depth == CV_32F ? Weights{v_reinterpret_as_f32(flipNegatives(codes).native)} : toFloat(codes);
    }

    //! `absence` gets NaN for a missing pixel, and otherwise 0.
    void findMissing(bool isFloatGuide)
    {
        const Size size = tile.inputSize;
        for (int y = 0; y < height; y++)
            std::fill_n(absence[y], size.width + lanes, 0.f);
        for (int y = 0; y < guideChannels * height; y++)
            std::fill_n(guide[y] + size.width, lanes, 0.f);
        if (!tile.isComplete())
            markAbsentPixels(tile, absence, 1);
        for (int c = 0; isFloatGuide && c < guideChannels; c++)
            changeEach<float>(absence, size, [plane = guide.from(0, c * height)](float flag, int x, int y) {
                return ieee::isfinite(plane[y][x]) ? flag : NAN;
            });
        for (int c = 0; tile.depth == CV_32F && c < tile.channels; c++)
            changeEach<float>(absence, size, [plane = samples.from(0, c * height)](float flag, int x, int y) {
                return ieee::isnan(plane[y][x]) ? NAN : flag;
            });
    }

    //! Fills `weights`, and returns their sum.
    template <int Channels> Weights weigh(int left, int top) const
    {
        const Size box = tile.window.size;
        const Point anchor = tile.window.anchor;
        const Weights zero = broadcast(0.f), factor = broadcast(scale), far = broadcast(FLT_MAX);
        const ptrdiff_t planeStride = guide[height] - guide[0];
        Weights centre[Channels], unknown = zero;
        for (int c = 0; c < Channels; c++)
        {
            centre[c] = load(guide[c * height + top + anchor.y] + left + anchor.x);
            unknown = unknown + (centre[c] - centre[c]);
        }
        const Weights hasGuide = unknown == zero;

        // First the squared distances. A missing centre may be far from every neighbour, so the nearest gets the
        // weight 1.
        Weights nearest = far;
        float* to = weights;
        for (int y = top; y < top + box.height; y++)
        {
            const float *const colours = guide[y] + left, *const flags = absence[y] + left;
            for (int x = 0; x < box.width; x++, to += lanes)
            {
                Weights distance = zero;
                XFILTER_UNROLL(4)
                for (int c = 0; c < Channels; c++)
                {
                    const Weights apart = (load(colours + c * planeStride + x) - centre[c]) * factor;
                    distance = mulAdd(apart, apart, distance);
                }
                distance = minSkippingNan(distance & hasGuide, far) + load(flags + x);
                nearest = minSkippingNan(distance, nearest);
                store(to, distance);
            }
        }
        Weights total = zero;
        for (float* at = weights; at != to; at += lanes)
        {
            // The weight of an equal colour is exactly 1, so that a tie is one.
            const Weights exponent = nearest - load(at), counts = exponent > broadcast(-60.f);
            const Weights weight = select(exponent == zero, broadcast(1.f), exp2<3>(exponent & counts) & counts);
            total = total + weight;
            store(at, weight);
        }
        return total;
    }

    Keys medianOf(View<const int> window, Weights total) const
    {
        const Size box = tile.window.size;
        const float* const weight = weights;
        int* const key = keys;
        Keys lowest = broadcast(INT_MAX), highest = broadcast(INT_MIN);
        for (int y = 0, i = 0; y < box.height; y++)
            for (int x = 0; x < box.width; x++, i += lanes)
            {
                const Keys own = load(window[y] + x), counts = asLanes<int>(load(weight + i) > broadcast(0.f));
                lowest = select(counts, min(lowest, own), lowest);
                highest = select(counts, max(highest, own), highest);
                store(key + i, own);
            }

        const Weights half = total * broadcast(0.5f);
        highest = max(highest, lowest);
        Keys median = lowest;
        for (int bit = bitWidth(v_reduce_max(asLanes<unsigned>(highest - lowest).native)) - 1; bit >= 0; bit--)
        {
            const Keys trial = median + broadcast(int(1U << bit));
            Weights below[tapsInGroup];
            std::fill_n(below, tapsInGroup, broadcast(0.f));
            for (int i = 0, end = taps * lanes; i < end; i += tapsInGroup * lanes)
            {
                XFILTER_UNROLL(4)
                for (int j = 0; j < tapsInGroup; j++)
                    below[j] =
                        GreaterLanes(trial, load(key + i + j * lanes)).add(below[j], load(weight + i + j * lanes));
            }
            // A trial that has wrapped round is none.
            median = select(asLanes<int>(half > (below[0] + below[1]) + (below[2] + below[3])) & (trial > median),
                            trial, median);
        }
        return median;
    }

    const Tile& tile;
    const FloatPixels sources;
    const int height, guideChannels;
    const float scale; //!< a weight is 2^-(distance * scale)^2
    const int taps;
    const Plane<float> guide, samples, absence; //!< the samples become keys
    const Buffer<float> weights;
    const Buffer<int> keys;
};

} // namespace

void takeWeightedMedians(const Tile& tile, const Tile& guide, double sigma)
{
    WeightedMedian(tile, guide, sigma).run();
}

} // namespace cv::xfilter::XFILTER_ISA
