// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// Times each rank engine on many windows, and fits the terms of RankCosts to those times.

#include <cmath>
#include <iostream>
#include <map>
#include <utility>

#include <opencv2/xfilter.hpp>

#include "../../samples/scene.hpp"
#include "api/planning.hpp"

namespace {

namespace xf = cv::xfilter;
using xf::RankCosts;
using xf::RankEngine;

const cv::Size imageSize(512, 256);
constexpr int volumePlanes = 32;
//! An engine that is estimated so many times slower than the best is never chosen, and would only take long.
constexpr double maxSlowdown = 4;

struct Timing
{
    double estimate(const RankCosts& costs) const
    {
        const cv::Size size = footprint.dims > 2 ? cv::Size(64, 64) : imageSize;
        return xf::estimatedRankCost(engine, depth, size, footprint, cv::countNonZero(footprint) / 2, costs);
    }

    RankEngine engine;
    int depth;
    cv::Mat footprint;
    double nanoseconds = HUGE_VAL;
};

std::vector<cv::Mat> footprints()
{
    std::vector<cv::Mat> all;
    for (const int side : {5, 9, 13, 19, 27, 41, 75})
    {
        const int radius = side / 2;
        all.insert(all.end(),
                   {cv::Mat::ones(side, side, CV_8U), cv::Mat::ones(3, side, CV_8U), cv::Mat::ones(side, 5, CV_8U),
                    xf::getDisc(radius), cv::getStructuringElement(cv::MORPH_ELLIPSE, {side, radius | 1})});
        if (side <= 13)
            all.insert(all.end(), {cv::Mat(std::vector<int>(3, side), CV_8U, cv::Scalar(1)), xf::getBall(radius)});
    }
    return all;
}

std::vector<Timing> timeEngines(const cv::Mat& image, const cv::Mat& footprint)
{
    std::vector<Timing> candidates, timings;
    double least = HUGE_VAL;
    for (const RankEngine engine : {RankEngine::network, RankEngine::histogram, RankEngine::pivotRanks,
                                    RankEngine::tileRanks, RankEngine::slidingRanks})
        if (const Timing timing{engine, image.depth(), footprint}; timing.estimate({}) > 0)
            least = std::min(least, candidates.emplace_back(timing).estimate({}));
    const cv::Mat src = footprint.dims > 2 ? image.reshape(0, std::vector{volumePlanes, 64, 64}) : image;
    cv::Mat dst;
    for (Timing& timing : candidates)
    {
        RankEngine taken = RankEngine::automatic;
        for (int round = 0; round < 3 && timing.estimate({}) < maxSlowdown * least; round++)
        {
            cv::TickMeter meter;
            meter.start();
            taken = xf::filterRanksAsWished(src, dst, {}, xf::FilterWindow::fromFootprint(footprint), 0, cv::noArray(),
                                            {xf::Frame::tiles, timing.engine})
                        .engine;
            meter.stop();
            timing.nanoseconds = std::min(timing.nanoseconds, meter.getTimeSec() * 1e9 / double(src.total()));
        }
        if (taken == timing.engine)
            timings.push_back(timing);
    }
    return timings;
}

//! The root mean square of the logarithms of estimate over time.
double misfit(const std::vector<Timing>& timings, const RankCosts& costs)
{
    double sum = 0;
    for (const Timing& timing : timings)
        sum += std::pow(std::log(timing.estimate(costs) / timing.nanoseconds), 2);
    return std::sqrt(sum / double(timings.size()));
}

std::map<std::string, double*> termsOf(RankCosts& costs)
{
#define TERM(name) {#name, &costs.name}
    std::map<std::string, double*> terms{TERM(compiledFactor),
                                         TERM(histogramOutput),
                                         TERM(baselineHistogramOutput),
                                         TERM(histogramPlane),
                                         TERM(pivotRectangle),
                                         TERM(pivotFlatness),
                                         TERM(pivotThinness),
                                         TERM(pivotDisc),
                                         TERM(pivotDiscThinness),
                                         TERM(pivotFootprint),
                                         TERM(runTable),
                                         TERM(scalarRunTable),
                                         TERM(pivotEdgeCell),
                                         TERM(pivotSortedSample),
                                         TERM(pivotVolume),
                                         TERM(pivotFaceCell),
                                         TERM(ballFactor),
                                         TERM(tileOutput),
                                         TERM(tileSortedSample),
                                         TERM(tileEdgeCell),
                                         TERM(tileThinness),
                                         TERM(slidingOutput),
                                         TERM(slidingSortedSample),
                                         TERM(slidingEdgeCell),
                                         TERM(baselineFactor)};
#undef TERM
    for (int isa = 0; isa < 3; isa++)
        for (int size = 0; size < 4; size++)
            terms[cv::format("exchangedByte[%d][%d]", isa, size)] = &costs.exchangedByte[isa][size];
    return terms;
}

} // namespace

int main()
{
    cv::setNumThreads(1);
    cv::Mat grey, image;
    cv::cvtColor(xfilter_samples::drawScene(imageSize), grey, cv::COLOR_BGR2GRAY);
    cv::Mat_<float> fractions(imageSize);
    cv::randu(fractions, 0, 1);
    std::vector<Timing> timings;
    for (const int depth : {CV_8U, CV_16U, CV_32F, CV_64F})
    {
        cv::Mat(cv::Mat_<float>(grey) + fractions).convertTo(image, depth, depth == CV_16U ? 255 : 1);
        for (const cv::Mat& footprint : footprints())
            for (const Timing& timing : timeEngines(image, footprint))
                timings.push_back(timing);
    }

    // Coordinate descent, in ever smaller steps.
    RankCosts costs, before;
    double least = misfit(timings, costs);
    for (const double step : {1.3, 1.3, 1.3, 1.1, 1.1, 1.1, 1.03, 1.03})
        for (const auto& [name, term] : termsOf(costs))
            for (const double factor : {step, 1 / step})
            {
                const double kept = std::exchange(*term, *term * factor), found = misfit(timings, costs);
                *term = found < least ? *term : kept;
                least = std::min(least, found);
            }
    for (const auto& [name, term] : termsOf(costs))
        if (const double old = *termsOf(before)[name]; *term != old)
            std::cout << cv::format("%-24s %8.3g, was %g\n", name.c_str(), *term, old);
    std::cout << cv::format("%d timings on %s: the estimates err by a factor of %.2f, and would by %.2f\n",
                            int(timings.size()), xf::getInstructionSet().c_str(), std::exp(misfit(timings, before)),
                            std::exp(least));
}
