// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "core/conversion.hpp"

#include "core/copy_samples.hpp"

namespace cv::xfilter {
namespace {

struct CopiedAxis
{
    ptrdiff_t extent, fromStep, toStep;
};

//! Shorter rows are packed before they are converted, and so are those with gaps.
constexpr int minConvertedRow(int sampleBytes) { return sampleBytes >= 4 ? 8 : 24; }
constexpr int packedSamples = 1024;

class PlaneConverter
{
public:
    PlaneConverter(SampleType source, SampleType target, Rounding rule) : from(source), to(target), rounding(rule) {}

    void run(const uchar* src, uchar* dst, const CopiedAxis& rows, const CopiedAxis& columns) const
    {
        const Size size(int(columns.extent), int(rows.extent));
        const View<const uchar> source{src, rows.fromStep};
        const View<uchar> target{dst, rows.toStep};
        const int fromBytes = from.bytes(), toBytes = to.bytes();
        if (from == to)
            return copy(source, columns.fromStep, target, columns.toStep, size, toBytes);
        if (columns.fromStep == fromBytes && columns.toStep == toBytes &&
            size.width >= minConvertedRow(std::min(fromBytes, toBytes)))
            return convert(source, from, target, to, size, rounding);
        alignas(maxVectorBytes) uchar before[packedSamples * sizeof(double)], after[sizeof before];
        const int width = std::min(size.width, packedSamples), height = packedSamples / width;
        for (int y = 0; y < size.height; y += height)
            for (int x = 0; x < size.width; x += width)
            {
                const Size piece(std::min(width, size.width - x), std::min(height, size.height - y));
                copy({source[y] + x * columns.fromStep, source.step}, columns.fromStep,
                     {before, ptrdiff_t(piece.width) * fromBytes}, fromBytes, piece, fromBytes);
                convert({before}, from, {after}, to, {piece.area(), 1}, rounding);
                copy({after, ptrdiff_t(piece.width) * toBytes}, toBytes, {target[y] + x * columns.toStep, target.step},
                     columns.toStep, piece, toBytes);
            }
    }

private:
    const SampleType from, to;
    const Rounding rounding;
    const decltype(&baseline::copySamples) copy = XFILTER_DISPATCH(copySamples);
    const decltype(&baseline::convertRows) convert = XFILTER_DISPATCH(convertRows);
};

} // namespace

void convertArray(const Operand& from, const Operand& to, const PerAxis<int>& extents, int channels, Rounding rounding)
{
    // Innermost first, and joined where both arrays allow.
    constexpr int maxAxes = 40, minRows = 8;
    CopiedAxis axes[maxAxes] = {{channels, from.type.bytes(), to.type.bytes()}, {1, 0, 0}};
    int count = 1;
    for (size_t i = extents.size(); i-- > 0;)
        if (CopiedAxis& inner = axes[count - 1]; inner.extent == 1)
            inner = {extents[i], from.steps[i], to.steps[i]};
        else if (from.steps[i] == inner.fromStep * inner.extent && to.steps[i] == inner.toStep * inner.extent &&
                 inner.extent * extents[i] <= INT_MAX / 8)
            inner.extent *= extents[i];
        else if (extents[i] != 1)
            axes[count++] = {extents[i], from.steps[i], to.steps[i]};
    // Each plane should be worth its call.
    for (int i = 2; i < count && axes[1].extent < minRows; i++)
        if (axes[i].extent > axes[1].extent)
            std::swap(axes[1], axes[i]);

    const PlaneConverter converter(from.type, to.type, rounding);
    const auto descend = [&](const auto& self, int level, const uchar* src, uchar* dst) -> void {
        if (level < 2)
            return converter.run(src, dst, axes[1], axes[0]);
        for (ptrdiff_t i = 0; i < axes[level].extent; i++)
            self(self, level - 1, src + i * axes[level].fromStep, dst + i * axes[level].toStep);
    };
    descend(descend, count - 1, from.data, to.data);
}

void fillArray(const Operand& to, const PerAxis<int>& extents, int channels, double value)
{
    std::vector<double> pixel(channels, value), converted(channels);
    const PerAxis<ptrdiff_t> still(extents.size());
    convertArray(Operand::dense(pixel.data(), CV_64F, {}), Operand::dense(converted.data(), to.type, {}), {}, channels);
    convertArray({reinterpret_cast<uchar*>(converted.data()), to.type, still}, to, extents, channels);
}

BorderPixel::BorderPixel(const WindowCall& call)
{
    const auto isZero = [](double value) { return value == 0 && !std::signbit(value); };
    if (!call.hasBorder(BORDER_CONSTANT) || std::all_of(call.borderValue.val, std::end(call.borderValue.val), isZero))
        return;
    samples.allocate(call.channels);
    Operand values = Operand::dense(call.borderValue.val, CV_64F, {call.channels});
    if (call.channels > Scalar::channels)
        values.steps[0] = 0;
    convertArray(values, Operand::dense(samples.data(), call.src.type, {call.channels}), {call.channels});
}

void readConstant(const WindowCall& block, SampleType type, void* to)
{
    if (!block.hasBorder(BORDER_CONSTANT))
        return void(std::fill_n(static_cast<uchar*>(to), type.bytes(), uchar(0)));
    double room = 0;
    const Operand own = Operand::dense(&room, block.keepsBorderValue ? CV_64F : block.src.type, {});
    convertArray(Operand::dense(block.borderValue.val, CV_64F, {}), own, {});
    convertArray(own, Operand::dense(to, type, {}), {});
}

} // namespace cv::xfilter
