// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_BLOCK_BLOCK_INPUT_HPP
#define OPENCV_XFILTER_BLOCK_BLOCK_INPUT_HPP

#include "block/reduction.hpp"
#include "driver/driver.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! A padded block's samples as T, and which of them are missing.
template <typename T> class BlockInput : public Padded<T>
{
public:
    //! Missing samples become `filler`. Unless it `skipsNan`, NaN is a sample like any other.
    //! Another `type` has the size of T.
    BlockInput(const PaddedBlock& layout, T filler, bool skipsNan = true, SampleType type = sampleTypeOf<T>())
        : Padded<T>(layout), block(layout)
    {
        T* const samples = this->data();
        block.read(type, samples);
        const bool seeksNan = std::is_floating_point_v<T> && skipsNan && !block.call.src.type.isInteger() && holdsNan();
        if (!seeksNan && !block.needsPresence())
            return;
        uchar* const flags = presence.emplace(block);
        if (block.needsPresence())
            block.readPresence(flags);
        else
            std::fill_n(flags, block.size, uchar(1));
        computeEach(flags, block.size, [=, seeks = int(seeksNan)](ptrdiff_t i) {
            return int(flags[i] != 0) & ~(seeks & int(ieee::isnan(samples[i])));
        });
        if (std::memchr(flags, 0, std::max<ptrdiff_t>(block.size, 0)))
            present = flags;
        computeEach(samples, present ? block.size : 0, [=](ptrdiff_t i) {
            const T sample = samples[i];
            return flags[i] ? sample : filler;
        });
    }

    //! How many samples each window has; null if none is missing.
    const int* counts()
    {
        if (present && !windowCounts)
        {
            const Padded<int> ones(block);
            std::copy_n(present, block.size, ones.data());
            windowCounts = counter.emplace(block).run(ones);
        }
        return windowCounts;
    }

    Missing report() const { return present ? Missing::leftOut : Missing::settled; }

    const uchar* present = nullptr; //!< 1 or 0 for each sample; null if none is missing

private:
    bool holdsNan() const
    {
        const T* samples = this->data();
        Vec<T> areNumbers = broadcast(T(1));
        if constexpr (std::is_floating_point_v<T>)
            for (ptrdiff_t i = 0; i < block.size; i += 2 * Vec<T>::lanes)
            {
                const Vec<T> first = load(samples + i), second = load(samples + i + Vec<T>::lanes);
                areNumbers = areNumbers & ((first == first) & (second == second)); // NOLINT(misc-redundant-expression)
            }
        T lanes[Vec<T>::lanes];
        store(lanes, areNumbers);
        return std::count(lanes, std::end(lanes), T(0)) > 0;
    }

    const PaddedBlock& block;
    std::optional<Padded<uchar>> presence;
    std::optional<WindowReducer<int>> counter;
    const int* windowCounts = nullptr;
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
