// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The rules for empty windows, for the kernels that only leave missing samples out.

#include "block/block_input.hpp"
#include "driver/driver.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

template <typename Bits>
void overwrite(const PaddedBlock& block, size_t index, const uchar* isEmpty, bool isZeroIfEmpty)
{
    const Operand& output = block.call.outputs[index];
    const Padded<Bits> results(block), samples(block);
    convertArray(output, block.operand(output.type, results), block.call.outputExtents());
    block.read(output.type, samples);
    Bits nothing = 0; // NaN, or in integers 0
    const double notANumber = NAN;
    convertArray(Operand::dense(&notANumber, CV_64F, {}), Operand::dense(&nothing, output.type, {}), {});
    const bool keepsSample = output.type.isInteger() && !isZeroIfEmpty;
    computeEach(results.data(), block.span, [=, own = samples + block.anchor, found = results.data()](ptrdiff_t i) {
        const Bits sample = own[i], result = found[i], ofEmpty = keepsSample ? sample : nothing;
        return isEmpty[i] ? ofEmpty : result;
    });
    block.write(output.type, results, index);
}

//! A window with a NaN that is to spread counts as empty. Returns whether any is.
template <typename T> bool findEmptyWindows(const PaddedBlock& block, uchar* isEmpty)
{
    const MissingRules rules = block.call.missing;
    BlockInput<T> input(block, 0);
    if (!input.present)
    {
        std::fill_n(isEmpty, block.cells < rules.minCount ? block.span : 0, uchar(1));
        return block.cells < rules.minCount;
    }
    const int* counts = input.counts();
    computeEach(isEmpty, block.span, [=](ptrdiff_t i) { return counts[i] < rules.minCount; });
    if (rules.propagatesNan && std::is_floating_point_v<T>)
    {
        BlockInput<T> withNan(block, 0, false);
        computeEach(isEmpty, block.span, [=, all = withNan.counts(), cells = block.cells](ptrdiff_t i) {
            return int(counts[i] < (all ? all[i] : cells)) | isEmpty[i];
        });
    }
    uchar any = 0;
    for (ptrdiff_t i = 0; i < block.span; i++)
        any |= isEmpty[i];
    return any != 0;
}

} // namespace

void applyMissingRules(const WindowCall& call, bool isZeroIfEmpty)
{
    const PaddedBlock block(call);
    const SampleType type = call.src.type;
    const Padded<uchar> isEmpty(block);
    if (!(type.isInteger()   ? findEmptyWindows<uchar>
          : type.fitsFloat() ? findEmptyWindows<float>
                             : findEmptyWindows<double>)(block, isEmpty))
        return;
    constexpr decltype(&overwrite<uchar>) bySize[] = {overwrite<uchar>, overwrite<ushort>, overwrite<unsigned>,
                                                      overwrite<uint64>};
    for (size_t i = 0; i < call.outputs.size(); i++)
        bySize[bitWidth(call.outputs[i].type.bytes()) - 1](block, i, isEmpty, isZeroIfEmpty);
}

} // namespace cv::xfilter::XFILTER_ISA
