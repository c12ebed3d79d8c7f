// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Short kernels on floats: down the caller's rows where they lie, and then along the results. As for the small squares,
// the sums are of differences from the centre, so no result leaves its window's range.

#include "linear/engines.hpp"
#include "simd/native.hpp"
#include "tile/row_reader.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

//! Filters one vector in each of a few rows.
class DifferenceKernel
{
    using V = Vec<float>;
    //! Among denormals, each product rounds by up to half a step. The sums are scaled by this power of two, so that
    //! those errors cannot add up to a step of the result.
    static constexpr float scale = 32;
    static_assert(maxShortFloatTaps < scale);

public:
    static constexpr int blockRows = 4;

    explicit DifferenceKernel(const std::vector<double>& kernel) : radius(int(kernel.size()) / 2)
    {
        for (int i = 0; i < radius; i++)
            weights[i] = float(kernel[i]) * scale;
    }

    //! row(y) yields input row y. Each is loaded once for the whole block.
    template <typename Row> XFILTER_INLINE void applyDown(Row row, V (&results)[blockRows]) const
    {
        V upper[blockRows], lower[blockRows];
        XFILTER_UNROLL(4)
        for (int y = 0; y < blockRows; y++)
        {
            upper[y] = y > 0 ? row(y - 1) : broadcast(0.f);
            lower[y] = y + 1 < blockRows ? row(2 * radius + y + 1) : broadcast(0.f);
        }
        const auto centre = [&](int y) XFILTER_INLINE_LAMBDA { return row(radius + y); };
        const auto pair = [&](int i, int y) XFILTER_INLINE_LAMBDA {
            if (y == 0)
            {
                XFILTER_UNROLL(4)
                for (int j = 0; j + 1 < blockRows; j++)
                {
                    upper[j] = upper[j + 1];
                    lower[blockRows - 1 - j] = lower[blockRows - 2 - j];
                }
                upper[blockRows - 1] = row(i + blockRows - 1);
                lower[0] = row(2 * radius - i);
            }
            return upper[y] + lower[y];
        };
        apply(centre, pair, results);
    }

    //! The taps lie `stride` samples apart.
    XFILTER_INLINE void applyAcross(View<const float> lines, ptrdiff_t stride, V (&results)[blockRows]) const
    {
        const auto tap = [&](int i, int y) XFILTER_INLINE_LAMBDA { return load(lines[y] + i * stride); };
        apply([&](int y) XFILTER_INLINE_LAMBDA { return tap(radius, y); },
              [&](int i, int y) XFILTER_INLINE_LAMBDA { return tap(i, y) + tap(2 * radius - i, y); }, results);
    }

private:
    //! pair(i, y) is the sum of the two samples under weight i, for row y of the block.
    template <typename Centre, typename Pair>
    XFILTER_INLINE void apply(Centre centre, Pair pair, V (&results)[blockRows]) const
    {
        V doubled[blockRows];
        XFILTER_UNROLL(4)
        for (int y = 0; y < blockRows; y++)
        {
            doubled[y] = centre(y) * broadcast(2.f);
            results[y] = broadcast(0.f);
        }
        for (int i = 0; i < radius; i++)
        {
            XFILTER_UNROLL(4)
            for (int y = 0; y < blockRows; y++)
                results[y] = mulAdd(pair(i, y) - doubled[y], broadcast(weights[i]), results[y]);
        }
        XFILTER_UNROLL(4)
        for (int y = 0; y < blockRows; y++)
            results[y] = mulAdd(results[y], broadcast(1 / scale), doubled[y] * broadcast(0.5f));
    }

    const int radius;
    float weights[maxShortFloatTaps / 2] = {};
};

} // namespace

bool gaussianOfShortFloatKernels(const Tile& tile, const GaussianJob& job)
{
    constexpr int lanes = Vec<float>::lanes, block = DifferenceKernel::blockRows;
    const RowReader reader(tile);
    const DifferenceKernel down(job.kernelY), across(job.kernelX);
    const int inputRows = tile.window.size.height + block - 1, width = tile.size.width * tile.channels;
    const ptrdiff_t stride = tile.channels;
    const Plane<float> spares(reader.length, inputRows);
    // The columns that are read start at a whole vector.
    const int margin = roundUp(reader.first, lanes), lineLength = tile.inputSize.width * tile.channels;
    const Plane<float> buffer(margin + lineLength + lanes, block);
    const View<float> columns = buffer.from(margin, 0), lines = columns.from(-reader.first, 0);
    for (int y = 0; y < block; y++)
        store(lines[y] + lineLength, broadcast(0.f));

    const float* rows[maxShortFloatTaps + block - 1] = {};
    FiniteCheck<float> check;
    for (int top = 0, taken = 0; top < tile.size.height; top += block)
    {
        // Below the last row, a block repeats it.
        std::copy(rows + block, rows + inputRows, rows);
        for (; taken < top + inputRows; taken++)
            rows[taken - top] = taken < tile.inputSize.height ? reader.row<float>(taken, spares[taken % inputRows])
                                                              : rows[taken - top - 1];
        forEachVector<float>(0, reader.length, [&](int x, auto part) XFILTER_INLINE_LAMBDA {
            Vec<float> results[block];
            down.applyDown([&](int y) XFILTER_INLINE_LAMBDA { return load(rows[y] + x, part); }, results);
            XFILTER_UNROLL(4)
            for (int y = 0; y < block; y++)
                store(columns[y] + x, results[y]);
        });

        float* outputs[block];
        const float* later[block];
        for (int y = 0; y < block; y++)
        {
            reader.extend(lines[y]);
            outputs[y] = tile.output<float>()[std::min(top + y, tile.size.height - 1)];
            later[y] = reader.peek<float>(taken + y, lines[y]);
        }
        forEachVector<float>(0, width, [&](int x, auto part) XFILTER_INLINE_LAMBDA {
            Vec<float> results[block];
            across.applyAcross(lines.from(x, 0), stride, results);
            // From the last row up, so that a row beyond the tile is overwritten.
            XFILTER_UNROLL(4)
            for (int y = block - 1; y >= 0; y--)
            {
                prefetchFar(later[y] + x);
                check.add(results[y]);
                store(outputs[y] + x, results[y], part);
            }
        });
    }
    return check.passed();
}

} // namespace cv::xfilter::XFILTER_ISA
