// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
// Short kernels on bytes, in 16-bit lanes with 7 bits of fraction. The two samples under equal weights are added first.
// Each product loses under 2^-7 of a level, and the mean loss is given back.

#include "linear/engines.hpp"
#include "simd/native.hpp"
#include "tile/row_reader.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

constexpr int fractionBits = 7;

class FixedKernel
{
    using V = Vec<ushort>;

public:
    static constexpr int blockVectors = 4, blockLanes = blockVectors * V::lanes;

    explicit FixedKernel(const std::vector<double>& kernel) : radius(int(kernel.size()) / 2)
    {
        for (int i = 0; i <= radius; i++)
            weights[i] = broadcast(saturate_cast<ushort>(std::ldexp(kernel[i], 16)));
    }

    int meanLoss() const { return (radius + 1) / 2; }

    //! tap(i) yields where the samples under weight i start.
    template <typename Tap> XFILTER_INLINE void apply(Tap tap, V (&sums)[blockVectors]) const
    {
        const ushort* centre = tap(radius);
        for (int v = 0; v < blockVectors; v++)
            sums[v] = mulHigh(load(centre + v * V::lanes), weights[radius]);
        for (int i = 0; i < radius; i++)
        {
            const ushort *first = tap(i), *last = tap(2 * radius - i);
            for (int v = 0; v < blockVectors; v++)
                sums[v] = sums[v] + mulHigh(load(first + v * V::lanes) + load(last + v * V::lanes), weights[i]);
        }
    }

private:
    const int radius;
    V weights[maxFixedPointTaps / 2 + 1];
};

} // namespace

void gaussianInFixedPoint(const Tile& tile, const GaussianJob& job)
{
    constexpr int lanes = Vec<ushort>::lanes, block = FixedKernel::blockLanes;
    const RowReader reader(tile);
    const FixedKernel down(job.kernelY), across(job.kernelX);
    const Vec<ushort> bias = broadcast(ushort(down.meanLoss() + across.meanLoss() + (1 << (fractionBits - 1))));
    const auto rounded = [bias](Vec<ushort> sum) XFILTER_INLINE_LAMBDA {
        return v_reinterpret_as_s16(v_shr<fractionBits>((sum + bias).native));
    };
    const int height = tile.window.size.height, length = reader.length, width = tile.size.width * tile.channels;
    const ptrdiff_t stride = tile.channels;
    const Plane<ushort> ring(roundUp(length, block), height);
    const Buffer<ushort> buffer(size_t(tile.inputSize.width) * tile.channels + roundUp(reader.first, lanes) + block +
                                block);
    ushort* const columns = buffer + roundUp(reader.first, lanes);
    const Buffer<uchar> spare(length);
    const ushort* rows[maxFixedPointTaps] = {};
    for (int y = 0; y < tile.inputSize.height; y++)
    {
        const uchar *from = reader.row<uchar>(y, spare), *later = reader.peek(y + 2, from);
        ushort* const widened = ring[y % height];
        const auto widen = [=](int x, auto part) XFILTER_INLINE_LAMBDA {
            store(widened + x, Vec<ushort>{v_shl<fractionBits>(loadAs<ushort>(from + x, part).native)});
        };
        int done = 0;
        for (; done + block <= length; done += block)
        {
            prefetch(later + done);
            for (int i = 0; i < block; i += lanes)
                widen(done + i, Whole());
        }
        forEachVector<ushort>(done, length, widen);
        std::copy(rows + 1, rows + height, rows);
        rows[height - 1] = widened;
        if (y < height - 1)
            continue;

        Vec<ushort> sums[FixedKernel::blockVectors];
        for (int x = 0; x < length; x += block)
        {
            down.apply([&](int i) XFILTER_INLINE_LAMBDA { return rows[i] + x; }, sums);
            for (int v = 0; v < FixedKernel::blockVectors; v++)
                store(columns + x + v * lanes, sums[v]);
        }
        reader.extend(columns - reader.first);

        uchar* const dst = tile.output<uchar>()[y + 1 - height];
        for (int next = 0; next < width; next += block)
        {
            const int x = std::max(std::min(next, width - block), 0);
            across.apply([=, line = columns - reader.first + x](int i)
                             XFILTER_INLINE_LAMBDA { return line + i * stride; },
                         sums);
            uchar* const to = width >= block ? dst + x : reinterpret_cast<uchar*>(columns);
            prefetch(to + tile.output<uchar>().step);
            for (int v = 0; v < FixedKernel::blockVectors; v += 2)
                v_store(to + v * lanes, v_pack_u(rounded(sums[v]), rounded(sums[v + 1])));
            if (width < block)
                std::copy_n(to, width, dst);
        }
    }
}

} // namespace cv::xfilter::XFILTER_ISA
