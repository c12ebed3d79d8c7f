// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_GUIDED_STREAMING_FIT_HPP
#define OPENCV_XFILTER_GUIDED_STREAMING_FIT_HPP

// The guided filter in one pass down a tile. Column sums gain the row that enters and lose the one that leaves, first
// for the samples' products and then for the fits. Both wait in rings of rows until they leave.

#include "core/interruption.hpp"
#include "guided/guided.hpp"
#include "guided/linear_fit.hpp"
#include "simd/loops.hpp"
#include "simd/streams.hpp"
#include "tile/float_pixels.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! What is known of an image's samples within a tile.
struct SampleSpan
{
    double centre, reach;
    bool isFinite;
};

//! Rows of column sums, and from them the sums of runs of columns.
template <typename W> class BoxSums
{
    static constexpr int group = 4, groupLanes = group * Vec<W>::lanes;

public:
    BoxSums(int count, int columns, int boxSide)
        : rows(count), side(boxSide), length(roundUp(columns, groupLanes)), margin(roundUp(side, Vec<W>::lanes)),
          lines(margin + length, count), totals(length + groupLanes, count)
    {
        for (int i = 0; i < count; i++)
        {
            std::fill_n(lines[i], margin + length, W(0));
            std::fill_n(totals[i], length + groupLanes, W(0));
        }
    }

    View<W> columns() const { return lines.from(margin, 0); }
    //! After addAlongRows(): for each box, from its left column.
    View<const W> boxes() const { return totals.from(side - 1, 0); }

    //! With Sum of int, the columns must hold whole numbers, and no rounding builds up.
    template <typename Sum> void addAlongRows() const
    {
        for (int i = 0; i < rows; i++)
        {
            const W *const entering = columns()[i], *const leaving = entering - side;
            W* const to = totals[i];
            PrefixSums<Sum> running;
            for (int x = 0, end = length; x < end; x += groupLanes)
            {
                Vec<Sum> sums[group];
                XFILTER_UNROLL(4)
                for (int j = 0; j < group; j++)
                {
                    const Vec<W> change =
                        load(entering + x + j * Vec<W>::lanes) - load(leaving + x + j * Vec<W>::lanes);
                    if constexpr (std::is_same_v<Sum, W>)
                        sums[j] = change;
                    else
                        sums[j] = roundToInt(change);
                }
                running.accumulate(sums);
                XFILTER_UNROLL(4)
                for (int j = 0; j < group; j++)
                    if constexpr (std::is_same_v<Sum, W>)
                        store(to + x + j * Vec<W>::lanes, sums[j]);
                    else
                        store(to + x + j * Vec<W>::lanes, toFloat(sums[j]));
            }
        }
    }

private:
    const int rows, side, length, margin;
    const Plane<W> lines, totals;
};

