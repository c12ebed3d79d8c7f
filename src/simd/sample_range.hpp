// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_SIMD_SAMPLE_RANGE_HPP
#define OPENCV_XFILTER_SIMD_SAMPLE_RANGE_HPP

#include <limits>

#include "core/buffer.hpp"
#include "simd/vec.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! The lowest and highest sample. It passes over NaN, infinities, and the highest integer, which fills in for
//! missing samples.
template <typename T> struct SampleRange
{
    SampleRange(View<const T> samples, Size size)
    {
        using Limits = std::numeric_limits<T>;
        const T floor = Limits::lowest(), ceiling = std::is_integral_v<T> ? T(Limits::max() - 1) : Limits::max();
        const Vec<T> floors = broadcast(floor), ceilings = broadcast(ceiling), one = broadcast(T(1));
        Vec<T> lows = ceilings, highs = floors, onlyOnes = one;
        T lanes[Vec<T>::lanes];
        const auto take = [&](Vec<T> values) XFILTER_INLINE_LAMBDA {
            const Vec<T> counts = min(max(values, floors), ceilings) == values;
            lows = min(lows, select(counts, values, ceilings));
            highs = max(highs, select(counts, values, floors));
            onlyOnes = onlyOnes & counts;
        };
        for (int y = 0; y < size.height; y++)
            if (size.width >= Vec<T>::lanes)
                for (int x = 0; x < size.width; x += Vec<T>::lanes)
                    take(load(samples[y] + std::min(x, size.width - Vec<T>::lanes)));
            else
            {
                std::fill(std::copy_n(samples[y], size.width, lanes), std::end(lanes), samples[y][0]);
                take(load(lanes));
            }
        store(lanes, lows);
        low = *std::min_element(lanes, std::end(lanes));
        store(lanes, highs);
        high = *std::max_element(lanes, std::end(lanes));
        holdsAll = v_check_all((onlyOnes == one).native);
        isEmpty = high < low;
        high = std::max(low, high);
    }

    T low, high;
    bool holdsAll; //!< nothing was passed over
    bool isEmpty;  //!< everything was
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
