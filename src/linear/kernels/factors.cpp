// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "linear/kernels/factors.hpp"

#include <cmath>
#include <numeric>

#include "linear/gaussian.hpp"

namespace cv::xfilter {

double sumOfMagnitudes(const std::vector<double>& weights)
{
    return std::accumulate(weights.begin(), weights.end(), 0.,
                           [](double sum, double weight) { return sum + std::abs(weight); });
}

void findFactors(const std::vector<double>& cells, Size box, double tolerance, std::vector<double>& alongX,
                 std::vector<double>& alongY)
{
    const auto largest =
        std::max_element(cells.begin(), cells.end(), [](double a, double b) { return std::abs(a) < std::abs(b); });
    const int row = int(largest - cells.begin()) / box.width, column = int(largest - cells.begin()) % box.width;
    const auto at = [&](int x, int y) { return cells[size_t(y) * box.width + x]; };
    for (int y = 0; y < box.height; y++)
        for (int x = 0; x < box.width; x++)
            if (!(std::abs(at(x, row) * (at(column, y) / *largest) - at(x, y)) <= tolerance * std::abs(at(x, y))))
                return;
    for (int x = 0; x < box.width; x++)
        alongX.push_back(at(x, row));
    for (int y = 0; y < box.height; y++)
        alongY.push_back(at(column, y) / *largest);
}

bool suitsFixedPoint(const std::vector<double>& factor)
{
    return factor.size() % 2 == 1 && factor.size() <= maxFixedPointTaps &&
           std::equal(factor.begin(), factor.end(), factor.rbegin()) &&
           *std::min_element(factor.begin(), factor.end()) >= 0 && std::abs(sumOfMagnitudes(factor) - 1) < 1e-6;
}

} // namespace cv::xfilter
