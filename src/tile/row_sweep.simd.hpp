// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "tile/row_sweep.hpp"

#include "core/copy_samples.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

//! So many rows go through the kernel at once: first their middles, and then their ends, while they are in the cache.
constexpr int maxChunkRows = 64, maxInputRows = maxChunkRows + maxSweptSide - 1, chunkBytes = 64 << 10;

//! A shrinking border may show anything, since the outputs that reach it are done again.
AxisMap shownBy(const Axis& axis)
{
    return {axis.extent, axis.border == shrinkingBorder ? BORDER_REPLICATE : axis.border};
}

//! With Bytes of 0, the size is known only at run time.
template <int Bytes> void copyColumn(const uchar* const* rows, int count, ptrdiff_t offset, View<uchar> to, int bytes)
{
    XFILTER_UNROLL(4)
    for (int y = 0; y < count; y++)
        std::memcpy(to[y], rows[y] + offset, Bytes > 0 ? Bytes : bytes);
}

auto columnCopierFor(int pixelBytes)
{
    switch (pixelBytes)
    {
    case 1: return copyColumn<1>;
    case 2: return copyColumn<2>;
    case 3: return copyColumn<3>;
    case 4: return copyColumn<4>;
    case 6: return copyColumn<6>;
    case 8: return copyColumn<8>;
    case 12: return copyColumn<12>;
    case 16: return copyColumn<16>;
    default: return copyColumn<0>;
    }
}

void copyRows(const uchar* const* rows, int count, ptrdiff_t offset, View<uchar> to, ptrdiff_t bytes)
{
    const auto copyVectors = [&](ptrdiff_t x, auto part) XFILTER_INLINE_LAMBDA {
        XFILTER_UNROLL(4)
        for (int y = 0; y < count; y++)
            store(to[y] + x, load(rows[y] + offset + x, part));
    };
    const ptrdiff_t whole = bytes / vectorBytes * vectorBytes;
    const int rest = int(bytes - whole);
    for (ptrdiff_t x = 0; x < whole; x += vectorBytes)
        copyVectors(x, Whole());
    if (rest == 0)
        return;
    if (vectorBytes == maxVectorBytes) // only AVX-512 loads part of a vector at no cost
        copyVectors(whole, Part{rest});
    else if (whole > 0)
        copyVectors(bytes - vectorBytes, Whole());
    else
        copyColumn<0>(rows, count, offset, to, rest);
}

class RowSweep
{
public:
    RowSweep(const Tile& target, Size kernelBlock, const RowKernel& work)
        : tile(target), block(kernelBlock), kernel(work), input(tile.input()), length(tile.size.width * tile.channels),
          sampleBytes(CV_ELEM_SIZE1(tile.depth)), pixelBytes(tile.pixelBytes()),
          overhang((tile.window.size.width - 1) * tile.channels), leftPixels(std::max(-input.x, 0)),
          rightPixels(std::max(input.br().x - tile.call.x().extent, 0))
    {
        middle = {roundUp(leftPixels * tile.channels, block.width),
                  length - roundUp(rightPixels * tile.channels, block.width)};
        if (middle.size() < block.width)
            middle = {length, length}; // all of a short row is its left end
        const int longestEnd = std::max({middle.start, length - middle.end, block.width});
        paddedStep = roundUp((longestEnd + overhang) * sampleBytes, vectorBytes);
        chunkRows = std::clamp(chunkBytes / (length * sampleBytes), 2 * block.height, maxChunkRows);
        chunkRows = std::min(chunkRows / block.height * block.height, std::max(tile.size.height, block.height));

        const size_t bytes = size_t(paddedStep) * (chunkRows + tile.window.size.height) + maxVectorBytes;
        uchar* const memory = bytes <= sizeof nearby ? nearby : spare.emplace(bytes).data();
        if (length < block.width) // the kernel reads beyond such a row
            std::fill_n(memory, bytes, uchar(0));
        padded = memory;
        if (length < block.width || tile.size.height < block.height)
            unusedOutputs.emplace(std::max(length, block.width) * CV_ELEM_SIZE1(tile.outputDepth()),
                                  length < block.width ? chunkRows : 1);
        const int lastRow = input.y + std::max(tile.size.height, block.height) + tile.window.size.height - 1;
        if (tile.call.y().border == BORDER_CONSTANT && (input.y < 0 || lastRow > tile.call.y().extent))
        {
            const int width = std::max(input.width, block.width + maxSweptSide);
            copySamples({tile.borderPixel(), 0}, 0, {constantRow.emplace(size_t(width) * pixelBytes), 0}, pixelBytes,
                        {width, 1}, pixelBytes);
        }
    }

