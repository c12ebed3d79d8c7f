// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_HOLES_HPP
#define OPENCV_XFILTER_APPS_HOLES_HPP

// The pixels that a file itself marks as missing: by a nodata value, a transparent colour or a mask.

#include "formats/page.hpp"

namespace xfilter_app {

class Holes
{
public:
    Holes(const PageInfo& info, const Page& page);

    //! Whether the page has none.
    bool empty() const { return valid.empty(); }
    //! 0 at the holes: one plane for all channels, or one for each.
    const std::vector<cv::Mat>& planes() const { return valid; }

    //! Empty if the page has no holes.
    cv::Mat planeOf(int channel) const { return empty() ? cv::Mat() : valid[channel % valid.size()]; }

    void fillWithNan(const cv::Mat& floats) const;
    //! Moves each result that happens to be the value of a hole to the nearest that is not.
    void avoidIn(const cv::Mat& result) const;
    //! Makes holes where `isKept` is 0: in a channel, or with -1 in all.
    void punch(const cv::Mat& isKept, int channel, Page& result) const;
    //! Where `isKept` is 0, gives a channel, or with -1 all, what the source has.
    static void restore(const cv::Mat& source, const cv::Mat& isKept, int channel, const cv::Mat& result);

private:
    //! 0 where a channel has the value of a hole.
    cv::Mat differsFromHole(const cv::Mat& pixels, int channel, bool isExact = false) const;
    cv::Mat differsInAnyChannel(const cv::Mat& pixels) const;

    uint64_t nearestSample(uint64_t hole) const;

    const PageInfo& info;
    std::vector<std::optional<uint64_t>> holeBits; //!< for each channel, or none
    std::vector<cv::Mat> valid;
};

} // namespace xfilter_app

#endif
