// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Stacks the frames' runs as the rows of an image, and takes each column's median. Missing samples become the highest
// and the lowest value in turn, which leaves the median where it is, so the engines see a complete image.

#include "rank/frames.hpp"

#include "core/key_codec.hpp"
#include "simd/spread.hpp"

namespace cv::xfilter::XFILTER_ISA {

namespace {

void takeMediansOfColumns(View<const uchar> stack, Size size, const FrameMedian& median, const RankJob& job,
                          uchar* results)
{
    const Window window(Size(1, size.height));
    const int type = CV_MAKETYPE(median.type.depth, median.channels);
    const View<uchar> output{results, ptrdiff_t(size.width) * CV_ELEM_SIZE(type)};
    WindowCall call = ScratchImage(window, {size.width, 1}, stack, type, {}, output, type, median.type.wide).volume();
    call.missing.propagatesNan = median.missing.propagatesNan;
    runRankFilter(call, window, job);
}

//! K holds a sample's bits, and Count the number of frames.
template <typename K, typename Count> class BalancedStack
{
public:
    BalancedStack(const FrameRun& pixels, const FrameMedian& work)
        : run(pixels), median(work), codec(median.type), frames(int(run.frames.size())),
          length(run.pixels * median.channels), stack(length, frames + 2), missing(length), holes(length), flags(length)
    {}

    void filter() const
    {
        const RankJob& job = median.job;
        if (job.averagesMiddles)
        {
            // The two middles need other fillers. As two rows, their mean is the engines' again.
            const View<K> middles = stack.from(0, frames);
            fillAndSelect(RankRule::Kind::lowerMedian, middles[0]);
            fillAndSelect(RankRule::Kind::median, middles[1]);
            takeMediansOfColumns(middles.template as<const uchar>(), {run.pixels, 2}, median, job, run.output);
        }
        else
            fillAndSelect(job.rule.kind, reinterpret_cast<K*>(run.output));
        markScarceSamples();
    }

private:
    void fillAndSelect(RankRule::Kind kind, K* results) const
    {
        // The first filler goes to the side of the median that would otherwise be one short.
        const bool startsHigh = (frames % 2 == 1) == (kind == RankRule::Kind::median);
        std::fill_n(missing.data(), length, Count(0));
        std::fill_n(holes.data(), length, codec.hasNan() ? codec.nan() : K(0));
        for (int i = 0; i < frames; i++)
        {
            const uchar* const mask = run.masks.empty() ? nullptr : run.masks[i];
            if (!mask)
                std::fill_n(flags.data(), length, uchar(1));
            const uchar* const present =
                mask ? spreadOverChannels(mask, run.pixels, median.channels, flags) : flags.data();
            const auto fill = codec.hasNan() ? &BalancedStack::fillRow<true> : &BalancedStack::fillRow<false>;
            (this->*fill)(reinterpret_cast<const K*>(run.frames[i]), present, startsHigh, stack[i], missing, holes);
        }
        takeMediansOfColumns(stack.template as<const uchar>(), {run.pixels, frames}, median, {{kind}},
                             reinterpret_cast<uchar*>(results));
    }

    //! A hole in integers keeps the sample of the first frame that lacks it.
    template <bool IsFloat>
    void fillRow(const K* __restrict samples, const uchar* __restrict present, bool startsHigh, K* __restrict filled,
                 Count* __restrict counts, K* __restrict firstMissing) const
    {
        const KeyCodec<K> own = codec;
        const K first = own.extreme(startsHigh), second = own.extreme(!startsHigh);
        const int skipsNan = int(!median.missing.propagatesNan);
        for (int x = 0, end = length; x < end; x++)
        {
            const K sample = samples[x], hole = firstMissing[x];
            const Count count = counts[x];
            const bool isMissing = (int(present[x] == 0) | (IsFloat ? skipsNan & int(own.isNan(sample)) : 0)) != 0;
            const K filler = count % 2 == 0 ? first : second;
            filled[x] = isMissing ? filler : sample;
            if constexpr (!IsFloat)
                firstMissing[x] = (int(isMissing) & int(count == 0)) != 0 ? sample : hole;
            counts[x] = Count(count + int(isMissing));
        }
    }

    void markScarceSamples() const
    {
        K* const results = reinterpret_cast<K*>(run.output);
        const Count leastMissing = Count(std::max(frames - median.missing.minCount + 1, 0));
        computeEach(results, length, [=, counts = missing.data(), marks = holes.data()](ptrdiff_t x) {
            const K result = results[x], hole = marks[x];
            return counts[x] >= leastMissing ? hole : result;
        });
    }

    const FrameRun& run;
    const FrameMedian& median;
    const KeyCodec<K> codec;
    const int frames, length;
    const Plane<K> stack;
    const Buffer<Count> missing;
    const Buffer<K> holes;
    const Buffer<uchar> flags;
};

} // namespace

void takeMediansOfFrames(const FrameRun& run, const FrameMedian& median)
{
    const int frames = int(run.frames.size());
    if (!run.masks.empty() || median.missing.minCount > 1)
        return visitKeyType(median.type, [&](auto bits) {
            using K = decltype(bits);
            if (frames <= UCHAR_MAX)
                BalancedStack<K, std::make_unsigned_t<K>>(run, median).filter();
            else
                BalancedStack<K, unsigned>(run, median).filter();
        });
    const int bytes = run.pixels * median.type.bytes() * median.channels;
    const Plane<uchar> stack(bytes, frames);
    for (int i = 0; i < frames; i++)
        std::memcpy(stack[i], run.frames[i], bytes);
    takeMediansOfColumns(stack, {run.pixels, frames}, median, median.job, run.output);
}

} // namespace cv::xfilter::XFILTER_ISA
