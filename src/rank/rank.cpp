// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "rank/rank.hpp"

#include "rank/choice.hpp"
#include "window/oversize.hpp"
#include "window/wide_integers.hpp"

namespace cv::xfilter {

std::optional<Window> foldOversizeRankWindow(const Window& window, const Source& source)
{
    // The weighted engine pays for the window's edge at each pixel, which the histograms of bytes do not.
    return foldOversizeWindow(window, source, window.isRectangle() && CV_ELEM_SIZE1(source.depth) == 1 ? 16 : 6);
}

void runRankFilter(const Source& source, Mat& dst, const Window& given, RankJob job)
{
    const std::optional<Window> folded = foldOversizeRankWindow(given, source);
    const Window& window = folded ? *folded : given;
    if (source.wideInteger != WideInteger::none)
    {
        // The codes keep the order alone, so two middles are averaged once they are decoded.
        const bool averages = std::exchange(job.averagesMiddles, false);
        RankJob lower = job;
        lower.rule = {RankRule::Kind::lowerMedian};
        const auto running = [&window](const RankJob& part) -> StandInFilter {
            return [&window, part](const Source& codes, Mat& result) { runRankFilter(codes, result, window, part); };
        };
        return rankWideIntegers(source, dst, window, running(job), averages ? running(lower) : nullptr);
    }

    const int rank = job.rule.rankAmong(window.cells, window.cells);
    // Only a rule that wants an extreme of any number of samples may skip counting them.
    const RankRule::Kind kind = job.rule.kind;
    const bool wantsExtreme = kind == RankRule::Kind::percentile
                                  ? job.rule.value == 0 || job.rule.value == 100
                                  : kind == RankRule::Kind::scaled && (rank == 0 || rank == window.cells - 1);
    if ((job.engine == RankEngine::automatic || window.isWeighted()) && (wantsExtreme || window.cells == 1))
        job.engine = RankEngine::extremum;
    else if (window.isWeighted())
        job.engine = RankEngine::weighted;

    job.engineForMissing = job.engine;
    if (job.engine == RankEngine::automatic)
    {
        job.engine = chooseRankEngine(source.depth, window, rank);
        // Only a network's cost depends on whether ranks vary. It hands on patches small enough for any engine.
        job.engineForMissing =
            job.engine == RankEngine::network ? chooseRankEngine(source.depth, window, -1) : job.engine;
    }
    const auto filterTile = XFILTER_DISPATCH(filterRankTile);
    forEachTile(source, dst, window, tilingFor(job.engine, source, window),
                [&](const Tile& tile) { filterTile(tile, job); });
}

} // namespace cv::xfilter
