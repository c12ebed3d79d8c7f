// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The few pixels that the vectors cannot take, in double: infinities, NaN in some channels only, and holes whose
// neighbours all weigh next to nothing.

#include <cmath>

#include "bilateral/engines.hpp"
#include "simd/vec.hpp"

namespace cv::xfilter::XFILTER_ISA {

namespace {

class UnusualPixels
{
public:
    UnusualPixels(const BilateralPlanes& input, const BilateralJob& work) : planes(input), job(work) {}

    //! A missing guide counts as its window's median, so that a hole is filled from one side of an edge.
    void filter(int x, int y)
    {
        gatherNeighbours(x, y);
        double centre[4] = {};
        for (int c = 0; c < planes.guideChannels; c++)
        {
            centre[c] = planes.isJoint() ? planes.guideOrigin(c, y)[x] : *planes.centre(c, x, y);
            centre[c] = ieee::isnan(centre[c]) ? medianOfGuide(c) : centre[c];
        }

        // That may be far from every neighbour, so weights are taken relative to the nearest.
        double least = HUGE_VAL;
        for (Neighbour& one : neighbours)
        {
            double distance = 0;
            for (int c = 0; c < planes.guideChannels; c++)
                distance += one.guide[c] == centre[c] ? 0 : std::abs(one.guide[c] - centre[c]) / job.sigmaColor;
            one.exponent = one.weight > 0 ? 0.5 * distance * distance : HUGE_VAL;
            least = std::min(least, one.exponent);
        }
        double sums[4] = {}, total = 0;
        for (const Neighbour& one : neighbours)
        {
            const double weight = one.exponent == least ? one.weight : one.weight * std::exp(least - one.exponent);
            for (int c = 0; weight > 0 && c < planes.channels; c++)
                sums[c] += weight * one.samples[c];
            total += weight;
        }

        // A pixel with NaN is no neighbour, but its other channels still count for themselves.
        bool isMissing = false;
        for (int c = 0; c < planes.channels; c++)
            isMissing |= ieee::isnan(*planes.centre(c, x, y));
        const double scale = std::exp(-least);
        for (int c = 0; c < planes.channels; c++)
            if (const double own = *planes.centre(c, x, y); !isMissing || ieee::isnan(own))
                planes.result(c, y)[x] = float(sums[c] / total);
            else
                planes.result(c, y)[x] = float(scale > 0 ? (sums[c] * scale + own) / (total * scale + 1) : own);
    }

private:
    struct Neighbour
    {
        float samples[4], guide[4];
        int count;
        double weight, exponent;
    };

    void gatherNeighbours(int x, int y)
    {
        neighbours.clear();
        const Point reach = job.centre();
        for (int dy = -reach.y; dy <= reach.y; dy++)
            for (int dx = -reach.x; dx <= reach.x; dx++)
            {
                Neighbour one{
                    {}, {}, job.counts(reach.y + dy, reach.x + dx), job.weights(reach.y + dy, reach.x + dx), 0};
                bool isThere = one.count > 0;
                for (int c = 0; isThere && c < planes.guideChannels; c++)
                {
                    one.guide[c] = *planes.guideCentre(c, x + dx, y + dy);
                    isThere = !ieee::isnan(one.guide[c]);
                }
                for (int c = 0; isThere && c < planes.channels; c++)
                    one.samples[c] = *planes.centre(c, x + dx, y + dy);
                if (isThere)
                    neighbours.push_back(one);
            }
    }

    //! The upper one, or NaN.
    double medianOfGuide(int channel)
    {
        values.clear();
        for (const Neighbour& one : neighbours)
            values.insert(values.end(), one.count, one.guide[channel]);
        if (values.empty())
            return NAN;
        const auto middle = values.begin() + ptrdiff_t(values.size() / 2);
        std::nth_element(values.begin(), middle, values.end());
        return *middle;
    }

    const BilateralPlanes& planes;
    const BilateralJob& job;
    std::vector<Neighbour> neighbours;
    std::vector<float> values;
};

} // namespace

void filterUnusualPixels(const BilateralPlanes& planes, const BilateralJob& job)
{
    UnusualPixels pixels(planes, job);
    for (int y = 0; y < planes.size.height; y++)
        for (int c = 0; c < planes.channels; c++)
        {
            const float* const results = planes.result(c, y);
            FiniteCheck<float> check;
            check.add(results, planes.size.width);
            for (int x = check.passed() ? planes.size.width : 0; x < planes.size.width; x++)
                if (!ieee::isfinite(results[x]) && !ieee::isnan(planes.origin(planes.originPlanes() - 1, y)[x]))
                    pixels.filter(x, y);
        }
}

} // namespace cv::xfilter::XFILTER_ISA
