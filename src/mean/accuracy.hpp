// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_MEAN_ACCURACY_HPP
#define OPENCV_XFILTER_MEAN_ACCURACY_HPP

// Running sums subtract, so a large sample could leave its rounding error in the windows after it. A double has 29 bits
// more than a float, and a double is summed in two parts: a multiple of a grid, and the small rest. So for most
// pictures no sum is ever rounded. The samples' magnitudes tell.

#include "simd/native.hpp"
#include "tile/tile.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! The largest magnitude and the least one above 0. As integers they keep their order, with NaN above infinity. Of a
//! double it keeps only the upper half.
template <typename T> class Magnitudes
{
public:
    XFILTER_INLINE void add(Vec<T> samples)
    {
        const Vec<T> magnitudes = abs(samples);
        highs = max(highs, asLanes<unsigned>(magnitudes));
        if constexpr (sizeof(T) == 4) // 0 wraps round
            lowsLess1 = min(lowsLess1, asLanes<unsigned>(magnitudes) - broadcast(1U));
        else
            lowsLess1 = min(lowsLess1, asLanes<unsigned>(Vec<int64>{v_reinterpret_as_s64(magnitudes.native)} -
                                                         broadcast(int64(1))));
    }

    //! At least that, and at most that.
    double largest() const
    {
        const unsigned bits = v_reduce_max((highs & upperLanes()).native);
        return valueOf(bits, bits == 0 && v_reduce_max(highs.native) == 0 ? 0 : ~0U);
    }
    double least() const
    {
        const unsigned bits = v_reduce_min((lowsLess1 | (upperLanes() ^ broadcast(~0U))).native);
        return bits == ~0U ? 0 : valueOf(bits, 0);
    }

private:
    static Vec<unsigned> upperLanes() { return asLanes<unsigned>(broadcast(sizeof(T) == 4 ? -1 : -(int64(1) << 32))); }

    static T valueOf(unsigned upper, unsigned lower)
    {
        const auto bits =
            std::conditional_t<sizeof(T) == 4, unsigned, uint64>(sizeof(T) == 4 ? upper : uint64(upper) << 32 | lower);
        T value;
        std::memcpy(&value, &bits, sizeof value);
        return value;
    }

    Vec<unsigned> highs = broadcast(0U), lowsLess1 = broadcast(~0U);
};

template <typename T> struct AccuracyCheck
{
    //! Doubles must stay within `limit`, which sets their grid.
    AccuracyCheck(const Tile& target, double sumDivisor, double limit = 0)
        : tile(target), divisor(sumDivisor), maxSample(limit),
          grid(limit == 0 ? 0 : std::ldexp(0x1p-50, std::ilogb(limit * tile.window.cells)))
    {}

    //! Adding and removing this rounds to the grid.
    double rounder() const { return 0x1.8p52 * grid; }

    //! For output row y, once it is written. `seen` holds all samples so far.
    bool isAccurate(int y, const Magnitudes<T>& seen, bool hasCounts = false) const
    {
        const double most = seen.largest(), least = seen.least(), cells = tile.window.cells;
        if constexpr (std::is_same_v<T, double>)
        {
            // The lower parts lie within the grid, and each step on a sum's way may round them.
            const double steps = 3. * (tile.inputSize.width + tile.inputSize.height);
            return most <= maxSample && (most == 0 || grid * cells <= least || windowsReach(y, grid * steps / 32));
        }
        // Rounded sums err by some 2^-45 of the largest sample. That is lost in a window with a sample this near to it.
        constexpr double maxDominance = 1 << 12;
        // One bit goes to the differences of two sums. A window of few samples divides the error by less.
        return ieee::isfinite(most) &&
               (most * cells <= least * (1 << 28) || windowsReach(y, most / maxDominance * (hasCounts ? cells : 1)));
    }

    const Tile& tile;
    const double divisor, maxSample, grid;

private:
    //! Whether each window of an output row shows, by its mean or its own pixel, that it holds such a magnitude.
    XFILTER_NOINLINE bool windowsReach(int y, double magnitude) const
    {
        const T *results = tile.output<T>()[y], *centres = tile.centres<T>()[y];
        const T leastCentre = T(magnitude), leastResult = T(magnitude * tile.window.cells / divisor);
        Vec<T> weak = broadcast(T(0));
        const int end = tile.size.width * tile.channels, whole = end / Vec<T>::lanes * Vec<T>::lanes;
        for (int i = 0; i < whole; i += Vec<T>::lanes)
            weak = weak | ((broadcast(leastResult) > abs(load(results + i))) &
                           (broadcast(leastCentre) > abs(load(centres + i))));
        for (int i = whole; i < end; i++)
            if (std::abs(results[i]) < leastResult && std::abs(centres[i]) < leastCentre)
                return false;
        return !v_check_any(weak.native);
    }
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
