// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "tile/row_sweep.hpp"

#include "core/copy_samples.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

//! So many rows go through the kernel at once, and of long rows so many bytes. Then they are still in the cache if the
//! kernel goes over them again, or their copied ends follow.
constexpr int maxChunkRows = 72, maxInputRows = maxChunkRows + maxSweptSide - 1, chunkBytes = 64 << 10;

int rowsOfChunk(int rowBytes, BlockShape block)
{
    if (rowBytes <= chunkBytes / maxChunkRows)
        return maxChunkRows;
    return std::max(chunkBytes / rowBytes / block.rows, 2) * block.rows;
}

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

void copyRows(const uchar* const* rows, int count, View<uchar> to, ptrdiff_t bytes)
{
    const auto copyVectors = [&](ptrdiff_t x, auto part) XFILTER_INLINE_LAMBDA {
        XFILTER_UNROLL(4)
        for (int y = 0; y < count; y++)
            store(to[y] + x, load(rows[y] + x, part));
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
        copyColumn<0>(rows, count, 0, to, rest);
}

//! Lists the input rows of a tile, each by its sample in one column.
class RowList
{
public:
    //! A kernel may read so many rows and pixels, from the input's corner on.
    RowList(const Tile& target, Size read) : tile(target), map(shownBy(tile.call.y())), top(tile.input().y)
    {
        const int bytes = tile.pixelBytes();
        if (map.border == BORDER_CONSTANT && (top < 0 || top + read.height > map.extent))
            copySamples({tile.borderPixel(), 0}, 0, {constantRow.emplace(size_t(read.width) * bytes), 0}, bytes,
                        {read.width, 1}, bytes);
    }

    //! Those of so many rows from `first` on that show a real one.
    Range realAmong(int first, int count) const { return constantRow ? insideAmong(first, count) : Range(0, count); }

    //! `offset` is in bytes from the input's left edge.
    void list(int first, int count, ptrdiff_t offset, const uchar** rows) const
    {
        const View<const uchar> pixels = tile.pixels().from(ptrdiff_t(tile.input().x) * tile.pixelBytes() + offset, 0);
        const Range inside = insideAmong(first, count);
        const uchar* row = pixels[top + first + inside.start];
        for (int y = inside.start; y < inside.end; y++, row += pixels.step)
            rows[y] = row;
        const auto borderRow = [&](int y) {
            return constantRow ? *constantRow + offset : unseen(pixels[map.runAt(top + first + y).first]);
        };
        for (int y = 0; y < inside.start; y++)
            rows[y] = borderRow(y);
        for (int y = inside.end; y < count; y++)
            rows[y] = borderRow(y);
    }

    //! Null if no row shows it.
    const uchar* constant() const { return constantRow ? constantRow->data() : nullptr; }

private:
    Range insideAmong(int first, int count) const
    {
        const int start = std::clamp(-(top + first), 0, count);
        return {start, std::clamp(map.extent - (top + first), start, count)};
    }

    const Tile& tile;
    const AxisMap map;
    const int top;
    std::optional<Buffer<uchar>> constantRow;
};

//! For each border and each size of a pixel: the order of 16 bytes, with that border on each side as far as it shows
//! them.
struct BorderOrders
{
    constexpr BorderOrders()
    {
        for (const int border : {BORDER_CONSTANT, BORDER_REPLICATE, BORDER_REFLECT, BORDER_REFLECT_101})
            for (int pixelBytes = 1; pixelBytes <= shuffledBytes / 2; pixelBytes++)
                for (int i = 0; i < shuffledBytes; i++)
                {
                    // Byte i beyond an end shows the byte that lies `inwards` from it.
                    const int pixel =
                        border == BORDER_REPLICATE ? 0 : i / pixelBytes + int(border == BORDER_REFLECT_101);
                    const int inwards = pixel * pixelBytes + (pixelBytes - 1 - i % pixelBytes);
                    uchar* const own = orders[border][pixelBytes - 1] + shuffledBytes;
                    own[i] = uchar(i);
                    own[-1 - i] = border == BORDER_CONSTANT ? zeroByte : uchar(inwards);
                    own[shuffledBytes + i] = border == BORDER_CONSTANT ? zeroByte : uchar(shuffledBytes - 1 - inwards);
                }
    }

    uchar orders[BORDER_REFLECT_101 + 1][shuffledBytes / 2][3 * shuffledBytes] = {};
};

//! RowTask::order for a tile, or null if its borders are no shuffles.
const uchar* borderOrderFor(const Tile& tile)
{
    static constexpr BorderOrders all;
    const int border = shownBy(tile.call.x()).border, bytes = tile.pixelBytes();
    const bool isShuffle = border == BORDER_CONSTANT
                               ? std::count(tile.borderPixel(), tile.borderPixel() + bytes, 0) == bytes
                               : border != BORDER_WRAP;
    const bool isNear = (tile.window.size.width / 2 + 1) * bytes <= shuffledBytes;
    return isShuffle && isNear ? all.orders[border][bytes - 1] + shuffledBytes : nullptr;
}

bool sweepWholeRows(const Tile& tile, BlockShape block, Borders borders, const uchar* order, const RowKernel& kernel)
{
    const RowList input(tile, tile.inputSize);
    const ptrdiff_t middleColumn = ptrdiff_t(tile.window.size.width / 2) * tile.pixelBytes();
    const int height = tile.size.height, length = tile.size.width * tile.channels;
    const uchar* src[maxInputRows];
    bool passed = true;
    const int chunkRows = rowsOfChunk(tile.size.width * tile.pixelBytes(), block);
    for (int next = 0; next < height; next += chunkRows)
    {
        const int top = std::min(next, height - block.rows), rows = std::min(chunkRows, height - top);
        input.list(top, rows + tile.window.size.height - 1, middleColumn, src);
        passed &= kernel({src, tile.output<uchar>().from(0, top), rows, length, tile.channels, borders, order});
    }
    return passed;
}

//! For any border and any tile, be it smaller than a block.
class SweepWithCopiedEnds
{
public:
    SweepWithCopiedEnds(const Tile& target, BlockShape kernelBlock, const RowKernel& work)
        : tile(target), block(kernelBlock), kernel(work), input(tile.input()), length(tile.size.width * tile.channels),
          sampleBytes(CV_ELEM_SIZE1(tile.depth)), pixelBytes(tile.pixelBytes()),
          overhang((tile.window.size.width - 1) * tile.channels), leftPixels(std::max(-input.x, 0)),
          rightPixels(std::max(input.br().x - tile.call.x().extent, 0)),
          middleColumn(tile.window.size.width / 2 * pixelBytes),
          rowList(tile, {std::max(input.width, block.lanes + maxSweptSide),
                         std::max(tile.size.height, block.rows) + tile.window.size.height - 1})
    {
        middle = {roundUp(leftPixels * tile.channels, block.lanes),
                  length - roundUp(rightPixels * tile.channels, block.lanes)};
        if (middle.size() < block.lanes)
            middle = {length, length}; // all of a short row is its left end
        const int longestEnd = std::max({middle.start, length - middle.end, block.lanes});
        paddedStep = roundUp((longestEnd + overhang) * sampleBytes, vectorBytes);
        chunkRows = std::min(rowsOfChunk(length * sampleBytes, block), std::max(tile.size.height, block.rows));

        const size_t bytes = size_t(paddedStep) * (chunkRows + tile.window.size.height) + maxVectorBytes;
        padded = bytes <= sizeof nearby ? nearby : spare.emplace(bytes).data();
        if (length < block.lanes) // the kernel reads beyond such a row
            std::fill_n(padded, bytes, uchar(0));
        if (length < block.lanes || tile.size.height < block.rows)
            wholeBlocks.emplace(std::max(length, block.lanes) * outputBytes(), chunkRows);
    }

    bool run()
    {
        bool passed = true;
        for (int next = 0; next < tile.size.height; next += chunkRows)
        {
            top = std::max(std::min(next, tile.size.height - block.rows), 0);
            const int count = std::min(chunkRows, tile.size.height - top);
            rows = std::max(count, block.rows);
            inputRows = rows + tile.window.size.height - 1;
            if (!middle.empty())
                passed &= filterMiddle();
            if (middle.start > 0)
                passed &= filterEnd({0, middle.start});
            if (middle.end < length)
                passed &= filterEnd({middle.end, length});
            for (int y = 0; wholeBlocks && y < count; y++)
                std::memcpy(tile.output<uchar>()[top + y], (*wholeBlocks)[y], size_t(length) * outputBytes());
        }
        return passed;
    }

private:
    int outputBytes() const { return CV_ELEM_SIZE1(tile.outputDepth()); }

    bool filter(Range samples) const
    {
        const View<uchar> dst = wholeBlocks ? wholeBlocks->from(0, 0) : tile.output<uchar>().from(0, top);
        return kernel({src, dst.from(ptrdiff_t(samples.start) * outputBytes(), 0), rows,
                       std::max(samples.size(), block.lanes), tile.channels, noBorder, nullptr});
    }

    bool filterMiddle()
    {
        rowList.list(top, inputRows, ptrdiff_t(middle.start) * sampleBytes + middleColumn, src);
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
        const Range real = rowList.realAmong(top, inputRows);
        const uchar** const from = src + real.start;
        const int count = real.size();
        rowList.list(top + real.start, count, realBegin, from);
        copyRows(from, count, copies.from(realBegin - begin, 0), realEnd - realBegin);

        const AxisMap map = shownBy(tile.call.x());
        if (map.border == BORDER_CONSTANT)
            std::fill_n(from, count, tile.borderPixel());
        const auto copy = columnCopierFor(pixelBytes);
        for (const Range columns : {Range(0, left), Range(input.width - right, input.width)})
            for (int x = columns.start; x < columns.end; x++)
            {
                const BorderRun run = map.runAt(input.x + x);
                copy(from, count, run.isReal ? ptrdiff_t(run.first - input.x) * pixelBytes - realBegin : 0,
                     copies.from(ptrdiff_t(x) * pixelBytes - begin, 0), pixelBytes);
            }
        if (rowList.constant())
            std::fill_n(src, inputRows, rowList.constant() + begin + middleColumn);
        for (int y = 0; y < count; y++)
            from[y] = copies[y] + middleColumn;
        return filter(samples);
    }

    const Tile& tile;
    const BlockShape block;
    const RowKernel& kernel;
    const Rect input;
    const int length, sampleBytes, pixelBytes, overhang, leftPixels, rightPixels, middleColumn;
    const RowList rowList;
    Range middle; //!< the samples of a row whose windows reach no border beside it
    int chunkRows;

    // Of the chunk.
    int top = 0, rows = 0, inputRows = 0;
    const uchar* src[maxInputRows];

    uchar* padded;
    ptrdiff_t paddedStep;
    alignas(maxVectorBytes) uchar nearby[(maxInputRows + 2) * 4 * maxVectorBytes];
    std::optional<Buffer<uchar>> spare;
    std::optional<Plane<uchar>> wholeBlocks; //!< the outputs of a tile that is smaller than a block
};

} // namespace

