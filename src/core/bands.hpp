// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_CORE_BANDS_HPP
#define OPENCV_XFILTER_CORE_BANDS_HPP

#include "core/call.hpp"

namespace cv::xfilter {

//! An even cut of a range of outputs. It does not follow the number of threads, since the roundings of floats follow
//! it.
class Bands
{
public:
    //! A band and its input stay in the second cache, unless it would then be lower than `leastHeight`.
    Bands(Range outputs, double bytesOfAll, double leastHeight)
        : count(int(std::max(std::min(bytesOfAll / bandBytes, outputs.size() / std::max(leastHeight, 1.)), 1.))),
          all(outputs)
    {}

    Range operator[](int64 index) const
    {
        return Range(int(all.size() * index / count), int(all.size() * (index + 1) / count)) + all.start;
    }
    int greatestHeight() const { return (all.size() - 1) / count + 1; }

    const int count;

private:
    static constexpr double bandBytes = 128 << 10;

    const Range all;
};

//! Calls `kernel` in parallel on such bands of the first axis, for a filter with several passes. A pixel takes up
//! `pixelBytes` in the largest array between them.
void forEachBand(const WindowCall& call, double pixelBytes, double leastHeight, double nanosecondsPerPixel,
                 const Kernel& kernel);

} // namespace cv::xfilter

#endif
