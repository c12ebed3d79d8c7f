// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_COMMON_JOB_HPP
#define OPENCV_XFILTER_RANK_COMMON_JOB_HPP

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>

#include "core/frame.hpp"

namespace cv::xfilter {

//! Which of the n samples that a window has left is wanted.
struct RankRule
{
    enum class Kind
    {
        median,
        lowerMedian,
        percentile,
        scaled
    };

    int rankAmong(int n, int cells) const
    {
        switch (kind)
        {
        case Kind::median: return n / 2;
        case Kind::lowerMedian: return (n - 1) / 2;
        case Kind::percentile: return std::min(int(n * value / 100), n - 1);
        default: return int(std::floor(value * (n - 1) / std::max(cells - 1, 1) + 0.5));
        }
    }

    bool isMedian() const { return kind == Kind::median || kind == Kind::lowerMedian; }

    Kind kind = Kind::median;
    double value = 0; //!< the percentile, or the rank in a full window
};

constexpr RankRule minimumRule{RankRule::Kind::percentile, 0}, maximumRule{RankRule::Kind::percentile, 100};

//! More results from the same windows. Those of each lie `distance` samples after the ones before.
struct FurtherRanks
{
    const int* ranks = nullptr; //!< rising, and above the first result's
    int count = 0;
    std::ptrdiff_t distance = 0;
};

enum class RankEngine
{
    automatic,
    extremum,
    network,
    histogram,
    tileRanks,
    pivotRanks,
    slidingRanks,
    // The classic algorithms, which are never chosen automatically.
    sort,
    huang,
    constantTime,
    globalSort,
    heap,
    //! For the weighted equivalent of a window far larger than the image, whatever was asked for.
    weighted
};

//! Which samples give way to their window's median. Missing ones always do.
struct Outliers
{
    double above, below; //!< by how much a sample must differ; infinity spares that side
};

//! The decisions of a plan. As a wish, a frame or an engine is followed wherever it can do the job.
struct RankChoice
{
    Frame frame = Frame::any;
    RankEngine engine = RankEngine::automatic;
    bool triesLevels = false; //!< before the engine; never if that was asked for
};

struct RankJob
{
    RankRule rule;
    bool averagesMiddles = false; //!< the mean of the lower and upper median
    RankEngine engine = RankEngine::automatic;
    std::optional<Outliers> outliers = {}; //!< with this, only those take the result
    RankChoice wish = {};

    // runRankFilter sets these.
    bool propagatesNan = false;
    RankEngine engineForMissing = RankEngine::automatic;
    int maxLevels = 0; //!< as in a RankTask
};

} // namespace cv::xfilter

#endif
