// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "linear/decimation.hpp"

#include <algorithm>
#include <cmath>

namespace cv::xfilter {
namespace {

//! Below this, the two spline steps cost more than they save.
constexpr int minFactor = 2;
//! The error is smooth in the phase, so a large factor has only this many checked.
constexpr int maxCheckedPhases = 32;

Decimation decimationBy(int factor, int radius, double sigma)
{
    // Each spline step adds a variance of a third of a coarse row. The last taps are cut where the kernel is.
    const double variance = sigma * sigma / factor / factor - 2. / 3, end = (radius + 0.5) / factor;
    const int coarseRadius = int(std::min(end + 0.5, 5 * sigma / factor));
    Decimation decimation{factor, {}};
    double total = 0;
    for (int i = -coarseRadius; i <= coarseRadius; i++)
    {
        decimation.coarseKernel.push_back(std::exp(-0.5 * i * i / variance) * std::min(end - std::abs(i) + 0.5, 1.));
        total += decimation.coarseKernel.back();
    }
    for (double& weight : decimation.coarseKernel)
        weight /= total;
    return decimation;
}

bool staysWithin(const Decimation& decimation, const std::vector<double>& kernel, double tolerance)
{
    const int factor = decimation.factor, taps = int(decimation.coarseKernel.size());
    std::vector<std::array<double, 4>> splines(factor);
    for (int phase = 0; phase < factor; phase++)
        splines[phase] = decimation.splineAt(phase);
    for (int phase = 0; phase < factor; phase += factor / maxCheckedPhases + 1)
    {
        // The weight of each coarse row, with three zeros on either side; then that of each row.
        std::vector<double> coarse(taps + 9);
        for (int i = 0; i < taps * 4; i++)
            coarse[3 + i / 4 + i % 4] += decimation.coarseKernel[i / 4] * splines[phase][i % 4];
        double error = 0, covered = 0;
        for (int row = 0; row < (taps + 6) * factor; row++)
        {
            double weight = 0;
            for (int i = 0; i < 4; i++)
                weight += coarse[row / factor + i] * splines[row % factor][i] / factor;
            const int index = row - (decimation.coarseRadius() + 3) * factor - phase + int(kernel.size() / 2);
            const double wanted = index >= 0 && index < int(kernel.size()) ? kernel[index] : 0;
            error += std::abs(weight - wanted);
            covered += wanted;
        }
        if (error + (1 - covered) > tolerance)
            return false;
    }
    return true;
}

} // namespace

std::array<double, 4> Decimation::splineAt(int phase) const
{
    const double t = double(phase) / factor, s = 1 - t;
    return {s * s * s / 6, 2. / 3 - t * t * (1 - t / 2), 2. / 3 - s * s * (1 - s / 2), t * t * t / 6};
}

std::optional<Decimation> planDecimation(const std::vector<double>& kernel, double sigma, double tolerance)
{
    const int radius = int(kernel.size() / 2);
    for (int factor = int(std::min(sigma * 0.7, radius / 4.)); factor >= minFactor; factor = factor * 7 / 8)
        if (Decimation decimation = decimationBy(factor, radius, sigma); staysWithin(decimation, kernel, tolerance))
            return decimation;
    return std::nullopt;
}

} // namespace cv::xfilter