//! W is float only for bytes, whose sums of products are then exact.
template <typename W, int Channels> class StreamingFit
{
    using V = Vec<W>;
    //! As which the samples wait. Bytes leave the cache to the fits.
    using Sample = std::conditional_t<std::is_same_v<W, float>, uchar, float>;

public:
    StreamingFit(const Tile& target, const Tile& guiding, GuidedFit fit, SampleSpan sourceSpan, SampleSpan guideSpan)
        : tile(target), guide(guiding), sources(tile), guides(guide), spans{guideSpan, sourceSpan},
          side(2 * fit.radius + 1), eps(W(fit.eps)), planes(Channels + tile.channels),
          coefficients(tile.channels * (Channels + 1)), width(roundUp(tile.inputSize.width, Vec<float>::lanes)),
          fitWidth(tile.size.width + side - 1), samples(width + Vec<float>::lanes, (side + 1) * planes),
          fits(roundUp(fitWidth, V::lanes), side * coefficients), results(width, tile.channels),
          products(sumsOfFit(Channels, tile.channels), width, side), fitSums(coefficients, fitWidth, side)
    {}

    void run() const
    {
        // At first the rows that leave are those that add nothing.
        for (int i = 0; i < planes; i++)
            std::fill_n(samplesOf(side)[i], width + Vec<float>::lanes, Sample(centreOf(i)));
        for (int y = 0; y < tile.inputSize.height; y++)
        {
            if (y % 64 == 63)
                stopIfInterrupted();
            readRow(y, samplesOf(y));
            moveProductsDown(samplesOf(y), samplesOf(y < side ? side : y - side));
            if (const int fitRow = y - (side - 1); fitRow >= 0)
            {
                products.template addAlongRows<std::conditional_t<std::is_same_v<W, float>, int, W>>();
                fitRow < side ? moveFitsDown<false>(fitRow) : moveFitsDown<true>(fitRow);
                if (fitRow >= side - 1)
                    writeRow(fitRow - (side - 1));
            }
        }
    }

private:
    float centreOf(int plane) const { return float(spans[int(plane >= Channels)].centre); }
    View<Sample> samplesOf(int y) const { return samples.from(0, y % (side + 1) * planes); }

    void readRow(int y, View<uchar> rows) const
    {
        for (int i = 0; i < planes; i++)
        {
            const uchar* const row =
                i < Channels ? guide.channelRow(i, y, rows[i]) : tile.channelRow(i - Channels, y, rows[i]);
            if (row != rows[i])
                std::memcpy(rows[i], row, tile.inputSize.width);
            std::fill(rows[i] + tile.inputSize.width, rows[i] + width, uchar(centreOf(i)));
        }
    }

    void readRow(int y, View<float> rows) const
    {
        guides.readRow(y, rows);
        sources.readRow(y, rows.from(0, Channels));
        for (int i = 0; i < planes; i++)
        {
            float *const row = rows[i], centre = centreOf(i);
            store(row + tile.inputSize.width, broadcast(centre));
            if (!spans[int(i >= Channels)].isFinite)
                computeEach(row, width, [=](ptrdiff_t x) { return ieee::isfinite(row[x]) ? row[x] : centre; });
        }
    }

    void moveProductsDown(View<const Sample> entering, View<const Sample> leaving) const
    {
        const View<W> columns = products.columns();
        const V guideCentre = broadcast(W(centreOf(0))), sourceCentre = broadcast(W(centreOf(Channels)));
        for (int x = 0, end = width, sourceChannels = tile.channels; x < end; x += V::lanes)
        {
            W* sum = columns.data + x;
            const auto add = [&](V in, V out) XFILTER_INLINE_LAMBDA {
                store(sum, load(sum) + (in - out));
                sum = View<W>{sum, columns.step}[1];
            };
            const auto addProduct = [&](V in, V otherIn, V out, V otherOut) XFILTER_INLINE_LAMBDA {
                store(sum, mulSubtract(out, otherOut, mulAdd(in, otherIn, load(sum))));
                sum = View<W>{sum, columns.step}[1];
            };
            V in[Channels], out[Channels];
            XFILTER_UNROLL(4)
            for (int i = 0; i < Channels; i++)
            {
                in[i] = loadAs<W>(entering[i] + x) - guideCentre;
                out[i] = loadAs<W>(leaving[i] + x) - guideCentre;
                add(in[i], out[i]);
            }
            XFILTER_UNROLL(4)
            for (int i = 0; i < Channels; i++)
            {
                XFILTER_UNROLL(4)
                for (int j = i; j < Channels; j++)
                    addProduct(in[i], in[j], out[i], out[j]);
            }
            for (int c = Channels; c < Channels + sourceChannels; c++)
            {
                const V sourceIn = loadAs<W>(entering[c] + x) - sourceCentre,
                        sourceOut = loadAs<W>(leaving[c] + x) - sourceCentre;
                add(sourceIn, sourceOut);
                XFILTER_UNROLL(4)
                for (int i = 0; i < Channels; i++)
                    addProduct(in[i], sourceIn, out[i], sourceOut);
            }
        }
    }

    template <bool IsRingFull> void moveFitsDown(int y) const
    {
        const View<const W> boxes = products.boxes();
        const View<W> ring = fits.from(0, y % side * coefficients), columns = fitSums.columns();
        const V share = broadcast(W(1. / (side * side))), penalty = broadcast(eps);
        for (int x = 0, end = fitWidth, sourceChannels = tile.channels; x < end; x += V::lanes)
        {
            const auto replace = [&](int i, V value) XFILTER_INLINE_LAMBDA {
                store(columns[i] + x, load(columns[i] + x) + (IsRingFull ? value - load(ring[i] + x) : value));
                store(ring[i] + x, value);
            };
            fitWindows<W, Channels>([&](int i) XFILTER_INLINE_LAMBDA { return load(boxes[i] + x) * share; },
                                    sourceChannels, penalty,
                                    [&](int c, const V* slopes, V intercept) XFILTER_INLINE_LAMBDA {
                                        XFILTER_UNROLL(4)
                                        for (int i = 0; i < Channels; i++)
                                            replace(c * (Channels + 1) + i, slopes[i]);
                                        replace(c * (Channels + 1) + Channels, intercept);
                                    });
        }
    }

    void writeRow(int y) const
    {
        fitSums.template addAlongRows<W>();
        const View<const Sample> centres = samplesOf(y + side - 1).from(side - 1, 0);
        const V share = broadcast(W(1. / (side * side))), guideCentre = broadcast(W(centreOf(0))),
                sourceCentre = broadcast(W(centreOf(Channels)));
        for (int c = 0; c < tile.channels; c++)
        {
            const View<const W> sums = fitSums.boxes().from(0, c * (Channels + 1));
            float* const to = results[c];
            for (int x = 0, end = tile.size.width; x < end; x += V::lanes)
            {
                V total = load(sums[Channels] + x);
                XFILTER_UNROLL(4)
                for (int i = 0; i < Channels; i++)
                    total = mulAdd(load(sums[i] + x), loadAs<W>(centres[i] + x) - guideCentre, total);
                storeAs(to + x, mulAdd(total, share, sourceCentre));
            }
        }
        sources.writeRow(y, results);
    }

    const Tile &tile, &guide;
    const FloatPixels sources, guides;
    const SampleSpan spans[2]; //!< of the guide, and of the source
    const int side;
    const W eps;
    const int planes, coefficients, width, fitWidth;
    const Plane<Sample> samples;
    const Plane<W> fits;
    const Plane<float> results;
    const BoxSums<W> products, fitSums;
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
