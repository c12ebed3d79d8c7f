// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_BILATERAL_TAPS_HPP
#define OPENCV_XFILTER_BILATERAL_TAPS_HPP

#include <cmath>

#include "bilateral/engines.hpp"
#include "simd/vec.hpp"

namespace cv::xfilter::XFILTER_ISA {

struct BilateralTap
{
    int offset;     //!< from the centre, in samples
    float exponent; //!< the spatial weight is 2 to this power
    Point place;
};

//! In reading order.
inline std::vector<BilateralTap> tapsAroundCentre(const BilateralJob& job, ptrdiff_t stride, double leastWeight)
{
    std::vector<BilateralTap> taps;
    for (int y = 0; y < job.weights.rows; y++)
        for (int x = 0; x < job.weights.cols; x++)
        {
            const Point place = Point(x, y) - job.centre();
            // The centre itself has a weight of 1, and needs no tap.
            if (const double weight = job.weights(y, x) - (place == Point() ? 1 : 0); weight > leastWeight)
                taps.push_back({int(place.y * stride + place.x), std::log2(float(weight)), place});
        }
    return taps;
}

//! Two pixels weigh each other alike. So this works out the weights of the taps after the centre, and keeps them until
//! the other pixel's row comes.
class PairWeights
{
public:
    //! A window that is reduced onto a small image may be lopsided.
    static bool suits(const std::vector<BilateralTap>& taps)
    {
        return !taps.empty() && taps.size() % 2 == 0 &&
               std::equal(taps.begin(), taps.end(), taps.rbegin(), [](const BilateralTap& a, const BilateralTap& b) {
                   return a.place == -b.place && a.exponent == b.exponent;
               });
    }

    PairWeights(const BilateralPlanes& input, const std::vector<BilateralTap>& allTaps)
        : planes(input), taps(allTaps), width(roundUp(planes.size.width, bilateralBlock)),
          kept(width + planes.reach.x, rowsToKeep()), rows(taps.size())
    {}

    //! Takes the output rows in order. weigh(pixels, tap) gives a vector of weights.
    template <typename Weigh> XFILTER_INLINE void moveTo(int y, Weigh weigh)
    {
        int ring = 0;
        for (size_t i = taps.size() / 2; i < taps.size(); i++)
        {
            const BilateralTap tap = taps[i];
            const int left = std::max(tap.place.x, 0), last = width + std::abs(tap.place.x) - Vec<float>::lanes;
            const auto weightsOf = [&](int row) { return kept[ring + (row + tap.place.y) % (tap.place.y + 1)]; };
            for (int row = y == 0 ? -tap.place.y : y; row <= y; row++)
            {
                const float* from = planes.centre(0, -left, row);
                float* to = weightsOf(row);
                for (int x = 0; x < last; x += Vec<float>::lanes)
                    store(to + x, weigh(from + x, tap));
                store(to + last, weigh(from + last, tap));
            }
            rows[i] = weightsOf(y) + left;
            rows[taps.size() - 1 - i] = weightsOf(y - tap.place.y) + left - tap.place.x;
            ring += tap.place.y + 1;
        }
    }

    //! The weights, along the output row, of one of the taps that it was given.
    const float* of(const BilateralTap& tap) const { return rows[&tap - taps.data()]; }

private:
    int rowsToKeep() const
    {
        int count = 0;
        for (size_t i = taps.size() / 2; i < taps.size(); i++)
            count += taps[i].place.y + 1;
        return count;
    }

    const BilateralPlanes& planes;
    const std::vector<BilateralTap>& taps;
    const int width;
    const Plane<float> kept;
    std::vector<const float*> rows;
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
