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

} // namespace cv::xfilter
