// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_RANK_NETWORK_MISSING_COUNTS_HPP
#define OPENCV_XFILTER_RANK_NETWORK_MISSING_COUNTS_HPP

#include "rank/network/network.hpp"

namespace cv::xfilter::XFILTER_ISA {

//! Counts a patch's missing samples in bytes, and finds each output's rank once they are filled in.
class MissingCounts
{
public:
    //! What missing samples become. In turn, a column's first one is low.
    enum class Filling
    {
        high,
        low,
        inTurn
    };

    MissingCounts(const Tile& target, const RankJob& work);

    //! Call it once `tallies` is filled. It fills `missing`.
    NetworkRanks findRanks(bool& hasEmptyWindow) const;

protected:
    const Tile& tile;
    const RankJob& job;
    const int cells, fullRank;
    const Size size, input; //!< in samples
    const Filling filling;
    const Plane<uchar> tallies; //!< row y counts each column's missing samples above row y, and may wrap
    const Plane<uchar> missing; //!< in each window

private:
    struct Extent
    {
        uchar lowest, highest, mostMissing;
    };

    void rankRow(RankRule rule, const uchar* counts, const uchar* lows, uchar* ranks, Extent& band) const;

    const Plane<uchar> upper, lower;
    uchar rankByMissing[UCHAR_MAX + 1] = {}; //!< among the samples that are left; the medians need no table
};

} // namespace cv::xfilter::XFILTER_ISA

#endif
