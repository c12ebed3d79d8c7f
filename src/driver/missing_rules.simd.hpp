// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The rules for missing samples, for the kernels that only leave them out.

#include "block/block_input.hpp"
#include "driver/driver.hpp"

namespace cv::xfilter::XFILTER_ISA {
namespace {

enum Verdict : uchar
{
    resultStays,
    isEmpty,
    sampleStays
};

template <typename Bits>
void overwrite(const PaddedBlock& block, size_t index, const uchar* verdicts, bool isZeroIfEmpty)
{
    const Operand& output = block.call.outputs[index];
    const Padded<Bits> results(block), samples(block);
    convertArray(output, block.operand(output.type, results), block.call.outputExtents());
    block.read(output.type, samples);
    Bits nothing = 0; // NaN, or in integers 0
    const double notANumber = NAN;
    convertArray(Operand::dense(&notANumber, CV_64F, {}), Operand::dense(&nothing, output.type, {}), {});
    const uchar firstToKeepSample = output.type.isInteger() && !isZeroIfEmpty ? isEmpty : sampleStays;
    computeEach(results.data(), block.span, [=, own = samples + block.anchor, found = results.data()](ptrdiff_t i) {
        const Bits sample = own[i], result = found[i];
        return verdicts[i] >= firstToKeepSample ? sample : verdicts[i] == isEmpty ? nothing : result;
    });
    block.write(output.type, results, index);
}

//! Returns false if every result stays.
template <typename T> bool judge(const PaddedBlock& block, uchar* verdicts)
{
    const MissingRules rules = block.call.missing;
    BlockInput<T> input(block, 0);
    if (!input.present)
    {
        std::fill_n(verdicts, block.cells < rules.minCount ? block.span : 0, isEmpty);
        return block.cells < rules.minCount;
    }
    const int* counts = input.counts();
    computeEach(verdicts, block.span, [=](ptrdiff_t i) { return counts[i] < rules.minCount ? isEmpty : resultStays; });
    if (rules.propagatesNan && std::is_floating_point_v<T>)
    {
        BlockInput<T> withNan(block, 0, false);
        computeEach(verdicts, block.span, [=, all = withNan.counts(), cells = block.cells](ptrdiff_t i) {
            return counts[i] < (all ? all[i] : cells) ? uchar(isEmpty) : verdicts[i];
        });
    }
    computeEach(verdicts, rules.keepsMissing ? block.span : 0, [=, own = input.present + block.anchor](ptrdiff_t i) {
        const uchar verdict = verdicts[i];
        return own[i] ? verdict : uchar(sampleStays);
    });
    uchar any = 0;
    for (ptrdiff_t i = 0; i < block.span; i++)
        any |= verdicts[i];
    return any != 0;
}

} // namespace

void applyMissingRules(const WindowCall& call, bool isZeroIfEmpty)
{
    const PaddedBlock block(call);
    const SampleType type = call.src.type;
    const Padded<uchar> verdicts(block);
    if (!(type.isInteger() ? judge<uchar> : type.fitsFloat() ? judge<float> : judge<double>)(block, verdicts))
        return;
    constexpr decltype(&overwrite<uchar>) bySize[] = {overwrite<uchar>, overwrite<ushort>, overwrite<unsigned>,
                                                      overwrite<uint64>};
    for (size_t i = 0; i < call.outputs.size(); i++)
        bySize[bitWidth(call.outputs[i].type.bytes()) - 1](block, i, verdicts, isZeroIfEmpty);
}

} // namespace cv::xfilter::XFILTER_ISA