bool sweepRows(const Tile& tile, BlockShape block, const RowKernel& kernel)
{
    const int rowBytes = tile.size.width * tile.pixelBytes(), radius = tile.window.size.width / 2;
    const int left = std::max(-tile.input().x, 0), right = std::max(tile.input().br().x - tile.call.x().extent, 0);
    const Borders borders = Borders((left > 0 ? leftBorder : 0) | (right > 0 ? rightBorder : 0));
    const bool holdsBlock = tile.size.width * tile.channels >= block.lanes && tile.size.height >= block.rows;
    if (holdsBlock && borders == noBorder)
        return sweepWholeRows(tile, block, borders, nullptr, kernel);

    // A border must begin right beside the first or last vector's middle columns, and touch no other vector.
    const bool endsAreWhole =
        (left == 0 || left == radius) && (right == 0 || right == radius) &&
        (rowBytes >= vectorBytes + radius * tile.pixelBytes() || (rowBytes == vectorBytes && borders == bothBorders));
    if (holdsBlock && block.shufflesBorders && endsAreWhole)
        if (const uchar* order = borderOrderFor(tile))
            return sweepWholeRows(tile, block, borders, order, kernel);
    return SweepWithCopiedEnds(tile, block, kernel).run();
}

} // namespace cv::xfilter::XFILTER_ISA
