// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "api/tuning.hpp"

#include "lines/line_filter.hpp"
#include "rank/choice.hpp"

namespace cv::xfilter {

void preferRankEngine(RankEngine engine) { setPreferredRankEngine(engine); }

void preferLineEngine(std::optional<bool> choice) { lineTuning().choice = choice; }

int64 lineEngineCalls() { return lineTuning().calls; }

RankEngine lastRankEngine() { return lastRankEngineOfThread(); }

RankEngine chosenMedianEngine(int depth, Size ksize)
{
    return chooseRankEngine({depth, 1, Size(2048, 1024), Window(ksize), ksize.area() / 2});
}

RankEngine chosenRankEngine(int depth, Size image, const Mat& footprint)
{
    const Window window(footprint, Point(footprint.cols / 2, footprint.rows / 2));
    return chooseRankEngine({depth, 1, image, window, window.cells / 4, false});
}

double estimatedRankCost(RankEngine engine, int depth, Size image, const Mat& footprint, int rank,
                         const RankCosts& costs)
{
    const Point3i sides(footprint.size[footprint.dims - 1], footprint.size[footprint.dims - 2],
                        footprint.dims > 2 ? footprint.size[0] : 1);
    const Mat cells(sides.y * sides.z, sides.x, CV_8U, footprint.data);
    const Window window = Window::ofVolume(sides, {sides.x / 2, sides.y / 2, sides.z / 2},
                                           size_t(countNonZero(cells)) < cells.total() ? cells : Mat());
    const CostEstimate estimate = estimateFor(engine, {depth, 1, image, window, rank, rank == window.cells / 2, costs});
    return estimate ? estimate->nanosecondsPerSample : 0;
}

} // namespace cv::xfilter
