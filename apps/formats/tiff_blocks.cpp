// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "tiff_blocks.hpp"

#include <utility>

#include "parallel.hpp"

namespace xfilter_app {

TiffBlockWriter::TiffBlockWriter(TiffLayout pageLayout, ReplacementFile& target, const OutputPlan& work, bool bigEndian,
                                 std::optional<uint64_t> leftOut)
    : layout(std::move(pageLayout)), places{std::vector<uint64_t>(layout.blocks()),
                                            std::vector<uint64_t>(layout.blocks())},
      file(target), plan(work), isBigEndian(bigEndian), filler(leftOut)
{}

void TiffBlockWriter::add(const cv::Mat& band, bool isAlone)
{
    const int height = layout.samples.size.height;
    if (layout.compression == COMPRESSION_NONE && layout.isPlain() && !filler && (isAlone || band.rows == height))
        return appendRaw(band);
    for (int y = 0; y < band.rows;)
    {
        const int left = band.rows - y, block = std::min(layout.block.height, height - top);
        if (waiting.empty() && left >= block)
        {
            const int count = top + left == height ? left : left / block * block;
            encode(band.rowRange(y, y + count));
            y += count;
            continue;
        }
        const int count = std::min(left, block - waiting.rows);
        if (waiting.empty())
        {
            waiting.create(block, band.cols, band.type());
            waiting.resize(0);
        }
        waiting.push_back(band.rowRange(y, y + count));
        y += count;
        if (waiting.rows == block)
            encode(std::exchange(waiting, cv::Mat()));
    }
}

bool TiffBlockWriter::skip(int rows)
{
    if (!filler || !waiting.empty() || (rows % layout.block.height != 0 && top + rows != layout.samples.size.height))
        return false;
    top += rows;
    return true;
}

void TiffBlockWriter::appendRaw(const cv::Mat& band)
{
    const cv::Mat rows = band.isContinuous() ? band : band.clone();
    if (top == 0)
        for (uint64_t index = 0; index < layout.blocks(); index++)
        {
            places.offsets[index] = file.size() + index * layout.bytesOf(0);
            places.counts[index] = layout.bytesOf(index);
        }
    if (isBigEndian != hostIsBigEndian())
        swapByteOrder(rows.data, rows.total() * rows.channels(), int(rows.elemSize1()));
    file.append({rows.ptr<char>(), rows.total() * rows.elemSize()});
    top += rows.rows;
}

void TiffBlockWriter::encode(const cv::Mat& wholeBlocks)
{
    const std::vector<uint64_t> indices = layout.blocksOf({top, top + wholeBlocks.rows});
    const size_t batch = std::max<size_t>(size_t(plan.threads) * 32 * stripBytes / layout.bytesOf(0), plan.threads);
    for (size_t first = 0; first < indices.size(); first += batch)
    {
        std::vector<std::string> encoded(std::min(batch, indices.size() - first));
        forEachOnThreads(encoded.size(), plan.threads, [&](size_t i) {
            const cv::Mat pixels = wholeBlocks(layout.areaOf(indices[first + i]) - cv::Point(0, top));
            if (!filler || !holdsOnlyBits(pixels, *filler))
                encoded[i] = encodeBlock(layout, pixels, indices[first + i], isBigEndian, plan.quality);
        });
        for (size_t i = 0; i < encoded.size(); i++)
        {
            places.offsets[indices[first + i]] = encoded[i].empty() ? 0 : file.size();
            places.counts[indices[first + i]] = encoded[i].size();
            file.append(encoded[i]);
        }
    }
    top += wholeBlocks.rows;
}

} // namespace xfilter_app