    bool run()
    {
        bool passed = true;
        for (int next = 0; next < tile.size.height; next += chunkRows)
        {
            const int top = std::max(std::min(next, tile.size.height - block.height), 0);
            listRows(top, std::min(chunkRows, tile.size.height - top));
            if (!middle.empty())
                passed &= filterMiddle();
            if (middle.start > 0)
                passed &= filterEnd({0, middle.start});
            if (middle.end < length)
                passed &= filterEnd({middle.end, length});
            for (int y = 0; length < block.width && y < std::min(rows, tile.size.height); y++)
                std::memcpy(tile.output<uchar>()[top + y], dst[y], size_t(length) * CV_ELEM_SIZE1(tile.outputDepth()));
        }
        return passed;
    }

private:
    void listRows(int top, int count)
    {
        rows = std::max(count, block.height);
        inputRows = rows + tile.window.size.height - 1;
        const int first = input.y + top;
        const AxisMap map = shownBy(tile.call.y());
        const View<const uchar> pixels = tile.pixels();
        const int realStart = std::clamp(-first, 0, inputRows),
                  realEnd = std::clamp(map.extent - first, realStart, inputRows);
        for (int y = realStart; y < realEnd; y++)
            starts[y] = pixels[first + y];
        shown = {realStart, realEnd};
        if (!constantRow)
        {
            for (const Range outside : {Range(0, realStart), Range(realEnd, inputRows)})
                for (int y = outside.start; y < outside.end; y++)
                    starts[y] = pixels[map.runAt(first + y).first];
            shown = {0, inputRows};
        }

        const View<uchar> outputs = length < block.width ? *unusedOutputs : tile.output<uchar>().from(0, top);
        for (int y = 0; y < count; y++)
            dst[y] = outputs[y];
        for (int y = count; y < rows; y++)
            dst[y] = (*unusedOutputs)[length < block.width ? y : 0];
    }

    //! The rows that are not `shown` are the constant one.
    bool filter(Range samples)
    {
        for (const Range outside : {Range(0, shown.start), Range(shown.end, inputRows)})
            for (int y = outside.start; y < outside.end; y++)
                src[y] = *constantRow + ptrdiff_t(samples.start) * sampleBytes;
        return kernel({src, dst, rows, samples.start, std::max(samples.size(), block.width), tile.channels});
    }

    bool filterMiddle()
    {
        const ptrdiff_t offset = ptrdiff_t(input.x) * pixelBytes + ptrdiff_t(middle.start) * sampleBytes;
        for (int y = shown.start, end = shown.end; y < end; y++)
            src[y] = starts[y] + offset;
        return filter(middle);
    }

    bool filterEnd(Range samples)
    {
        // In bytes from the input's left edge.
        const ptrdiff_t begin = ptrdiff_t(samples.start) * sampleBytes,
                        end = ptrdiff_t(samples.end + overhang) * sampleBytes;
        const int left = samples.start == 0 ? leftPixels : 0, right = samples.end == length ? rightPixels : 0;
        const ptrdiff_t realBegin = begin + left * pixelBytes, realEnd = end - right * pixelBytes;
        // The real samples start on a vector's boundary.
        const View<uchar> copies{padded + roundUp(left * pixelBytes, vectorBytes) - left * pixelBytes, paddedStep};
        const uchar* const* const from = starts + shown.start;
        const int count = shown.size();
        copyRows(from, count, ptrdiff_t(input.x) * pixelBytes + realBegin, copies.from(realBegin - begin, 0),
                 realEnd - realBegin);

        const AxisMap map = shownBy(tile.call.x());
        const auto copy = columnCopierFor(pixelBytes);
        for (const Range columns : {Range(0, left), Range(input.width - right, input.width)})
            for (int x = columns.start; x < columns.end; x++)
            {
                const View<uchar> to = copies.from(ptrdiff_t(x) * pixelBytes - begin, 0);
                if (const BorderRun run = map.runAt(input.x + x); run.isReal)
                    copy(from, count, ptrdiff_t(run.first) * pixelBytes, to, pixelBytes);
                else
                {
                    std::fill_n(src, count, tile.borderPixel());
                    copy(src, count, 0, to, pixelBytes);
                }
            }
        const uchar** const listed = src + shown.start;
        for (int y = 0; y < count; y++)
            listed[y] = copies[y];
        return filter(samples);
    }

    const Tile& tile;
    const Size block;
    const RowKernel& kernel;
    const Rect input;
    const int length, sampleBytes, pixelBytes, overhang, leftPixels, rightPixels;
    Range middle; //!< the samples of a row whose windows reach no border beside it
    int chunkRows;

    // Of the chunk.
    int rows = 0, inputRows = 0;
    Range shown;                       //!< the input rows that show a real one
    const uchar* starts[maxInputRows]; //!< where those begin
    const uchar* src[maxInputRows];
    uchar* dst[maxChunkRows];

    uchar* padded;
    ptrdiff_t paddedStep;
    alignas(maxVectorBytes) uchar nearby[(maxInputRows + 2) * 4 * maxVectorBytes];
    std::optional<Buffer<uchar>> spare, constantRow;
    std::optional<Plane<uchar>> unusedOutputs;
};

} // namespace

bool sweepRows(const Tile& tile, Size block, const RowKernel& kernel) { return RowSweep(tile, block, kernel).run(); }

} // namespace cv::xfilter::XFILTER_ISA
